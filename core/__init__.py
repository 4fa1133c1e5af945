"""The science: models, dice, measures, events and scenarios. No Qt, no pygame."""

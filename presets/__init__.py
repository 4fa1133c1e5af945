"""Scenario files that come with jamlab."""

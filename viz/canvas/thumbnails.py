"""A small picture of a scenario, for the gallery."""

from PySide6.QtGui import QImage

from jamlab.core.experiment import Experiment
from jamlab.core.grid.state import Grid
from jamlab.core.scenario import Scenario

from ..look import Theme
from .grid import draw_queues
from .history import History, Sheet
from .pygame_ink import PygameInk

_ROW_HEIGHT = 3
_MOST_CELLS = 120
_SECONDS_TO_GET_THERE = 0.05


def thumbnail(scenario: Scenario, theme: Theme, width: int, height: int, ratio: float) -> QImage:
    """The traffic where the first question is answered: a road's history, or a grid's queues."""
    experiment, ink = Experiment(scenario), PygameInk(width, height, ratio)
    rows = height // _ROW_HEIGHT + 1
    answered = next((cue.step for cue in scenario.cues if cue.reveal), (scenario.steps or 200) // 2)
    experiment.goal = max(answered, rows)
    experiment.approach(_SECONDS_TO_GET_THERE)
    timeline = experiment.timelines[-1]
    traffic = timeline.world.traffic
    ink.fill(theme.background)
    if isinstance(traffic, Grid):
        pitch = max(round(width * ratio / traffic.size), 1) / ratio
        corner = (width - pitch * traffic.size) / 2, (height - pitch * traffic.size) / 2
        draw_queues(
            ink, theme, traffic, corner, pitch, (slice(None), slice(None)), theme.background
        )
    else:
        cells = min(traffic.sites, _MOST_CELLS)
        sheet = Sheet("lines", traffic.sites, 0, cells, width, rows, _ROW_HEIGHT, 1.4, None)
        History(sheet, theme).draw(
            ink, timeline.trail(max(experiment.step - rows, 0)), experiment.step
        )
    return ink.image.copy()

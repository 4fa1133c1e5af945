"""A scenario's title and its caption of the moment."""

from PySide6.QtCore import Qt

from jamlab.core.translation import spoken

from ..look import Look
from ..session import Session
from .widgets import Card, column, label


class CaptionBar(Card):
    def __init__(self, session: Session, look: Look) -> None:
        super().__init__()
        self._experiment = session.experiment
        self.caption = label("", look.sizes.caption, bold=True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self.caption, margins=(look.sizes.padding, 0, look.sizes.padding, 0)))
        self.setFixedHeight(round(look.sizes.caption * 3.2))

    def refresh(self) -> None:
        recording = self._experiment.recording
        scripted = recording.script_ends_at is None and any(
            cue.say for cue in recording.scenario.cues
        )
        self.caption.setText(
            spoken(recording.events[i].say)
            if (i := recording.latest("say", self._experiment.step)) is not None
            else ""
        )
        if self.isHidden() == scripted:
            self.setVisible(scripted)

"""Everything inside the window, for one look and one kind of space."""

from collections.abc import Hashable

from PySide6.QtWidgets import QApplication, QWidget

from jamlab.core.translation import tr

from ..look import Look
from ..session import Session
from .caption import CaptionBar
from .commands import GENERAL, Command, Commands
from .controls import Controls
from .keys_sheet import show_keys
from .rule_card import RuleCard
from .stage import Stage, arrangement
from .top_bar import TopBar
from .transport import Transport
from .widgets import column, discard, holding, row


class Workspace(QWidget):
    def __init__(self, session: Session, look: Look, window: QWidget) -> None:
        super().__init__()
        self._session, self._look, sizes = session, look, look.sizes
        keys = Command(
            "keys",
            GENERAL,
            tr("List the keys"),
            ("?", "F1"),
            "",
            lambda: show_keys(window, look, self.commands.table),
        )
        self.commands: Commands = Commands(session, self, window, keys)
        actions = self.commands.actions
        self.top_bar = TopBar(session, look, actions)
        self.controls = Controls(session, look)
        self.rule_card = RuleCard(session, look, actions)
        self.caption = CaptionBar(session, look)
        self.transport = Transport(session, look, actions)
        self._arrangement: Hashable = None
        self.stage: Stage | None = None
        self._stage_holder = row()

        left = holding(column(self.controls, self.rule_card, spacing=sizes.gutter))
        left.setFixedWidth(sizes.left)
        middle = row(left, self._stage_holder, spacing=sizes.gutter)
        self.setLayout(
            column(self.top_bar, middle, self.transport, spacing=sizes.gutter, margins=sizes.margin)
        )

    def refresh(self, *, everything: bool = False) -> None:
        self.commands.refresh()
        wanted, stage = arrangement(self._session), self.stage
        # A new panel waits until the drag that called for it is over.
        busy = stage and stage.underMouse() and QApplication.mouseButtons()
        if wanted != self._arrangement and not (
            busy and stage and stage.spaces == self._session.spaces
        ):
            self._arrangement, everything = wanted, True
            self._build_stage()
        for part in (self.top_bar, self.controls, self.rule_card, self.caption, self.transport):
            part.refresh()
        if self.stage:
            self.stage.refresh(everything=everything)

    def _build_stage(self) -> None:
        old, self.stage = (
            self.stage,
            Stage(self._session, self._look, self.commands.actions, self.caption),
        )
        self._stage_holder.addWidget(self.stage)
        focus = self.window().focusWidget()
        if focus is None or not self.isAncestorOf(focus) or (old and old.isAncestorOf(focus)):
            # Left to itself, Qt would pass the focus to a text field, which keeps the keys.
            (self.stage.cards[0].canvas if self.stage.cards else self.stage).setFocus()
        if old:
            discard(old)
            self.stage.show()  # Qt would show it later, and might paint the gap first

"""The card that a plot or a diagram stands in."""

from collections.abc import Sequence
from typing import Protocol

from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLayout, QMenu, QWidget

from jamlab.core.translation import tr

from ..look import Look
from ..session import Session
from .widgets import Button, Card, Heading, column, row


class Live(Protocol):
    def refresh(self) -> None:
        """Show the session as it is now. Cheap when nothing has changed."""


class Panel(Card):
    """A heading with a menu, above some parts that keep themselves up to date."""

    def __init__(
        self, session: Session, look: Look, name: str, title: str, symbol: str, side: int
    ) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.session, self.look, self.name, self.side = session, look, name, side
        self.heading = Heading(look, title, symbol)
        self.parts: list[Live] = []
        self.menu = QMenu(self)
        self._enlarge = self.menu.addAction("", self.toggle_size)
        self.menu.addAction(tr("Hide"), self._hide)
        self.menu.aboutToShow.connect(self._word_menu)
        self.menu_button = Button(
            look, icon="ph.dots-three-vertical-bold", role="quiet", small=True, tip=tr("Panel menu")
        )
        self.menu_button.setFixedWidth(look.sizes.label + 4)
        self.menu_button.setMenu(self.menu)
        self._top = row(self.heading, self.menu_button, spacing=6)
        padding = look.sizes.padding
        self._top.setContentsMargins(padding - 4, 0, 0, 0)
        self._body = column(self._top, spacing=2, margins=(4, padding // 2, 4, 6))
        self.setLayout(self._body)

    def add(self, part: QWidget | QLayout, stretch: int = 0, *, inset: bool = True) -> None:
        inner = (self.look.sizes.padding - 4) * inset
        self._body.addLayout(column(part, margins=(inner, 0, inner, 0)), stretch)

    def add_plots(self, plots: Sequence[tuple[QWidget, int]]) -> None:
        for plot, stretch in plots:
            self.add(plot, stretch)
            self.parts.append(plot)  # type: ignore[arg-type]

    def add_to_heading(self, widget: QWidget) -> None:
        self._top.insertWidget(self._top.count() - 1, widget)

    def refresh(self) -> None:
        for part in self.parts:
            part.refresh()
        self.heading.show_value(getattr(self.parts[0], "headline", ""))

    def toggle_size(self) -> None:
        view = self.session.view
        view.enlarged = None if view.enlarged == self.name else self.name

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.toggle_size()

    def _word_menu(self) -> None:
        enlarged = self.session.view.enlarged == self.name
        self._enlarge.setText(tr("Shrink") if enlarged else tr("Enlarge"))

    def _hide(self) -> None:
        self.session.view.panels[self.name], self.session.view.enlarged = False, None

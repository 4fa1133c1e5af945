"""The traffic and the panels, arranged for one or two worlds."""

from collections.abc import Hashable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from jamlab.core.translation import tr

from ..look import Look
from ..session import Session
from ..words import setting
from .feature_popover import FeaturePopover
from .panel import Panel
from .panels import PANELS, PanelKind, Place, is_shown
from .spaces import CANVASES, tools_for
from .tool_strip import ToolStrip
from .widgets import Card, column, holding, label, row

ACROSS, DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_TURNS = 3  # frames between a panel's updates


def split(
    session: Session,
    look: Look,
    key: Hashable,
    way: Qt.Orientation,
    parts: Sequence[tuple[QWidget, int]],
) -> QWidget:
    """Parts with relative sizes, which the user can drag. The view remembers them by `key`."""
    if len(parts) == 1:
        return parts[0][0]
    splitter, splits = QSplitter(way, childrenCollapsible=False), session.view.splits
    splitter.setHandleWidth(look.sizes.gutter)
    key = key, look.roomy, *(size for _, size in parts)
    for part, _ in parts:
        splitter.addWidget(part)
    splitter.setSizes([size * 1000 for size in splits.get(key, [size for _, size in parts])])
    splitter.splitterMoved.connect(lambda: splits.update({key: splitter.sizes()}))
    return splitter


class WorldCard(Card):
    """One world's canvas; in a comparison, under its name."""

    def __init__(self, session: Session, look: Look, side: int, tools: ToolStrip | None) -> None:
        super().__init__()
        self._session, self._side = session, side
        space = type(session.experiment.worlds[side].traffic)
        self.canvas = CANVASES[space](session, look, side)
        self.canvas.feature_opened.connect(partial(FeaturePopover, self.canvas))
        self.title = label("", look.sizes.label, bold=True)
        self.title.setWordWrap(False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.title.setContentsMargins(look.sizes.padding - 4, 4, 0, 0)
        self.title.setStyleSheet(f"color: {look.theme.world_colours(2)[side]}")
        body = row(*filter(None, (tools, self.canvas)))
        self.setLayout(column(self.title, body, margins=4))
        self.title.setVisible(session.experiment.comparing)
        self._models: Hashable = None

    def refresh(self) -> None:
        self.canvas.refresh()
        experiment = self._session.experiment
        if not experiment.comparing:
            return
        if (active := self._session.side == self._side) != self.property("active"):
            self.setProperty("active", active)
            self.style().polish(self)
            self.update()
        if (models := tuple(world.model for world in experiment.worlds)) != self._models:
            self._models = models
            own, other = (experiment.worlds[side].values for side in (self._side, 1 - self._side))
            differences = [
                setting(key, value)
                for key, value in own.items()
                if value not in (None, "", other.get(key, value))
            ]
            name = tr(models[self._side].title)
            self.title.setText(" · ".join(["AB"[self._side], name, *differences[:2]]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._session.view.side = self._side


def arrangement(session: Session) -> Hashable:
    """What a stage is built for. When this changes, it is built again."""
    shown = tuple(kind.name for kind in PANELS if is_shown(kind, session))
    return shown, session.spaces, session.view.straight, session.view.enlarged


class Stage(QWidget):
    def __init__(
        self, session: Session, look: Look, actions: Mapping[str, QAction], caption: QWidget
    ) -> None:
        super().__init__()
        self._session, self._look, self._turn = session, look, 0
        self._split = partial(split, session, look)
        self._attempts = session.attempts
        self.spaces = session.spaces
        self.cards: list[WorldCard] = []
        self.panels: list[Panel] = []
        kinds = [kind for kind in PANELS if is_shown(kind, session)]
        enlarged = next((kind for kind in kinds if kind.name == session.view.enlarged), None)
        if enlarged:
            panels = [(panel, 1) for panel in self._panels(enlarged)]
            centre, side = self._split("enlarged", ACROSS, panels), []
        else:
            centre = self._centre(actions, kinds)
            side = [
                (self._panels(kind)[0], kind.height) for kind in kinds if kind.place is Place.SIDE
            ]
        parts: list[tuple[QWidget, int]] = [
            (
                holding(column(centre, caption, spacing=look.sizes.gutter)),
                1124 if look.roomy else 708,
            )
        ]
        centre.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        if side:
            parts.append((self._split("side", DOWN, side), look.sizes.right))
        self.setLayout(row(self._split("stage", ACROSS, parts)))

    def _panels(self, kind: PanelKind) -> list[Panel]:
        worlds = self._session.experiment.worlds
        sides = [side for side, world in enumerate(worlds) if kind.suits(world)]
        panels = [
            Panel(self._session, self._look, kind.name, tr(kind.title), kind.symbol, side)
            for side in (sides if kind.place is Place.EACH_WORLD else sides[:1])
        ]
        for panel in panels:
            kind.fill(panel)
        self.panels += panels
        return panels

    def _centre(self, actions: Mapping[str, QAction], kinds: list[PanelKind]) -> QWidget:
        session, look, worlds = self._session, self._look, self._session.experiment.worlds
        straight = session.view.straight and actions["straight"].isEnabled()
        upright = len(worlds) == 1 and not straight
        tools = ToolStrip(look, actions, tools_for(session.spaces).values(), upright=upright)
        self.cards = [
            WorldCard(session, look, side, tools if upright else None)
            for side in range(len(worlds))
        ]
        diagrams, below = (
            [
                (panel, 3 if place is Place.EACH_WORLD else 2)
                for kind in kinds
                if kind.place is place
                for panel in self._panels(kind)
            ]
            for place in (Place.EACH_WORLD, Place.BELOW)
        )
        rows = [
            (
                self._split("worlds", ACROSS, [(card, 1) for card in self.cards]),
                30 if straight else 68,
            )
        ]
        if upright and len(below) < 2:  # a ring's diagram need not line up with it
            diagrams, below = diagrams + below, []
        if diagrams:
            rows.append(
                (
                    self._split("diagrams", ACROSS, diagrams),
                    60 if straight else 32 + 12 * (len(diagrams) > len(worlds)),
                )
            )
        if below:
            rows.append((self._split("below", ACROSS, below), 40))
        centre = self._split("centre", DOWN, rows)
        return centre if upright else holding(column(tools, centre, spacing=look.sizes.gutter))

    def refresh(self, *, everything: bool = False) -> None:
        """The traffic in every frame, and during plain playback the panels in turn."""
        session, view = self._session, self._session.view
        everything |= not session.player.playing or session.attempts != self._attempts
        self._attempts = session.attempts
        if view.zoom_request and self.cards:
            canvas = self.cards[self._session.side].canvas
            canvas.zoom_by(view.zoom_request, canvas.pointer)
            canvas.camera_moved()
        view.zoom_request = None
        for card in self.cards:
            card.refresh()
        self._turn += 1
        for index, panel in enumerate(self.panels):
            if everything or (index + self._turn) % _TURNS == 0:
                panel.refresh()

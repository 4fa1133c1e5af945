"""What every tool on a canvas has in common."""

from typing import ClassVar, Generic, NamedTuple, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor, QPainter, QPixmap

from jamlab.core.features import Feature

from ..pen import Pen
from .canvas import Canvas

OnCanvas = TypeVar("OnCanvas", bound=Canvas)


class Spot(NamedTuple):
    """What is under the pointer."""

    place: int | None = None  # a cell or a junction
    car: int | None = None
    feature: Feature | None = None


class Tool(Generic[OnCanvas]):
    name: ClassVar[str]
    title: ClassVar[str]
    hint: ClassVar[str]
    key: ClassVar[str]
    icon: ClassVar[str]

    def __init__(self, canvas: OnCanvas) -> None:
        self.canvas = canvas

    def press(self, spot: Spot) -> None:
        """Acting on the press, not the release, is what catches a moving car."""

    def drag(self, spot: Spot) -> bool:
        """Returns False to let the drag pan the picture."""
        return False

    def release(self, spot: Spot, *, dragged: bool) -> None:
        pass

    def preview(self, pen: Pen, spot: Spot) -> None:
        """Show what a click would do."""

    def cursor(self) -> QCursor:
        """A cross-hair with the tool's icon beside it."""
        theme, ratio = self.canvas.theme, self.canvas.devicePixelRatioF()
        pixmap = QPixmap(round(32 * ratio), round(32 * ratio))
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            pen = Pen(painter)
            for colour, width in ((theme.card, 3.5), (theme.text, 1.5)):
                pen.line([(7, 2), (7, 12)], colour, width)
                pen.line([(2, 7), (12, 7)], colour, width)
            pen.disc((21, 21), 10.5, theme.accent)
            pen.icon(21, 21, self.icon, 16, theme.on_accent)
        return QCursor(pixmap, 7, 7)

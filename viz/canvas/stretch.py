"""The stretch of road that the space–time diagram and the straight road both show."""

from PySide6.QtCore import QPointF

from ..view import Camera
from .canvas import Canvas

_FEWEST_CELLS = 12


def margins(canvas: Canvas) -> tuple[int, int]:
    """The x coordinates of its ends, which are alike on both so that they line up."""
    return round(canvas.sizes.small * 4.4), canvas.width() - canvas.sizes.padding


def cells_shown(camera: Camera, length: int) -> tuple[int, int]:
    """The first cell, and how many."""
    start, share = camera.stretch
    cells = min(max(round(share * length), _FEWEST_CELLS), length)
    return round(start * length) % length, cells


def zoom(canvas: Canvas, length: int, factor: float, about: QPointF | None) -> None:
    camera, (left, right) = canvas.view.camera, margins(canvas)
    start, share = camera.stretch
    along = 0.5 if about is None else (about.x() - left) / (right - left)
    new_share = max(share / factor, _FEWEST_CELLS / length)
    new_start = (start + along * (share - new_share)) % 1
    camera.stretch = (0.0, 1.0) if new_share >= 1 else (new_start, new_share)


def pan(canvas: Canvas, pixels: float) -> None:
    camera, (left, right) = canvas.view.camera, margins(canvas)
    start, share = camera.stretch
    camera.stretch = (start - share * pixels / (right - left)) % 1, share

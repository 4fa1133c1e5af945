"""Where a grid and its cars lie on the canvas, and what is under the pointer."""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from jamlab.core.arrays import Floats, Ints
from jamlab.core.features import Closure, of_kind
from jamlab.core.grid.state import STEP_X, STEP_Y, Grid
from jamlab.core.world import World

from .tool import Spot
from .traffic import TrafficCanvas

SPRITES_FROM = 16  # pixels from one junction to the next
_WIDEST_PITCH = 150
_STEPS = np.column_stack((STEP_X, STEP_Y))


@cache
def parking(capacity: int) -> tuple[Floats, Floats, float, float]:
    """Each place in a queue, as an offset and a heading; the head's length, and the others'."""
    if capacity <= 5:  # the head in the junction, and one waiting on each road into it
        offsets = np.vstack(([0, 0], -0.345 * _STEPS))
        return offsets, np.arange(-1, 4) * math.pi / 2, 0.42, 0.28
    side = math.ceil(math.sqrt(capacity))
    offsets = (np.column_stack(np.divmod(np.arange(capacity), side)[::-1]) - (side - 1) / 2) / side
    return offsets * 0.9, np.zeros(capacity), 0.82 / side, 0.82 / side


class GridView(TrafficCanvas):
    def suits(self, world: World) -> bool:
        return isinstance(world.traffic, Grid)

    @property
    def grid(self) -> Grid:
        assert isinstance(self.world.traffic, Grid)
        return self.world.traffic

    @property
    def column(self) -> QRectF | None:
        """Room for the readouts beside the grid, unless they must go above it."""
        width, padding = self.sizes.label * 9.6, self.sizes.padding
        if self.width() - width < self.height() * 0.75:
            return None
        return QRectF(self.width() - width, padding, width, self.height() - 2 * padding)

    @property
    def frame(self) -> QRectF:
        room, column = QRectF(self.rect()).adjusted(8, 8, -8, -8), self.column
        if column:
            room.setRight(column.left() - self.sizes.padding)
        else:
            room.setTop(self.sizes.label * 4)
        side = max(min(room.width(), room.height()), 20)
        frame = QRectF(0, 0, side, side)
        frame.moveCenter(room.center())
        return frame

    @property
    def deepest_zoom(self) -> float:
        return max(_WIDEST_PITCH * self.grid.size / self.frame.width(), 1)

    @property
    def pitch(self) -> float:
        zoom = self.zoom
        if self.view.riding and zoom == 1:
            zoom = max(self.deepest_zoom / 2, 1)
        pitch, ratio = self.frame.width() * zoom / self.grid.size, self.devicePixelRatioF()
        # Small squares look even only on whole pixels.
        return pitch if pitch >= SPRITES_FROM else max(int(pitch * ratio), 1) / ratio

    @property
    def origin(self) -> Floats:
        """The top left corner of the whole grid."""
        camera, size = self.view.camera, self.grid.size
        focus = (np.array([camera.x, camera.y]) + 0.5) * size
        if self.view.riding and (ridden := self._spot_of(self.view.car)) is not None:
            focus = ridden
        middle, ratio = self.frame.center(), self.devicePixelRatioF()
        return np.asarray(np.rint(((middle.x(), middle.y()) - focus * self.pitch) * ratio) / ratio)

    def lattice(self, junctions: Ints) -> Floats:
        y, x = np.divmod(junctions, self.grid.size)
        return np.asarray(np.stack((x, y), axis=-1) + 0.5)

    def centres(self, junctions: Ints) -> Floats:
        return self.origin + self.lattice(junctions) * self.pitch

    def car_spots(self, cars: Ints) -> tuple[Floats, Ints]:
        """Where these cars are drawn, in junctions from the corner, and their places in line."""
        grid = self.grid
        junction = grid.junction[cars]
        place = cars - grid.heads[junction]
        spots = self.lattice(junction)
        if self.pitch >= SPRITES_FROM:
            to_go = (1 - self.session.player.shown_glide) * grid.speed[cars, None]
            came_from = -_STEPS[grid.cars["heading"][cars]]
            spots += parking(grid.capacity)[0][place] * (1 - to_go) + came_from * to_go
        return spots, place

    def _spot_of(self, car: int | None) -> Floats | None:
        index = None if car is None else self.grid.index_of(car)
        return None if index is None else self.car_spots(np.array([index]))[0][0]

    def point_of(self, car: int | None) -> Floats | None:
        spot = self._spot_of(car)
        return None if spot is None else self.origin + spot * self.pitch

    @property
    def halo(self) -> float:
        return max(self.pitch * 0.33, 8)

    def spot_at(self, point: QPointF) -> Spot:
        grid, column = self.grid, self.column
        pointed = ((point.x(), point.y()) - self.origin) / self.pitch
        x, y = np.floor(pointed).astype(int).tolist()
        if not (0 <= x < grid.size and 0 <= y < grid.size) or (column and column.contains(point)):
            return Spot()
        near = np.flatnonzero(abs(self.lattice(grid.junction) - pointed).max(axis=1) < 2)
        away = np.hypot(*(self.car_spots(near)[0] - pointed).T)
        car = None
        if away.min(initial=np.inf) < max(0.6, 8 / self.pitch):
            car = int(grid.cars["number"][near[away.argmin()]])
        closure = next(
            (each for each in of_kind(Closure, grid.features) if each.at == (x, y)), None
        )
        return Spot(x + grid.size * y, car, closure)

    def pointer_after(self, right: int, down: int) -> QPointF:
        here = self.pointer or self.frame.center()
        there = self.spot_at(here + QPointF(right, down) * self.pitch).place
        return here if there is None else QPointF(*self.centres(np.array(there)))

"""The picture in the space–time diagram: a row for each step, the newest at the bottom."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from jamlab.core.arrays import Floats, Ints
from jamlab.core.phase import Phase, classify
from jamlab.core.ring.model import RingModel
from jamlab.core.ring.road import HIGHEST_SPEED
from jamlab.core.ring.state import Ring
from jamlab.core.world import World

from ..look import Theme, mix
from .ink import Ink
from .road_picture import average_palette, average_shades, running_totals

TILE_CELLS, TILE_STEPS = 50, 20  # what the phase at a point is judged on
PHASES = (Phase.FREE, Phase.SYNCHRONISED, Phase.JAMMED, Phase.MIXED)
_MOST_TILES = 300


@dataclass(frozen=True)
class Sheet:
    """What the picture shows, and at what size. It starts over when any of this changes."""

    style: str  # lines, speeds or phases
    length: int
    start: int
    cells: int
    width: float
    rows: int
    row_height: float
    line_width: float
    car: int | None

    @property
    def height(self) -> float:
        return self.rows * self.row_height

    @property
    def cell_pixels(self) -> float:
        return self.width / self.cells


def phase_fill(theme: Theme, phase: Phase) -> str:
    """Far apart in lightness as well as in hue."""
    fills = {
        Phase.FREE: theme.speeds[5],
        Phase.SYNCHRONISED: "#FFD94D",
        Phase.JAMMED: theme.speeds[0],
    }
    return fills.get(phase, mix(theme.card, theme.muted, 0.35))


class History:
    def __init__(self, sheet: Sheet, theme: Theme) -> None:
        self.sheet, self._theme = sheet, theme
        self._recent_counts: deque[Ints] = deque()
        self._counts: Ints | int = 0

    def draw_row(self, ink: Ink, world: World, steps_ago: int) -> None:
        sheet, ring = self.sheet, world.traffic
        if not isinstance(ring, Ring) or ring.length != sheet.length or not world.step:
            return
        top = sheet.height - (steps_ago + 1) * sheet.row_height
        row = QRectF(0, top, sheet.width, sheet.row_height)
        if sheet.style == "lines":
            self._draw_lines(ink, ring, world.model.top_speed, top)
        elif sheet.style == "speeds":
            columns = min(sheet.cells, max(int(sheet.width / 2), 1))
            edges = sheet.start + np.arange(columns + 1) * sheet.cells // columns
            theme, top_speed, totals = (
                self._theme,
                world.model.top_speed,
                running_totals(ring, edges),
            )
            if columns == sheet.cells:  # car by car, in the colours they have on the road
                palette = (*theme.speed_colours(top_speed), theme.card)
                shades = np.where(np.diff(totals[0]), np.diff(totals[1]), -1)
            else:
                palette = average_palette(theme, theme.card)
                shades = average_shades(*totals, top_speed)
            ink.mosaic(row, palette, shades[None])
        elif isinstance(world.model, RingModel):
            fills = (*(phase_fill(self._theme, phase) for phase in PHASES), self._theme.card)
            ink.mosaic(row, fills, self._phases(ring, world.model)[None])
        if sheet.car is not None and (index := ring.index_of(sheet.car)) is not None:
            ends = self._moves(ring, np.array([index]), top)[0]
            accent = self._theme.text if sheet.style == "phases" else self._theme.accent
            ink.segments(ends, (accent,), np.zeros(len(ends), int), sheet.line_width + 2)

    def _moves(self, ring: Ring, cars: Ints, top: float) -> tuple[Floats, Ints]:
        """The ends of the lines for these cars' last moves, and the speed of each line."""
        sheet = self.sheet
        end, speed = (ring.position[cars] - sheet.start) % ring.length + 0.5, ring.speed[cars]
        wrapped = end < speed  # seen leaving on the right as well as arriving on the left
        end, speed = np.append(end, end[wrapped] + ring.length), np.append(speed, speed[wrapped])
        seen = end - speed < sheet.cells
        x = np.stack((end - speed, end), axis=1)[seen] * sheet.cell_pixels
        y = np.broadcast_to([top - 1, top + sheet.row_height - 1], x.shape)
        return np.stack((x, y), axis=2), speed[seen]

    def _draw_lines(self, ink: Ink, ring: Ring, top_speed: int, top: float) -> None:
        sheet, colours = self.sheet, self._theme.speed_colours(top_speed)
        ends, speeds = self._moves(ring, np.arange(ring.count), top)
        moving = speeds > 0
        ink.segments(ends[moving], colours, speeds[moving], sheet.line_width)
        width = min(sheet.cell_pixels, 4 * sheet.line_width + 8)
        blocks = np.tile([-width / 2, top, width, sheet.row_height], ((~moving).sum(), 1))
        blocks[:, 0] += ends[~moving, 0, 0]
        ink.blocks(blocks, colours[0])

    def _phases(self, ring: Ring, model: RingModel) -> Ints:
        """For each column, the phase of the tile around it that ends with this step."""
        sheet, speeds = self.sheet, HIGHEST_SPEED + 1
        column_cells = -(-sheet.cells // _MOST_TILES)
        columns = -(-sheet.cells // column_cells)
        spare = min(TILE_CELLS, ring.length - 1) // 2 // column_cells  # columns on either side
        laps = np.arange(-1, 2)[:, None] * ring.length if spare else np.zeros((1, 1), int)
        column = ((ring.position - sheet.start) % ring.length + laps) // column_cells + spare
        inside = (column >= 0) & (column < columns + 2 * spare)
        kinds = (column * speeds + ring.speed)[inside]
        counts = np.bincount(kinds, minlength=(columns + 2 * spare) * speeds).reshape(-1, speeds)
        self._recent_counts.append(counts)
        self._counts = self._counts + counts
        if len(self._recent_counts) > TILE_STEPS:
            self._counts = self._counts - self._recent_counts.popleft()
        totals = np.cumsum(np.vstack((np.zeros(speeds, int), self._counts)), axis=0)
        tiles = totals[2 * spare + 1 :] - totals[:columns]
        phases = classify(tiles, model.lone_car)
        return np.array([-1 if phase is None else PHASES.index(phase) for phase in phases])

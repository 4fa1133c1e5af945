"""The picture in the space–time diagram: a row for each step, the newest at the bottom."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from PySide6.QtCore import QRectF

from jamlab.core.arrays import Floats, Ints
from jamlab.core.phase import Phase, classify
from jamlab.core.ring.model import RingModel
from jamlab.core.ring.road import HIGHEST_SPEED
from jamlab.core.ring.state import Ring
from jamlab.core.world import World

from ..look import Theme, mix
from .ink import Ink, Palette
from .road_picture import average_palette, average_shades, running_totals

TILE_CELLS, TILE_STEPS = 50, 20  # what the phase at a point is judged on
PHASES = (Phase.FREE, Phase.SYNCHRONISED, Phase.JAMMED, Phase.MIXED)
_MOST_TILES = 300

_Moves: TypeAlias = tuple[Ints, Ints, float]  # cells reached, speeds, and the top of their row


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

    def draw(self, ink: Ink, worlds: Iterable[World], now: int) -> None:
        """A row for each of these worlds. Lines are gathered, and drawn many rows at a time."""
        sheet, theme = self.sheet, self._theme
        moves: dict[int, list[_Moves]] = {}  # by top speed, which decides their colours
        followed: list[_Moves] = []
        for world in worlds:
            ring = world.traffic
            if not isinstance(ring, Ring) or ring.length != sheet.length or not world.step:
                continue
            top = sheet.height - (now - world.step + 1) * sheet.row_height
            row = QRectF(0, top, sheet.width, sheet.row_height)
            if sheet.style == "lines":
                moves.setdefault(world.model.top_speed, []).append((ring.position, ring.speed, top))
            elif sheet.style == "speeds":
                self._draw_speeds(ink, ring, world.model.top_speed, row)
            elif isinstance(world.model, RingModel):
                fills = (*(phase_fill(theme, phase) for phase in PHASES), theme.card)
                ink.mosaic(row, fills, self._phases(ring, world.model)[None])
            if sheet.car is not None and (i := ring.index_of(sheet.car)) is not None:
                followed.append((ring.position[i : i + 1], ring.speed[i : i + 1], top))
        for top_speed, rows in moves.items():
            self._draw_lines(ink, rows, theme.speed_colours(top_speed))
        if followed:
            ends, accent = (
                self._lines(followed)[0],
                theme.text if sheet.style == "phases" else theme.accent,
            )
            ink.segments(ends, (accent,), np.zeros(len(ends), int), sheet.line_width + 2)

    def _draw_speeds(self, ink: Ink, ring: Ring, top_speed: int, row: QRectF) -> None:
        sheet, theme = self.sheet, self._theme
        columns = min(sheet.cells, max(int(sheet.width / 2), 1))
        totals = running_totals(ring, sheet.start + np.arange(columns + 1) * sheet.cells // columns)
        if columns == sheet.cells:  # car by car, in the colours they have on the road
            palette = (*theme.speed_colours(top_speed), theme.card)
            shades = np.where(np.diff(totals[0]), np.diff(totals[1]), -1)
        else:
            palette, shades = average_palette(theme, theme.card), average_shades(*totals, top_speed)
        ink.mosaic(row, palette, shades[None])

    def _lines(self, rows: list[_Moves]) -> tuple[Floats, Ints]:
        """The ends of the lines for these moves, and the speed of each line."""
        sheet, (cells, speeds, tops) = self.sheet, zip(*rows, strict=True)
        end = (np.concatenate(cells) - sheet.start) % sheet.length + 0.5
        speed, top = np.concatenate(speeds), np.repeat(tops, list(map(len, cells)))
        wrapped = np.flatnonzero(end < speed)  # seen leaving on the right, and arriving on the left
        line = np.append(np.arange(len(end)), wrapped)
        end, speed, top = np.append(end, end[wrapped] + sheet.length), speed[line], top[line]
        seen = end - speed < sheet.cells
        x = np.column_stack((end - speed, end)) * sheet.cell_pixels
        y = np.column_stack((top, top + sheet.row_height)) - 1
        return np.dstack((x, y))[seen], speed[seen]

    def _draw_lines(self, ink: Ink, rows: list[_Moves], colours: Palette) -> None:
        sheet, (ends, speeds) = self.sheet, self._lines(rows)
        moving = speeds > 0
        ink.segments(ends[moving], colours, speeds[moving], sheet.line_width)
        width = min(sheet.cell_pixels, 4 * sheet.line_width + 8)
        blocks = np.tile([-width / 2, 1, width, sheet.row_height], ((~moving).sum(), 1))
        blocks[:, :2] += ends[~moving, 0]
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

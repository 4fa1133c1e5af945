"""Finding the jams on a ring, and following each from step to step."""

from collections.abc import Iterator
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from .state import Ring, of_leader

MOST_FOLLOWED = 12
_FEWEST_CARS = 3
_FEWEST_STANDING = 2
_WIDEST_GAP = 2
JAM_HISTORY = 40  # drift is the front's mean speed over at most this many steps
_FEWEST_DRIFT_STEPS = 5


class Jam(NamedTuple):
    name: str
    cars: frozenset[int]
    back: int  # the cell of its last car
    cells: int  # from there to its first car, both included
    fronts: tuple[int, ...]  # where its first car stood in each recent step, not wrapped

    @property
    def drift(self) -> float | None:
        """Cells a step; negative is against the traffic. None while the jam is too young."""
        steps = len(self.fronts) - 1
        return (self.fronts[-1] - self.fronts[0]) / steps if steps >= _FEWEST_DRIFT_STEPS else None


def _clusters(ring: Ring, top_speed: int) -> Iterator[Ints]:
    """The longest runs of close, crawling cars with some standing still among them."""
    if np.count_nonzero(stands := ring.speed == 0) < _FEWEST_STANDING:
        return
    crawling = (ring.speed <= (top_speed > 2)).astype(np.int8)
    linked = (crawling & of_leader(crawling)).astype(bool) & (ring.gaps() <= _WIDEST_GAP)
    ends = np.flatnonzero(~linked) if not linked.all() else np.arange(ring.count)[-1:]
    sizes = ends - np.concatenate((ends[-1:] - ring.count, ends[:-1]))
    stood = np.concatenate(([0], stands, stands)).cumsum()  # twice, for a run over the seam
    standing = stood[ends + 1 + ring.count] - stood[ends + 1 + ring.count - sizes]
    jams = np.flatnonzero((sizes >= _FEWEST_CARS) & (standing >= _FEWEST_STANDING))
    for jam in jams[np.argsort(-sizes[jams], kind="stable")][:MOST_FOLLOWED]:
        yield np.arange(ends[jam] - sizes[jam] + 1, ends[jam] + 1) % ring.count


def follow_jams(before: list[Jam], ring: Ring, top_speed: int) -> list[Jam]:
    """The jams now, largest first. One that shares cars with a jam `before` carries it on."""
    unclaimed, names = list(before), {jam.name for jam in before}
    fresh_names = (name for name in _all_names() if name not in names)
    jams = []
    for indices in _clusters(ring, top_speed):
        cars = frozenset(ring.number[indices].tolist())
        back, front = int(ring.position[indices[0]]), int(ring.position[indices[-1]])
        cells = (front - back) % ring.length + 1
        if old := next((jam for jam in unclaimed if jam.cars & cars), None):
            unclaimed.remove(old)
            half = ring.length // 2
            front = old.fronts[-1] + (front - old.fronts[-1] + half) % ring.length - half
            jams.append(Jam(old.name, cars, back, cells, (*old.fronts[-JAM_HISTORY:], front)))
        else:
            jams.append(Jam(next(fresh_names), cars, back, cells, (front,)))
    return jams


def _all_names() -> Iterator[str]:
    for lap in count():
        yield from (f"{letter}{lap or ''}" for letter in ascii_uppercase)

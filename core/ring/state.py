"""The state of a ring road."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, Keys
from ..features import Obstacle, of_kind
from ..model import Traffic
from ..parameters import Value
from .detectors import Tally


@dataclass(frozen=True, eq=False, kw_only=True)
class Ring(Traffic):
    """Cars in driving order: each follows the next, and the last follows the first."""

    length: int
    position: Ints
    speed: Ints
    number: Ints
    luck: Keys  # the key of a car's dice: its number, unless it was added on the way
    memory: Floats  # what else the model keeps about a car, a column a car
    next_number: int
    braking: frozenset[int] = frozenset()
    held: frozenset[int] = frozenset()
    tallies: Mapping[str, Tally] = field(default_factory=dict)  # by detector
    collisions: int = 0
    crashes: tuple[tuple[int, int], ...] = ()  # the step and cell of the latest collisions

    @property
    def count(self) -> int:
        return len(self.position)

    @property
    def sites(self) -> int:
        return self.length

    @cached_property
    def in_starting_order(self) -> bool:
        """True while car i is at index i with luck i, so that its dice come four to a hash."""
        return self.count == self.next_number and bool((self.luck < self.count).all())

    @property
    def live_values(self) -> dict[str, Value]:
        return {"density": self.count / self.length}

    @property
    def nbytes(self) -> int:
        return super().nbytes + sum(tally.nbytes for tally in self.tallies.values())

    def car_table(self) -> Columns:
        order = np.argsort(self.number, kind="stable")
        columns = {"car": self.number, "position": self.position, "speed": self.speed}
        return {name: column[order] for name, column in columns.items()}

    def index_of(self, car: int) -> int | None:
        found = np.flatnonzero(self.number == car)
        return int(found[0]) if len(found) else None

    def gaps(self) -> Ints:
        """The empty cells between each car and the next."""
        gap = of_leader(self.position) - self.position - 1
        if len(gap):
            gap[gap.argmin()] += self.length  # just one car has the seam ahead
        return gap

    def gaps_to(self, cell: int) -> Ints:
        """The cells between each car and `cell`. A car in that cell has passed it."""
        return (cell - 1 - self.position) % self.length

    def ahead(self) -> tuple[Ints, Ints]:
        """Each car's gap, and the speed of what it follows, be that a car or an obstacle."""
        if not of_kind(Obstacle, self.features):
            return self.gaps(), of_leader(self.speed)
        gap, follows_car = self.gaps_with_obstacles()
        return gap, of_leader(self.speed) * follows_car

    def gaps_with_obstacles(self) -> tuple[Ints, Ints]:
        """Each car's gap, and 1 if a car ends it or 0 if an obstacle does."""
        gap, follows_car = self.gaps(), np.ones(self.count, np.int16)
        for obstacle in of_kind(Obstacle, self.features):
            to_obstacle = self.gaps_to(obstacle.at)
            follows_car[to_obstacle <= gap] = 0
            gap = np.minimum(gap, to_obstacle)
        return gap, follows_car

    def driven(self, **changes: Any) -> "Ring":
        """`dataclasses.replace` for the same cars a step later, at a fraction of its cost."""
        ring = object.__new__(Ring)
        vars(ring).update(vars(self), **changes)
        for value in changes.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
        return ring

    def select(self, indices: Ints) -> "Ring":
        """The ring with only these cars, in this order."""
        number = self.number[indices]
        return dataclasses.replace(
            self,
            position=self.position[indices],
            speed=self.speed[indices],
            number=number,
            luck=self.luck[indices],
            memory=np.ascontiguousarray(self.memory[:, indices]),
            braking=frozenset(car for car in self.braking if car in number),
            held=frozenset(car for car in self.held if car in number),
        )

    def repeating(self, after: "Ring", steps: int) -> "Ring | None":
        """The ring so many steps on, if a step that needs no dice led to `after`, its likeness.

        Either each car is as it was, or it is as its leader was: a wave running backward.
        Drivers are all alike, so each later step then does the same again.
        """
        for shift in (0, 1):
            moves = (after.position - np.roll(self.position, -shift)) % self.length
            if (
                (moves == moves[:1]).all()
                and np.array_equal(after.speed, np.roll(self.speed, -shift))
                and np.array_equal(after.memory, np.roll(self.memory, -shift, axis=1))
            ):
                turn = -shift * steps % (self.count or 1)
                travelled = int(moves[:1].sum()) * steps % self.length
                return dataclasses.replace(
                    self,
                    position=(np.roll(self.position, turn) + travelled) % self.length,
                    speed=np.roll(self.speed, turn),
                    memory=np.roll(self.memory, turn, axis=1),
                )
        return None

    def local_sums(self, edges: Ints) -> tuple[Ints, Ints]:
        """The number of cars, and the sum of their speeds, before each of these cells."""
        first = int(self.position.argmin()) if self.count else 0
        cars = np.searchsorted(np.roll(self.position, -first), edges.astype(np.int32))
        speeds = np.zeros(self.count + 1, np.int32)
        np.cumsum(np.roll(self.speed, -first), out=speeds[1:])
        return cars, speeds[cars]


def of_leader(values: Ints) -> Ints:
    """For each car, the value of the car ahead."""
    return np.concatenate((values[1:], values[:1]))

"""The loop that steps a ring, shared by every road automaton.

A model supplies only its choice of speeds. Everything is int16 and free of branches, in blocks
that fit the first-level cache, so that LLVM handles 16 or 32 cars in an instruction. numba widens
all arithmetic to 64 bits; wrapping a result in `short` lets LLVM narrow it again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Keys
from ..compiled import Kernel, jitable
from ..dice import DRIVE, coarse_draw, fine_draw, roll_in_order, stream_of

short: Any = np.int16

_BLOCK = 2048

# A longer gap is handed to the kernel as FAR. In STEPS_WHILE_FAR steps it can neither overflow
# nor shrink to where a driver would notice the difference, so int16 serves any road.
FAR = 20_000
STEPS_WHILE_FAR = 400


class Cars(NamedTuple):
    """A block of cars as their drivers find things, and where the new speeds go."""

    speed: Ints
    gap: Ints
    leader_speed: Ints
    limit: Ints  # vmax, or less in a slow zone or when braking
    draw: Ints  # coarse; compare with `highest_hit(probability, fine)`
    fine: float
    memory: Floats  # of all cars: this block's starts at column `first`
    first: int
    new_speed: Ints


def ring_kernel(choose_speeds: Callable[[Cars, Any], None]) -> Kernel:
    """The kernel for a rule that fills in `cars.new_speed`, given the model's `constants`."""
    jitable(choose_speeds)

    def drive(
        speed: Ints,  # with a spare place at the end
        gap: Ints,
        leader_speed: Ints,  # speed[1:], unless there is only one step to take
        limit: Ints,
        luck: Keys,  # empty while the cars are in starting order
        memory: Floats,
        constants: Any,
        seed: int,
        first_step: int,
        counts: Ints,
    ) -> int:
        """Take a step for each row of `counts`. Returns how far the first car went."""
        count = len(gap)
        fours = np.empty(_BLOCK // 4, np.uint64)
        draw = fours.view(np.int16)
        new_speed = np.empty(_BLOCK, np.int16)
        travelled = 0
        for row in range(len(counts)):
            stream = stream_of(seed, first_step + row, DRIVE)
            fine = fine_draw(seed, first_step + row)
            speed[count] = speed[0]
            for first in range(0, count, _BLOCK):
                end = min(first + _BLOCK, count)
                if len(luck):
                    _roll_each(stream, luck[first:end], draw)
                else:
                    roll_in_order(stream, first, fours[: (end - first + 3) // 4])
                cars = Cars(
                    speed[first:end],
                    gap[first:end],
                    leader_speed[first:end],
                    limit[first:end],
                    draw,
                    fine,
                    memory,
                    first,
                    new_speed[: end - first],
                )
                choose_speeds(cars, constants)
                _move(cars)
                _count_speeds(cars.new_speed, counts[row])
                if first:
                    gap[first - 1] += new_speed[0]
            gap[count - 1] += speed[0]
            travelled += int(speed[0])
        return travelled

    # numba names its cache files after this.
    drive.__qualname__ = f"{choose_speeds.__module__}.{choose_speeds.__name__}"
    return Kernel(drive)


@jitable
def _roll_each(stream: Any, luck: Keys, draw: Ints) -> None:
    for i in range(len(luck)):
        draw[i] = coarse_draw(stream, luck[i])


@jitable
def _move(cars: Cars) -> None:
    """The last gap still lacks its leader's move, which the next block decides."""
    speed, gap, new_speed = cars.speed, cars.gap, cars.new_speed
    leader_move = new_speed[1:]
    last = len(leader_move)
    for i in range(last):
        gap[i] += leader_move[i] - new_speed[i]
        speed[i] = new_speed[i]
    gap[last] -= new_speed[last]
    speed[last] = new_speed[last]


@jitable
def _count_speeds(speed: Ints, counts: Ints) -> None:
    """A pass for each speed: unlike one pass of counts[v] += 1, that vectorises."""
    standing = len(speed)
    for v in range(1, len(counts)):
        found = short(0)
        for i in range(len(speed)):
            found = short(found + (speed[i] == short(v)))
        counts[v] += found
        standing -= int(found)
    counts[0] += standing

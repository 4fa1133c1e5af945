"""What a loop detector counts."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Columns, Ints, ratio
from ..features import Detector

READINGS_KEPT = 1000


class Reading(NamedTuple):
    step: int  # the last of its interval
    steps: int
    cars: int
    speed_sum: int


@dataclass(frozen=True)
class Tally:
    """One detector's latest readings, and the interval it is in the middle of."""

    detector: Detector
    readings: tuple[Reading, ...] = ()
    steps: int = 0
    cars: int = 0
    speed_sum: int = 0

    @property
    def nbytes(self) -> int:
        return 8 * len(self.readings)  # the readings themselves are shared between states

    def after(self, step: int, speeds: Ints) -> "Tally":
        """The tally once cars at these speeds have passed, in `step`."""
        sums = self.steps + 1, self.cars + len(speeds), self.speed_sum + sum(speeds.tolist())
        if sums[0] < self.detector.interval:
            return Tally(self.detector, self.readings, *sums)
        return Tally(self.detector, (*self.readings[1 - READINGS_KEPT :], Reading(step, *sums)))


def reading_table(
    tallies: Iterable[Tally], after_step: int = -1, last: int = READINGS_KEPT
) -> Columns:
    """The finished intervals, in order of time. Density is inferred, as flux / mean speed."""
    rows = [
        (reading, tally.detector)
        for tally in tallies
        for reading in tally.readings[-last:]
        if reading.step > after_step
    ]
    rows.sort(key=lambda row: row[0].step)
    step, steps, cars, speed_sum = np.array([row[0] for row in rows], np.int64).reshape(-1, 4).T
    flux, mean_speed = ratio(cars, steps), ratio(speed_sum, cars)
    return {
        "step": step,
        "detector": np.array([detector.name for _, detector in rows], str),
        "position": np.array([detector.at for _, detector in rows], np.int64),
        "count": cars,
        "flux": flux,
        "mean_speed": mean_speed,
        "density": flux / mean_speed,
    }

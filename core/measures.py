"""What is measured after each step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .arrays import Floats, Ints, ratio


@dataclass(frozen=True, eq=False)
class Measures:
    """Tallies for consecutive steps, a row a step. NaN stands for "no value"."""

    sites: Ints  # cells or junctions
    distance: Ints  # covered by all cars together
    counts: Ints  # cars at each speed, a column a speed
    own: Mapping[str, Floats] = field(default_factory=dict)  # the model's own columns

    @classmethod
    def of_counts(cls, sites: int, counts: Ints) -> "Measures":
        return cls(np.full(len(counts), sites), counts @ np.arange(counts.shape[1]), counts)

    @classmethod
    def join(cls, parts: Sequence["Measures"]) -> "Measures":
        """The parts end to end, with every speed and column that any of them has."""
        if len(parts) == 1:
            return parts[0]
        speeds = max((part.counts.shape[1] for part in parts), default=1)
        counts = np.zeros((sum(map(len, parts)), speeds), np.int32)
        own = {name: np.full(len(counts), np.nan) for part in parts for name in part.own}
        sites, distance = np.empty((2, len(counts)), np.int64)
        row = 0
        for part in parts:
            rows = slice(row, row := row + len(part))
            sites[rows], distance[rows] = part.sites, part.distance
            counts[rows, : part.counts.shape[1]] = part.counts
            for name, column in part.own.items():
                own[name][rows] = column
        return cls(sites, distance, counts, own)

    def __len__(self) -> int:
        return len(self.sites)

    def __getitem__(self, rows: slice) -> "Measures":
        own = {name: column[rows] for name, column in self.own.items()}
        return Measures(self.sites[rows], self.distance[rows], self.counts[rows], own)

    @property
    def nbytes(self) -> int:
        return sum(
            part.nbytes for part in (self.sites, self.distance, self.counts, *self.own.values())
        )

    @cached_property
    def cars(self) -> Ints:
        return self.counts @ np.ones(self.counts.shape[1], np.int64)

    @property
    def density(self) -> Floats:
        return ratio(self.cars, self.sites)

    @property
    def flux(self) -> Floats:
        return ratio(self.distance, self.sites)

    @property
    def mean_speed(self) -> Floats:
        return ratio(self.counts @ np.arange(self.counts.shape[1]), self.cars)

    @property
    def shares(self) -> Floats:
        return ratio(self.counts, self.cars[:, None])


def rolling_mean(values: Floats | Ints, window: int) -> Floats:
    """The mean of each value and the `window` − 1 before it, leaving out those that are NaN."""
    known = ~np.isnan(values)
    sums, counts = np.cumsum([np.where(known, values, 0), known], axis=1, dtype=float)
    sums[window:] -= sums[:-window].copy()
    counts[window:] -= counts[:-window].copy()
    return ratio(sums, counts)

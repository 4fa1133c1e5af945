"""A run with no window, and the tables it can give. Each comes in pieces, so memory stays flat."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Columns
from .dice import Dice
from .errors import InputError, unknown
from .features import Detector, of_kind
from .log import Log
from .measures import Measures
from .model import Model
from .ring.detectors import READINGS_KEPT, reading_table
from .ring.state import Ring
from .scenario import STEPS, Scenario
from .translation import tr
from .world import World

DEFAULT_STEPS = 1000
_SITE_STEPS_A_PIECE = 20_000_000  # about a second's work at most, so that Ctrl-C is heard
_SHORTEST_PIECE = 32  # fewer steps would not repay the unpacking of a long road
_MEAN_DIGITS = 12  # beyond these lies only the rounding of the sum


@dataclass(frozen=True)
class Run:
    """`warmup` steps that go unrecorded, and then `steps` that are."""

    scenario: Scenario
    warmup: int
    steps: int

    @classmethod
    def of(cls, scenario: Scenario, warmup: object = 0, steps: object = None) -> "Run":
        """From numbers as a user gave them. Raises InputError."""
        if steps is None:
            steps = DEFAULT_STEPS if scenario.steps is None else scenario.steps
        return cls(
            scenario, int(STEPS.read("warmup", warmup) or 0), int(STEPS.read("steps", steps) or 0)
        )

    def output(self, name: str) -> Iterator[Columns]:
        """One of `OUTPUTS`, as one or more tables that have the same columns."""
        if name not in OUTPUTS:
            raise unknown(tr("output"), str(name), OUTPUTS)
        return OUTPUTS[name](self)

    def series(self) -> Iterator[Columns]:
        if not self.steps:
            yield self._measured(0, Measures.join([]))
        for world, measures in self._recorded(self._warmed_up()):
            yield self._measured(world.step, measures)

    def summary(self) -> Columns:
        """One row: the mean of each column of `series`, over the steps at which it has a value."""
        names = list(self._measured(0, Measures.join([])))[1:]
        sums, counts = np.zeros((2, len(names)))
        for piece in self.series():
            values = np.array([piece[name] for name in names], float)
            sums += np.nansum(values, axis=1)
            counts += (~np.isnan(values)).sum(axis=1)
        return {
            name: np.array([float(f"{total / count:.{_MEAN_DIGITS}g}") if count else np.nan])
            for name, total, count in zip(names, sums, counts, strict=True)
        }

    def cars(self) -> Iterator[Columns]:
        for world in self._states():
            table, count = world.traffic.car_table(), world.traffic.count
            table = {name: column.astype(np.int64) for name, column in table.items()}
            if self._mixed_car_columns:
                table = {
                    name: table.get(name, np.full(count, np.nan))
                    for name in self._mixed_car_columns
                }
            yield {"step": np.full(count, world.step), **table}

    def text(self) -> Iterator[Columns]:
        for world in self._states():
            line = world.model.text(world.traffic)
            yield {"step": np.array([world.step]), "text": np.array([line])}

    def detectors(self) -> Iterator[Columns]:
        """The intervals that end at a recorded step."""
        placed = (cue.place for cue in self.scenario.cues if cue.place)
        if not of_kind(Detector, (*self.scenario.features, *placed)):
            raise InputError(
                tr('The scenario has no detector. Add a [[feature]] with kind = "detector".')
            )
        yield reading_table([])
        for world, measures in self._recorded(self._warmed_up()):
            if isinstance(world.traffic, Ring):
                yield reading_table(world.traffic.tallies.values(), world.step - len(measures))

    @cached_property
    def _log(self) -> Log:
        return Log(self.scenario.cues)

    @cached_property
    def _models(self) -> list[Model[Any]]:
        return self.scenario.models()

    @cached_property
    def _speeds(self) -> range:
        return range(max(model.top_speed for model in self._models) + 1)

    @cached_property
    def _own_columns(self) -> list[str]:
        return list(dict.fromkeys(name for model in self._models for name in model.own_columns))

    @cached_property
    def _mixed_car_columns(self) -> list[str]:
        """The columns of all the kinds of space that the cues lead through, if there are two."""
        models = {model.space: model for model in self._models}.values()
        if len(models) == 1:
            return []
        names = (name for model in models for name in model.start(Dice(0, 0), ()).car_table())
        return sorted(dict.fromkeys(names), key=lambda name: name == "speed")

    def _warmed_up(self) -> World:
        start = latest = self.scenario.begin()
        for world, _ in self._log.play(start, self.warmup, _stride(start)):
            latest = world
        return latest

    def _recorded(self, start: World, stride: int = 0) -> Iterator[tuple[World, Measures]]:
        return self._log.play(start, self.warmup + self.steps, stride or _stride(start))

    def _states(self) -> Iterator[World]:
        yield (start := self._warmed_up())
        for world, _ in self._recorded(start, stride=1):
            yield world

    def _measured(self, last_step: int, measures: Measures) -> Columns:
        rows = len(measures)
        shares = measures.shares
        no_share, no_value = np.where(measures.cars > 0, 0.0, np.nan), np.full(rows, np.nan)
        return {
            "step": np.arange(last_step - rows, last_step) + 1,
            "cars": measures.cars,
            "density": measures.density,
            "flux": measures.flux,
            "mean_speed": measures.mean_speed,
            **{
                f"share_{speed}": shares[:, speed] if speed < shares.shape[1] else no_share
                for speed in self._speeds
            },
            **{name: measures.own.get(name, no_value) for name in self._own_columns},
        }


OUTPUTS: dict[str, Callable[[Run], Iterator[Columns]]] = {
    "series": Run.series,
    "summary": lambda run: iter([run.summary()]),
    "cars": Run.cars,
    "text": Run.text,
    "detectors": Run.detectors,
}


def _stride(world: World) -> int:
    """Never more steps than a detector keeps readings, so that none is missed."""
    steps = max(_SITE_STEPS_A_PIECE // world.traffic.sites, _SHORTEST_PIECE)
    return min(steps, READINGS_KEPT)

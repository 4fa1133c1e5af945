"""The base of every road automaton. A subclass adds only its rule."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..dice import Dice
from ..errors import InputError
from ..features import Closure, Feature, Zone
from ..lane import CRASHES_KEPT
from ..measures import Measures
from ..model import Explanation, Model, RuleLine, Working
from ..parameters import Settings, Value
from ..phase import PHASE_STEPS, LoneCar, Phase, classify
from ..scale import Scale
from ..translation import mark, tr
from . import edits
from .kernel import FAR, REACH
from .proof import Breach
from .road import SPEEDS, Notation, Road
from .safety import SafeSpeed, stop_at_bumpers
from .state import Ring
from .surroundings import Surroundings, survey

_MOVE = RuleLine(mark("Move"), r"x \leftarrow x + v")
_CAREFUL_CELLS = 20_000  # times steps, in one call: a few milliseconds
_NO_LUCK, _NOTHING_SEEN = np.empty(0, np.uint64), np.empty((3, 0), np.int16)


class Situation(NamedTuple):
    """What one driver goes by in one step."""

    speed: int
    gap: int
    leader_speed: int
    limit: int
    draw: float
    memory: Floats


class Response(NamedTuple):
    """The speed that a driver aims for, by gap (column) and, if it matters, leader's speed."""

    label: str
    table: Floats | Ints


class RingModel(Model[Ring]):
    space = Ring
    notation: ClassVar[Notation] = SPEEDS
    memory_keys: ClassVar[tuple[str, ...]] = ()  # changing one of these resets `Ring.memory`

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.road = settings[Road]

    # What a rule supplies, besides `kernel`.

    @property
    @abstractmethod
    def top_speed(self) -> int: ...

    @property
    @abstractmethod
    def constants(self) -> Any:
        """The second argument of the rule's choice of speeds."""

    @property
    @abstractmethod
    def speed_rule(self) -> tuple[RuleLine, ...]:
        """The rule up to the move, which is the same for all."""

    @abstractmethod
    def work_through(self, car: Situation) -> list[Working]:
        """`speed_rule` with one car's numbers. The last line ends on the new speed."""

    @cached_property
    def safe_speed(self) -> SafeSpeed:
        return SafeSpeed.of_gap(self.top_speed)

    @property
    def lone_car(self) -> LoneCar:
        speed = self.safe_speed.steady(self.road.length - 1)
        return LoneCar(float(speed == 0), speed)

    @property
    def response(self) -> Response:
        gaps = np.arange(2 * self.top_speed + 4)
        return Response(tr("highest speed"), self.safe_speed(0, gaps)[None])

    @property
    def fresh_memory(self) -> Floats:
        """A new car's column of `Ring.memory`."""
        return np.empty(0)

    @property
    def breach(self) -> Breach | None:
        """Why cars may collide under this rule; None if they cannot."""
        return None

    def needs_dice(self, ring: Ring) -> bool:
        """False only if the next step on a bare road is the same whatever the draws."""
        return True

    # The same for every rule.

    @classmethod
    def _with_consequences(cls, values: dict[str, Value]) -> dict[str, Value]:
        """Of `cars`, `density` and `pattern`, the last one given wins."""
        keys = list(values)
        winner = next((key for key in keys[::-1] if key in ("cars", "density", "pattern")), None)
        if winner == "pattern":
            length = len(pattern := str(values["pattern"]))
            cells, speed = cls.notation.read(pattern)
            if "length" in keys[keys.index("pattern") :] and values["length"] != length:
                raise InputError(
                    tr("`length` must be {cells}, as `pattern` is, or be left out.", cells=length)
                )
            return values | {
                "pattern": SPEEDS.write(length, cells, speed),  # as any road model can read it
                "length": length,
                "density": len(cells) / length,
                "cars": None,
            }
        if winner == "density":
            return values | {"cars": None, "pattern": None}
        if winner or "length" in values or "start" in values:
            return values | {"pattern": None}
        return values

    @property
    def values(self) -> dict[str, Value]:
        return super().values | {"pattern": self._own_pattern}

    @cached_property
    def _own_pattern(self) -> str | None:
        pattern = self.road.pattern
        return pattern and self.notation.write(len(pattern), *SPEEDS.read(pattern))

    @cached_property
    def scale(self) -> Scale:
        road, top = self.road, self.top_speed
        return Scale(top, top, metres=road.cell_metres, seconds=road.step_seconds)

    @property
    def fill_key(self) -> str:
        return "density"

    @property
    def sites(self) -> int:
        return self.road.length

    @property
    def rule(self) -> tuple[RuleLine, ...]:
        return (*self.speed_rule, _MOVE)

    def misplaced(self, feature: Feature) -> str:
        if isinstance(feature, Closure):
            return tr("A `closure` belongs on the network, not on a road.")
        cell = max(feature.first, feature.last) if isinstance(feature, Zone) else feature.at
        if cell < self.road.length:
            return ""
        return tr(
            "The {kind} at cell {cell} is off the road, whose cells are 0 to {last}.",
            kind=feature.kind,
            cell=cell,
            last=self.road.length - 1,
        )

    def start(self, dice: Dice, features: tuple[Feature, ...]) -> Ring:
        if self.road.pattern:
            cells, speed = SPEEDS.read(self.road.pattern)
        else:
            cells = edits.starting_cells(self.road, features, dice)
            speed = np.zeros(len(cells), np.int16)
        ring = Ring(
            length=self.road.length,
            position=cells.astype(np.int32),
            speed=speed,
            number=np.arange(len(cells), dtype=np.int32),
            luck=np.arange(len(cells), dtype=np.uint64),
            memory=np.tile(self.fresh_memory[:, None], len(cells)),
            next_number=len(cells),
        )
        if self.road.start == "even" and ring.count and not self.road.pattern:
            steady = self.safe_speed.steady(int(ring.gaps().min()))
            ring = replace(ring, speed=np.full_like(speed, steady))
        return self.furnish(ring, features)

    def adopt(self, traffic: Ring, previous: Model[Any], given: Set[str], dice: Dice) -> Ring:
        if type(previous) is not type(self) or any(
            previous.values[key] != self.values[key] for key in self.memory_keys
        ):
            traffic = replace(traffic, memory=np.tile(self.fresh_memory[:, None], traffic.count))
        if given & {"density", "cars"}:
            traffic = edits.with_count(traffic, self.road.car_count, self.fresh_memory, dice)
        return self.safe_speed.make_safe(traffic)

    def furnish(self, traffic: Ring, features: tuple[Feature, ...]) -> Ring:
        return self.safe_speed.make_safe(traffic.with_features(features))

    @property
    def car_actions(self) -> Mapping[str, Callable[[Ring, Any, Dice], Ring]]:
        make_safe, memory = self.safe_speed.make_safe, self.fresh_memory
        return {
            "add": lambda ring, cell, dice: make_safe(edits.add(ring, cell, memory, dice)),
            "remove": lambda ring, car, _: make_safe(edits.remove(ring, car)),
            "brake": lambda ring, car, _: ring.brake(car),
            "hold": lambda ring, car, _: ring.hold(car),
            "release": lambda ring, car, _: ring.release(car),
        }

    def advance(self, traffic: Ring, dice: Dice, steps: int) -> tuple[Ring, Measures]:
        if self._needs_care(traffic):
            ring, rows, collisions = traffic, [], []
            for step in range(dice.step, dice.step + min(steps, 1 + _CAREFUL_CELLS // ring.length)):
                before = ring.collisions
                ring, row = self._step_with_care(ring, Dice(dice.seed, step))
                rows.append(row)
                collisions.append(ring.collisions - before)
            counts = np.concatenate(rows)
        else:
            ring, counts = self._drive(traffic, dice, steps, None)
            collisions = []
        measures = Measures.of_counts(ring.length, counts)
        if self.own_columns:
            column = np.array(collisions, float) if collisions else np.zeros(len(counts))
            measures = replace(measures, own={"collisions": column})
        return ring, measures

    def skip(self, traffic: Ring, steps: int) -> Ring | None:
        if self._needs_care(traffic) or (traffic.count and self.needs_dice(traffic)):
            return None
        return traffic.repeating(self._drive(traffic, Dice(0, 0), 1, None)[0], steps)

    def _needs_care(self, ring: Ring) -> bool:
        return bool(ring.features or ring.braking or ring.held or self.breach)

    def _drive(
        self, ring: Ring, dice: Dice, steps: int, seen: Surroundings | None
    ) -> tuple[Ring, Ints]:
        """Run the kernel: for many steps on a bare road, or for one in these surroundings."""
        if ring.length > FAR:
            steps = min(steps, REACH // self.top_speed)
        counts = np.zeros((steps, self.top_speed + 1), np.int32)
        if not ring.count:
            return ring, counts
        position, speed, memory = (
            ring.position.astype(np.int32),
            ring.speed.copy(),
            ring.memory.copy(),
        )
        self.kernel(
            ring.length,
            position,
            speed,
            memory,
            _NO_LUCK if ring.in_starting_order else ring.luck.copy(),
            seen.packed() if seen else _NOTHING_SEEN,
            self.constants,
            dice.seed,
            dice.step,
            counts,
        )
        return ring.driven(position=position, speed=speed, memory=memory), counts

    def _step_with_care(self, before: Ring, dice: Dice) -> tuple[Ring, Ints]:
        """One step with things on the road, a hand on a car, or a rule that may crash."""
        ring, counts = self._drive(before, dice, 1, survey(before, self.safe_speed, dice))
        if self.breach:
            speed, crashed = stop_at_bumpers(before, ring.speed)
            position = (before.position + speed) % ring.length
            crashes = (
                (dice.step, cell + 1.0) for cell in position[crashed][:CRASHES_KEPT].tolist()
            )
            ring = replace(
                ring,
                speed=speed,
                position=position,
                collisions=ring.collisions + int(crashed.sum()),
                crashes=(*ring.crashes, *crashes)[-CRASHES_KEPT:],
            )
            counts = self.measure(ring).counts.astype(np.int32)
        if ring.braking:
            ring = ring.driven(braking=ring.braking - set(ring.number[ring.speed == 0].tolist()))
        if ring.tallies:
            tallies = {}
            for name, tally in ring.tallies.items():
                speeds = ring.speed[ring.speed > (gap := before.gaps_to(tally.detector.at))]
                if ring.length <= self.top_speed:  # a car may lap the ring within the step
                    speeds = ring.speed.repeat((ring.speed - gap - 1) // ring.length + 1)
                tallies[name] = tally.after(dice.step, len(speeds), sum(speeds.tolist()))
            ring = ring.driven(tallies=tallies)
        return ring, counts

    def measure(self, traffic: Ring) -> Measures:
        counts = np.bincount(traffic.speed, minlength=self.top_speed + 1)
        return Measures.of_counts(traffic.length, counts[None])

    def phase(self, traffic: Ring, recent: Measures) -> Phase | None:
        if not traffic.count:
            return None
        return classify(recent.counts[-PHASE_STEPS:].sum(axis=0)[None], self.lone_car)[0]

    def explain(self, traffic: Ring, dice: Dice, car: int) -> Explanation | None:
        i = traffic.index_of(car)
        if i is None:
            return None
        seen = survey(traffic, self.safe_speed, dice)
        situation = Situation(
            speed=int(traffic.speed[i]),
            gap=int(seen.gap[i]),
            leader_speed=int(seen.leader_speed[i]),
            limit=int(seen.limit[i]),
            draw=float(dice.driving(traffic.luck[i : i + 1])[0]),
            memory=traffic.memory[:, i],
        )
        lines = self.work_through(situation)
        speed, note = int(lines[-1].after or 0), tr("cell")
        if self.breach and (real := self._step_with_care(traffic, dice)[0].speed[i]) < speed:
            speed, note = int(real), tr("collision")
        cell = int(traffic.position[i])
        return Explanation(
            (*lines, Working(note, str(cell), str((cell + speed) % traffic.length))),
            speed,
            gap=situation.gap,
            leader_speed=situation.leader_speed,
            old_speed=situation.speed,
            held_back_by=tr(seen.cause_for(i)),
        )

    def text(self, traffic: Ring) -> str:
        return self.notation.write(traffic.length, traffic.position, traffic.speed)


def against(draw: float, probability: float) -> str:
    """A draw beside its probability, with enough digits to tell them apart."""
    digits = next((n for n in range(2, 9) if round(draw, n) != round(probability, n)), 9)
    return f"{draw:.{digits}f} {'<' if draw < probability else '≥'} {probability:.{digits}f}"

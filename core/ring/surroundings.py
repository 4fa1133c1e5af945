"""What each driver has to heed in one step: the car ahead, and the things on the road."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Ints
from ..dice import ZONE, Dice
from ..features import Light, Zone, of_kind
from ..translation import mark
from .kernel import FAR, GAP, LEADER_SPEED, LIMIT
from .safety import SafeSpeed
from .state import Ring


@dataclass
class Surroundings:
    gap: Ints
    leader_speed: Ints
    limit: Ints
    causes: list[tuple[str, Bools]]  # what lowered which cars' limit or gap, in order

    def lower_limit(self, cause: str, affected: Bools, limit: Ints) -> None:
        affected = affected & (limit < self.limit)
        np.copyto(self.limit, limit, where=affected)
        self.causes.append((cause, affected))

    def packed(self) -> Ints:
        """As the kernel takes them."""
        rows = np.empty((3, len(self.gap)), np.int16)
        rows[GAP] = np.minimum(self.gap, FAR)
        rows[LEADER_SPEED], rows[LIMIT] = self.leader_speed, self.limit
        return rows

    def cause_for(self, index: int) -> str:
        return next((cause for cause, cars in reversed(self.causes) if cars[index]), "")


def survey(ring: Ring, safe: SafeSpeed, dice: Dice) -> Surroundings:
    """The surroundings for the step of these dice."""
    seen = Surroundings(*ring.ahead(), np.full(ring.count, safe.vmax, np.int16), [])
    slowest = safe.slowest_next(ring.speed)

    for zone in of_kind(Zone, ring.features):
        inside = (ring.position - zone.first) % ring.length <= (
            zone.last - zone.first
        ) % ring.length
        limit = np.full(ring.count, int(zone.limit))
        if fraction := zone.limit % 1:  # the next whole speed is allowed that often
            limit += dice.uniform(ZONE, ring.luck) < fraction
        seen.lower_limit(mark("slow zone"), inside, np.maximum(limit, slowest))

    for light in of_kind(Light, ring.features):
        if not light.is_red(dice.step - 1):
            continue
        gap = ring.gaps_to(light.at)
        if safe.limited_braking:
            limit = safe(0, gap)
            seen.lower_limit(mark("red light"), slowest <= limit, limit)
        else:
            nearer = gap < seen.gap
            seen.gap, seen.leader_speed[nearer] = np.minimum(gap, seen.gap), 0
            seen.causes.append((mark("red light"), nearer & (gap < safe.vmax)))

    if by_hand := ring.braking | ring.held:
        seen.lower_limit(mark("braked by hand"), np.isin(ring.number, list(by_hand)), slowest)
    return seen

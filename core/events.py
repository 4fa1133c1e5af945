"""Events. A cue in a file and an edit by hand are the same thing: a change at a step."""

from typing import Annotated, Any, Literal

from pydantic import Field

from .features import Feature, Junction, Table, Whole


class Burst(Table):
    """Cars dropped into the junctions nearest to one."""

    at: Junction
    cars: Annotated[int, Field(ge=1, le=100_000)] = 20


class Event(Table):
    """Applied after its step's state is output. Its parts apply in the order they stand here."""

    step: Whole = 0
    compare: bool | None = None  # fork the present into worlds a and b, or go back to a alone
    world: Literal["a", "b"] | None = None  # the only one that the rest applies to
    model: str | None = None
    set: dict[str, Any] = Field(default_factory=dict)
    clear: str | None = None  # take away the feature of this name
    place: Feature | None = None  # add a feature, or replace the one of the same name
    remove: Whole | None = None  # a car
    add: Whole | None = None  # a car in this cell
    burst: Burst | None = None
    release: Whole | None = None  # a held car
    hold: Whole | None = None  # this car brakes, and stays put until released
    brake: Whole | None = None  # this car brakes until it has stood still for one step
    say: str | None = None  # a caption, shown until the next; "" takes it away

    @property
    def changes_traffic(self) -> bool:
        return bool(self.model or self.set or self.clear or self.place or self.car_actions)

    @property
    def car_actions(self) -> dict[str, Any]:
        """The parts that touch single cars, which only some kinds of space support."""
        names = ("remove", "add", "burst", "release", "hold", "brake")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

"""The event log, and the one loop that plays it, for the window and for `run` alike."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from .errors import InputError
from .events import Event
from .measures import Measures
from .translation import tr
from .world import World


def in_cue(event: Event, error: InputError) -> InputError:
    return InputError(tr("In the cue at step {step}: {error}", step=event.step, error=error))


class Log:
    """Events by step; those of one step in the order given.

    A `forgiving` log passes over an event that no longer applies. The window needs that: its user
    may have removed the very car that a later cue brakes.
    """

    def __init__(self, events: Iterable[Event], *, forgiving: bool = False) -> None:
        self._forgiving = forgiving
        self._by_step: dict[int, list[Event]] = {}
        for event in events:
            self._by_step.setdefault(event.step, []).append(event)
        self._steps = sorted(self._by_step)

    def __iter__(self) -> Iterator[Event]:
        return (event for step in self._steps for event in self._by_step[step])

    def first_difference(self, other: "Log") -> int | None:
        steps = sorted({*self._steps, *other._steps})
        return next((s for s in steps if self._by_step.get(s) != other._by_step.get(s)), None)

    def apply(self, world: World) -> World:
        """The world after the events of its step."""
        for event in self._by_step.get(world.step, ()):
            try:
                world = world.after(event)
            except InputError as error:
                if not self._forgiving:
                    raise in_cue(event, error) from None
        return world

    def stretch(self, world: World, until: int) -> tuple[World, Measures]:
        """Step a world whose events are applied, up to `until` or to the next event if sooner."""
        later = bisect_right(self._steps, world.step)
        stop = min([until, *self._steps[later : later + 1]])
        return world.advanced(stop - world.step)

    def play(self, world: World, until: int, stride: int) -> Iterator[tuple[World, Measures]]:
        """The worlds on the way to `until`, at most `stride` apart, each before its events."""
        while world.step < until:
            world, measures = self.stretch(self.apply(world), min(until, world.step + stride))
            yield world, measures

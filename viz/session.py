"""What all the widgets share. They read it every frame, and change it only through its methods."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from jamlab.core.errors import InputError
from jamlab.core.events import Event
from jamlab.core.experiment import Experiment
from jamlab.core.model import Traffic
from jamlab.core.parameters import Value
from jamlab.core.scenario import Scenario
from jamlab.core.timeline import Timeline
from jamlab.core.world import World

from .player import Player


@dataclass
class Camera:
    zoom: float = 1.0
    # The point in the middle of the canvas, as a fraction of the unzoomed picture from its centre.
    x: float = 0.0
    y: float = 0.0
    stretch: tuple[float, float] = (0.0, 1.0)  # of the road in the space–time diagram: start, share


@dataclass
class View:
    """How things are shown. None of it changes a run."""

    theme: str = "dark"
    side: int = 0  # the world that the controls act on
    car: int | None = None
    riding: bool = False
    tool: str = "inspect"
    straight: bool = False
    label_jams: bool = True
    diagram: str = "lines"
    average: int = 20  # steps
    leader_speed: int | None = 0  # in the plot of the rule; None for all
    more_controls: bool = False
    panels: dict[str, bool] = field(default_factory=dict)  # where the user overrode the default
    enlarged: str | None = None
    splits: dict[object, list[int]] = field(default_factory=dict)
    zoom_request: float | None = None  # from a key, for the canvas to carry out
    camera: Camera = field(default_factory=Camera)

    @property
    def span(self) -> int:
        """How many steps the rolling plots show."""
        return max(200, 4 * self.average)


class Session:
    def __init__(self, scenario: Scenario) -> None:
        self.experiment = Experiment(scenario)
        self.player = Player(self.experiment)
        self.view = View()
        self.notices: list[str] = []  # for the user; the window takes them away
        self.attempts = 0  # at a change, refused ones included

    @property
    def side(self) -> int:
        return self.view.side if self.experiment.comparing else 0

    @property
    def spaces(self) -> tuple[type[Traffic], ...]:
        return tuple(world.model.space for world in self.experiment.worlds)

    @property
    def timeline(self) -> Timeline:
        return self.experiment.timelines[self.side]

    @property
    def world(self) -> World:
        return self.timeline.world

    def edit(self, event: Event, side: int | None = None, *, continues: bool = False) -> bool:
        side = self.side if side is None else side
        return self.attempt(partial(self.experiment.edit, event, side, continues=continues))

    def set(self, values: Mapping[str, Value], *, continues: bool = False) -> bool:
        """Change parameters. Two worlds share a clock, so neither can go back to step 0 alone."""
        parameters = self.world.model.parameters()
        if all(parameters[key].live for key in values):
            return self.edit(Event(set=dict(values)), continues=continues)
        if self.experiment.comparing:
            values = {**self.world.traffic.live_values, **values}
            return self.edit(Event(set=values), continues=continues)
        return self.attempt(partial(self.experiment.restart, values, continues=continues))

    def switch(self, model: str) -> None:
        if model != self.world.model.name:
            self.edit(Event(model=model))

    def compare(self) -> None:
        self.view.side = 1
        self.edit(Event(compare=not self.experiment.comparing), 0)

    def open(self, scenario: Scenario) -> None:
        self.experiment.open(scenario)
        self.player.playing, self.player.glide = True, 1.0
        self.player.speed = scenario.speed or self.player.speed
        self.select(None)
        self.view.camera = Camera()

    def select(self, car: int | None) -> None:
        self.view.car = car
        self.view.riding &= car is not None

    def attempt(self, change: Callable[[], object]) -> bool:
        """Make a change. If it is refused, tell the user why and return False."""
        self.attempts += 1
        spaces, sites = self.spaces, self.experiment.worlds[0].traffic.sites
        try:
            change()
        except InputError as refusal:
            self.notices.append(str(refusal))
            return False
        self.player.catch_up()
        if self.spaces[0] is not spaces[0]:
            self.select(None)
        if self.spaces[0] is not spaces[0] or self.experiment.worlds[0].traffic.sites != sites:
            self.view.camera = Camera()
        return True

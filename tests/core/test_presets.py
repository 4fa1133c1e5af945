"""Every preset loads, and what its captions say is what happens."""

import numpy as np
import pytest

import jamlab
from jamlab.core.scenario_file import load_scenario

CLAIMS = {}


class Played:
    """A preset's measures. `mean("flux", 10, 20)` is over the steps after 10, up to 20."""

    def __init__(self, name, seed):
        self.name, self.seed = name, seed
        last_cue = max((cue.step for cue in load_scenario(name).cues), default=0)
        self.series = self.output("series", steps=last_cue + (400 if name == "rush-hour" else 200))

    def output(self, output, **arguments):
        return jamlab.run(self.name, seed=self.seed, output=output, **arguments)

    def mean(self, column, after, until):
        return self.series[column][after:until].mean()

    def near(self, column, after, until, value, within=1e-9):
        return abs(self.mean(column, after, until) - value) <= within


def claims(function):
    """Register a generator of one truth for each claim of the preset it is named after."""
    CLAIMS[function.__name__.replace("_", "-")] = function
    return function


@claims
def phantom_jam(run):
    standing = run.series["share_0"] * run.series["cars"]
    yield not standing[:3].any()
    yield standing[:60].max() >= 2  # within ten seconds of playback
    yield standing[100:].mean() > 1


@claims
def half_full(run):
    yield run.near("share_0", 30, 60, 0) and run.near("flux", 30, 60, 0.3)
    yield run.near("flux", 90, 130, 0.5)
    yield run.near("cars", 160, 200, 42) and run.near("share_0", 160, 200, 24 / 42)
    yield run.near("flux", 160, 200, 0.3)


@claims
def slow_to_start(run):
    yield run.near("mean_speed", 0, 40, 5)
    yield run.mean("share_0", 150, 200) > 0.3
    yield run.near("mean_speed", 300, 400, 5)


@claims
def red_light(run):
    standing, seen = run.series["share_0"], run.output("detectors", steps=280)
    yield standing[49] > standing[34] + 0.3
    yield seen["count"][seen["step"] == 50] == 0 and seen["count"][seen["step"] == 60] > 0
    yield standing[49] > standing[55] > standing[70]
    speed = np.nansum(seen["mean_speed"] * seen["count"]) / seen["count"].sum()
    yield speed > run.mean("mean_speed", 0, 280) + 0.5


@claims
def bottleneck(run):
    before, crowded = run.mean("flux", 50, 200), run.mean("flux", 250, 400)
    places = run.output("cars", warmup=50, steps=150)["position"]
    yield ((places >= 45) & (places < 60)).sum() > 2 * ((places >= 80) & (places < 95)).sum()
    yield run.mean("share_0", 250, 400) * 30 > run.mean("share_0", 50, 200) * 20 + 2
    yield abs(crowded / before - 1) < 0.15
    yield 1.3 < run.mean("flux", 450, 600) / crowded < 1.7


@claims
def three_phases(run):
    yield run.near("mean_speed", 60, 80, 6)
    yield run.near("share_0", 120, 320, 0) and run.mean("share_2", 300, 320) > 0.95
    yield run.near("share_0", 360, 480, 0.4, 0.05)


@claims
def real_brakes(run):
    yield run.mean("share_0", 40, 120) > 0.1
    yield run.near("share_0", 170, 320, 0)


@claims
def speed_steps(run):
    for end, count, speed in [(80, 4, 6), (180, 9, 3), (280, 16, 2), (380, 30, 1)]:
        yield run.near("cars", end - 10, end, count)
        yield run.mean(f"share_{speed}", end - 10, end) > 0.95


@claims
def standstill(run):
    yield run.near("share_0", 50, 70, 0)
    yield run.mean("share_0", 100, 150) > 0.5
    yield run.near("density", 280, 300, 0.5) and run.near("flux", 280, 300, 0)
    yield run.mean("flux", 320, 400) > 0.4


@claims
def fragile_flow(run):
    yield run.near("flux", 0, 40, 1 / 3)
    yield run.near("flux", 150, 290, 2 / 9, 0.04)


@claims
def slow_reactions(run):
    yield run.mean("share_0", 60, 120) < 0.1
    yield run.mean("share_0", 260, 320) > 0.2


@claims
def detours(run):
    yield run.near("flux", 70, 110, 0) and run.mean("cars", 70, 110) > 200
    yield run.near("cars", 290, 310, 0)


@claims
def rush_hour(run):
    yield run.near("cars", 100, 200, 135, 15)
    yield run.near("flux", 590, 600, 0)


def test_every_preset_is_described_and_checked_and_every_model_has_one():
    scenarios = [load_scenario(name) for name in jamlab.preset_names()]
    assert all(scenario.title and scenario.description for scenario in scenarios)
    assert sorted(CLAIMS) == jamlab.preset_names()
    assert {scenario.model.name for scenario in scenarios} == set(jamlab.model_names())


@pytest.mark.parametrize("name", CLAIMS)
def test_captions_are_true_for_the_presets_seed_and_for_most_others(name):
    assert all(CLAIMS[name](Played(name, None)))
    others = [all(CLAIMS[name](Played(name, seed))) for seed in range(1, 11)]
    assert sum(others) >= 8


def test_the_opening_jam_mostly_appears_after_15_to_40_steps():
    def first_jam(seed):
        series = jamlab.run("phantom-jam", seed=seed, steps=100)
        return np.argmax(series["share_0"] * series["cars"] > 1.5) + 1

    assert 15 <= first_jam(None) <= 40
    assert sum(15 <= first_jam(seed) <= 40 for seed in range(100)) > 50

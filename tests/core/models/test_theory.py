"""The exact results, held against both the simulation and the curves that the window draws."""

from math import prod, sqrt

import numpy as np
import pytest

from jamlab.core.phase import Phase

from ..helpers import BRAKING_MODELS, after, begin, cars, history, stepped, summary
from ..plain import OPTIMAL_VELOCITIES

DENSITIES = [0.1, 0.3, 0.5, 0.8]
NOISE = 0.003  # the narrowest tolerance of the reference values, which are for smaller samples


def exact_curve(model, density, **values):
    theory = begin(model, **values).model.theory()
    assert theory.exact
    return theory.flux(np.array([density]))[0]


def flux(model, density, **values):
    return summary(model, 5000, 5000, length=5000, density=density, **values)["flux"]


def asep(density, hop):
    return (1 - sqrt(1 - 4 * hop * density * (1 - density))) / 2


def zero_range(density):
    hop = OPTIMAL_VELOCITIES["tanh"]
    f = [prod((1 - hop(j - 1)) / hop(j) for j in range(1, n + 1)) for n in range(16)]
    low, high = 1e-9, 1e9
    for _ in range(80):
        z = sqrt(low * high)
        weights = [each * z**n for n, each in enumerate(f)]
        mean_gap = np.average(range(16), weights=weights)
        low, high = (z, high) if mean_gap < 1 / density - 1 else (low, z)
    return density * np.average([hop(n) for n in range(16)], weights=weights)


@pytest.mark.parametrize("start", ["random", "jam"])
@pytest.mark.parametrize("count", [1, 20, 49, 50, 51, 70, 99])
def test_rule_184_settles_within_half_a_lap(start, count):
    _, measures = stepped(begin("rule184", cars=count, start=start), 50).advanced(20)
    assert (measures.distance == min(count, 100 - count)).all()
    assert (measures.counts[:, 0] == 2 * max(count - 50, 0)).all()
    assert exact_curve("rule184", count / 100) == pytest.approx(min(count, 100 - count) / 100)


def test_rule_184_is_wolframs_rule_184_and_lights_the_entry_that_applied():
    before, world = history(begin("rule184", density=0.5), 1)
    old, new = (each.model.text(each.traffic) for each in (before, world))
    around = [old[cell - 1] + old[cell] + old[(cell + 1) % 100] for cell in range(100)]
    assert new == "".join("1" if cells in ("111", "101", "100", "011") else "0" for cells in around)
    for car, (place, _) in cars(before).items():
        assert before.explain_next_step(car).table_entry == around[place]


@pytest.mark.parametrize("density", DENSITIES)
@pytest.mark.parametrize("vmax", [2, 5, 30])
def test_nasch_without_dawdling(density, vmax):
    expected = pytest.approx(min(vmax * density, 1 - density))
    assert flux("nasch", density, p=0, vmax=vmax) == expected
    assert exact_curve("nasch", density, p=0, vmax=vmax) == expected


@pytest.mark.parametrize("density", DENSITIES)
@pytest.mark.parametrize("hop", [0.25, 0.75])
def test_nasch_at_vmax_1_and_sov_at_a_0_are_the_asep(density, hop):
    expected = asep(density, hop)
    for model, values in [
        ("nasch", {"vmax": 1, "p": 1 - hop}),
        ("sov", {"a": 0, "intention": hop}),
    ]:
        assert flux(model, density, **values) == pytest.approx(expected, abs=NOISE)
        assert exact_curve(model, density, **values) == pytest.approx(expected)


def test_the_nasch_flux_peaks_near_density_008():
    """The top is flat from 0.08 to 0.10, so only densities beyond it are compared."""
    fluxes = {density: flux("nasch", density, p=0.5) for density in (0.04, 0.06, 0.08, 0.14, 0.2)}
    assert max(fluxes, key=fluxes.get) == 0.08


@pytest.mark.parametrize(
    ("density", "known"),
    [(0.2, 0.1964), (0.25, 0.2239), (0.3, 0.2243), (0.4, 0.189), (0.5, 0.147), (0.7, 0.078)],
)
def test_sov_at_a_1_is_the_zero_range_process(density, known):
    expected = zero_range(density)
    assert expected == pytest.approx(known, abs=0.0005)
    assert exact_curve("sov", density, a=1) == pytest.approx(expected, abs=1e-6)
    assert flux("sov", density, a=1) == pytest.approx(expected, abs=NOISE)


@pytest.mark.parametrize(("density", "expected"), [(0.2, 0.2), (0.4, 0.2), (0.45, 0.1), (0.6, 0)])
def test_sov_at_a_1_with_the_step(density, expected):
    assert exact_curve("sov", density, a=1, ov="step") == pytest.approx(expected)
    assert flux("sov", density, a=1, ov="step", start="even") == pytest.approx(expected)


@pytest.mark.parametrize("density", [0.26, 0.33])
def test_sov_has_a_free_and_a_jammed_state_at_one_density(density):
    assert flux("sov", density, ov="step", a=0.4, start="even") == density
    assert flux("sov", density, ov="step", a=0.4) < density - 0.02


def test_one_stop_mostly_ends_free_flow_in_sov_unless_the_gap_behind_absorbs_it():
    def flux_after_braking(car, seed):
        world = begin("sov", length=200, density=0.3, ov="step", a=0.4, start="even", seed=seed)
        return stepped(after(world, brake=car), 2000).advanced(2000)[1].flux.mean()

    # Cars stand at 0, 3, 6, 10, …, 196: two empty cells behind car 2, and three behind car 0.
    fluxes = [flux_after_braking(2, seed) for seed in range(20)]
    assert np.median(fluxes) == pytest.approx(0.21, abs=0.01)
    assert flux_after_braking(0, 0) == pytest.approx(0.3)


def test_slowly_adapting_sov_loses_its_flux_in_two_stages():
    _, measures = begin("sov", length=1000, density=0.15, a=0.01, start="even").advanced(200_000)
    fluxes = measures.flux.reshape(-1, 100).mean(axis=1)
    assert fluxes[0] > 0.145
    assert (abs(fluxes - 0.08) < 0.01).sum() >= 3
    assert fluxes[-200:].mean() == pytest.approx(0.046, abs=0.005)


def test_sov_with_the_step_and_vmax_5_freezes():
    assert flux("sov", 0.08, ov="step", vmax=5) > 0.2
    assert flux("sov", 0.17, ov="step", vmax=5) == 0


@pytest.mark.parametrize(("key", "value"), [("intention", 0.0), ("vmax", 2)])
def test_changing_sovs_intention_or_vmax_resets_every_intention(key, value):
    world = stepped(begin("sov", density=0.5), 20)
    assert np.ptp(world.traffic.memory) > 0.5
    assert np.ptp(after(world, set={key: value}).traffic.memory) == 0
    assert np.array_equal(after(world, set={"a": 0.1}).traffic.memory, world.traffic.memory)


@pytest.mark.parametrize("model", BRAKING_MODELS)
def test_a_ring_of_cars_at_their_safe_speed_never_changes(model):
    _, measures = begin(model, length=120, cars=20, start="even").advanced(1000)
    speed = {"mnasch": 5, "mu1": 2, "mu2": 2}[model]
    assert (measures.counts[:, speed] == 20).all()


@pytest.mark.parametrize(
    ("model", "phase", "densities"),
    [
        ("mnasch", Phase.FREE, [0.02, 0.08]),
        ("mnasch", Phase.SYNCHRONISED, [0.12, 0.2, 0.3, 0.45]),
        ("mnasch", Phase.JAMMED, [0.52, 0.9]),
        ("mu1", Phase.FREE, [0.02, 0.04]),
        ("mu1", Phase.SYNCHRONISED, [0.05, 0.2, 0.45]),
        ("mu1", Phase.JAMMED, [0.52, 0.9]),
        ("mu2", Phase.FREE, [0.02, 0.04]),
        ("mu2", Phase.SYNCHRONISED, [0.05, 0.2, 0.3]),
        ("mu2", Phase.JAMMED, [0.35, 0.9]),
        ("nasch", Phase.FREE, [0.02, 0.1]),
        ("nasch", Phase.JAMMED, [0.12, 0.9]),
        ("sov", Phase.FREE, [0.02, 0.2]),
        ("sov", Phase.JAMMED, [0.25, 0.9]),
        ("rule184", Phase.FREE, [0.02, 0.5, 0.51]),
        ("rule184", Phase.JAMMED, [0.52, 0.9]),
    ],
)
def test_where_the_phases_lie_at_the_defaults(model, phase, densities):
    found = {}
    for density in densities:
        world = stepped(begin(model, length=10_000, density=density), 20_000)
        world, measures = world.advanced(100)
        found[density] = world.model.phase(world.traffic, measures)
    assert found == dict.fromkeys(densities, phase)


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("nasch", {}),
        ("nasch", {"vmax": 1, "p": 0.4, "p_start": 0.7}),
        ("sov", {"a": 0, "intention": 0.3}),
        ("sov", {"a": 0, "intention": 0.1, "vmax": 4}),
        ("mu2", {}),
    ],
)
def test_the_lone_car_that_phases_are_measured_against(model, values):
    world, measures = stepped(begin(model, cars=1, **values), 100).advanced(200_000)
    measured = measures.shares[:, 0].mean(), measures.mean_speed.mean()
    assert world.model.lone_car == pytest.approx(measured, abs=0.01)

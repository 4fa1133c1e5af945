"""The road models in NumPy, all cars at once."""

import numpy as np

from .jobs import Contender
from .rules import OPTIMAL_VELOCITY, mean_flux, safe_speeds, unwrapped


def _rule(world):
    """New speeds from the old ones and the gaps."""
    model, values, count = world.model, world.values, world.traffic.count
    rng = np.random.default_rng(0)

    def draw():
        return rng.random(count, np.float32)

    def nasch(v, gap):
        v = np.minimum(np.minimum(v + 1, model.top_speed), gap)
        return np.maximum(v - (draw() < values["p"]), 0)

    def sov(_, gap):
        intention[:] += values["a"] * (OPTIMAL_VELOCITY.take(gap, mode="clip") - intention)
        return (draw() < intention) & (gap > 0)

    def braking(v, gap):
        entry = np.concatenate((v[1:], v[:1])) * columns + np.minimum(gap, columns - 1)
        return np.minimum(v + (draw() < values["p_acc"]), safe.take(entry))

    if model.name == "rule184":
        return lambda _, gap: gap > 0
    if model.name == "nasch":
        return nasch
    if model.name == "sov":
        intention = world.traffic.memory[0].copy()
        return sov
    safe = safe_speeds(model).astype(np.int32)
    columns = safe.shape[1]
    return braking


def _prepare(world):
    ring, speeds, rule = world.traffic, world.model.top_speed + 1, _rule(world)
    x = unwrapped(ring).astype(np.int32)

    def drive(steps):
        v, counts = ring.speed.astype(np.int32), np.empty((steps, speeds), np.int32)
        for row in counts:
            x[-1] = x[0] + ring.length
            v = rule(v, x[1:] - x[:-1] - 1)
            x[:-1] += v
            if speeds == 2:
                moved = np.count_nonzero(v)
                row[:] = ring.count - moved, moved
            else:
                row[:] = np.bincount(v, minlength=speeds)
        return mean_flux(counts, ring.length)

    return drive


NUMPY = Contender("NumPy", _prepare, 4e6)

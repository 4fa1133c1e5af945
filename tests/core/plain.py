"""The dice and the rules once more, as slowly and plainly as they can be written.

Nothing here comes from jamlab, so that the fast kernels have something to be held against.
"""

from math import floor, sqrt, tanh

DRIVE, FINE, ORDER, INFLOW, DESTINATION, BIRTH = 0, 1, 6, 7, 8, 4


def splitmix64(state, index):
    z = (state + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def bits(seed, step, purpose, key):
    return splitmix64(stream(seed, step, purpose), key)


def stream(seed, step, purpose):
    return splitmix64(splitmix64(splitmix64(0, seed), step), purpose)


def uniform(seed, step, purpose, key):
    return (bits(seed, step, purpose, key) >> 11) / 2**53


def road_draws(seed, step, lucks):
    drive, fine = stream(seed, step, DRIVE), (stream(seed, step, FINE) >> 32) / 2**32
    return [((splitmix64(drive, k // 4) >> 16 * (k % 4)) % 2**15 + fine) / 2**15 for k in lucks]


SAFE_SPEEDS = {
    "mnasch": lambda u, delta: floor(sqrt(8 * delta - 7 + 4 * u * (u - 1)) / 2 - 1 / 2),
    "mu1": lambda u, delta: floor(sqrt(delta - 1 + u * (u - 1) / 2)),
    "mu2": lambda u, delta: floor(sqrt(4 * delta - 3 + 3 * u * (u - 1)) / 2 - 1 / 2),
}
OPTIMAL_VELOCITIES = {
    "step": lambda gap: float(gap >= 2),
    "tanh": lambda gap: (tanh(gap - 1.5) + tanh(1.5)) / (1 + tanh(1.5)),
}


def around(mean, vmax):
    """The chance of each speed, with all weight on the two whole speeds around the mean."""
    return [max(0, 1 - abs(speed - mean)) for speed in range(vmax + 1)]


def new_speed(model, values, v, gap, u, draw, w):
    """One driver's choice. SOV's intention `w` is updated in place."""
    if model == "rule184":
        return min(gap, 1)
    vmax = values["vmax"]
    if model == "nasch":
        p = values["p_start"] if v == 0 and values["p_start"] is not None else values["p"]
        return max(min(v + 1, vmax, gap) - (draw < p), 0)
    if model == "sov":
        a, target = values["a"], around(vmax * OPTIMAL_VELOCITIES[values["ov"]](gap / vmax), vmax)
        w[:] = [(1 - a) * old + a * new for old, new in zip(w, target, strict=True)]
        return min(gap, sum(draw < sum(w[m:]) for m in range(1, vmax + 1)))
    mu = min(SAFE_SPEEDS[model](u, gap + 1), vmax)
    return v + (draw < values["p_acc"]) if v + 1 <= mu else mu


def drive_ring(model, values, seed, steps, x, v, lucks):
    """The places and speeds of cars listed in driving order, after each of these steps."""
    length, count, vmax = values["length"], len(x), values.get("vmax", 1)
    w = [around(vmax * values.get("intention", 1), vmax) for _ in x]
    for step in steps:
        draws = road_draws(seed, step, lucks)
        gaps = [(x[(i + 1) % count] - x[i] - 1) % length for i in range(count)]
        v = [
            new_speed(model, values, v[i], gaps[i], v[(i + 1) % count], draws[i], w[i])
            for i in range(count)
        ]
        x = [(place + speed) % length for place, speed in zip(x, v, strict=True)]
        yield x, v

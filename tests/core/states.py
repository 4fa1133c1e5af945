"""Worlds and measures in a form that == compares exactly."""

from dataclasses import fields

import numpy as np


def state(world):
    parts = {field.name: getattr(world.traffic, field.name) for field in fields(world.traffic)}
    plain = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in parts.items()}
    return world.step, world.model.name, world.values, plain


def tallies(measures):
    """A step a row: the distance covered, and the cars at each speed that any has."""
    return [
        (distance, {speed: cars for speed, cars in enumerate(counts) if cars})
        for distance, counts in zip(
            measures.distance.tolist(), measures.counts.tolist(), strict=True
        )
    ]

"""Keeping small pictures from one frame to the next."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from cachetools import LRUCache, cached

P = ParamSpec("P")
Picture = TypeVar("Picture")

_BYTES = 16 * 2**20
_BOOKKEEPING_BYTES = 1000


def shelved(
    pixels_of: Callable[[Picture], int],
) -> Callable[[Callable[P, Picture]], Callable[P, Picture]]:
    """A cache bounded in bytes, since a close view or a large screen makes each picture huge."""
    return cached(LRUCache(_BYTES, lambda picture: 4 * pixels_of(picture) + _BOOKKEEPING_BYTES))

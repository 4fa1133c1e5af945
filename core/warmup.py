"""Getting every kernel ready while the window plays.

Compiling holds the GIL for seconds, so another process does it and fills the cache on disk. A
thread here then loads each kernel from there, which is quick.
"""

import gc
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from .compiled import cache_folder
from .model import Model
from .models import MODELS
from .parameters import Settings
from .world import World


def _samples(first: str) -> list[Model[Any]]:
    """A model for each kernel, beginning with those of the one named."""
    return [
        kind.configured(Settings(), values)
        for kind in sorted(MODELS, key=lambda kind: kind.name != first)
        for values in ({}, *kind.other_kernels)
    ]


def _ready(sample: Model[Any]) -> None:
    World.begin(sample, 0).advanced(1)


class Warmup(threading.Thread):
    def __init__(self, first: str) -> None:
        super().__init__(name="warm-up")
        self._first = first
        self._cancelled = False
        self._compiler: subprocess.Popen[bytes] | None = None

    def run(self) -> None:
        faults = []
        for sample in self._as_cached():
            try:
                if not self._cancelled:
                    _ready(sample)
            except Exception as fault:  # one model's must not cost the others their kernels
                faults.append(fault)
        gc.freeze()  # or each full collection would stall a frame, going through all of numba
        if faults:
            raise faults[0]

    def cancel(self) -> None:
        self._cancelled = True
        if self._compiler:
            self._compiler.terminate()
        if self.is_alive():
            self.join()

    def _as_cached(self) -> Iterator[Model[Any]]:
        """Each sample, once the other process has dealt with it or has gone."""
        samples = _samples(self._first)
        with suppress(OSError):  # with nowhere to keep them, they are compiled in this thread
            cache_folder().mkdir(parents=True, exist_ok=True)
            if len(list(cache_folder().rglob("*.nbi"))) < len(samples):
                self._compiler = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, self._first],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                )
        if self._compiler is None:
            yield from samples
            return
        with self._compiler as compiler:
            for sample in samples:
                if self._cancelled:
                    compiler.terminate()
                elif compiler.stdout:
                    compiler.stdout.readline()
                yield sample


if __name__ == "__main__":
    for each in _samples(sys.argv[1]):
        _ready(each)
        print(each.name, flush=True)

"""Calling off work in other threads."""

import sys
import threading
from concurrent.futures import CancelledError
from typing import Any


class Cancel(threading.Event):
    """Set it from any thread. Runs look at it between their pieces."""

    def check(self) -> None:
        if self.is_set():
            raise CancelledError

    def __reduce__(self) -> tuple[Any, ...]:
        return _OnWorker, ()


class _OnWorker(Cancel):
    """What a `Cancel` becomes in another process: set once Dask has called off the task."""

    def is_set(self) -> bool:
        try:
            worker = sys.modules["distributed"].get_worker()
            return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
        except (KeyError, ValueError):  # this is no Dask task
            return False

"""Calling off work in other threads."""

import threading
from concurrent.futures import CancelledError
from typing import Any


class Cancel(threading.Event):
    """Set it from any thread. Runs look at it between their pieces."""

    def check(self) -> None:
        if self.is_set():
            raise CancelledError

    def __reduce__(self) -> tuple[Any, ...]:
        """It cannot reach into another process, so there it is one that is never set."""
        return Cancel, ()

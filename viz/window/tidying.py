"""Freeing the pictures of a stage that has been replaced.

They hang in reference cycles, and Python counts objects, not bytes: left to itself, it lets
hundreds of megabytes wait for its next full collection.
"""

import ctypes
import gc
import platform
import sys

from PySide6.QtCore import QTimer

from .main_window import MainWindow

_SETTLING_MILLISECONDS = 400  # so that a drag is tidied up after just once
_GLIBC = sys.platform == "linux" and platform.libc_ver()[0] == "glibc"


def free_memory() -> None:
    gc.collect()  # quick, since the libraries' objects are frozen
    if _GLIBC:  # which would sit on what has been freed
        ctypes.CDLL(None).malloc_trim(0)


def tidy_up_after(window: MainWindow) -> None:
    session, seen = window.session, (0, 0)
    timer = QTimer(window, singleShot=True, interval=_SETTLING_MILLISECONDS)
    timer.timeout.connect(free_memory)

    def look() -> None:
        nonlocal seen
        if (now := (id(window.workspace.stage), id(session.experiment.recording.scenario))) != seen:
            seen = now
            timer.start()

    window.ticked.connect(look)

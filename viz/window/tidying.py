"""Freeing the pictures of a stage that has been replaced.

They hang in reference cycles, and Python counts objects, not bytes: left to itself, it lets
hundreds of megabytes wait for its next full collection.
"""

import gc

from PySide6.QtCore import QTimer

from .main_window import MainWindow

_SETTLING_MILLISECONDS = 400  # so that a drag is tidied up after just once


def tidy_up_after(window: MainWindow) -> None:
    session, seen = window.session, (0, 0)
    timer = QTimer(window, singleShot=True, interval=_SETTLING_MILLISECONDS)
    timer.timeout.connect(lambda: gc.collect())  # quick, since the libraries' objects are frozen

    def look() -> None:
        nonlocal seen
        if (now := (id(window.workspace.stage), id(session.experiment.recording.scenario))) != seen:
            seen = now
            timer.start()

    window.ticked.connect(look)

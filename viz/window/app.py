"""Opening the window."""

import signal
import sys
import traceback
from contextlib import suppress
from functools import partial
from types import TracebackType

import platformdirs
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from jamlab.core.compiled import without_compiling
from jamlab.core.models import MODELS
from jamlab.core.parameters import Settings
from jamlab.core.scenario import Scenario
from jamlab.core.translation import tr
from jamlab.core.warmup import Warmup

from .. import maths
from ..session import Session
from .main_window import MainWindow
from .stopwatch import Stopwatch


def application() -> QApplication:
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(["jamlab"])
    app.setStyle("Fusion")  # the one style that takes a style sheet alike on every system
    return app


def open_window(
    scenario: Scenario, *, theme: str | None = None, measure: float | None = None
) -> int:
    """Run the window until it is closed. Returns the exit status."""
    app, warmup = application(), Warmup(scenario.model.name)
    with without_compiling():
        session = Session(scenario)
        session.view.theme = theme or session.view.theme
        window = MainWindow(session)
        sys.excepthook = partial(_survive, session)
        signal.signal(signal.SIGINT, lambda *_: app.quit())
        screen = app.primaryScreen()
        window.setGeometry(screen.geometry() if measure else screen.availableGeometry())
        if not measure:
            window.setWindowState(Qt.WindowState.WindowMaximized)
        window.start()
        if measure:
            Stopwatch(window, warmup, measure)
        QTimer.singleShot(50, warmup.start)
        QTimer.singleShot(400, _typeset_rules)
        try:
            return app.exec()
        finally:
            warmup.cancel()


def _typeset_rules() -> None:
    models = [kind(Settings()) for kind in MODELS]
    symbols = [
        each.symbol for model in models for each in model.parameters().values() if each.symbol
    ]
    maths.typeset_ahead([line.maths for model in models for line in model.rule] + symbols)


def _survive(
    session: Session, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """A fault of ours must not end a lecture: pause, keep the details, and say so."""
    log = platformdirs.user_log_path("jamlab") / "last-error.txt"
    notice = tr("Something went wrong, so the run is paused. Your work is still here.")
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text("".join(traceback.format_exception(kind, error, trace)), encoding="utf-8")
        notice += " " + tr("The details are in {path}", path=log)
    session.player.playing = False
    session.notices.append(notice)

"""Opening the window."""

import signal
import sys
import traceback
from collections.abc import Sequence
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
from jamlab.core.translation import languages, tr
from jamlab.core.warmup import Warmup

from .. import maths
from ..preferences import Preferences
from ..session import Session
from .language import system_language
from .main_window import MainWindow
from .stopwatch import Stopwatch

_GIL_SECONDS = 0.00002  # how long a background thread may keep the window waiting


def application() -> QApplication:
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(["jamlab"])
    sys.setswitchinterval(_GIL_SECONDS)
    app.setStyle("Fusion")  # the one style that takes a style sheet alike on every system
    return app


def open_window(
    scenario: Scenario,
    *,
    theme: str | None = None,
    language: str | None = None,
    present: bool = False,
    loop: Sequence[Scenario] = (),
    measure: float | None = None,
) -> int:
    """Run the window until it is closed. Returns the exit status."""
    app, warmup, preferences = application(), Warmup(scenario.model.name), Preferences.load()
    with without_compiling():
        session = Session(scenario, preferences)
        session.warming_up = warmup.is_alive
        view, remembered = session.view, preferences.language
        view.theme, view.text_size, view.presenting = (
            theme or preferences.theme,
            preferences.text_size,
            present,
        )
        view.language = (
            language or (remembered if remembered in languages() else None) or system_language()
        )
        if loop:
            session.loop(loop)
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
        elif not (preferences.has_seen_lessons or present or session.director.stops):
            session.notices.append(tr("New here? Open Lessons, at the top, for a guided tour."))
        QTimer.singleShot(50, warmup.start)
        QTimer.singleShot(400, _typeset_rules)
        try:
            return app.exec()
        finally:
            session.tracer.clear()
            session.measured.close()
            warmup.cancel()
            preferences.save()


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

"""The window: it keeps time, and builds its contents again when their look changes."""

import time
from collections.abc import Hashable
from pathlib import Path

from PySide6.QtCore import QRect, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow

from jamlab.core.translation import spoken

from .. import cursors
from ..look import THEMES, Look, presenter_sizes, sizes_for
from ..session import Session
from . import dialogs
from .language import switch_language
from .style import app_icon, dress
from .toast import Toast
from .workspace import Workspace

_FRAME_MILLISECONDS = 16


class MainWindow(QMainWindow):
    """With `only`, it shows nothing but that part of the stage."""

    ticked = Signal()

    def __init__(self, session: Session, only: str | None = None) -> None:
        super().__init__()
        self.session, self._only = session, only
        self.workspace: Workspace
        self.look: Look
        self.toast = Toast(self)
        self._built_for: Hashable = None
        self._before_presenting: tuple[QRect, Qt.WindowState] | None = None
        self._ticked_at = time.perf_counter()
        self.setWindowIcon(app_icon())
        self.setMinimumSize(1000, 620)
        self.setAcceptDrops(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # a click anywhere leaves a text field
        self.clock = QTimer(self, interval=_FRAME_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self.clock.timeout.connect(self._tick)

    def start(self) -> None:
        self.refresh()
        self.show()
        self.activateWindow()  # with no window manager, nothing else gives it the keys
        self._ticked_at = time.perf_counter()
        self.clock.start()

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, time.perf_counter()
        self.session.tick(self._ticked_at - before)
        self.refresh()
        self.ticked.emit()

    def refresh(self, *, everything: bool = False) -> None:
        session, view = self.session, self.session.view
        session.director.follow()
        if view.presenting != bool(self._before_presenting):
            self._fill_screen_or_return()
        size = self.width(), self.height()
        sizes = presenter_sizes(*size, view.text_size) if view.presenting else sizes_for(*size)
        look = Look(THEMES[view.theme], sizes, view.presenting)
        if (look, view.language) != self._built_for:
            self._built_for = look, view.language
            self._build(look)
        self.workspace.refresh(everything=everything)
        title = spoken(session.experiment.recording.scenario.title)
        self.setWindowTitle(f"{title} – jamlab" if title else "jamlab")
        if session.notices:
            self.toast.say(session.notices[-1], look)
            session.notices.clear()

    def _build(self, look: Look) -> None:
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        self.setFocus()
        if old := self.takeCentralWidget():
            old.deleteLater()
        self.session.notices += switch_language(app, self.session.view.language)
        dress(app, look)
        self.setCursor(cursors.arrow(look, self.devicePixelRatioF()))
        self.workspace, self.look = Workspace(self.session, look, self, self._only), look
        self.setCentralWidget(self.workspace)

    def _fill_screen_or_return(self) -> None:
        if self._before_presenting:
            (geometry, state), self._before_presenting = self._before_presenting, None
            self.setWindowState(Qt.WindowState.WindowNoState)
            self.setGeometry(geometry)
            self.setWindowState(state)
            return
        self._before_presenting = self.geometry(), self.windowState()
        if not self.testAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen):
            chosen = (
                each for each in QApplication.screens() if each.name() == self.session.view.screen
            )
            screen = next(chosen, self.screen())
            self.setWindowState(Qt.WindowState.WindowNoState)  # or it could not change screens
            self.setScreen(screen)
            self.setGeometry(screen.geometry())
            self.setWindowState(Qt.WindowState.WindowFullScreen)

    def closeEvent(self, event: QCloseEvent) -> None:
        for sheet in self.findChildren(QDialog):
            sheet.reject()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        url = next(url for url in event.mimeData().urls() if url.isLocalFile())
        dialogs.open_path(self, self.session, self.look, Path(url.toLocalFile()))

"""The window: it keeps time, and builds its contents again when their look changes."""

import time

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from jamlab.core.translation import spoken

from ..look import THEMES, Look, sizes_for
from ..session import Session
from . import dialogs
from .style import app_icon, dress
from .toast import Toast
from .workspace import Workspace

_FRAME_MILLISECONDS = 16


class MainWindow(QMainWindow):
    ticked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.workspace: Workspace
        self.toast = Toast(self)
        self._look: Look | None = None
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
        self.session.player.tick(self._ticked_at - before)
        self.refresh()
        self.ticked.emit()

    def refresh(self, *, everything: bool = False) -> None:
        session = self.session
        look = Look(THEMES[session.view.theme], sizes_for(self.width(), self.height()))
        if look != self._look:
            self._look, app = look, QApplication.instance()
            assert isinstance(app, QApplication)
            self.setFocus()
            if old := self.takeCentralWidget():
                old.deleteLater()
            dress(app, look)
            self.workspace = Workspace(session, look, self)
            self.setCentralWidget(self.workspace)
        self.workspace.refresh(everything=everything)
        title = spoken(session.experiment.recording.scenario.title)
        self.setWindowTitle(f"{title} – jamlab" if title else "jamlab")
        if session.notices:
            self.toast.say(session.notices[-1], look)
            session.notices.clear()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        dialogs.open_scenario(self.session, event.mimeData().urls()[0].toLocalFile())

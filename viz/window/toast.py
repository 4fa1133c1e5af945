"""A notice that floats over the window for a few seconds."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QWidget

from ..look import MEDIUM, Look, font
from ..pen import text_width


class Toast(QLabel):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, wordWrap=True)
        self.setObjectName("toast")
        self.hide()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)

    def say(self, text: str, look: Look) -> None:
        window, size = self.window(), look.sizes.label
        self.setFont(font(size, MEDIUM))
        self.setText(text.replace("`", ""))
        width = round(min(text_width(self.text(), size, MEDIUM) + 50, window.width() * 0.55))
        self.resize(width, self.heightForWidth(width))
        self.move(
            (window.width() - width) // 2, window.height() - self.height() - 2 * look.sizes.button
        )
        self.raise_()
        self.show()
        self._timer.start(2000 + 45 * len(text))

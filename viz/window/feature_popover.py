"""The little sheet that opens on a light, a zone or a detector."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QFrame

from jamlab.core.events import Event
from jamlab.core.features import ADJUSTABLE, Feature
from jamlab.core.parameters import Value
from jamlab.core.translation import tr

from ..canvas.traffic import TrafficCanvas
from .control import Control
from .widgets import Button, column, label


class FeaturePopover(QFrame):
    def __init__(self, canvas: TrafficCanvas, name: str, at: QPoint) -> None:
        super().__init__(canvas, Qt.WindowType.Popup)
        self.setObjectName("popover")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._canvas, self._name, look = canvas, name, canvas.look
        self.controls = {
            key: Control(
                look, key, parameter, partial(self._change, key), canvas.session.notices.append
            )
            for key, parameter in ADJUSTABLE.get(type(self._feature), {}).items()
        }
        self.remove = Button(look, tr("Remove"), "ph.trash", "field", small=True, run=self._remove)
        title = label(name, look.sizes.hint, muted=True)
        self.setLayout(
            column(
                title, *self.controls.values(), self.remove, spacing=8, margins=look.sizes.padding
            )
        )
        self._show_values()
        self.setFixedWidth(look.sizes.left if self.controls else look.sizes.left // 2)
        self.adjustSize()
        screen = canvas.screen().availableGeometry()
        self.move(
            min(at.x() + 16, screen.right() - self.width()),
            min(at.y() + 16, screen.bottom() - self.height()),
        )
        self.show()

    @property
    def _feature(self) -> Feature | None:
        return next(
            (each for each in self._canvas.world.traffic.features if each.name == self._name), None
        )

    def _show_values(self) -> None:
        for key, control in self.controls.items():
            control.show_value(getattr(self._feature, key, None))

    def _change(self, key: str, value: Value, continues: bool) -> bool:
        feature = self._feature
        made = feature is not None and self._canvas.edit(
            Event(place=feature.model_copy(update={key: value})), continues=continues
        )
        self._show_values()
        return made

    def _remove(self) -> None:
        self._canvas.edit(Event(clear=self._name))
        self.close()

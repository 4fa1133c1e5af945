"""The bar along the top: the model switcher and the main commands."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QLabel, QMenu, QWidget

from jamlab.core.models import MODELS
from jamlab.core.scenario_file import load_scenario, preset_names
from jamlab.core.translation import spoken, tr

from ..look import Look
from ..session import Session
from . import dialogs
from .commands import TOP_MODELS
from .style import app_icon
from .widgets import STRETCH, Button, Segments, action_button, holding, label, menu_text, row


def logo(look: Look) -> QWidget:
    icon, name = QLabel(), label("jamlab", round(look.sizes.label * 1.45), bold=True)
    icon.setPixmap(app_icon().pixmap(round(look.sizes.button * 0.85)))
    name.setWordWrap(False)
    return holding(row(icon, name, STRETCH, spacing=look.sizes.gutter, margins=(6, 0, 0, 0)))


class TopBar(QWidget):
    def __init__(self, session: Session, look: Look, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._session, self._look = session, look
        titles = {model.name: tr(model.title) for model in MODELS[:TOP_MODELS]}
        self.switcher = Segments(look, titles, session.switch, tabs=True)
        for model in MODELS[:TOP_MODELS]:
            button, keys = self.switcher.buttons[model.name], actions[f"model {model.name}"]
            button.setToolTip(f"{keys.toolTip()}\n{tr(model.summary)}")

        self.lessons = Button(look, tr("Lessons"), "ph.book-open", tip=tr("Lessons"))
        self.lessons.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(partial(self._list_presets, menu, actions["open"]))
        compare = action_button(look, actions["compare"], text=tr("Compare"))
        more = Button(look, icon="ph.list", tip=tr("Menu"))
        more.setMenu(self._main_menu(actions))
        self._worded = [self.lessons, compare]
        self._logo = logo(look)
        theme = action_button(look, actions["theme"])
        self.setLayout(
            row(
                self._logo,
                self.switcher,
                STRETCH,
                *self._worded,
                theme,
                more,
                spacing=look.sizes.gutter,
            )
        )
        self.layout().setSizeConstraint(self.layout().SizeConstraint.SetNoConstraint)  # type: ignore[union-attr]
        self.setFixedHeight(look.sizes.button)

    def _main_menu(self, actions: Mapping[str, QAction]) -> QMenu:
        menu = QMenu(self)
        menu.addAction(actions["open"])
        panels = menu.addMenu(tr("Panels"))
        panels.addActions([action for name, action in actions.items() if name.startswith("panel ")])
        menu.addActions([actions[name] for name in ("straight", "jams", "ride", "fit")])
        menu.addSeparator()
        menu.addActions([actions["keys"], actions["quit"]])
        return menu

    def _list_presets(self, menu: QMenu, open_file: QAction) -> None:
        if not menu.isEmpty():
            return
        presets = {name: load_scenario(name) for name in preset_names()}
        for model in MODELS:
            for name, preset in presets.items():
                if type(preset.model) is model:
                    text = menu_text(f"{spoken(preset.title)}\t{tr(model.title)}")
                    menu.addAction(text, partial(dialogs.open_scenario, self._session, name))
        menu.addSeparator()
        menu.addAction(open_file)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a narrow screen the logo gives up its column, and then the buttons their words."""
        sizes = self._look.sizes
        for button in self._worded:
            button.show_text(f" {button.accessibleName()}" if self.width() > 1100 else "")
        self._logo.setFixedWidth(sizes.left if self.width() > 1240 else sizes.label * 9)

    def refresh(self) -> None:
        self.switcher.show_value(self._session.world.model.name)

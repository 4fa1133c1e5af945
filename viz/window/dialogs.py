"""Asking for files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from jamlab.core.scenario_file import load_scenario
from jamlab.core.translation import tr

from ..session import Session


def _ask(
    window: QWidget, title: str, filters: list[str], then: Callable[[Path], object]
) -> QFileDialog:
    dialog = QFileDialog(window, title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters(filters)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    return dialog


def open_scenario(session: Session, name_or_path: str | Path) -> None:
    session.attempt(lambda: session.open(load_scenario(name_or_path)))


def open_file(window: QWidget, session: Session) -> None:
    filters = [tr("Scenarios") + " (*.toml)", tr("All files") + " (*)"]
    dialog = _ask(window, tr("Open a scenario"), filters, lambda path: open_scenario(session, path))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def save_file(
    window: QWidget, session: Session, name: str, write: Callable[[Path], object]
) -> None:
    """Ask where to save a file of the kind that `name` ends in, and report how it went."""

    def save(path: Path) -> None:
        if session.attempt(lambda: write(path)):
            session.notices.append(tr("Saved {name}", name=path.name))

    suffix = Path(name).suffix
    dialog = _ask(window, tr("Save as"), [f"{suffix[1:].upper()} (*{suffix})"], save)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(name)
    dialog.open()

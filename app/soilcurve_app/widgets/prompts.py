"""Questions, messages and file pickers. Their text is always plain, since it may quote the user's."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QApplication, QFileDialog, QMessageBox, QWidget

from soilcurve.base.errors import InputError
from soilcurve.writers.atomic import write_file

_READABLE_FILES = "*.soilcurve *.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.dat *.ags *.gsz"
_FORBIDDEN_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|\x00-\x1f]+')
_MAX_STEM_LENGTH = 80


def finish_typing() -> None:
    """Take in a value that is still being typed, as leaving its box or cell would."""
    focused = QApplication.focusWidget()
    if not focused:
        return
    # A cell's editor lies in its table's viewport. It closes when it is left, so the focus goes to the table.
    parent = focused.parent()
    grandparent = parent.parent() if parent else None
    focused.clearFocus()
    if isinstance(grandparent, QAbstractItemView):
        grandparent.setFocus()
    else:
        focused.setFocus()


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "soilcurve", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget | None, text: str, details: str = "") -> None:
    """Show a warning, and wait until it is dismissed. `details` are behind a button."""
    box = _message_box(parent, QMessageBox.Icon.Warning, text)
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, text: str, default: str = "", /, **answers: str) -> str:
    """Ask a question, and return the key of the answer. `answers` are the buttons' titles, by key.

    The first answer is the `default` unless another is named, and the last is what Escape means.
    """
    keys = list(answers)
    default_key, escape_key = default or keys[0], keys[-1]
    box = _message_box(parent, QMessageBox.Icon.Question, text)
    roles = QMessageBox.ButtonRole
    buttons = {}
    for key, title in answers.items():
        buttons[key] = box.addButton(title, roles.RejectRole if key == escape_key else roles.AcceptRole)
    box.setDefaultButton(buttons[default_key])
    box.setEscapeButton(buttons[escape_key])
    box.exec()
    box.deleteLater()
    for key, button in buttons.items():
        if button is box.clickedButton():
            return key
    return escape_key


def files_to_open(parent: QWidget, title: str, folder: Path) -> list[Path]:
    """Ask for a project, or for files of readings. There are none if the user cancelled."""
    filters = f"Projects and readings ({_READABLE_FILES});;All files (*)"
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(folder), filters)
    return [Path(name) for name in names]


def file_to_save(
    parent: QWidget, title: str, folder: Path, stem: str, suffix: str, exact: bool = True
) -> Path | None:
    """Ask where to save, proposing `stem` with `suffix` in `folder`. None means that the user cancelled.

    `suffix` is added to a name that has none and, if it must be `exact`, to a name that has another.
    """
    safe_stem = _FORBIDDEN_IN_FILE_NAMES.sub(" ", stem).strip()[:_MAX_STEM_LENGTH]
    proposal = folder / (safe_stem + suffix)
    filters = f"{suffix[1:]} files (*{suffix});;All files (*)"
    name, _ = QFileDialog.getSaveFileName(parent, title, str(proposal), filters)
    if not name:
        return None
    path = Path(name)
    keeps_own_suffix = bool(path.suffix) and not exact
    if path.suffix.lower() == suffix or keeps_own_suffix:
        return path
    # The picker asked about replacing only the name that was typed.
    path = path.with_name(path.name + suffix)
    return path if may_replace(parent, [path]) else None


def may_replace(parent: QWidget, paths: list[Path]) -> bool:
    """Whether these files may be written. The user is asked if any of them exists."""
    existing = " and ".join(path.name for path in paths if path.exists())
    if not existing:
        return True
    answer = ask(parent, f"Replace the existing {existing}?", replace="Replace", cancel="Cancel")
    return answer == "replace"


def save_as(
    parent: QWidget, title: str, folder: Path, stem: str, suffix: str, contents: Callable[[], bytes]
) -> None:
    """Ask where to save, and write there what `contents` gives. The user is told if that fails."""
    path = file_to_save(parent, title, folder, stem, suffix)
    if path is None:
        return
    try:
        write_file(path, contents())
    except InputError as error:
        tell(parent, str(error))

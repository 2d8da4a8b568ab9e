"""What the program remembers between runs."""

import os
from base64 import b64decode, b64encode
from pathlib import Path

import msgspec
from PySide6.QtCore import QLocale, QObject, QSettings, QStandardPaths, Signal

from soilcurve.base.errors import InputError
from soilcurve.base.units import UNITS, Display
from soilcurve.records.laboratory import PAPERS, Laboratory, Plate
from soilcurve.writers.versions import project_of_version

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada)

_MAX_RECENT_FILES = 8
_MAX_LAYOUTS = 100
_LABORATORY_TEXTS = ("name", "address", "contact", "statement", "date_order")


def usual_home() -> Path:
    """The folder for the program's own files. It depends on the application's name, so Qt must be started."""
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(os.environ.get("SOILCURVE_HOME") or QStandardPaths.writableLocation(location))


class Preferences(QObject):
    """The user's settings, kept in `home` beside the log and the recovery files."""

    laboratory_changed = Signal()

    def __init__(self, home: Path) -> None:
        super().__init__()
        self.home = home
        self._store = QSettings(str(home / "preferences.ini"), QSettings.Format.IniFormat)

    def get(self, key: str) -> str:
        """The setting, which is empty if it was never set."""
        return str(self._store.value(key, "", str))

    def set(self, key: str, value: str) -> None:
        self._store.setValue(key, value)

    @property
    def display(self) -> Display:
        units = {quantity: self.get(f"units/{quantity}") for quantity in UNITS}
        return Display(units, self.laboratory.date_order)

    @property
    def paper(self) -> str:
        paper = self.get("paper")
        if paper in PAPERS:
            return paper
        return "letter" if QLocale().territory() in _LETTER_COUNTRIES else "a4"

    def _laboratory_file(self) -> QSettings:
        """The laboratory's details have a file of their own, which can be copied to its other computers."""
        return QSettings(str(self.home / "laboratory.ini"), QSettings.Format.IniFormat)

    @property
    def laboratory(self) -> Laboratory:
        store = self._laboratory_file()
        try:
            logo = b64decode(str(store.value("logo", "", str)))
        except ValueError:
            logo = b""
        try:
            plates = msgspec.json.decode(str(store.value("plates", "[]", str)), type=tuple[Plate, ...])
        except msgspec.DecodeError:
            plates = ()
        texts = {key: str(store.value(key, "", str)) for key in _LABORATORY_TEXTS}
        return Laboratory(**texts, logo=logo, plates=plates)

    def keep_laboratory(self, laboratory: Laboratory) -> None:
        store = self._laboratory_file()
        for key in _LABORATORY_TEXTS:
            store.setValue(key, getattr(laboratory, key))
        store.setValue("logo", b64encode(laboratory.logo).decode())
        store.setValue("plates", msgspec.json.encode(laboratory.plates).decode())
        store.sync()
        if store.status() == QSettings.Status.AccessError:
            raise InputError(
                f"The laboratory's details cannot be saved. Check that {self.home} can be written."
            )
        self.laboratory_changed.emit()

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in self.get("recent").splitlines()]

    def remember(self, path: Path) -> None:
        """Put this file first among the recent ones."""
        paths = list(dict.fromkeys([path.resolve(), *self.recent]))
        self.set("recent", "\n".join(map(str, paths[:_MAX_RECENT_FILES])))

    @property
    def folder(self) -> Path:
        """The folder in which file dialogs open."""
        recent = self.recent
        if not recent:
            return Path.home()
        return (project_of_version(recent[0]) or recent[0]).parent

    @property
    def layouts(self) -> dict[str, str]:
        """The user's answers about each laboratory's layout, by its signature, the latest first."""
        layouts = {}
        for line in self.get("layouts").splitlines():
            signature, _, memory = line.partition(" ")
            layouts[signature] = memory
        return layouts

    def keep_layout(self, signature: str, memory: str) -> None:
        """Remember the answers about a layout. An empty `memory` forgets it."""
        older = self.layouts
        older.pop(signature, None)
        layouts = {signature: memory, **older}
        lines = [f"{key} {answers}" for key, answers in layouts.items() if key and answers]
        self.set("layouts", "\n".join(lines[:_MAX_LAYOUTS]))

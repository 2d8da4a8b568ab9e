"""Autosave. Each window keeps its unsaved work in a file of its own, under a lock that dies with it."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from soilcurve.base.errors import InputError
from soilcurve.records.project import SUFFIX
from soilcurve.writers.atomic import write_files
from soilcurve.writers.project import project_bytes
from soilcurve_app.state.document import Document

_DELAY_MS = 700


@dataclass(frozen=True)
class UnsavedWork:
    """Work that a window left unsaved in `file`."""

    file: Path

    @property
    def origin(self) -> Path | None:
        """The project that it belongs to, if it had been saved before."""
        with suppress(OSError, UnicodeError):
            text = self.file.with_suffix(".origin").read_text("utf-8")
            return Path(text) if text else None
        return None

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp(self.file.stat().st_mtime)

    def discard(self) -> None:
        for suffix in (SUFFIX, ".origin"):
            with suppress(OSError):
                self.file.with_suffix(suffix).unlink()


def _lock(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only a dead process makes a lock stale, never its age
    return lock


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self._own = UnsavedWork(folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._lock = _lock(self._own.file)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save)
        document.edited.connect(self._soon)
        document.undo_stack.cleanChanged.connect(self._soon)

    def _soon(self) -> None:
        if not self._timer.isActive():  # not restarted, or steady typing would put it off for ever
            self._timer.start()

    def save(self) -> bool:
        """Whether all the work is now on disk, here or in its project."""
        if not self._document.modified:
            self._own.discard()
            return True
        file = self._own.file
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            origin = str(self._document.path or "").encode(errors="replace")
            write_files(
                {file.with_suffix(".origin"): origin, file: project_bytes(self._document.project, False)}
            )
        except (InputError, OSError) as error:
            self.failed.emit(f"Autosave is not working, so save your project now. {error}")
            return False
        return True

    def close(self) -> None:
        self._timer.stop()
        self._own.discard()
        self._lock.unlock()

    def leftovers(self) -> list[UnsavedWork]:
        """Newest first, and none that a running window still owns."""
        found = []
        for file in self._folder.glob(f"*{SUFFIX}"):
            if (lock := _lock(file)).tryLock(0):
                lock.unlock()
                found.append(UnsavedWork(file))
        return sorted(found, key=lambda each: each.time, reverse=True)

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
from soilcurve_app.state.held_file import Stamp

_DELAY_MS = 700
_ORIGIN_SUFFIX = ".origin"  # of the file that holds the path of the project that the work belongs to
_STAMP_SUFFIX = ".stamp"  # of the file that says which version of that project the work started from


@dataclass(frozen=True)
class UnsavedWork:
    """Work that a window left unsaved in `file`."""

    file: Path

    @property
    def origin(self) -> Path | None:
        """The project that it belongs to, if it had been saved before."""
        try:
            text = self.file.with_suffix(_ORIGIN_SUFFIX).read_text("utf-8")
        except (OSError, UnicodeError):
            return None
        return Path(text) if text else None

    @property
    def stamp(self) -> Stamp | None:
        """The stamp that the project's file had when the window last opened or saved it."""
        try:
            changed, size = self.file.with_suffix(_STAMP_SUFFIX).read_text("ascii").split()
            return int(changed), int(size)
        except (OSError, ValueError):
            return None

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp(self.file.stat().st_mtime)

    def discard(self) -> None:
        for suffix in (SUFFIX, _ORIGIN_SUFFIX, _STAMP_SUFFIX):
            with suppress(OSError):
                self.file.with_suffix(suffix).unlink()


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only a dead process makes a lock stale, never its age
    return lock


class Autosave(QObject):
    """Writes the document to a recovery file in `folder` shortly after each edit."""

    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document = document
        self._folder = folder
        self._work = UnsavedWork(folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._lock = _lock_for(self._work.file)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.save)
        document.edited.connect(self._schedule_save)
        document.undo_stack.cleanChanged.connect(self._schedule_save)

    def _schedule_save(self) -> None:
        if not self._timer.isActive():  # not restarted, or steady typing would put it off for ever
            self._timer.start()

    def save(self) -> bool:
        """Write any unsaved work. Returns whether all of it is on disk, here or in its project."""
        if not self._document.modified:
            self._work.discard()
            return True
        file = self._work.file
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            origin = str(self._document.path or "").encode(errors="replace")
            contents = project_bytes(self._document.project, False)
            stamp = " ".join(map(str, self._document.stamp or ())).encode()
            notes = {file.with_suffix(_ORIGIN_SUFFIX): origin, file.with_suffix(_STAMP_SUFFIX): stamp}
            write_files(notes | {file: contents})
        except (InputError, OSError) as error:
            self.failed.emit(f"Autosave is not working, so save your project now. {error}")
            return False
        return True

    def close(self) -> None:
        """Stop, and delete this window's recovery file."""
        self._timer.stop()
        self._work.discard()
        self._lock.unlock()

    def leftovers(self) -> list[UnsavedWork]:
        """The work that windows left when they crashed, the newest first."""
        abandoned = []
        for file in self._folder.glob(f"*{SUFFIX}"):
            lock = _lock_for(file)
            owner_is_gone = lock.tryLock(0)
            if owner_is_gone:
                lock.unlock()
                abandoned.append(UnsavedWork(file))
        return sorted(abandoned, key=lambda work: work.time, reverse=True)

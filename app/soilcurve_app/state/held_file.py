"""What a window knows of its project's file: whether it may write it, and whether it has changed on disk."""

import errno
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Literal

from soilcurve import InputError
from soilcurve.records.project import Project
from soilcurve.writers.drafts import clear_abandoned_drafts
from soilcurve.writers.project import project_bytes
from soilcurve.writers.project_lock import Holder, ProjectLock
from soilcurve.writers.versions import keep_version, project_of_version

Stamp = tuple[int, int]
"""A file's time of last change and its size, which together show that it has changed."""

Access = Literal["write", "held", "taken", "protected", "version"]
"""Whether the file may be written, or else why not: another window held it first or has taken it over,
it or its folder is protected, or it is an earlier version."""

OnDisk = Literal["same", "changed", "missing"]

_PROTECTION_ERRORS = (errno.EACCES, errno.EPERM, errno.EROFS)


def stamp_of(path: Path | None) -> Stamp | None:
    try:
        status = path.stat() if path else None
    except OSError:
        return None
    return (status.st_mtime_ns, status.st_size) if status else None


class HeldFile:
    """A project's file, which held `saved` when it had this `stamp`. Either is None if it is not known."""

    def __init__(self, path: Path, stamp: Stamp | None = None, saved: Project | None = None) -> None:
        self.path = path
        self.stamp = stamp
        self.saved = saved
        self.lock = ProjectLock(path)
        self.access: Access = "held"
        self.rival: Holder | None = None
        self._differing_stamp: Stamp | None = None

    def is_at(self, path: Path) -> bool:
        return os.path.normcase(os.path.realpath(path)) == os.path.normcase(os.path.realpath(self.path))

    def claim(self, by_force: bool = False) -> None:
        """Try for the right to write the file. `access` and `rival` say how that went."""
        self.rival = None
        if project_of_version(self.path):
            self.access = "version"
        elif stamp_of(self.path) and not os.access(self.path, os.W_OK):
            self.access = "protected"
        else:
            self.access = self._take_lock(by_force)
            clear_abandoned_drafts(self.path.parent)

    def _take_lock(self, by_force: bool) -> Access:
        try:
            self.rival = self.lock.take(by_force)
        except OSError as error:
            # Any other failure, such as a full disk, may pass, and a save would explain it.
            return "protected" if error.errno in _PROTECTION_ERRORS else "write"
        return "held" if self.rival else "write"

    def renew(self) -> None:
        """Keep the lock alive, and find out who else holds it now."""
        if self.access == "write":
            if self._take_lock(by_force=False) == "held":
                self.access = "taken"
        elif self.access in ("held", "taken"):
            self.rival = self.lock.rival()

    def on_disk(self) -> OnDisk:
        """How the file compares with what was opened or saved. One that was only touched is the same."""
        stamp = stamp_of(self.path)
        if stamp is None:
            return "missing"
        if stamp == self.stamp:
            return "same"
        if stamp != self._differing_stamp and self._holds_saved_project():
            self.stamp = stamp
            return "same"
        self._differing_stamp = stamp
        return "changed"

    def _holds_saved_project(self) -> bool:
        from soilcurve.readers.project import parse_project

        try:
            return parse_project(self.path.read_bytes()) == self.saved
        except (OSError, InputError):
            return False

    def keep_own_version(self) -> None:
        """Put what this window opened or saved among the earlier versions, in case what replaced it did not."""
        if self.saved and self.stamp:
            saved_at = datetime.fromtimestamp(self.stamp[0] // 10**9)
            with suppress(InputError):
                keep_version(self.path, project_bytes(self.saved), saved_at, was_overwritten=True)

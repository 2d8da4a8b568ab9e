"""The file beside a project that says who has it open.

It rests on nothing but files, so that it works on any shared or synchronised drive, and scripts can read it without Qt.
Its holder renews it while running. It is advice: a save also checks that the project has not changed on disk.
"""

import getpass
import os
import platform
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import msgspec

from soilcurve.base.processes import computer_key, is_running

_RENEWAL_SECONDS = 2 * 60
_SILENCE_SECONDS = 15 * 60  # several renewals, with room for slow synchronising and for clocks that differ
_MOST_BYTES = 4096
_LONGEST_NAME = 60


class _Claim(msgspec.Struct, frozen=True):
    """What a lock file holds. `token` tells two windows of one process apart."""

    user: str = ""
    computer: str = ""
    since: datetime | None = None
    computer_key: str = ""
    pid: int = 0
    token: str = ""


@dataclass(frozen=True)
class Holder:
    """Someone who has a project open. One who `is_silent` has stopped renewing the lock, and may have crashed."""

    user: str
    computer: str
    since: datetime
    is_silent: bool

    @property
    def who(self) -> str:
        user = self.user or "someone"
        return f"{user} on {self.computer}" if self.computer else user

    def sentence(self, path: Path) -> str:
        return f"{path.name} is in use by {self.who}, since {self.since:%d %B %Y at %H:%M}."


def _lock_file(project: Path) -> Path:
    target = Path(os.path.realpath(project))
    return target.with_name(f".{target.name}.lock")


def _read_claim(file: Path) -> _Claim:
    """The claim in a lock file. It is blank if the file is private, damaged or still being written."""
    try:
        with file.open("rb") as contents:
            return msgspec.json.decode(contents.read(_MOST_BYTES), type=_Claim)
    except (PermissionError, msgspec.DecodeError, UnicodeError):
        return _Claim()


def _one_line(name: str) -> str:
    return " ".join(name.encode(errors="replace").decode().split())[:_LONGEST_NAME]


def _user_name() -> str:
    try:
        return _one_line(getpass.getuser())
    except (OSError, KeyError, ImportError):  # an account without a name
        return ""


def holder_of(project: Path, own_token: str | None = None) -> Holder | None:
    """Who else has this project open. A process on this computer that has ended is nobody."""
    try:
        file = _lock_file(project)
        renewed = file.stat().st_mtime
        claim = _read_claim(file)
        since = claim.since.astimezone() if claim.since else datetime.fromtimestamp(renewed)
    except (OSError, ValueError, OverflowError):
        return None
    has_ended = claim.computer_key == computer_key() and not is_running(claim.pid)
    if has_ended or claim.token == own_token:
        return None
    is_silent = abs(time.time() - renewed) > _SILENCE_SECONDS
    return Holder(_one_line(claim.user), _one_line(claim.computer), since, is_silent)


class ProjectLock:
    """One window's lock on a project. It is not held until it is taken."""

    def __init__(self, project: Path) -> None:
        self._project = project
        self._file = _lock_file(project)
        self._token = os.urandom(8).hex()

    def rival(self) -> Holder | None:
        """Whoever else holds the project."""
        return holder_of(self._project, self._token)

    def _is_held(self) -> bool:
        try:
            return _read_claim(self._file).token == self._token
        except OSError:
            return False

    def take(self, by_force: bool = False) -> Holder | None:
        """Take or renew the lock, or else return who holds it. Raises `OSError` if the file cannot be written."""
        if self._is_held():
            if abs(time.time() - self._file.stat().st_mtime) > _RENEWAL_SECONDS:
                os.utime(self._file)
            return None
        if self._file.exists():
            rival = self.rival()
            if rival and not by_force:
                return rival
            self._file.unlink(missing_ok=True)
        try:
            self._write_claim()
        except FileExistsError:  # another window was quicker
            return self.rival()
        return None

    def _write_claim(self) -> None:
        now = datetime.now().astimezone()
        claim = _Claim(
            _user_name(), _one_line(platform.node()), now, computer_key(), os.getpid(), self._token
        )
        contents = self._file.open("xb")
        try:
            with contents:
                contents.write(msgspec.json.encode(claim))
        except OSError:
            self._file.unlink()  # left empty, it would pass for someone else's
            raise

    def release(self) -> None:
        """Give the lock up. One that someone else has taken over is left to them."""
        if self._is_held():
            with suppress(OSError):
                self._file.unlink()

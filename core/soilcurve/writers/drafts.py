"""The hidden files in which a save is drafted, and clearing away those that a killed save left."""

import os
import re
import time
from contextlib import suppress
from pathlib import Path

from soilcurve.base.processes import computer_key, is_running

_DRAFT = re.compile(r"\.(?P<computer>[0-9a-f]{8})-(?P<pid>\d+)-[0-9a-f]{6}\.tmp")
_UNSIGNED_DRAFT = re.compile(r"\.[0-9a-f]{12}\.tmp")  # as earlier releases named them
_PROJECT_START = b'{\n  "format": "soilcurve-project"'
_LONGER_THAN_ANY_SAVE = 2 * 24 * 3600  # seconds, with room for a clock that is set to the wrong zone


def new_draft(target: Path) -> Path:
    """A name beside `target` that says which process is writing it."""
    return target.with_name(f".{computer_key()}-{os.getpid()}-{os.urandom(3).hex()}.tmp")


def _is_old(file: Path) -> bool:
    return time.time() - file.stat().st_mtime > _LONGER_THAN_ANY_SAVE


def _is_abandoned_draft(file: Path) -> bool:
    if signed := _DRAFT.fullmatch(file.name):
        if signed["computer"] == computer_key():
            return not is_running(int(signed["pid"]))
        return _is_old(file)
    if _UNSIGNED_DRAFT.fullmatch(file.name) and file.is_file() and _is_old(file):
        with file.open("rb") as contents:  # another program might use such a name
            return contents.read(len(_PROJECT_START)) == _PROJECT_START
    return False


def clear_abandoned_drafts(folder: Path) -> None:
    """Delete the drafts in `folder` that nothing can still be writing. Any that cannot be deleted are left."""
    with suppress(OSError):
        for file in folder.glob(".*.tmp"):
            with suppress(OSError):
                if _is_abandoned_draft(file):
                    file.unlink()

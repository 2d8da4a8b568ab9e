"""Telling whether the process that left a file behind is still running."""

import os
import platform
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

_HIGHEST_PID = 2**31 - 1


@cache
def computer_key() -> str:
    """Eight hexadecimal digits, which are the same for processes that can see each other's ids."""
    identity = platform.node()
    with suppress(OSError):  # Linux containers may share a name, and each numbers its own processes
        identity += str(Path("/proc/self/ns/pid").stat().st_ino)
    return f"{zlib.crc32(identity.encode(errors='replace')):08x}"


def is_running(pid: int) -> bool:
    """Whether a process on this computer has this id. One that belongs to another user counts."""
    if not 0 < pid <= _HIGHEST_PID:
        return False
    try:
        return _probe(pid)
    except PermissionError:
        return True
    except OSError:
        return False


if sys.platform == "win32":
    import _winapi

    def _probe(pid: int) -> bool:
        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid)  # here os.kill would interrupt it
        try:
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(handle)

else:

    def _probe(pid: int) -> bool:
        os.kill(pid, 0)  # signal 0 is not sent
        return True

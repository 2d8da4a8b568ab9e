"""The file that holds the register of issued certificates: a line of JSON for each, beside the preferences."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import msgspec

from soilcurve.base.errors import InputError
from soilcurve.views.certificate.register import Issue, Register

_NAME = "certificates.jsonl"


def read_register(home: Path) -> Register:
    """The register, which is empty until a certificate is issued. A damaged line costs only itself."""
    try:
        lines = (home / _NAME).read_bytes().splitlines()
    except OSError:
        return Register()
    issues = []
    for line in lines:
        with suppress(msgspec.DecodeError, UnicodeDecodeError):
            issues.append(msgspec.json.decode(line, type=Issue))
    return Register(issues)


def add_to_register(home: Path, issues: Iterable[Issue]) -> None:
    """Record these issues. The file is only ever added to, so two windows cannot undo each other's entries."""
    lines = [b"\n" + msgspec.json.encode(issue) for issue in issues]  # even after a line that was cut short
    try:
        home.mkdir(parents=True, exist_ok=True)
        with (home / _NAME).open("a+b") as file:
            file.write(b"".join(lines))
    except OSError:
        raise InputError(
            "The certificate was issued, but its number could not be recorded, so a repeat of it may go unnoticed. "
            f"Check that {home / _NAME} can be written."
        ) from None

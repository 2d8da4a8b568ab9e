"""The project file's identity, which its reader and writer share."""

import hashlib
from collections.abc import Iterable

from soilcurve.specimen import Record, Specimen

SUFFIX = ".soilcurve"
FORMAT = "soilcurve-project"
VERSION = 1

EMBEDDED_SHEET = "soilcurve data"
"""The hidden sheet in which an exported workbook carries its project."""


class Project(Record, frozen=True):
    format: str
    version: int
    specimens: tuple[Specimen, ...]
    program: str = ""


def fingerprint(cells: Iterable[object]) -> str:
    """A digest of a sheet's typed cells that survives a re-save, which may round the last digits."""
    texts = (
        f"{cell:.9e}" if isinstance(cell, float | int) else "".join(str(cell or "").split()) for cell in cells
    )
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:16]

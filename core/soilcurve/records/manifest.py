"""What the writer and the reader of an exported workbook share."""

import hashlib
import re
from collections.abc import Iterable

from soilcurve.base.units import Display
from soilcurve.records.specimen import Cell, Record

EMBEDDED_SHEET = "soilcurve data"
"""The hidden sheet of an exported workbook. Its rows hold a part's name, then a chunk of that part.

The parts are the project and the `Manifest`, each as JSON, compressed with zlib and spelled in base 64.
"""
PROJECT_PART, MANIFEST_PART = "project", "manifest"
INTEGRAL_SHEET, CHART_SHEET = "Integral", "Chart data"
"""Long sheets that hold no input, and are never read."""

MOST_BYTES, MOST_UNPACKED_BYTES, MOST_ROWS = 50_000_000, 200_000_000, 1_000_000
"""The limits of any file that is imported, and so of any workbook that is exported."""

BLOCK_LABEL = "Specimen name"
CALCULATED = "(calculated)"
"""The end of the title of each section that holds results."""
FORMULA = "="
"""What stands for any formula in a fingerprint."""

_LARGEST = 1e300  # as in `Unit.to_core`; a larger slip may overflow once it is a percentage
_DISPLAY = Display()
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u200b\ufeff\ufffe\uffff]")


class InputCell(Record, frozen=True):
    """The input at `path`, `written` beside its `label`. A `quantity` of None is text.

    For a `parameter`, the path is that of its fit's settings. A `linked` one was written as a formula.
    """

    label: str
    path: str
    quantity: str | None
    written: Cell
    parameter: str = ""
    linked: bool = False


class Heading(Record, frozen=True):
    """The column under `text` holds one `field` of each reading."""

    text: str
    field: str
    quantity: str = ""


class ReadingsTable(Record, frozen=True):
    """The table of the readings at `path`."""

    title: str
    path: str
    headings: tuple[Heading, ...]


class Block(Record, frozen=True):
    """One specimen's rows on one sheet, or with no `specimen`, the rows above the first.

    `rows` has the fingerprint of each row outside the listings, and `beside` those of the values that
    stand beside readings. Inputs are left out of both.
    """

    specimen: int | None
    slots: tuple[InputCell, ...]
    listings: tuple[ReadingsTable, ...]
    rows: tuple[str, ...]
    beside: frozenset[str]


Manifest = dict[str, list[Block]]
"""What was written on each sheet, so that an import can tell what has been edited since."""


def written(cell: Cell, quantity: str = "") -> Cell:
    """A value as a workbook holds it: in the default units, and to the 15 digits that survive a re-save."""
    if cell is None or isinstance(cell, str):
        return _UNPRINTABLE.sub(" ", cell or "")[:32_000].strip() or None
    value = float(f"{min(max(_DISPLAY.unit(quantity).from_core(float(cell)), -_LARGEST), _LARGEST):.15g}")
    return round(value, 20) if 1e-15 <= abs(value) < 1e-4 else value  # LibreOffice's ods has 20 decimals


def listed(reading: Record, name: str) -> Cell:
    """A reading's field as its table lists it. A meter shows a negative potential, whose size is the suction."""
    cell: Cell = getattr(reading, name)
    is_metered = name == "suction" and getattr(reading, "method", "") == "chilled-mirror"
    return abs(cell) if is_metered and isinstance(cell, float | int) else cell


def fingerprint(cells: Iterable[object]) -> str:
    """A digest of a row's cells, whatever their columns and spacing; empty for an empty row."""
    texts = [
        f"{cell + 0.0:.14e}" if isinstance(cell, float) else "".join(str(cell).split())
        for cell in cells
        if cell is not None
    ]
    return hashlib.blake2s("\n".join(texts).encode(), digest_size=5).hexdigest() if texts else ""

"""A file's contents as sheets of cells, whatever its format."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import as_entered, letter, meanings
from soilcurve.records.manifest import MOST_ROWS

MOST_CELLS = 20_000_000

NUMBER_THEN_UNIT = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^\d.,].*)")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．", "0123456789.")


@dataclass(frozen=True, slots=True)
class Percent:
    """A number formatted as a percentage. It holds the fraction, whatever its column's heading says."""

    fraction: float


@dataclass(frozen=True, slots=True)
class Broken:
    """An error value, or a formula whose result was not stored."""

    text: str


Content = float | str | Percent | Broken | None
NO_RESULT = Broken("formula with no stored value")
NOT_CALCULATED = Broken("formula never calculated; recalculate the workbook and save it")


@dataclass(eq=False)
class Sheet:
    """A text file is one sheet with no name, and knows its `delimiter`.

    `formulas` are the row and column of each, or None if they are not known.
    """

    name: str
    rows: list[list[Content]]
    hidden: bool = False
    delimiter: str = ""
    formulas: set[tuple[int, int]] | None = None

    def at(self, row: int, column: int) -> Content:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if 0 <= column < len(cells) else None

    def down(self, rows: Iterable[int], column: int) -> list[Content]:
        """The cells of one column in these rows."""
        return [self.at(row, column) for row in rows]

    def address(self, row: int, column: int) -> str:
        if self.name:
            return f"{self.name}!{letter(column)}{row + 1}"
        return f"line {row + 1}, column {letter(column)}"

    @property
    def title(self) -> str:
        return f"sheet '{self.name}'" if self.name else "the file"


@lru_cache(maxsize=65536)
def _spelled(text: str) -> float | None:
    if len(text) < 20 and text.isascii() and text.replace(".", "", 1).isdigit():  # most of a large file
        return float(text)
    values = meanings(text.removesuffix("%"))
    return values[0] if values else None


def rough_number(content: Content) -> float | None:
    """The number in a cell, good enough to tell readings from labels; the decimal mark is not settled."""
    if isinstance(content, str):
        return _spelled(content)
    if isinstance(content, Percent):
        return content.fraction
    return content if isinstance(content, float) else None


def is_label(content: Content) -> bool:
    return isinstance(content, str) and _spelled(content) is None


def as_text(content: Content) -> str:
    if isinstance(content, str):
        return content
    if isinstance(content, Percent):
        return f"{as_entered(content.fraction * 100)}%"
    if isinstance(content, Broken):
        return content.text
    return as_entered(content) if isinstance(content, float) else ""


def clean(text: str) -> str | None:
    if not text.isascii() and not any(map(str.isalpha, text)):  # a number, typed on an East Asian keyboard
        text = text.translate(_FULL_WIDTH)
    return text.strip(" \t\r\n\xa0\ufeff\u200b\x1a") or None


@lru_cache(maxsize=256)
def _scales_by_100(number_format: str) -> bool:
    """A quoted or escaped % sign is only decoration."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def stored_content(value: object, number_format: str = "") -> Content:
    """A workbook's value as a cell."""
    if value is None:
        return None
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Percent(float(value)) if _scales_by_100(number_format) else float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return clean(str(value))


def mark_uncalculated(sheets: list[Sheet], awaits_calculation: bool) -> None:
    """Programs that write formulas without working them out store 0 for each, which is no reading.

    Where the workbook asks to be calculated on opening, a 0 is believed only if another formula in its
    column has a result. Saving it again can drop that request, so several formulas that are all 0 count too.
    """
    zeros, calculated = [], set()
    for sheet in sheets:
        for row, column in sheet.formulas or ():
            content = sheet.at(row, column)
            if content in (0.0, Percent(0.0)):
                zeros.append((sheet, row, column))
            elif content not in (None, NO_RESULT):
                calculated.add((sheet, column))
    if awaits_calculation or (len(zeros) > 2 and not calculated):
        for sheet, row, column in zeros:
            if (sheet, column) not in calculated:
                sheet.rows[row][column] = NOT_CALCULATED


def check_size(rows: int, cells: int = 0) -> None:
    if rows > MOST_ROWS + 1000 or cells > MOST_CELLS:  # titles and headings do not count
        raise InputError(
            f"it has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells; split it into smaller files"
        )

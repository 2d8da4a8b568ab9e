"""Delimited text in any common encoding."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.readers.sheets.cells import Broken, Content, Sheet, check_size, clean, is_label, is_number
from soilcurve.readers.sheets.code_pages import CODE_PAGES, SYMBOLS, foreign_words, likeliest_page

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_START = 4000  # bytes or characters that show what kind of file it is
_DELIMITERS = "\t;|, "
_LINES_THAT_SHOW_THE_DELIMITER = 400
_NEARLY_AS_MANY = 0.8
_ROWS_PER_REPORT = 2000  # of progress
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?\s*?\n')
_SWALLOWED_READING = re.compile(r"\n[-\d.]+[,;\t ].*\d")
_HEADING_BREAKS = (r"\s{2,}", r"\s+(?![\s(\[])", r"(?<=[)\]])\s+")
"""Where a line of headings may divide: at wide gaps, at any gap but that before a unit, or after each unit."""


def line_count(data: bytes) -> int:
    """The number of lines, whichever way they end."""
    return max(data.count(b"\n"), data.count(b"\r"))


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte order mark shows, or that the zero bytes of UTF-16 do."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_START]
    if start.count(0) <= len(start) / 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _is_damaged_utf8(sample: bytes) -> bool:
    """Whether most of the characters beyond ASCII are sound UTF-8, though not all."""
    text = sample.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    beyond_ascii = sum(not character.isascii() for character in text)
    return damaged > 0 and beyond_ascii >= 3 * damaged


def decode(data: bytes, notes: list[str]) -> str:
    """The text of a file. If its encoding had to be guessed, a note says so."""
    if encoding := _unicode_encoding(data):
        return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    words = foreign_words(data)
    sample = b" ".join(words)
    if _is_damaged_utf8(sample):
        text = data.decode("utf-8", errors="replace")
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notes.append(
            f"The text was read as UTF-8, but a character on line {line} is damaged. Check that line."
        )
        return text
    # Statistics cannot place a lone θ among digits, but the field's own symbols can.
    for page in CODE_PAGES:
        characters = sample.decode(page, errors="replace")
        if all(character.isascii() or character in SYMBOLS for character in characters):
            return data.decode(page, errors="replace")
    page = likeliest_page(words)
    notes.append(
        f"The text was read in the code page {CODE_PAGES[page]}. If names look wrong, save the file as CSV UTF-8."
    )
    return data.decode(page, errors="replace")


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _is_reading(cells: Sequence[Content]) -> bool:
    return sum(map(is_number, cells)) > 1


def _likeliest_delimiter(text: str) -> str:
    """The delimiter that gives about the most rows of numbers, and then the least text among them."""
    lines = text[:200_000].split("\n")[:_LINES_THAT_SHOW_THE_DELIMITER]
    sample = "\n".join(lines)
    readings = {
        delimiter: list(filter(_is_reading, _split(sample, delimiter)))
        for delimiter in _DELIMITERS
        if delimiter in sample or (delimiter == " " and "\t" in sample)
    }
    # Headings such as 'θ at 33 kPa' also give numbers when they are cut at spaces.
    if " " in readings and any(rows for delimiter, rows in readings.items() if delimiter != " "):
        readings[" "] = [row for row in readings[" "] if 2 * sum(map(is_number, row)) >= len(row)]
        by_tabs = readings.get("\t", [])
        has_numbers_apart = any(_is_reading(cell.split()) for row in by_tabs[1:] for cell in row)
        if 2 * len(by_tabs) >= len(readings[" "]) and not has_numbers_apart:
            readings[" "] = []
    most = max(map(len, readings.values()), default=0)
    if not most:
        return max(",;\t", key=sample.count)

    def text_cells(delimiter: str) -> int:
        return sum(bool(cell) and is_label(cell) for row in readings[delimiter] for cell in row)

    good = [delimiter for delimiter, rows in readings.items() if len(rows) >= _NEARLY_AS_MANY * most]
    return min(good, key=text_cells)


def _regrouped(line: str, width: int) -> list[str] | None:
    """A line of text as `width` headings, or else as one cell. None leaves it as its quotation marks divide it."""
    line = line.strip().lstrip("#% ")
    if "=" in line or ":" in line:
        return [line]
    for pattern in _HEADING_BREAKS:
        if len(parts := re.split(pattern, line)) == width:
            return parts
    return None if '"' in line else [line]


def _align(rows: list[list[Content]], lines: list[str]) -> None:
    """Mend rows that were divided at spaces, which also fall inside headings and cannot mark an empty cell."""
    widths = Counter(len(row) for row in rows if _is_reading(row))
    width = widths.most_common(1)[0][0]
    for at, (row, line) in enumerate(zip(rows, lines, strict=False)):
        if _is_reading(row):
            if len(row) != width and not is_label(row[0]):
                rows[at] = [Broken(f"{len(row)} values in a row of {width}: {line.strip()}")] * width
        elif row and (parts := _regrouped(line, width)):
            rows[at] = [clean(part.strip('"')) for part in parts]


def _cells(text: str, delimiter: str, progress: Progress) -> list[list[Content]]:
    """The rows of a text. Each different cell is stored once, and cleaned once."""
    distinct: dict[str, Content] = {"": None}
    rows: list[list[Content]] = []
    total = text.count("\n") + 1
    reader = _split(text, delimiter)
    while batch := list(islice(reader, _ROWS_PER_REPORT)):
        progress(len(rows), total)
        rows += [list(map(distinct.setdefault, row, row)) for row in batch]
    # Only spaces, control characters and characters beyond ASCII are ever changed.
    every = "".join(distinct)
    if every.isascii() and every.isprintable() and " " not in every:
        return rows
    cleaned: dict[Content, Content] = {
        cell: tidy for cell in distinct if cell and (tidy := clean(cell)) != cell
    }
    if not cleaned:
        return rows
    return [list(map(cleaned.get, row, row)) for row in rows]


def _check_quotes(rows: list[list[Content]]) -> None:
    for number, row in enumerate(rows, 1):
        if any(isinstance(cell, str) and _SWALLOWED_READING.search(cell) for cell in row):
            raise InputError(f"a quotation mark on line {number} is not closed; remove it")


def read_text(data: bytes, notes: list[str], progress: Progress = no_progress, delimiter: str = "") -> Sheet:
    """A text file as one sheet. Notes on its encoding are added to `notes`. An empty `delimiter` is found."""
    check_size(line_count(data))
    text = decode(data, notes).replace("\r\n", "\n").replace("\r", "\n").rstrip("\0")
    if _CONTROL_CHARACTER.search(text[:_START]):
        raise InputError("it is neither a workbook nor text; save it as .xlsx or .csv")
    stated = _STATED_DELIMITER.match(text)
    try:
        delimiter = stated[1] if stated else delimiter or _likeliest_delimiter(text)
        if delimiter != " ":
            check_size(0, text.count(delimiter))
        rows = _cells(text, delimiter, progress)
    except csv.Error as error:
        raise InputError(
            f"its text cannot be split into columns ({error}); look for an unclosed quote"
        ) from error
    if '"' in text:
        _check_quotes(rows)
    if delimiter == " " and not stated:
        _align(rows, text.split("\n"))
    return Sheet("", rows, delimiter=delimiter)

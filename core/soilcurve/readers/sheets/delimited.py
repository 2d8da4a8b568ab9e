"""Delimited text in any common encoding."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.readers.sheets.cells import Broken, Content, Sheet, check_size, clean, is_label, rough_number
from soilcurve.readers.sheets.code_pages import CODE_PAGES, SYMBOLS, foreign_words, likeliest_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def line_count(data: bytes) -> int:
    """The number of lines, whichever way they end."""
    return max(data.count(b"\n"), data.count(b"\r"))


def decode(data: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:4000]
    if head.count(0) > len(head) / 4:
        return data.decode(
            "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", "replace"
        )
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    words = foreign_words(data)
    sample = b" ".join(words)
    as_utf8 = sample.decode("utf-8", errors="replace")
    if sum(not each.isascii() for each in as_utf8) >= 3 * as_utf8.count("\ufffd") > 0:
        text = data.decode("utf-8", errors="replace")
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notes.append(
            f"The text was read as UTF-8, but a character on line {line} is damaged. Check that line."
        )
        return text
    # Statistics cannot place a lone θ among digits, but the field's own symbols can.
    for page in CODE_PAGES:
        if all(each.isascii() or each in SYMBOLS for each in sample.decode(page, errors="replace")):
            return data.decode(page, errors="replace")
    page = likeliest_page(words)
    notes.append(
        f"The text was read in the code page {CODE_PAGES[page]}. "
        "If names look wrong, save the file as CSV UTF-8."
    )
    return data.decode(page, errors="replace")


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str) -> str:
    """The one that gives the most rows of numbers, and then the least text among them."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = [
            row for row in _split(text, delimiter) if sum(rough_number(cell) is not None for cell in row) > 1
        ]
        return len(rows), -sum(bool(cell) and is_label(cell) for row in rows for cell in row)

    scores = {delimiter: score(delimiter) for delimiter in "\t;|, "}
    most = max(rows for rows, _ in scores.values())
    if not most:
        return max(",;\t", key=text.count)
    return max((each for each in scores if scores[each][0] >= 0.8 * most), key=lambda each: scores[each][1])


def _align(rows: list[list[Content]], lines: list[str]) -> None:
    """Spaces also fall inside headings, and cannot mark an empty cell. Regroup the one and flag the other."""
    numeric = [sum(rough_number(cell) is not None for cell in row) > 1 for row in rows]
    width = Counter(len(row) for row, data in zip(rows, numeric, strict=True) if data).most_common(1)[0][0]
    for i, (row, line) in enumerate(zip(rows, lines, strict=False)):
        if numeric[i] and len(row) != width and not is_label(row[0]):
            rows[i] = [Broken(f"{len(row)} values in a row of {width}: {line.strip()}")] * width
        elif not numeric[i] and row:
            line = line.strip().lstrip("#% ")
            ways = [re.split(pattern, line) for pattern in (r"\s{2,}", r"\s+(?![\s(\[])", r"(?<=[)\]])\s+")]
            parts = next((way for way in ways if len(way) == width), None)
            if ("=" in line or ":" in line) or (parts is None and '"' not in line):
                parts = [line]
            rows[i] = row if parts is None else [clean(part.strip('"')) for part in parts]


def _cells(text: str, delimiter: str, progress: Progress) -> list[list[Content]]:
    cleaned = lru_cache(maxsize=4096)(clean)  # a name that is repeated down its column is stored once
    rows: list[list[Content]] = []
    total = text.count("\n") + 1
    for row in _split(text, delimiter):
        if len(rows) % 2000 == 0:
            progress(len(rows), total)
        rows.append(list(map(cleaned, row)))
    return rows


def read_text(data: bytes, notes: list[str], progress: Progress = no_progress) -> Sheet:
    check_size(line_count(data))
    text = decode(data, notes).replace("\r\n", "\n").replace("\r", "\n").rstrip("\0")
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:4000]):
        raise InputError("it is neither a workbook nor text; save it as .xlsx or .csv")
    try:
        stated = re.match(r'"?sep=(.)"?\s*?\n', text)
        delimiter = stated[1] if stated else _delimiter("\n".join(text[:200_000].split("\n")[:400]))
        check_size(0, text.count(delimiter) if delimiter != " " else 0)
        rows = _cells(text, delimiter, progress)
    except csv.Error as error:
        raise InputError(
            f"its text cannot be split into columns ({error}); look for an unclosed quote"
        ) from error
    for number, row in enumerate(rows if '"' in text else [], 1):
        if any(isinstance(cell, str) and re.search(r"\n[-\d.]+[,;\t ].*\d", cell) for cell in row):
            raise InputError(f"a quotation mark on line {number} is not closed; remove it")
    if delimiter == " " and not stated:
        _align(rows, text.split("\n"))
    return Sheet("", rows, delimiter=delimiter)

"""Reading the input cells of an exported workbook. What is unchanged keeps every digit that it had."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from soilcurve.base.numerals import listing
from soilcurve.base.units import Display
from soilcurve.bench.instruments import METHODS
from soilcurve.bench.reduction import is_derived
from soilcurve.chain.kinds import kind_at
from soilcurve.readers.layout.values import LEFT_OUT, core_cell
from soilcurve.readers.sheets.cells import Content, Sheet, as_text
from soilcurve.records.fields import Field
from soilcurve.records.manifest import Heading, ReadingsTable, listed, written
from soilcurve.records.specimen import (
    Cell,
)
from soilcurve.records.times import moments, stamp

_METHODS = {spelling.casefold(): name for name, title in METHODS.items() for spelling in (name, title)}
_WORDS = ("included", "method")


def squeezed(content: Content) -> str:
    return "".join(as_text(content).split())


def is_same(content: Content, exported: Cell) -> bool:
    if isinstance(content, float) and isinstance(exported, float):
        return math.isclose(content, exported, rel_tol=1e-13)
    return squeezed(content) == squeezed(exported)


def number(content: Content, quantity: str) -> Cell:
    """A cell in the core's units. Text that is no number is kept, for the analysis to flag."""
    return core_cell(content, Field("", "", "", quantity, -math.inf), Display().unit(quantity), None)


def as_time(content: Content) -> str:
    """'2026-03-04 09:30', or else the text as it is. A date cell at midnight is read without its time."""
    text = as_text(content)
    found = moments(text) or moments(f"{text} 00:00")
    return stamp(found[0]) if len(found) == 1 else text


def find_listing(sheet: Sheet, span: range, wanted: ReadingsTable) -> int | None:
    """The row of its headings, if there is exactly one."""
    headings = {squeezed(each.text) for each in wanted.headings}
    texts = {row: {squeezed(cell) for cell in sheet.rows[row] if isinstance(cell, str)} for row in span}
    rows = [row for row in span if headings <= texts[row]]
    # One table may have all the headings of another and more, as the cup's trials have those of the threads.
    fewest = [row for row in rows if not any(texts[other] < texts[row] for other in rows)]
    return fewest[0] if len(fewest) == 1 else None


@dataclass
class Found:
    """The `records` in these `rows`, which were read from the cells `inputs`."""

    rows: range
    records: tuple[Any, ...] = ()
    inputs: set[tuple[int, int]] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


def _as_written(record: Any, headings: tuple[Heading, ...]) -> tuple[str, ...]:
    """What tells one reading from another: its inputs as the sheet holds them."""
    cells = [
        getattr(record, each.field)
        if each.field in _WORDS
        else written(listed(record, each.field), each.quantity)
        for each in headings
        if not is_derived(record, each.field)
    ]
    return tuple(
        f"{cell:.13e}" if isinstance(cell, float) else "".join(str(cell or "").split()) for cell in cells
    )


def read_listing(
    sheet: Sheet, rows: range, wanted: ReadingsTable, exported: tuple[Any, ...], shown: tuple[Any, ...]
) -> Found:
    """The readings under the headings in the row above `rows`. The `exported` ones were written as `shown`."""
    kind, found = kind_at(wanted.path).record, Found(rows)
    above = [squeezed(cell) for cell in sheet.rows[rows.start - 1]]
    columns = {each: above.index(squeezed(each.text)) for each in wanted.headings}
    originals = defaultdict(list)
    for record, seen in zip(exported, shown, strict=True):
        originals[_as_written(seen, wanted.headings)].append(record)
    texts = {
        (each.field, squeezed(written(cell))): cell
        for record in exported
        for each in wanted.headings
        if isinstance(cell := getattr(record, each.field), str)
    }
    records, unknown = [], []
    for row in rows:
        values: dict[str, Any] = {}
        for each, column in columns.items():
            content = sheet.at(row, column)
            word = as_text(content).casefold()
            if each.field == "included":
                values[each.field] = word not in LEFT_OUT
                unknown += [sheet.address(row, column)] * (
                    word not in (*LEFT_OUT, "", "yes", "y", "true", "1")
                )
            elif each.field == "time":
                values[each.field] = as_time(content)
            elif each.field == "method":
                values[each.field] = _METHODS.get(word, "")
                unknown += [sheet.address(row, column)] * (word not in _METHODS)
            else:
                kept = texts.get((each.field, squeezed(content))) if isinstance(content, str) else None
                values[each.field] = kept or number(content, each.quantity)
        derived = {name for name in values if is_derived(kind(**values), name)}
        found.inputs |= {(row, column) for each, column in columns.items() if each.field not in derived}
        record = kind(**{name: value for name, value in values.items() if name not in derived})
        if record != kind():
            same = originals[_as_written(record, wanted.headings)]
            records.append(same.pop(0) if same else record)
    blank = _as_written(kind(), wanted.headings)
    filled = [each for each in exported if _as_written(each, wanted.headings) != blank]
    found.records = exported if records == filled else tuple(records)
    if unknown:
        found.notes.append(f"The word at {listing(unknown)} is not known, so the cell was taken as empty.")
    return found

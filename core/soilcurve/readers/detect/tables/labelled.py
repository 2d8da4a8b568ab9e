"""Finding labelled values, such as 'Specific gravity, Gs = 2.7', and the table that each belongs to."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

from soilcurve.readers.detect.groups import is_weighed
from soilcurve.readers.detect.headings import Meaning, classify
from soilcurve.readers.layout.record import LabelledValue, Table
from soilcurve.readers.layout.roles import PROPERTY_ROLES, RAW_ROLES
from soilcurve.readers.layout.units import is_unit, normalised
from soilcurve.readers.sheets.cells import NUMBER_THEN_UNIT, Content, Sheet, as_text, is_label, is_number

_TESTS = {
    "shrinkage": re.compile(r"shrinkage( curve)?|\bsc\b"),
    "swcc": re.compile(r"(\bw-)?sw[cr]c|retention|suction|pressure plate"),
}
_TEST_WORDS = re.compile("|".join([*(words.pattern for words in _TESTS.values()), r"\b(test|specimen)\b"]))
_NAME = re.compile(r"(specimen|sample|soil)( ?(id|name|no|number))?\W*")
_IN_ONE_CELL = re.compile(r"([^=:\n]*[^=:\s])\s*[=:]\s*(\S.*)")
_BARE_W = "bare w"
"""The role of a plain 'water content', which is the initial one only if a density is given with it."""
_REACH = 4  # cells on the right of a label
_LONGEST_SYMBOL = 4  # characters
_NEAREST_TABLES = 50  # on either side, among which the owner of a value is sought

_Cells = list[tuple[int, Content]]
"""Cells, each with the index of its column."""


def named_test(text: str) -> str:
    """'shrinkage' or 'swcc', if a text names just one of them."""
    words = normalised(text)
    named = [test for test, pattern in _TESTS.items() if pattern.search(words)]
    return named[0] if len(named) == 1 else ""


@lru_cache(maxsize=8192)
def _meaning(label: str) -> Meaning:
    """The role and unit of a value with this label. It has no role if it is no label of a value."""
    words = normalised(label)
    if _NAME.fullmatch(words.lstrip("# ")):
        return Meaning("name")
    meaning = classify(label.strip(" ,:="))
    if meaning.role in RAW_ROLES:
        return meaning
    meaning = classify(_TEST_WORDS.sub(" ", words).strip(" ,:-"))
    if meaning.role in ("w", "water"):
        return Meaning(_BARE_W, meaning.unit)
    return meaning if meaning.role in (*PROPERTY_ROLES, *RAW_ROLES) else Meaning()


def _in_one_cell(text: str) -> tuple[str, str] | None:
    """The label and the value in a text such as 'Gs = 2.7'."""
    match = _IN_ONE_CELL.fullmatch(text)
    if match and _meaning(match[1]).role:
        return match[1], match[2]
    return None


def _values_and_unit(label: str, cells: _Cells) -> tuple[_Cells, str | None]:
    """The values among the cells that follow a label, and their unit, which may stand before, after or with them."""
    unit = _meaning(label).unit
    values: _Cells = []
    for index, cell in cells:
        text = as_text(cell)
        if not is_label(cell):
            values.append((index, cell))
        elif (joined := NUMBER_THEN_UNIT.fullmatch(text)) and is_unit(joined[2]):
            unit = _meaning(f"{label} ({joined[2]})").unit
            values.append((index, joined[1]))
        elif is_unit(text):
            unit = unit or _meaning(f"{label} ({text.strip('()[]')})").unit
        elif values:
            break
        elif re.search(r"\d", text) and not _meaning(text).role:
            values.append((index, cell))  # a mistyped number, which is kept so that it can be corrected
        elif len(text) > _LONGEST_SYMBOL:
            break
    return values, unit


class _Finder:
    """Reads one sheet's labels from the top down, and keeps track of the test that heads each column."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.values: list[LabelledValue] = []
        self._test_over: dict[int, str] = {}

    def read(self, row: int, column: int, text: str) -> None:
        values = self._values_at(row, column, text)
        self.values += values
        if not values and (test := named_test(text)):
            self._test_over[column] = test

    def _values_at(self, row: int, column: int, label: str) -> list[LabelledValue]:
        test = named_test(label) or self._test_over.get(column, "")
        if joined := _in_one_cell(label):
            return self._values(row, joined[0], [(column, joined[1])], test)
        if not _meaning(label).role:
            return []
        following = [(index, self.sheet.at(row, index)) for index in range(column + 1, column + 1 + _REACH)]
        beside: _Cells = [(index, cell) for index, cell in following if cell not in (None, "=", ":")]
        below = self.sheet.at(row + 1, column)
        # Labels may also run across the sheet, each with its value under it.
        has_value_beside = bool(beside) and not _meaning(as_text(beside[0][1])).role
        if has_value_beside or below is None or _meaning(as_text(below)).role:
            return self._values(row, label, beside, test)
        is_name = (
            bool(beside) and _meaning(label).role == "name" and classify(as_text(below)).role in ("", "name")
        )
        if is_number(below) or is_name:
            return self._values(row + 1, label, [(column, below)], test)
        return []

    def _values(self, row: int, label: str, cells: _Cells, test: str) -> list[LabelledValue]:
        role = _meaning(label).role
        if role == "name":
            return [
                LabelledValue(self.sheet, row, index, label, role, None, cell, test)
                for index, cell in cells[:1]
            ]
        values, unit = _values_and_unit(label, cells)
        by_test = [
            (index, cell, self._test_over[index]) for index, cell in values if index in self._test_over
        ]
        has_column_for_each_test = len({own_test for _, _, own_test in by_test}) > 1
        if not has_column_for_each_test:
            by_test = [(index, cell, test) for index, cell in values[:1]]
        return [
            LabelledValue(self.sheet, row, index, label, role, unit, cell, own_test)
            for index, cell, own_test in by_test
        ]


def _read_cells(tables: list[Table], rows: set[int]) -> dict[int, set[int]]:
    """For each of these rows, the indices of the columns that are a table's own."""
    indices: dict[int, set[int]] = defaultdict(set)
    for table in tables:
        if table.is_recognised:
            own = [column.index for column in table.columns if column.role]
            for row in rows.intersection((table.top, *table.rows)):
                indices[row].update(own)
    return indices


def _credible(values: list[LabelledValue], tables: list[Table]) -> list[LabelledValue]:
    """The values, without those that mean something only in company that they lack."""
    roles = {value.role for value in values}
    bare_w_is_initial = "initial_w" not in roles and not roles.isdisjoint(("density", "dry_density"))
    has_weighings = any(is_weighed(table.columns) for table in tables)
    credible = []
    for value in values:
        if value.role == _BARE_W:
            if bare_w_is_initial:
                credible.append(replace(value, role="initial_w"))
        elif has_weighings or value.role not in RAW_ROLES:
            credible.append(value)
    return credible


def find_values(sheet: Sheet, tables: list[Table]) -> list[LabelledValue]:
    """The labelled values on a sheet, outside the columns that its tables read."""
    labels = {text for text in sheet.labels if _meaning(text).role or _in_one_cell(text) or named_test(text)}
    rows = sheet.rows_with(labels)
    in_tables = _read_cells(tables, set(rows))
    finder = _Finder(sheet)
    for row in rows:
        for column, cell in enumerate(sheet.rows[row]):
            if isinstance(cell, str) and cell in labels and column not in in_tables[row]:
                finder.read(row, column, cell)
    return _credible(finder.values, tables)


def owner(value: LabelledValue, tables: list[Table]) -> Table:
    """The table that a value belongs to: the nearest across the sheet, and then the next one down, or else the last."""

    def distance(table: Table) -> tuple[bool, int, bool, int]:
        is_shrinkage = table.having("void_ratio") and not table.having("suction")
        test = "shrinkage" if is_shrinkage else "swcc"
        is_other_test = value.test not in ("", test)
        across = max(table.columns[0].index - value.column, value.column - table.columns[-1].index, 0)
        is_above = table.rows[-1] < value.row
        return is_other_test, across, is_above, abs(table.top - value.row)

    if len(tables) > 2 * _NEAREST_TABLES:
        middle = bisect_left(tables, value.row, key=lambda table: table.top)
        tables = tables[max(middle - _NEAREST_TABLES, 0) : middle + _NEAREST_TABLES]
    return min(tables, key=distance)

"""Reading one page of a bench sheet by its hidden keys."""

import re
from dataclasses import dataclass, field
from typing import Any

import msgspec

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import listing
from soilcurve.base.units import UNITS, Display, Unit
from soilcurve.bench.instruments import CELL_METHODS, METHODS
from soilcurve.bench.reduction import averaged
from soilcurve.readers.layout.values import LEFT_OUT, core_cell
from soilcurve.readers.sheets.cells import Sheet, as_text
from soilcurve.readers.workbooks.edits import as_time, squeezed
from soilcurve.records import bench_sheet, fields
from soilcurve.records.bench_sheet import BenchPage, FormCell, SheetRow
from soilcurve.records.fields import Field
from soilcurve.records.specimen import Cell

_UNIT = re.compile(r"(.*?)\s*(?:\(([^()]*)\))?", re.DOTALL)
_CHOICES: dict[str, dict[str, str]] = {
    "method": {each: METHODS[each] for each in CELL_METHODS},
    "swcc.water": bench_sheet.MEASURES,
}
_TEXTS = bench_sheet.HEADER | bench_sheet.DESCRIPTION


@dataclass
class FilledPage:
    """What was entered: `texts`, `values` and `choices` by key, and `rows` as the fields of each reading."""

    sheet: Sheet
    page: BenchPage
    texts: dict[str, str] = field(default_factory=dict)
    values: dict[str, Cell] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def is_bench_page(sheet: Sheet) -> bool:
    return any(as_text(cell).startswith(bench_sheet.MARK) for row in sheet.rows[:20] for cell in row[:10])


def read_page(sheet: Sheet) -> FilledPage:
    return _PageReader(sheet).read()


def _split(label: str) -> tuple[str, str]:
    """A label's words and its unit."""
    found = _UNIT.fullmatch(label)
    assert found
    return squeezed(found[1]), squeezed(found[2]).removesuffix("H₂O").removesuffix("H2O").replace("m3", "m³")


class _PageReader:
    def __init__(self, sheet: Sheet):
        self.sheet, self.mark = sheet, sheet.decimal_mark
        self.top, self.keys, key = next(
            (row, column, cell.removeprefix(bench_sheet.MARK))
            for row, cells in enumerate(sheet.rows)
            for column, cell in enumerate(cells)
            if isinstance(cell, str) and cell.startswith(bench_sheet.MARK)
        )
        if key not in bench_sheet.PAGES:
            raise InputError("it is the bench sheet of a newer soilcurve, so install the newer version")
        self.found = FilledPage(sheet, bench_sheet.PAGES[key])
        self.columns = {cell: column for column, cell in reversed(list(enumerate(sheet.rows[self.top])))}

    def _column(self, number: int) -> int:
        """Where a column is now; -1, in which every cell is empty, if it has been deleted."""
        return self.columns.get(bench_sheet.COLUMN_MARK.format(number), -1)

    def _keys(self, row: int) -> SheetRow | None:
        try:
            return msgspec.json.decode(as_text(self.sheet.at(row, self.keys)), type=SheetRow)
        except msgspec.DecodeError:
            return None

    def read(self) -> FilledPage:
        sheet, stray = self.sheet, list[str]()
        headings: tuple[int, tuple[FormCell, ...]] = (0, ())
        for row, cells in enumerate(sheet.rows):
            if row == self.top or all(cell is None for cell in cells):
                continue
            keys = self._keys(row)
            blanks = headings[1] if keys is None else keys.blanks
            known = {self._column(at) for each in blanks for at in (each.column, each.label_column)}
            if keys is None:
                self._reading(row, *headings)
            else:
                known |= {self.keys, self._column(1)}
                if keys.table:
                    headings = row, blanks
                else:
                    self._entries(row, blanks)
            stray += [
                sheet.address(row, at)
                for at, cell in enumerate(cells)
                if cell is not None and at not in known
            ]
        if stray:
            self.found.cautions.append(
                f"Only the yellow cells and their columns are read, so not {listing(stray)}."
            )
        return self.found

    def _entries(self, row: int, blanks: tuple[FormCell, ...]) -> None:
        found = self.found
        for blank in blanks:
            column = self._column(blank.column)
            if not (text := as_text(self.sheet.at(row, column))):
                continue
            if blank.key in _TEXTS:
                found.texts[blank.key] = text
            elif blank.key in _CHOICES:
                self._choose(blank, text, self.sheet.address(row, column))
            elif entry := found.page.values.get(blank.key):
                value = self._number(row, row, blank, entry)
                if found.values.setdefault(blank.key, value) != value:
                    found.cautions.append(
                        f"{self.sheet.address(row, column)} repeats a value, and was not read."
                    )

    def _choose(self, blank: FormCell, text: str, place: str) -> None:
        words = _CHOICES[blank.key]
        for key, title in words.items():
            if text.casefold() in (each.casefold() for each in (key, title, *title.split())):
                self.found.choices[blank.key] = key
                return
        self.found.cautions.append(
            f"{place} ('{text[:40]}') is none of {listing(list(words.values()))}. Choose it in the drying test."
        )

    def _number(self, row: int, label_row: int, blank: FormCell, entry: Field) -> Cell:
        """In the unit that its label names. If that is not known, the cell is kept as text."""
        sheet, column, label_column = self.sheet, self._column(blank.column), self._column(blank.label_column)
        content, label = sheet.at(row, column), as_text(sheet.at(label_row, label_column))
        (words, name), (written_words, written_name) = _split(label), _split(blank.label)
        units = UNITS.get("suction" if entry.quantity == "total_suction" else entry.quantity, {})
        unit: Unit | None = Display().unit(entry.quantity) if name == written_name else units.get(name)
        if unit is None or words != written_words:
            outcome = (
                f"was still read as '{blank.label}'"
                if unit
                else "its unit is not known, so it is kept as text"
            )
            self.found.cautions.append(
                f"The label at {sheet.address(label_row, label_column)} was changed to '{label[:60]}', and "
                f"{outcome}. Check the values, or restore the label and import the file again."
            )
        if unit is None:
            return f"{as_text(content)} ({name or 'which unit?'})"
        if entry is fields.OPENING and as_text(content).casefold() == "pan":
            return 0.0
        cell = core_cell(content, entry, unit, self.mark)
        if fault := entry.fault(
            averaged(cell, entry) if entry in (fields.DIAMETER, fields.THICKNESS) else cell
        ):
            self._mistyped(row, column, fault)
        return cell

    def _mistyped(self, row: int, column: int, fault: str) -> None:
        text = as_text(self.sheet.at(row, column))[:40]
        self.found.notes.append(
            f"{self.sheet.address(row, column)} ('{text}') {fault}. It is kept, to be corrected."
        )

    def _time(self, row: int, column: int) -> str:
        text = as_time(self.sheet.at(row, column))
        if fault := fields.TIME.fault(text):
            self._mistyped(row, column, fault)
        return text

    def _reading(self, row: int, heading_row: int, blanks: tuple[FormCell, ...]) -> None:
        entries = {each.name: each for each in self.found.page.columns}
        reading: dict[str, Any] = {}
        for blank in blanks:
            column = self._column(blank.column)
            if not (text := as_text(self.sheet.at(row, column))):
                continue
            if blank.key == "remarks":
                self.found.remarks.append(f"{self.sheet.name}, reading {len(self.found.rows) + 1}: {text}")
            elif blank.key == "included":
                reading["included"] = text.casefold() not in LEFT_OUT
                if text.casefold() not in (*LEFT_OUT, "yes", "y", "true", "1"):
                    place = self.sheet.address(row, column)
                    self.found.cautions.append(
                        f"{place} ('{text[:40]}') is not yes or no, so the row is used."
                    )
            elif blank.key == "time":
                reading["time"] = self._time(row, column)
            elif entry := entries.get(blank.key):
                reading[blank.key] = self._number(row, heading_row, blank, entry)
        if reading.keys() - {"included"}:
            self.found.rows.append(reading)

"""A sheet that is written row by row. It breaks its own pages, and records what an import must know."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import Any, NamedTuple

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import letter
from soilcurve.records.manifest import (
    CHART_SHEET,
    FORMULA,
    Block,
    InputCell,
    ReadingsTable,
    fingerprint,
    written,
)
from soilcurve.records.specimen import Cell
from soilcurve.writers.workbook.printing import paginate, set_up
from soilcurve.writers.workbook.styles import Styles

# Sizes are in pixels.
_ROW, _LINE = 18, 15
_FIRST_COLUMN, _COLUMN = 236, 92
_CHART_ROWS, _CHART_ROW, _WIDEST_CHART, _GUTTER = 6, 55, 620, 6
_CHARACTER = {"remark": 6.2, "heading": 7.0, "name": 8.5}
_TEXT_COLUMNS = 7
_KEPT_TOGETHER = 4  # rows at either end of a section
_SPLIT_SECTION = 0.45  # the cost of a page break within one, in `page_breaks`
_MOST_ROWS = 1_048_576
_SUBSCRIPT = re.compile(r"(?<=[^\W_])_([A-Za-z0-9]+)")


class SubscriptText(str):
    """The program's own text, in which an underscore starts a subscript."""


def plain(text: str) -> str:
    return _SUBSCRIPT.sub(r"\1", text)


class Formula(NamedTuple):
    """`value` is stored with it, for viewers that do not calculate."""

    text: str
    value: float | str


class OutputCell(NamedTuple):
    """One cell. An import reads an `entered` one. A `wide` one runs on to the right margin."""

    content: Cell | Formula
    look: str = "label"
    number: str = "General"
    entered: bool = False
    wide: bool = False


def calculated(value: float, formula: str | None, number: str) -> OutputCell:
    """A live formula, or else the program's value, which looks different."""
    if not math.isfinite(value):
        return OutputCell(None, "formula")
    return (
        OutputCell(Formula(formula, value), "formula", number)
        if formula
        else OutputCell(value, "value", number)
    )


@dataclass
class _Draft:
    specimen: int | None
    slots: list[InputCell] = field(default_factory=list)
    listings: list[ReadingsTable] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    beside: set[str] = field(default_factory=set)


class Page:
    """`row` is the next row to be written, counted from zero."""

    def __init__(self, styles: Styles, name: str):
        self.styles, self.name, self.row = styles, name, 0
        self.sheet = styles.book.add_worksheet(name)
        self.sheet.set_default_row(_ROW * 0.75)
        self._drafts = [_Draft(None)]
        self._columns = _TEXT_COLUMNS
        self._heights: list[int] = []
        self._starts: list[int] = []
        self._costs: dict[int, float] = {}
        self._run = 0
        self._repeated = 0
        self._charts: list[tuple[int, int, Any]] = []

    @property
    def block(self) -> _Draft:
        return self._drafts[-1]

    def begin(self, specimen: int, new_page: bool) -> None:
        if len(self._drafts) > 1:
            self.may_break(new_page)
        self._drafts.append(_Draft(specimen))

    def may_break(self, must: bool) -> None:
        """Before the next row."""
        self._costs[self.row] = -0.1
        self._starts += [self.row] * must

    def line(self, *cells: OutputCell, reading: bool = False) -> None:
        """One row. A `reading` is a row of a listing, which the user may add to or delete."""
        if self.row >= _MOST_ROWS:
            raise InputError(f"The sheet '{self.name}' would be too long for Excel. Export fewer specimens.")
        lines = max((_lines(column, cell) for column, cell in enumerate(cells)), default=1)
        height = min(_ROW + _LINE * (lines - 1), 540) if not cells or cells[0].look != "title" else 32
        seen = [self._put(column, cell) for column, cell in enumerate(cells)]
        others = [each for each, cell in zip(seen, cells, strict=True) if not cell.entered]
        if reading:
            self.block.beside.add(fingerprint(each for each in others if each != FORMULA))
        elif digest := fingerprint(others):
            self.block.rows.append(digest)
        self._columns = max(self._columns, len(cells))
        self._run = self._run + 1 if cells else 0
        if self._run > 2 * _KEPT_TOGETHER:
            self._costs.setdefault(self.row - _KEPT_TOGETHER + 1, _SPLIT_SECTION)
        self._advance(height)

    def _advance(self, height: int) -> None:
        if height != _ROW:
            self.sheet.set_row_pixels(self.row, height)
        self._heights.append(height)
        self.row += 1

    def section(self, title: str) -> None:
        """A title after an empty row. A page may break before it, unless the specimen's name is just above."""
        follows_name = len(self._drafts) > 1 and len(self.block.rows) < 2
        self.line()
        if not follows_name:
            self._costs[self.row] = 0.0
        self.line(
            OutputCell(SubscriptText(title), "section"), *[OutputCell(None, "section")] * (_TEXT_COLUMNS - 1)
        )

    def headings(self, texts: Iterable[str], over_labels: bool = False) -> None:
        """Aligned as the numbers under them are, except the first if it stands `over_labels`."""
        looks = chain(["side heading"] * over_labels, repeat("heading"))
        self.line(*map(OutputCell, map(SubscriptText, texts), looks))

    def repeat_last_row(self) -> None:
        """Print it at the top of every later page. Only the first call counts."""
        if not self._repeated:
            self.sheet.repeat_rows(self.row - 1)
            self._repeated = self._heights[-1]

    def paragraph(self, text: str, look: str) -> None:
        self.line(OutputCell(text, look, wide=True))

    def _put(self, column: int, cell: OutputCell) -> Cell:
        """Returns what an import will find in the cell."""
        sheet, row, style = self.sheet, self.row, self.styles.cell(cell.look, cell.number)
        if cell.wide and column < _TEXT_COLUMNS - 1:
            sheet.merge_range(row, column, row, _TEXT_COLUMNS - 1, "", style)
        if isinstance(cell.content, Formula):
            sheet.write_formula(row, column, f"={cell.content.text}", style, cell.content.value)
            return FORMULA
        value = written(cell.content)
        if value is None:
            sheet.write_blank(row, column, None, style)
        elif isinstance(value, float):
            sheet.write_number(row, column, value, style)
        elif isinstance(cell.content, SubscriptText) and len(runs := _SUBSCRIPT.split(value)) > 1:
            pairs = [(self.styles.font(cell.look, bool(i % 2)), run) for i, run in enumerate(runs) if run]
            sheet.write_rich_string(row, column, *(each for pair in pairs for each in pair), style)
            return plain(value)
        else:
            # XlsxWriter would take text in these tags for its own markup.
            sheet.write_string(row, column, f"{value} " if value.endswith("</r>") else value, style)
        return value

    def name_cells(self, name: str, column: int, first: int, last: int) -> None:
        cells = f"${letter(column)}${first + 1}" + (f":${letter(column)}${last + 1}" if last > first else "")
        self.styles.book.define_name(name, f"='{self.name}'!{cells}")

    def place_charts(self, charts: Sequence[Any]) -> None:
        """Two abreast, over empty rows that no page break divides."""
        across = _FIRST_COLUMN + _COLUMN * (_TEXT_COLUMNS - 1)
        for first in range(0, len(charts), 2):
            pair = charts[first : first + 2]
            width = min(across // len(pair), _WIDEST_CHART)
            self.line()
            self._costs[self.row] = 0.0
            for number, chart in enumerate(pair):
                chart.set_size({"width": width - _GUTTER, "height": _CHART_ROWS * _CHART_ROW - _GUTTER})
                self._charts.append((self.row, number * width, chart))
            for _ in range(_CHART_ROWS):
                self._advance(_CHART_ROW)

    def finish(self) -> list[Block]:
        """Set the sheet up for screen and print."""
        sheet, last = self.sheet, self._columns - 1
        sheet.set_column_pixels(0, 0, _FIRST_COLUMN)
        sheet.set_column_pixels(1, last, _COLUMN)
        for row, offset, chart in self._charts:
            sheet.insert_chart(row, 0, chart, {"x_offset": offset + 1, "y_offset": 2, "object_position": 1})
        set_up(sheet)
        if self.name == CHART_SHEET:
            sheet.hide()  # and no print area, which some programs print even so
        else:
            sheet.print_area(0, 0, self.row - 1, last)
            width = _FIRST_COLUMN + _COLUMN * last
            paginate(sheet, width, self._heights, self._costs, self._starts, self._repeated)
        return [
            Block(
                each.specimen,
                tuple(each.slots),
                tuple(each.listings),
                tuple(each.rows),
                frozenset(each.beside),
            )
            for each in self._drafts
        ]


def _lines(column: int, cell: OutputCell) -> int:
    """How many lines the text wraps to. Spreadsheets do not fit the height of merged cells themselves."""
    if not isinstance(cell.content, str) or cell.look in ("title", "section", "input"):
        return 1
    last = max(_TEXT_COLUMNS - 1, column) if cell.wide else column
    width = (_COLUMN if column else _FIRST_COLUMN) + _COLUMN * (last - column) - 8
    fits = int(width / _CHARACTER.get(cell.look, 6.8))
    if len(cell.content) <= fits and "\n" not in cell.content:
        return 1
    return sum(len(textwrap.wrap(part, fits)) or 1 for part in cell.content[:4000].split("\n"))

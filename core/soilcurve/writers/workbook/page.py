"""A sheet that is written row by row. It breaks its own pages, and records what an import must know."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import letter
from soilcurve.records.manifest import FORMULA, Block, InputCell, ReadingsTable, fingerprint, written
from soilcurve.records.specimen import Cell
from soilcurve.writers.workbook.cells import (
    SUBSCRIPT_PATTERN,
    Formula,
    OutputCell,
    SubscriptText,
    without_subscripts,
)
from soilcurve.writers.workbook.printing import paginate, set_up_printing
from soilcurve.writers.workbook.styles import Styles

# Sizes are in pixels.
_ROW_HEIGHT = 18
_EXTRA_LINE_HEIGHT = 15
_TITLE_HEIGHT = 32
_MAX_ROW_HEIGHT = 540
_FIRST_COLUMN_WIDTH = 236
_COLUMN_WIDTH = 92
_CELL_PADDING = 8
_CHARACTER_WIDTH = 6.8
_CHARACTER_WIDTH_BY_STYLE = {"remark": 6.2, "heading": 7.0, "name": 8.5}
_CHART_ROW_HEIGHT = 55
_MAX_CHART_WIDTH = 620
_CHART_GAP = 6
_POINTS_PER_PIXEL = 0.75

_TEXT_COLUMNS = 7  # the columns that a paragraph spans
_ROWS_PER_CHART = 6
_EXCEL_MAX_ROWS = 1_048_576
_MAX_WRAPPED_CHARACTERS = 4000  # enough to fill the tallest row
_UNWRAPPED_STYLES = ("title", "section", "input")

# The costs of a page break, as `page_breaks` takes them.
_COST_BETWEEN_BLOCKS = -0.1
_COST_BETWEEN_SECTIONS = 0.0
_COST_WITHIN_SECTION = 0.45
_ROWS_KEPT_TOGETHER = 4  # at either end of a section


@dataclass
class _BlockDraft:
    """The manifest's `Block` while its rows are being written."""

    specimen: int | None
    inputs: list[InputCell] = field(default_factory=list)
    readings_tables: list[ReadingsTable] = field(default_factory=list)
    row_fingerprints: list[str] = field(default_factory=list)
    beside_readings: set[str] = field(default_factory=set)

    def finished(self) -> Block:
        return Block(
            specimen=self.specimen,
            slots=tuple(self.inputs),
            listings=tuple(self.readings_tables),
            rows=tuple(self.row_fingerprints),
            beside=frozenset(self.beside_readings),
        )


class Page:
    """One worksheet. `row` is the next row to be written, counted from zero."""

    def __init__(self, styles: Styles, name: str):
        self.styles = styles
        self.name = name
        self.row = 0
        self._sheet = styles.book.add_worksheet(name)
        self._sheet.set_default_row(_ROW_HEIGHT * _POINTS_PER_PIXEL)
        self._block = _BlockDraft(specimen=None)
        self._blocks = [self._block]
        self._column_count = _TEXT_COLUMNS
        self._heights: list[int] = []
        self._forced_breaks: list[int] = []
        self._break_costs: dict[int, float] = {}
        self._rows_since_gap = 0
        self._repeated_height = 0
        self._charts: list[tuple[int, int, Any]] = []  # each with its row, and its offset from the left

    def begin_specimen(self, index: int, new_page: bool) -> None:
        """Start a specimen's block. The first stays on the page of the sheet's title."""
        if self._block.specimen is not None:
            self.invite_page_break(forced=new_page)
        self._block = _BlockDraft(index)
        self._blocks.append(self._block)

    def invite_page_break(self, forced: bool) -> None:
        """Make the next row the best one to start a page, or the one that must."""
        self._break_costs[self.row] = _COST_BETWEEN_BLOCKS
        if forced:
            self._forced_breaks.append(self.row)

    def record_input(self, cell: InputCell) -> None:
        """Tell an import of an input in this block."""
        self._block.inputs.append(cell)

    def record_readings(self, table: ReadingsTable) -> None:
        """Tell an import of a table of readings in this block."""
        self._block.readings_tables.append(table)

    def write_row(self, *cells: OutputCell, is_reading: bool = False) -> None:
        """Write one row, which is empty if there are no cells. The user may add or delete a reading's row."""
        if self.row >= _EXCEL_MAX_ROWS:
            raise InputError(f"The sheet '{self.name}' would be too long for Excel. Export fewer specimens.")
        fixed_contents = []
        for column, cell in enumerate(cells):
            content = self._write_cell(column, cell)
            if not cell.is_input:
                fixed_contents.append(content)
        self._record_fingerprint(fixed_contents, is_reading)
        self._column_count = max(self._column_count, len(cells))
        self._rows_since_gap = self._rows_since_gap + 1 if cells else 0
        if self._rows_since_gap > 2 * _ROWS_KEPT_TOGETHER:
            self._break_costs.setdefault(self.row - _ROWS_KEPT_TOGETHER + 1, _COST_WITHIN_SECTION)
        self._advance(_row_height(cells))

    def _record_fingerprint(self, fixed_contents: list[Cell], is_reading: bool) -> None:
        """Record a row's cells other than inputs, so that an import can tell if they were edited."""
        if is_reading:
            values = [content for content in fixed_contents if content != FORMULA]
            self._block.beside_readings.add(fingerprint(values))
        elif digest := fingerprint(fixed_contents):
            self._block.row_fingerprints.append(digest)

    def _advance(self, height: int) -> None:
        if height != _ROW_HEIGHT:
            self._sheet.set_row_pixels(self.row, height)
        self._heights.append(height)
        self.row += 1

    def section(self, title: str) -> None:
        """Write a title after an empty row. A page may break before it, unless the specimen's name is just above."""
        follows_name = self._block.specimen is not None and len(self._block.row_fingerprints) < 2
        self.write_row()
        if not follows_name:
            self._break_costs[self.row] = _COST_BETWEEN_SECTIONS
        underline = [OutputCell(None, "section")] * (_TEXT_COLUMNS - 1)
        self.write_row(OutputCell(SubscriptText(title), "section"), *underline)

    def headings(self, texts: Iterable[str], over_labels: bool = False) -> None:
        """Write headings that align with numbers, except the first if it stands `over_labels`."""
        cells = []
        for column, text in enumerate(texts):
            style = "side heading" if over_labels and column == 0 else "heading"
            cells.append(OutputCell(SubscriptText(text), style))
        self.write_row(*cells)

    def paragraph(self, text: str, style: str) -> None:
        self.write_row(OutputCell(text, style, wide=True))

    def repeat_last_row(self) -> None:
        """Print the row just written at the top of every later page. Only the first call counts."""
        if not self._repeated_height:
            self._sheet.repeat_rows(self.row - 1)
            self._repeated_height = self._heights[-1]

    def _write_cell(self, column: int, cell: OutputCell) -> Cell:
        """Write the cell, and return what an import will find in it."""
        sheet = self._sheet
        cell_format = self.styles.cell(cell.style, cell.number_format)
        if cell.wide and column < _TEXT_COLUMNS - 1:
            sheet.merge_range(self.row, column, self.row, _TEXT_COLUMNS - 1, "", cell_format)
        if isinstance(cell.content, Formula):
            sheet.write_formula(self.row, column, f"={cell.content.text}", cell_format, cell.content.value)
            return FORMULA
        value = written(cell.content)
        if value is None:
            sheet.write_blank(self.row, column, None, cell_format)
        elif isinstance(value, float):
            sheet.write_number(self.row, column, value, cell_format)
        elif isinstance(cell.content, SubscriptText) and SUBSCRIPT_PATTERN.search(value):
            sheet.write_rich_string(self.row, column, *self._rich_text(value, cell.style), cell_format)
            return without_subscripts(value)
        elif value.endswith("</r>"):
            # XlsxWriter would take text in these tags for its own markup.
            sheet.write_string(self.row, column, f"{value} ", cell_format)
        else:
            sheet.write_string(self.row, column, value, cell_format)
        return value

    def _rich_text(self, text: str, style: str) -> list[Any]:
        """Fonts and runs of text by turns, as XlsxWriter takes them."""
        fragments = []
        for index, run in enumerate(SUBSCRIPT_PATTERN.split(text)):
            if run:
                fragments += [self.styles.font(style, subscript=index % 2 == 1), run]
        return fragments

    def name_cells(self, name: str, column: int, first_row: int, last_row: int) -> None:
        """Define a name for cells of one column. Rows and columns count from zero."""
        reference = f"${letter(column)}${first_row + 1}"
        if last_row > first_row:
            reference += f":${letter(column)}${last_row + 1}"
        self.styles.book.define_name(name, f"='{self.name}'!{reference}")

    def place_charts(self, charts: Sequence[Any]) -> None:
        """Place the charts two abreast, over empty rows that no page break divides."""
        height = _ROWS_PER_CHART * _CHART_ROW_HEIGHT
        for first in range(0, len(charts), 2):
            pair = charts[first : first + 2]
            width = min(_width(0, _TEXT_COLUMNS - 1) // len(pair), _MAX_CHART_WIDTH)
            self.write_row()
            self._break_costs[self.row] = _COST_BETWEEN_SECTIONS
            for position, chart in enumerate(pair):
                chart.set_size({"width": width - _CHART_GAP, "height": height - _CHART_GAP})
                self._charts.append((self.row, position * width, chart))
            for _ in range(_ROWS_PER_CHART):
                self._advance(_CHART_ROW_HEIGHT)

    def finish(self, hidden: bool = False) -> list[Block]:
        """Set the sheet up for screen and print, and return its blocks for the manifest."""
        sheet = self._sheet
        last_column = self._column_count - 1
        sheet.set_column_pixels(0, 0, _FIRST_COLUMN_WIDTH)
        sheet.set_column_pixels(1, last_column, _COLUMN_WIDTH)
        for row, offset, chart in self._charts:
            sheet.insert_chart(row, 0, chart, {"x_offset": offset + 1, "y_offset": 2, "object_position": 1})
        set_up_printing(sheet)
        if hidden:
            sheet.hide()  # it gets no print area, which some programs would print even so
        else:
            sheet.print_area(0, 0, self.row - 1, last_column)
            width = _width(0, last_column)
            paginate(
                sheet, width, self._heights, self._break_costs, self._forced_breaks, self._repeated_height
            )
        return [block.finished() for block in self._blocks]


def _width(first_column: int, last_column: int) -> int:
    first_width = _FIRST_COLUMN_WIDTH if first_column == 0 else _COLUMN_WIDTH
    return first_width + _COLUMN_WIDTH * (last_column - first_column)


def _row_height(cells: Sequence[OutputCell]) -> int:
    """The height that the row's text needs. Spreadsheets do not fit the height of merged cells themselves."""
    if cells and cells[0].style == "title":
        return _TITLE_HEIGHT
    lines = max((_line_count(column, cell) for column, cell in enumerate(cells)), default=1)
    return min(_ROW_HEIGHT + _EXTRA_LINE_HEIGHT * (lines - 1), _MAX_ROW_HEIGHT)


def _line_count(column: int, cell: OutputCell) -> int:
    """An estimate of the number of lines that the cell's text wraps to."""
    text = cell.content
    if not isinstance(text, str) or cell.style in _UNWRAPPED_STYLES:
        return 1
    last_column = max(_TEXT_COLUMNS - 1, column) if cell.wide else column
    character_width = _CHARACTER_WIDTH_BY_STYLE.get(cell.style, _CHARACTER_WIDTH)
    line_length = int((_width(column, last_column) - _CELL_PADDING) / character_width)
    if len(text) <= line_length and "\n" not in text:
        return 1
    paragraphs = text[:_MAX_WRAPPED_CHARACTERS].split("\n")
    return sum(len(textwrap.wrap(paragraph, line_length)) or 1 for paragraph in paragraphs)

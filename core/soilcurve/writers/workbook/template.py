"""The bench sheet: a page for each test, to print or to fill in, and then to import."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

import msgspec

from soilcurve.base.units import Display
from soilcurve.bench.instruments import CELL_METHODS, METHODS
from soilcurve.records import bench_sheet
from soilcurve.records.bench_sheet import BenchPage, FormCell, SheetRow
from soilcurve.records.fields import TIME, Field
from soilcurve.writers.workbook.page import plain
from soilcurve.writers.workbook.printing import set_up
from soilcurve.writers.workbook.styles import SCIENTIFIC, Styles, new_workbook

# Sizes are in pixels. Column 0 holds the keys.
_WIDTHS = (120, *[92] * 7)
_LAST = len(_WIDTHS)
_ROW, _PAGE = 26, 1080  # a row is tall enough for handwriting
_HELP = (
    "Fill in what was measured, save, and open the file in soilcurve. One page's header is enough. "
    "For another unit of suction, water, density or permeability, change it in the brackets."
)
_CHOICES = {
    "method": ("Method", [METHODS[each] for each in CELL_METHODS]),
    "swcc.water": ("Water column holds", list(bench_sheet.MEASURES.values())),
}


def _label(field: Field) -> str:
    return plain(Display().label(field.named(), field.quantity))


def _number_format(field: Field) -> str:
    return "yyyy-mm-dd hh:mm" if field is TIME else SCIENTIFIC if field.quantity == "k" else "General"


class _Form:
    """One page, written from the top down."""

    def __init__(self, styles: Styles, key: str, page: BenchPage):
        self.styles, self.sheet = styles, styles.book.add_worksheet(page.name)
        self.row, self.filled = 1, 0
        self.sheet.write_row(0, 1, [bench_sheet.COLUMN_MARK.format(each + 1) for each in range(_LAST)])
        self.sheet.write_string(0, 0, bench_sheet.MARK + key)
        self.sheet.set_row(0, None, None, {"hidden": True})
        self.sheet.set_column(0, 0, None, None, {"hidden": True})
        for column, width in enumerate(_WIDTHS, 1):
            self.sheet.set_column_pixels(column, column, width)

    def _put(self, first: int, last: int, text: str, look: str, number: str = "General") -> None:
        style = self.styles.cell(look, number)
        if last > first:
            self.sheet.merge_range(self.row, first, self.row, last, text, style)
        else:
            self.sheet.write(self.row, first, text, style)

    def _end_row(self, keys: SheetRow | None, height: int = _ROW) -> None:
        if keys is not None:
            self.sheet.write_string(self.row, 0, msgspec.json.encode(keys).decode())
        self.sheet.set_row_pixels(self.row, height)
        self.row, self.filled = self.row + 1, self.filled + height

    def text(self, text: str, look: str, height: int) -> None:
        self._put(1, _LAST, text, look)
        self._end_row(SheetRow(), height)

    def details(self, titles: dict[str, str], across: int) -> None:
        width = _LAST // across
        for group in zip(*[iter(titles.items())] * across, strict=True):
            blanks = []
            for start, (key, title) in zip(range(1, _LAST, width), group, strict=True):
                self._put(start, start, title, "cell")
                self._put(start + 1, start + width - 1, "", "text input")
                blanks.append(FormCell(key, start + 1, title, start))
            self._end_row(SheetRow(tuple(blanks)))

    def values(self, entries: dict[str, Field]) -> None:
        for pair in zip_longest(*[iter(entries.items())] * 2):
            blanks = []
            for start, (key, field) in zip((1, 5), filter(None, pair), strict=False):
                self._put(start, start + 2, _label(field), "cell")
                self._put(start + 3, start + 3, "", "input", _number_format(field))
                blanks.append(FormCell(key, start + 3, _label(field), start))
            self._end_row(SheetRow(tuple(blanks)))

    def choices(self) -> None:
        blanks = []
        for start, (key, (title, words)) in zip((1, 5), _CHOICES.items(), strict=True):
            self._put(start, start + 1, title, "cell")
            self._put(start + 2, start + 3, words[0], "text input")
            self.sheet.data_validation(
                self.row, start + 2, self.row, start + 2, {"validate": "list", "source": words}
            )
            blanks.append(FormCell(key, start + 2, title, start))
        self._end_row(SheetRow(tuple(blanks)))

    def table(self, columns: Sequence[Field]) -> None:
        headings = {each.name: _label(each) for each in columns} | {
            "included": "Use in fit (no to leave out)"
        }
        blanks = [FormCell(key, at, text, at) for at, (key, text) in enumerate(headings.items(), 1)]
        remarks = FormCell("remarks", len(blanks) + 1, "Remarks", len(blanks) + 1)
        for each in blanks:
            self._put(each.column, each.column, each.label, "heading")
        self._put(remarks.column, _LAST, "  " + remarks.label, "side heading")
        self._end_row(SheetRow((*blanks, remarks), table=True), 56)
        while self.filled + _ROW <= _PAGE:
            for at, number in enumerate([*map(_number_format, columns), "General"], 1):
                self._put(at, at, "", "input", number)
            self._put(remarks.column, _LAST, "", "text input")
            self._end_row(None)

    def finish(self) -> None:
        set_up(self.sheet)
        self.sheet.print_black_and_white()
        self.sheet.fit_to_pages(1, 1)
        self.sheet.set_selection(3, 2, 3, 2)


def write_template(path: Path) -> None:
    """Save a blank bench sheet for one specimen, as an xlsx workbook that imports once it is filled in."""
    with new_workbook(path) as styles:
        for key, page in bench_sheet.PAGES.items():
            form = _Form(styles, key, page)
            form.text(page.title, "title", 34)
            form.text(_HELP, "remark", 36)
            form.details(bench_sheet.HEADER, 2)
            if key == "drying":
                form.details(bench_sheet.DESCRIPTION, 1)
            if page.values:
                form.text("Specimen", "section", 30)
                form.values(page.values)
            form.text("Readings", "section", 30)
            if key == "drying":
                form.choices()
            form.text(page.advice, "remark", 36)
            form.table(page.columns)
            form.finish()

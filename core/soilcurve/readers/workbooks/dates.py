"""Dates that were typed on a bench sheet in the laboratory's order of day and month."""

from dataclasses import replace

from soilcurve.readers.sheets.cells import Content, Sheet
from soilcurve.readers.workbooks.bench_pages import is_bench_page
from soilcurve.records.times import date_order, settled


def with_dates_settled(sheets: list[Sheet], usual_order: str) -> list[Sheet]:
    """The sheets with each time on a bench page as a stamp. A page that proves another order is read in its own."""
    if not usual_order:
        return sheets
    return [_settled_page(sheet, usual_order) if is_bench_page(sheet) else sheet for sheet in sheets]


def _settled_page(sheet: Sheet, usual_order: str) -> Sheet:
    order = date_order(sheet.labels, usual_order)
    stamps: dict[Content, Content] = {text: settled(text, order) for text in sheet.labels}
    return replace(sheet, rows=[[stamps.get(cell, cell) for cell in row] for row in sheet.rows])

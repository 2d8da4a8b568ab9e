"""The Summary sheet: every specimen in one table, and then each one's details and notices."""

from collections.abc import Sequence

import msgspec

from soilcurve.chain.analysis import Analysis
from soilcurve.records.manifest import CALCULATED, InputCell, written
from soilcurve.views.overview import summary_table
from soilcurve.views.tables import Column
from soilcurve.writers.workbook.blocks import write_name, write_notice
from soilcurve.writers.workbook.cells import DISPLAY, OutputCell, SubscriptText, in_display_units, result_cell
from soilcurve.writers.workbook.page import Page
from soilcurve.writers.workbook.scope import NameScope
from soilcurve.writers.workbook.styles import significant_format

_COLUMNS_PER_PAGE = 7  # beside the names
_WHOLE_NUMBER_COLUMNS = ("readings", "cautions", "plasticity_index")  # the view has these as text


def write_summary(
    page: Page, analyses: Sequence[Analysis], scopes: Sequence[NameScope], for_printing: bool
) -> None:
    """Fill the sheet. A table `for_printing` is cut to the width of the page; one for sorting stays whole."""
    # The reasons are too long for a column, and stand under each specimen instead.
    name_column, *columns = [column for column in summary_table(analyses).columns if column.key != "reason"]
    part_width = _COLUMNS_PER_PAGE if for_printing else len(columns)
    for first in range(0, len(columns), part_width):
        title = "All specimens" if first == 0 else "All specimens, continued"
        page.section(f"{title} {CALCULATED}")
        _write_table(page, [name_column, *columns[first : first + part_width]], analyses, scopes)
    for index, analysis in enumerate(analyses):
        page.write_row()
        page.begin_specimen(index, new_page=False)
        _write_specimen(page, analysis)


def _write_table(
    page: Page, columns: Sequence[Column], analyses: Sequence[Analysis], scopes: Sequence[NameScope]
) -> None:
    page.headings([DISPLAY.label(column.symbol, column.quantity) for column in columns], over_labels=True)
    for row, (analysis, scope) in enumerate(zip(analyses, scopes, strict=True)):
        cells = [_table_cell(column, row, analysis, scope) for column in columns]
        page.write_row(*cells)


def _table_cell(column: Column, row: int, analysis: Analysis, scope: NameScope) -> OutputCell:
    if column.values is None:
        text = (column.texts or ())[row]
        if column.key in _WHOLE_NUMBER_COLUMNS and text.isdigit():
            return OutputCell(float(text), "value")
        return OutputCell(text, "cell")
    (value,) = in_display_units(column.values[row : row + 1], column.quantity)
    formula = None
    if column.key == "air_entry" and analysis.air_entry and not analysis.air_entry.extrapolated:
        formula = scope.qualified("ss_aev")
    return result_cell(value, formula, significant_format(value, 5))


def _write_specimen(page: Page, analysis: Analysis) -> None:
    write_name(page, analysis.specimen)
    for key, text in msgspec.structs.asdict(analysis.specimen.details).items():
        if text:
            label = key.capitalize().replace("_", " ")
            page.write_row(OutputCell(label), OutputCell(text, "text input", is_input=True, wide=True))
            page.record_input(InputCell(label, f"details.{key}", None, written(text)))
    if analysis.origin.caveat:
        page.paragraph(analysis.origin.caveat, "warning")
    reason = analysis.reasons.get("air_entry")
    if reason:
        page.paragraph(SubscriptText(f"No air-entry value. {reason}"), "warning")
    for notice in analysis.warnings:
        write_notice(page, notice, str(notice))

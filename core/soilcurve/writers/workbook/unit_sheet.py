"""The Units sheet: the soil units side by side, then each design curve with its bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from soilcurve.chain.design import SAFE_SIDE, DesignCurve, band_meaning
from soilcurve.records.manifest import CALCULATED
from soilcurve.views.figures import Figure
from soilcurve.views.tables import Column, Table
from soilcurve.writers.design import SPREAD, printed_unit, summary_tables
from soilcurve.writers.workbook.cells import DISPLAY, OutputCell, in_display_units, result_cell
from soilcurve.writers.workbook.charts import ChartMaker
from soilcurve.writers.workbook.formulas import LiveFormulas
from soilcurve.writers.workbook.page import Page
from soilcurve.writers.workbook.scope import NameScope

UNITS_NOTE = "Values from soilcurve, for the specimens in this workbook. They do not follow an edit."
_MAX_DRAWN_SPECIMENS = 50  # behind one design curve: Excel refuses a chart of more than 255 series
_NUMBER_FORMATS = {"k": "0.00E+00", "water": "0.0"}  # by quantity


def write_units(
    page: Page, chart_data: Page, designs: Sequence[DesignCurve], reasons: Mapping[str, str], max_charted: int
) -> None:
    """Fill the sheet. `reasons` say, by a unit's name, why it has no design curve."""
    if designs:
        page.paragraph(f"{band_meaning(designs[0].holds)} {SAFE_SIDE} {SPREAD}", "remark")
        for table in summary_tables(designs):
            _write_table(page, table)
    for name, reason in reasons.items():
        _write_unit_name(page, name, new_page=False)
        page.paragraph(reason, "warning")
    for index, design in enumerate(designs):
        _write_design(page, chart_data, design, with_charts=index < max_charted)


def _write_unit_name(page: Page, name: str, new_page: bool) -> None:
    page.write_row()
    page.invite_page_break(forced=new_page)
    page.write_row(OutputCell("Soil unit", "bar"), OutputCell(name, "name", wide=True))


def _write_design(page: Page, chart_data: Page, design: DesignCurve, with_charts: bool) -> None:
    printed = printed_unit(design, DISPLAY)
    _write_unit_name(page, design.name, new_page=with_charts)
    page.paragraph(printed.basis, "label")
    for caution in printed.cautions:
        page.paragraph(f"Caution. {caution}", "warning")
    for table in printed.tables:
        _write_table(page, table)
    if not with_charts:
        return
    charts = ChartMaker(chart_data, NameScope(""), LiveFormulas(), prefix="")
    for figure in printed.figures:
        chart = charts.chart(_chartable(figure, design))
        if chart:
            page.place_charts([chart])
        if figure.left_off:
            page.paragraph(figure.left_off, "remark")


def _chartable(figure: Figure, design: DesignCurve) -> Figure:
    """The figure with the specimens' curves at the back, and without its band.

    A chart cannot shade the band, whose edges are the bounds anyway.
    """
    specimen_curves = []
    if len(design.members) <= _MAX_DRAWN_SPECIMENS:
        specimen_curves = [series for series in figure.series if series.style == "guide"]
    others = [series for series in figure.series if series.style not in ("guide", "band")]
    return replace(figure, series=(*specimen_curves, *others))


def _write_table(page: Page, table: Table) -> None:
    page.section(f"{table.title} {CALCULATED}")
    headings = [DISPLAY.label(column.symbol, column.quantity) for column in table.columns]
    page.headings(headings, over_labels=table.columns[0].values is None)
    column_cells = [_column_cells(column, is_first=index == 0) for index, column in enumerate(table.columns)]
    for row in zip(*column_cells, strict=True):
        page.write_row(*row)


def _column_cells(column: Column, is_first: bool) -> list[OutputCell]:
    if column.values is not None:
        number_format = _NUMBER_FORMATS.get(column.quantity, "General")
        values = in_display_units(column.values, column.quantity)
        return [result_cell(value, None, number_format) for value in values]
    texts = column.texts or ()
    if is_first:  # these are names, even if they look like numbers
        return [OutputCell(text, "cell") for text in texts]
    return [OutputCell(float(text) if text.isdigit() else text, "value") for text in texts]

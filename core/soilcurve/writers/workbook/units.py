"""The Units sheet: the soil units side by side, then each design curve with its bounds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from soilcurve.base.units import Display
from soilcurve.chain.design import SAFE_SIDE, DesignCurve, band_meaning
from soilcurve.records.manifest import CALCULATED
from soilcurve.views.figures import Figure
from soilcurve.views.tables import Column, Table
from soilcurve.writers.design import SPREAD, printed_unit, summary_tables
from soilcurve.writers.workbook.charts import Charts
from soilcurve.writers.workbook.page import OutputCell, Page, calculated
from soilcurve.writers.workbook.tables import shown

NOTE = "Values from soilcurve, for the specimens in this workbook. They do not follow an edit."
_MOST_DRAWN = 50  # specimens behind one design curve: Excel refuses a chart of more than 255 series
_FORMATS = {"k": "0.00E+00", "water": "0.0"}
_DISPLAY = Display()


def _cells(column: Column, is_first: bool) -> list[OutputCell]:
    if column.values is None:
        if is_first:
            return [OutputCell(text, "cell") for text in column.texts or ()]
        return [OutputCell(float(text) if text.isdigit() else text, "value") for text in column.texts or ()]
    number = _FORMATS.get(column.quantity, "General")
    return [calculated(value, None, number) for value in shown(column.values, column.quantity)]


def _table(page: Page, table: Table) -> None:
    page.section(f"{table.title} {CALCULATED}")
    labels = (_DISPLAY.label(each.symbol, each.quantity) for each in table.columns)
    page.headings(labels, over_labels=table.columns[0].values is None)
    for row in zip(*(_cells(each, not at) for at, each in enumerate(table.columns)), strict=True):
        page.line(*row)


def _charted(figure: Figure, design: DesignCurve) -> Figure:
    """A chart cannot shade the band, whose edges are the bounds anyway."""
    dropped = ("band", "guide") if len(design.members) > _MOST_DRAWN else ("band",)
    kept = (each for each in figure.series if each.style not in dropped)
    return replace(figure, series=tuple(sorted(kept, key=lambda each: each.style != "guide")))


def _name(page: Page, name: str, new_page: bool) -> None:
    page.line()
    page.may_break(new_page)
    page.line(OutputCell("Soil unit", "bar"), OutputCell(name, "name", wide=True))


def write_units(
    page: Page, designs: Sequence[DesignCurve], reasons: Mapping[str, str], charts: Charts, most_charted: int
) -> None:
    """`reasons` are those of the units that have no curve."""
    if designs:
        page.paragraph(f"{band_meaning(designs[0].holds)} {SAFE_SIDE} {SPREAD}", "remark")
        for table in summary_tables(designs):
            _table(page, table)
    for name, reason in reasons.items():
        _name(page, name, new_page=False)
        page.paragraph(reason, "warning")
    for number, design in enumerate(designs):
        printed = printed_unit(design, _DISPLAY)
        _name(page, design.name, new_page=number < most_charted)
        page.paragraph(printed.basis, "label")
        for text in printed.cautions:
            page.paragraph(f"Caution. {text}", "warning")
        for table in printed.tables:
            _table(page, table)
        figures = printed.figures if number < most_charted else []
        for each in figures:
            if chart := charts.chart(_charted(each, design)):
                page.place_charts([chart])
            if each.left_off:
                page.paragraph(each.left_off, "remark")

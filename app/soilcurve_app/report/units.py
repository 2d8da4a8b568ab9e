"""The section on soil units: their summary, then each design curve with its bounds."""

from collections.abc import Iterator
from dataclasses import replace

from soilcurve.chain.design import SAFE_SIDE, band_meaning
from soilcurve.views.units import unit_designs
from soilcurve.writers.design import SPREAD, printed_unit, summary_tables
from soilcurve_app.look.markup import plain
from soilcurve_app.report.blocks import Block, NewPage, heading, paragraph
from soilcurve_app.report.from_views import chart, long_tables
from soilcurve_app.report.subjects import Report
from soilcurve_app.report.wording import highlighted

_CHART_HEIGHT = 280  # pixels
_SCOPE = "Each unit rests on those of its specimens that are in this report."


def soil_units(report: Report) -> Iterator[Block]:
    """The section on soil units. A report of one specimen has none, though the specimen may be in a unit."""
    if report.has_one_specimen:
        return
    display = report.display
    designs, refusals = unit_designs(report.analyses, report.project.band)
    if designs or refusals:
        yield heading("Soil units")
    if designs:
        yield paragraph(f"{_SCOPE} {band_meaning(designs[0].holds)} {SAFE_SIDE} {SPREAD}")
        for table in summary_tables(designs):
            yield from long_tables(table, display, table.title)
    for name, reason in refusals.items():
        yield paragraph(f"<b>{plain(name)}.</b> {plain(reason)}")

    for design in designs:
        unit = printed_unit(design, display)
        yield NewPage(report.title)
        yield heading(f"Soil unit: {plain(design.name)}")
        yield paragraph(plain(unit.basis))
        for caution in unit.cautions:
            yield highlighted("caution", "Caution:", plain(caution))
        for figure in unit.figures:
            yield replace(chart(figure, display, plain(figure.left_off)), height=_CHART_HEIGHT)
        for table in unit.tables:
            yield from long_tables(table, display, table.title)

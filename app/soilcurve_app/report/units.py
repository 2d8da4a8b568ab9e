"""The section on soil units: their summary, then each design curve with its bounds."""

from collections.abc import Iterator
from dataclasses import replace

from soilcurve.chain.design import SAFE_SIDE, band_meaning
from soilcurve.views.units import unit_designs
from soilcurve.writers.design import SPREAD, printed_unit, summary_tables
from soilcurve_app.look.markup import plain
from soilcurve_app.look.theme import LIGHT
from soilcurve_app.report.blocks import Block, NewPage, Prose, Report, heading
from soilcurve_app.report.specimen import chart, listings

_CHART_HEIGHT = 280


def soil_units(report: Report) -> Iterator[Block]:
    """A report of one specimen has none, though the specimen may be in a unit."""
    designs, reasons = unit_designs(report.analyses if len(report.subjects) > 1 else [], report.project.band)
    display = report.subjects[0].display
    if designs or reasons:
        yield heading("Soil units")
    if designs:
        scope = "Each unit rests on those of its specimens that are in this report."
        yield Prose(f"<p>{scope} {band_meaning(designs[0].holds)} {SAFE_SIDE} {SPREAD}</p>")
        for table in summary_tables(designs):
            yield from listings(table, display, table.title)
    yield from (Prose(f"<p><b>{plain(name)}.</b> {plain(reason)}</p>") for name, reason in reasons.items())
    for design in designs:
        printed = printed_unit(design, display)
        yield from (NewPage(report.title), heading(f"Soil unit: {plain(design.name)}"))
        yield Prose(f"<p>{plain(printed.basis)}</p>")
        for text in printed.cautions:
            yield Prose(f'<p style="background:{LIGHT.ground("caution")}"><b>Caution:</b> {plain(text)}</p>')
        for figure in printed.figures:
            yield replace(chart(figure, display, plain(figure.left_off)), height=_CHART_HEIGHT)
        for table in printed.tables:
            yield from listings(table, display, table.title)

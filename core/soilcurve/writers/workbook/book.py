"""The exported workbook: a summary, a sheet for each tab, and the project itself, hidden."""

import base64
import zlib
from collections.abc import Sequence
from pathlib import Path

import msgspec

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.kinds import KINDS
from soilcurve.records.manifest import (
    CALCULATED,
    CHART_SHEET,
    EMBEDDED_SHEET,
    INTEGRAL_SHEET,
    MANIFEST_PART,
    PROJECT_PART,
    InputCell,
    Manifest,
    written,
)
from soilcurve.records.project import Project
from soilcurve.views.elements import Context
from soilcurve.views.overview import summary_table
from soilcurve.views.tables import Column
from soilcurve.views.tabs import TABS
from soilcurve.views.units import unit_designs
from soilcurve.writers.project import project_bytes
from soilcurve.writers.workbook import integral, live, units
from soilcurve.writers.workbook.blocks import TabBlock, write_name, write_warning
from soilcurve.writers.workbook.charts import Charts
from soilcurve.writers.workbook.page import OutputCell, Page, SubscriptText, calculated
from soilcurve.writers.workbook.scope import NameScope
from soilcurve.writers.workbook.styles import TOO_LARGE, Styles, new_workbook, number_format
from soilcurve.writers.workbook.tables import shown

# Beyond these numbers of specimens, spreadsheet programs take minutes to open the file.
MOST_CHARTED = 20
MOST_SUMMED = 200
_TOO_MANY_READINGS = 100_000  # sure to pass the limits of an import, so there is no need to wait and see

_SUMMARY_COLUMNS = 7
_CHUNK = 30_000  # a cell holds 32,767 characters; a multiple of four keeps '=' from starting one
_CONTEXT = Context(options={"swcc.entry": ""})  # every method's readings in one table
_KEY = (
    "Yellow cells are inputs, and are read if you import this workbook. Black numbers are live formulas.\n"
    "Grey italics are values from soilcurve, and do not follow an edit. Fits are not repeated here."
)


def _has_something(analysis: Analysis, tab: str) -> bool:
    """The numbered tabs are always there, since their formulas refer to each other."""
    return tab in live.PREFIXES or TABS[tab].is_used(analysis)


def _page(styles: Styles, name: str, note: str = _KEY) -> Page:
    page = Page(styles, name)
    page.line(OutputCell(name, "title"))
    page.paragraph(SubscriptText(note), "remark")
    return page


def _summary_cell(column: Column, row: int, analysis: Analysis, scope: NameScope) -> OutputCell:
    if column.values is None:
        text = (column.texts or ())[row]
        return (
            OutputCell(float(text), "value")
            if column.key in ("readings", "cautions", "plasticity_index") and text.isdigit()
            else OutputCell(text, "cell")
        )
    value, entry = shown(column.values[row : row + 1], column.quantity)[0], analysis.air_entry
    is_live = column.key == "air_entry" and entry and not entry.extrapolated
    return calculated(value, scope.named("ss_aev") if is_live else None, number_format(value, 5))


def _summary(page: Page, analyses: Sequence[Analysis], scopes: Sequence[NameScope]) -> None:
    for most, lacking in ((MOST_CHARTED, "charts"), (MOST_SUMMED, "the permeability sum")):
        if len(analyses) > most:
            page.paragraph(
                f"Only the first {most} specimens have {lacking}. Export others on their own.", "remark"
            )
    table, display = summary_table(analyses), Display()
    # The reasons are too long for a column, and stand under each specimen below.
    name, *columns = [each for each in table.columns if each.key != "reason"]
    # A few specimens are for printing, so their table is cut to the page. Many are for sorting, and stay whole.
    across = _SUMMARY_COLUMNS if len(analyses) <= MOST_CHARTED else len(columns)
    for first in range(0, len(columns), across):
        part = [name, *columns[first : first + across]]
        page.section(f"All specimens{', continued' * bool(first)} {CALCULATED}")
        page.headings((display.label(each.symbol, each.quantity) for each in part), over_labels=True)
        for row, scope in enumerate(scopes):
            page.line(*(_summary_cell(column, row, analyses[row], scope) for column in part))
    for number, analysis in enumerate(analyses):
        page.line()
        page.begin(number, new_page=False)
        write_name(page, analysis.specimen)
        for key, text in msgspec.structs.asdict(analysis.specimen.details).items():
            if text:
                title = key.capitalize().replace("_", " ")
                page.line(OutputCell(title), OutputCell(text, "text input", entered=True, wide=True))
                page.block.slots.append(InputCell(title, f"details.{key}", None, written(text)))
        if analysis.origin.caveat:
            page.paragraph(analysis.origin.caveat, "warning")
        if reason := analysis.reasons.get("air_entry"):
            page.paragraph(SubscriptText(f"No air-entry value. {reason}"), "warning")
        for notice in analysis.warnings:
            write_warning(page, notice, str(notice))


def _specimen(pages: dict[str, Page], number: int, analysis: Analysis, scope: NameScope) -> None:
    for name, tab in TABS.items():
        if not _has_something(analysis, name):
            continue
        own = live.TABS[name](analysis) if name in live.TABS else live.LiveFormulas()
        if name == "permeability" and number < MOST_SUMMED and (found := integral.permeability_sum(analysis)):
            integral.write_sum(pages[INTEGRAL_SHEET], scope, analysis.specimen.name, found)
            own = integral.live(analysis, found)
        page, view, prefix = pages[name], tab.view(analysis, _CONTEXT), live.PREFIXES.get(name, "")
        figures = view.figures if number < MOST_CHARTED else []
        page.line()
        page.begin(number, new_page=bool(figures))
        TabBlock(page, scope, analysis, view, own, prefix).write()
        charts = Charts(pages[CHART_SHEET], scope, own, prefix)
        page.place_charts([chart for figure in figures if (chart := charts.chart(figure))])


def _embed(styles: Styles, parts: dict[str, bytes]) -> None:
    sheet = styles.book.add_worksheet(EMBEDDED_SHEET)
    sheet.write_string(
        0, 0, "soilcurve reads this sheet when it imports the workbook. Please leave it as it is."
    )
    row = 1
    for name, data in parts.items():
        text = base64.b64encode(zlib.compress(data)).decode()
        for start in range(0, len(text), _CHUNK):
            sheet.write_string(row, 0, name)
            sheet.write_string(row, 1, text[start : start + _CHUNK])
            row += 1
    sheet.hide()


def write_workbook(
    analyses: Sequence[Analysis], path: Path, progress: Progress = no_progress, project: Project | None = None
) -> None:
    """Save the analyses as an xlsx workbook. If that fails or is cancelled, any old file is intact.

    `project` holds the same specimens, with their job.
    """
    if not analyses:
        raise InputError("There is no specimen to export.")
    project = project or Project().added(each.specimen for each in analyses)
    readings = sum(len(kind.rows(each)) for each in project.specimens for kind in KINDS.values())
    if readings >= _TOO_MANY_READINGS:
        raise InputError(TOO_LARGE)
    scopes = [NameScope(f"_{number + 1}" if len(analyses) > 1 else "") for number in range(len(analyses))]
    designs, reasons = unit_designs(analyses if len(analyses) > 1 else [], project.band)
    with new_workbook(path) as styles:
        pages = {"summary": _page(styles, "Summary")}
        if designs or reasons:
            pages["units"] = _page(styles, "Units", units.NOTE)
        for name, tab in TABS.items():
            if any(_has_something(each, name) for each in analyses):
                pages[name] = _page(styles, tab.title)
        read_back = list(pages.values())
        workings = {INTEGRAL_SHEET: integral.METHOD, CHART_SHEET: "The points that the charts draw."}
        pages |= {name: _page(styles, name, note) for name, note in workings.items()}
        _summary(pages["summary"], analyses, scopes)
        if "units" in pages:
            charts = Charts(pages[CHART_SHEET], NameScope(""), live.LiveFormulas(), "")
            units.write_units(pages["units"], designs, reasons, charts, MOST_CHARTED)
        for number, (analysis, scope) in enumerate(zip(analyses, scopes, strict=True)):
            progress(number, len(analyses))
            _specimen(pages, number, analysis, scope)
        manifest: Manifest = {page.name: page.finish() for page in read_back}
        for name in workings:
            pages[name].finish()
        _embed(
            styles,
            {
                PROJECT_PART: project_bytes(project, readable=False),
                MANIFEST_PART: msgspec.json.encode(manifest),
            },
        )
        progress(len(analyses), len(analyses))

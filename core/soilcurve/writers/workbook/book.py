"""The exported workbook: a summary, a sheet for each tab, and the project itself, hidden."""

import base64
import zlib
from collections.abc import Sequence
from pathlib import Path

import msgspec

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.kinds import KINDS
from soilcurve.records.manifest import (
    CHART_SHEET,
    EMBEDDED_SHEET,
    INTEGRAL_SHEET,
    MANIFEST_PART,
    PROJECT_PART,
    Manifest,
)
from soilcurve.records.project import Project
from soilcurve.views.elements import Context
from soilcurve.views.tabs import TABS
from soilcurve.views.units import unit_designs
from soilcurve.writers.project import project_bytes
from soilcurve.writers.workbook.blocks import TabBlock
from soilcurve.writers.workbook.cells import OutputCell, SubscriptText
from soilcurve.writers.workbook.charts import ChartMaker
from soilcurve.writers.workbook.formulas import PREFIXES, LiveFormulas
from soilcurve.writers.workbook.integral import (
    METHOD_NOTE,
    permeability_formulas,
    permeability_sum,
    write_sum,
)
from soilcurve.writers.workbook.live import tab_formulas
from soilcurve.writers.workbook.page import Page
from soilcurve.writers.workbook.scope import NameScope
from soilcurve.writers.workbook.styles import TOO_LARGE, Styles, new_workbook
from soilcurve.writers.workbook.summary_sheet import write_summary
from soilcurve.writers.workbook.unit_sheet import UNITS_NOTE, write_units

# Beyond these numbers of specimens, spreadsheet programs take minutes to open the file.
MOST_CHARTED = 20
MOST_SUMMED = 200
_TOO_MANY_READINGS = 100_000  # sure to pass the limits of an import, so there is no need to wait and see

# A cell holds 32,767 characters. A multiple of four keeps the padding '=' from starting one.
_CHARACTERS_PER_CELL = 30_000
_CONTEXT = Context(options={"swcc.entry": ""})  # every method's readings in one table
_COLOUR_KEY = (
    "Yellow cells are inputs, and are read if you import this workbook. Black numbers are live formulas.\n"
    "Grey italics are values from soilcurve, and do not follow an edit. Fits are not repeated here."
)


def write_workbook(
    analyses: Sequence[Analysis], path: Path, progress: Progress = no_progress, project: Project | None = None
) -> None:
    """Save the analyses as an xlsx workbook. If that fails or is cancelled, any old file is intact.

    `project` holds the same specimens, with their job.
    """
    if not analyses:
        raise InputError("There is no specimen to export.")
    project = project or Project().added(analysis.specimen for analysis in analyses)
    if _reading_count(project) >= _TOO_MANY_READINGS:
        raise InputError(TOO_LARGE)
    if len(analyses) == 1:
        scopes = [NameScope("")]
    else:
        scopes = [NameScope(f"_{number}") for number in range(1, len(analyses) + 1)]
    designs, unit_reasons = unit_designs(analyses if len(analyses) > 1 else [], project.band)

    with new_workbook(path) as styles:
        sheets = _Sheets(styles, analyses, has_units=bool(designs or unit_reasons))
        _write_limits(sheets.summary, len(analyses))
        write_summary(sheets.summary, analyses, scopes, for_printing=len(analyses) <= MOST_CHARTED)
        if sheets.units:
            write_units(sheets.units, sheets.chart_data, designs, unit_reasons, MOST_CHARTED)
        for index, analysis in enumerate(analyses):
            progress(index, len(analyses))
            for tab in TABS:
                if _has_block(analysis, tab):
                    _write_block(sheets, tab, index, analysis, scopes[index])
        manifest = sheets.finish()
        embedded = {
            PROJECT_PART: project_bytes(project, readable=False),
            MANIFEST_PART: msgspec.json.encode(manifest),
        }
        _write_embedded_sheet(styles, embedded)
        progress(len(analyses), len(analyses))


def _reading_count(project: Project) -> int:
    return sum(len(kind.rows(specimen)) for specimen in project.specimens for kind in KINDS.values())


def _has_block(analysis: Analysis, tab: str) -> bool:
    # The numbered tabs are always there, since their formulas refer to each other.
    return tab in PREFIXES or TABS[tab].is_used(analysis)


def _titled_page(styles: Styles, name: str, note: str) -> Page:
    page = Page(styles, name)
    page.write_row(OutputCell(name, "title"))
    page.paragraph(SubscriptText(note), "remark")
    return page


class _Sheets:
    """The workbook's sheets, made in the order in which they stand."""

    def __init__(self, styles: Styles, analyses: Sequence[Analysis], has_units: bool) -> None:
        self.summary = _titled_page(styles, "Summary", _COLOUR_KEY)
        self.units = _titled_page(styles, "Units", UNITS_NOTE) if has_units else None
        self.tabs: dict[str, Page] = {}
        for key, tab in TABS.items():
            if any(_has_block(analysis, key) for analysis in analyses):
                self.tabs[key] = _titled_page(styles, tab.title, _COLOUR_KEY)
        self.integral = _titled_page(styles, INTEGRAL_SHEET, METHOD_NOTE)
        self.chart_data = _titled_page(styles, CHART_SHEET, "The points that the charts draw.")

    def finish(self) -> Manifest:
        """Finish every sheet, and return the manifest of those that an import reads."""
        manifest = {}
        for page in (self.summary, self.units, *self.tabs.values()):
            if page:
                manifest[page.name] = page.finish()
        self.integral.finish()
        self.chart_data.finish(hidden=True)
        return manifest


def _write_limits(page: Page, specimen_count: int) -> None:
    if specimen_count > MOST_CHARTED:
        page.paragraph(
            f"Only the first {MOST_CHARTED} specimens have charts. Export others on their own.", "remark"
        )
    if specimen_count > MOST_SUMMED:
        page.paragraph(
            f"Only the first {MOST_SUMMED} specimens have the permeability sum. Export others on their own.",
            "remark",
        )


def _write_block(sheets: _Sheets, tab: str, index: int, analysis: Analysis, scope: NameScope) -> None:
    """Write the specimen with this index on one tab's sheet, with its charts."""
    if tab == "permeability" and index < MOST_SUMMED:
        live = _write_permeability_sum(sheets.integral, analysis, scope)
    else:
        live = tab_formulas(tab, analysis)
    page = sheets.tabs[tab]
    view = TABS[tab].view(analysis, _CONTEXT)
    figures = view.figures if index < MOST_CHARTED else []
    page.write_row()
    page.begin_specimen(index, new_page=bool(figures))
    TabBlock(page, scope, analysis, tab, view, live).write()
    maker = ChartMaker(sheets.chart_data, scope, live, PREFIXES.get(tab, ""))
    charts = [maker.chart(figure) for figure in figures]
    page.place_charts([chart for chart in charts if chart])


def _write_permeability_sum(page: Page, analysis: Analysis, scope: NameScope) -> LiveFormulas:
    """Write the specimen's sum, if it has one, and return the formulas that read it."""
    table = permeability_sum(analysis)
    if table is None:
        return LiveFormulas()
    write_sum(page, scope, analysis.specimen.name, table)
    return permeability_formulas(analysis, table)


def _write_embedded_sheet(styles: Styles, parts: dict[str, bytes]) -> None:
    """Write the hidden sheet. Each part is compressed, and runs as base64 text down the rows with its name."""
    sheet = styles.book.add_worksheet(EMBEDDED_SHEET)
    sheet.write_string(
        0, 0, "soilcurve reads this sheet when it imports the workbook. Please leave it as it is."
    )
    row = 1
    for name, data in parts.items():
        text = base64.b64encode(zlib.compress(data)).decode()
        for start in range(0, len(text), _CHARACTERS_PER_CELL):
            sheet.write_string(row, 0, name)
            sheet.write_string(row, 1, text[start : start + _CHARACTERS_PER_CELL])
            row += 1
    sheet.hide()

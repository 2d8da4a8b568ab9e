"""A workbook that soilcurve exported and that has lost its hidden sheet. Its inputs are read by their labels."""

from itertools import groupby, pairwise

from soilcurve.readers.layout import FileTable, Layout, Property
from soilcurve.readers.properties import find_properties
from soilcurve.readers.questions import settle
from soilcurve.readers.sheets.cells import Content, Sheet, as_text
from soilcurve.readers.tables import find_tables
from soilcurve.readers.workbooks.exported import block_starts
from soilcurve.records.fields import TIME
from soilcurve.records.manifest import CALCULATED, EMBEDDED_SHEET

_NOTE = (
    f"The workbook's hidden sheet '{EMBEDDED_SHEET}' is missing or damaged, so only the readings and initial "
    "states were read. Check the equations and other settings."
)


def is_export(sheets: list[Sheet]) -> bool:
    return any(
        block_starts(sheet) and any(as_text(row[0]).endswith(CALCULATED) for row in sheet.rows[:200] if row)
        for sheet in sheets
    )


def _inputs(sheet: Sheet, start: int, end: int) -> Sheet:
    """One block without its results and weighings, in the rows that it has in the file."""
    rows: list[list[Content]] = [[]] * start
    for _, run in groupby(sheet.rows[start:end], lambda row: any(cell is not None for cell in row)):
        section = list(run)
        title, heading = (as_text(next(iter(row), None)) for row in [*section, []][:2])
        # Weighings would pass for a drying test of their own.
        rows += [[]] * len(section) if title.endswith(CALCULATED) or heading == TIME.title else section
    return Sheet(sheet.name, rows)


def salvage(name: str, sheets: list[Sheet]) -> Layout:
    layout = Layout(name, notes=[_NOTE], is_salvaged=True)
    tables: dict[Content, list[FileTable]] = {}
    loose: list[tuple[Content, Property]] = []
    for sheet in sheets:
        for start, end in pairwise([*block_starts(sheet), len(sheet.rows)]):
            block, specimen = _inputs(sheet, start, end), sheet.at(start, 1)
            # The depth profile has water contents and suctions too, but its suctions are results.
            own = [each for each in find_tables(block) if each.recognised and each.columns[0].role != "name"]
            # Remarks stand to the right of the values.
            properties = find_properties(Sheet(sheet.name, [row[:2] for row in block.rows]), own)
            for table in own:
                table.properties, table.title = list(properties), as_text(block.at(table.top - 1, 0))
            tables.setdefault(specimen, []).extend(own)
            loose += [] if own else [(specimen, each) for each in properties if each.role == "ks"]
    for specimen, found in loose:
        for table in tables[specimen][:1]:
            table.properties.append(found)
    layout.tables = [table for own in tables.values() for table in own]
    settle(layout)
    return layout

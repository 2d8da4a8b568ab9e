"""From sheets of cells to a layout: which tables hold measurements, and whose properties are whose."""

import re
from functools import partial

from soilcurve.base.errors import Progress, no_progress
from soilcurve.readers.blocks import add_stray_columns
from soilcurve.readers.labels import MODELLED, classify, normalised
from soilcurve.readers.layout import AGAINST_SUCTION, FileTable, Layout, Property, is_weighed
from soilcurve.readers.properties import find_properties, owner
from soilcurve.readers.questions import settle
from soilcurve.readers.reshape import stacked, turned
from soilcurve.readers.sheets.cells import Sheet, rough_number
from soilcurve.readers.tables import find_tables

_HYPROP_RETENTION = re.compile(r"evaluation\W*retention")
_HYPROP_NOTE = (
    "The densities and porosity on the Information sheet were not read, since HYPROP may assume them."
)
_HYPROP_CONDUCTIVITY = re.compile(r"evaluation\W*conductivity.*pf")


def _tables(sheet: Sheet, progress: Progress) -> list[FileTable]:
    tables = find_tables(sheet, progress)
    notes: list[str] = []
    for reshape in (
        () if any(table.recognised for table in tables) else (partial(stacked, notes=notes), turned)
    ):
        if (other := reshape(sheet)) and (found := [each for each in find_tables(other) if each.recognised]):
            for column in (column for table in found for column in table.columns):
                column.rearranged = True
            found[0].notes += notes
            return found
    return tables


def _properties(sheet: Sheet, tables: list[FileTable]) -> list[Property]:
    if all(table.sheet is sheet for table in tables):
        return find_properties(sheet, tables)
    # Where the readings run across the sheet, a label may be a heading, and a run of numbers is readings.
    return [
        each
        for each in find_properties(sheet, [])
        if sum(rough_number(cell) is not None for cell in sheet.rows[each.row]) < 3
        and (each.role == "name" or rough_number(each.content) is not None)
    ]


def _lone_columns(sheet: Sheet, tables: list[FileTable]) -> list[str]:
    """Readings under a known heading whose partner column is missing, so that they are in no table."""
    if sheet.hidden or any(table.sheet is not sheet for table in tables):
        return []
    taken = {row for table in tables for row in (table.top, *table.rows)}
    return [
        f"The readings under '{cell}' at {sheet.address(row, column)} were not read: no column goes with them."
        for row, cells in enumerate(sheet.rows)
        if row not in taken and row + 1 not in taken
        for column, cell in enumerate(cells)
        if isinstance(cell, str)
        and classify(cell).role in ("suction", "void_ratio", *AGAINST_SUCTION)
        and all(rough_number(sheet.at(row + below, column)) is not None for below in (1, 2, 3))
    ]


def survey(name: str, sheets: list[Sheet], progress: Progress = no_progress) -> Layout:
    layout = Layout(name)
    # A HYPROP export repeats its readings on several sheets, and its porosity rests on an assumed density.
    hyprop = any(_HYPROP_RETENTION.match(normalised(sheet.name)) for sheet in sheets)
    for sheet in sheets:
        title = normalised(sheet.name)
        if hyprop and not (_HYPROP_RETENTION.match(title) or _HYPROP_CONDUCTIVITY.match(title)):
            if title.startswith("information"):
                layout.properties += [each for each in find_properties(sheet, []) if each.role == "name"]
                layout.notes.append(_HYPROP_NOTE)
            continue
        tables = _tables(sheet, progress)
        progress(0, 0)
        layout.tables += tables
        layout.notes += _lone_columns(sheet, tables)[:4]
        tests = [table for table in tables if table.recognised and table.use] or tables
        for found in _properties(sheet, tables):
            (owner(found, tests) if tests else layout).properties.append(found)
        progress(0, 0)
        add_stray_columns(tables)
    # Where a file has both, the laboratory's own reduction stands and its weighings are named as not read.
    weighed = [table for table in layout.used if is_weighed(table.columns)]
    reduced = {c.role for table in layout.used if not is_weighed(table.columns) for c in table.columns}
    for table in weighed:
        table.use = ("suction" if table.with_role("suction") else "void_ratio") not in reduced
    doubtful = [t for t in layout.used if t.sheet.hidden or MODELLED.search(normalised(t.sheet.name))]
    rivals = {bool(other.with_role("suction")) for other in set(layout.used) - set(doubtful)}
    for table in doubtful:
        # A sheet called 'Fit' may well hold the only copy of its test.
        table.use = bool(table.with_role("suction")) not in rivals
    settle(layout, progress)
    return layout

"""Proposing a layout for some sheets: first where the tables are, and then what their columns hold."""

import re
from collections import defaultdict
from dataclasses import replace

from soilcurve.base.errors import Progress, no_progress
from soilcurve.readers.detect.columns import roles
from soilcurve.readers.detect.columns.key_evidence import with_keys
from soilcurve.readers.detect.columns.units import with_inferred_unit
from soilcurve.readers.detect.groups import is_weighed
from soilcurve.readers.detect.headings import MODELLED, classify
from soilcurve.readers.detect.tables.blocks import titled_blocks, with_stray_columns
from soilcurve.readers.detect.tables.headed import headed_tables
from soilcurve.readers.detect.tables.labelled import find_values, owner
from soilcurve.readers.detect.tables.reshape import Reshaped, stacked, turned
from soilcurve.readers.detect.tables.rows import with_rows
from soilcurve.readers.detect.tables.unheaded import are_alike, rows_outside, unheaded_tables
from soilcurve.readers.layout.record import LabelledValue, Layout, Table, revised_together
from soilcurve.readers.layout.roles import AGAINST_SUCTION
from soilcurve.readers.layout.units import normalised
from soilcurve.readers.sheets.cells import Sheet, is_number

_HYPROP_RETENTION = re.compile(r"evaluation\W*retention")
_HYPROP_CONDUCTIVITY = re.compile(r"evaluation\W*conductivity.*pf")
_HYPROP_NOTE = (
    "The densities and porosity on the Information sheet were not read, since HYPROP may assume them."
)
_FEWEST_READINGS = 3
_MOST_LONE_COLUMNS = 4  # that are named on one sheet


def find_tables(sheet: Sheet, progress: Progress = no_progress) -> list[Table]:
    """A sheet's recognised tables, and then any other block of numbers, for the user to explain."""
    recognised = with_rows(headed_tables(sheet, progress), progress)
    tables = recognised + unheaded_tables(sheet, recognised)
    return [block for table in tables for block in titled_blocks(table)]


def _reshaped_tables(reshaped: Reshaped) -> list[Table]:
    tables: list[Table] = []
    for table in find_tables(reshaped.sheet):
        if table.is_recognised:
            columns = tuple(replace(column, is_rearranged=True) for column in table.columns)
            notes = table.notes if tables else table.notes + reshaped.notes
            table = replace(table, columns=columns, notes=notes, shape=reshaped.shape)
            tables.append(replace(table, is_water_unnamed=reshaped.is_water_unnamed))
    return tables


def _tables_in_any_shape(sheet: Sheet, progress: Progress) -> list[Table]:
    tables = find_tables(sheet, progress)
    if not any(table.is_recognised for table in tables):
        for reshape in (stacked, turned):
            reshaped = reshape(sheet)
            if reshaped and (recognised := _reshaped_tables(reshaped)):
                return recognised
    return tables


def _is_reshaped(tables: list[Table]) -> bool:
    return any(table.shape != "down" for table in tables)


def _labelled_values(sheet: Sheet, tables: list[Table]) -> list[LabelledValue]:
    if not _is_reshaped(tables):
        return find_values(sheet, tables)
    # Where the readings run across the sheet, a label may be a heading, and a run of numbers is readings.
    values = []
    for value in find_values(sheet, []):
        is_among_readings = sum(map(is_number, sheet.rows[value.row])) >= _FEWEST_READINGS
        if not is_among_readings and (value.role == "name" or is_number(value.content)):
            values.append(value)
    return values


def _with_values(tables: list[Table], values: list[LabelledValue]) -> list[Table]:
    tests = [table for table in tables if table.is_recognised and table.is_used] or tables
    owned: dict[Table, list[LabelledValue]] = defaultdict(list)
    for value in values:
        owned[owner(value, tests)].append(value)
    return [replace(table, values=tuple(owned[table])) for table in tables]


def _notes_on_lone_columns(sheet: Sheet, tables: list[Table]) -> list[str]:
    """A note for readings under a known heading whose partner column is missing, so that they are in no table."""
    if sheet.hidden or _is_reshaped(tables):
        return []
    free_rows = rows_outside(sheet, tables) - {table.top for table in tables}
    notes = []
    for row in sorted(row for row in free_rows if row + 1 in free_rows):
        for index, cell in enumerate(sheet.rows[row]):
            if not isinstance(cell, str) or cell not in sheet.labels:
                continue
            is_heading = classify(cell).role in ("suction", "void_ratio", *AGAINST_SUCTION)
            under = range(row + 1, row + 1 + _FEWEST_READINGS)
            if is_heading and all(map(is_number, sheet.down(under, index))):
                place = sheet.address(row, index)
                notes.append(
                    f"The readings under '{cell}' at {place} were not read: no column goes with them."
                )
    return notes[:_MOST_LONE_COLUMNS]


def _located(name: str, sheets: list[Sheet], progress: Progress) -> Layout:
    """A layout that says where the tables and labelled values are, and what the headings alone show."""
    tables: list[Table] = []
    loose_values: list[LabelledValue] = []
    notes: list[str] = []
    # A HYPROP export repeats its readings on several sheets, and its porosity rests on an assumed density.
    is_hyprop = any(_HYPROP_RETENTION.match(normalised(sheet.name)) for sheet in sheets)
    for sheet in sheets:
        title = normalised(sheet.name)
        if is_hyprop and not (_HYPROP_RETENTION.match(title) or _HYPROP_CONDUCTIVITY.match(title)):
            if title.startswith("information"):
                loose_values += [value for value in find_values(sheet, []) if value.role == "name"]
                notes.append(_HYPROP_NOTE)
            continue
        own_tables = _tables_in_any_shape(sheet, progress)
        progress(0, 0)
        notes += _notes_on_lone_columns(sheet, own_tables)
        values = _labelled_values(sheet, own_tables)
        progress(0, 0)
        if own_tables:
            tables += with_stray_columns(_with_values(own_tables, values))
        else:
            loose_values += values
    return Layout(name, tuple(tables), tuple(loose_values), tuple(notes))


def _without_reduced_weighings(layout: Layout) -> Layout:
    """Where a file has both, the laboratory's own reduction stands, and its weighings are not used."""
    reduced = [table for table in layout.used if not is_weighed(table.columns)]

    def revised(table: Table) -> Table:
        step_role = "suction" if table.having("suction") else "void_ratio"
        is_repeated = is_weighed(table.columns) and any(other.having(step_role) for other in reduced)
        return replace(table, is_used=False) if is_repeated else table

    return layout.with_each_used(revised)


def _without_doubtful_sheets(layout: Layout) -> Layout:
    """A table on a hidden sheet, or on one called 'Fit', is used only if it is the only copy of its test."""

    def is_doubtful(table: Table) -> bool:
        return table.sheet.hidden or MODELLED.search(normalised(table.sheet.name)) is not None

    def is_against_suction(table: Table) -> bool:
        return bool(table.having("suction"))

    sound_tests = {is_against_suction(table) for table in layout.used if not is_doubtful(table)}

    def revised(table: Table) -> Table:
        is_repeated = is_doubtful(table) and is_against_suction(table) in sound_tests
        return replace(table, is_used=False) if is_repeated else table

    return layout.with_each_used(revised)


def _with_likeliest_used(tables: tuple[Table, ...]) -> tuple[Table, ...]:
    """The tables of a file in which none was fit for use, with the largest in use, and any blocks that are like it."""
    likeliest = max(tables, key=lambda table: (table.is_recognised, len(table.rows)))
    columns = roles.with_guessed_pair(likeliest).columns
    revised = []
    for table in tables:
        if table is likeliest or (not table.is_recognised and are_alike(likeliest, table)):
            table = replace(table, is_used=True, columns=columns, columns_from=likeliest.columns_from)
        revised.append(table)
    return tuple(revised)


def with_columns_settled(layout: Layout, progress: Progress = no_progress) -> Layout:
    """The layout with each column's role and unit filled in, as far as the evidence allows."""

    def settled(table: Table) -> Table:
        for column in table.columns:
            progress(0, 0)
            table = with_inferred_unit(table, column.index)
        table = roles.without_pressures(table)
        table = roles.without_repeated_suctions(table)
        table = roles.with_moisture_ratios_reopened(layout, table)
        progress(0, 0)
        return with_keys(table)

    tables = layout.tables
    if tables and not layout.used:
        tables = _with_likeliest_used(tables)
    return replace(layout, tables=tuple(revised_together(tables, settled)))


def propose_layout(name: str, sheets: list[Sheet], progress: Progress = no_progress) -> Layout:
    """The likeliest layout of a file's sheets. What the evidence leaves open stays open."""
    layout = _located(name, sheets, progress)
    layout = _without_reduced_weighings(layout)
    layout = _without_doubtful_sheets(layout)
    return with_columns_settled(layout, progress)

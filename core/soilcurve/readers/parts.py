"""Cutting the tables into parts: the readings of one test on one specimen."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.base.numerals import listing
from soilcurve.chain.kinds import DECLARED
from soilcurve.readers.keys import key_columns, row_keys
from soilcurve.readers.labels import (
    BY_MASS,
    PROPERTY_ROLES,
    RAW_ROLES,
    SIEVE_ROLES,
    WATER_ROLES,
    branch_named,
)
from soilcurve.readers.layout import FileColumn, FileTable, Property, groups, is_weighed, take_turns
from soilcurve.readers.row_units import unit_column
from soilcurve.readers.series import Row
from soilcurve.readers.sheets.cells import Content, Sheet, as_text, rough_number
from soilcurve.readers.values import LEFT_OUT, column_cells, complaint, sheet_mark
from soilcurve.records.specimen import Cell

_REJECTED = re.compile(r"(?i)\b(discard|reject|exclude|omit|outlier|invalid|suspect|leak|do not use)")

Pair = tuple[str, FileColumn, FileColumn]
"""A kind of test, with its x and y."""


@dataclass(eq=False)
class Portion:
    """`kind` is a key of `KINDS`. `key` is its name in a column of names.

    Where `y` is a wet mass, `raw` has the other weighings and dimensions, by role and row of the sheet.
    """

    kind: str
    table: FileTable
    x: FileColumn
    y: FileColumn
    key: str
    rows: list[Row] = field(default_factory=list)
    properties: list[Property] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    raw: dict[str, dict[int, Cell]] = field(default_factory=dict)


def _pairs(table: FileTable, group: list[FileColumn], notes: list[str]) -> list[Pair]:
    def having(*roles: str) -> list[FileColumn]:
        return [column for role in roles for column in group if column.role == role]

    pairs = []
    waters = having(*BY_MASS, "theta", "saturation") or having("wet_mass")[:1]
    suctions = having("suction")
    if len(suctions) > 1 and take_turns(table, suctions):
        notes.append(f"The suctions in {listing(suctions)} were read as one series.")
    else:
        suctions = suctions[:1]
    for x in suctions:
        pairs += [("swcc", x, y) for y in waters if y.role == waters[0].role]
        for y in having("k", *DECLARED):
            if y.unit:
                pairs.append((y.role, x, y))
            else:
                notes.append(f"The unit of {y} is not clear, so it was not read.")
    for ratio in having("void_ratio")[:1]:
        pairs += [("shrinkage", w, ratio) for w in waters[:1]]
        pairs += [("oedometer", ratio, k) for k in having("k")[:1] if not having("suction")]
    for size in (having("volume") or having("thickness"))[:1]:
        # A ring's size is the same throughout; a shrinking specimen's changes within one test.
        sizes = {
            each
            for each in zip(row_keys(table)[0], *map(table.numbers, having(*RAW_ROLES)), strict=True)
            if any(each[1:])
        }
        if not having("suction") or len(sizes) > len({each[0] for each in sizes}):
            pairs += [("shrinkage", size, y) for y in having("wet_mass")[:1]]
    for size in having("diameter")[:1]:
        pairs += [("sieve", size, y) for y in having(*SIEVE_ROLES)[:1]]
    return pairs


def passed_over_note(columns: list[FileColumn]) -> str:
    return f"Passed over: {listing(columns, 40)}." if columns else ""


def _account(table: FileTable, pairs: list[Pair], notes: list[str], cautions: list[str]) -> None:
    """Say what was guessed about the columns, and name each one that is not read."""
    keys = key_columns(table)
    used = {column for _, x, y in pairs for column in (x, y)} | {*keys, *table.with_role("branch")[:1]}
    used.update(table.with_role("included", *PROPERTY_ROLES))
    used.update(filter(None, [unit_column(table, column) for column in used]))
    if is_weighed(table.columns):
        used.update(column for role in RAW_ROLES for column in table.with_role(role)[:1])
    passed = [
        column
        for column in table.columns
        if column not in used and any(table.sheet.at(row, column.index) is not None for row in table.rows)
    ]
    if passed:
        notes.append(passed_over_note(passed))
    if guessed := [column for column in keys if column.guess == column.role]:
        notes.append(f"The rows were divided into specimens by {listing(guessed)}.")
    for column in (each for each in table.with_role("suction", "branch") if each.guess == each.role):
        if column.role == "branch":
            cautions.append(f"Drying and wetting were told apart by {column}.")
        else:
            cautions.append(f"Suction was taken from {column}.")


def _check_widths(table: FileTable) -> None:
    """In a comma-separated file, an unquoted decimal comma shifts the columns without any other sign."""
    sheet = table.sheet
    headings = sheet.rows[table.top if table.heading_row is None else table.heading_row]
    width = max((i + 1 for i, cell in enumerate(headings) if cell is not None), default=0)
    for row in table.rows if sheet.delimiter == "," and table.recognised else []:
        if len(sheet.rows[row]) > len(headings) and as_text(sheet.at(row, width)).isdigit():
            raise InputError(
                f"line {row + 1} has more values than there are headings; "
                "if it has decimal commas, save the file with semicolons between the columns"
            )


def cut(
    table: FileTable, marks: dict[Sheet, str | None] | None = None, progress: Progress = no_progress
) -> list[Portion]:
    """`marks` keeps each sheet's decimal mark from one table to the next."""
    _check_widths(table)
    sheet, marks = table.sheet, {} if marks is None else marks
    if sheet not in marks:
        marks[sheet] = sheet_mark(sheet)
    progress(0, 0)
    keys, branches = row_keys(table)
    progress(0, 0)
    notes, cautions = list(table.notes), list[str]()
    pairs = [pair for group in groups(table) for pair in _pairs(table, group, notes)]
    _account(table, pairs, notes, cautions)
    weighings = [c for role in RAW_ROLES for c in table.with_role(role)[:1] if is_weighed(table.columns)]
    read = dict.fromkeys([*(column for _, x, y in pairs for column in (x, y)), *weighings])
    cells = {}
    for column in read:
        cells[column] = column_cells(table, column, marks[sheet], cautions)
        progress(0, 0)
    raw = {column.role: dict(zip(table.rows, cells[column], strict=True)) for column in weighings}
    flags, own_properties = table.with_role("included"), table.with_role(*PROPERTY_ROLES)
    given: dict[Portion, dict[tuple[FileColumn, Content], int]] = defaultdict(dict)
    on_title = branch_named(table.title.rpartition(":")[2]) or branch_named(sheet.name)
    parts: dict[tuple[str, FileColumn, str], Portion] = {}
    faults: dict[Portion, list[str]] = defaultdict(list)

    def completes(i: int, column: FileColumn) -> bool:
        return any(column in (x, y) and None not in (cells[x][i], cells[y][i]) for _, x, y in pairs)

    for i, row in enumerate(table.rows):
        included = not flags or not any(as_text(sheet.at(row, c.index)).lower() in LEFT_OUT for c in flags)
        if i % 5000 == 0:
            progress(i, len(table.rows))
        for kind, x, y in pairs:
            x_cell, y_cell = cells[x][i], cells[y][i]
            if x_cell is None and y_cell is None:
                continue
            # Where readings share a column, a row belongs to those that it completes.
            if (x_cell is None or y_cell is None) and completes(i, x if y_cell is None else y):
                continue
            if kind == "swcc" and (branches[i] or y.branch or on_title) == "wetting":
                kind = "wetting"
            if (part := parts.get((kind, y, keys[i]))) is None:
                part = parts[kind, y, keys[i]] = Portion(
                    kind, table, x, y, keys[i], notes=list(notes), cautions=list(cautions), raw=raw
                )
            part.rows.append((x_cell, y_cell, included, row))
            for column in (x, y, *weighings):
                if fault := complaint(sheet, row, column.index, column.role, cells[column][i]):
                    faults[part].append(fault)
            for column in own_properties:
                given[part].setdefault((column, sheet.at(row, column.index)), row)
    remarks = _doubting_remarks(table)
    for part in parts.values():
        if doubted := [remarks[row] for _, _, use, row in part.rows if use and row in remarks]:
            part.cautions.append(
                f"Readings are in the fit despite a remark: {listing(doubted, 6)}. Untick Use to leave one out."
            )
        _add_properties(part, given[part])
        if faults[part]:
            part.notes.append(f"Kept but not used: {listing(dict.fromkeys(faults[part]), 12)}.")
        if part.y.role == "water" and not any(each.role == "initial_w" for each in part.properties):
            part.cautions.append(f"The water content in {part.y} was taken as gravimetric.")
        if part.y.role in WATER_ROLES and not part.y.stated and part.y.unit == "%" and part.y.role != "theta":
            part.notes.append(f"The values in {part.y} were taken as percent.")
    return list(parts.values())


def _doubting_remarks(table: FileTable) -> dict[int, str]:
    """By row, the remarks in unused columns that speak against a reading."""
    found = {}
    for column in table.with_role(""):
        cells = table.sheet.down(table.rows, column.index)
        doubting = {
            cell
            for cell in set(cells)
            if isinstance(cell, str) and _REJECTED.search(cell) and not re.match(r"(?i)not?\b", cell)
        }
        for row, cell in zip(table.rows, cells, strict=True) if doubting else ():
            if cell in doubting:
                found[row] = f"'{as_text(cell)[:40]}' at {table.sheet.address(row, column.index)}"
    return found


def _add_properties(part: Portion, given: dict[tuple[FileColumn, Content], int]) -> None:
    """`given` has the first row of each value in the columns of properties. A number beats an 'n/a'."""
    sheet = part.table.sheet
    numeric = {column for column, content in given if rough_number(content) is not None}
    for (column, content), row in given.items():
        if content is None:
            continue
        if column in numeric and rough_number(content) is None:
            place = sheet.address(row, column.index)
            part.notes.append(f"'{as_text(content)[:40]}' at {place} is not a number, and was passed over.")
        else:
            part.properties.append(
                Property(sheet, row, column.index, column.heading, column.role, column.unit, content)
            )
    part.properties += part.table.properties

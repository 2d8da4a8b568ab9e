"""Units that change down a column: given in a column of their own, or again in mid-table."""

import re

from soilcurve.readers.labels import ROLE_UNITS, normalised, unit_named
from soilcurve.readers.layout import FileColumn, FileTable
from soilcurve.readers.sheets.cells import as_text

_UNIT_HEADING = re.compile(r"(\w+ ){0,2}units?|uom|unit[eéà]s?|unidad(e|es)?|einheit|单位|単位")


def unit_column(table: FileTable, column: FileColumn) -> FileColumn | None:
    """The column on the right of a suction or a k, if it gives that reading's unit."""
    for other in table.columns if column.role in ("suction", "k") else []:
        headed = not other.role and not other.chosen and _UNIT_HEADING.fullmatch(normalised(other.heading))
        if other.index == column.index + 1 and (headed or other.role == "unit"):
            texts = map(as_text, set(table.sheet.down(table.rows, other.index)))
            return other if any(unit_named(column.role, text) for text in texts) else None
    return None


def row_units(table: FileTable, column: FileColumn) -> list[str]:
    """Each row's unit as it is written, or nothing if the heading's holds throughout. One holds until the next."""
    beside = unit_column(table, column)
    if beside is None and not column.later_units:
        return []
    found = [column.unit or ""]
    changes = sorted(column.later_units.items(), reverse=True)
    for row in table.rows:
        written = as_text(table.sheet.at(row, beside.index)) if beside else ""
        found.append(written or next((unit for start, unit in changes if start < row), found[-1]))
    return found[1:]


def in_one_unit(table: FileTable, column: FileColumn) -> list[float | None]:
    """Roughly, a column's numbers, in the core's unit if the rows have their own."""
    numbers = table.numbers(column)
    for i, written in enumerate(row_units(table, column) if column.role in ROLE_UNITS else []):
        if (unit := unit_named(column.role, written)) and (value := numbers[i]) is not None:
            numbers[i] = ROLE_UNITS[column.role][unit].to_core(value)
    return numbers


def take_unit_column(table: FileTable, column: FileColumn) -> None:
    """A column of units states the reading's unit, and is no key to the specimens."""
    if beside := unit_column(table, column):
        beside.role = "unit"
        if not column.stated:
            units = (unit_named(column.role, text) for text in row_units(table, column))
            column.unit, column.stated = next(filter(None, units)), True

"""Turning a table's cells into the core's units, with a note for each one that is not a usable number."""

import re
from dataclasses import replace
from itertools import pairwise

from soilcurve.base.numerals import decimal_mark, meanings
from soilcurve.base.units import Unit
from soilcurve.chain.kinds import DECLARED
from soilcurve.readers.labels import ROLE_UNITS, normalised, unit_named
from soilcurve.readers.layout import FileColumn, FileTable, Property
from soilcurve.readers.row_units import row_units
from soilcurve.readers.series import trend
from soilcurve.readers.sheets.cells import (
    NUMBER_THEN_UNIT,
    Broken,
    Content,
    Percent,
    Sheet,
    as_text,
    rough_number,
)
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.specimen import Cell

LEFT_OUT = ("no", "n", "false", "0")
"""The words that leave a reading out of the fit."""

_WET_BASIS = re.compile(r"\bwet (mass |weight )?basis|\bw\.?b\b|base h[uú]m[ei]da|base úmida|湿基")
_LOGARITHMIC = re.compile(r"\b(ln|lg|log(10)?)\b")

FIELDS: dict[str, Field] = {
    "suction": fields.SUCTION,
    "w": fields.W,
    "water": fields.W,
    "theta": fields.WATER["theta"],
    "saturation": fields.WATER["saturation"],
    "moisture_ratio": replace(fields.VOID_RATIO, title="Moisture ratio", positive=False),
    "tare": fields.TARE,
    "wet_mass": fields.WET_MASS,
    "dry_mass": fields.DRY_MASS,
    "width": fields.DIAMETER,
    "thickness": fields.THICKNESS,
    "volume": fields.VOLUME,
    "void_ratio": fields.VOID_RATIO,
    "k": fields.K,
    "diameter": fields.OPENING,
    "passing": fields.PASSING,
    "retained": fields.RETAINED,
    "cumulative": fields.RETAINED,
    "gs": fields.GS,
    "initial_w": fields.INITIAL_W,
    "density": fields.DENSITY,
    "dry_density": replace(fields.DENSITY, title="Dry density"),
    "initial_e": fields.VOID_RATIO,
    "porosity": fields.POROSITY,
    "ks": fields.KS,
    "total_mass": fields.RETAINED,
    **{key: kind.y for key, kind in DECLARED.items() if kind.y},
}


def core_cell(content: Content, entry: Field, unit: Unit, mark: str | None) -> Cell:
    if isinstance(content, float):
        return unit.to_core(content)
    if isinstance(content, Percent):
        return content.fraction if entry.quantity in ("water", "percent") else as_text(content)
    if isinstance(content, Broken):
        return content.text
    return None if content is None else entry.parse(content, unit, mark)


def sheet_mark(sheet: Sheet) -> str | None:
    """The decimal mark of the sheet's numbers that are stored as text."""
    texts = (cell for row in sheet.rows[:2000] for cell in row if isinstance(cell, str))
    return decimal_mark(text.removesuffix("%") for text in texts)


def _mark_by_order(cells: list[Cell], entry: Field, unit: Unit) -> str | None:
    """The decimal mark that keeps the likes of '1,500' in the order of the column's other numbers."""
    direction = trend([abs(cell) for cell in cells if isinstance(cell, float)])
    if sum(isinstance(cell, float) for cell in cells) < 3 or abs(direction) < 0.3:
        return None

    def backward_steps(mark: str) -> int:
        read = (entry.parse(cell, unit, mark) if isinstance(cell, str) else cell for cell in cells)
        return sum((b - a) * direction < 0 for a, b in pairwise(abs(v) for v in read if isinstance(v, float)))

    point, comma = backward_steps("."), backward_steps(",")
    return None if point == comma else "." if point < comma else ","


def _over_dry_mass(cell: Cell) -> Cell:
    """w from the water's share of the wet mass."""
    if not isinstance(cell, float):
        return cell
    return cell / (1 - cell) if cell < 1 else f"{cell:.0%} of the wet mass"


def column_cells(
    table: FileTable, column: FileColumn, mark: str | None, cautions: list[str] | None = None
) -> list[Cell]:
    contents = table.sheet.down(table.rows, column.index)
    mark = decimal_mark(each for each in contents[:2000] if isinstance(each, str)) or mark
    unit = ROLE_UNITS.get(column.role, {}).get(column.unit or "", Unit(""))
    entry = FIELDS[column.role]
    if column.role == "suction":
        entry = replace(entry, lowest=-entry.highest)
    texts = {each for each in contents if isinstance(each, str)}  # a batch repeats its suctions
    parsed = {text: entry.parse(text, unit, mark) for text in texts}
    cells = [
        parsed[each] if isinstance(each, str) else core_cell(each, entry, unit, mark) for each in contents
    ]
    unsettled = [i for i, cell in enumerate(cells) if isinstance(cell, str) and len(meanings(cell)) > 1]
    if unsettled and column.role in ("suction", "diameter") and (mark := _mark_by_order(cells, entry, unit)):
        for i in unsettled:
            cells[i] = entry.parse(as_text(contents[i]), unit, mark)
        if cautions is not None:
            place = table.sheet.address(table.rows[unsettled[0]], column.index)
            cautions.append(
                f"The comma in '{contents[unsettled[0]]}' at {place}, and in others like it, was taken as a "
                f"{'thousands separator' if mark == '.' else 'decimal mark'}, which keeps the column in order."
            )
    for i, written in enumerate(row_units(table, column)):
        if written != column.unit and contents[i] is not None and column.role in ROLE_UNITS:
            if own := unit_named(column.role, written):
                cells[i] = core_cell(contents[i], entry, ROLE_UNITS[column.role][own], mark)
            else:
                cells[i] = f"{as_text(contents[i])} ({written})"
    for i, cell in enumerate(cells):
        joined = NUMBER_THEN_UNIT.fullmatch(cell) if isinstance(cell, str) and column.unit else None
        if joined and (own := unit_named(column.role, joined[2])):
            value = entry.parse(joined[1], ROLE_UNITS[column.role][own], mark)
            cells[i] = value if isinstance(value, float) else cell
    heading, cautions = normalised(column.heading), [] if cautions is None else cautions
    if column.role in ("w", "water") and _WET_BASIS.search(heading):
        cautions.append(f"The values in {column} are over the wet mass, and were converted to the dry mass.")
        return [_over_dry_mass(cell) for cell in cells]
    if column.role in ("suction", "k") and _LOGARITHMIC.search(heading) and not unit.logarithmic:
        cautions.append(
            f"The heading of {column} names a logarithm, but its values were read as plain {column.unit}. "
            f"For base 10, give the unit as 'log {column.unit}'; convert others in the file."
        )
    if column.role == "diameter":
        return [0.0 if isinstance(cell, str) and cell.lower() == "pan" else cell for cell in cells]
    numbers = [cell for cell in cells if isinstance(cell, float)]
    if column.role == "suction" and sum(v < 0 for v in numbers) > sum(v > 0 for v in numbers):
        return [0.0 - cell if isinstance(cell, float) else cell for cell in cells]  # potentials
    return cells


def complaint(sheet: Sheet, row: int, column: int, role: str, cell: Cell) -> str | None:
    fault = FIELDS[role].fault(cell)
    if fault is None:
        return None
    content = sheet.at(row, column)
    if isinstance(content, Broken):
        return f"{sheet.address(row, column)} holds no number ({content.text})"
    return f"{sheet.address(row, column)} ('{as_text(content)[:40]}') {fault}"


def property_cell(found: Property, mark: str | None, water_unit: str | None) -> Cell:
    """A property's value. Without a unit, its size must rule out all units but one, or it stays text."""
    role, unit_name = found.role, found.unit
    size = rough_number(found.content)
    if size is None or isinstance(found.content, Percent) or as_text(found.content).endswith("%"):
        return core_cell(found.content, FIELDS[role], Unit(""), mark)
    if role == "gs":  # a particle density in g/cm³ is the same number
        unit = Unit("", 1e-3 if unit_name == "kg/m³" or (size > 500 and "ravity" not in found.label) else 1.0)
        return core_cell(found.content, FIELDS[role], unit, mark)
    if role == "initial_e":
        return core_cell(found.content, FIELDS[role], Unit(""), mark)
    if role == "initial_w" and unit_name == "%" and size <= 1 and water_unit == "fraction":
        unit_name = None  # the same slip as in the readings, which the user has answered
    if unit_name is None and role == "initial_w":
        unit_name = "fraction" if size <= 1 else "%" if size > 10 else water_unit
    elif unit_name is None and role == "porosity":
        unit_name = "fraction" if size <= 1 else "%"
    elif unit_name is None and role in ("density", "dry_density"):
        unit_name = "g/cm³" if size < 5 else "kg/m³" if size > 300 else None
    elif unit_name is None and role in ("total_mass", "tare", "dry_mass"):
        unit_name = "g"
    if unit_name is None:
        return f"{as_text(found.content)} (which unit?)"
    return core_cell(found.content, FIELDS[role], ROLE_UNITS[role][unit_name], mark)

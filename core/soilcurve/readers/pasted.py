"""A pasted block that has headings, which are read as a file's are, so that its units and its column order stand."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import meanings
from soilcurve.base.units import UNITS, Display, Unit
from soilcurve.editing.typing_in import TextBlock, with_columns
from soilcurve.readers.detect.headings import Meaning, classify
from soilcurve.readers.detect.propose import propose_layout
from soilcurve.readers.layout.record import Layout
from soilcurve.readers.layout.units import ROLE_UNITS, is_unit, normalised
from soilcurve.readers.sheets.cells import Sheet, clean
from soilcurve.readers.sheets.delimited import read_text
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.specimen import Specimen, Water, edited
from soilcurve.views.tables import Table

NAME = "Pasted readings"
_ROLE_OF = {
    fields.SUCTION: "suction",
    fields.POTENTIAL: "suction",
    fields.W: "w",
    fields.VOID_RATIO: "void_ratio",
    fields.K: "k",
    fields.OPENING: "diameter",
    fields.PASSING: "passing",
    fields.RETAINED: "retained",
    **{field: water for water, field in fields.WATER.items()},
}
_BRACKET = re.compile(r"\s*[(\[](.*)[)\]]\s*$")


@dataclass(frozen=True)
class Destination:
    """The table's column for a pasted one. `unit` is None if the heading states none."""

    column: int
    unit: Unit | None
    water: Water | None = None


def _has_numbers(cells: Sequence[str]) -> bool:
    return any(meanings(cell.strip().removesuffix("%")) for cell in cells)


def is_headed(block: TextBlock) -> bool:
    """Whether the block starts with a row of words, and goes on to numbers."""
    first = [cell.strip() for cell in block[0] if cell.strip()]
    is_words = bool(first) and not any(re.match(r"[-+−=]?[\d.,∞]", cell) for cell in first)
    return is_words and any(re.search(r"\d", cell) for cells in block[1:] for cell in cells)


def _headings(block: TextBlock) -> tuple[list[str], TextBlock]:
    """The headings, with any row of units joined to them, and the rows beneath."""
    headings = list(block[0])
    second = [cell.strip() for cell in block[1]]
    if len(second) != len(headings) or not all(map(is_unit, second)):
        return headings, block[1:]
    for at, cell in enumerate(second):
        if unit := cell.strip("()[]"):
            headings[at] = f"{headings[at]} ({unit})"
    return headings, block[2:]


def _squeezed(text: str) -> str:
    return normalised(text).replace(" ", "")


def _own_unit(heading: str, field: Field) -> Unit | None:
    """The unit, if the heading is this field's own and names one of its units."""
    words, unit_name = heading, ""
    if bracket := _BRACKET.search(heading):
        words = heading[: bracket.start()]
        unit_name = bracket[1].removesuffix(" H₂O")
    if _squeezed(words) not in (_squeezed(field.symbol), _squeezed(field.title)):
        return None
    units = UNITS.get(field.quantity, {field.quantity: Unit(field.quantity)})
    return units.get(unit_name)


def _measure(meaning: Meaning, field: Field) -> Water | None:
    """The measure of water that a heading names, if the field is one that takes any measure."""
    if field.name != "water":
        return None
    return next((water for water in fields.WATER if water == meaning.role), None)


def _suits(meaning: Meaning, field: Field) -> bool:
    role = _ROLE_OF.get(field)
    if role is None:
        return False
    is_bare_w = meaning.role == "water" and role == "w"
    return meaning.role == role or is_bare_w or _measure(meaning, field) is not None


def _with_heading_unit(heading: str, at: int, field: Field) -> Destination | None:
    """The destination for a heading that suits this field, unless its unit is not one that the field can take."""
    meaning = classify(heading)
    role = _ROLE_OF[field]
    if role == "void_ratio":
        return Destination(at, Unit(""))
    if meaning.unit is None:
        has_unknown_unit = re.search(r"[(\[/,]|\blog", heading.lower())
        return None if has_unknown_unit else Destination(at, None, _measure(meaning, field))
    is_share = role == "retained" and meaning.unit not in ("g", "kg")
    is_relative = role == "k" and "/" not in meaning.unit
    if is_share or is_relative:
        return None
    return Destination(at, ROLE_UNITS[role][meaning.unit], _measure(meaning, field))


def _destination(heading: str, table: Table) -> Destination | None:
    inputs = {at: column.field for at, column in enumerate(table.columns) if column.field}
    for at, field in inputs.items():
        if unit := _own_unit(heading, field):
            return Destination(at, unit)
    meaning = classify(heading)
    own_branch = "drying" if table.path.startswith("swcc") else "wetting"
    if meaning.is_modelled or meaning.branch not in ("", own_branch):
        return None
    for at, field in inputs.items():
        if _suits(meaning, field):
            return _with_heading_unit(heading, at, field)
    return None


def _destinations(headings: list[str], rows: TextBlock, table: Table) -> list[Destination] | None:
    """A different input for each heading, if the block is one plain table of numbers."""
    for cells in rows:
        if len(cells) > len(headings) or (any(cells) and not _has_numbers(cells)):
            return None
    destinations = [destination for heading in headings if (destination := _destination(heading, table))]
    columns = {destination.column for destination in destinations}
    return destinations if len(columns) == len(headings) else None


def _in_measure(specimen: Specimen, water: Water | None) -> Specimen:
    if water is None or water == specimen.swcc.water:
        return specimen
    if specimen.swcc.readings or specimen.hysteresis.readings or specimen.hysteresis.profile:
        pasted = fields.WATER[water].title.lower()
        own = fields.WATER[specimen.swcc.water].title.lower()
        raise InputError(
            f"The pasted readings are of {pasted}, and this specimen's are of {own}. "
            "Paste them into a new specimen, or clear the readings first."
        )
    return edited(specimen, "swcc.water", water)


def _as_sheet(block: TextBlock) -> Sheet:
    if all(len(cells) == 1 for cells in block):  # lines of text, which have some other delimiter
        return read_text("\n".join(cells[0] for cells in block).encode(), [])
    return Sheet("", [[clean(cell) for cell in cells] for cells in block], delimiter="\t")


def _refusal(headings: list[str], table: Table, display: Display) -> InputError:
    unknown = next((heading for heading in headings if not _destination(heading, table)), headings[0])
    own = ", ".join(table.heading(at, display) for at, column in enumerate(table.columns) if column.field)
    return InputError(
        f"Nothing was pasted: the heading '{unknown.strip()}' does not name an input of this table and its unit. "
        f"Use the headings {own}, or copy the numbers alone."
    )


def paste_headed(
    specimen: Specimen, table: Table, row: int, block: TextBlock, display: Display
) -> Specimen | Layout:
    """The specimen with the block entered from this row on, if each heading names an input and its unit.

    Otherwise it is the layout that is proposed for the block, for the user to review as an import.
    """
    headings, rows = _headings(block)
    destinations = _destinations(headings, rows, table)
    if destinations is None or not all(destination.unit for destination in destinations):
        layout = propose_layout(NAME, [_as_sheet(block)])
        if layout.tables:
            return layout
    if destinations is None:
        raise _refusal(headings, table, display)
    units = []
    for destination in destinations:
        specimen = _in_measure(specimen, destination.water)
        shown_unit = display.unit(table.columns[destination.column].quantity)
        units.append((destination.column, destination.unit or shown_unit))
    return with_columns(specimen, table, row, units, rows, display.date_order)

"""A pasted block that has headings. They are read as a file's are, so that its units and its column order stand."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import meanings
from soilcurve.base.units import UNITS, Display, Unit
from soilcurve.editing.typing_in import TextBlock, with_columns
from soilcurve.readers.labels import ROLE_UNITS, classify, is_unit, normalised
from soilcurve.readers.layout import Layout
from soilcurve.readers.sheets.cells import Sheet, clean
from soilcurve.readers.sheets.delimited import read_text
from soilcurve.readers.survey import survey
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
    """With any units row joined to them, and the rows beneath."""
    headings, rest = list(block[0]), block[1:]
    if len(rest[0]) == len(headings) and all(is_unit(cell.strip()) for cell in rest[0]):
        units = [cell.strip().strip("()[]") for cell in rest[0]]
        return [
            f"{name} ({unit})" if unit else name for name, unit in zip(headings, units, strict=True)
        ], rest[1:]
    return headings, rest


def _own_unit(heading: str, field: Field) -> Unit | None:
    """The unit, if the heading is this field's own and names one of its units."""
    found = _BRACKET.search(heading)
    words = normalised(heading[: found.start()] if found else heading).replace(" ", "")
    if words not in (normalised(each).replace(" ", "") for each in (field.symbol, field.title)):
        return None
    units = UNITS.get(field.quantity, {field.quantity: Unit(field.quantity)})
    return units.get(found[1].removesuffix(" H₂O") if found else "")


def _destination(heading: str, table: Table) -> Destination | None:
    inputs = {at: column.field for at, column in enumerate(table.columns) if column.field}
    for at, field in inputs.items():
        if unit := _own_unit(heading, field):
            return Destination(at, unit)
    label = classify(heading)
    if label.modelled or (label.branch and table.path.startswith("swcc") == (label.branch == "wetting")):
        return None
    for at, field in inputs.items():
        role = _ROLE_OF.get(field)
        other = next((water for water in fields.WATER if water == label.role and field.name == "water"), None)
        if role and (label.role == role or other or (label.role == "water" and role == "w")):
            if role == "void_ratio":
                return Destination(at, Unit(""))
            if label.unit is None:
                return None if re.search(r"[(\[/,]|\blog", heading.lower()) else Destination(at, None, other)
            is_share = role == "retained" and label.unit not in ("g", "kg")
            if is_share or (role == "k" and "/" not in label.unit):
                return None
            return Destination(at, ROLE_UNITS[role][label.unit], other)
    return None


def _destinations(headings: list[str], table: Table) -> list[Destination] | None:
    found = [each for heading in headings if (each := _destination(heading, table))]
    return found if len({each.column for each in found}) == len(headings) else None


def _in_measure(specimen: Specimen, water: Water | None) -> Specimen:
    if water is None or water == specimen.swcc.water:
        return specimen
    if specimen.swcc.readings or specimen.hysteresis.readings or specimen.hysteresis.profile:
        pasted, own = (fields.WATER[each].title.lower() for each in (water, specimen.swcc.water))
        raise InputError(
            f"The pasted readings are of {pasted}, and this specimen's are of {own}. "
            "Paste them into a new specimen, or clear the readings first."
        )
    return edited(specimen, "swcc.water", water)


def _surveyed(block: TextBlock) -> Layout:
    if all(len(cells) == 1 for cells in block):
        return survey(NAME, [read_text("\n".join(cells[0] for cells in block).encode(), [])])
    return survey(NAME, [Sheet("", [[clean(cell) for cell in cells] for cells in block], delimiter="\t")])


def paste_headed(
    specimen: Specimen, table: Table, row: int, block: TextBlock, display: Display
) -> Specimen | Layout:
    """The specimen with the block entered from this row on, if each heading names an input and its unit.

    Otherwise it is what the reader makes of the block, for the user to review as an import.
    """
    headings, rows = _headings(block)
    is_plain = all(len(cells) <= len(headings) and (_has_numbers(cells) or not any(cells)) for cells in rows)
    places = _destinations(headings, table) if is_plain else None
    is_clear = places is not None and all(each.unit for each in places)
    if not is_clear and (layout := _surveyed(block)).tables:
        return layout
    if places is None:
        unknown = next((each for each in headings if not _destination(each, table)), headings[0])
        own = ", ".join(table.heading(at, display) for at, each in enumerate(table.columns) if each.field)
        raise InputError(
            f"Nothing was pasted: the heading '{unknown.strip()}' does not name an input of this table and its unit. "
            f"Use the headings {own}, or copy the numbers alone."
        )
    for each in places:
        specimen = _in_measure(specimen, each.water)
    units = [(each.column, each.unit or display.unit(table.columns[each.column].quantity)) for each in places]
    return with_columns(specimen, table, row, units, rows)

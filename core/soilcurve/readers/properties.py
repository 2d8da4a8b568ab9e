"""Finding labelled values, such as 'Specific gravity, Gs = 2.7', and the table that each belongs to."""

import re
from bisect import bisect_left
from dataclasses import replace

from soilcurve.readers.labels import PROPERTY_ROLES, RAW_ROLES, classify, is_unit, normalised
from soilcurve.readers.layout import FileTable, Property, is_weighed
from soilcurve.readers.sheets.cells import (
    NUMBER_THEN_UNIT,
    Broken,
    Content,
    Sheet,
    as_text,
    is_label,
    rough_number,
)

_TESTS = {
    "shrinkage": r"shrinkage( curve)?|\bsc\b",
    "swcc": r"(\bw-)?sw[cr]c|retention|suction|pressure plate",
}
_NAME = re.compile(r"(specimen|sample|soil)( ?(id|name|no|number))?\W*")
_IN_ONE_CELL = re.compile(r"([^=:\n]*[^=:\s])\s*[=:]\s*(\S.*)")


def test_named(text: str) -> str:
    found = [test for test, pattern in _TESTS.items() if re.search(pattern, normalised(text))]
    return found[0] if len(found) == 1 else ""


def _role(label: str) -> tuple[str, str | None]:
    if _NAME.fullmatch(normalised(label).lstrip("# ")):
        return "name", None
    if (plain := classify(label.strip(" ,:="))).role in RAW_ROLES:
        return plain.role, plain.unit
    bare = re.sub(rf"{'|'.join(_TESTS.values())}|\b(test|specimen)\b", " ", normalised(label))
    meaning = classify(bare.strip(" ,:-"))
    role = meaning.role
    if meaning.role in ("w", "water"):
        role = "loose_w"  # stands for the initial w only beside other initial properties
    return (role, meaning.unit) if role in (*PROPERTY_ROLES, *RAW_ROLES, "loose_w") else ("", None)


def find_properties(sheet: Sheet, tables: list[FileTable]) -> list[Property]:
    inside: dict[int, set[int]] = {}
    for table in (table for table in tables if table.recognised):
        span = {column.index for column in table.columns if column.role}
        for row in (table.top, *table.rows):
            inside[row] = inside[row] | span if row in inside else span
    found: list[Property] = []
    sections: dict[int, str] = {}
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if not isinstance(cell, str) or column in inside.get(row, ()) or not is_label(cell):
                continue
            here = _properties_at(sheet, row, column, cell, sections)
            if not here and (test := test_named(cell)):
                sections[column] = test
            found += here
    others = {each.role for each in found}
    keep_loose = "initial_w" not in others and bool(others & {"density", "dry_density"})
    weighed = any(is_weighed(table.columns) for table in tables)
    kept = [
        each
        for each in found
        if (each.role != "loose_w" or keep_loose) and (weighed or each.role not in RAW_ROLES)
    ]
    return [replace(each, role=each.role.replace("loose", "initial")) for each in kept]


def _properties_at(
    sheet: Sheet, row: int, column: int, label: str, sections: dict[int, str]
) -> list[Property]:
    section = test_named(label) or sections.get(column, "")
    if (joined := _IN_ONE_CELL.fullmatch(label)) and _role(joined[1])[0]:
        return _read(sheet, row, joined[1], [(column, joined[2])], section, sections)
    if not _role(label)[0]:
        return []
    beside = [
        (i, cell) for i in range(column + 1, column + 5) if (cell := sheet.at(row, i)) not in (None, "=", ":")
    ]
    below = sheet.at(row + 1, column)
    # Properties may also run across the sheet, each value under its label.
    if (not beside or _role(as_text(beside[0][1]))[0]) and below is not None and not _role(as_text(below))[0]:
        if rough_number(below) is not None or (
            beside and _role(label)[0] == "name" and classify(as_text(below)).role in ("", "name")
        ):
            return _read(sheet, row + 1, label, [(column, below)], section, {})
        return []
    return _read(sheet, row, label, list(beside), section, sections)


def _read(
    sheet: Sheet,
    row: int,
    label: str,
    cells: list[tuple[int, Content]],
    section: str,
    sections: dict[int, str],
) -> list[Property]:
    """The value among the cells that follow a label. Its unit may stand before it, after it or with it."""
    role, unit = _role(label)
    if role == "name":
        return [Property(sheet, row, i, label, role, None, cell, section) for i, cell in cells[:1]]
    values: list[tuple[int, Content]] = []
    for i, cell in cells:
        text = as_text(cell)
        joined = NUMBER_THEN_UNIT.fullmatch(text) if is_label(cell) else None
        if joined and is_unit(joined[2]):
            unit, cell = _role(f"{label} ({joined[2]})")[1], joined[1]
        elif is_label(cell) and is_unit(text):
            unit = unit or _role(f"{label} ({text.strip('()[]')})")[1]
            continue
        elif is_label(cell) and (values or not re.search(r"\d", text) or _role(text)[0]):
            if values or len(text) > 4:
                break
            continue  # the property's symbol
        if rough_number(cell) is not None or isinstance(cell, Broken | str):
            values.append((i, cell))
    by_test = [(i, cell) for i, cell in values if i in sections]
    if len({sections[i] for i, _ in by_test}) > 1:  # one column of values for each test
        return [Property(sheet, row, i, label, role, unit, cell, sections[i]) for i, cell in by_test]
    return [Property(sheet, row, i, label, role, unit, cell, section) for i, cell in values[:1]]


def owner(found: Property, tables: list[FileTable]) -> FileTable:
    """The nearest table across the sheet; among those in line, the next one down, or else the last."""

    def distance(table: FileTable) -> tuple[bool, int, bool, int]:
        first, last = table.columns[0].index, table.columns[-1].index
        kind = "shrinkage" if table.with_role("void_ratio") and not table.with_role("suction") else "swcc"
        across = max(first - found.column, found.column - last, 0)
        passed = table.rows[-1] < found.row
        return bool(found.section) and found.section != kind, across, passed, abs(table.top - found.row)

    near = bisect_left(tables, found.row, key=lambda table: table.top) if len(tables) > 100 else 50
    return min(tables[max(near - 50, 0) : near + 50], key=distance)

"""Readings that run across a sheet, rearranged to run down it. Addresses stay those of the file."""

import re
from dataclasses import dataclass, field

from soilcurve.base.numerals import listing
from soilcurve.readers.labels import (
    PROPERTY_ROLES,
    UNNAMED_WATER,
    WATER_ROLES,
    classify,
    normalised,
    unit_named,
)
from soilcurve.readers.sheets.cells import Content, Sheet, as_text, check_size, is_label, rough_number

_STEP = re.compile(r"(.*?)(?:pf ?(-?\d[\d.,]*)|(-?\d[\d.,]*(?:/\d+)?) ?(kpa|hpa|mpa|bars?|cm|atm|psi)\b)(.*)")
_MOST_TURNED_ROWS = 2000
_MOST_CARRIED = 20


@dataclass(eq=False)
class _Turned(Sheet):
    def address(self, row: int, column: int) -> str:
        return super().address(column, row)


@dataclass(eq=False)
class _Stacked(Sheet):
    """`origins` has the row and column in the file of each cell."""

    origins: list[list[tuple[int, int]]] = field(default_factory=list)

    def address(self, row: int, column: int) -> str:
        return super().address(*self.origins[row][column])


def turned(sheet: Sheet) -> Sheet | None:
    """Rows for columns, where a row labelled as suction holds a run of numbers."""
    if len(sheet.rows) > _MOST_TURNED_ROWS or not any(
        sum(rough_number(cell) is not None for cell in row) > 3
        and any(classify(as_text(cell)).role == "suction" for cell in row[:3] if is_label(cell))
        for row in sheet.rows
    ):
        return None
    width = max(map(len, sheet.rows))
    check_size(width, width * len(sheet.rows))
    return _Turned(
        sheet.name, [[sheet.at(r, c) for r in range(len(sheet.rows))] for c in range(width)], sheet.hidden
    )


def _step(heading: Content) -> tuple[Content, str, str] | None:
    """The suction and its unit in a heading such as 'θ at 33 kPa', and what is left of the heading."""
    found = _STEP.fullmatch(normalised(heading)) if isinstance(heading, str) and len(heading) < 80 else None
    if found is None:
        return None
    before, pf, number, unit, after = found.groups()
    rest = " ".join(re.sub(r"\bat\b|@|[(\[] *[)\]]", " ", f"{before} {after}").split())
    if any(map(str.isalpha, rest)) and classify(rest).role not in WATER_ROLES:
        return None
    top, _, bottom = (pf or number).partition("/")
    share = (rough_number(top) or 0.0) / int(bottom) if bottom.strip("0") else None
    return share or top, "pF" if pf else unit_named("suction", unit) or "", rest


def _steps(cells: list[Content]) -> dict[int, tuple[Content, str, str]]:
    steps = {i: step for i, cell in enumerate(cells) if (step := _step(cell))}
    return steps if len(steps) > 2 and len({step[1:] for step in steps.values()}) == 1 else {}


def stacked(sheet: Sheet, notes: list[str]) -> Sheet | None:
    """A row for each reading, from a table with a row for each specimen and a column for each suction."""
    top = next((row for row, cells in enumerate(sheet.rows[:30]) if _steps(cells)), None)
    if top is None:
        return None
    cells, steps = sheet.rows[top], _steps(sheet.rows[top])
    check_size(len(sheet.rows) * len(steps))
    first = min(steps)
    _, unit, water = steps[first]
    suction_heading = "Suction" if unit == "cm" else f"Suction ({unit})"  # '10 cm' may be a depth, so ask
    if classify(water).role not in WATER_ROLES:
        above = [as_text(cell) for row in sheet.rows[:top] for cell in row]
        water = next(
            (text for text in above if classify(text).role in WATER_ROLES), f"{UNNAMED_WATER} {water}".strip()
        )
    others = [i for i, cell in enumerate(cells) if classify(as_text(cell)).role in ("name", *PROPERTY_ROLES)]
    named = any(classify(as_text(cells[i])).role == "name" for i in others)
    rest = [i for i, cell in enumerate(cells) if cell and i not in steps and i not in others and (i or named)]
    # Any other column may be a key. One that names a measurement would be read as one, at every suction.
    unknown = [i for i in rest if is_label(cells[i]) and not classify(as_text(cells[i])).role]
    others += unknown if len(unknown) <= _MOST_CARRIED else []
    left = [f"'{as_text(cells[i])}'" for i in rest if i not in others]
    notes += [f"Passed over at {sheet.address(top, 0)}: the columns {listing(left, 20)}."] if left else []
    headings: list[Content] = [*(cells[i] for i in others), suction_heading, water]
    rows = [headings if named else ["Specimen", *headings]]
    origins = [[(top, first)] * len(rows[0])]
    for row in range(top + 1, len(sheet.rows)):
        name: Content = (sheet.at(row, 0) if first else None) or f"Row {row + 1}"
        for i, (suction, *_) in steps.items():
            if sheet.at(row, i) is not None:
                added: list[Content] = [] if named else [name]
                rows.append([*added, *(sheet.at(row, c) for c in others), suction, sheet.at(row, i)])
                origins.append([(row, 0)] * len(added) + [*((row, c) for c in others), (top, i), (row, i)])
    return _Stacked(sheet.name, rows, sheet.hidden, origins=origins)

"""Readings that run across a sheet, shown as running down it. Addresses stay those of the file."""

import re
from dataclasses import dataclass, field

from soilcurve.base.numerals import listing
from soilcurve.readers.detect.headings import classify
from soilcurve.readers.layout.record import Shape, TableNote
from soilcurve.readers.layout.roles import PROPERTY_ROLES, WATER_ROLES
from soilcurve.readers.layout.units import normalised, unit_named
from soilcurve.readers.sheets.cells import (
    Content,
    Sheet,
    as_text,
    check_size,
    is_label,
    is_number,
    rough_number,
)

_SUCTION_IN_HEADING = re.compile(
    r"(?P<before>.*?)"
    r"(?:pf ?(?P<pf>-?\d[\d.,]*)|(?P<number>-?\d[\d.,]*(?:/\d+)?) ?(?P<unit>kpa|hpa|mpa|bars?|cm|atm|psi)\b)"
    r"(?P<after>.*)"
)
_LINKING_WORDS = re.compile(r"\bat\b|@|[(\[] *[)\]]")
_LONGEST_HEADING = 80  # characters
_DEEPEST_HEADINGS = 30  # rows
_FEWEST_SUCTIONS = 3
_MOST_TURNED_ROWS = 2000
_MOST_UNKNOWN_COLUMNS = 20


@dataclass(frozen=True)
class Reshaped:
    """A sheet whose readings run down, made from one of another `shape`.

    `is_water_unnamed` says that nothing in the file names what its numbers are.
    """

    sheet: Sheet
    shape: Shape
    notes: tuple[TableNote, ...] = ()
    is_water_unnamed: bool = False


@dataclass(eq=False)
class _TurnedSheet(Sheet):
    def address(self, row: int, column: int) -> str:
        return super().address(column, row)


@dataclass(eq=False)
class _StackedSheet(Sheet):
    """`origins` has the row and column in the file of each cell."""

    origins: list[list[tuple[int, int]]] = field(default_factory=list)

    def address(self, row: int, column: int) -> str:
        return super().address(*self.origins[row][column])


def _role(cell: Content) -> str:
    return classify(as_text(cell)).role


def _is_row_of_suctions(cells: list[Content]) -> bool:
    is_labelled = any(is_label(cell) and _role(cell) == "suction" for cell in cells[:3])
    return is_labelled and sum(map(is_number, cells)) > _FEWEST_SUCTIONS


def turned(sheet: Sheet) -> Reshaped | None:
    """Rows for columns, if a row that is labelled as suction holds a run of numbers."""
    if len(sheet.rows) > _MOST_TURNED_ROWS or not any(map(_is_row_of_suctions, sheet.rows)):
        return None
    width = max(map(len, sheet.rows))
    check_size(width, width * len(sheet.rows))
    rows = [sheet.down(range(len(sheet.rows)), column) for column in range(width)]
    return Reshaped(_TurnedSheet(sheet.name, rows, sheet.hidden), "across")


@dataclass(frozen=True)
class _Step:
    """What a heading such as 'θ at 33 kPa' says: the suction, its unit, and the words that are left."""

    suction: Content
    unit: str
    words: str


def _written_suction(text: str) -> Content:
    """A number as it is written, or the value of a fraction such as the 1/3 of '1/3 bar'."""
    numerator, _, denominator = text.partition("/")
    if denominator.strip("0") and (value := rough_number(numerator)):
        return value / int(denominator)
    return numerator


def _step(heading: Content) -> _Step | None:
    if not isinstance(heading, str) or len(heading) >= _LONGEST_HEADING:
        return None
    match = _SUCTION_IN_HEADING.fullmatch(normalised(heading))
    if match is None:
        return None
    words = " ".join(_LINKING_WORDS.sub(" ", f"{match['before']} {match['after']}").split())
    if any(map(str.isalpha, words)) and _role(words) not in WATER_ROLES:
        return None
    if match["pf"]:
        return _Step(match["pf"], "pF", words)
    return _Step(_written_suction(match["number"]), unit_named("suction", match["unit"]) or "", words)


def _steps(headings: list[Content]) -> dict[int, _Step]:
    """The suction of each column by its index, if several headings differ in nothing but their suction."""
    steps = {}
    for index, heading in enumerate(headings):
        if step := _step(heading):
            steps[index] = step
    are_alike = len({(step.unit, step.words) for step in steps.values()}) == 1
    return steps if len(steps) >= _FEWEST_SUCTIONS and are_alike else {}


def _water_heading(sheet: Sheet, top: int, step: _Step) -> str:
    """What names the kind of water: the headings themselves, or a text above them. It is empty if nothing does."""
    above = [as_text(cell) for row in sheet.rows[:top] for cell in row]
    return next((text for text in (step.words, *above) if _role(text) in WATER_ROLES), "")


def _other_columns(
    headings: list[Content], steps: dict[int, _Step], has_names: bool
) -> tuple[list[int], list[int]]:
    """The indices of the columns that are repeated beside each reading, and of those that are passed over."""
    repeated = [index for index, cell in enumerate(headings) if _role(cell) in ("name", *PROPERTY_ROLES)]
    rest = [
        index for index, cell in enumerate(headings) if cell and index not in steps and index not in repeated
    ]
    if not has_names and 0 in rest:  # the first column then names the specimens
        rest.remove(0)
    # Any unknown column may be a key. One that names a measurement would be read as one, at every suction.
    unknown = [index for index in rest if is_label(headings[index]) and not _role(headings[index])]
    if len(unknown) <= _MOST_UNKNOWN_COLUMNS:
        repeated += unknown
    return repeated, [index for index in rest if index not in repeated]


def stacked(sheet: Sheet) -> Reshaped | None:
    """A row for each reading, if a table has a row for each specimen and a column for each suction."""
    top = next((row for row, cells in enumerate(sheet.rows[:_DEEPEST_HEADINGS]) if _steps(cells)), None)
    if top is None:
        return None
    headings = sheet.rows[top]
    steps = _steps(headings)
    check_size(len(sheet.rows) * len(steps))
    first_index, first = next(iter(steps.items()))
    has_names = any(_role(cell) == "name" for cell in headings)
    repeated, passed = _other_columns(headings, steps, has_names)
    suction_heading = "Suction" if first.unit == "cm" else f"Suction ({first.unit})"  # '10 cm' may be a depth
    named_water = _water_heading(sheet, top, first)
    water_heading = named_water or f"Amount of water {first.words}".strip()

    new_headings: list[Content] = [*(headings[index] for index in repeated), suction_heading, water_heading]
    if not has_names:
        new_headings.insert(0, "Specimen")
    rows = [new_headings]
    origins = [[(top, first_index)] * len(new_headings)]
    for row in range(top + 1, len(sheet.rows)):
        lead = [sheet.at(row, index) for index in repeated]
        lead_origins = [(row, index) for index in repeated]
        if not has_names:
            name = None if 0 in steps else sheet.at(row, 0)
            lead.insert(0, name or f"Row {row + 1}")
            lead_origins.insert(0, (row, 0))
        for index, step in steps.items():
            if sheet.at(row, index) is not None:
                rows.append([*lead, step.suction, sheet.at(row, index)])
                origins.append([*lead_origins, (top, index), (row, index)])

    notes = []
    if passed:
        names = listing([f"'{as_text(headings[index])}'" for index in passed], 20)
        notes.append(TableNote(f"Passed over at {sheet.address(top, 0)}: the columns {names}."))
    new_sheet = _StackedSheet(sheet.name, rows, sheet.hidden, origins=origins)
    return Reshaped(new_sheet, "suction headings", tuple(notes), is_water_unnamed=not named_water)

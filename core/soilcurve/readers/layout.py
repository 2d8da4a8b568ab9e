"""What was recognised in a file. The import preview shows it, and lets the user correct it."""

import itertools
from dataclasses import dataclass, field

from soilcurve.base.numerals import letter
from soilcurve.chain.kinds import DECLARED
from soilcurve.readers.labels import BY_MASS, SIEVE_ROLES, WATER_ROLES
from soilcurve.readers.sheets.cells import Content, Sheet, rough_number
from soilcurve.records.project import Project
from soilcurve.records.specimen import ThetaBasis

AGAINST_SUCTION = (*WATER_ROLES, "moisture_ratio", "k", *DECLARED)


@dataclass(eq=False)
class FileColumn:
    """`stated` says that the unit is the file's own or the user's, and not inferred.

    A `rearranged` column is not a column in the file, so it has no letter there. `guess` is the role that the
    values suggested; it counts only while it is still the `role`. `chosen` marks a role that the user gave.
    `later_units` are those stated in mid-table, by the row that states them.
    """

    index: int
    heading: str
    role: str = ""
    unit: str | None = None
    stated: bool = False
    branch: str = ""
    rearranged: bool = False
    guess: str = ""
    chosen: bool = False
    later_units: dict[int, str] = field(default_factory=dict)

    def __str__(self) -> str:
        heading = f"'{' '.join(self.heading.split())}'"
        if self.rearranged:
            return heading
        return f"column {letter(self.index)}" + (f" ({heading})" if self.heading else "")


@dataclass(frozen=True, eq=False)
class Property:
    """A labelled value outside the tables. `section` is the test that a heading above it names."""

    sheet: Sheet
    row: int
    column: int
    label: str
    role: str
    unit: str | None
    content: Content
    section: str = ""


@dataclass(eq=False)
class FileTable:
    """Readings under one row of headings. `top` is that row, or the first of the `rows` without one.

    For a later block under the same headings, `top` is its title and `heading_row` has them.
    """

    sheet: Sheet
    top: int
    columns: list[FileColumn]
    rows: list[int] = field(default_factory=list)
    title: str = ""
    use: bool = True
    recognised: bool = True
    properties: list[Property] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    heading_row: int | None = None

    @property
    def address(self) -> str:
        return self.sheet.address(self.top, self.columns[0].index)

    def __str__(self) -> str:
        return f"the table at {self.address}"

    def with_role(self, *roles: str) -> list[FileColumn]:
        return [column for column in self.columns if column.role in roles]

    def numbers(self, column: FileColumn) -> list[float | None]:
        return [rough_number(cell) for cell in self.sheet.down(self.rows, column.index)]


@dataclass(eq=False)
class Layout:
    """`ready` holds the project in a file that soilcurve wrote, about which there is nothing to ask.

    `properties` are those on sheets without a table. `split` separates drying from wetting at reversals, and
    repeated runs from each other; `pool` keeps repeated runs together. `gs` stands in where the file has none.
    """

    name: str
    tables: list[FileTable] = field(default_factory=list)
    properties: list[Property] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    split: bool = False
    total_mass: float | None = None
    theta_basis: ThetaBasis = ""
    ready: Project | None = None
    is_project: bool = False
    is_salvaged: bool = False
    in_window: bool = False
    offers: set[str] = field(default_factory=set)
    gs: float | None = None
    pool: bool = False

    def offer(self, answer: str) -> str:
        """Record a field of `Answers` that would meet a caution. The result ends the caution's remedy."""
        self.offers.add(answer)
        return "" if self.in_window else f" (--{answer})"

    @property
    def used(self) -> list[FileTable]:
        return [table for table in self.tables if table.use]


def is_complete(columns: list[FileColumn]) -> bool:
    """Whether these columns hold both halves of some kind of reading."""
    roles = {column.role for column in columns}
    return bool(
        ("suction" in roles and roles.intersection(AGAINST_SUCTION))
        or ("void_ratio" in roles and roles & {*BY_MASS, "k"})
        or ("diameter" in roles and roles.intersection(SIEVE_ROLES))
    )


def is_weighed(columns: list[FileColumn]) -> bool:
    """Whether these columns give readings as raw masses only."""
    roles = {column.role for column in columns}
    return (
        "wet_mass" in roles
        and bool(roles & {"suction", "volume", "thickness"})
        and not roles & {*WATER_ROLES, "moisture_ratio"}
    )


def take_turns(table: FileTable, columns: list[FileColumn]) -> bool:
    """Whether no row fills two of these columns, as where each instrument has its own."""
    rows = zip(*(table.numbers(column) for column in columns), strict=True)
    return len(columns) > 1 and all(sum(value is not None for value in row) < 2 for row in rows)


def axes(table: FileTable) -> tuple[FileColumn, FileColumn] | None:
    """The column that a table's first test steps through, and one that is measured at each step."""
    for group in groups(table)[:1]:
        x = min(
            group,
            key=lambda c: (c.role != "suction", c.role != "diameter", c.role not in (*BY_MASS, "wet_mass")),
        )
        others = [column for column in group if column.role != x.role]
        return x, min(others, key=lambda column: column.role not in (*WATER_ROLES, "wet_mass"))
    return None


def groups(table: FileTable) -> list[list[FileColumn]]:
    """The measured columns, divided into the tables that stand side by side with no gap between them."""
    if is_weighed(table.columns):
        return [table.with_role("suction", "wet_mass", "width", "thickness", "volume", *AGAINST_SUCTION)]
    found: list[list[FileColumn]] = [[]]
    measured = table.with_role("suction", "void_ratio", "diameter", *AGAINST_SUCTION, *SIEVE_ROLES)
    for column in measured:
        if column.role == "suction" and is_complete(found[-1]):
            found.append([])
        found[-1].append(column)
    for before, group in itertools.pairwise(found):
        if not is_complete(group) and before[-1].role in AGAINST_SUCTION and is_complete(before[:-1]):
            group.insert(0, before.pop())
    if len(found) > 1 and not is_complete(found[-1]):
        found[-2:] = [found[-2] + found[-1]]
    for group in list(found):
        waters = [column for column in group if column.role in BY_MASS]
        for ratio in [column for column in group if column.role == "void_ratio"]:
            if len(waters) > 1:
                gaps = [abs(column.index - ratio.index) for column in waters]
                partner = waters[gaps.index(min(gaps))]
                for each in (waters, group):
                    each.remove(partner)
                group.remove(ratio)
                found.append([partner, ratio])
    return [group for group in found if is_complete(group)]

"""The questions that a layout leaves open."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from soilcurve.base.numerals import letter, listing
from soilcurve.readers.detect.columns.key_evidence import doubtful_key
from soilcurve.readers.detect.columns.roles import may_be_moisture_ratio, numeric_columns, stated_gs
from soilcurve.readers.detect.groups import reading_groups, take_turns
from soilcurve.readers.detect.headings import is_mass
from soilcurve.readers.layout.record import Column, Layout, Table
from soilcurve.readers.layout.roles import BY_MASS, DECLARED_FIELDS, SIEVE_ROLES, WATER_ROLES
from soilcurve.readers.layout.units import heading_unit
from soilcurve.readers.sheets.cells import as_text

_UNIT_FLAGS = {
    "suction": "--suction-unit (such as kPa, cm or pF)",
    "k": "--k-unit (such as m/s or cm/day)",
    "diameter": "--size-unit mm or um",
    **dict.fromkeys(("width", "thickness"), "--size-unit mm or cm"),
    **dict.fromkeys((*WATER_ROLES, *SIEVE_ROLES), "--water-unit percent or fraction"),
    **{role: "the unit in its heading" for role, measured in DECLARED_FIELDS.items() if measured.quantity},
}
_MOST_LISTED_COLUMNS = 60
_SOIL_SCIENCE_UNITS = ("cm", "pF", "hPa", "m")


@dataclass(frozen=True)
class Question:
    """Something that must be known before a file is read. `flag` says what to give on the command line.

    It `needs` a role or a unit for the `columns`, or a value of a field of `Answers`, or a change in the file.
    `roles` are those to choose from, if not all. With no `columns` it is about the whole `table`.
    """

    text: str
    flag: str
    needs: Literal["role", "unit", "gs", "total_mass", "theta_basis", "another file"]
    table: Table | None = field(default=None, compare=False)
    columns: tuple[Column, ...] = field(default=(), compare=False)
    roles: tuple[str, ...] = ()


def _place(table: Table, columns: object) -> str:
    """Where some columns are, with their sheet if the file has sheets."""
    if table.sheet.name:
        return f"{columns} on {table.sheet.title}"
    return str(columns)


def _listed(column: Column) -> str:
    if column.heading:
        return f"{letter(column.index)} '{column.heading}'"
    return letter(column.index)


def _which_columns(table: Table) -> Question:
    if table.having("suction") and (ratios := table.having("void_ratio")):
        text = (
            f"A water content is needed beside each void ratio in {ratios[0]}, since shrinkage is fitted "
            "against water content and not against suction"
        )
        flag = "the file a column of water contents, or name it with --columns w=LETTER"
        return Question(text, flag, "role", table)
    numeric = numeric_columns(table)
    # Those with a known heading come first, so that a very wide table still shows them.
    known_first = sorted(numeric or table.columns, key=lambda column: not column.role)
    shown = sorted(known_first[:_MOST_LISTED_COLUMNS], key=lambda column: column.index)
    if table.having("diameter", *SIEVE_ROLES):
        flag = "--columns (such as diameter=A,passing=B or diameter=A,retained=B)"
    elif any(heading_unit("suction", column.heading) for column in numeric):
        flag = "--columns (such as suction=D,theta=C)"
    else:
        flag = "--columns (such as suction=D,theta=C) and --suction-unit"
    listed = ", ".join(map(_listed, shown))
    return Question(
        f"Which columns of {table} hold the readings is not clear ({listed})", flag, "role", table
    )


def _bare_water_is_w(layout: Layout) -> bool:
    """Whether an initial water content or a shrinkage test shows that the file follows geotechnical practice."""
    values = [*layout.values, *(value for table in layout.used for value in table.values)]
    if any(value.role == "initial_w" for value in values):
        return True
    return any(table.having("void_ratio", "initial_w") for table in layout.used)


def _looks_geotechnical(table: Table, column: Column) -> bool:
    """Whether a bare 'water content' is in percent, as geotechnical practice has w.

    Soil scientists, who mean θ by it, write fractions, and give suction as a head.
    """
    is_soil_science = any(suction.unit in _SOIL_SCIENCE_UNITS for suction in table.having("suction"))
    is_headed = table.is_recognised and not table.is_water_unnamed
    return is_headed and column.unit == "%" and not is_soil_science


def _about_contents(layout: Layout, table: Table, column: Column, bare_water_is_w: bool) -> Question | None:
    place = _place(table, column)
    if column.role in WATER_ROLES and is_mass(column.heading):
        flag = f"--columns (such as wet_mass={letter(column.index)},dry_mass={letter(column.index + 1)})"
        return Question(f"The values in {place} are masses and not water contents", flag, "role", table)
    stated = heading_unit(column.role, column.heading)
    if stated not in (None, "%") and column.unit not in (None, stated):  # fractions under '%' are asked about
        text = f"The file gives {place} in {stated}, not {column.unit}"
        return Question(text, f"{stated} as its unit", "another file", table, (column,))
    if column.role == "water" and may_be_moisture_ratio(layout, table, column):
        text = f"As a gravimetric water content, {place} overfills the voids; it may be a moisture ratio"
        return Question(
            text, "--water moisture-ratio or w", "role", table, (column,), ("moisture_ratio", "w")
        )
    if column.role == "water" and not (bare_water_is_w or _looks_geotechnical(table, column)):
        text = f"Whether {place} is gravimetric, volumetric or saturation is not clear"
        roles = ("w", "theta", "saturation")
        return Question(text, "--water w, theta or saturation", "role", table, (column,), roles)
    if column.role == "moisture_ratio" and not stated_gs(layout, table):
        text = f"The specific gravity that turns {place} into w is not given"
        return Question(text, "--gs VALUE", "gs", table, (column,))
    return None


def _about_group(
    layout: Layout, table: Table, group: list[Column], bare_water_is_w: bool
) -> Iterator[Question]:
    suctions = tuple(column for column in group if column.role == "suction")
    if len(suctions) > 1 and not take_turns(table, suctions):
        text = f"Which of {_place(table, listing(suctions, 20))} is the suction is not clear"
        yield Question(text, "--columns (such as suction=A,w=C)", "role", table, suctions)
    has_water = any(column.role in WATER_ROLES for column in group)
    for column in group:
        # Another test without a unit holds nothing up where there are water contents to go on with.
        is_optional = column.role in ("k", *DECLARED_FIELDS) and has_water
        if column.role in _UNIT_FLAGS and column.unit is None and not is_optional:
            text = f"The unit of {_place(table, column)} is not clear"
            yield Question(text, _UNIT_FLAGS[column.role], "unit", table, (column,))
        if question := _about_contents(layout, table, column, bare_water_is_w):
            yield question


def _about_key(table: Table) -> Question | None:
    doubt = doubtful_key(table)
    if doubt is None:
        return None
    column, evidence = doubt
    place = _place(table, column)
    at = letter(column.index)
    if evidence == "paths":
        text = f"Whether {place} tells drying from wetting, or one specimen from another is not clear"
        flag = f"--columns branch={at}, name={at} or ignore={at}"
        return Question(text, flag, "role", table, (column,), ("branch", "name", "ignore"))
    text = f"Whether {place} tells one specimen from another is not clear"
    return Question(text, f"--columns name={at} or ignore={at}", "role", table, (column,), ("name", "ignore"))


def _has_pan(table: Table) -> bool:
    sizes = [size for column in table.having("diameter") for size in table.cells(column).distinct]
    return any(as_text(size).lower() in ("pan", "0") for size in sizes)


def _about_total_mass(layout: Layout, table: Table) -> Question | None:
    masses = [column for column in table.having("retained", "cumulative") if column.unit in ("g", "kg")]
    is_labelled = any(value.role == "total_mass" for value in table.values)
    if (
        not masses
        or layout.total_mass
        or is_labelled
        or table.having("total_mass", "passing")
        or _has_pan(table)
    ):
        return None
    text = f"The total dry mass for {_place(table, masses[0])} is not given"
    return Question(text, "--total-mass GRAMS", "total_mass", table)


def _about_theta_basis(layout: Layout) -> Question | None:
    """A question if the file has both a shrinkage test and a drying test in θ alone."""
    # A workbook of our own keeps the meaning that it had, and the analysis cautions.
    if layout.theta_basis or layout.is_salvaged:
        return None
    has_shrinkage = has_theta_alone = False
    for table in layout.used:
        for group in reading_groups(table):
            roles = {column.role for column in group}
            if "suction" in roles:
                has_theta_alone |= "theta" in roles and "w" not in roles
            else:
                has_shrinkage |= "wet_mass" in roles or (
                    "void_ratio" in roles and not roles.isdisjoint(BY_MASS)
                )
    if not (has_shrinkage and has_theta_alone):
        return None
    text = "Whether θ is over the specimen's initial volume or its current, shrunken one is not clear"
    return Question(
        text, "--theta-basis initial (as from weighing a core in its ring) or current", "theta_basis"
    )


def open_questions(layout: Layout) -> list[Question]:
    """Everything that must be answered before the file is read, each once."""
    bare_water_is_w = _bare_water_is_w(layout)
    questions: list[Question | None] = []
    for table in layout.used:
        groups = reading_groups(table)
        if not groups:
            questions.append(_which_columns(table))
        for group in groups:
            questions += _about_group(layout, table, group, bare_water_is_w)
        questions.append(_about_key(table))
        questions.append(_about_total_mass(layout, table))
    questions.append(_about_theta_basis(layout))
    return [question for question in dict.fromkeys(questions) if question]

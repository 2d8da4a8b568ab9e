"""Settling what a file leaves open: by evidence where it is conclusive, and otherwise by asking."""

from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.base.numerals import letter, listing
from soilcurve.readers.blocks import alike
from soilcurve.readers.guesses import (
    drop_repeated_suctions,
    may_be_moisture_ratio,
    numeric_columns,
    prefer_suction_to_pressure,
    propose_pair,
    stated_gs,
)
from soilcurve.readers.guesses import infer_unit as infer_unit
from soilcurve.readers.keys import doubtful_keys, find_keys
from soilcurve.readers.labels import (
    BY_MASS,
    ROLE_UNITS,
    ROLES,
    SIEVE_ROLES,
    UNNAMED_WATER,
    WATER_ROLES,
    classify,
    heading_unit,
    is_mass,
    unit_named,
)
from soilcurve.readers.layout import FileColumn, FileTable, Layout, groups, take_turns
from soilcurve.readers.sheets.cells import as_text
from soilcurve.records.fields import GS
from soilcurve.records.specimen import ThetaBasis, Water, edited


@dataclass(frozen=True)
class Answers:
    """What the user says of a file. `columns` is like 'suction=D,theta=C', by letter or heading."""

    suction_unit: str | None = None
    water: Water | Literal["moisture-ratio"] | None = None
    water_unit: str | None = None
    k_unit: str | None = None
    size_unit: str | None = None
    columns: str | None = None
    sheet: str | None = None
    split: bool = False
    total_mass: float | None = None
    theta_basis: ThetaBasis | None = None
    gs: float | None = None
    pool: bool = False


@dataclass(frozen=True)
class Question:
    """`answer` is the field of `Answers` that settles it, and `flag` says so for the command line.

    Giving the `columns` another unit, or one of the `roles`, does too. With no `columns` it is about the whole `table`.
    """

    text: str
    answer: str
    flag: str
    table: FileTable | None = field(default=None, compare=False)
    columns: tuple[FileColumn, ...] = field(default=(), compare=False)
    roles: tuple[str, ...] = ()


_KEY_ROLES = {"name", "branch", "ignore"}
_UNIT_ANSWERS = {
    "suction": ("suction_unit", "--suction-unit (such as kPa, cm or pF)"),
    "k": ("k_unit", "--k-unit (such as m/s or cm/day)"),
    "diameter": ("size_unit", "--size-unit mm or um"),
    **dict.fromkeys(("width", "thickness"), ("size_unit", "--size-unit mm or cm")),
    **dict.fromkeys((*WATER_ROLES, *SIEVE_ROLES), ("water_unit", "--water-unit percent or fraction")),
}


def settle(layout: Layout, progress: Progress = no_progress) -> None:
    """Fill in what the evidence allows."""
    if not layout.used and layout.tables:
        first = max(layout.tables, key=lambda each: (each.recognised, len(each.rows)))
        propose_pair(first)
        for table in layout.tables:
            table.use = table is first or (not table.recognised and alike(first, table))
            table.columns = first.columns if table.use else table.columns
    for table in layout.tables:
        if layout.is_salvaged:  # its other columns are our own results
            table.columns = [column for column in table.columns if column.role]
        for column in table.columns:
            progress(0, 0)
            infer_unit(table, column)
        prefer_suction_to_pressure(table)
        drop_repeated_suctions(table)
        for column in table.with_role("w"):
            if classify(column.heading).role == "water" and may_be_moisture_ratio(layout, table, column):
                column.role = "water"
        progress(0, 0)
        find_keys(table)


def answer(layout: Layout, answers: Answers) -> None:
    """Apply the user's answers. One that contradicts the file is refused."""
    if answers.split and answers.pool:
        raise InputError("readings cannot be both split and pooled; give --split or --pool")
    if fault := GS.fault(answers.gs):
        raise InputError(f"the Gs given {fault}")
    layout.gs, layout.pool = answers.gs, answers.pool
    layout.split, layout.total_mass = answers.split, answers.total_mass
    if answers.theta_basis not in (None, "current", "initial"):
        raise InputError(f"θ cannot refer to the '{answers.theta_basis}' volume; say current or initial")
    layout.theta_basis = answers.theta_basis or ""
    if layout.ready and layout.theta_basis:
        layout.ready = layout.ready.changed(
            {
                at: edited(each, "swcc.theta_basis", layout.theta_basis)
                for at, each in enumerate(layout.ready.specimens)
                if each.swcc.water == "theta"
            }
        )
    if answers.sheet:
        chosen = [table for table in layout.tables if table.sheet.name.casefold() == answers.sheet.casefold()]
        if not chosen:
            raise InputError(f"it has no table on a sheet named '{answers.sheet}'")
        for table in layout.tables:
            table.use = table in chosen and (table.recognised or not any(each.recognised for each in chosen))
    if answers.columns:
        _assign(layout.used, answers.columns)
    if answers.water:
        _choose_water(layout.used, answers.water.replace("-", "_"))
    for text, roles in (
        (answers.suction_unit, ("suction",)),
        (answers.k_unit, ("k",)),
        (answers.size_unit, ("diameter", "width", "thickness")),
        (answers.water_unit, (*WATER_ROLES, "passing")),
    ):
        if text:
            _give_unit(list(dict.fromkeys(c for table in layout.used for c in table.with_role(*roles))), text)
    for table in layout.used if answers.columns or answers.sheet else []:
        find_keys(table)
    shares = [column for table in layout.used for column in table.with_role("retained", "cumulative")]
    if answers.total_mass and shares and all(column.unit in ("%", "fraction") for column in shares):
        raise InputError(f"{shares[0]} holds shares of the sample and not masses; leave out --total-mass")


def _give_unit(columns: list[FileColumn], text: str) -> None:
    """The answer is for the columns that state no unit. If all state another, it is a mistake."""
    units = {column: unit_named(column.role, text) for column in columns}
    for column, unit in units.items():
        if unit is None:
            choices = ", ".join(name for name in ROLE_UNITS[column.role] if not name.startswith("log"))
            raise InputError(f"'{text}' is not a unit of {ROLES[column.role].lower()}; use one of {choices}")
    if columns and all(column.stated and column.unit != unit for column, unit in units.items()):
        raise InputError(
            f"it gives {columns[0]} in {columns[0].unit}, not {text}; leave out that answer, or correct the heading"
        )
    for column, unit in units.items():
        if not column.stated:
            column.unit, column.stated = unit, True


def _choose_water(tables: list[FileTable], water: str) -> None:
    if water not in (*WATER_ROLES, "moisture_ratio"):
        raise InputError(f"'{water}' is no measure of water; use w, theta, saturation or moisture-ratio")
    for table in tables:
        for column in table.with_role("water"):
            column.role = water
            if water == "moisture_ratio":
                column.unit, column.stated = None, False
            infer_unit(table, column)
        if table.with_role(water) and not table.with_role("void_ratio"):
            for column in table.with_role(*WATER_ROLES):
                column.role = water if column.role == water else ""
    others = [c for table in tables if table.with_role("suction") for c in table.with_role(*WATER_ROLES)]
    if others and not any(table.with_role(water) for table in tables):
        raise InputError(
            f"{others[0]} holds the {ROLES[others[0].role].lower()}, not {water}; "
            f"leave out --water, or give --columns {water}={letter(others[0].index)}"
        )


def _assign(tables: list[FileTable], text: str) -> None:
    named: dict[FileTable, dict[FileColumn, str]] = {table: {} for table in tables}
    for pair in text.split(","):
        role, _, wanted = (part.strip() for part in pair.partition("="))
        if not role or role not in ROLES:
            raise InputError(f"'{role}' is no kind of column; use {', '.join(filter(None, ROLES))}")
        found = {table: column for table in tables if (column := _column_named(table, wanted))}
        lacking = [table for table in tables if table not in found]
        # An answer about one table's key must not take away another table's readings.
        spare = {t: c for t, c in found.items() if not any(c in group for group in groups(t))}
        if role in _KEY_ROLES and spare:
            found = spare
        elif lacking:
            raise InputError(f"{lacking[0]} has no column '{wanted}'; give its letter or its heading")
        for table, column in found.items():
            named[table][column] = role
    for table, roles in named.items():
        _assign_columns(table, roles)


def _column_named(table: FileTable, wanted: str) -> FileColumn | None:
    by_heading = [c for c in table.columns if c.heading.casefold() == wanted.casefold()]
    return next(iter(by_heading or [c for c in table.columns if letter(c.index) == wanted.upper()]), None)


def _assign_columns(table: FileTable, named: dict[FileColumn, str]) -> None:
    measured = table.with_role("suction", "void_ratio", "k", "moisture_ratio", *WATER_ROLES)
    # Naming the suction alone settles which column that is, and leaves the others as they were found.
    whole = "suction" in named.values() and len(set(named.values()) - _KEY_ROLES) > 1
    for column in table.columns:
        if (
            (whole and column in measured)
            or (column.role == "suction" and "suction" in named.values())
            or (column.guess in ("suction", "water") and set(named.values()) & {"diameter", "void_ratio"})
        ):
            column.role = ""
    for column, role in named.items():
        column.role, column.guess, column.chosen = role, "", True
        if not column.stated or column.unit not in ROLE_UNITS.get(role, ()):
            column.unit, column.stated = None, False
        infer_unit(table, column)


def _which_columns(table: FileTable) -> Question:
    numeric = numeric_columns(table)
    if table.with_role("suction") and (ratios := table.with_role("void_ratio")):
        text = (
            f"A water content is needed beside each void ratio in {ratios[0]}, since shrinkage is fitted "
            "against water content and not against suction"
        )
        return Question(
            text, "columns", "the file a column of water contents, or name it with --columns w=LETTER", table
        )
    # Those with a known heading first, so that a very wide table still shows them.
    likely = sorted(sorted(numeric or table.columns, key=lambda c: not c.role)[:60], key=lambda c: c.index)
    listed = ", ".join(letter(c.index) + (f" '{c.heading}'" if c.heading else "") for c in likely)
    if table.with_role("diameter", *SIEVE_ROLES):
        flag = "--columns (such as diameter=A,passing=B or diameter=A,retained=B)"
    else:
        flag = "--columns (such as suction=D,theta=C)"
        flag += "" if any(heading_unit("suction", c.heading) for c in numeric) else " and --suction-unit"
    return Question(
        f"Which columns of {table} hold the readings is not clear ({listed})", "columns", flag, table
    )


def _about_column(layout: Layout, table: FileTable, column: FileColumn, by_mass: bool) -> Question | None:
    """A question about what a column holds. `by_mass` says that bare water is w."""
    name, at = f"{column}{_where(table)}", letter(column.index)
    ask = partial(Question, table=table, columns=(column,))
    if column.role in WATER_ROLES and is_mass(column.heading):
        flag = f"--columns (such as wet_mass={at},dry_mass={letter(column.index + 1)})"
        return Question(f"The values in {name} are masses and not water contents", "columns", flag, table)
    own = heading_unit(column.role, column.heading)
    if own and column.unit and column.unit != own and own != "%":  # fractions under '%' are asked about
        return ask(f"The file gives {name} in {own}, not {column.unit}", "", f"{own} as its unit")
    if column.role == "water" and may_be_moisture_ratio(layout, table, column):
        text = f"As a gravimetric water content, {name} overfills the voids; it may be a moisture ratio"
        return ask(text, "water", "--water moisture-ratio or w", roles=("moisture_ratio", "w"))
    if column.role == "water" and not (by_mass or _is_geotechnical(table, column)):
        text = f"Whether {name} is gravimetric, volumetric or saturation is not clear"
        return ask(text, "water", "--water w, theta or saturation", roles=("w", "theta", "saturation"))
    if column.role == "moisture_ratio" and not stated_gs(layout, table):
        return ask(f"The specific gravity that turns {name} into w is not given", "gs", "--gs VALUE")
    return None


def _where(table: FileTable) -> str:
    return f" on {table.sheet.title}" if table.sheet.name else ""


def _about_keys(table: FileTable) -> list[Question]:
    found = []
    for column, evidence in doubtful_keys(table)[:1]:
        at, paths = letter(column.index), evidence == "paths"
        told = "drying from wetting, or one specimen" if paths else "one specimen"
        text = f"Whether {column}{_where(table)} tells {told} from another is not clear"
        flag = f"--columns {f'branch={at}, ' * paths}name={at} or ignore={at}"
        roles = ("branch",) * paths + ("name", "ignore")
        found.append(Question(text, "columns", flag, table, (column,), roles))
    return found


def open_questions(layout: Layout) -> list[Question]:
    found: list[Question] = []
    used = layout.used
    # Geotechnical practice means w by a bare 'water content', as an initial one or a shrinkage test shows.
    properties = [*layout.properties, *(each for table in used for each in table.properties)]
    by_mass = any(each.role == "initial_w" for each in properties) or any(
        table.with_role("void_ratio", "initial_w") for table in used
    )
    for table in used:
        where = _where(table)
        if not (divided := groups(table)):
            found.append(_which_columns(table))
        for group in divided:
            suctions = [column for column in group if column.role == "suction"]
            if len(suctions) > 1 and not take_turns(table, suctions):
                text = f"Which of {listing(suctions, 20)}{where} is the suction is not clear"
                found.append(
                    Question(text, "columns", "--columns (such as suction=A,w=C)", table, tuple(suctions))
                )
            for column in group:
                # A k without a unit holds nothing up where there are water contents to go on with.
                optional = column.role == "k" and any(each.role in WATER_ROLES for each in group)
                if column.role in _UNIT_ANSWERS and column.unit is None and not optional:
                    text = f"The unit of {column}{where} is not clear"
                    found.append(Question(text, *_UNIT_ANSWERS[column.role], table, (column,)))
                if asked := _about_column(layout, table, column, by_mass):
                    found.append(asked)
        found += _about_keys(table)
        masses = [
            column for column in table.with_role("retained", "cumulative") if column.unit in ("g", "kg")
        ]
        stated = table.with_role("total_mass") or any(p.role == "total_mass" for p in table.properties)
        if masses and not (table.with_role("passing") or stated or layout.total_mass or _has_pan(table)):
            text = f"The total dry mass for {masses[0]}{where} is not given"
            found.append(Question(text, "total_mass", "--total-mass GRAMS", table))
    # A workbook of our own keeps the meaning that it had, and the analysis cautions.
    if needs_theta_basis(layout) and not (layout.theta_basis or layout.is_salvaged):
        text = "Whether θ is over the specimen's initial volume or its current, shrunken one is not clear"
        found.append(
            Question(
                text, "theta_basis", "--theta-basis initial (as from weighing a core in its ring) or current"
            )
        )
    return list(dict.fromkeys(found))


def needs_theta_basis(layout: Layout) -> bool:
    """Whether the file has both a shrinkage test and a drying test in θ alone."""
    kinds = [{column.role for column in group} for table in layout.used for group in groups(table)]
    shrinks = any(
        (("void_ratio" in roles and roles & {*BY_MASS}) or "wet_mass" in roles) and "suction" not in roles
        for roles in kinds
    )
    return shrinks and any({"suction", "theta"} <= roles and "w" not in roles for roles in kinds)


def _has_pan(table: FileTable) -> bool:
    sizes = [
        table.sheet.at(row, column.index) for column in table.with_role("diameter") for row in table.rows
    ]
    return any(as_text(size).lower() in ("pan", "0") for size in sizes)


def _is_geotechnical(table: FileTable, column: FileColumn) -> bool:
    """Whether a bare 'water content' is in percent under that very heading, as geotechnical practice has w.

    Soil scientists, who mean θ by it, write fractions.
    """
    in_head = any(each.unit in ("cm", "pF", "hPa", "m") for each in table.with_role("suction"))
    worded = not column.heading.startswith(UNNAMED_WATER)
    return table.recognised and worded and column.unit == "%" and not in_head

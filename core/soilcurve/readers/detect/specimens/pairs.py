"""The kinds of test that a table holds, each as a pair of columns."""

from dataclasses import dataclass
from itertools import pairwise

from soilcurve.base.numerals import listing
from soilcurve.readers.detect.columns.keys import row_keys
from soilcurve.readers.detect.groups import reading_groups, take_turns
from soilcurve.readers.detect.trends import repeats
from soilcurve.readers.layout.record import Column, Table
from soilcurve.readers.layout.roles import BY_MASS, DECLARED_FIELDS, RAW_ROLES, SIEVE_ROLES
from soilcurve.readers.layout.values import column_unit


@dataclass(frozen=True)
class Pair:
    """A test of this `kind`, which is a key of `KINDS`. `x` is one column, or several that take turns."""

    kind: str
    x: tuple[Column, ...]
    y: Column
    name: str = ""
    """The name of its specimen, if a heading gives one."""


def _having(group: list[Column], *roles: str) -> list[Column]:
    """The columns with these roles, in the order of the roles."""
    return [column for role in roles for column in group if column.role == role]


def _waters(group: list[Column]) -> list[Column]:
    """The columns in the best measure of water that the group has. Several are specimens side by side."""
    waters = _having(group, *BY_MASS, "theta", "saturation") or _having(group, "wet_mass")[:1]
    return [column for column in waters if column.role == waters[0].role]


def _are_of_different_samples(table: Table, suctions: tuple[Column, ...]) -> bool:
    """Whether columns that take turns go over the same suctions, as samples do and instruments do not."""
    ranges = [
        [abs(column_unit(column).to_core(number)) for number in table.numbers(column) if number is not None]
        for column in suctions
    ]
    return all(repeats(first, second) and len(second) > 3 for first, second in pairwise(ranges))


def _own_words(columns: tuple[Column, ...]) -> list[str]:
    """Each heading without the words that all of them have."""
    each_words = [column.heading.split() for column in columns]
    common = set(each_words[0]).intersection(*each_words)
    return [" ".join(word for word in words if word not in common) for words in each_words]


def _against_suction(table: Table, group: list[Column], notes: list[str]) -> list[Pair]:
    suctions = tuple(_having(group, "suction"))
    if take_turns(table, suctions) and _are_of_different_samples(table, suctions):
        measured = [("swcc", column) for column in _waters(group)[:1]]
        measured += [("k", column) for column in _having(group, "k")[:1] if column.unit]
        names = _own_words(suctions)
        return [
            Pair(kind, (x,), y, name) for x, name in zip(suctions, names, strict=True) for kind, y in measured
        ]
    if take_turns(table, suctions):
        notes.append(f"The suctions in {listing(suctions)} were read as one series.")
    else:
        suctions = suctions[:1]
    pairs = [Pair("swcc", suctions, water) for water in _waters(group)]
    for column in _having(group, "k", *DECLARED_FIELDS):
        is_dimensionless = column.role in DECLARED_FIELDS and not DECLARED_FIELDS[column.role].quantity
        if column.unit or is_dimensionless:
            pairs.append(Pair(column.role, suctions, column))
        else:
            notes.append(f"The unit of {column} is not clear, so it was not read.")
    return pairs


def _size_changes(table: Table, group: list[Column]) -> bool:
    """Whether a specimen's size changes within one test, as a shrinking specimen's does and a ring's does not."""
    sizes = zip(*map(table.numbers, _having(group, *RAW_ROLES)), strict=True)
    measured = {(name, size) for name, size in zip(row_keys(table).names, sizes, strict=True) if any(size)}
    return len(measured) > len({name for name, _ in measured})


def _pairs_in_group(table: Table, group: list[Column], notes: list[str]) -> list[Pair]:
    has_suction = bool(_having(group, "suction"))
    pairs = _against_suction(table, group, notes) if has_suction else []
    if ratios := _having(group, "void_ratio"):
        if waters := _waters(group):
            pairs.append(Pair("shrinkage", (waters[0],), ratios[0]))
        if not has_suction and (permeabilities := _having(group, "k")):
            pairs.append(Pair("oedometer", (ratios[0],), permeabilities[0]))
    sizes = _having(group, "volume", "thickness")
    masses = _having(group, "wet_mass")
    if sizes and masses and (not has_suction or _size_changes(table, group)):
        pairs.append(Pair("shrinkage", (sizes[0],), masses[0]))
    openings = _having(group, "diameter")
    amounts = _having(group, *SIEVE_ROLES)
    if openings and amounts:
        # Several columns of one kind are samples side by side.
        alike = [column for column in amounts if column.role == amounts[0].role]
        if amounts[0].role != "passing":  # a mass and its percentage are one sample's
            alike = [column for column in alike if column.unit == amounts[0].unit]
        pairs += [Pair("sieve", (openings[0],), column) for column in alike]
    return pairs


def find_pairs(table: Table) -> tuple[list[Pair], list[str]]:
    """The tests in a table, and notes on its columns."""
    notes: list[str] = []
    pairs = [pair for group in reading_groups(table) for pair in _pairs_in_group(table, group, notes)]
    return pairs, notes

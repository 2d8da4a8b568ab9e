"""Which columns of a table go together as one kind of reading."""

from collections.abc import Sequence
from itertools import pairwise

from soilcurve.readers.layout.record import Column, Table
from soilcurve.readers.layout.roles import AGAINST_SUCTION, BY_MASS, SIEVE_ROLES, WATER_ROLES


def is_complete(columns: Sequence[Column]) -> bool:
    """Whether these columns hold both halves of some kind of reading."""
    roles = {column.role for column in columns}
    if "suction" in roles and not roles.isdisjoint(AGAINST_SUCTION):
        return True
    if "void_ratio" in roles and not roles.isdisjoint((*BY_MASS, "k")):
        return True
    return "diameter" in roles and not roles.isdisjoint(SIEVE_ROLES)


def is_weighed(columns: Sequence[Column]) -> bool:
    """Whether these columns give readings as raw masses only."""
    roles = {column.role for column in columns}
    has_steps = not roles.isdisjoint(("suction", "volume", "thickness"))
    has_water = not roles.isdisjoint((*WATER_ROLES, "moisture_ratio"))
    return "wet_mass" in roles and has_steps and not has_water


def take_turns(table: Table, columns: Sequence[Column]) -> bool:
    """Whether no row fills two of these columns, as where each instrument has its own."""
    if len(columns) < 2:
        return False
    rows = zip(*map(table.numbers, columns), strict=True)
    return all(row.count(None) >= len(columns) - 1 for row in rows)


def _cut_at_suctions(columns: list[Column]) -> list[list[Column]]:
    """The columns, with a new group at each suction that follows a complete one."""
    groups: list[list[Column]] = [[]]
    for column in columns:
        if column.role == "suction" and is_complete(groups[-1]):
            groups.append([])
        groups[-1].append(column)
    # In 'θ, ψ, θ, ψ' each suction's partner is on its left.
    for before, group in pairwise(groups):
        can_spare_one = before[-1].role in AGAINST_SUCTION and is_complete(before[:-1])
        if can_spare_one and not is_complete(group):
            group.insert(0, before.pop())
    while len(groups) > 1 and not is_complete(groups[-1]):
        leftover = groups.pop()
        groups[-1] += leftover
    return groups


def _take_shrinkage_pairs(group: list[Column]) -> list[list[Column]]:
    """Take each void ratio and its nearest w out of a group, for as long as another w is left in it."""
    pairs = []
    for ratio in [column for column in group if column.role == "void_ratio"]:
        waters = [column for column in group if column.role in BY_MASS]
        if len(waters) > 1:
            distances = [abs(water.index - ratio.index) for water in waters]
            partner = waters[distances.index(min(distances))]
            group.remove(partner)
            group.remove(ratio)
            pairs.append([partner, ratio])
    return pairs


def reading_groups(table: Table) -> list[list[Column]]:
    """The measured columns, divided into the tests that stand side by side with no gap between them."""
    if is_weighed(table.columns):
        return [table.having("suction", "wet_mass", "width", "thickness", "volume", *AGAINST_SUCTION)]
    groups = _cut_at_suctions(
        table.having("suction", "void_ratio", "diameter", *AGAINST_SUCTION, *SIEVE_ROLES)
    )
    shrinkage = [pair for group in groups for pair in _take_shrinkage_pairs(group)]
    return [group for group in groups + shrinkage if is_complete(group)]


def _first_with(columns: list[Column], *preferences: tuple[str, ...]) -> Column:
    """The first column with one of the most preferred roles, or else just the first."""
    for roles in preferences:
        for column in columns:
            if column.role in roles:
                return column
    return columns[0]


def axes(table: Table) -> tuple[Column, Column] | None:
    """The column that a table's first test steps through, and one that is measured at each step."""
    groups = reading_groups(table)
    if not groups:
        return None
    x = _first_with(groups[0], ("suction",), ("diameter",), (*BY_MASS, "wet_mass"))
    others = [column for column in groups[0] if column.role != x.role]
    return x, _first_with(others, (*WATER_ROLES, "wet_mass"))

"""Which column gives the sizes of a sieve analysis, and which of its rows are the pan."""

import re
from collections.abc import Sequence
from math import isclose

from soilcurve.readers.detect.columns.keys import positions_by_path
from soilcurve.readers.layout.record import Column, Table, once_per_table
from soilcurve.readers.layout.sieves import SIEVE_OPENINGS, finer_than, named_opening, names_pan
from soilcurve.readers.layout.units import SIEVE_NUMBER, normalised, unit_named
from soilcurve.readers.sheets.cells import NUMBER_THEN_UNIT, as_text, is_number, rough_number

_NUMBER_HEADING = re.compile(r"\b(no|nr|number|mesh)\b|#|n[º°]")
_SAME_TOTAL = 0.005


def _has_own_unit(text: str) -> bool:
    joined = NUMBER_THEN_UNIT.fullmatch(text)
    return named_opening(text) is not None or bool(joined and unit_named("diameter", joined[2]))


def unit_of_sizes(table: Table, column: Column) -> str | None:
    """The unit of a column of sizes whose heading states none, if its cells are sieve numbers or name their own."""
    texts = {as_text(content) for content in table.cells(column).distinct}
    sieves = [text for text in texts if text and not names_pan(text) and not finer_than(text)]
    bare = [rough_number(text) for text in sieves if not _has_own_unit(text)]
    if sieves and not bare:
        return "mm"
    is_headed_so = _NUMBER_HEADING.search(normalised(column.heading))
    # Numbers such as 1, 2, 3 only count the sieves.
    return SIEVE_NUMBER if is_headed_so and all(number in SIEVE_OPENINGS for number in bare) else None


def with_best_sizes(table: Table) -> Table:
    """The table with one column of sizes, where the sieves' numbers stand beside their openings."""
    sizes = table.having("diameter")
    openings = [column for column in sizes if column.is_unit_stated and column.unit != SIEVE_NUMBER]
    if not openings:
        return table
    others = [column for column in sizes if column not in openings and not column.is_chosen]
    return table.with_columns(
        column.with_role("", "The openings have their own column.") for column in others
    )


def _is_total(amounts: Sequence[float | None], positions: list[int]) -> bool:
    """Whether the last of these rows only adds up the others."""
    others = sum(amounts[at] or 0.0 for at in positions[:-1])
    return isclose(amounts[positions[-1]] or 0.0, others, rel_tol=_SAME_TOTAL)


def _is_pan(table: Table, sizes: Column, amounts: Column, positions: list[int], position: int) -> bool:
    text = as_text(table.cells(sizes).contents[position])
    if names_pan(text) or finer_than(text):
        return True
    if text and text not in "-–—":
        return False
    row = table.sheet.rows[table.rows[position]]
    if any(names_pan(as_text(cell)) for cell in row):
        return True
    # A last row with a mass and no size is the pan, if the sieves run down to it.
    numbers = [number for at in positions if (number := table.numbers(sizes)[at]) is not None]
    runs_down = sizes.unit == SIEVE_NUMBER or numbers == sorted(numbers, reverse=True)
    is_last = position == positions[-1] and table.numbers(amounts)[position] is not None
    return is_last and runs_down and not _is_total(table.numbers(amounts), positions)


@once_per_table
def pan_positions(table: Table, sizes: Column) -> frozenset[int]:
    """The rows that hold what passed the finest sieve, in a table of masses or shares retained."""
    amounts = table.having("retained", "cumulative")
    if not amounts or table.having("passing"):
        return frozenset()
    pans = set()
    for positions in positions_by_path(table).values():
        sizeless = [at for at in positions if not is_number(table.cells(sizes).contents[at])]
        pans |= {at for at in sizeless if _is_pan(table, sizes, amounts[0], positions, at)}
    return frozenset(pans)

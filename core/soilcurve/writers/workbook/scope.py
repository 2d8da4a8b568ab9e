"""Where one specimen's cells are, so that formulas can refer to them."""

import re
from dataclasses import dataclass, field

from soilcurve.base.numerals import letter
from soilcurve.writers.workbook.live import PREFIXES

_NAME = re.compile(rf"\b({'|'.join(PREFIXES.values())})_\w+")
_COLUMN = re.compile(r"\[([^\]]+)\]")


def _full(key: str, prefix: str) -> str:
    return key if ":" in key else f"{prefix}:{key}"


@dataclass(frozen=True, eq=False)
class PlacedColumn:
    """A column whose first value is in `row`.

    `signed` rows are a meter's, whose reading may be typed with either sign.
    """

    sheet: str
    column: int
    row: int
    signed: frozenset[int] = frozenset()

    def cell(self, index: int, seen_from: str) -> str:
        sheet = "" if seen_from == self.sheet else f"'{self.sheet}'!"
        cell = f"{sheet}{letter(self.column)}{self.row + index + 1}"
        return f"ABS({cell})" if index in self.signed else cell


@dataclass
class NameScope:
    """`suffix` tells this specimen's names from those of the others. `columns` are keyed like 'sw:suction'."""

    suffix: str
    columns: dict[str, PlacedColumn] = field(default_factory=dict)

    def named(self, formula: str) -> str:
        return _NAME.sub(rf"\g<0>{self.suffix}", formula) if self.suffix else formula

    def down(self, formula: str, prefix: str, sheet: str, rows: int) -> list[str]:
        """A column's formula for each of its rows."""
        pieces = _COLUMN.split(self.named(formula))
        placed = [self.columns[_full(key, prefix)] for key in pieces[1::2]]
        template = "{}".join(pieces[::2])
        return [template.format(*(each.cell(row, sheet) for each in placed)) for row in range(rows)]

    def column(self, key: str, prefix: str) -> PlacedColumn | None:
        return self.columns.get(_full(key, prefix))

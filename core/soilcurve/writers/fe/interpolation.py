"""How a program reads between the rows of a table."""

from dataclasses import dataclass
from typing import Literal

Axes = Literal["linear", "log"]
"""On log axes, suction and k are logarithms. Water content and saturation never are."""


@dataclass(frozen=True)
class Interpolation:
    """A program's way of reading a table. It decides both where the rows go and how the table is judged.

    `axes` are those on which the program joins rows by straight lines. Where that is not known, give both.
    """

    axes: tuple[Axes, ...]
    # k is listed against the first column, which is S, and not against suction.
    k_against_saturation: bool = False
    # The program draws a curve through the rows. A natural cubic spline stands in for it, and must keep
    # the tolerance too.
    splined: bool = False
    # That spline must never rise. This works only for one column, on log axes, with no row at zero.
    falling_spline: bool = False
    # The table starts with a row at zero suction.
    zero_row: bool = True
    # The share of a column's tolerance at which the placing of rows aims.
    tolerance_share: float = 0.5
    # Roughly the widest gap between two rows, in log cycles of suction.
    max_gap: float = 1.0

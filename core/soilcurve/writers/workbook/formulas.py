"""The records that say which of a tab's cells are live formulas.

A formula names a cell by its tab's prefix and a key, as in sw_a. [suction] is the cell in the same row of the
column with that key, and [sw:suction] that of the same reading on another tab. `NameScope` resolves both.
Formulas work in the units that are shown, so water is in percent.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from soilcurve.base.arrays import Array
from soilcurve.views.tables import Column

PREFIXES = {
    "shrinkage": "sh",
    "swcc": "sw",
    "blend": "bl",
    "e_cc": "ec",
    "s_swcc": "ss",
    "permeability": "pm",
}
"""The prefix of each numbered tab's names. The later tabs have no formulas."""

SeriesKey = tuple[str, str]
"""The keys of a figure and of a series in it."""


@dataclass(frozen=True)
class ResultLine:
    """A labelled result, in a cell that formulas call `name`."""

    label: str
    name: str
    quantity: str
    value: float  # in the core's units
    formula: str | None  # without one, the value does not follow an edit
    remark: str = ""
    digits: int = 5
    fact: str = ""  # the key of the view's fact, and of the mark on a plot, that this line stands for


@dataclass(frozen=True)
class LiveCurve:
    """A curve that a chart can draw live."""

    formula: Callable[[str], str]  # gives the formula of y, from that of x
    values: Callable[[Array], Array] | None = None  # gives the formula's values, if not quite the core's


def constant_curve(cell: str) -> LiveCurve:
    """A horizontal line at the value of the cell with this name."""
    return LiveCurve(lambda x: cell)


class Link(NamedTuple):
    """A formula for a parameter. It is used only if the fit holds the parameter at the formula's `value`."""

    formula: str
    value: float | None


@dataclass
class LiveFormulas:
    """The formulas of one specimen on one tab."""

    state: list[ResultLine] = field(default_factory=list)  # the initial state
    results: list[ResultLine] = field(default_factory=list)
    links: dict[str, Link] = field(default_factory=dict)  # by the parameter's name
    # These three are for the tab's first table: formulas by the column's key, columns that the view does not
    # have, and the key of the column that is fitted.
    columns: dict[str, str] = field(default_factory=dict)
    extra_columns: list[Column] = field(default_factory=list)
    measured_column: str = ""
    # These two are for the charts: curves, and the keys of the columns that hold the x and y of readings.
    curves: dict[SeriesKey, LiveCurve] = field(default_factory=dict)
    points: dict[SeriesKey, tuple[str, str]] = field(default_factory=dict)

    def add_fit(self, figure: str, x_column: str, y_column: str, curve: LiveCurve) -> None:
        """Make a fitted curve live, both in the table and in the figure."""
        self.measured_column = y_column
        self.columns["fitted"] = curve.formula(f"[{x_column}]")
        self.columns["error"] = f"[{y_column}]-[fitted]"
        self.curves[figure, "fitted"] = curve
        self.points[figure, "readings"] = (x_column, y_column)

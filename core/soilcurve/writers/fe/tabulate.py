"""Tables whose rows are placed by the error of the solver's own interpolation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array, log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import listing, significant
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models.curve import above_zero
from soilcurve.writers.fe.columns import Conductivity, SolverColumn, to_digits
from soilcurve.writers.fe.falling import falling_rows, falling_values
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.placement import ToleranceCurves, place, spline, steadied
from soilcurve.writers.fe.request import NARROWEST, Request
from soilcurve.writers.fe.result import PreviewTrace

_DIGITS = 6  # of a suction: any two such numbers differ in single precision
_EARLIEST, _LATEST = 1e-4, 0.01  # kPa: limits of the default first row; 1e-4 is 0.01 mm of water


@dataclass(frozen=True)
class Interpolation:
    """How a solver reads a table. Where that is not known, rows are placed for both kinds of axes.

    On `logarithmic` axes suction and k are logarithms, and water is not. `by_saturation` says that k is
    listed against the first column. Rows aim at a share `aim` of the tolerance, and are about `widest`
    log cycles apart at most. For a program that draws a curve through the rows, they are `splined`: a natural
    cubic spline, standing in for the program's own, must follow the function too. With `falling`, that spline
    never rises; this is for one column on logarithmic axes, with no row at zero.
    """

    linear: bool = True
    logarithmic: bool = False
    by_saturation: bool = False
    splined: bool = False
    zero_row: bool = True
    aim: float = 0.5
    widest: float = 1.0
    falling: bool = False

    @property
    def axes(self) -> list[bool]:
        """For each way of reading, whether it is logarithmic."""
        return [False] * self.linear + [True] * self.logarithmic

    @property
    def wording(self) -> str:
        return " or ".join("log" if each else "linear" for each in self.axes) + " interpolation"


@dataclass(frozen=True, eq=False)
class SolverTable:
    """Rounded rows from wet to dry. `argument` is `suction` (kPa) in the file's unit.

    `errors` has each column's largest, from the first row above zero suction to the last. `row_limit` is
    given only where it made the table coarse. `grid` has the suctions from which the rows were chosen.
    `swings` says that the program's spline may leave the curve.
    """

    argument: Array
    suction: Array
    columns: Sequence[SolverColumn]
    values: Sequence[Array]
    errors: Sequence[float]
    lookup: Interpolation
    row_limit: int | None
    grid: Array
    swings: bool

    def notes(self, title: str = "Table") -> list[str]:
        first, last = self.grid[0], self.grid[-1]
        worst: dict[type[SolverColumn], float] = {}
        for column, error in zip(self.columns, self.errors, strict=True):
            worst[type(column)] = max(error, worst.get(type(column), 0.0))
        errors = listing(f"{significant(error, 2)} in {kind.measure}" for kind, error in worst.items())
        notes = [
            f"{title}: {len(self.argument)} rows. From {first:.4g} to {last:.4g} kPa, "
            f"the largest error of {self.lookup.wording} is {errors}."
        ]
        missed = " and ".join(
            f"{kind.tolerance:g} in {kind.measure}" for kind, error in worst.items() if error > kind.tolerance
        )
        if missed and self.row_limit:
            notes.append(
                f"The limit of {self.row_limit} rows prevents an error within {missed}. "
                "Narrow the range, or allow more rows if the program takes them."
            )
        elif missed:
            notes.append(f"The curve has a step that no table follows within {missed}. Try another equation.")
        if self.swings:
            notes.append(
                "A spline through these rows can swing off the curve. Allow more rows, or check its graph."
            )
        for column in self.columns:
            start, then = column.level(column.function(above_zero([0.0, first])))
            if column.panel and not column.is_wetting and start - then > column.tolerance:
                notes.append(
                    f"Between zero suction and {first:.4g} kPa the curve already falls by "
                    f"{significant(start - then, 2)} in {column.measure}, and the table does not follow it there."
                )
        return list(dict.fromkeys(notes))

    def traces(self, *shown: SolverColumn) -> list[PreviewTrace]:
        """The curve and the rows of each column that is `shown`, or of all."""
        traces, above = [], self.suction > 0
        for column, values in zip(self.columns, self.values, strict=True):
            if column.panel and (column in shown or not shown):
                panel, path, label = column.panel, "Wetting" if column.is_wetting else "Drying", column.label
                traces += [
                    PreviewTrace(
                        panel, "curve", f"{path} curve", self.grid, column.function(self.grid), label
                    ),
                    PreviewTrace(panel, "table", f"{path} table", self.suction[above], values[above], label),
                ]
        return traces


def _first_suction(columns: Sequence[SolverColumn], last: float) -> float:
    """A power of ten up to which the soil is as good as saturated."""
    trials = log_grid(_EARLIEST, _LATEST, 1)
    level = np.ones(len(trials), dtype=bool)
    for column in columns:
        if column.panel:
            levels = column.level(column.function(above_zero(np.append(0.0, trials))))
            level &= levels[0] - levels[1:] < column.tolerance / 4
    return min(float(trials[level].max(initial=_EARLIEST)), last / 100)


def _printable(suction: Array, unit: float) -> Array:
    """Rising, distinct suctions in kPa, each exact once it is printed in the file's unit."""
    rounded = np.unique(to_digits(suction / unit, _DIGITS))
    distinct: Array = rounded[np.append(True, rounded[1:] > rounded[:-1] * (1 + 1e-9))]
    return distinct * unit


def _evaluate(columns: Sequence[SolverColumn], suction: Array) -> list[Array]:
    return [column.function(np.minimum(suction, DRY_SUCTION)) for column in columns]


def _candidates(columns: Sequence[SolverColumn], suction: Array, unit: float) -> tuple[Array, list[Array]]:
    """Suctions and values, so close that even a kink between two of them costs little of the tolerance."""
    grid = _printable(suction, unit)
    values = _evaluate(columns, grid)
    for _ in range(5):
        moves = [
            np.abs(np.diff(c.level(v))) / (c.tolerance / 4) for c, v in zip(columns, values, strict=True)
        ]
        pieces = np.ceil(np.max(moves, axis=0)).clip(1, 64)
        places = np.append(0.0, np.cumsum(pieces))
        finer = _printable(np.exp(np.interp(np.arange(places[-1] + 1), places, np.log(grid))), unit)
        if len(finer) == len(grid):
            break
        grid, values = finer, _evaluate(columns, finer)
    return grid, values


def _rows(
    columns: Sequence[SolverColumn],
    grid: Array,
    values: Sequence[Array],
    lookup: Interpolation,
    most: int | None,
) -> tuple[list[int], float]:
    ways = [
        (np.log(grid) if logarithmic else grid, column, each, logarithmic)
        for column, each in zip(columns, values, strict=True)
        for logarithmic in lookup.axes
    ]
    if lookup.by_saturation:
        drained = np.append(0.0, np.cumsum(np.maximum(-np.diff(values[0]), 1e-13)))
        ways += [(drained, *way[1:]) for way in ways if isinstance(way[1], Conductivity)]
    x = np.array([way[0] for way in ways])
    levels = [(column, column.level(each), logarithmic) for _, column, each, logarithmic in ways]

    def shifted(by: float) -> Array:
        moved = ((column, level + by * column.tolerance, log) for column, level, log in levels)
        return np.array([level if log else column.unlevel(level) for column, level, log in moved])

    y = shifted(0.0)

    def bands(factor: float) -> ToleranceCurves:
        return ToleranceCurves(x, y, shifted(-factor * lookup.aim), shifted(factor * lookup.aim))

    position = np.log10(grid)
    chosen, widened = place(bands, position, lookup.widest, most)
    return steadied(bands(widened), chosen, position, most) if lookup.splined else chosen, widened


def _error(column: SolverColumn, suction: Array, values: Array, grid: Array, lookup: Interpolation) -> float:
    """Measured on the rounded rows, and also between the candidates, where the placing has not looked."""
    at = np.append(grid, np.sqrt(grid[1:] * grid[:-1])) if column.continuous else grid
    above, (exact,) = suction > 0, _evaluate([column], at)
    read = [
        np.interp(np.log(at), np.log(suction[above]), column.level(values[above]))
        if logarithmic
        else column.level(np.interp(at, suction, values))
        for logarithmic in lookup.axes
    ]
    return float(np.abs(np.array(read) - column.level(exact)).max())


def _swings(column: SolverColumn, suction: Array, values: Array, grid: Array, lookup: Interpolation) -> bool:
    """Whether a spline through the rows misses the tolerance."""
    above, (exact,) = suction > 0, _evaluate([column], grid)
    suction, values, level = suction[above], values[above], column.level(exact)
    for logarithmic in lookup.axes:
        low, high = level - column.tolerance, level + column.tolerance
        if logarithmic:
            read = spline(np.log(grid), np.log(suction), column.level(values))
        else:
            read, low, high = spline(grid, suction, values), column.unlevel(low), column.unlevel(high)
        if ((read < low) | (read > high)).any():
            return True
    return False


def tabulate(
    material: Material, request: Request, unit: float, columns: Sequence[SolverColumn], lookup: Interpolation
) -> SolverTable:
    """Columns against the same suctions, of which the file's `unit` is so many kPa."""
    first, last = request.first or _first_suction(columns, request.last), request.last
    if last < first * NARROWEST:
        raise CannotRun(
            f"This table must end by {last:.4g} kPa, so start the range below that.", "range-too-narrow"
        )
    grid, values = _candidates(columns, material.turns(first, last), unit)
    start = np.zeros(int(lookup.zero_row))
    chosen, widened = _rows(columns, grid, values, lookup, request.rows and request.rows - len(start))
    if lookup.falling:
        slack = widened * lookup.aim * columns[0].tolerance
        chosen = falling_rows(columns[0], grid, values[0], chosen, slack, request.rows)
    suction = np.append(start, grid[chosen])
    rounded = [
        falling_values(column, suction, each) if lookup.falling else column.rounded(each)
        for column, each in zip(columns, _evaluate(columns, suction), strict=True)
    ]
    errors = [
        _error(column, suction, each, grid, lookup) for column, each in zip(columns, rounded, strict=True)
    ]
    limit = request.rows if widened > 1 and widened * lookup.aim > 0.5 else None
    swings = lookup.splined and any(
        _swings(column, suction, each, grid, lookup) for column, each in zip(columns, rounded, strict=True)
    )
    return SolverTable(suction / unit, suction, columns, rounded, errors, lookup, limit, grid, swings)

"""Rows whose natural cubic spline falls everywhere.

Beside a level stretch, a spline through exact values ripples however close the rows are. So the values give
way slightly: a spline falls if its B-spline control points do (de Boor, A Practical Guide to Splines).
"""

import numpy as np

from soilcurve.base.arrays import Array, as_array
from soilcurve.writers.fe.columns import SolverColumn
from soilcurve.writers.fe.placement import MAX_REFINEMENTS, middle_points, natural_spline

# These two are shares of a column's tolerance.
_MAX_ROW_SHIFT = 0.1  # how far a row should leave the curve
_MIN_CONTROL_FALL = 1e-4  # from one control point to the next
_MAX_DOUBLINGS = 30


def _basis_matrix(x: Array) -> Array:
    """The matrix that turns a natural spline's control values into its values at the knots `x`."""
    width = np.diff(x)
    width_before = width[:-1]
    width_after = width[1:]
    control_x = np.concatenate([x[:1], (x[:-2] + x[1:-1] + x[2:]) / 3, x[-1:]])
    control_width = np.diff(control_x)
    inner = np.arange(1, len(x) - 1)
    matrix = np.eye(len(x))
    matrix[inner, inner - 1] = width_after**2 / (3 * (width_before + width_after) * control_width[:-1])
    matrix[inner, inner + 1] = width_before**2 / (3 * (width_before + width_after) * control_width[1:])
    matrix[inner, inner] -= matrix[inner, inner - 1] + matrix[inner, inner + 1]
    return matrix


def _falling_controls(controls: Array, min_falls: Array) -> Array:
    """Move the control values until each is below the one before by its `min_falls`."""
    # With the required falls added back, the values need only never rise.
    total_fall = np.append(0.0, np.cumsum(min_falls))
    raised = controls + total_fall
    raised = raised.clip(min(raised[-1], raised[0]), raised[0])
    lower_envelope = np.minimum.accumulate(raised)
    upper_envelope = np.maximum.accumulate(raised[::-1])[::-1]
    falling: Array = (lower_envelope + upper_envelope) / 2 - total_fall
    return falling


def falling_values(column: SolverColumn, suction: Array, values: Array) -> Array:
    """Round the values, and change them only around where their spline on log suction could rise.

    The ends stay.
    """
    basis = _basis_matrix(np.log(suction))
    controls = as_array(np.linalg.solve(basis, np.minimum.accumulate(column.to_scale(values))))
    min_falls = np.full(len(suction) - 1, _MIN_CONTROL_FALL * column.tolerance)
    for _ in range(_MAX_DOUBLINGS):
        scaled = basis @ _falling_controls(controls, min_falls)
        unrounded = column.from_scale(scaled)
        # A table that is level throughout falls from its first row, unless that would take it below zero.
        rounded = column.rounded(unrounded - min(unrounded[-1], 0.0))

        # Rounding can undo a slight fall, most of all between close rows, or make it much steeper.
        printed = column.to_scale(rounded)
        fall_is_lost = np.diff(np.linalg.solve(basis, printed)) > -min_falls / 10
        fall_is_doubled = np.diff(printed) < 2 * np.diff(scaled)
        is_too_slight = fall_is_lost | fall_is_doubled
        if not is_too_slight.any():
            break
        min_falls[is_too_slight] *= 2
    return rounded


def refine_for_falling_spline(
    column: SolverColumn,
    grid: Array,
    values: Array,
    chosen: list[int],
    max_error: float,
    max_rows: int | None,
) -> list[int]:
    """Add rows until the falling spline is within `max_error` of the curve, and the rows are almost on it.

    `values` are the column's at the suctions of `grid`, and rows are indices into both.
    """
    x = np.log(grid)
    exact = column.to_scale(values)
    rows = np.array(chosen)
    for _ in range(MAX_REFINEMENTS):
        printed = column.to_scale(falling_values(column, grid[rows], values[rows]))
        spline_error = np.abs(natural_spline(x, x[rows], printed) - exact)
        straight_error = np.abs(np.interp(x, x[rows], printed) - exact)
        points_off_curve = np.flatnonzero((spline_error > max_error) | (straight_error > max_error))
        row_shift = np.abs(printed - np.minimum.accumulate(exact[rows]))
        shifted_rows = np.flatnonzero(row_shift > _MAX_ROW_SHIFT * column.tolerance)

        # Halve each gap that holds a point off the curve, and the gaps on both sides of a shifted row.
        gap_ends = np.concatenate([np.searchsorted(rows, points_off_curve), shifted_rows, shifted_rows + 1])
        gap_ends = np.unique(gap_ends.clip(1, len(rows) - 1))
        has_room = rows[gap_ends] - rows[gap_ends - 1] > 1
        gap_ends = gap_ends[has_room]
        added = middle_points(x, rows[gap_ends - 1], rows[gap_ends])
        if not len(added) or len(rows) + len(added) > (max_rows or len(grid)):
            break
        rows = np.union1d(rows, added)
    return [int(row) for row in rows]

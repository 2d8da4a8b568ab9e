"""Choosing the starting points of a fit, from a grid over the whole range of its parameters.

A position parameter, which has no `starts`, is tried in the gaps between the readings and beyond both ends.
A shape parameter is tried at each of its `starts`. The first shape parameter is called the steepness here:
a steep and a gentle curve through one position are often different minima, so each steepness has its own winners.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from soilcurve.base.arrays import Array
from soilcurve.fitting.model import Parameter
from soilcurve.fitting.objective import Objective
from soilcurve.fitting.solver import DIFFERENCE_STEP

Indices = NDArray[np.intp]

_MAX_GRID_READINGS = 60  # more are averaged in groups for the grid, which keeps its cost level

# The most readings between which a position is tried.
_MAX_CORNER_GAPS = 120  # a corner has a minimum in every gap
_MAX_SMOOTH_GAPS = 24  # a smooth curve slides into place from a neighbouring one
_MAX_PAIRED_GAPS = 12  # with two positions, the grid grows as the square

_LOG_FACTORS_BEYOND = np.log([3.0, 30.0, 3000.0])  # positions outside the readings, which may miss the bend
_OVERALL_STARTS = 4  # the best of the whole grid, besides the best of each steepness
_ZERO = 1e-100  # an x below this stands for zero, which has no place on a log scale
_JUST_UNDER_ONE = 1 - 1e-12  # exp(ln x) may round to above x


class Starts(NamedTuple):
    """Starting points, one in each row, and their bounds: one row for all of them, or a row for each."""

    points: Array
    lower: Array
    upper: Array


def grid_starts(objective: Objective, y: Array, weights: Array) -> Starts:
    """The best grid point at each of the most promising positions. The readings must be sorted by x."""
    positions = [parameter for parameter in objective.free if not parameter.starts]
    shapes = [parameter for parameter in objective.free if parameter.starts]
    log_x = _subsample(_distinct_logs(objective.x), _max_gaps(positions))
    grid = _trial_grid(objective, positions, shapes, log_x)
    residuals = _coarse_objective(objective, y, weights).residuals(grid)

    # The axes of this table are the position, the steepness, and the starts of all other shape parameters.
    steepness_count = len(shapes[0].starts) if shapes else 1
    other_count = math.prod(len(parameter.starts) for parameter in shapes[1:])
    sse_table = np.vecdot(residuals, residuals).reshape(-1, steepness_count, other_count)

    # For each position and steepness, the least SSE and its row of the grid.
    best_sse = sse_table.min(axis=2)
    first_rows = np.arange(0, sse_table.size, other_count).reshape(best_sse.shape)
    best_rows = first_rows + sse_table.argmin(axis=2)

    if any(parameter.corner for parameter in positions):
        rows = _two_rows_per_gap(best_sse, best_rows)
        return _confined_to_gaps(objective, grid[rows], log_x)
    rows = _leading_rows(best_sse, best_rows, len(objective.free))
    return Starts(grid[rows], objective.lower, objective.upper)


def _coarse_objective(objective: Objective, y: Array, weights: Array) -> Objective:
    """The objective on the means of groups of readings, if there are many. Groups are narrow in rank and in ln x."""
    x = objective.x
    if len(x) <= _MAX_GRID_READINGS:
        return objective
    group_first_x = np.exp(_subsample(_distinct_logs(x), _MAX_GRID_READINGS))
    edges = np.searchsorted(x, group_first_x * _JUST_UNDER_ONE)
    group_first_rows = np.unique(np.concatenate([[0], edges]))
    group_weights = np.add.reduceat(weights, group_first_rows)
    mean_x = np.add.reduceat(weights * x, group_first_rows) / group_weights
    mean_y = np.add.reduceat(weights * y, group_first_rows) / group_weights
    return Objective(objective.model, mean_x, mean_y, group_weights)


def _distinct_logs(x: Array) -> Array:
    """The logarithms of the distinct positive values of a sorted x, or one zero if there are none."""
    positive = x[x > _ZERO]
    if len(positive) == 0:
        return np.zeros(1)
    differs_from_previous = positive[1:] != positive[:-1]
    distinct: Array = np.concatenate([positive[:1], positive[1:][differs_from_previous]])
    return np.log(distinct)


def _subsample(values: Array, limit: int) -> Array:
    """Choose at most `limit` of these sorted values: half spread evenly by rank, and half by size."""
    if len(values) <= limit:
        return values
    last = len(values) - 1
    by_rank = np.linspace(0, last, limit // 2).astype(int)
    even_sizes = np.linspace(values[0], values[-1], limit // 2)
    by_size = np.searchsorted(values, even_sizes).clip(0, last)
    chosen: Array = values[np.union1d(by_rank, by_size)]
    return chosen


def _max_gaps(positions: list[Parameter]) -> int:
    if len(positions) > 1:
        return _MAX_PAIRED_GAPS
    if positions and positions[0].corner:
        return _MAX_CORNER_GAPS
    return _MAX_SMOOTH_GAPS


def _trial_grid(
    objective: Objective, positions: list[Parameter], shapes: list[Parameter], log_x: Array
) -> Array:
    """A trial point for every combination of positions and starts. Positions vary slowest."""
    below = log_x[0] - _LOG_FACTORS_BEYOND[::-1]
    between = (log_x[1:] + log_x[:-1]) / 2
    above = log_x[-1] + _LOG_FACTORS_BEYOND
    position_axis = np.exp(np.concatenate([below, between, above]))

    axes = [position_axis for _ in positions]
    axes += [np.array(parameter.starts) for parameter in shapes]
    combinations = _index_combinations(tuple(len(axis) for axis in axes))
    if len(positions) == 2:
        in_order = combinations[0] <= combinations[1]  # the other order gives the same curves
        combinations = combinations[:, in_order]

    model = objective.model
    trial: dict[str, Any] = {parameter.name: parameter.held for parameter in model.parameters}
    for parameter, axis, indices in zip(positions + shapes, axes, combinations, strict=True):
        trial[parameter.name] = axis[indices]
    if model.seed:
        trial |= model.seed(trial)
    return objective.point(trial)


@lru_cache(maxsize=64)
def _index_combinations(axis_lengths: tuple[int, ...]) -> Indices:
    """A column for every choice of one index from each axis."""
    return np.indices(axis_lengths).reshape(len(axis_lengths), -1)


def _leading_rows(sse: Array, rows: Indices, unknowns: int) -> Indices:
    """The grid's rows for the best positions of each steepness, and for the best of all."""
    per_steepness = max(unknowns**2 // 2 - 1, 1)  # 1, 3 and 7 for 2, 3 and 4 unknowns, as minima multiply
    best_positions = sse.argsort(axis=0, kind="stable")[:per_steepness]
    by_steepness = rows[best_positions, np.arange(sse.shape[1])]
    best_overall = sse.argsort(axis=None, kind="stable")[:_OVERALL_STARTS]
    return np.concatenate([by_steepness.ravel(), rows.ravel()[best_overall]])


def _two_rows_per_gap(sse: Array, rows: Indices) -> Indices:
    """The grid's rows for the best gentle and the best steep start in each gap, which is a minimum of its own."""
    gap_count, steepness_count = sse.shape
    gaps = np.arange(gap_count)
    chosen = []
    for half in np.array_split(np.arange(steepness_count), 2):
        if len(half):
            best_steepness = half[sse[:, half].argmin(axis=1)]
            chosen.append(rows[gaps, best_steepness])
    return np.concatenate(chosen)


def _confined_to_gaps(objective: Objective, points: Array, log_x: Array) -> Starts:
    """Bound each start's corners to their gaps between readings, inside which the SSE is smooth."""
    lower = np.tile(objective.lower, (len(points), 1))
    upper = np.tile(objective.upper, (len(points), 1))
    edges = np.concatenate([[-np.inf], log_x, [np.inf]])
    for column, parameter in enumerate(objective.free):
        if not parameter.corner:
            continue
        gap = np.searchsorted(log_x, points[:, column], side="right")
        gap_start = edges[gap]
        gap_end = edges[gap + 1] - 2 * DIFFERENCE_STEP  # the forward difference must stay in the gap too
        lower[:, column] = np.maximum(lower[:, column], gap_start)
        upper[:, column] = np.maximum(np.minimum(upper[:, column], gap_end), lower[:, column])
    return Starts(points, lower, upper)

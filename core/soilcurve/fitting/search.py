"""Fitting a model: a grid search over the whole range, then a polish of its most promising points."""

from collections.abc import Mapping

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import count
from soilcurve.fitting.model import Model
from soilcurve.fitting.objective import Objective
from soilcurve.fitting.result import Fit
from soilcurve.fitting.solver import polish
from soilcurve.fitting.starts import Starts, grid_starts

# Iterations before a lagging start is given up, per cube of the number of parameters, since valleys
# lengthen quickly with it. A start beside a corner makes slow progress at first.
_SMOOTH_GRACE = 0.6
_CORNER_GRACE = 3.0


def fit_model(
    model: Model, x: Array, y: Array, weights: Array | None = None, start: Mapping[str, float] | None = None
) -> Fit:
    """The least-squares fit of `model`. Given `start`, only the minimum nearest to it is sought."""
    # Everything is sorted before it is summed, so that not even rounding depends on the order of the rows.
    if weights is None or len(x) == 0:
        weights = np.ones(len(x))
    else:
        mean_weight = np.sort(weights).mean()
        weights = weights / mean_weight
    order = np.lexsort((weights, y, x))
    x, y, weights = x[order], y[order], weights[order]
    require_readings(len(model.free), x)

    objective = Objective(model, x, y, weights)
    if not objective.free:
        best_point = np.empty(0)
    elif start is None:
        best_point = _best_minimum(objective, grid_starts(objective, y, weights))
    else:
        one_start = Starts(objective.point(start)[None], objective.lower, objective.upper)
        best_point = _best_minimum(objective, one_start)
    return Fit(model, objective.values(best_point), x, y, weights)


def require_readings(unknowns: int, x: Array) -> None:
    """Raise `CannotRun` unless readings at these sorted positions can settle so many parameters."""
    if unknowns and len(x) <= unknowns:
        raise CannotRun(
            f"The fit needs {unknowns + 1} readings, has {len(x)}. Add readings, or fix some parameters.",
            "too-few-readings",
        )
    distinct = int(np.count_nonzero(x[1:] != x[:-1])) + 1
    if distinct < unknowns:
        raise CannotRun(
            f"The fit needs readings at {unknowns} different points, has {count(distinct, 'point')}. "
            "Add readings, or fix some parameters.",
            "too-few-readings",
        )


def _best_minimum(objective: Objective, starts: Starts) -> Array:
    """Polish every start, and return the trial point with the least SSE."""
    has_corner = any(parameter.corner for parameter in objective.free)
    grace_factor = _CORNER_GRACE if has_corner else _SMOOTH_GRACE
    grace = len(objective.free) ** 3 * grace_factor
    zeros = np.zeros(starts.points.shape)  # adding these gives each start its own row of bounds
    return polish(objective.residuals, starts.points, starts.lower + zeros, starts.upper + zeros, grace)

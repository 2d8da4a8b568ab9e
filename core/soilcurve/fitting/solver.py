"""Levenberg-Marquardt with bounds, on many starts at once.

On a dozen readings the time goes into calls, not arithmetic, so twenty starts advanced together cost
little more than one. That is why this is not `scipy.optimize.least_squares`, which takes them singly.

The leader is the start with the least sum of squared errors (SSE) so far. The constants are tuned: after
changing one, count the fits that miss the best minimum with tests/benchmarks/fitting.py.
"""

from collections.abc import Callable

import numpy as np

from soilcurve.base.arrays import Array, Mask, as_array

# Steps are in search coordinates.
DIFFERENCE_STEP = 1e-7  # of the forward differences: near the square root of the rounding error
_MAX_STEP = 2.5  # a factor of 12 in a parameter; a longer leap lands on a plateau with no way back
_SHORT_STEP = 1e-3  # so near the minimum that the last step is taken without a trial
_MAX_ITERATIONS = 150

# The leader has converged when a step is predicted to remove less than this share of its SSE. One that is
# still moving after the early iterations is in a flat valley, where the last digits mean nothing.
_EARLY_ITERATIONS = 8
_EARLY_TOLERANCE = 1e-8
_LATE_TOLERANCE = 1e-6
_EXACT_SSE = 1e-24  # rounding error, against which no share could be reached

# Another start stays active while it could still get clearly ahead. Both of its allowances shrink with age.
_CLEARLY_AHEAD = 0.999  # of the leader's SSE; any closer, and it is probably the same minimum
_CREDITED_STEPS = 30  # it is credited with so many more steps like its next one,
_CREDITED_STEPS_DECAY = 6
_CREDITED_SHARE_DECAY = 0.5  # but with at most a share of its SSE: two thirds at the end of the grace
_WORTH_DROPPING = 6  # copying the arrays pays only once the inactive outnumber the active by more than this

_FIRST_DAMPING = 1e-3  # the starts come from a grid, so nearly a Gauss-Newton step is safe
_GOOD_GAIN_RATIO = 0.25  # a step that gives less of its predicted drop overshot, even if it improved the SSE
_DAMPING_FACTOR_GOOD = 0.15
_DAMPING_FACTOR_POOR = 2.0
_DAMPING_FACTOR_WORSE = 10.0
_MIN_DAMPING = 1e-11  # keeps the matrix solvable
_MAX_DAMPING = 1e12  # keeps it finite
_DAMPING_LIFT = 1e-7  # spares the failed steps that it would take to climb from the least damping
_PINNED_RIDGE = 1e30  # stops a parameter at its bound
_FREE_RIDGE = 1e-30  # keeps a zero pivot away


def polish(
    residuals: Callable[[Array], Array], points: Array, lower: Array, upper: Array, grace: float
) -> Array:
    """Find the best minimum that the rows of `points` reach, each within its own row of bounds.

    A start that is still far behind after about `grace` iterations is given up.
    """
    parameter_count = points.shape[1]
    identity = np.eye(parameter_count)
    offsets = np.concatenate([np.zeros((1, parameter_count)), DIFFERENCE_STEP * identity])

    points = points.copy()
    gram = _gram_matrices(residuals, points, offsets)
    damping = np.full(len(points), _FIRST_DAMPING)
    for iteration in range(_MAX_ITERATIONS):
        sse = gram[:, 0, 0]
        gradient = gram[:, 1:, 0]
        pinned = np.where(gradient > 0, points <= lower, points >= upper)  # downhill is out of bounds
        step = _damped_step(sse, gradient, gram[:, 1:, 1:], damping, pinned, identity)
        predicted_drop = np.vecdot(step, gradient)

        leader = sse.argmin()
        best_sse = sse[leader]
        active = _reachable_sse(sse, predicted_drop, iteration / grace) < _CLEARLY_AHEAD * best_sse
        tolerance = _EARLY_TOLERANCE if iteration < _EARLY_ITERATIONS else _LATE_TOLERANCE
        active[leader] = predicted_drop[leader] > tolerance * best_sse + _EXACT_SSE
        active_count = np.count_nonzero(active)
        if active_count == 0:
            if np.abs(step[leader]).max() < _SHORT_STEP:
                points = clipped(points - step, lower, upper)
            break

        _shorten(step)
        trial = clipped(points - step, lower, upper)
        inactive_count = len(points) - active_count
        if inactive_count > active_count + _WORTH_DROPPING:
            keep = active | (sse == best_sse)
            points, trial = points[keep], trial[keep]
            lower, upper = lower[keep], upper[keep]
            gram = gram[keep]
            damping = damping[keep]
            predicted_drop = predicted_drop[keep]

        trial_gram = _gram_matrices(residuals, trial, offsets)
        drop = gram[:, 0, 0] - trial_gram[:, 0, 0]
        improved = drop > 0
        np.copyto(points, trial, where=improved[:, None])
        np.copyto(gram, trial_gram, where=improved[:, None, None])
        damping = _next_damping(damping, drop > _GOOD_GAIN_RATIO * predicted_drop, improved)

    best_point: Array = points[gram[:, 0, 0].argmin()]
    return best_point


def clipped(values: Array, lower: Array, upper: Array) -> Array:
    """Clip values to their bounds. The checks in `np.clip` take longer than the work on arrays this small."""
    return np.minimum(np.maximum(values, lower), upper)


def _gram_matrices(residuals: Callable[[Array], Array], points: Array, offsets: Array) -> Array:
    """For each start, the matrix [[SSE, Jᵀr], [Jᵀr, JᵀJ]] of its residuals r and their Jacobian J.

    `offsets` is a row of zeros, then a forward step in each parameter.
    """
    rows = residuals(points[:, None, :] + offsets)
    jacobian = rows[:, 1:]  # a view, so `rows` becomes r followed by J
    jacobian -= rows[:, :1]
    jacobian *= 1 / DIFFERENCE_STEP
    return rows @ rows.mT


def _damped_step(
    sse: Array, gradient: Array, curvature: Array, damping: Array, pinned: Mask, identity: Array
) -> Array:
    """The Levenberg-Marquardt step of each start, to be subtracted from it."""
    # The SSE term keeps a parameter that has almost no effect from taking over the step.
    scale = curvature.diagonal(0, 1, 2) + sse[:, None]
    ridge = damping[:, None] * scale + np.where(pinned, _PINNED_RIDGE, _FREE_RIDGE)
    damped_curvature = curvature + ridge[:, None] * identity
    return as_array(np.linalg.solve(damped_curvature, gradient[..., None])[..., 0])


def _shorten(step: Array) -> None:
    """Scale down, in place, each step that is too long. Its direction stays."""
    lengths = np.abs(step)
    if np.count_nonzero(lengths > _MAX_STEP):
        step /= np.maximum(lengths.max(axis=1, keepdims=True) / _MAX_STEP, 1.0)


def _reachable_sse(sse: Array, predicted_drop: Array, age: float) -> Array:
    """The least SSE that each start is thought able to reach. `age` is 1 at the end of the grace."""
    drop_by_steps = _CREDITED_STEPS / (1 + _CREDITED_STEPS_DECAY * age) * predicted_drop
    drop_by_share = sse / (1 + _CREDITED_SHARE_DECAY * age * age)
    return sse - np.minimum(drop_by_steps, drop_by_share)


def _next_damping(damping: Array, good: Mask, improved: Mask) -> Array:
    """Lower the damping after a good step. Raise it after a poor one, and more after one that made the SSE worse."""
    lowered = np.maximum(damping * _DAMPING_FACTOR_GOOD, _MIN_DAMPING)
    if np.count_nonzero(good) == len(good):
        return lowered
    raised = damping * np.where(improved, _DAMPING_FACTOR_POOR, _DAMPING_FACTOR_WORSE) + _DAMPING_LIFT
    return np.where(good, lowered, np.minimum(raised, _MAX_DAMPING))

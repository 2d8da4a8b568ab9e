"""Penalised least squares, in which the readings decide how smooth the curve is.

SciPy's smoothing splines cannot stand in, since here the predictions may be any function of the coefficients.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from soilcurve.base.arrays import Array

Predict = Callable[[Array], tuple[Array, Array]]
"""Takes coefficients, and returns the predictions and their Jacobian."""

_STIFFNESSES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)  # from all but rigid to all but interpolating, for y near 1
_MIN_SCATTER = 3e-4  # no reading is better, so exact data do not drive the stiffness to zero
_MAX_ITERATIONS = 30
_MAX_STEP = 2.0  # in any one coefficient
_TOLERANCE = 1e-3  # the search ends when a step is predicted to remove less than this share of the cost
_RIDGE = 1e-9  # keeps a coefficient that no reading touches from making the equations singular
_DAMPING_LIFT = 1e-6  # spares the failed steps that it would take to climb from the ridge


@dataclass(frozen=True, eq=False)
class SmoothingFit:
    """The result of `smooth`. `effective_parameters` is the trace of the hat matrix."""

    coefficients: Array
    effective_parameters: float
    stiffness: float


class _Linearisation(NamedTuple):
    """The problem near some coefficients: JᵀWJ, the downhill gradient, and the penalised SSE."""

    coefficients: Array
    curvature: Array
    downhill: Array
    cost: float


def smooth(
    predict: Predict, start: Array, y: Array, weights: Array, roughness: Array, stiffness: float | None = None
) -> SmoothingFit:
    """Minimise the weighted SSE plus stiffness · |roughness · coefficients|².

    Unless it is given, the stiffness is that of the greatest restricted likelihood (Wahba 1985).
    """
    unit_penalty = roughness.T @ roughness
    root_weights = np.sqrt(weights)
    penalised_count = min(len(roughness), len(start) - 1)
    unpenalised_count = len(start) - penalised_count
    degrees_of_freedom = max(len(y) - unpenalised_count, 1)
    candidates = (stiffness,) if stiffness else _STIFFNESSES

    fits = []
    scores = []  # −2 ln(restricted likelihood), less a constant
    coefficients = start
    for candidate in candidates:
        penalty = candidate * unit_penalty
        minimum = _minimise(predict, coefficients, y, root_weights, penalty)
        coefficients = minimum.coefficients  # the next stiffness starts from here
        hessian = minimum.curvature + penalty + _RIDGE * np.eye(len(coefficients))
        effective_parameters = float(np.trace(np.linalg.solve(hessian, minimum.curvature)))
        fits.append(SmoothingFit(coefficients, effective_parameters, candidate))

        misfit = degrees_of_freedom * np.log(minimum.cost + len(y) * _MIN_SCATTER**2)
        log_determinant = np.linalg.slogdet(hessian).logabsdet
        scores.append(misfit + log_determinant - penalised_count * np.log(candidate))
    return fits[scores.index(min(scores))]


def _minimise(
    predict: Predict, start: Array, y: Array, root_weights: Array, penalty: Array
) -> _Linearisation:
    """Minimise the penalised SSE by Gauss-Newton steps, which are damped when one fails."""

    def linearise(coefficients: Array) -> _Linearisation:
        predicted, jacobian = predict(coefficients)
        residuals = (y - predicted) * root_weights
        weighted_jacobian = jacobian * root_weights[:, None]
        return _Linearisation(
            coefficients,
            curvature=weighted_jacobian.T @ weighted_jacobian,
            downhill=weighted_jacobian.T @ residuals - penalty @ coefficients,
            cost=float(residuals @ residuals + coefficients @ penalty @ coefficients),
        )

    best = linearise(start)
    damping = _RIDGE
    for _ in range(_MAX_ITERATIONS):
        damped_hessian = best.curvature + penalty + damping * np.eye(len(start))
        step = np.linalg.solve(damped_hessian, best.downhill)
        predicted_drop = step @ best.downhill
        if predicted_drop <= _TOLERANCE * best.cost:
            break
        excess_length = max(np.abs(step).max() / _MAX_STEP, 1.0)
        trial = linearise(best.coefficients + step / excess_length)
        if trial.cost < best.cost:
            best = trial
            damping = max(damping / 5, _RIDGE)
        else:
            damping = 10 * damping + _DAMPING_LIFT
    return best

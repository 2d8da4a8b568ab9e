"""Penalised least squares, in which the readings decide how smooth the curve is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array

Predict = Callable[[Array], tuple[Array, Array]]
"""From coefficients to the predictions and their Jacobian."""

_STIFFNESSES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)  # from all but rigid to all but interpolating, for y near 1
_LEAST_SCATTER = 3e-4  # no reading is better, so exact data do not drive the stiffness to zero
_MOST_STEPS = 30
_LONGEST_STEP = 2.0
_RIDGE = 1e-9  # keeps a coefficient that no reading touches from making the equations singular


@dataclass(frozen=True, eq=False)
class SmoothingFit:
    """`effective_parameters` is the effective number of parameters: the trace of the hat matrix."""

    coefficients: Array
    effective_parameters: float
    stiffness: float


def _descend(
    predict: Predict, start: Array, y: Array, root: Array, penalty: Array
) -> tuple[Array, Array, float]:
    """Gauss-Newton steps, damped when one fails. The coefficients, JᵀWJ and the penalised SSE."""

    def linearised(at: Array) -> tuple[Array, Array, float]:
        predicted, jacobian = predict(at)
        misses, weighted = (y - predicted) * root, jacobian * root[:, None]
        return (
            weighted.T @ weighted,
            weighted.T @ misses - penalty @ at,
            float(misses @ misses + at @ penalty @ at),
        )

    best, damping = start, _RIDGE
    curvature, gradient, cost = linearised(best)
    for _ in range(_MOST_STEPS):
        step = np.linalg.solve(curvature + penalty + damping * np.eye(len(best)), gradient)
        if step @ gradient <= 1e-3 * cost:
            break
        trial = best + step / max(np.abs(step).max() / _LONGEST_STEP, 1.0)
        tried = linearised(trial)
        if tried[2] < cost:
            best, (curvature, gradient, cost) = trial, tried
            damping = max(damping / 5, _RIDGE)
        else:
            damping = 10 * damping + 1e-6
    return best, curvature, cost


def smooth(
    predict: Predict, start: Array, y: Array, weights: Array, roughness: Array, stiffness: float | None = None
) -> SmoothingFit:
    """Minimise the weighted SSE plus stiffness · |roughness · coefficients|².

    Unless it is given, the stiffness is that of the greatest restricted likelihood (Wahba 1985).
    """
    penalty, root = roughness.T @ roughness, np.sqrt(weights)
    penalised = min(len(roughness), len(start) - 1)
    freedom = max(len(y) - (len(start) - penalised), 1)
    found = []
    for each in (stiffness,) if stiffness else _STIFFNESSES:
        start, curvature, cost = _descend(predict, start, y, root, each * penalty)
        whole = curvature + each * penalty + _RIDGE * np.eye(len(start))
        score = (
            freedom * np.log(cost + len(y) * _LEAST_SCATTER**2)
            + np.linalg.slogdet(whole)[1]
            - penalised * np.log(each)
        )
        found.append((score, SmoothingFit(start, float(np.trace(np.linalg.solve(whole, curvature))), each)))
    return min(found, key=lambda each: each[0])[1]

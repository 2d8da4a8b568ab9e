"""Smooth monotone curves through readings that an equation cannot follow.

Each is the integral of a slope that cannot change sign. The slope is set at a dozen or two knots, and its
roughness is penalised, so the curve bends only where the readings call for it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.units import DRY_SUCTION
from soilcurve.fitting import Fit
from soilcurve.fitting.smoothing import SmoothingFit, smooth
from soilcurve.models import Curve
from soilcurve.models.curve import above_zero
from soilcurve.models.equation import logistic, softplus
from soilcurve.records.specimen import Smoothing

LEAST_READINGS = 6
_CLEARLY_BETTER = 0.5  # of the equation's cross-validated error; nearer 1, scatter would flip the choice
_SHRINKAGE_KNOTS = 14
_KNOT_SPACING = 0.7  # in ln ψ: one knot to each doubling, as laboratories step their suctions
_PLAIN_LOSS = 0.05  # a smaller share of the water, lost before the first reading, may be scatter
_NODES = 240
_MOST_READINGS = 150  # more are averaged in groups, which keeps time and memory level


@dataclass(frozen=True, eq=False)
class Integral:
    """The integral from the first node of a `slope` that is straight between nodes, and level beyond the last."""

    nodes: Array
    slope: Array

    @cached_property
    def _at_nodes(self) -> Array:
        return np.append(0.0, np.cumsum(np.diff(self.nodes) * (self.slope[1:] + self.slope[:-1]) / 2))

    def gradient(self, x: Array) -> Array:
        return as_array(np.interp(x, self.nodes, self.slope, left=0.0))

    def __call__(self, x: Array) -> Array:
        x = np.maximum(x, self.nodes[0])
        before = np.searchsorted(self.nodes, x, side="right") - 1
        mean = (self.slope[before] + self.gradient(x)) / 2
        return as_array(self._at_nodes[before] + (x - self.nodes[before]) * mean)


def _hats(x: Array, knots: Array) -> Array:
    """The matrix that interpolates values at evenly spaced knots to each x, and holds them beyond the ends."""
    place = np.clip((x - knots[0]) / (knots[1] - knots[0]), 0, len(knots) - 1)
    return as_array(np.maximum(1 - np.abs(place[:, None] - np.arange(len(knots))), 0.0))


def _integrator(x: Array, nodes: Array) -> Array:
    """The matrix that takes slopes at evenly spaced nodes to their `Integral` at each x."""
    width = nodes[1] - nodes[0]

    def area_up_to(at: Array) -> Array:
        across = np.clip((at[:, None] - nodes) / width, -1, 1)
        return as_array(width * (across - across * np.abs(across) / 2))

    return area_up_to(np.maximum(x, nodes[0])) - area_up_to(nodes[:1])


def _differences(knots: Array, order: int) -> Array:
    """Scaled so that their sum of squares is the integral of the squared derivative, whatever the spacing."""
    return as_array(np.diff(np.eye(len(knots)), order, axis=0) / (knots[1] - knots[0]) ** (order - 0.5))


def _grouped(fit: Fit) -> tuple[Array, Array, Array]:
    """The fit's readings, with neighbours averaged if there are very many."""
    if fit.points <= _MOST_READINGS:
        return fit.x, fit.y, fit.weights
    logs = np.log(fit.x)
    by_rank = np.linspace(0, fit.points, _MOST_READINGS // 2, endpoint=False).astype(int)
    by_size = np.searchsorted(logs, np.linspace(logs[fit.x > 1e-100][0], logs[-1], _MOST_READINGS // 2))
    firsts = np.union1d(by_rank, by_size.clip(0, fit.points - 1))
    total = np.add.reduceat(fit.weights, firsts)
    x, y = (np.add.reduceat(fit.weights * each, firsts) / total for each in (fit.x, fit.y))
    return x, y, total


def has_enough(fit: Fit) -> bool:
    """Whether the readings are many enough, and far enough apart, to shape a curve without an equation."""
    positive = np.unique(fit.x[fit.x > 1e-100])
    return len(positive) >= LEAST_READINGS - 1 and fit.points >= LEAST_READINGS and fit.y.max() > 0


def is_preferred(choice: Smoothing, fit: Fit, predicted: Array, effective_parameters: float) -> bool:
    """Whether a smooth curve with these predictions is to replace the equation: by generalised cross-validation."""
    if choice != "auto":
        return choice == "smooth"
    own = fit.weights @ (fit.y - predicted) ** 2 / max(fit.points - effective_parameters, 0.5) ** 2
    return bool(own < _CLEARLY_BETTER * fit.weighted_sse / max(fit.degrees_of_freedom, 1) ** 2)


@dataclass(frozen=True, eq=False)
class SmoothShrinkage:
    """e against w. Its elasticity lies between 0 and 1, so neither e nor S can rise as the soil dries.

    `stretch` multiplies w, as blending does to the hyperbola through b_sh.
    """

    a_sh: float
    growth: Integral
    smoothed: SmoothingFit
    stretch: float = 1.0

    def __call__(self, w: ArrayLike) -> Array:
        return self.a_sh * np.exp(self.growth(np.log(above_zero(w) * self.stretch)))

    def elasticity(self, w: Array) -> Array:
        """d ln e / d ln w."""
        return self.growth.gradient(np.log(above_zero(w) * self.stretch))

    def stretched(self, by: float) -> "SmoothShrinkage":
        return replace(self, stretch=self.stretch * by)


def smooth_shrinkage(fit: Fit, limit: float, near: SmoothShrinkage | None = None) -> SmoothShrinkage:
    """The logit of the elasticity is the spline. With no roughness it is straight, which is the hyperbola.

    The search starts from a bend at the w of `limit`, or from `near` and with its stiffness.
    """
    w, e, weights = _grouped(fit)
    logs, wettest = np.log(w), np.log(w.max())
    driest = np.clip(logs[w > 1e-100].min(), wettest - np.log(100), wettest - 2)
    knots = np.linspace(driest - 1, wettest, _SHRINKAGE_KNOTS)
    nodes = np.linspace(knots[0] - 3, wettest + 0.1, _NODES)
    hats, integrator = _hats(nodes, knots), _integrator(logs, nodes)
    # A soil that is all but dry no longer shrinks. One wetter than any reading swells with its water, at constant S.
    ends = 3 * np.minimum(nodes - knots[0], 0.0) + 400 * np.maximum(nodes - wettest, 0.0)

    def elasticity(coefficients: Array) -> Array:
        return logistic(hats @ coefficients[1:] + ends)

    def predict(coefficients: Array) -> tuple[Array, Array]:
        slope = elasticity(coefficients)
        void_ratio = np.exp(coefficients[0] + integrator @ slope)
        per_knot = (integrator * slope * (1 - slope)) @ hats
        return void_ratio, void_ratio[:, None] * np.column_stack([np.ones(len(w)), per_knot])

    roughness = np.pad(_differences(knots, 2), ((0, 0), (1, 0)))
    start = (
        near.smoothed.coefficients
        if near
        else np.append(np.log(max(e.min(), 1e-3)), 4 * (knots - np.log(max(limit, 1e-3))))
    )
    # What is measured is the volume, 1 + e, to a share of itself.
    found = smooth(
        predict, start, e, weights / (1 + e) ** 2, roughness, near.smoothed.stiffness if near else None
    )
    dry = float(np.exp(found.coefficients[0]))
    return SmoothShrinkage(dry, Integral(nodes, elasticity(found.coefficients)), found)


@dataclass(frozen=True, eq=False)
class SmoothRetention:
    """The measured amount of water against suction in kPa.

    It is straight in ψ at zero suction, so its storage is finite. Beyond the `last` reading it has the shape of
    the `equation`, which extrapolates better.
    """

    top: float
    loss: Integral
    last: float
    equation: Curve
    smoothed: SmoothingFit

    def _within(self, psi: Array) -> Array:
        return self.top * np.exp(-self.loss(np.log(np.minimum(psi, self.last))))

    @cached_property
    def _tail(self) -> float:
        return float(self._within(as_array(self.last)) / max(float(self.equation(self.last)), 1e-30))

    def __call__(self, suction: ArrayLike) -> Array:
        psi = above_zero(suction)
        return np.where(psi > self.last, self._tail * self.equation(psi), self._within(psi))

    def slope(self, suction: ArrayLike) -> Array:
        """The derivative with respect to ln ψ."""
        psi = above_zero(suction)
        within = -self._within(psi) * self.loss.gradient(np.log(psi))
        return np.where(psi > self.last, self._tail * self.equation.slope(psi), within)


def _turn(logs: Array, water: Array, top: float) -> float:
    """ln of the suction ψ0 in w = top (1 + ψ/ψ0)^−r, up to which water leaves in proportion to ψ.

    A stiff soil's is where its loss becomes plain. A slurry has lost much by the first reading, and its ψ0 is
    the one that meets that reading and the next log cycle.
    """
    first = float(logs[logs > -200].min())
    wettest, later = np.log(np.maximum(np.interp([first, first + np.log(10)], logs, water), 1e-9) / top)
    if -wettest < _PLAIN_LOSS:
        level = int(np.count_nonzero(water > (1 - _PLAIN_LOSS) * top))
        return max(float(logs[min(level, len(logs) - 1)]), first)
    rate = (wettest - later) / np.log(10)
    if rate <= 0:
        return first
    return first - float(np.clip(np.log(np.expm1(min(-wettest / rate, 50.0))), 0.0, np.log(1000)))


def smooth_retention(
    fit: Fit, equation: Curve, top_is_free: bool, near: SmoothRetention | None = None
) -> SmoothRetention:
    """ln(−d ln w/d ln ψ) is the spline. With no roughness it is level, as it is for a clay that consolidates."""
    psi, water, weights = _grouped(fit)
    inside = psi < 0.9 * DRY_SUCTION  # the oven-dry point is the equation's to reach
    psi, water, weights = psi[inside], water[inside], weights[inside]
    logs, last = np.log(psi), float(psi.max())
    first = min(logs[psi > 1e-100].min(), np.log(last) - 1)
    knots = np.linspace(first, np.log(last), int(np.clip((np.log(last) - first) / _KNOT_SPACING, 4, 20)) + 1)
    nodes = np.linspace(first - 28, knots[-1], 2 * _NODES)
    hats, integrator = _hats(nodes, knots), _integrator(logs, nodes)
    turn = _turn(logs, water, float(water.max()) if top_is_free else equation.top)
    onset = -softplus(turn - nodes)  # ψ/(ψ + ψ0)
    scale = float(water.max()) if top_is_free else equation.top

    def rate(coefficients: Array) -> Array:
        return np.exp(np.minimum(hats @ coefficients + onset, 5.0))

    def top(share: Array) -> float:
        """Solved exactly, as a multiple of `scale`."""
        return float(weights @ (share * water / scale) / (weights @ share**2 + 1e-30)) if top_is_free else 1.0

    def predict(coefficients: Array) -> tuple[Array, Array]:
        slope = rate(coefficients)
        share = np.exp(-integrator @ slope)
        share = share * top(share)
        jacobian = -share[:, None] * ((integrator * slope) @ hats)
        if top_is_free:  # what the top can take up is no gain for the slope
            jacobian -= np.outer(share, (weights * share) @ jacobian) / (weights @ share**2 + 1e-30)
        return share, jacobian

    roughness = np.vstack([_differences(knots, 2), _differences(knots, 1)])
    start = near.smoothed.coefficients if near else np.full(len(knots), -2.5)
    found = smooth(
        predict, start, water / scale, weights, roughness, near.smoothed.stiffness if near else None
    )
    slope = rate(found.coefficients)
    level = scale * top(np.exp(-integrator @ slope))
    found = replace(found, effective_parameters=found.effective_parameters + top_is_free)
    return SmoothRetention(level, Integral(nodes, slope), last, equation, found)

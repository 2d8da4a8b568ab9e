"""Fitting a retention equation to readings against suction."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from soilcurve.base.arrays import Array, log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.bench.state import MOST_SATURATION
from soilcurve.fitting import Fit, Model, Parameter, fit_model
from soilcurve.fitting.search import require_readings
from soilcurve.models import Curve, Equation
from soilcurve.models.curve import above_zero
from soilcurve.records.specimen import FitSettings
from soilcurve.volume_mass.settings import configured

_LEAST_TOP = 1e-6  # later stages divide by the top of the curve
_GUIDE_WEIGHT = 0.3  # of a reading's: enough to steer where there is none, and to yield where there is
NO_GUIDE = np.empty(0), np.empty(0)


@dataclass(frozen=True)
class CurveQuantity:
    """What a curve gives against suction, and the names and symbols of its two levels.

    A fitted level stays under `ceiling` unless a reading is above it. A typed one may be up to `possible`.
    """

    symbol: str
    quantity: str
    saturated: tuple[str, str]
    residual: tuple[str, str]
    ceiling: float = np.inf
    possible: float = np.inf


MEASURES = {
    "w": CurveQuantity("w", "water", ("w_s", "w_s"), ("w_r", "w_r")),
    "theta": CurveQuantity("θ", "water", ("theta_s", "θ_s"), ("theta_r", "θ_r"), possible=1.0),
    "saturation": CurveQuantity(
        "S", "water", ("s_s", "S_s"), ("s_r", "S_r"), ceiling=1.0, possible=MOST_SATURATION
    ),
    "void_ratio": CurveQuantity("e", "", ("e_0", "e_0"), ("e_min", "e_min")),
}


@dataclass(frozen=True, eq=False)
class RetentionFit:
    """A fitted curve. `fit` has its statistics, which leave out the points of any `guide`."""

    equation: Equation
    measure: CurveQuantity
    fit: Fit
    guide: tuple[Array, Array] = NO_GUIDE

    @cached_property
    def curve(self) -> Curve:
        values = self.fit.parameters
        return Curve(
            self.equation, values, values[self.measure.saturated[0]], values[self.measure.residual[0]]
        )

    @property
    def shown(self) -> tuple[Parameter, ...]:
        """The parameters that the equation has."""
        every = self.fit.model.all_parameters
        return every if self.equation.has_residual else every[:-1]

    @property
    def parameters(self) -> dict[str, float]:
        return {each.name: self.fit.parameters[each.name] for each in self.shown}

    @property
    def sse(self) -> float:
        return self.fit.sse


def default_model(
    equation: Equation, measure: CurveQuantity, wettest: float, held: Mapping[str, float]
) -> Model:
    """The model before the user's settings, with 0 ≤ residual ≤ saturated ≤ 1.5 times the wettest reading."""
    most = min(1.5 * wettest, max(measure.ceiling, wettest))
    top, bottom = measure.saturated[0], measure.residual[0]
    levels = (
        Parameter(
            *measure.saturated, measure.quantity, 0.0, most, "Value at zero suction", (), held.get(top), None
        ),
        Parameter(
            *measure.residual,
            measure.quantity,
            0.0,
            most,
            "Residual value, which the curve approaches when dry; it can be fixed at zero",
            held=held.get(bottom) if equation.has_residual else 0.0,
            origin=None,
        ),
    )
    shape = tuple(replace(p, held=held[p.name]) if p.name in held else p for p in equation.parameters)
    return Model(equation.shape, shape, levels, equation.envelope, equation.seed)


def _guided_fit(
    model: Model,
    suction: Array,
    water: Array,
    weights: Array | None,
    start: Mapping[str, float] | None,
    guide: tuple[Array, Array],
) -> Fit:
    if not len(guide[0]) or weights is None:
        return fit_model(model, suction, water, weights, start)
    order = np.lexsort((weights, water, suction))
    x, y = suction[order], water[order]
    require_readings(len(model.free), x)
    own = weights[order] / weights[order].mean() if len(x) else weights
    more = np.full(len(guide[0]), _GUIDE_WEIGHT)
    fit = fit_model(model, np.append(x, guide[0]), np.append(y, guide[1]), np.append(own, more), start)
    return replace(fit, x=x, y=y, weights=own)


def fit_retention(
    equation: Equation,
    measure: CurveQuantity,
    suction: Array,
    water: Array,
    weights: Array | None = None,
    settings: FitSettings = FitSettings(),  # noqa: B008 (immutable)
    held: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
    guide: tuple[Array, Array] = NO_GUIDE,
) -> RetentionFit:
    """The best fit. `held` are the values that the workflow fixes unless `settings` say otherwise.

    `guide` has suctions at which there is no reading, with values that steer the curve there.
    """
    model = default_model(equation, measure, float(water.max()) if len(water) else 1.0, held or {})
    assert model.levels
    (top, top_symbol), (bottom, bottom_symbol) = measure.saturated, measure.residual
    if settings.parameters:
        typed = settings.setting(top)
        if max(typed.value or 0.0, typed.lower or 0.0) > measure.possible:
            raise CannotRun(
                f"{top_symbol} must be between 0 and 100 %. Type another value, or let it be fitted.",
                "parameter-impossible",
            )
        high, low = model.levels
        model = replace(
            model,
            parameters=tuple(configured(each, settings) for each in model.parameters),
            levels=(configured(high, settings), configured(low, settings) if equation.has_residual else low),
        )
    together = [each.symbol for each in model.free if each.name in equation.exclusive]
    if len(together) > 1:
        raise CannotRun(
            f"{' and '.join(together)} cannot both be fitted: only their product matters. Fix one.",
            "parameters-exclusive",
        )
    fit = _guided_fit(model, above_zero(suction), water, weights, start, guide)
    if fit.parameters[bottom] > fit.parameters[top]:
        raise CannotRun(
            f"{bottom_symbol} is above {top_symbol}, so the curve would rise. Change or free one.",
            "curve-would-rise",
        )
    if equation.tidy:
        tidied = equation.tidy(dict(fit.parameters))
        moved = [each for each in model.parameters if tidied[each.name] != fit.parameters[each.name]]
        if all(each.held is None and each.lower <= tidied[each.name] <= each.upper for each in moved):
            fit = replace(fit, parameters=tidied)
    fitted = RetentionFit(equation, measure, fit, guide)
    if fitted.curve.top < _LEAST_TOP:
        raise CannotRun(
            f"The fitted curve holds no water. Check the readings, and {top_symbol} if it is fixed.",
            "curve-holds-no-water",
        )
    return fitted


def along_curve(fitted: RetentionFit) -> tuple[Array, Array, Array]:
    """Suctions, water and equal weights of points that trace the fitted curve."""
    suction = log_grid(0.01, 1e5, 8)
    return suction, fitted.curve(suction), np.ones(len(suction))


def evidence(fitted: RetentionFit) -> tuple[Array, Array, Array]:
    """The readings behind a fit; for a curve that was typed in or estimated, points along it."""
    if fitted.fit.points > 4:
        fit, (suction, water) = fitted.fit, fitted.guide
        weights = np.append(fit.weights, np.full(len(suction), _GUIDE_WEIGHT))
        return np.append(fit.x, suction), np.append(fit.y, water), weights
    return along_curve(fitted)


@lru_cache(maxsize=16)
def refit(fitted: RetentionFit, equation: Equation) -> RetentionFit:
    """Another equation through the same readings and from the same top, for methods that need that equation."""
    if fitted.equation is equation:
        return fitted
    held = {fitted.measure.saturated[0]: fitted.curve.top}
    return fit_retention(equation, fitted.measure, *evidence(fitted), held=held)

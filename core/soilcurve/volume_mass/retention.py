"""Fitting a retention equation to readings against suction."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from soilcurve.arrays import Array, log_grid
from soilcurve.bench.state import MOST_SATURATION
from soilcurve.errors import CannotRun
from soilcurve.fitting import Fit, Model, Parameter, fit_model
from soilcurve.models import Curve, Equation
from soilcurve.models.curve import above_zero
from soilcurve.specimen import FitSettings
from soilcurve.volume_mass.settings import configured

_LEAST_TOP = 1e-6  # later stages divide by the top of the curve


@dataclass(frozen=True)
class Measure:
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
    "w": Measure("w", "water", ("w_s", "w_s"), ("w_r", "w_r")),
    "theta": Measure("θ", "water", ("theta_s", "θ_s"), ("theta_r", "θ_r"), possible=1.0),
    "saturation": Measure(
        "S", "water", ("s_s", "S_s"), ("s_r", "S_r"), ceiling=1.0, possible=MOST_SATURATION
    ),
    "void_ratio": Measure("e", "", ("e_0", "e_0"), ("e_min", "e_min")),
}


@dataclass(frozen=True, eq=False)
class RetentionFit:
    """A fitted curve. `fit` has its statistics."""

    equation: Equation
    measure: Measure
    fit: Fit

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


def default_model(equation: Equation, measure: Measure, wettest: float, held: Mapping[str, float]) -> Model:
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


def fit_retention(
    equation: Equation,
    measure: Measure,
    suction: Array,
    water: Array,
    weights: Array | None = None,
    settings: FitSettings = FitSettings(),  # noqa: B008 (immutable)
    held: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
) -> RetentionFit:
    """The best fit. `held` are the values that the workflow fixes unless `settings` say otherwise."""
    model = default_model(equation, measure, float(water.max()) if len(water) else 1.0, held or {})
    assert model.levels
    (top, top_symbol), (bottom, bottom_symbol) = measure.saturated, measure.residual
    if settings.parameters:
        typed = settings.setting(top)
        if max(typed.value or 0.0, typed.lower or 0.0) > measure.possible:
            raise CannotRun(
                f"{top_symbol} must be between 0 and 100 %. Type another value, or let it be fitted."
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
            f"{' and '.join(together)} cannot both be fitted: only their product matters. Fix one."
        )
    fit = fit_model(model, above_zero(suction), water, weights, start)
    if fit.parameters[bottom] > fit.parameters[top]:
        raise CannotRun(
            f"{bottom_symbol} is above {top_symbol}, so the curve would rise. Change or free one."
        )
    if equation.tidy:
        tidied = equation.tidy(dict(fit.parameters))
        moved = [each for each in model.parameters if tidied[each.name] != fit.parameters[each.name]]
        if all(each.held is None and each.lower <= tidied[each.name] <= each.upper for each in moved):
            fit = replace(fit, parameters=tidied)
    fitted = RetentionFit(equation, measure, fit)
    if fitted.curve.top < _LEAST_TOP:
        raise CannotRun(
            f"The fitted curve holds no water. Check the readings, and {top_symbol} if it is fixed."
        )
    return fitted


def evidence(fitted: RetentionFit) -> tuple[Array, Array, Array]:
    """The readings behind a fit; for a curve that was typed in or estimated, points along it."""
    if fitted.fit.points > 4:
        return fitted.fit.x, fitted.fit.y, fitted.fit.weights
    suction = log_grid(0.01, 1e5, 8)
    return suction, fitted.curve(suction), np.ones(len(suction))


@lru_cache(maxsize=16)
def refit(fitted: RetentionFit, equation: Equation) -> RetentionFit:
    """Another equation through the same readings and from the same top, for methods that need that equation."""
    if fitted.equation is equation:
        return fitted
    held = {fitted.measure.saturated[0]: fitted.curve.top}
    return fit_retention(equation, fitted.measure, *evidence(fitted), held=held)

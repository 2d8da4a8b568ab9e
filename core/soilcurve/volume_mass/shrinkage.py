"""The shrinkage curve of M. Fredlund (2000): e = a_sh [(w/b_sh)^c_sh + 1]^(1/c_sh)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array
from soilcurve.base.errors import CannotRun
from soilcurve.bench.readings import Readings
from soilcurve.bench.state import State
from soilcurve.fitting import Fit, Model, Parameter, fit_model
from soilcurve.models.curve import above_zero
from soilcurve.models.equation import log_power, logistic, softplus
from soilcurve.records.notices import Log
from soilcurve.records.specimen import FitSettings, Smoothing
from soilcurve.volume_mass.settings import configured
from soilcurve.volume_mass.smooth import SmoothShrinkage, has_enough, is_preferred, smooth_shrinkage

_LEAST_C = 0.1  # e at w = b_sh is 2^(1/c_sh) times a_sh
_GOOD_ENOUGH = 0.005  # RMS error as a share of the volume: a disc is measured no better
_STILL_SHRINKING = 0.75  # of the initial S: on the hyperbola with c_sh = 5, e is then 5 % above a_sh
_SIZES = tuple(np.geomspace(0.1, 5.0, 14))
_A = Parameter("a_sh", "a_sh", "", 0.01, 20.0, "Void ratio of the dry soil", _SIZES)
_B = Parameter("b_sh", "b_sh", "", 0.001, 30.0, "a_sh S_0/G_s, unless it is freed or typed over")
_C = Parameter(
    "c_sh", "c_sh", "", 0.5, 200.0, "Sharpness of the bend at the shrinkage limit", (1.5, 3, 8, 30)
)


def _void_ratio(w: Array, a: Array | float, b: Array | float, c: Array | float) -> Array:
    return a * np.exp(softplus(c * (np.log(w) - np.log(b))) / c)


@dataclass(frozen=True)
class ShrinkageCurve:
    a_sh: float
    b_sh: float
    c_sh: float

    def __call__(self, w: ArrayLike) -> Array:
        return _void_ratio(above_zero(w), self.a_sh, self.b_sh, self.c_sh)

    def elasticity(self, w: Array) -> Array:
        """d ln e / d ln w."""
        return logistic(log_power(above_zero(w), np.array(self.b_sh), np.array(self.c_sh)))


@dataclass(frozen=True, eq=False)
class ShrinkageFit:
    """`curve` is the hyperbola. `smooth` is there only if later steps use it instead."""

    curve: ShrinkageCurve
    fit: Fit
    gs: float | None
    smooth: SmoothShrinkage | None = None

    @property
    def used(self) -> ShrinkageCurve | SmoothShrinkage:
        return self.smooth or self.curve

    @property
    def limit(self) -> float | None:
        """The shrinkage limit: the w at which the saturation line reaches the dry void ratio."""
        return self.used.a_sh / self.gs if self.gs else None

    @property
    def parameters(self) -> dict[str, float]:
        return {"a_sh": self.curve.a_sh, "b_sh": self.curve.b_sh, "c_sh": self.curve.c_sh}

    @property
    def shown(self) -> tuple[Parameter, ...]:
        fitted = {each.name: each for each in self.fit.model.parameters}
        return fitted["a_sh"], fitted.get("b_sh", replace(_B, held=self.curve.b_sh)), fitted["c_sh"]

    @property
    def sse(self) -> float:
        return self.fit.sse


def shrinkage_parameters(settings: FitSettings) -> tuple[Parameter, ...]:
    return _A, replace(_B, held=None if settings.setting("b_sh").free else np.nan), _C


def _smooth(fit: Fit, curve: ShrinkageCurve, choice: Smoothing, typed: bool) -> SmoothShrinkage | None:
    """The smooth curve, if it is to be used. Parameters that were typed in are meant to be."""
    if choice == "equation" or not has_enough(fit):
        return None
    if choice == "auto" and (typed or np.sqrt(np.mean((fit.residuals / (1 + fit.y)) ** 2)) < _GOOD_ENOUGH):
        return None
    found = smooth_shrinkage(fit, curve.b_sh)
    return found if is_preferred(choice, fit, found(fit.x), found.smoothed.effective_parameters) else None


def fit_shrinkage(
    readings: Readings,
    state: State,
    settings: FitSettings,
    smoothing: Smoothing,
    log: Log,
    near: ShrinkageFit | None = None,
) -> ShrinkageFit:
    """Fit a_sh and c_sh, with b_sh = a_sh S0/Gs unless it is freed, typed over, or S0 is not known."""
    if not readings.begun and all(each.value is None for each in settings.parameters):
        raise CannotRun(
            "Enter the water contents and void ratios of a shrinkage test, if there is one.", "no-readings"
        )
    state.require_sound()
    a, b, c = (configured(each, settings) for each in (_A, _B, _C))
    if (c.held or c.lower) < _LEAST_C:
        raise CannotRun(
            f"c_sh must be at least {_LEAST_C}. Type another value, or let it be fitted.",
            "parameter-impossible",
        )
    tied = b.held is None and not settings.setting("b_sh").free
    ratio = state.saturation / state.gs if tied and state.saturation and state.gs else None
    if ratio:
        model = Model(lambda w, a_sh, c_sh: _void_ratio(w, a_sh, a_sh * ratio, c_sh), (a, c))
    else:
        model = Model(_void_ratio, (a, b, c))
    w, e, weights = readings.to_fit
    fit = fit_model(model, above_zero(w), e, weights, near.parameters if near else None)
    if tied and not ratio:
        log.note(
            "b-sh-fitted",
            "The specimen's initial state is incomplete, so b_sh is fitted.",
            "Enter G_s, the initial water content and the total density to have b_sh = a_sh S_0/G_s.",
        )
    a_sh, c_sh = fit.parameters["a_sh"], fit.parameters["c_sh"]
    curve = ShrinkageCurve(a_sh, a_sh * ratio if ratio else fit.parameters["b_sh"], c_sh)
    if near and near.smooth:
        smooth: SmoothShrinkage | None = smooth_shrinkage(fit, curve.b_sh, near.smooth)
    else:  # a replicate chooses again, since an error in the initial state is what makes the hyperbola misfit
        smooth = _smooth(fit, curve, smoothing, any(each.value is not None for each in settings.parameters))
    return ShrinkageFit(curve, fit, state.gs, smooth)


def stops_early(fitted: ShrinkageFit) -> bool:
    """Whether the driest reading still has most of the saturation of the wettest, so that a_sh is a guess.

    The fit cannot tell: it puts the bend at the last reading, and matches them all.
    """
    w, e = fitted.fit.x, fitted.fit.y
    if not fitted.fit.points or all(each.name != "a_sh" for each in fitted.fit.model.free):
        return False
    return bool(w[0] * e[-1] > _STILL_SHRINKING * w[-1] * e[0])

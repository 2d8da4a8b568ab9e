"""The saturated value of a curve (w_s, θ_s or S_s), where it is fitted because no initial state gives it.

On a gentle curve the best fit may start far above every reading, since that costs nothing at the readings.
"""

import numpy as np

from soilcurve.base.units import Display
from soilcurve.bench.inputs import Inputs
from soilcurve.fitting import Fit
from soilcurve.records.notices import Log
from soilcurve.records.specimen import FitSettings, ParameterSetting
from soilcurve.volume_mass.retention import RetentionFit

NEAR_SATURATION = 2.0  # kPa: a first step below this shows the top well enough
_LEAST_ROOM = 0.05  # of the wettest reading: the top may always lie this far above it
_FAR_ABOVE = 0.05  # in θ or S, and as good as that in w
_DRY_END = 100.0  # kPa: any soil but a stiff clay has lost water by then
_WELL_BEFORE = 4.0  # the air-entry value over the first suction, if that reading is to show the top
_FILLS_PORES = 0.9  # S: a top this high is borne out by the porosity


def has_free_top(fitted: RetentionFit) -> bool:
    """Whether the saturated value was fitted, and not held."""
    return any(each.name == fitted.measure.saturated[0] for each in fitted.fit.model.free)


def _loss_in_first_cycle(fit: Fit) -> float:
    """The water lost between the wettest reading and ten times the first suction."""
    return float(fit.y.max() - np.interp(10 * fit.x[0], fit.x, fit.y))


def _ceiling(fit: Fit, inputs: Inputs) -> float:
    """The highest saturated value that the readings and the porosity make credible.

    A curve that starts near saturation steepens, so it loses less before its first reading than in the log cycle
    after it: under half as much, for any but the gentlest curve.
    """
    wettest, ceiling = float(fit.y.max()), np.inf
    if fit.x[0] < NEAR_SATURATION:
        ceiling = wettest + max(_loss_in_first_cycle(fit) / 2, _LEAST_ROOM * wettest)
    if inputs.water == "theta" and inputs.rigid_porosity:
        ceiling = min(ceiling, max(inputs.rigid_porosity, wettest))
    return ceiling


def restrained_top(fitted: RetentionFit, inputs: Inputs, settings: FitSettings) -> FitSettings | None:
    """Settings that keep a rigid soil's fitted top credible, or None if it is so already or the user has set it."""
    name = fitted.measure.saturated[0]
    if settings.setting(name) != ParameterSetting(name):
        return None
    ceiling = _ceiling(fitted.fit, inputs)
    if fitted.curve.saturated <= ceiling:
        return None
    return settings.with_setting(ParameterSetting(name, upper=ceiling))


def _is_borne_out(fitted: RetentionFit, inputs: Inputs) -> bool:
    """Whether an entered porosity agrees with the fitted θ_s."""
    if inputs.water != "theta" or not inputs.rigid_porosity:
        return False
    return _FILLS_PORES <= fitted.curve.top / inputs.rigid_porosity <= 1 + 1e-6


def top_is_unseen(fitted: RetentionFit, inputs: Inputs, air_entry: float) -> bool:
    """Whether nothing that was measured shows the saturated value, on which the air-entry value (kPa) rests."""
    if not has_free_top(fitted) or _is_borne_out(fitted, inputs):
        return False
    first = float(fitted.fit.x[0])
    return first >= _DRY_END or (first > NEAR_SATURATION and air_entry < _WELL_BEFORE * first)


def review_fitted_top(fitted: RetentionFit, inputs: Inputs, air_entry: float | None, log: Log) -> None:
    """Caution for a fitted saturated value that no reading supports."""
    if not has_free_top(fitted):
        return
    show, symbol = Display().text, fitted.measure.saturated[1]
    top, wettest = fitted.curve.top, float(fitted.fit.y.max())
    if air_entry and top_is_unseen(fitted, inputs, air_entry):
        log.caution(
            "top-not-measured",
            f"The saturated water content was not measured, and the readings start at "
            f"{show(float(fitted.fit.x[0]), 'suction', 3)}. So {symbol} is a guess, and the air-entry value "
            "may be much lower.",
            "Enter the initial state of the specimen, or add a reading near saturation.",
            ["swcc.initial.w"],
        )
    elif top - wettest > _FAR_ABOVE * max(wettest, 1.0):
        log.caution(
            "top-above-readings",
            f"The fitted {symbol} is {show(top, 'water', 3)}, far above the wettest reading, "
            f"{show(wettest, 'water', 3)}. The storage near saturation and the air-entry value rest on it.",
            f"Add a reading near saturation, or hold {symbol} at a value that you know.",
            ["swcc.initial.w"],
        )

"""The three curves against suction: the measured SWCC, the e-CC and the S-SWCC."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array, log_grid
from soilcurve.base.errors import CannotRun, InputError
from soilcurve.base.units import WATER_DENSITY
from soilcurve.bench.inputs import Inputs
from soilcurve.bench.state import state_at
from soilcurve.fitting import Fit
from soilcurve.models import DEFAULT, Equation, equation_named, fredlund_xing
from soilcurve.records.notices import Log
from soilcurve.records.specimen import FitSettings, ParameterSetting, Smoothing
from soilcurve.volume_mass import residual_suction
from soilcurve.volume_mass.blending import SOAKED, Blend, RigidSoil, ShrinkingSoil
from soilcurve.volume_mass.retention import (
    MEASURES,
    NO_GUIDE,
    RetentionFit,
    along_curve,
    evidence,
    fit_retention,
)
from soilcurve.volume_mass.saturated_value import NEAR_SATURATION, has_free_top, restrained_top
from soilcurve.volume_mass.settings import review_setting_names
from soilcurve.volume_mass.smooth import SmoothRetention, has_enough, is_preferred, smooth_retention

E_CC_EQUATION = fredlund_xing.UNCORRECTED
_LEAST_GAIN = 0.015  # of the initial water: less is within the error of a water content
_PLAIN_GAIN = 0.05  # more is no scatter, however badly the equation fits
_STILL_FALLING = 0.02  # of the water, as the first suction is trebled
_USUALLY_SOAKED = 0.97  # S: soaking leaves some air trapped
_GOOD_ENOUGH = 0.002  # RMS error as a share of the top: no balance does better
_CLOSE_FIT = 0.999  # R²
_WORKING_SUCTION = 100.0  # kPa: most seepage and consolidation happens below it
_SAME_RELEASE = 0.03  # two curves agree if the water that they release by then differs by less
_WIDE_GAP = 2.6  # the ratio of two suctions; the usual steps of 1, 2, 5 and 10 leave none so wide
_GUIDE_SUCTIONS = log_grid(1e-2, 5e5, 2)


def chosen_equation(settings: FitSettings, otherwise: Equation = DEFAULT) -> Equation:
    try:
        return equation_named(settings.model) if settings.model else otherwise
    except InputError as error:
        raise CannotRun(str(error), "unknown-equation") from error


def with_equation(settings: FitSettings, name: str) -> FitSettings:
    """Only the levels keep their settings: one name means different things in different equations."""
    levels = {level[0] for measure in MEASURES.values() for level in (measure.saturated, measure.residual)}
    return FitSettings(name, tuple(each for each in settings.parameters if each.name in levels))


def stated_top(inputs: Inputs) -> float | None:
    """The as-trimmed value of whatever the readings measure."""
    top: float | None = getattr(inputs.swcc_state, inputs.water)
    return top


def soaked_top(inputs: Inputs) -> float | None:
    """The same after soaking, if it was measured."""
    state, trimmed = inputs.soaked_state, inputs.swcc_state
    if inputs.water == "theta" and inputs.theta_basis == "initial" and state.w and trimmed.dry_density:
        return state.w * trimmed.dry_density / WATER_DENSITY
    top: float | None = getattr(state, inputs.water)
    return top


def took_up_water(inputs: Inputs, fitted: RetentionFit) -> bool:
    """Whether the curve and the readings both start wetter than the specimen as trimmed, by more than scatter."""
    trimmed, fit = stated_top(inputs), fitted.fit
    if trimmed is None or not fit.points:
        return False
    # The lowest suction's own reading must show it too, or one slip further down would pass for soaking.
    gain = min(fitted.curve.top, float(fit.y[:2].max())) - trimmed
    return gain > max(_LEAST_GAIN * trimmed, min(2 * (fit.rmse or 0.0), _PLAIN_GAIN * trimmed))


def fit_swcc(
    inputs: Inputs,
    settings: FitSettings,
    rigid: bool = False,
    near: RetentionFit | None = None,
    soaked_before: bool = False,
) -> RetentionFit:
    """The curve through the readings as measured, from the state at the start of drying.

    That top is fitted if it is not known, as it is not for a specimen that was soaked after weighing.
    The curve of a `rigid` soil is its S-SWCC too, so its ψr is made to suit. A replicate starts from the fit
    `near` it, and keeps that top if the specimen was `soaked_before`.
    """
    if not inputs.swcc.begun and not settings.parameters:
        raise CannotRun("Enter the suctions and water contents of the drying test.", "no-readings")
    equation, measure = chosen_equation(settings), MEASURES[inputs.water]
    suction, water, weights = inputs.swcc.to_fit
    wettest, start = float(water.max(initial=0.0)), near.fit.parameters if near else None

    def fitted(top: float | None) -> RetentionFit:
        held = {measure.saturated[0]: top} if top else {}
        if rigid and residual_suction.has_correction(equation):
            held[residual_suction.NAME] = residual_suction.suited(suction, water, top or wettest)
        found = fit_retention(equation, measure, suction, water, weights, settings, held, start)
        if not (rigid and has_free_top(found)):
            return found
        limited = restrained_top(found, inputs, settings)
        if limited is None:
            return found
        return fit_retention(equation, measure, suction, water, weights, limited, held, start)

    def after_soaking(free: RetentionFit) -> RetentionFit:
        least = _least_soaked_top(inputs, free.fit)
        return fitted(least) if least and has_free_top(free) and wettest < least else free

    is_soaked = inputs.soaking == "soaked"
    top = soaked_top(inputs) if is_soaked else stated_top(inputs)
    if near:
        if has_free_top(near):
            return fitted(None)
        return fitted(top if top and not soaked_before else near.curve.saturated)
    if inputs.soaking == "auto" and top and wettest > (1 + _LEAST_GAIN) * top:
        with suppress(CannotRun):  # too few readings to free the top
            if took_up_water(inputs, free := fitted(None)):
                return after_soaking(free)
    return after_soaking(fitted(top)) if is_soaked else fitted(top)


def starts_falling(fit: Fit) -> bool:
    """Whether the test begins on the way down, so that its readings do not show the top of the curve."""
    if fit.points < 2 or fit.x[0] < NEAR_SATURATION:
        return False
    return bool(fit.y[0] - np.interp(3 * fit.x[0], fit.x, fit.y) > _STILL_FALLING * fit.y[0])


def _least_soaked_top(inputs: Inputs, fit: Fit) -> float | None:
    """What the specimen holds once soaked, at its volume as trimmed. It stands in where the readings miss the top."""
    trimmed, other = inputs.swcc_state, inputs.shrinkage_state.saturation or 0.0
    if not (trimmed.gs and trimmed.void_ratio and trimmed.saturation and starts_falling(fit)):
        return None
    saturation = max(min(other, 1.0) if other > SOAKED else _USUALLY_SOAKED, trimmed.saturation)
    soaked = state_at(trimmed.gs, saturation * trimmed.void_ratio / trimmed.gs, trimmed.void_ratio)
    top: float = getattr(soaked, inputs.water)
    return top


def is_typed_over(fitted: RetentionFit, settings: FitSettings) -> bool:
    """Whether the user holds a parameter that shapes the curve. Later steps then follow the curve, not the readings.

    The top only anchors the curve, and holding ψr asks for the paper's own steps.
    """
    anchors = (fitted.measure.saturated[0], residual_suction.NAME)
    shaping = [each.name for each in fitted.shown if each.name not in anchors]
    return any(settings.setting(name).value is not None for name in shaping)


def _misfit_matters(fitted: RetentionFit, smooth: SmoothRetention) -> bool:
    """Whether the equation fits loosely, or releases a different amount of water in the working range."""
    if (fitted.fit.r_squared or 0.0) < _CLOSE_FIT:
        return True
    by_equation = fitted.curve.top - float(fitted.curve(_WORKING_SUCTION))
    by_smooth = smooth.top - float(smooth(_WORKING_SUCTION))
    return abs(by_equation - by_smooth) > _SAME_RELEASE * by_smooth


def smooth_swcc(
    fitted: RetentionFit, choice: Smoothing, settings: FitSettings, near: SmoothRetention | None = None
) -> SmoothRetention | None:
    """A smooth curve through the readings, if it is to replace the equation. A typed parameter overrules it."""
    fit = fitted.fit
    if near:
        return smooth_retention(fit, fitted.curve, has_free_top(fitted), near)
    if choice == "equation" or not has_enough(fit) or is_typed_over(fitted, settings):
        return None
    if choice == "smooth":
        return smooth_retention(fit, fitted.curve, has_free_top(fitted))
    as_published = settings.setting(residual_suction.NAME).value is not None
    if as_published or (fit.rmse or 0.0) < _GOOD_ENOUGH * fitted.curve.top:
        return None
    found = smooth_retention(fit, fitted.curve, has_free_top(fitted))
    predicts_better = is_preferred(choice, fit, found(fit.x), found.smoothed.effective_parameters)
    return found if predicts_better and _misfit_matters(fitted, found) else None


def _points_to_follow(
    inputs: Inputs, measured: RetentionFit | None, settings: FitSettings
) -> tuple[Array, Array, Array, bool]:
    """The suctions, water and weights that later fits follow, and whether they lie on a typed or estimated curve."""
    suction, water, weights = inputs.swcc.to_fit
    if measured and not len(suction):
        return *evidence(measured), True
    if measured and is_typed_over(measured, settings):
        return *along_curve(measured), True
    return suction, water, weights, False


def fit_e_cc(
    inputs: Inputs,
    measured: RetentionFit | None,
    blend: Blend | None,
    settings: FitSettings,
    measured_settings: FitSettings,
    log: Log,
) -> RetentionFit:
    """e = a_sh + (e0 − a_sh)/ln[e + (ψ/a)^n]^m, where e0 is the void ratio at the start of drying."""
    soil = log.need(blend, "blend")
    if not isinstance(soil, ShrinkingSoil):
        raise CannotRun(
            "The void ratio curve needs a shrinkage test, and readings as w or θ.", "soil-is-rigid"
        )
    if not inputs.swcc.used.any():
        log.need(measured, "swcc")
    suction, water, weights, is_typed = _points_to_follow(inputs, measured, measured_settings)
    e = soil.curve(soil.gravimetric(water))
    held = {"e_0": float(soil.curve(soil.top_w)), "e_min": soil.curve.a_sh}
    fitted = fit_retention(E_CC_EQUATION, MEASURES["void_ratio"], suction, e, weights, settings, held)
    review_setting_names(settings, fitted.fit.model.all_parameters, "e_cc", log)
    return _without_readings(fitted) if is_typed else fitted


def is_rescaled(blend: Blend | None, settings: FitSettings) -> bool:
    """Whether the S-SWCC is the measured curve on another scale, as it is for a rigid soil."""
    return isinstance(blend, RigidSoil) and settings == FitSettings()


def _guide(
    measured: RetentionFit, smooth: SmoothRetention | None, soil: Blend, gaps: bool
) -> tuple[Array, Array]:
    """S beyond the last reading and in wide `gaps`, from the measured curve through the shrinkage curve.

    A clay may be saturated at every reading. Its shrinkage test still tells the w at which air enters, and the
    measured curve the suction of that w. And where only a reading or two show S falling, the best fit to them
    alone is a step that is not there.
    """
    readings = measured.fit.x
    if isinstance(soil, RigidSoil) or not len(readings):
        return NO_GUIDE
    suction = _GUIDE_SUCTIONS[1.5 * readings[-1] < _GUIDE_SUCTIONS]
    if gaps:
        wide = (readings[1:] > _WIDE_GAP * readings[:-1]) & (readings[:-1] > 1e-100)
        suction = np.append(np.sqrt(readings[1:] * readings[:-1])[wide], suction)
    return suction, soil((smooth or measured.curve)(suction)).saturation


def fit_s_swcc(
    inputs: Inputs,
    measured: RetentionFit,
    smooth: SmoothRetention | None,
    soil: Blend,
    settings: FitSettings,
    measured_settings: FitSettings,
    near: RetentionFit | None = None,
) -> RetentionFit:
    """The curve through the blended S, from S at the start of drying."""
    if isinstance(soil, RigidSoil) and is_rescaled(soil, settings):
        return _rescaled(measured, soil.factor)
    suction, water, weights, is_typed = _points_to_follow(inputs, measured, measured_settings)
    name = residual_suction.NAME
    # Holding ψr asks for the paper's own fit, which takes the readings alone wherever there are any.
    as_published = any(each.setting(name).value is not None for each in (settings, measured_settings))
    saturation = soil(water).saturation
    guide = NO_GUIDE if is_typed else _guide(measured, smooth, soil, gaps=not as_published)
    equation = chosen_equation(settings, measured.equation)
    shared = [each for each in equation.parameters if each.held and each in measured.equation.parameters]
    held = {each.name: measured.parameters[each.name] for each in shared}
    held["s_s"] = measured.curve.top * soil.factor if isinstance(soil, RigidSoil) else soil.top_saturation
    if residual_suction.has_correction(equation) and not (
        name in held and measured_settings.setting(name).value and measured.fit.points
    ):
        points = np.append(suction, guide[0]), np.append(saturation, guide[1])
        held[name] = residual_suction.suited(*points, held["s_s"])
    start = near.fit.parameters if near else None
    fitted = fit_retention(
        equation, MEASURES["saturation"], suction, saturation, weights, settings, held, start, guide
    )
    return _without_readings(fitted) if is_typed else fitted


def _without_readings(fitted: RetentionFit) -> RetentionFit:
    """The same curve with its parameters held, so that it claims no statistics."""
    held = tuple(ParameterSetting(*each) for each in fitted.parameters.items())
    return fit_retention(fitted.equation, fitted.measure, *NO_GUIDE, settings=FitSettings(parameters=held))


def _rescaled(measured: RetentionFit, factor: float) -> RetentionFit:
    measure, fit = MEASURES["saturation"], measured.fit
    assert fit.model.levels
    values = {each.name: fit.parameters[each.name] for each in fit.model.parameters}
    levels = []
    for level, (name, symbol) in zip(fit.model.levels, (measure.saturated, measure.residual), strict=True):
        values[name] = fit.parameters[level.name] * factor
        held = None if level.held is None else values[name]
        levels.append(
            replace(
                level,
                name=name,
                symbol=symbol,
                lower=level.lower * factor,
                upper=level.upper * factor,
                held=held,
            )
        )
    model = replace(fit.model, levels=(levels[0], levels[1]))
    return RetentionFit(
        measured.equation, measure, replace(fit, model=model, parameters=values, y=fit.y * factor)
    )

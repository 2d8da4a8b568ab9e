"""The three curves against suction: the measured SWCC, the e-CC and the S-SWCC."""

from dataclasses import dataclass, replace

import numpy as np

from soilcurve.bench.inputs import Inputs
from soilcurve.errors import CannotRun, InputError
from soilcurve.models import DEFAULT, Equation, equation_named, fredlund_xing
from soilcurve.notices import Log
from soilcurve.specimen import FitSettings
from soilcurve.volume_mass.blending import Blend, RigidSoil, ShrinkingSoil
from soilcurve.volume_mass.retention import MEASURES, RetentionFit, fit_retention

E_CC_EQUATION = fredlund_xing.UNCORRECTED
_NEGLIGIBLE = 0.05  # share of the volume change that lies before its start, and after its end


def chosen_equation(settings: FitSettings, otherwise: Equation = DEFAULT) -> Equation:
    try:
        return equation_named(settings.model) if settings.model else otherwise
    except InputError as error:
        raise CannotRun(str(error)) from error


def with_equation(settings: FitSettings, name: str) -> FitSettings:
    """Only the levels keep their settings: one name means different things in different equations."""
    levels = {level[0] for measure in MEASURES.values() for level in (measure.saturated, measure.residual)}
    return FitSettings(name, tuple(each for each in settings.parameters if each.name in levels))


def stated_top(inputs: Inputs) -> float | None:
    """The initial value of whatever the readings measure."""
    top: float | None = getattr(inputs.swcc_state, inputs.water)
    return top


def fit_swcc(inputs: Inputs, settings: FitSettings, near: RetentionFit | None = None) -> RetentionFit:
    """The curve through the readings as measured. Its top is the initial value, or fitted without one."""
    if not inputs.swcc.begun and not settings.parameters:
        raise CannotRun("Enter the suctions and water contents of the drying test.")
    measure, top = MEASURES[inputs.water], stated_top(inputs)
    held = {measure.saturated[0]: top} if top else {}
    start = near.fit.parameters if near else None
    return fit_retention(chosen_equation(settings), measure, *inputs.swcc.to_fit, settings, held, start)


@dataclass(frozen=True, eq=False)
class VolumeChange:
    """The total change as a share of the initial volume, and the suctions (kPa) at 5 % and 95 % of it."""

    total: float
    start: float | None
    end: float | None


def fit_e_cc(inputs: Inputs, blend: Blend | None, settings: FitSettings, log: Log) -> RetentionFit:
    """e = a_sh + (e0 − a_sh)/ln[e + (ψ/a)^n]^m, where e0 is the wettest blended point."""
    soil = log.need(blend, "blend")
    if not isinstance(soil, ShrinkingSoil):
        raise CannotRun("The void ratio curve needs a shrinkage test, and readings as w or θ.")
    suction, water, weights = inputs.swcc.to_fit
    e = soil(water).void_ratio
    assert e is not None
    held = {"e_0": float(e.max(initial=soil.curve.a_sh)), "e_min": soil.curve.a_sh}
    return fit_retention(E_CC_EQUATION, MEASURES["void_ratio"], suction, e, weights, settings, held)


def volume_change(e_cc: RetentionFit) -> VolumeChange:
    curve = e_cc.curve
    fall = curve.saturated - curve.residual
    suctions = curve.suction(curve.saturated - fall * np.array([_NEGLIGIBLE, 1 - _NEGLIGIBLE]))
    start, end = (float(each) if each > 0 and fall > 1e-6 else None for each in suctions)
    return VolumeChange(fall / (1 + curve.saturated), start, end)


def is_rescaled(blend: Blend | None, settings: FitSettings) -> bool:
    """Whether the S-SWCC is the measured curve on another scale, as it is for a rigid soil."""
    return isinstance(blend, RigidSoil) and settings == FitSettings()


def fit_s_swcc(
    inputs: Inputs,
    swcc: RetentionFit | None,
    blend: Blend | None,
    settings: FitSettings,
    log: Log,
    near: RetentionFit | None = None,
) -> RetentionFit:
    """The curve through the blended S. Its top is the wettest of them, and ψr follows the measured curve."""
    measured, soil = log.need(swcc, "swcc"), log.need(blend, "blend")
    if isinstance(soil, RigidSoil) and is_rescaled(soil, settings):
        return _rescaled(measured, soil.factor)
    suction, water, weights = inputs.swcc.to_fit
    saturation = soil(water).saturation
    equation = chosen_equation(settings, measured.equation)
    shared = [each for each in equation.parameters if each.held and each in measured.equation.parameters]
    held = {each.name: measured.parameters[each.name] for each in shared}
    held["s_s"] = (
        measured.curve.top * soil.factor
        if isinstance(soil, RigidSoil)
        else float(saturation.max(initial=0.0))
    )
    start = near.fit.parameters if near else None
    return fit_retention(
        equation, MEASURES["saturation"], suction, saturation, weights, settings, held, start
    )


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

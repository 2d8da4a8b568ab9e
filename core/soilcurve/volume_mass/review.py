"""Warnings about fits and readings that gave a result, but one to be careful with."""

import numpy as np

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.numerals import listing, significant
from soilcurve.base.units import Display
from soilcurve.bench.readings import Readings
from soilcurve.bench.state import MOST_SATURATION
from soilcurve.fitting import Fit
from soilcurve.models.equation import correction
from soilcurve.records.notices import Fix, Log
from soilcurve.records.specimen import ParameterSetting
from soilcurve.volume_mass import residual_suction
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.blending import CONFIRM_SOAKING
from soilcurve.volume_mass.modes import review_modes
from soilcurve.volume_mass.outliers import NOTICEABLE, review_slips, review_trend
from soilcurve.volume_mass.retention import RetentionFit, evidence
from soilcurve.volume_mass.rivals import review_rival_equation
from soilcurve.volume_mass.salinity import review_total_suction
from soilcurve.volume_mass.saturated_value import has_free_top, review_fitted_top
from soilcurve.volume_mass.settings import review_setting_names
from soilcurve.volume_mass.shrinkage import ShrinkageFit, stops_early
from soilcurve.volume_mass.swcc import is_rescaled, is_typed_over, starts_falling, stated_top
from soilcurve.volume_mass.workflow import Workflow

_AS_GOOD_AS_SOAKED = 0.93  # S: soaking could add too little to matter
_MOST_MISS = 0.08  # in S


def review_parameters(fit: Fit, log: Log, used: bool = True) -> None:
    """A poor fit is no cause for caution unless the equation is `used`, and not a smooth curve."""
    undetermined = []
    for each in fit.model.free:
        value, bound = fit.parameters[each.name], fit.bound_reached(each)
        level = each in (fit.model.levels or ())
        if bound == 0 and level:
            log.note(
                "parameter-at-bound",
                f"{each.symbol} ended at its bound, zero.",
                "Fix it at zero, or add readings at the dry end.",
            )
        elif bound is not None and (each.name, bound) != ("s_s", 1):  # a soil may well start saturated
            log.note(
                "parameter-at-bound",
                f"{each.symbol} ended at its bound, {Display().text(bound, each.quantity, 3)}.",
                "Add readings on both sides of the steep part, fix the parameter, or try another equation.",
            )
        elif (each.name in ("n", "b") and not each.quantity and value > 100) or (
            each.name == "sigma" and value < 0.02
        ):
            log.caution(
                "nearly-a-step",
                f"{each.symbol} is {significant(value, 3)}: the curve is nearly a step.",
                "Check the readings at the step, and add some within it.",
            )
        elif fit.standard_errors[each.name] > (0.3 * float(fit.y.max()) if level else abs(value)):
            undetermined.append(each.symbol)
    if undetermined:
        log.note(
            "parameters-undetermined",
            f"The readings do not determine {listing(undetermined)}: other values fit about as well.",
            "Trust the curve only within the measured range. Add readings, or fix a parameter.",
        )
    # Readings that are all but level have a low R² however well they are followed.
    misses = fit.points > 2 and (fit.rmse or 0.0) > NOTICEABLE * fit.y.max()
    if used and misses and (r_squared := fit.r_squared) is not None and r_squared < 0.9:
        log.caution(
            "poor-fit",
            f"The curve follows the readings poorly (R² = {r_squared:.2f}).",
            "Check the readings, the initial state and any fixed parameters, or try another equation.",
        )


def review_top(swcc: RetentionFit, log: Log) -> None:
    """A held top that the readings contradict is the usual sign of a slip in the initial state."""
    fit, symbol, show = swcc.fit, swcc.measure.saturated[1], Display().text
    if not fit.points or has_free_top(swcc):
        return
    top, wettest = swcc.curve.saturated, float(fit.y.max())
    message = f"{symbol} is held at {show(top, 'water', 3)}, but the wettest reading is {show(wettest, 'water', 3)}."
    if wettest > 1.05 * top:
        remedy = "Check the initial water content and that reading, or say that the specimen was soaked."
        log.caution("top-contradicted", message, remedy, ["swcc.initial.w"])
    elif _starts_with_a_step(fit, top):
        remedy = "Check the initial water content: the readings level off well below it."
        log.caution("top-contradicted", message, remedy, ["swcc.initial.w"])


def _starts_with_a_step(fit: Fit, top: float) -> bool:
    """Whether far more water goes before the first reading than in the log cycle after it.

    A slurry or a gravel also loses much by the first reading, but then goes on losing it.
    """
    first = max(float(fit.x[0]), 0.1)
    wettest, later = np.log(np.maximum(np.interp([first, 10 * first], fit.x, fit.y), 1e-9) / top)
    return bool(first <= 1.0 and -wettest > max(0.1, 2 * (wettest - later)))


def review_free_top(workflow: Workflow, swcc: RetentionFit, log: Log) -> None:
    """A top that is fitted can run far above the initial state or the readings, to suit an equation that misfits."""
    stated, (name, symbol) = stated_top(workflow.inputs), swcc.measure.saturated
    if not stated:
        air_entry = workflow.air_entry.suction if workflow.air_entry else None
        review_fitted_top(swcc, workflow.inputs, air_entry, log)
    elif not workflow.soaked and has_free_top(swcc) and swcc.curve.top > 1.05 * stated:
        top, stated_text = (Display().text(each, "water", 3) for each in (swcc.curve.top, stated))
        held = workflow.settings.swcc.with_setting(ParameterSetting(name))
        log.caution(
            "top-runs-away",
            f"{symbol} is free and has risen to {top}, but no reading shows the specimen wetter than its "
            f"initial {stated_text}.",
            f"Hold {symbol} at the initial state.",
            fixes=[Fix("Hold it there", (("swcc.fit", held),))],
        )


def review_typed_curve(workflow: Workflow, swcc: RetentionFit, log: Log) -> None:
    """Say that the smooth curve, though chosen, gives way to a typed parameter."""
    settings = workflow.settings
    if settings.swcc_smoothing == "smooth" and is_typed_over(swcc, settings.swcc):
        log.note(
            "smooth-curve-unused",
            "A parameter is held, so all results follow the equation, and the smooth curve is not used.",
            "Reset the parameters to use the smooth curve.",
        )


def review_soaking(workflow: Workflow, swcc: RetentionFit, log: Log) -> None:
    """A soaked specimen may have drained below its trimmed state by the first reading, which then cannot show it."""
    inputs = workflow.inputs
    own, other = inputs.swcc_state.saturation, inputs.shrinkage_state.saturation
    if (
        inputs.soaking != "auto"
        or workflow.soaked
        or not own
        or own > _AS_GOOD_AS_SOAKED
        or not starts_falling(swcc.fit)
    ):
        return
    if other is None or other - own > 0.04:
        log.caution(
            "soaking-unknown",
            f"The specimen was trimmed at S = {own * 100:.0f} %, and the readings start too late to show "
            "whether it was then soaked. It is taken as not soaked; if it was, the air-entry value is too high.",
            "Say whether it was soaked.",
            ["swcc.soaking"],
            [
                CONFIRM_SOAKING,
                Fix("It was not soaked", (("swcc.soaking", "unsoaked"),), "--soaking unsoaked"),
            ],
        )


def review_swcc(swcc: RetentionFit, readings: Readings, log: Log) -> None:
    """The measured curve on its own, without the rest of the chain."""
    review_slips(swcc.fit, readings, "water", log)
    review_curve(swcc, readings, log)


def review_curve(swcc: RetentionFit, readings: Readings, log: Log, used: bool = True) -> None:
    review_trend(swcc.fit, readings, log)
    review_top(swcc, log)
    review_parameters(swcc.fit, log, used)


def review_saturation(s_swcc: RetentionFit, log: Log) -> None:
    if s_swcc.curve.top > MOST_SATURATION:
        log.caution(
            "saturation-impossible",
            f"The blended degree of saturation reaches {s_swcc.curve.top * 100:.0f} %, which is impossible.",
            "Check G_s and b_sh, and enter the initial state of both specimens.",
        )


def review_shrinkage(fitted: ShrinkageFit, readings: Readings, log: Log) -> None:
    log.stage, fit = "shrinkage", fitted.fit
    review_slips(fit, readings, "void_ratio", log)
    review_parameters(fit, log, used=not fitted.smooth)
    if stops_early(fitted):
        log.caution(
            "shrinkage-stops-early",
            f"The shrinkage test stops at w = {Display().text(fit.x[0], 'water', 3)}, before the shrinkage limit, so "
            "the dry void ratio is a guess. The volume change and the air-entry value may be far too low.",
            "Dry the specimen further, or add its oven-dry void ratio as a row at w = 0.",
        )


def review_residual_suction(workflow: Workflow, s_swcc: RetentionFit, log: Log) -> None:
    """A ψr that the user holds is kept, even where it drains the curve before the soil does."""
    settings, name = workflow.settings, residual_suction.NAME
    held = {"swcc.fit": settings.swcc, "s_swcc": settings.s_swcc}
    held = {path: each for path, each in held.items() if each.setting(name).value is not None}
    if not (held and s_swcc.fit.points and residual_suction.has_correction(s_swcc.equation)):
        return
    suction, saturation, _ = evidence(s_swcc)
    draining, psi_r = (
        residual_suction.draining_suction(suction, saturation, s_swcc.curve.top),
        s_swcc.parameters[name],
    )
    if 1 - correction(as_array(draining), as_array(psi_r)) > 0.7 * residual_suction.DRAINED:
        edits = tuple((path, each.with_setting(ParameterSetting(name))) for path, each in held.items())
        log.caution(
            "psi-r-decides",
            f"ψ_r is held at {_kpa(psi_r)}, but the soil stays wet to about {_kpa(draining, 2)}. "
            "So ψ_r, and not the readings, decides the air-entry value.",
            "Clear ψ_r, and it is chosen to suit the soil.",
            fixes=[Fix("Clear ψr", edits)],
        )


def _kpa(suction: float, digits: int = 3) -> str:
    return Display().text(suction, "suction", digits)


def review_range(entry: AirEntry, suction: Array, log: Log) -> None:
    positive = suction[suction > 0]
    if not len(positive):
        return
    first, last = float(positive.min()), float(positive.max())
    if entry.suction < first:
        log.caution(
            "air-entry-below-readings",
            f"The air-entry value, about {_kpa(entry.suction, 2)}, is below the first reading above zero "
            f"suction, {_kpa(first)}, so it is extrapolated.",
            "Measure at lower suctions, for example with a hanging column.",
        )
    if entry.bracket:
        log.caution(
            "air-entry-between-readings",
            f"Most of the water drains between the readings at {_kpa(entry.bracket[0])} and {_kpa(entry.bracket[1])}. "
            "The air-entry value, and the steepness of the curve, may lie anywhere between them.",
            "Measure two or three suctions in that gap.",
        )
    if entry.steepest.suction > last:
        what = "air-entry value" if entry.suction > last else "steepest point"
        at = entry.suction if entry.suction > last else entry.steepest.suction
        log.caution(
            "air-entry-beyond-readings",
            f"The {what}, about {_kpa(at, 2)}, is beyond the last reading, {_kpa(last)}, so the air-entry "
            "value and the fall of k are extrapolated.",
            f"Measure at higher suctions, to {_kpa(min(3 * entry.steepest.suction, 3e5), 1)} or more, for example "
            "with a chilled mirror or filter paper.",
        )


def review_agreement(s_swcc: RetentionFit, log: Log) -> None:
    """Every function that is handed over rests on the S-SWCC, so it must follow the readings."""
    fit = s_swcc.fit
    misses = np.abs(fit.residuals)
    if np.count_nonzero(misses > _MOST_MISS) > 1:
        log.caution(
            "equation-misfits",
            f"The equation misses S by up to {misses.max() * 100:.0f} points, near {_kpa(fit.x[misses.argmax()], 2)}, "
            "and θ, storage and k follow it.",
            "Compare equations, and adopt one that follows the readings.",
        )


def review_workflow(workflow: Workflow, log: Log) -> None:
    inputs, swcc, s_swcc = workflow.inputs, workflow.swcc, workflow.s_swcc
    is_salty = False
    if workflow.shrinkage:
        review_shrinkage(workflow.shrinkage, inputs.shrinkage, log)
        review_setting_names(workflow.settings.shrinkage, workflow.shrinkage.shown, "shrinkage.fit", log)
    if swcc:
        log.stage = "swcc"
        review_setting_names(workflow.settings.swcc, swcc.fit.model.all_parameters, "swcc.fit", log)
        is_salty = review_total_suction(workflow, log)
        if not is_salty:  # or the readings beside the step would be taken for slips
            review_slips(swcc.fit, inputs.swcc, "water", log)
        review_curve(swcc, inputs.swcc, log, used=not workflow.smooth_swcc)
        review_free_top(workflow, swcc, log)
        review_soaking(workflow, swcc, log)
        review_typed_curve(workflow, swcc, log)
    if s_swcc:
        log.stage = "s_swcc"
        review_setting_names(workflow.settings.s_swcc, s_swcc.fit.model.all_parameters, "s_swcc", log)
        if not is_rescaled(workflow.blend, workflow.settings.s_swcc):
            review_parameters(s_swcc.fit, log)
            review_saturation(s_swcc, log)
        review_residual_suction(workflow, s_swcc, log)
        if not (is_salty or review_modes(workflow, log) or review_rival_equation(workflow, log)):
            review_agreement(s_swcc, log)
    if workflow.air_entry:
        log.stage = "air_entry"
        review_range(workflow.air_entry, inputs.swcc.to_fit[0], log)

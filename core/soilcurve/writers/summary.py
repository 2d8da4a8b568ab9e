"""Results as plain values, ready for strict JSON, in the core's units."""

import math
from typing import Any

import numpy as np

from soilcurve.base.errors import CannotRun
from soilcurve.bench.inputs import checked_inputs
from soilcurve.chain.analysis import Analysis, import_notices
from soilcurve.chain.curves import curves
from soilcurve.chain.uncertainty import Intervals
from soilcurve.properties.grading import Estimate
from soilcurve.properties.hysteresis import in_situ
from soilcurve.properties.strength import Strength
from soilcurve.records.notices import STAGES, Log, Notice
from soilcurve.records.specimen import Specimen
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.review import review_swcc
from soilcurve.volume_mass.settings import review_setting_names
from soilcurve.volume_mass.shrinkage import ShrinkageFit
from soilcurve.volume_mass.swcc import fit_swcc, with_equation

Summary = dict[str, Any]


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


def _fitted(fitted: ShrinkageFit | RetentionFit | None) -> Summary | None:
    if fitted is None:
        return None
    fit = fitted.fit
    return {
        **({"model": fitted.equation.name} if isinstance(fitted, RetentionFit) else {}),
        "points": fit.points,
        "parameters": fitted.parameters,
        "sse": fit.sse,
        "r_squared": fit.r_squared,
        "aicc": fit.aicc,
        "standard_errors": fit.standard_errors,
        "intervals": fit.intervals,
    }


def notice_summary(notice: Notice) -> Summary:
    flags = [fix.flag for fix in notice.fixes if fix.flag]
    told = {"code": notice.code, "level": notice.level, "stage": notice.stage, "text": notice.text}
    return told | ({"flags": flags} if flags else {})


def _status(analysis: Analysis) -> str | None:
    """A curve with no readings is all extrapolation."""
    if analysis.air_entry is None:
        return None
    return (
        "extrapolated"
        if analysis.air_entry.extrapolated or not analysis.inputs.swcc.used.any()
        else "measured"
    )


def _blended(analysis: Analysis) -> Summary:
    soil, shrinkage = analysis.blend, analysis.shrinkage
    if not (isinstance(soil, ShrinkingSoil) and shrinkage):
        return {"b_sh": None, "soaked": analysis.workflow.soaked}
    return {
        "b_sh": soil.b_sh,
        "soaked": analysis.workflow.soaked,
        "smooth_shrinkage": shrinkage.smooth is not None,
        "smooth_swcc": analysis.workflow.smooth_swcc is not None,
    }


def _index(analysis: Analysis) -> Summary:
    """The limits are unrounded fractions. The plasticity index is that of the rounded limits."""
    limits, groups = analysis.limits, {"uscs": analysis.uscs, "aashto": analysis.aashto}
    return {
        "liquid_limit": limits.liquid,
        "plastic_limit": limits.plastic,
        "plasticity_index": None if limits.pi is None else limits.pi / 100,
        "non_plastic": limits.non_plastic,
        **{system: group.symbol for system, group in groups.items()},
        "reasons": {system: group.reason for system, group in groups.items() if group.reason},
    }


def _permeability(analysis: Analysis) -> Summary | None:
    """Errors are in log10 k. The typical one is that of a prediction, at suctions where k was not measured."""
    if analysis.permeability is None:
        return None
    flow, apart = analysis.permeability.chosen, analysis.disagreement
    return {
        "method": flow.method.name,
        "k_saturated_m_per_s": flow.saturated,
        "recommended": analysis.recommendation.method,
        "reason": analysis.method_reason,
        "matched": flow.matched,
        "typical_error_log10": flow.typical_error,
        "error_at_measured_log10": flow.error,
        "disagreement": apart
        and {"method": apart.other.method.name, "ratio": apart.ratio, "suction_kpa": apart.suction},
    }


def obstacles(analysis: Analysis) -> list[Notice]:
    """Why a stage that was asked for has no result; not the stages that only wait for it."""
    asked = ["swcc", "blend", "s_swcc", "air_entry", "permeability"]
    asked += ["shrinkage", "e_cc"] if analysis.inputs.shrinkage.begun else []
    asked += ["grading"] if analysis.sieves.begun else []
    entered = analysis.specimen.grading  # the stage "estimate" is Wang's, which most gradings do not suit
    asked += ["estimate"] if entered.use_as_curve and entered.estimator == "wang" else []
    return [
        Notice(stage, "error", reason.code, reason)
        for stage in STAGES
        if stage in asked and (reason := analysis.reason(stage)) and not reason.cause
    ]


def failure(analysis: Analysis) -> str | None:
    """Why the specimen has no result at all, if it has none."""
    if analysis.swcc or analysis.shrinkage or analysis.grading or analysis.estimate:
        return None
    inputs = analysis.inputs
    begun = {"swcc": inputs.swcc, "shrinkage": inputs.shrinkage, "grading": analysis.sieves}
    if analysis.limits.pi is not None and not any(readings.begun for readings in begun.values()):
        return None
    return analysis.reasons[next((stage for stage, readings in begun.items() if readings.begun), "swcc")]


def outcome(analysis: Analysis, *more: Notice) -> Summary:
    """The specimen's name, any error and what is to be said of it, without its results."""
    error, stops = failure(analysis), obstacles(analysis)
    return {
        "name": analysis.specimen.name,
        **({"error": str(error)} if error else {}),
        "warnings": [*map(str, (*analysis.warnings, *([] if error else stops), *more))],
        "notices": [*map(notice_summary, (*analysis.warnings, *stops, *more))],
    }


def analysis_summary(analysis: Analysis, intervals: Intervals | None = None) -> Summary:
    entry, water = analysis.air_entry, analysis.inputs.water
    grading = analysis.grading
    found = {
        **outcome(analysis),
        "shrinkage": _fitted(analysis.shrinkage),
        "w_swcc": _fitted(analysis.swcc) if water == "w" else None,
        "theta_swcc": _fitted(analysis.swcc) if water == "theta" else None,
        "blend": _blended(analysis),
        "e_cc": _fitted(analysis.e_cc),
        "s_swcc": _fitted(analysis.s_swcc),
        "volume_change": analysis.volume_change and analysis.volume_change.total,
        "air_entry_kpa": entry and entry.suction,
        "air_entry_status": _status(analysis),
        "air_entry_basis": analysis.air_entry_basis if entry else None,
        **({"air_entry_interval_kpa": intervals.air_entry} if intervals else {}),
        "residual_suction_kpa": entry and entry.residual_suction,
        "permeability": _permeability(analysis),
        "oversize_share": analysis.oversize and analysis.oversize.mass_share,
        "grading": grading
        and {f"d{size}_mm": grading.size_at(size / 100) for size in (10, 30, 60)}
        | {"cu": grading.cu, "cc": grading.cc},
        "index": _index(analysis),
        "estimated": analysis.estimated,
        "origin": analysis.origin.key,
        "unit": analysis.specimen.unit.strip() or None,
        "curves": curves(analysis),
        "reasons": {stage: str(reason) for stage, reason in analysis.reasons.items()},
    }
    return dict(_plain(found))


def fit_summary(specimen: Specimen, model: str) -> Summary:
    """One equation through the readings as measured, without the rest of the chain."""
    log, settings = Log(), specimen.swcc.fit
    inputs = checked_inputs(specimen, log)
    if settings.model != model:
        settings = with_equation(settings, model)
    fitted = log.run("swcc", fit_swcc, inputs, settings)
    if fitted:
        review_setting_names(settings, fitted.fit.model.all_parameters, "swcc.fit", log)
        review_swcc(fitted, inputs.swcc, log)
    result = _fitted(fitted) or {"error": log.reasons["swcc"]}
    notices = [
        notice_summary(each)
        for each in (*import_notices(specimen), *log.notices)
        if each.stage in ("import", "swcc")
    ]
    told = {"warnings": [each["text"] for each in notices], "notices": notices}
    return dict(_plain({"name": specimen.name, "model": model, "water": inputs.water, **result, **told}))


def suction_summary(analysis: Analysis) -> Summary:
    """The in situ suction at the specimen's natural water content."""
    name, natural, found = analysis.specimen.name, analysis.checked.hysteresis.natural, analysis.hysteresis
    notices = [each for each in analysis.warnings if each.stage in ("import", "swcc", "hysteresis")]
    try:
        if found is None or natural is None:
            raise CannotRun(
                analysis.reasons.get("swcc") or analysis.reasons.get("hysteresis") or notices[-1].text
            )
        site = in_situ(found.chosen, natural)
    except CannotRun as reason:
        return {"name": name, "error": str(reason), "warnings": [], "notices": []}
    suctions = {"wetting_kpa": site.wetting, "median_kpa": site.median, "drying_kpa": site.drying}
    rest = {
        "change": site.change,
        "water": analysis.inputs.water,
        "warnings": [str(each) for each in notices],
        "notices": [*map(notice_summary, notices)],
    }
    return dict(_plain({"name": name, **suctions, **rest}))


def estimate_summary(estimate: Estimate, friction_angle: float | None) -> Summary:
    """The peaks need a friction angle (degrees), and exist only for n above 2."""
    strength = Strength(estimate.curve, friction_angle) if friction_angle else None
    at = strength.peak_suction if strength and estimate.n > 2 else None
    return {
        "a_kpa": estimate.a,
        "n": estimate.n,
        "peak_suction_kpa": at,
        "peak_cohesion_kpa": float(strength.capillary_cohesion(at)) if strength and at else None,
        "peak_tensile_strength_kpa": float(strength.tensile(at)) if strength and at else None,
    }

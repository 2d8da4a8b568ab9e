"""Retention curves and ks estimated from the index tests."""

from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import listing
from soilcurve.base.units import DRY_SUCTION, Display
from soilcurve.chain.analysis import Analysis
from soilcurve.properties.estimates.in_use import (
    CALIBRATED,
    NATURAL_SOILS,
    TITLES,
    OwnEstimate,
    basis,
    own_estimate,
)
from soilcurve.properties.estimates.named import ESTIMATORS, NamedCurve
from soilcurve.properties.grading import CU, D60, SURFACE_TENSION, WATER_SURFACE_TENSION
from soilcurve.records import fields
from soilcurve.records.notices import Notice
from soilcurve.records.specimen import Specimen, edited
from soilcurve.views import common
from soilcurve.views.elements import Choice, Context, Entry, Fact, Group, View
from soilcurve.views.estimated_ks import add_ks
from soilcurve.views.figures import Figure, Series
from soilcurve.views.tables import Column, Table, results

_ERROR_IF_PLASTIC = "9 points of θ, on 12 soils"
_OWN_ERROR = (
    "4 points of θ",
    "2.7 points of θ",
    "2.3 points of θ",
)  # by the readings given: docs/estimates.md
_USE = "For a specimen with few readings or none. Every later tab and export then says that it is estimated"
_SUCTIONS = log_grid(0.01, DRY_SUCTION, 16)


def _choose(specimen: Specimen, key: str) -> Specimen:
    specimen = edited(specimen, "grading.estimator", key or Specimen().grading.estimator)
    return edited(specimen, "grading.use_as_curve", bool(key))


def _groups(analysis: Analysis, display: Display) -> list[Group]:
    entered, soil = analysis.specimen.grading, analysis.index_soil
    chosen = entered.estimator if entered.use_as_curve else ""
    use = Choice(
        "grading.estimator", "Use as the curve", {"": "No estimate", **TITLES}, chosen, _USE, setter=_choose
    )
    d60, cu = (display.number(each, "", 3) if each else "" for each in (soil.d60, soil.cu))
    instead = (
        Entry("grading", D60, d60),
        Entry("grading", CU, cu),
        Entry("grading", SURFACE_TENSION, f"{WATER_SURFACE_TENSION:g}"),
        Entry("swcc", fields.POROSITY, display.number(soil.porosity, "water", 3) if soil.porosity else ""),
    )
    return [
        Group("estimate", "Estimate", (use,)),
        Group("instead", "Without a grading or a density", instead, folded=soil.grading is not None),
    ]


def _figure(analysis: Analysis, own: OwnEstimate | None, named: dict[str, NamedCurve]) -> Figure:
    porosity, psi, series = analysis.index_soil.porosity, _SUCTIONS, []
    if own:
        curve = own.curve
        series.append(Series("band", "90 % band", psi, curve.lower(psi), "band", upper=curve.upper(psi)))
        series.append(common.line(CALIBRATED, TITLES[CALIBRATED], psi, curve.theta, main=True))
    for key, each in named.items():
        colour = list(TITLES).index(key)
        scale = each.porosity or porosity if porosity else 1.0
        series.append(Series(key, TITLES[key], psi, scale * each.saturation(psi), "dashed", colour))
    if own and own.readings.used.any():
        series.append(common.points("measured", "Measured", own.readings))
    elif analysis.blend and (readings := analysis.inputs.swcc).used.any():
        blended = analysis.blend(readings.y)
        measured = blended.theta if porosity else blended.saturation
        series.append(common.points("measured", "Measured", readings, measured))
    axis = replace(common.suction_axis(analysis), low=0.1)
    water = common.THETA_AXIS if porosity else common.S_AXIS
    return Figure("estimated_curve", "Estimated curves", axis, water, tuple(series))


def _methods(
    own: OwnEstimate | None, named: dict[str, NamedCurve], reasons: dict[str, str], is_plastic: bool
) -> Table:
    errors = {key: each.error for key, each in named.items()}
    outside = {key: each.outside for key, each in named.items()}
    if own:
        errors[CALIBRATED], outside[CALIBRATED] = _OWN_ERROR[min(own.curve.readings, 2)], own.outside
        if is_plastic and not own.curve.readings:
            errors[CALIBRATED] = _ERROR_IF_PLASTIC
    remarks = [
        "Cannot run" if key in reasons else "Out of range" if outside[key] else "In range" for key in TITLES
    ]
    meaning = "The median RMSE on natural soils"
    return results(
        "retention_methods",
        "Retention",
        Column("method", "Method", texts=list(TITLES.values())),
        Column("error", "Typical error", help=meaning, texts=[errors.get(key, "") for key in TITLES]),
        Column("remark", "For this soil", texts=remarks),
    )


def _remarks(own: OwnEstimate | None, named: dict[str, NamedCurve], reasons: dict[str, str]) -> list[Notice]:
    """Why a method cannot run or is out of range, which is too long for a cell."""
    outside = {CALIBRATED: own.outside if own else (), **{key: each.outside for key, each in named.items()}}
    ranges = {key: f" It is for: {each.validity}." for key, each in ESTIMATORS.items()}
    told = {
        key: f"Out of range: {listing(each)}.{ranges.get(key, '')}" for key, each in outside.items() if each
    }
    told |= reasons
    methods = {text: [TITLES[key] for key in told if told[key] == text] for text in told.values()}
    return [
        Notice("estimate", "note", "estimate-remark", f"{'; '.join(titles)}. {text}")
        for text, titles in methods.items()
    ]


def _facts(analysis: Analysis, own: OwnEstimate | None, context: Context) -> list[Fact]:
    display, facts = context.display, []
    if analysis.estimated and analysis.air_entry:
        text = common.air_entry_text(analysis.air_entry, display, estimated=True)
        facts.append(Fact("air_entry", "Estimated air-entry value", text, headline=True))
        if context.intervals:
            low, high = context.intervals.air_entry
            limits = f"{display.number(low, 'suction', 2)} to {display.text(high, 'suction', 2)}"
            facts.append(Fact("interval", "95 % interval", limits, "From the estimate's band"))
    if own:
        facts.append(Fact("basis", "Band from", basis(own.curve.readings).capitalize(), NATURAL_SOILS))
        widths = own.curve.upper(_SUCTIONS) - own.curve.lower(_SUCTIONS)
        widest = display.text(float(_SUCTIONS[np.argmax(widths)]), "suction", 1)
        facts.append(Fact("least_sure", "Least sure near", widest, "A reading there would sharpen it most"))
    if (wang := analysis.estimate) and analysis.estimator in (None, "wang"):
        found = f"a = {display.text(wang.a, 'suction')}, n = {display.text(wang.n)}"
        facts.append(Fact("estimate", "Wang's van Genuchten", found, "With m = 1 − 1/n"))
    return facts


def view(analysis: Analysis, context: Context) -> View:
    view = View(notices=analysis.notices("estimate"), groups=[*_groups(analysis, context.display)])
    # The remarks already say where Wang's method is out of range.
    view.notices = [
        each for each in view.notices if (each.code, each.level) != ("estimate-out-of-range", "note")
    ]
    soil, own, named, reasons = analysis.index_soil, None, {}, {}
    for key in TITLES:
        try:
            if key == CALIBRATED:
                own = own_estimate(soil, analysis.as_entered)
            else:
                named[key] = ESTIMATORS[key].estimate(soil)
        except CannotRun as reason:
            reasons[key] = str(reason)
    view.notices += [each for each in analysis.notices("swcc") if "estimate" in each.code]
    if own and not analysis.estimator:
        view.notices.append(Notice("estimate", "note", "natural-soils", f"{NATURAL_SOILS}."))
    view.notices += [each for each in analysis.notices("swcc", "blend") if "swcc.porosity" in each.places]
    view.tables = [_methods(own, named, reasons, bool(analysis.index_soil.plasticity_index))]
    if soil.grading or named:
        view.notices += _remarks(own, named, reasons)
    if own or named:
        view.figures, view.facts = [_figure(analysis, own, named)], _facts(analysis, own, context)
        add_ks(view, soil, context.display)
    elif soil.grading:
        wanted = "what the notes ask for" if soil.dry_density else "the dry density"
        view.reason = f"Enter {wanted} under Index tests."
    else:
        view.reason = "Enter a grading and the dry density under Index tests, or just d_60 and C_u here."
    view.banded = analysis.estimator == CALIBRATED
    return view

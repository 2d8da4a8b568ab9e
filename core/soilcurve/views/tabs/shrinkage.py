"""Tab 1: the shrinkage test."""

from dataclasses import replace

import numpy as np

from soilcurve.bench.readings import WEIGHTINGS
from soilcurve.bench.reduction import PROVISIONAL, is_derived
from soilcurve.chain.analysis import Analysis
from soilcurve.properties.estimates.shrinkage import DRIED_VOID_RATIO, SHRINKAGE_ESTIMATED
from soilcurve.records import fields
from soilcurve.records.specimen import ShrinkageReading, Specimen, edited
from soilcurve.views import common
from soilcurve.views.elements import Choice, Context, Fact, Group, Input, Toggle, View
from soilcurve.views.figures import Figure, Series, guide, mark
from soilcurve.views.initial import asking_less
from soilcurve.views.parameters import Parameters, parameter_rows
from soilcurve.views.tables import Column
from soilcurve.volume_mass.shrinkage import shrinkage_parameters

_ENTRY = {
    "disc": "Mass, diameter and thickness",
    "volume": "Mass and volume",
    "reduced": "Water content and void ratio",
}
_RAW = {
    "reduced": (),
    "disc": (fields.MASS, fields.DIAMETER, fields.THICKNESS),
    "volume": (fields.MASS, fields.VOLUME),
}


def _entry(analysis: Analysis, context: Context) -> str:
    rows = analysis.specimen.shrinkage.readings
    raw = any(is_derived(row, "w") or is_derived(row, "void_ratio") for row in rows)
    raw = raw or (not rows and analysis.specimen.shrinkage.from_first_row)
    found = "volume" if any(row.volume is not None for row in rows) else "disc" if raw else "reduced"
    return context.options.get("shrinkage.entry", found)


def for_entry(specimen: Specimen, entry: str) -> Specimen:
    """A test that is begun from raw readings takes its initial state from row 1."""
    test = specimen.shrinkage
    if test.readings or test.initial.density is not None:
        return specimen
    return edited(specimen, "shrinkage.from_first_row", bool(_RAW[entry]))


def _untested_group() -> Group:
    """What can stand in for a shrinkage test."""
    rigid = "As for a sand or a gravel. The air-entry value is then the true one"
    estimate = "From one oven-dried specimen, or from the Atterberg limits"
    inputs: tuple[Input, ...] = (
        Toggle("shrinkage.rigid", "The soil does not shrink", rigid),
        Toggle("shrinkage.use_estimate", "Estimate the curve", estimate),
        *common.entries("shrinkage", DRIED_VOID_RATIO),
    )
    return Group("estimate", "Without a shrinkage test", inputs, folded=True)


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "shrinkage", "import")
    specimen, display, fitted = analysis.specimen, context.display, analysis.shrinkage
    test, state, readings = specimen.shrinkage, analysis.inputs.shrinkage_state, analysis.inputs.shrinkage
    entry = _entry(analysis, context)
    meaning = "What the table holds"
    inputs: list[Input] = [Choice("shrinkage.entry", "Readings", _ENTRY, entry, meaning, True, for_entry)]
    inputs += common.entries("shrinkage", fields.TARE, fields.DRY_MASS) if _RAW[entry] else ()
    inputs.append(common.weighting_choice(specimen, "shrinkage"))
    initial, unasked = common.initial_group("shrinkage", state, display), []
    if test.from_first_row:  # until the oven, the water content gives provisional results
        unasked = ["density"] if _RAW[entry] and test.dry_mass is None else ["density", "w"]
    initial = asking_less(initial, specimen, state, unasked, display)
    if _RAW[entry] or test.from_first_row:
        meaning = "Its mass and volume give the initial water content and density"
        inputs.append(Toggle("shrinkage.from_first_row", "Row 1 is the initial state", meaning))
    view.groups = [initial, Group("test", "Test", tuple(inputs))]
    view.printed_only = ("fitted", "error") if _RAW[entry] else ()
    view.groups.append(
        Group("smoothing", "Smoothing", (common.smoothing_choice(specimen, "shrinkage"),), folded=True)
    )
    view.groups.append(_untested_group())
    estimated = any(each.code == SHRINKAGE_ESTIMATED for each in view.notices)

    predicted = common.evaluated(fitted.curve if fitted else None, readings.x)
    # A column that holds something stays in view, or a hidden volume could override a visible diameter.
    filled = [
        each
        for each in _RAW["disc"] + _RAW["volume"]
        if any(getattr(row, each.name) is not None for row in test.readings)
    ]
    raw = dict.fromkeys([*_RAW[entry], *filled]) if _RAW[entry] else {}
    columns = [
        *map(Column.of, raw),
        Column.of(fields.W, readings.x),
        Column.of(fields.VOID_RATIO, readings.y),
        *([Column.of(fields.WEIGHT)] if test.weighting == "manual" else []),
        *common.predicted_columns("e", "", readings.y, predicted),
    ]
    view.tables = [common.input_table("Readings", specimen, readings.path, ShrinkageReading(), columns)]

    wettest = wettest_w(analysis)
    axis, series = replace(common.W_AXIS, high=wettest), [*common.band(context, "shrinkage")]
    if state.gs:
        series.append(guide("saturation_line", [0, wettest], [0, wettest * state.gs], "Saturation line"))
    if fitted:
        w = np.linspace(0, wettest, 120)
        label = "Estimated curve" if estimated else "Fitted curve"
        series.append(Series("fitted", label, w, fitted.curve(w), main=not fitted.smooth))
        if fitted.smooth:
            series.append(
                Series("smooth", "Smooth curve (used)", w, fitted.smooth(w), "dashed", 2, main=True)
            )
        view.residuals = common.residuals(axis, readings, readings.y - predicted, "")
        if fitted.limit is not None:
            limit, dry = display.text(fitted.limit, "water", 2 if estimated else 4), fitted.used.a_sh
            series += [
                guide("dry_level", [0, fitted.limit], [dry, dry]),
                mark("shrinkage_limit", f"Shrinkage limit {limit}", fitted.limit, dry),
            ]
            meaning = "The water content at which the saturation line reaches the dry void ratio"
            waits = any(each.code == PROVISIONAL for each in view.notices)
            title = "Shrinkage limit, provisional" if waits else "Shrinkage limit"
            title = "Shrinkage limit, estimated" if estimated else title
            view.facts.append(Fact("shrinkage_limit", title, limit, meaning, headline=True))
        guessed = estimated and test.dried_void_ratio is None
        title = "Dry void ratio, estimated" if guessed else "Dry void ratio"
        view.facts.append(Fact("dry_void_ratio", title, display.text(fitted.used.a_sh), "e at w = 0"))
        view.facts.append(common.curve_used(fitted.smooth is not None))
    series.append(common.points("readings", "Readings", readings))
    view.figures = [
        Figure("shrinkage", "Shrinkage curve", axis, replace(common.E_AXIS, low=0.0), tuple(series))
    ]

    fit = fitted.fit if fitted else None
    shown = fitted.shown if fitted else shrinkage_parameters(test.fit)
    rows = parameter_rows(shown, test.fit, fitted.parameters if fitted else {}, fit)
    formula, source = "e = a_sh [(w/b_sh)^c_sh + 1]^(1/c_sh)", "Shrinkage curve: M. Fredlund (2000)"
    view.parameters = Parameters("shrinkage.fit", rows, fit, "", WEIGHTINGS[test.weighting], formula, source)
    view.banded = True
    return view


def wettest_w(analysis: Analysis) -> float:
    """Where a plot against w ends."""
    inputs = analysis.inputs
    return 1.08 * (max([inputs.shrinkage_state.w or 0.0, *np.nan_to_num(inputs.shrinkage.x)]) or 0.4)

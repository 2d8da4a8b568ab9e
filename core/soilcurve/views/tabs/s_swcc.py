"""Tab 5: degree of saturation against suction, and the true air-entry value."""

from contextlib import suppress
from dataclasses import replace

from soilcurve.base.errors import CannotRun
from soilcurve.base.units import DRY_SUCTION
from soilcurve.bench.state import StateUncertainty
from soilcurve.chain.analysis import Analysis
from soilcurve.models import DEFAULT, EQUATIONS
from soilcurve.records import fields
from soilcurve.records.notices import Notice
from soilcurve.views import common
from soilcurve.views.elements import Context, Entry, Fact, Group, View
from soilcurve.views.figures import Figure, Series, guide, mark
from soilcurve.views.tables import aligned
from soilcurve.volume_mass.air_entry import AirEntry, construct
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.retention import MEASURES


def _construction(analysis: Analysis, entry: AirEntry, context: Context) -> list[Series]:
    tangent, top = entry.steepest, entry.top
    series = [guide("top", [1e-9, entry.suction * 4], [top, top], "Construction", 1)]
    if tangent.slope < 0:
        levels = [1.06 * top, 0.0]
        series.append(guide("tangent", map(tangent.suction_at, levels), levels, colour=1))
    if tangent.suction > entry.suction * 1.001:
        series.append(mark("inflection_point", "Inflection point", tangent.suction, tangent.value, 2))
    if entry.dry and entry.residual_suction and entry.residual_value is not None:
        ends = [entry.residual_suction / 4, DRY_SUCTION]
        series.append(guide("dry_tangent", ends, map(entry.dry.value_at, ends), colour=1))
        series.append(
            mark("residual_point", "Residual point", entry.residual_suction, entry.residual_value, 2)
        )
    text = common.air_entry_text(entry, context.display, context.intervals, analysis.estimated)
    return [
        *series,
        mark(
            "air_entry",
            f"{common.air_entry_title(analysis)} {text}",
            entry.suction,
            top,
        ),
    ]


def _facts(analysis: Analysis, entry: AirEntry, context: Context) -> list[Fact]:
    display, digits = context.display, 2 if entry.extrapolated or analysis.estimated else 3

    def at(suction: float | None, value: float | None) -> str:
        return (
            f"{display.text(suction, 'suction', digits)}, {display.text(value, 'water', digits)}"
            if suction
            else "None on this curve"
        )

    meaning = "Where the tangent at the steepest point meets the horizontal through the top of the curve"
    facts = [
        Fact(
            "air_entry",
            common.air_entry_title(analysis),
            common.air_entry_text(entry, display, context.intervals, analysis.estimated),
            meaning,
            headline=True,
        )
    ]
    if context.intervals:
        (low, high), shown = context.intervals.air_entry, 2 if analysis.estimated else 3
        limits = f"{display.number(low, 'suction', shown)} to {display.text(high, 'suction', shown)}"
        if context.intervals.is_open:
            limits = f"{display.text(low, 'suction', 2)} or more"
        meaning = (
            f"From {context.intervals.replicates} replicates of both tests, with G_s and the initial states in doubt, "
            "and from the other equations that fit as well"
        )
        meaning = "From the estimate's band" if analysis.estimator else meaning
        facts.append(Fact("interval", "95 % interval", limits, meaning))
    facts.append(
        Fact(
            "inflection",
            "Inflection",
            at(entry.steepest.suction, entry.steepest.value),
            "Suction and S where it is steepest",
        )
    )
    facts.append(
        Fact(
            "residual",
            "Residual",
            at(entry.residual_suction, entry.residual_value),
            "Where the two tangents meet",
        )
    )
    if analysis.swcc and isinstance(analysis.blend, ShrinkingSoil):
        with suppress(CannotRun):
            apparent = display.text(construct(analysis.swcc.curve).suction, "suction", 3)
            meaning = "The same construction on the measured curve. It marks the start of shrinkage, not of air entry"
            facts.append(
                Fact(
                    "apparent",
                    f"{analysis.swcc.measure.symbol}-SWCC gives",
                    f"{apparent} (misleading)",
                    meaning,
                )
            )
    return facts


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "s_swcc", "air_entry")
    fitted, readings, settings = analysis.s_swcc, analysis.inputs.swcc, analysis.specimen.s_swcc
    view.groups = [
        Group("fit", "Fit", (common.equation_choice("s_swcc", settings.model, "As on the w-SWCC tab"),))
    ]
    doubts = tuple(
        Entry(
            "uncertainties",
            each,
            context.display.entry(getattr(StateUncertainty(), each.name), each.quantity),
        )
        for each in fields.UNCERTAINTIES
    )
    view.groups.append(Group("uncertainties", "Uncertainty of the initial states", doubts, folded=True))
    if analysis.blend is None:
        return view
    saturation = analysis.blend(readings.y).saturation
    predicted = common.evaluated(fitted.curve if fitted else None, readings.x)
    columns = [aligned("saturation", "S", "water", "Blended degree of saturation", saturation)]
    columns += common.predicted_columns("S", "water", saturation, predicted)
    view.tables = [common.blended_table(analysis, *columns)]
    equation = EQUATIONS.get(settings.model or analysis.specimen.swcc.fit.model, DEFAULT)
    view.parameters = common.retention_parameters(
        analysis, "s_swcc", fitted, equation, MEASURES["saturation"]
    )
    if why := common.residual_suction_text(analysis, context.display):
        view.parameters = replace(view.parameters, conventions=why)
    axis, series = common.suction_axis(analysis), common.band(context, "s_swcc")
    if fitted:
        label = analysis.origin.title or fitted.equation.title
        series.append(common.line("fitted", label, common.plot_suctions(analysis), fitted.curve, main=True))
        view.residuals = common.residuals(axis, readings, saturation - predicted, "water")
    series.append(common.points("readings", "Blended readings", readings, saturation))
    if fitted and len(fitted.guide[0]):
        series.append(Series("guide", "From the w and shrinkage curves", *fitted.guide, "points", -1, 2))
    if entry := analysis.air_entry:
        series += _construction(analysis, entry, context)
        view.facts += _facts(analysis, entry, context)
        view.upstream = common.rests_on(analysis, "shrinkage", "swcc", "blend")
    elif fitted and (reason := analysis.reason("air_entry")):
        view.notices.insert(0, Notice("air_entry", "error", reason.code, reason))
    view.figures = [Figure("saturation", "Degree of saturation", axis, common.S_AXIS, tuple(series))]
    view.compares, view.banded = "s_swcc", True
    return view

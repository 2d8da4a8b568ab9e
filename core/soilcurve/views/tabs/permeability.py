"""Tab 6: the permeability function."""

from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array, OfSuction
from soilcurve.base.units import Display
from soilcurve.chain.analysis import CHAIN, Analysis
from soilcurve.properties.permeability.function import Permeability
from soilcurve.properties.permeability.inputs import DEFAULT_MINIMUM, MINIMUM, START, TORTUOSITY
from soilcurve.properties.permeability.methods import AUTO, INTEGRAL, METHODS
from soilcurve.properties.permeability.prediction import Prediction, factor
from soilcurve.properties.permeability.review import PREPARATIONS
from soilcurve.records import fields
from soilcurve.records.specimen import OedometerReading, PermeabilityReading
from soilcurve.views import common
from soilcurve.views.elements import Choice, Context, Entry, Fact, Group, Input, MultipleChoice, Toggle, View
from soilcurve.views.figures import Axis, Figure, Series, mark
from soilcurve.views.tables import Column, Table, results
from soilcurve.volume_mass.blending import ShrinkingSoil

_LAWS = {
    "none": "None: desaturation only",
    "scaled": "Scaled from the saturated value",
    "oedometer": "Fitted to oedometer readings",
}
_CONDITIONS: dict[str, str] = {"": "Not stated", **{str(key): title for key, title in PREPARATIONS.items()}}
_PREPARATION_HELP = (
    "In a natural soil, k_s is often that of cracks and root holes. It applies to all selected specimens"
)
_DRY_LIMITS = {"fixed": "Fixed lower limit", "vapour": "Vapour flow"}
_RELATIVE_AXIS = Axis("k_relative", "Relative permeability, k_r", log=True, low=1e-12, high=1.0)


def _inputs(analysis: Analysis, display: Display) -> list[Group]:
    entered, path = analysis.specimen.permeability, "permeability"
    titles = {name: each.title for name, each in METHODS.items()}
    methods = {AUTO: "Recommended", **titles}
    usual: list[Input] = [
        Choice(
            f"{path}.condition",
            "Preparation",
            _CONDITIONS,
            entered.condition,
            _PREPARATION_HELP,
            for_all=True,
        ),
        Entry(path, fields.KS),
        Choice(f"{path}.method", "Method", methods, entered.method, "The function that is exported"),
    ]
    if entered.match or (entered.method != AUTO and entered.readings):
        meaning = "Let each reading correct the function near its own suction"
        usual.append(Toggle(f"{path}.match", "Match to the measured k", meaning))
    if isinstance(analysis.blend, ShrinkingSoil) or entered.void_ratio_law != "none":
        meaning = "How the saturated k falls as the soil shrinks"
        usual.append(Choice(f"{path}.void_ratio_law", "k(e) law", _LAWS, entered.void_ratio_law, meaning))

    rare: list[Input] = [
        MultipleChoice(f"{path}.overlays", "Overlay", titles, "Other methods to draw, for comparison")
    ]
    uses_integral = entered.method in (AUTO, INTEGRAL) or INTEGRAL in entered.overlays
    if uses_integral or entered.start is not None:
        entry = display.number(analysis.air_entry.suction, "suction", 3) if analysis.air_entry else ""
        rare += [Entry(path, START, entry), Entry(path, TORTUOSITY, "0")]
    rare += [
        Choice(f"{path}.dry_limit", "Dry end", _DRY_LIMITS, entered.dry_limit, "What k comes to in dry soil"),
        Entry(path, MINIMUM, display.entry(DEFAULT_MINIMUM, "k", 3)),
    ]
    typed = any(each is not None for each in (entered.start, entered.tortuosity, entered.minimum))
    untouched = not (typed or entered.overlays) and entered.dry_limit == "fixed"
    return [
        Group("permeability", "Permeability", tuple(usual)),
        Group("permeability_limits", "Overlays and limits", tuple(rare), folded=untouched),
    ]


def _function_table(flow: Permeability) -> Table:
    chosen, psi = flow.chosen, common.tabulated_suctions()
    lower, upper = chosen.band(psi) or (None, None)
    shrinkage = chosen.shrinkage(psi) if chosen.shrinkage else None
    return results(
        "function",
        "Function",
        Column("suction", "ψ", "suction", "Suction", values=psi, exact=True),
        Column("k_relative", "k_r", "", "The effect of desaturation alone", values=chosen.relative(psi)),
        Column("shrinkage", "k(e)/k_s", "", "The effect of shrinkage", values=shrinkage),
        Column(
            "k", "k", "k", "Coefficient of permeability", values=chosen.k(psi) if chosen.saturated else None
        ),
        Column("k_lower", "Lower k", "k", "Lower limit of the 90 % band", values=lower),
        Column("k_upper", "Upper k", "k", "Upper limit of the 90 % band", values=upper),
    )


def _integral_table(integral: Prediction) -> Table:
    """The published integral, for comparison with another function that is in use."""
    psi, meaning = common.tabulated_suctions(), "By Fredlund, Xing and Huang's integral. It is not exported"
    return results(
        "integral",
        "Published integral",
        Column("suction", "ψ", "suction", "Suction", values=psi, exact=True),
        Column("integral_relative", "k_r", "", meaning, values=integral.relative(psi)),
        Column("integral_k", "k", "k", meaning, values=integral.k(psi) if integral.saturated else None),
    )


def _tables(analysis: Analysis) -> list[Table]:
    specimen, data = analysis.specimen, analysis.checked.permeability
    flow = analysis.permeability
    tables = [_function_table(flow)] if flow else []
    as_tested = flow.chosen.scaled(1 / flow.scale) if flow else None
    fitted = Column(
        "function",
        "Function",
        "k",
        "k by the chosen method",
        values=common.evaluated(as_tested.k if as_tested else None, data.readings.x),
    )
    columns = fields.SUCTION, fields.K, fitted
    tables.append(
        common.input_table("Measured k", specimen, data.readings.path, PermeabilityReading(), columns)
    )
    if specimen.permeability.void_ratio_law == "oedometer":
        pair = fields.VOID_RATIO, fields.K
        tables.append(
            common.input_table("Oedometer", specimen, data.oedometer.path, OedometerReading(), pair)
        )
    if flow and flow.integral and not flow.is_plain_integral:
        tables.append(_integral_table(flow.integral))
    return tables


def _chosen_title(flow: Permeability) -> str:
    """The function's name in a legend."""
    if flow.chosen.matched:
        return "Corrected by measured k"
    is_blend = flow.chosen.method.is_integral and not flow.is_plain_integral
    return "Recommended" if is_blend else flow.chosen.method.title


def _comparisons(flow: Permeability) -> dict[str, Prediction]:
    """The functions that are drawn dashed. The published integral is always there, as the chosen one or as this."""
    others = dict(flow.overlays)
    if flow.integral and not flow.is_plain_integral:
        others.setdefault(INTEGRAL, flow.integral)
    return others


def _absolute(
    analysis: Analysis, flow: Permeability, psi: Array, title: str, axis: Axis, x: OfSuction | None
) -> Figure:
    """k against suction, or against `x` of it."""
    readings, along = analysis.checked.permeability.readings, x(psi) if x else psi
    series = []
    if limits := flow.chosen.band(psi):
        series.append(Series("band", "90 % band", along, limits[0], "band", upper=limits[1]))
    series.append(Series("k", _chosen_title(flow), along, flow.chosen.k(psi), main=True))
    others = _comparisons(flow)
    if flow.disagreement and not flow.chosen.matched:
        others.setdefault(flow.disagreement.other.method.name, flow.disagreement.other)
    drawn = [each for each in others.values() if each.saturated]
    for colour, each in enumerate(drawn, 1):
        series.append(
            Series(f"overlay:{each.method.name}", each.method.title, along, each.k(psi), "dashed", colour)
        )
    label = "Measured" if flow.scale == 1 else "Measured, without the oversize"
    measured = common.points("measured", label, readings, symbol=2)
    series.append(replace(measured, x=common.evaluated(x, readings.x)) if x else measured)
    return Figure(f"k_{axis.key}", title, axis, common.K_AXIS, tuple(series))


def _relative(analysis: Analysis, flow: Permeability, psi: Array, context: Context) -> Figure:
    chosen, series = flow.chosen, []
    if flow.is_plain_integral:
        series += common.band(context, "k_relative", "95 % band, with the method's error")
    title = "Desaturation, k_r" if chosen.shrinkage else _chosen_title(flow)
    series.append(common.line("k_relative", title, psi, chosen.relative, main=True))
    if chosen.shrinkage:
        series.append(common.line("shrinkage", "Shrinkage, k(e)/k_s", psi, chosen.shrinkage, 5))
        series.append(common.line("both", "Both, k/k_s", psi, chosen.total_relative, -1))
    for colour, each in enumerate(_comparisons(flow).values(), 1):
        series.append(
            Series(
                f"overlay:{each.method.name}", each.method.title, psi, each.relative(psi), "dashed", colour
            )
        )
    if entry := analysis.air_entry:
        value = common.air_entry_text(entry, context.display, context.intervals, analysis.estimated)
        label = f"{common.air_entry_title(analysis)} {value}"
        series.append(mark("air_entry", label, entry.suction, float(chosen.relative(entry.suction))))
    return Figure("k_relative", "Relative k", common.suction_axis(analysis), _RELATIVE_AXIS, tuple(series))


def _figures(analysis: Analysis, context: Context) -> list[Figure]:
    flow, data, axis = analysis.permeability, analysis.checked.permeability, common.suction_axis(analysis)
    figures = []
    if flow is None or flow.chosen.saturated is None:
        measured = common.points("measured", "Measured", data.readings, symbol=2)
        figures += (
            [Figure("measured_k", "Measured k", axis, common.K_AXIS, (measured,))]
            if data.readings.used.any()
            else []
        )
    if flow:
        assert analysis.functions
        psi = np.union1d(
            common.plot_suctions(analysis),
            [data.start or (analysis.air_entry and analysis.air_entry.suction) or 1.0],
        )
        figures.insert(0, _relative(analysis, flow, psi, context))
        if flow.chosen.saturated:
            figures.insert(0, _absolute(analysis, flow, psi, "k and suction", axis, None))
            figures.append(
                _absolute(analysis, flow, psi, "k and S", common.S_AXIS, analysis.functions.saturation)
            )
            if analysis.storage:
                figures.append(
                    _absolute(analysis, flow, psi, "k and θ", common.THETA_AXIS, analysis.storage.theta)
                )
        if flow.law:
            e = analysis.functions.void_ratio(psi)
            series = (
                Series("law", "k(e) law", e, flow.law(e), main=True),
                common.points("oedometer", "Oedometer", data.oedometer),
            )
            figures.append(
                Figure(
                    "k_void_ratio",
                    "k(e)",
                    common.E_AXIS,
                    replace(common.K_AXIS, title="Saturated permeability, k"),
                    series,
                )
            )
    return figures


def _error_facts(chosen: Prediction) -> list[Fact]:
    if chosen.typical_error is None:
        return [Fact("typical_error", "Typical error", "Not known for this method")]
    meaning = "Of a prediction beyond air entry, while water still flows. It is known from natural soils only"
    typical = factor(chosen.typical_error)
    if chosen.error is None:
        return [Fact("typical_error", "Typical error", typical, meaning)]
    text = f"{typical} away from the readings"
    if chosen.uncertainty and chosen.uncertainty.is_among_readings:
        text = f"{typical} among the readings, and more in drier soil"
    facts = [Fact("typical_error", "Typical error", text, meaning)]
    if not chosen.matched:
        facts.append(
            Fact("error", "Misfit to the measured k", factor(chosen.error), "Root mean square, in log k")
        )
    return facts


def _facts(analysis: Analysis, flow: Permeability, display: Display) -> list[Fact]:
    chosen, method = flow.chosen, flow.chosen.method
    level = display.text(chosen.saturated, "k", 3) if chosen.saturated else "Not known"
    facts = [
        Fact("saturated", "k at zero suction", level, headline=True),
        Fact("method", "Method", method.title, str(method.source)),
        Fact("method_reason", "Why", analysis.method_reason),
    ]
    if not chosen.saturated:
        facts.append(Fact("k_needs", "k needs", "k_s, measured k, or the matrix estimate"))
    if chosen.detail:
        facts.append(Fact("basis", "Basis", chosen.detail))
    facts += _error_facts(chosen)
    if flow.scale != 1:
        facts.append(Fact("oversize", "Oversize particles", f"k is multiplied by {flow.scale:.2f}"))
    if (apart := flow.disagreement) and not chosen.matched:
        way = "higher" if apart.ratio > 1 else "lower"
        facts.append(
            Fact(
                "disagreement",
                "For comparison",
                f"{apart.other.method.title}: {way} by {factor(abs(np.log10(apart.ratio)))} at "
                f"{display.text(apart.suction, 'suction', 2)}",
                "Both are drawn, since they differ by more than ten times. One measured k would tell which is nearer",
            )
        )
    if flow.law:
        facts.append(Fact("law", "k(e) law", f"k ∝ e^{flow.law.exponent:.3g}/(1 + e)"))
    return facts


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "permeability")
    view.groups, view.tables = [*_inputs(analysis, context.display)], _tables(analysis)
    view.figures, view.banded = _figures(analysis, context), True
    if analysis.permeability:
        view.facts += _facts(analysis, analysis.permeability, context.display)
        view.upstream = common.rests_on(analysis, *CHAIN, "oversize")
    return view

"""Tab 2: the drying test, as it was measured."""

from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.bench.instruments import CELL_METHODS, METHODS
from soilcurve.bench.reduction import is_derived
from soilcurve.bench.weighings import EquilibriumCriterion, with_step_masses
from soilcurve.chain.analysis import Analysis
from soilcurve.models import DEFAULT, EQUATIONS
from soilcurve.properties.estimates.in_use import CALIBRATED, readings_as_theta
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.notices import Log
from soilcurve.records.specimen import Method, SuctionReading, SwccTest
from soilcurve.views import advice, common
from soilcurve.views.elements import Choice, Context, Entry, Fact, Grid, Group, Input, View
from soilcurve.views.figures import Figure, Series
from soilcurve.views.initial import asking_less
from soilcurve.views.tables import Column, Table
from soilcurve.views.weighings import add_weighings
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.retention import MEASURES

_MASSES = (fields.TARE, fields.WET_MASS, fields.DRY_MASS)
_RAW = {
    **dict.fromkeys(CELL_METHODS, (fields.SUCTION, fields.MASS, fields.OUTFLOW)),
    "chilled-mirror": (fields.POTENTIAL, *_MASSES),
    "humidity": (fields.HUMIDITY, fields.TEMPERATURE, *_MASSES),
    "filter-paper": (fields.PAPER_TARE, fields.PAPER_WET, fields.PAPER_DRY, *_MASSES),
}
_ENTRY: dict[str, str] = {
    **{name: f"{title}, raw readings" for name, title in METHODS.items() if name},
    "": "Suction and water, all methods",
}
_MEASURES: dict[str, str] = {name: f"{each.title}, {each.symbol}" for name, each in fields.WATER.items()}
_MEASURES["w"] = "Gravimetric water content, w"
_BASES = {"": "Not said", "initial": "The initial (ring) volume", "current": "The current volume"}
_SOAKING = {
    "auto": "Soaked if the readings show it",
    "soaked": "Soaked after weighing",
    "unsoaked": "Not soaked",
}


def _method(analysis: Analysis, context: Context) -> Method:
    """The raw table that is shown; at first, the one that holds every reading, if one does."""
    rows = analysis.specimen.swcc.readings
    methods = {row.method for row in rows}
    found = methods.pop() if len(methods) == 1 and any(is_derived(row, "water") for row in rows) else ""
    test = analysis.specimen.swcc
    if not found and (test.weighings or _filled(test, *fields.RING)):  # a test that is still on the bench
        cells = [row.method for row in rows if row.method in CELL_METHODS and row.water is None]
        found = cells[-1] if cells else "" if rows else CELL_METHODS[0]
    wanted = context.options.get("swcc.entry", found)
    return next(each for each in METHODS if each == wanted)


def _table(analysis: Analysis, method: Method, predicted: Array) -> Table:
    test, readings = with_step_masses(analysis.specimen.swcc, Log()), analysis.inputs.swcc
    water = fields.WATER[test.water]
    measured = analysis.inputs.as_measured
    if analysis.estimator:  # its own test has no rows
        readings, measured = analysis.as_entered.swcc, analysis.as_entered.as_measured
        predicted = np.full(len(readings.x), np.nan)
    columns = [Column.of(each) for each in _RAW.get(method, ())]
    if not method:  # imported masses name no instrument, so no other table holds them
        unmarked = [row for row in test.readings if not row.method]
        filled = (
            each
            for each in (fields.MASS, *_MASSES)
            if any(getattr(row, each.name) is not None for row in unmarked)
        )
        columns += map(Column.of, filled)
    if method == "chilled-mirror":
        columns.append(Column("total", "ψ", "suction", "Suction", values=measured))
    elif method not in CELL_METHODS:
        columns.append(Column.of(fields.SUCTION, measured))
    columns.append(Column.of(water, readings.y))
    if analysis.as_entered.osmotic and method not in CELL_METHODS:
        columns.append(
            Column("matric", "ψ_m", "suction", "Matric suction: less the osmotic suction", values=readings.x)
        )
    columns += [Column.of(fields.WEIGHT)] if test.weighting == "manual" else []
    if not analysis.estimator:
        columns += common.predicted_columns(water.symbol, "water", readings.y, predicted)
    if not method and any(row.method for row in test.readings):
        names = [METHODS[row.method] if row.method else "" for row in test.readings]
        columns.append(
            Column("method", "Method", help="Choose the method above to see its raw readings", texts=names)
        )
    indices = [i for i, row in enumerate(test.readings) if not method or row.method == method]
    return Table(
        f"readings:{method}",
        METHODS[method],
        tuple(columns),
        indices,
        readings.path,
        test.readings,
        SuctionReading(method=method),
    )


def _points(analysis: Analysis) -> list[Series]:
    """One series for each method, with its own symbol."""
    readings = analysis.inputs.swcc
    if analysis.estimator == CALIBRATED:
        readings = readings_as_theta(analysis.index_soil, analysis.as_entered)
    methods = np.array([row.method for row in analysis.specimen.swcc.readings][: len(readings.x)], dtype=str)
    return [
        common.points(
            f"readings:{name}", title, readings, np.where(methods == name, readings.y, np.nan), symbol=number
        )
        for number, (name, title) in enumerate(METHODS.items())
        if name in methods
    ]


def _more(analysis: Analysis) -> Group:
    specimen = analysis.specimen
    meaning = "The initial state above is as trimmed. Drying starts from the state after any soaking"
    inputs: list[Input] = [Choice("swcc.soaking", "Before drying", _SOAKING, specimen.swcc.soaking, meaning)]
    if specimen.swcc.soaking == "soaked":
        inputs += [Entry("swcc", each, "optional") for each in (fields.SOAKED_W, fields.SOAKED_DENSITY)]
    inputs.append(Entry("swcc", fields.OSMOTIC, "0"))
    if isinstance(analysis.blend, ShrinkingSoil) or specimen.swcc.smoothing != "auto":
        inputs.append(common.smoothing_choice(specimen, "swcc"))
    return Group("more", "Soaking, salt and smoothing", tuple(inputs), folded=True)


def _filled(test: SwccTest, *every: Field) -> bool:
    return any(getattr(test, each.name) is not None for each in every)


def _groups(analysis: Analysis, context: Context, method: Method, equation: str) -> list[Group | Grid]:
    """Beside a pressure cell's raw table, the bench's inputs are in view and the fit's are folded away."""
    specimen, display = analysis.specimen, context.display
    inputs = analysis.as_entered if analysis.estimator else analysis.inputs
    test, in_cell = specimen.swcc, method in CELL_METHODS
    has_ring = _filled(test, *fields.RING)
    meaning = "Each method has its own table of raw readings"
    choices: list[Input] = [Choice("swcc.entry", "Readings", _ENTRY, method, meaning, option=True)]
    if not method or test.water != "w":  # masses give only w
        meaning = "What the numbers mean. They are not converted"
        choices.append(Choice("swcc.water", "Water as", _MEASURES, test.water, meaning))
    if test.water == "theta" and (inputs.shrinkage.begun or analysis.shrinkage or test.theta_basis):
        meaning = "Weighing a core in its ring gives θ over the initial volume"
        choices.append(Choice("swcc.theta_basis", "θ refers to", _BASES, test.theta_basis, meaning))
    unmarked = any(row.mass is not None and not row.method for row in test.readings)
    ring_alone = has_ring and not any(row.method in CELL_METHODS for row in test.readings)
    if in_cell or unmarked or ring_alone:
        choices += common.entries("swcc", *fields.PRESSURE_CELL)
    fit: list[Input] = [
        common.equation_choice("swcc.fit", equation),
        common.weighting_choice(specimen, "swcc"),
    ]
    usual = (EquilibriumCriterion.change, EquilibriumCriterion.hours)
    criterion = [
        Entry("swcc", each, f"{value:g}") for each, value in zip(fields.EQUILIBRIUM, usual, strict=True)
    ]

    initial = common.initial_group(
        "swcc", inputs.swcc_state, display, Entry("swcc", fields.POROSITY, "optional")
    )
    if in_cell or has_ring:
        gs, *others = initial.inputs
        initial = replace(initial, inputs=(gs, *common.entries("swcc", *fields.RING), *others))
    unasked = ["porosity"] * in_cell + ["density"] * (test.ring_diameter is not None)
    initial = asking_less(initial, specimen, inputs.swcc_state, unasked, display)
    more = _more(analysis)
    if in_cell:
        more = replace(
            more, title="Equilibrium, equation, soaking and salt", inputs=(*criterion, *fit, *more.inputs)
        )
    else:
        choices += [*fit, *(criterion if test.weighings else ())]
    return [initial, Group("test", "Test", tuple(choices)), more]


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "swcc", "import")
    display, fitted, inputs = context.display, analysis.swcc, analysis.inputs
    test, readings, method = analysis.specimen.swcc, inputs.swcc, _method(analysis, context)
    equation = EQUATIONS.get(test.fit.model, DEFAULT)
    view.groups = _groups(analysis, context, method, equation.name)
    view.printed_only = ("fitted", "error") if method else ()
    predicted = common.evaluated(fitted.curve if fitted else None, readings.x)
    view.tables = [_table(analysis, method, predicted)]

    axis, series = common.suction_axis(analysis), common.band(context, "swcc")
    if fitted:
        label = analysis.origin.title or fitted.equation.title
        series.append(common.line("fitted", label, common.plot_suctions(analysis), fitted.curve, main=True))
        view.residuals = common.residuals(axis, readings, readings.y - predicted, "water")
        if smooth := analysis.workflow.smooth_swcc:
            psi = common.plot_suctions(analysis)
            series.append(Series("smooth", "Smooth curve (used)", psi, smooth(psi), "dashed", 2))
        entry = common.air_entry_text(analysis.air_entry, display, context.intervals, analysis.estimated)
        title = common.air_entry_title(analysis) + (", provisional" if analysis.provisional else "")
        view.facts.append(Fact("air_entry", title, entry, "From the S-SWCC, on tab 5", headline=True))
        if isinstance(analysis.blend, ShrinkingSoil):
            view.facts.append(common.curve_used(smooth is not None))
        view.upstream = common.rests_on(analysis, "shrinkage", "blend", "s_swcc", "air_entry")
    view.figures = [
        Figure(
            "retention",
            "Retention curve",
            axis,
            common.WATER_AXES[inputs.water],
            (*series, *_points(analysis)),
        )
    ]
    view.parameters = common.retention_parameters(
        analysis, "swcc.fit", fitted, equation, MEASURES[test.water]
    )
    if method in CELL_METHODS or test.weighings:
        add_weighings(view, test, context)
    if advice.is_running(analysis):
        view.facts.append(advice.advice_fact(analysis, display))
        view.groups.append(advice.reach_group(display))
    view.compares, view.banded = "swcc", True
    return view


def add_raw_readings(view: View, analysis: Analysis) -> None:
    """For print, where the user cannot switch between the methods' tables."""
    rows, fitted = with_step_masses(analysis.specimen.swcc, Log()).readings, analysis.swcc
    raw = dict.fromkeys(row.method for row in rows if is_derived(row, "water") or is_derived(row, "suction"))
    predicted = common.evaluated(fitted.curve if fitted else None, analysis.inputs.swcc.x)
    if unseen := [each for each in raw if each and f"readings:{each}" != view.tables[0].key]:
        view.tables += [_table(analysis, each, predicted) for each in unseen]
        if view.tables[0].key.removeprefix("readings:") not in CELL_METHODS:
            view.groups.append(
                Group("pressure_cell", "Pressure cell", common.entries("swcc", *fields.PRESSURE_CELL))
            )

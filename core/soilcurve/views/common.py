"""The pieces that several tabs share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array, OfSuction, log_grid
from soilcurve.base.units import DRY_SUCTION, Display
from soilcurve.bench.readings import WEIGHTINGS, Readings
from soilcurve.bench.state import State
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.uncertainty import Intervals
from soilcurve.models import EQUATIONS, Equation
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.notices import Notice, cautions
from soilcurve.records.specimen import FitSettings, Specimen, edited, value_at
from soilcurve.views.digits import supported_digits
from soilcurve.views.elements import Choice, Context, Entry, Fact, Group, View
from soilcurve.views.figures import Axis, Figure, Series, guide
from soilcurve.views.parameters import Parameters, parameter_rows
from soilcurve.views.tables import Column, Table, aligned, results
from soilcurve.volume_mass import residual_suction
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.retention import CurveQuantity, RetentionFit, default_model
from soilcurve.volume_mass.swcc import with_equation

W_AXIS = Axis("w", "Water content, w", "water", low=0.0)
E_AXIS = Axis("void_ratio", "Void ratio, e")
S_AXIS = Axis("saturation", "Degree of saturation, S", "water", low=0.0, high=1.0)
THETA_AXIS = Axis("theta", "Volumetric water content, θ", "water", low=0.0)
K_AXIS = Axis("k", "Permeability, k", "k", log=True)
SIZE_AXIS = Axis("size", "Particle size, d", "mm", log=True)
PASSING_AXIS = Axis("passing", "Passing", "percent", low=0.0, high=1.0)
WATER_AXES = {"w": W_AXIS, "theta": THETA_AXIS, "saturation": S_AXIS}


def start(analysis: Analysis, *stages: str) -> View:
    """A view with the warnings of these stages, and the reason why the first has no result."""
    view = View(notices=analysis.notices(*stages), reason=analysis.reason(stages[0]) or "")
    if analysis.origin.title and stages[0] not in ("shrinkage", "grading"):
        view.facts.append(Fact("origin", "Curve", analysis.origin.title, analysis.origin.caveat))
    return view


def rests_on(analysis: Analysis, *stages: str) -> list[Notice]:
    """The cautions of these earlier stages, which bear on the results of a later one."""
    return cautions(analysis.notices(*stages))


def air_entry_title(analysis: Analysis) -> str:
    """The value is called true only if the volume change was measured, or the user says that there is none."""
    if analysis.estimated:
        return "Estimated air-entry value"
    return (
        "Air-entry value, if rigid" if analysis.air_entry_basis == "assumed-rigid" else "True air-entry value"
    )


def air_entry_text(
    entry: AirEntry | None, display: Display, intervals: Intervals | None = None, estimated: bool = False
) -> str:
    """Three digits, or two where the interval supports no more. A value that the readings did not reach says so."""
    if entry is None:
        return display.text(None)
    if entry.extrapolated:
        return f"about {display.text(entry.suction, 'suction', 2)}, extrapolated"
    if estimated:
        return f"about {display.text(entry.suction, 'suction', 2)}"
    low, high = intervals.air_entry if intervals else (entry.suction, entry.suction)
    digits = supported_digits(entry.suction, (high - low) / 2) if high > low else 3
    return display.text(entry.suction, "suction", min(max(digits, 2), 3))


def smoothing_choice(specimen: Specimen, test: str) -> Choice:
    path, value = f"{test}.smoothing", value_at(specimen, f"{test}.smoothing")
    choices = {
        "auto": "Whichever is better",
        "equation": "The equation",
        "smooth": "A smooth curve through the readings",
    }
    meaning = "What later steps use. The smooth curve is better if it halves the cross-validated error"
    return Choice(path, "Curve used", choices, value, meaning)


def curve_used(is_smooth: bool) -> Fact:
    if is_smooth:
        return Fact(
            "curve_used",
            "Carried forward",
            "The smooth curve",
            "It follows the readings where the equation cannot",
        )
    return Fact("curve_used", "Carried forward", "The fitted equation")


def residual_suction_text(analysis: Analysis, display: Display) -> str:
    """Which ψr the S-SWCC has, and why."""
    fitted, specimen, name = analysis.s_swcc, analysis.specimen, residual_suction.NAME
    if fitted is None or not residual_suction.has_correction(fitted.equation):
        return ""
    value = fitted.parameters[name]
    if analysis.estimator:
        why = "it is fitted to the estimate"
    elif any(each.name == name for each in fitted.fit.model.free):
        why = "it is fitted"
    elif any(each.setting(name).value is not None for each in (specimen.swcc.fit, specimen.s_swcc)):
        why = "it is held there"
    elif value > residual_suction.PAPERS:
        why = "ten times the suction at which S has lost a tenth, so that it cannot decide the air entry"
    else:
        why = "the usual value, which is well above the air entry"
    return f"ψ_r is {display.entry(value, 'suction', 3)} {display.name('suction')}: {why}"


def suction_axis(analysis: Analysis) -> Axis:
    suction = analysis.inputs.swcc.x
    lowest = min(
        [1.0, *suction[suction > 0], *([analysis.air_entry.suction / 5] if analysis.air_entry else [])]
    )
    return Axis(
        "suction", "Suction, ψ", "suction", True, 10 ** np.floor(np.log10(max(lowest, 1e-9))), DRY_SUCTION
    )


def plot_suctions(analysis: Analysis) -> Array:
    first, fitted = (suction_axis(analysis).low or 1.0) / 100, analysis.s_swcc or analysis.swcc
    return (
        fitted.curve.nodes(first, DRY_SUCTION, 24, every=16) if fitted else log_grid(first, DRY_SUCTION, 24)
    )


def line(
    key: str, label: str, psi: Array, function: OfSuction, colour: int = 0, main: bool = False
) -> Series:
    return Series(key, label, psi, function(psi), colour=colour, main=main)


def points(
    key: str, label: str, readings: Readings, y: Array | None = None, colour: int = 0, symbol: int = 0
) -> Series:
    """The readings, or values worked out from them, which can be left out by a click."""
    values, rows = readings.y if y is None else y, tuple(range(len(readings.x)))
    return Series(
        key,
        label,
        readings.x,
        values,
        "points",
        colour,
        symbol,
        None,
        readings.path,
        rows,
        readings.used,
        True,
    )


def band(context: Context, name: str, label: str = "95 % band") -> list[Series]:
    found = context.intervals.bands.get(name) if context.intervals else None
    return [Series("band", label, found.x, found.low, "band", upper=found.high)] if found else []


def residuals(axis: Axis, readings: Readings, errors: Array, quantity: str) -> Figure | None:
    """Only the readings in the fit: one that is left out would flatten the rest."""
    if not readings.used.any():
        return None
    errors = np.where(readings.used, errors, np.nan)
    most = 1.2 * float(np.abs(np.nan_to_num(errors)).max(initial=0.0)) or 1e-3
    level = guide("zero", [1e-12 if axis.log else -1.0, 1e7 if axis.log else 50.0], [0.0, 0.0])
    return Figure(
        "residuals",
        "Residuals",
        axis,
        Axis("error", "Error", quantity, low=-most, high=most),
        (level, points("errors", "", readings, errors)),
    )


def predicted_columns(symbol: str, quantity: str, measured: Array, predicted: Array) -> list[Column]:
    return [
        aligned("fitted", f"Fitted {symbol}", quantity, "The value of the fitted curve", predicted, measured),
        aligned("error", "Error", quantity, "Measured less fitted", measured - predicted, measured),
    ]


def evaluated(function: OfSuction | None, x: Array) -> Array:
    """The function at each row that has an x."""
    values = np.full(len(x), np.nan)
    if function is not None and (known := np.isfinite(x)).any():
        values[known] = function(x[known])
    return values


def input_table(
    title: str, specimen: Specimen, path: str, blank: object, columns: Sequence[Field | Column]
) -> Table:
    records = value_at(specimen, path)
    made = tuple(Column.of(each) if isinstance(each, Field) else each for each in columns)
    return Table(path, title, made, range(len(records)), path, records, blank)


def entries(record: str, *every: Field) -> tuple[Entry, ...]:
    return tuple(Entry(record, each) for each in every)


def state_facts(state: State, display: Display) -> tuple[Fact, ...]:
    return (
        Fact("dry_density", "ρ_d", display.text(state.dry_density, "density", 5), "Dry density"),
        Fact("void_ratio", "e", display.text(state.void_ratio), "Void ratio"),
        Fact("theta", "θ", display.text(state.theta, "water", 5), "Volumetric water content"),
        Fact("saturation", "S", display.text(state.saturation, "water", 5), "Degree of saturation"),
    )


def initial_group(test: str, state: State, display: Display, *more: Entry) -> Group:
    gs, w, density = entries(f"{test}.initial", *fields.INITIAL)
    gs, w = (
        replace(gs, default=display.entry(state.gs, "")),
        replace(w, field=replace(w.field, title="Water content")),
    )
    return Group("initial_state", "Initial state", (gs, w, density, *more), state_facts(state, display))


def weighting_choice(specimen: Specimen, test: str) -> Choice:
    choices: dict[str, str] = {
        name: title for name, title in WEIGHTINGS.items() if test == "swcc" or "log" not in name
    }
    path = f"{test}.weighting"
    return Choice(
        path, "Weights", choices, value_at(specimen, path), "How much each reading counts in the fit"
    )


def equation_choice(path: str, value: str, follows: str = "") -> Choice:
    """`follows` titles an empty choice, where there is one."""

    def choose(specimen: Specimen, name: str) -> Specimen:
        return edited(specimen, path, with_equation(value_at(specimen, path), name))

    choices = ({"": follows} if follows else {}) | {name: each.title for name, each in EQUATIONS.items()}
    return Choice(f"{path}.model", "Equation", choices, value, "The equation that is fitted", setter=choose)


def _formula(equation: Equation, measure: CurveQuantity) -> str:
    top, bottom = measure.saturated[1], measure.residual[1]
    levels = f"{bottom} + ({top} − {bottom})" if equation.has_residual else top
    return f"{measure.symbol} = {levels} f, where f = {equation.formula}"


def retention_parameters(
    analysis: Analysis, path: str, fitted: RetentionFit | None, equation: Equation, measure: CurveQuantity
) -> Parameters:
    """Without a fit the rows are still there, so that a setting which prevents it can be changed."""
    settings: FitSettings = value_at(analysis.specimen, path)
    if fitted:
        equation, measure = fitted.equation, fitted.measure
        rows = parameter_rows(fitted.shown, settings, fitted.parameters, fitted.fit)
    else:
        every = default_model(equation, measure, 1.0, {}).all_parameters
        rows = parameter_rows(every if equation.has_residual else every[:-1], settings, {}, None)
    return Parameters(
        path,
        rows,
        fitted.fit if fitted else None,
        measure.quantity,
        WEIGHTINGS[analysis.specimen.swcc.weighting],
        _formula(equation, measure),
        f"{equation.title}: {equation.source}",
        equation.conventions(fitted.parameters) if fitted and equation.conventions else "",
    )


def blended_table(analysis: Analysis, *columns: Column) -> Table:
    suctions = Column(
        "suction", "ψ", "suction", "Suction of the reading", values=analysis.inputs.swcc.x, exact=True
    )
    return replace(
        results("blended_readings", "Blended readings", suctions, *columns), used=analysis.inputs.swcc.used
    )


def tabulated_suctions() -> Array:
    """1, 2 and 5 times each power of ten, in kPa."""
    return np.append(np.outer(10.0 ** np.arange(-1, 6), [1, 2, 5]).ravel(), DRY_SUCTION)

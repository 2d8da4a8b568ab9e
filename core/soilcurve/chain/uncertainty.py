"""A parametric bootstrap through the whole chain.

Each replicate draws Gs and both initial states from their uncertainties, adds fresh noise to the curves of both
tests, and repeats every fit and the construction. With a dozen readings the noise level is itself uncertain,
so it is drawn too, from SSE/χ². `tests/benchmarks/soils.py` measures how often the interval holds the truth.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.errors import CannotRun, Progress, no_progress
from soilcurve.base.units import DRY_SUCTION
from soilcurve.bench.inputs import Inputs, checked_inputs
from soilcurve.bench.readings import Readings
from soilcurve.bench.state import State, StateUncertainty, state_of
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.comparison import Stage, compare_equations
from soilcurve.chain.curves import suction_grid
from soilcurve.fitting import Fit
from soilcurve.properties.estimates.calibrated import LOGS
from soilcurve.properties.estimates.in_use import (
    CALIBRATED,
    SUCTIONS,
    as_test,
    equation_through,
    own_estimate,
)
from soilcurve.properties.permeability.methods import INTEGRAL_BAND
from soilcurve.records.notices import Log
from soilcurve.records.specimen import Specimen
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.integrals import relative_permeability
from soilcurve.volume_mass.smooth import SmoothRetention, SmoothShrinkage
from soilcurve.volume_mass.swcc import is_rescaled
from soilcurve.volume_mass.workflow import Workflow, run_workflow

_LEAST_SUCCESS = 0.7
_DRAWS = 20_000
_DRIFT = 0.1  # standard error of ln ψ, for each unit of ln ψ by which the steep part lies beyond the readings


@dataclass(frozen=True, eq=False)
class Band:
    x: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Intervals:
    """95 % limits of the true air-entry value (kPa), and of each curve that there is.

    The upper limit is 1e6 kPa where the readings give only a lower one. `bands` may hold shrinkage (against w),
    swcc, s_swcc, void_ratio, theta and k_relative (Fredlund, Xing and Huang's integral, with its own error).
    """

    air_entry: tuple[float, float]
    bands: Mapping[str, Band]
    replicates: int
    failed: int

    @property
    def is_open(self) -> bool:
        return self.air_entry[1] >= DRY_SUCTION


def interval_inputs(specimen: Specimen) -> Hashable:
    """The inputs on which a specimen's intervals depend."""
    flow = specimen.permeability
    return (
        specimen.shrinkage,
        specimen.swcc,
        specimen.s_swcc,
        specimen.uncertainties,
        flow.start,
        flow.tortuosity,
        specimen.grading,
        specimen.index,
    )


def _simulated(
    readings: Readings,
    fit: Fit | None,
    smooth: SmoothShrinkage | SmoothRetention | None,
    random: "np.random.Generator | None",
) -> Readings:
    """The fit's own readings, which are in a fixed order, moved onto the curve in use and then scattered."""
    if fit is None or not fit.points:
        return readings
    y = smooth(fit.x) if smooth else fit.y - fit.residuals
    if random is not None:
        freedom = (
            max(fit.points - smooth.smoothed.effective_parameters, 2.0) if smooth else fit.degrees_of_freedom
        )
        variance = fit.weights @ (fit.y - y) ** 2 / random.chisquare(freedom)
        y = np.maximum(y + random.standard_normal(fit.points) * np.sqrt(variance / fit.weights), 0.0)
    return replace(readings, x=fit.x, y=y, used=np.ones(fit.points, dtype=bool), weights=fit.weights)


def _with_other_states(inputs: Inputs, doubt: StateUncertainty, random: "np.random.Generator") -> Inputs:
    """One error in Gs, which the tests share, and for each state its own errors in w and ρ."""
    shift = doubt.gs * random.standard_normal()

    def drawn(state: State) -> State:
        w, density = np.exp(np.array([doubt.w, doubt.density]) * random.standard_normal(2)).tolist()
        if state.fault:
            return state
        return state_of(
            state.gs and state.gs + shift, state.w and state.w * w, state.density and state.density * density
        )

    return replace(
        inputs,
        shrinkage_state=drawn(inputs.shrinkage_state),
        swcc_state=drawn(inputs.swcc_state),
        soaked_state=drawn(inputs.soaked_state),
    )


def _replicate(workflow: Workflow, doubt: StateUncertainty, random: "np.random.Generator | None") -> Workflow:
    inputs, shrinkage, swcc = workflow.inputs, workflow.shrinkage, workflow.swcc
    if shrinkage:
        inputs = replace(
            inputs, shrinkage=_simulated(inputs.shrinkage, shrinkage.fit, shrinkage.smooth, random)
        )
    if swcc:
        inputs = replace(inputs, swcc=_simulated(inputs.swcc, swcc.fit, workflow.smooth_swcc, random))
    if random is not None:
        inputs = _with_other_states(inputs, doubt, random)
    return run_workflow(inputs, workflow.settings, Log(), near=workflow)


def _traces(workflow: Workflow, analysis: Analysis, psi: Array, w: Array) -> dict[str, Array] | None:
    """Every quantity that gets limits, on the scale on which its errors are most even."""
    if not (workflow.air_entry and workflow.swcc and workflow.s_swcc and workflow.functions):
        return None
    entry, data, soil = workflow.air_entry.suction, analysis.checked.permeability, workflow.functions(psi)
    relative = relative_permeability(workflow.s_swcc.curve, data.start or entry, data.tortuosity)
    traces = {
        "air_entry": np.log([entry]),
        "shrinkage": workflow.shrinkage.used(w) if workflow.shrinkage else None,
        "swcc": (workflow.smooth_swcc or workflow.swcc.curve)(psi),
        "s_swcc": soil.saturation,
        "void_ratio": soil.void_ratio,
        "theta": soil.theta,
        "k_relative": np.log(relative(psi)),
    }
    return {name: trace for name, trace in traces.items() if trace is not None}


def _limits(errors: Array) -> Array:
    return np.quantile(errors, [0.025, 0.975], axis=0, method="weibull")


def _rivals(analysis: Analysis, entry: AirEntry) -> tuple[Array, Array]:
    """ln of each equation's air-entry value over the result's, and its Akaike weight.

    The readings cannot choose between equations that fit them about equally, yet each has its own value.
    The chosen equation counts as much as the best, since it is the user's choice.
    """
    assert analysis.s_swcc
    offsets, weights = [0.0], [1.0]
    stage: Stage = "swcc" if is_rescaled(analysis.blend, analysis.specimen.s_swcc) else "s_swcc"
    for each in compare_equations(analysis, stage):
        alike = each.equation.bimodal == analysis.s_swcc.equation.bimodal
        if (
            each.air_entry
            and each.delta is not None
            and alike
            and each.equation is not analysis.s_swcc.equation
        ):
            offsets.append(np.log(each.air_entry.suction / entry.suction))
            weights.append(np.exp(-each.delta / 2))
    return np.array(offsets), np.array(weights) / sum(weights)


def _air_entry_limits(
    analysis: Analysis, errors: Array, random: "np.random.Generator"
) -> tuple[float, float]:
    """The basic interval, which takes the replicates' `errors` (in ln ψ) off, about each rival equation's value."""
    entry = analysis.air_entry
    assert entry
    offsets, weights = _rivals(analysis, entry)
    draws = random.choice(offsets, _DRAWS, p=weights) - random.choice(errors, _DRAWS)
    beyond = max(np.log(entry.steepest.suction / analysis.inputs.swcc.to_fit[0].max()), 0.0)
    draws += _DRIFT * beyond * random.standard_normal(_DRAWS)
    least, most = _limits(draws)
    low, high = entry.suction * np.exp([min(least, 0.0), max(most, 0.0)])
    if entry.bracket:
        low, high = min(low, entry.bracket[0]), max(high, entry.bracket[1])
    return float(low), DRY_SUCTION if entry.unbounded else min(float(high), DRY_SUCTION)


def _k_limits(value: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """From ln k_r and its limits by scatter, to limits that hold the far larger error of the method too."""
    below, above = np.log(10) * np.array(INTEGRAL_BAND)
    return np.exp(value - np.hypot(value - low, below)), np.exp(
        np.minimum(value + np.hypot(high - value, above), 0.0)
    )


def _estimated(analysis: Analysis, count: int) -> Iterator[Workflow | None]:
    """The chain on curves that are drawn from the calibrated estimate's band."""
    soil, workflow = analysis.index_soil, analysis.workflow
    curve, shrinks = own_estimate(soil, analysis.as_entered).curve, workflow.shrinkage is not None
    near = equation_through(curve.theta(SUCTIONS), float(curve.theta(0.0)), "theta")
    for theta in curve.draws(count + 1)[:count]:
        try:
            fitted = equation_through(
                np.interp(np.log10(SUCTIONS), LOGS, theta), float(theta[0]), "theta", near
            )
        except CannotRun:
            yield None
            continue
        test = as_test(fitted, soil, soil.porosity, shrinks)
        inputs = checked_inputs(Specimen(shrinkage=analysis.shrinkage_test, swcc=test), Log())
        yield run_workflow(inputs, replace(workflow.settings, swcc=test.fit), Log())


def bootstrap(
    analysis: Analysis, replicates: int = 200, seed: int = 0, progress: Progress = no_progress
) -> Intervals:
    """The same specimen and seed always give the same limits. Raises `CannotRun` if there can be none."""
    workflow, doubt = analysis.workflow, analysis.checked.doubt
    psi = suction_grid(analysis, 10)
    w = np.linspace(0, 1.1 * workflow.inputs.shrinkage.to_fit[0].max(initial=0.1), 60)
    actual = _traces(workflow, analysis, psi, w)
    has_band = analysis.estimator == CALIBRATED
    if actual is None or not (has_band or (workflow.swcc and workflow.swcc.fit.points)):
        raise CannotRun("Intervals need an air-entry value that comes from readings.", "no-readings")
    # The S-SWCC is a second fit, so even noise-free readings move it a little. Errors count from there.
    centre = actual if has_band else _traces(_replicate(workflow, doubt, None), analysis, psi, w) or actual
    random, samples = np.random.default_rng(seed), []
    simulated = (_replicate(workflow, doubt, random) for _ in range(replicates))
    for done, each in enumerate(_estimated(analysis, replicates) if has_band else simulated):
        progress(done, replicates)
        traces = _traces(each, analysis, psi, w) if each else None
        if traces and traces.keys() == actual.keys():
            samples.append(traces)
    if len(samples) < max(_LEAST_SUCCESS * replicates, 2):
        raise CannotRun(
            f"The readings are too few or too scattered for an interval: {replicates - len(samples)} of "
            f"{replicates} replicates had no air-entry value. Measure more of the curve.",
            "too-scattered",
        )
    errors = {name: np.array([sample[name] for sample in samples]) - centre[name] for name in actual}
    shifts = errors.pop("air_entry").ravel()
    if has_band:  # these are possible soils, and not errors about one
        least, most = np.exp(actual["air_entry"] + _limits(shifts)).tolist()
        entry = least, most
    else:
        entry = _air_entry_limits(analysis, shifts, random)
    bands = {}
    for name, found in errors.items():
        value = actual[name]
        low, high = value + _limits(found)
        low, high = np.minimum(low, value), np.maximum(high, value)
        if name == "k_relative":
            low, high = _k_limits(value, low, high)
        bands[name] = Band(w if name == "shrinkage" else psi, np.maximum(low, 0.0), high)
    return Intervals(entry, bands, replicates, replicates - len(samples))

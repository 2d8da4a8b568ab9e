"""A parametric bootstrap through the whole chain.

Each replicate adds fresh noise to the fitted values of both tests, and repeats every fit and the
construction. With a dozen readings the noise level is itself uncertain, so it is drawn too, from SSE/χ².
`tests/benchmarks/coverage.py` measures how often the interval holds the truth.
"""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from soilcurve.analysis import Analysis
from soilcurve.arrays import Array
from soilcurve.bench.readings import Readings
from soilcurve.curves import suction_grid
from soilcurve.errors import CannotRun, Progress, no_progress
from soilcurve.fitting import Fit
from soilcurve.notices import Log
from soilcurve.properties.permeability.integrals import relative_permeability
from soilcurve.specimen import Specimen
from soilcurve.volume_mass.air_entry import construct
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.workflow import Workflow, run_workflow

_LEAST_SUCCESS = 0.7


@dataclass(frozen=True, eq=False)
class Band:
    x: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Intervals:
    """95 % limits of the true air-entry value (kPa), and of each curve that there is.

    `bands` may hold shrinkage (against w), swcc, s_swcc, void_ratio, theta and k_relative (the workflow's integral).
    """

    air_entry: tuple[float, float]
    bands: Mapping[str, Band]
    replicates: int
    failed: int


def basis(specimen: Specimen) -> Hashable:
    """The inputs on which a specimen's intervals depend."""
    flow = specimen.permeability
    return specimen.shrinkage, specimen.swcc, specimen.s_swcc, flow.start, flow.tortuosity


def _simulated(readings: Readings, fit: Fit | None, random: np.random.Generator | None) -> Readings:
    """The fit's own readings, which are in a fixed order, moved onto its curve and then scattered."""
    if fit is None or not fit.points:
        return readings
    y = fit.y - fit.residuals
    if random is not None:
        variance = fit.weighted_sse / random.chisquare(fit.degrees_of_freedom)
        y = np.maximum(y + random.standard_normal(fit.points) * np.sqrt(variance / fit.weights), 0.0)
    return replace(readings, x=fit.x, y=y, used=np.ones(fit.points, dtype=bool), weights=fit.weights)


def _replicate(workflow: Workflow, random: np.random.Generator | None) -> Workflow:
    inputs, shrinkage, swcc = workflow.inputs, workflow.shrinkage, workflow.swcc
    inputs = replace(
        inputs,
        shrinkage=_simulated(inputs.shrinkage, shrinkage.fit if shrinkage else None, random),
        swcc=_simulated(inputs.swcc, swcc.fit if swcc else None, random),
    )
    return run_workflow(inputs, workflow.settings, Log(), near=workflow)


def _traces(workflow: Workflow, analysis: Analysis, psi: Array, w: Array) -> dict[str, Array] | None:
    """Every quantity that gets limits, on the scale on which its errors are most even."""
    if not (workflow.air_entry and workflow.swcc and workflow.s_swcc and workflow.blend):
        return None
    water, entry, data = workflow.swcc.curve(psi), workflow.air_entry.suction, analysis.checked.permeability
    soil = workflow.blend(water)
    traces = {
        "air_entry": np.log([entry]),
        "shrinkage": workflow.shrinkage.curve(w) if workflow.shrinkage else None,
        "swcc": water,
        "s_swcc": workflow.s_swcc.curve(psi),
        "void_ratio": soil.void_ratio,
        "theta": soil.theta,
        "k_relative": np.log(
            relative_permeability(workflow.s_swcc.curve, data.start or entry, data.tortuosity)(psi)
        ),
    }
    return {name: trace for name, trace in traces.items() if trace is not None}


def _limits(errors: Array) -> Array:
    return np.quantile(errors, [0.025, 0.975], axis=0, method="weibull")


def _air_entry_limits(workflow: Workflow, value: float, centre: float, found: Array) -> tuple[float, float]:
    """The basic interval, which takes the replicates' bias off. The arguments are in ln ψ.

    A shrinking soil's w and S cannot both follow the equation exactly. The simulated soil's own air-entry value
    is the `centre` if S does, and that of the blended curve if w does, so errors count from both.
    """
    truths = [centre]
    if isinstance(workflow.blend, ShrinkingSoil) and workflow.swcc:
        with suppress(CannotRun):  # the blended curve has no inflection, and so no second opinion
            truths.append(np.log(construct(workflow.blend.saturation_curve(workflow.swcc.curve)).suction))
    least, most = _limits(np.subtract.outer(found, truths).ravel())
    return float(np.exp(value - max(most, 0.0))), float(np.exp(value - min(least, 0.0)))


def bootstrap(
    analysis: Analysis, replicates: int = 200, seed: int = 0, progress: Progress = no_progress
) -> Intervals:
    """The same specimen and seed always give the same limits. Raises `CannotRun` if there can be none."""
    workflow = analysis.workflow
    psi, w = (
        suction_grid(analysis, 10),
        np.linspace(0, 1.1 * workflow.inputs.shrinkage.to_fit[0].max(initial=0.1), 60),
    )
    actual = _traces(workflow, analysis, psi, w)
    if actual is None or not (workflow.swcc and workflow.swcc.fit.points):
        raise CannotRun("Intervals need an air-entry value that comes from readings.")
    # The S-SWCC is a second fit, so even noise-free readings move it a little. Errors count from there.
    centre = _traces(_replicate(workflow, None), analysis, psi, w) or actual
    random, samples = np.random.default_rng(seed), []
    for done in range(replicates):
        progress(done, replicates)
        traces = _traces(_replicate(workflow, random), analysis, psi, w)
        if traces and traces.keys() == actual.keys():
            samples.append(traces)
    if len(samples) < max(_LEAST_SUCCESS * replicates, 2):
        raise CannotRun(
            f"The readings are too few or too scattered for an interval: {replicates - len(samples)} of "
            f"{replicates} replicates had no air-entry value. Measure more of the curve."
        )
    found = np.concatenate([sample["air_entry"] for sample in samples])
    entry = _air_entry_limits(workflow, actual["air_entry"].item(), centre["air_entry"].item(), found)
    bands = {}
    for name, value in actual.items():
        if name == "air_entry":
            continue
        low, high = value + _limits(np.array([sample[name] for sample in samples]) - centre[name])
        low, high = np.minimum(low, value), np.maximum(high, value)
        if name == "k_relative":
            low, high = np.exp(low), np.exp(np.minimum(high, 0.0))
        bands[name] = Band(w if name == "shrinkage" else psi, np.maximum(low, 0.0), high)
    return Intervals(entry, bands, replicates, replicates - len(samples))

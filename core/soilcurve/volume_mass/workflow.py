"""The spreadsheet's steps from checked readings to the true air-entry value."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from soilcurve.bench.inputs import Inputs
from soilcurve.fitting import Fit
from soilcurve.records.notices import Log
from soilcurve.records.specimen import FitSettings, Smoothing
from soilcurve.volume_mass.air_entry import AirEntry, construct
from soilcurve.volume_mass.blending import Blend, ShrinkingSoil, blend_tests, is_rigid
from soilcurve.volume_mass.functions import SoilFunctions, soil_functions
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.saturated_value import top_is_unseen
from soilcurve.volume_mass.shrinkage import ShrinkageFit, fit_shrinkage, stops_early
from soilcurve.volume_mass.smooth import SmoothRetention
from soilcurve.volume_mass.swcc import fit_s_swcc, fit_swcc, smooth_swcc, took_up_water

_UNSEEN = 0.5  # of the top: a larger loss in one step leaves the shape of the fall unknown
_WIDE = 2.2  # the ratio of two suctions, above which it matters where between them the soil drains


@dataclass(frozen=True)
class Settings:
    shrinkage: FitSettings
    swcc: FitSettings
    s_swcc: FitSettings
    shrinkage_smoothing: Smoothing = "auto"
    swcc_smoothing: Smoothing = "auto"


@dataclass(frozen=True, eq=False)
class Workflow:
    """Each step's result, or None for one that could not run.

    `smooth_swcc` is there only if a shrinking soil's void ratio is read along it, and not along the equation.
    `soaked` says that the specimen is taken as soaked after weighing.
    """

    inputs: Inputs
    settings: Settings
    shrinkage: ShrinkageFit | None
    swcc: RetentionFit | None
    smooth_swcc: SmoothRetention | None
    soaked: bool
    blend: Blend | None
    s_swcc: RetentionFit | None
    air_entry: AirEntry | None

    @cached_property
    def functions(self) -> SoilFunctions | None:
        if not (self.swcc and self.blend and self.s_swcc):
            return None
        entry = self.air_entry.suction if self.air_entry else None
        return soil_functions(self.swcc, self.smooth_swcc, self.blend, self.s_swcc, entry)


def run_workflow(inputs: Inputs, settings: Settings, log: Log, near: Workflow | None = None) -> Workflow:
    """With `near`, each fit starts from that workflow's and keeps its choices, as a bootstrap replicate does."""
    shrinkage = log.run(
        "shrinkage",
        fit_shrinkage,
        inputs.shrinkage,
        inputs.shrinkage_state,
        settings.shrinkage,
        settings.shrinkage_smoothing,
        log,
        near.shrinkage if near else None,
    )
    rigid = is_rigid(inputs, shrinkage)
    swcc = log.run(
        "swcc",
        fit_swcc,
        inputs,
        settings.swcc,
        rigid,
        near.swcc if near else None,
        bool(near and near.soaked),
    )
    if near:
        soaked = near.soaked
    elif inputs.soaking == "auto":
        soaked = swcc is not None and took_up_water(inputs, swcc)
    else:
        soaked = inputs.soaking == "soaked"
    smooth = None
    if swcc and not rigid and (near is None or near.smooth_swcc):
        smooth = smooth_swcc(swcc, settings.swcc_smoothing, settings.swcc, near.smooth_swcc if near else None)
    # An equation that cannot follow the wet end puts a free top far above it.
    top = smooth.top if smooth else swcc.curve.top if swcc else None
    blend = log.run("blend", blend_tests, inputs, shrinkage, top, soaked, log)
    blended = Workflow(inputs, settings, shrinkage, swcc, smooth, soaked, blend, None, None)
    return with_s_swcc(blended, log, near)


def with_s_swcc(workflow: Workflow, log: Log, near: Workflow | None = None) -> Workflow:
    """The last two steps, by the workflow's settings."""
    settings = workflow.settings

    def fit() -> RetentionFit:
        swcc, blend = log.need(workflow.swcc, "swcc"), log.need(workflow.blend, "blend")
        start = near.s_swcc if near else None
        return fit_s_swcc(
            workflow.inputs, swcc, workflow.smooth_swcc, blend, settings.s_swcc, settings.swcc, start
        )

    s_swcc = log.run("s_swcc", fit)
    entry = log.run("air_entry", lambda: _air_entry(log.need(s_swcc, "s_swcc"), workflow))
    return replace(workflow, s_swcc=s_swcc, air_entry=entry)


def _air_entry(s_swcc: RetentionFit, workflow: Workflow) -> AirEntry:
    """The air-entry value, marked by how far the readings go."""
    entry, suction = construct(s_swcc.curve), workflow.inputs.swcc.to_fit[0]
    if not (suction > 0).any():
        return entry
    first, last = suction[suction > 0].min(), suction.max()
    shrinks = isinstance(workflow.blend, ShrinkingSoil)
    unbounded = bool(
        entry.suction > last or (shrinks and workflow.shrinkage and stops_early(workflow.shrinkage))
    )
    extrapolated = bool(unbounded or entry.suction < first or entry.steepest.suction > last)
    if workflow.swcc and top_is_unseen(workflow.swcc, workflow.inputs, entry.suction):
        extrapolated = True
    bracket = _bracket(entry, s_swcc.fit)
    return replace(entry, extrapolated=extrapolated or bool(bracket), unbounded=unbounded, bracket=bracket)


def _bracket(entry: AirEntry, fit: Fit) -> tuple[float, float] | None:
    after = int(np.searchsorted(fit.x, entry.steepest.suction))
    if not 0 < after < fit.points or fit.x[after - 1] < 1e-100:
        return None
    wet, dry = fit.x[after - 1 : after + 1].tolist()
    lost_before, lost_between = entry.top - fit.y[after - 1], fit.y[after - 1] - fit.y[after]
    is_unseen = lost_between > _UNSEEN * entry.top and lost_before < lost_between / 3 and dry > _WIDE * wet
    return (wet, dry) if is_unseen else None

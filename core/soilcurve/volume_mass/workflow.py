"""The spreadsheet's steps from checked readings to the true air-entry value."""

from dataclasses import dataclass

from soilcurve.bench.inputs import Inputs
from soilcurve.notices import Log
from soilcurve.specimen import FitSettings
from soilcurve.volume_mass import review
from soilcurve.volume_mass.air_entry import AirEntry, construct
from soilcurve.volume_mass.blending import Blend, ShrinkingSoil, blend_tests
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.shrinkage import ShrinkageFit, fit_shrinkage
from soilcurve.volume_mass.swcc import fit_s_swcc, fit_swcc, is_rescaled


@dataclass(frozen=True)
class Settings:
    shrinkage: FitSettings
    swcc: FitSettings
    s_swcc: FitSettings


@dataclass(frozen=True, eq=False)
class Workflow:
    """Each step's result, or None for one that could not run."""

    inputs: Inputs
    settings: Settings
    shrinkage: ShrinkageFit | None
    swcc: RetentionFit | None
    blend: Blend | None
    s_swcc: RetentionFit | None
    air_entry: AirEntry | None


def run_workflow(inputs: Inputs, settings: Settings, log: Log, near: Workflow | None = None) -> Workflow:
    """With `near`, each fit starts from that workflow's, as a bootstrap replicate may."""
    starts = (near.shrinkage, near.swcc, near.s_swcc) if near else (None, None, None)
    shrinkage = log.run(
        "shrinkage",
        fit_shrinkage,
        inputs.shrinkage,
        inputs.shrinkage_state,
        settings.shrinkage,
        log,
        starts[0],
    )
    swcc = log.run("swcc", fit_swcc, inputs, settings.swcc, starts[1])
    blend = log.run("blend", blend_tests, inputs, shrinkage, swcc, log)
    s_swcc = log.run("s_swcc", fit_s_swcc, inputs, swcc, blend, settings.s_swcc, log, starts[2])
    air_entry = log.run("air_entry", lambda: construct(log.need(s_swcc, "s_swcc").curve))
    return Workflow(inputs, settings, shrinkage, swcc, blend, s_swcc, air_entry)


def review_workflow(workflow: Workflow, log: Log) -> None:
    inputs = workflow.inputs
    if workflow.shrinkage:
        log.stage = "shrinkage"
        review.review_outliers(workflow.shrinkage.fit, inputs.shrinkage, "void_ratio", log)
        review.review_parameters(workflow.shrinkage.fit, log)
    if workflow.swcc:
        review.review_swcc(workflow.swcc, inputs.swcc, log)
    if workflow.swcc and workflow.s_swcc and not is_rescaled(workflow.blend, workflow.settings.s_swcc):
        log.stage = "s_swcc"
        review.review_parameters(workflow.s_swcc.fit, log)
        review.review_saturation(workflow.swcc, workflow.s_swcc, workflow.blend, log)
        if isinstance(workflow.blend, ShrinkingSoil):
            review.review_agreement(workflow.swcc, workflow.s_swcc, workflow.blend, log)
    if workflow.air_entry:
        log.stage = "air_entry"
        review.review_range(workflow.air_entry, inputs.swcc.to_fit[0], log)

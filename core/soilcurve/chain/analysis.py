"""The whole chain: one pure function from a specimen to every result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Generic, TypeVar, cast

import msgspec

from soilcurve.base.errors import CannotRun
from soilcurve.bench.inputs import Inputs, checked_inputs
from soilcurve.bench.readings import Readings
from soilcurve.bench.reduction import PROVISIONAL
from soilcurve.bench.state import StateUncertainty, checked_doubt
from soilcurve.properties.estimates.in_use import CALIBRATED, ENOUGH_READINGS, estimated_test
from soilcurve.properties.estimates.shrinkage import estimated_shrinkage
from soilcurve.properties.estimates.soil import IndexSoil
from soilcurve.properties.grading import Estimate, Grading, estimate_curve, sieve_readings
from soilcurve.properties.hysteresis import (
    Hysteresis,
    HysteresisData,
    checked_hysteresis,
    hysteresis_curves,
    likely_soil,
)
from soilcurve.properties.index.groups import SoilGroup, soil_group
from soilcurve.properties.index.hydrometer import hydrometer_readings, joined_grading
from soilcurve.properties.index.limits import AtterbergLimits, atterberg_limits
from soilcurve.properties.index.sample import gathered_soil, measured_gs
from soilcurve.properties.oversize import Oversize, oversize_correction
from soilcurve.properties.permeability.function import Permeability, Retention, permeability_function
from soilcurve.properties.permeability.inputs import PermeabilityData, checked_permeability
from soilcurve.properties.permeability.matrix import DENSE_READINGS
from soilcurve.properties.permeability.methods import INTEGRAL
from soilcurve.properties.permeability.recommend import UNSTATED, Disagreement, Recommendation
from soilcurve.properties.rigidity import AirEntryBasis, review_rigidity
from soilcurve.properties.storage import Storage, storage_function
from soilcurve.properties.strength import Strength, strength_function, strength_readings
from soilcurve.records.coercion import coerced
from soilcurve.records.notices import STAGES, Log, Notice, Reason
from soilcurve.records.origin import (
    BEFORE_THE_OVEN,
    FROM_GRADING,
    FROM_MODEL,
    MEASURED,
    SHRINKAGE_ESTIMATED,
    TYPED,
    Origin,
)
from soilcurve.records.specimen import FitSettings, ShrinkageTest, Specimen, SwccTest
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.blending import Blend, ShrinkingSoil
from soilcurve.volume_mass.functions import SoilFunctions, VolumeChange, volume_change
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.review import review_workflow
from soilcurve.volume_mass.shrinkage import ShrinkageFit
from soilcurve.volume_mass.swcc import fit_e_cc
from soilcurve.volume_mass.workflow import Settings, Workflow, run_workflow

T = TypeVar("T")
CHAIN = ("shrinkage", "swcc", "blend", "s_swcc", "air_entry")
"""The stages that lead to the air-entry value."""
EXPORTED = ("unit", "import", *CHAIN, "permeability", "storage", "oversize")
"""The stages whose notices bear on the functions that a solver gets."""


@dataclass(frozen=True, eq=False)
class CheckedInputs:
    """The inputs of the later stages as numbers, which are there even where the stage has no result."""

    permeability: PermeabilityData
    strength: Readings
    hysteresis: HysteresisData
    doubt: StateUncertainty


class _Step(Generic[T]):
    """A result that is worked out when first asked for. Its log tells of these `stages`."""

    def __init__(self, stages: tuple[str, ...], work: "Callable[[Analysis, Log], T]") -> None:
        self.stages, self._work = stages, work

    def __get__(self, analysis: "Analysis", owner: object = None) -> T:
        return cast(T, self.outcome(analysis)[0])

    def outcome(self, analysis: "Analysis") -> tuple[Any, Log]:
        if self not in analysis._outcomes:
            log = Log(reasons=analysis._reasons, stage=self.stages[0])
            analysis._outcomes.setdefault(self, (self._work(analysis, log), log))
        return analysis._outcomes[self]


def _step(*stages: str) -> "Callable[[Callable[[Analysis, Log], T]], _Step[T]]":
    return lambda work: _Step(stages, work)


def _stage(stage: str) -> "Callable[[Callable[[Analysis, Log], T]], _Step[T | None]]":
    """A step that is None, with a reason, if it cannot run."""
    return lambda work: _Step((stage,), lambda analysis, log: log.run(stage, work, analysis, log))


class Analysis:
    """Each stage's result, or None with an entry in `reasons` under the stage's name.

    A result is worked out when it is first asked for, so the window pays only for the tab in view.
    """

    def __init__(self, specimen: Specimen, origin: Origin | None = None) -> None:
        """The `origin` is given only for a specimen that was made from others."""
        self.specimen, self._origin = specimen, origin
        self._outcomes: dict[_Step[Any], tuple[Any, Log]] = {}
        self._reasons: dict[str, Reason] = {}

    def _settle(self, step: str, result: object) -> None:
        """Give the step of this name its result, in place of working it out."""
        self._outcomes[vars(Analysis)[step]] = result, Log()

    @_step("grading")
    def sieves(self, log: Log) -> Readings:
        return sieve_readings(self.specimen.grading, log)

    @_step("grading")
    def hydrometer(self, log: Log) -> Readings:
        specimen = self.specimen
        return hydrometer_readings(specimen.index.hydrometer, measured_gs(specimen), self.sieves, log)

    @_stage("grading")
    def grading(self, log: Log) -> Grading:
        return joined_grading(self.sieves, self.hydrometer, log)

    @_step("index")
    def limits(self, log: Log) -> AtterbergLimits:
        return atterberg_limits(self.specimen.index, log)

    @_step("index")
    def index_soil(self, log: Log) -> IndexSoil:
        return gathered_soil(self.specimen, self.grading, self.limits, log)

    @cached_property
    def uscs(self) -> SoilGroup:
        return soil_group("uscs", self.grading, self.limits)

    @cached_property
    def aashto(self) -> SoilGroup:
        return soil_group("aashto", self.grading, self.limits)

    @_stage("estimate")
    def estimate(self, log: Log) -> Estimate:
        return estimate_curve(self.specimen.grading, self.sieves, self.grading, log)

    @cached_property
    def as_entered(self) -> Inputs:
        """Both tests as they were measured, whatever estimate takes their place."""
        return checked_inputs(self.specimen, Log())

    @_step("shrinkage")
    def shrinkage_test(self, log: Log) -> ShrinkageTest:
        test = self.specimen.shrinkage
        return estimated_shrinkage(test, self.index_soil, log) if test.use_estimate else test

    @_step("estimate", "swcc")
    def drying_test(self, log: Log) -> SwccTest:
        """The measured test, or an estimate if one is asked for and too little is measured."""
        specimen, key = self.specimen, self.specimen.grading.estimator
        if not specimen.grading.use_as_curve:
            return specimen.swcc
        readings = self.as_entered.swcc
        if readings.used.sum() >= ENOUGH_READINGS if key == CALIBRATED else readings.begun:
            message = "The specimen has measured readings, so the estimate is only overlaid on them."
            log.note("estimate-overlaid", message, "Choose no estimate to be rid of this note.")
            return specimen.swcc
        log.stage = "swcc"
        shrinks = bool(self.shrinkage_test.readings or self.shrinkage_test.fit.parameters)
        # Wang's equation is one of ours, so it goes in as it is.
        if key == "wang" and self.estimate and not shrinks:
            message = "The curve is estimated from the grading, not measured."
            log.caution("curve-estimated", message, "Use it for preliminary design only.")
            return self.estimate.as_test(
                specimen.swcc, self.as_entered.rigid_porosity or self.index_soil.porosity
            )
        try:
            return estimated_test(key, self.index_soil, self.as_entered, shrinks, log)
        except CannotRun as reason:
            log.caution(
                "estimate-unusable",
                f"The chosen estimate cannot be used. {reason}",
                "Add that, or choose another.",
            )
            return specimen.swcc

    @_step(*CHAIN)
    def workflow(self, log: Log) -> Workflow:
        workflow, earlier = _volume_mass(self.shrinkage_test, self.drying_test, self.specimen.s_swcc)
        log.notices += earlier.notices
        log.reasons |= earlier.reasons
        return workflow

    @_step("permeability", "strength", "hysteresis", "air_entry")
    def checked(self, log: Log) -> CheckedInputs:
        specimen = self.specimen
        return CheckedInputs(
            checked_permeability(specimen.permeability, log),
            strength_readings(specimen.strength, log),
            checked_hysteresis(specimen.hysteresis, self.drying_test.water, log),
            checked_doubt(specimen.uncertainties, log),
        )

    @_stage("e_cc")
    def e_cc(self, log: Log) -> RetentionFit:
        return fit_e_cc(self.inputs, self.swcc, self.blend, self.specimen.e_cc, self.drying_test.fit, log)

    @_step("blend")
    def air_entry_basis(self, log: Log) -> AirEntryBasis:
        """What is known of the soil's volume change, without which the air-entry value is not the true one."""
        if self.shrinkage or self.inputs.shrinkage.begun:
            return "shrinkage"
        is_said_rigid = self.specimen.shrinkage.rigid
        if self.blend:
            # A function from a seepage model stands for the soil that the modeller wanted.
            soil = IndexSoil(non_plastic=True) if self.specimen.swcc.from_model else self.index_soil
            review_rigidity(self.workflow, soil, is_said_rigid, log)
        return "rigid" if is_said_rigid else "assumed-rigid"

    @_step("oversize")
    def oversize(self, log: Log) -> Oversize | None:
        """The correction for coarse particles that the specimen lacked. An estimated curve allows for them itself."""
        tested, soil = self.workflow.functions, self.index_soil
        if tested is None or self.estimator:
            return None
        field_density = None if self.specimen.index.dry_density is None else soil.dry_density
        return oversize_correction(self.specimen.oversize, soil, field_density, tested, log)

    @_stage("storage")
    def storage(self, log: Log) -> Storage:
        return storage_function(self.specimen, log.need(self.functions, "s_swcc"), log)

    @_stage("permeability")
    def permeability(self, log: Log) -> Permeability:
        s_swcc, tested = log.need(self.s_swcc, "s_swcc"), log.need(self.workflow.functions, "s_swcc")
        retention = Retention(
            s_swcc=s_swcc,
            air_entry=self.air_entry.suction if self.air_entry else None,
            functions=tested,
            storage=Storage(tested, self.storage.m_v) if self.storage else None,
            is_dense=self.inputs.swcc.used.sum() >= DENSE_READINGS and self.origin is MEASURED,
        )
        scale = self.oversize.fine_share if self.oversize else 1.0
        return permeability_function(
            self.specimen.permeability, self.checked.permeability, retention, log, scale
        )

    @property
    def recommendation(self) -> Recommendation:
        """The permeability method that suits, whether or not the user follows it."""
        found = self.permeability.recommendation if self.permeability else None
        return found or Recommendation(INTEGRAL, False, UNSTATED)

    @property
    def method_reason(self) -> str:
        """Why the permeability method is the one in use."""
        return self.recommendation.explained(self.specimen.permeability)

    @property
    def disagreement(self) -> Disagreement | None:
        """The gap between the integral and the matrix estimate, if one is in use and they are far apart."""
        return self.permeability.disagreement if self.permeability else None

    @_stage("strength")
    def strength(self, log: Log) -> Strength:
        s_swcc = log.need(self.s_swcc, "s_swcc")
        return strength_function(self.specimen.strength, self.checked.strength, s_swcc, self.air_entry, log)

    @_stage("hysteresis")
    def hysteresis(self, log: Log) -> Hysteresis:
        swcc = log.need(self.swcc, "swcc")
        entered = self.specimen.hysteresis
        if entered.soil == "auto":
            entered = msgspec.structs.replace(entered, soil=self.likely_soil)
        return hysteresis_curves(entered, self.checked.hysteresis, swcc, self.air_entry, log)

    def notices(self, *stages: str) -> list[Notice]:
        """Those of these stages, in the order of the stages."""
        found = import_notices(self.specimen)
        for step in _STEPS:
            if not set(step.stages).isdisjoint(stages):
                found += step.outcome(self)[1].notices
        return [each for stage in stages for each in found if each.stage == stage]

    def reason(self, stage: str) -> Reason | None:
        self.notices(stage)
        return self._reasons.get(stage)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(self.notices(*STAGES))

    @property
    def reasons(self) -> Mapping[str, Reason]:
        self.notices(*STAGES)
        return {stage: self._reasons[stage] for stage in STAGES if stage in self._reasons}

    @property
    def is_complete(self) -> bool:
        """Whether everything has been worked out."""
        return len(self._outcomes) == len(_STEPS)

    @property
    def origin(self) -> Origin:
        if self._origin:
            return self._origin
        if self.drying_test is not self.specimen.swcc:
            return FROM_GRADING
        if self.specimen.swcc.from_model:
            return FROM_MODEL
        if self.shrinkage_test is not self.specimen.shrinkage:
            return SHRINKAGE_ESTIMATED
        if self.swcc and not self.swcc.fit.points:
            return TYPED
        return BEFORE_THE_OVEN if self.provisional else MEASURED

    @property
    def provisional(self) -> bool:
        """Whether either test is reduced without its oven-dry mass."""
        return any(each.code == PROVISIONAL for each in self.notices("shrinkage", "swcc"))

    @property
    def estimator(self) -> str | None:
        """The key of the estimate that stands in for the drying test."""
        return self.specimen.grading.estimator if self.drying_test is not self.specimen.swcc else None

    @property
    def likely_soil(self) -> str:
        return likely_soil(self.air_entry, isinstance(self.blend, ShrinkingSoil))

    @property
    def estimated(self) -> bool:
        return self.origin.key == "estimated"

    @property
    def inputs(self) -> Inputs:
        return self.workflow.inputs

    @property
    def shrinkage(self) -> ShrinkageFit | None:
        return self.workflow.shrinkage

    @property
    def swcc(self) -> RetentionFit | None:
        """The fit to the readings as they were measured: w, θ or S."""
        return self.workflow.swcc

    @property
    def blend(self) -> Blend | None:
        return self.workflow.blend

    @property
    def s_swcc(self) -> RetentionFit | None:
        return self.workflow.s_swcc

    @property
    def air_entry(self) -> AirEntry | None:
        return self.workflow.air_entry

    @cached_property
    def functions(self) -> SoilFunctions | None:
        """The consistent set that is handed over, with any correction for oversize particles."""
        tested, oversize = self.workflow.functions, self.oversize
        if tested is None or oversize is None:
            return tested
        return replace(tested, fine_share=oversize.fine_share, fine_mass=1 - oversize.mass_share)

    @cached_property
    def volume_change(self) -> VolumeChange | None:
        return volume_change(self.e_cc, self.workflow.functions) if self.e_cc else None


_STEPS: list[_Step[Any]] = [each for each in vars(Analysis).values() if isinstance(each, _Step)]


def import_notices(specimen: Specimen) -> list[Notice]:
    return [
        *(Notice("import", "caution", "import-doubt", text) for text in specimen.import_cautions),
        *(Notice("import", "note", "import", text) for text in specimen.import_notes),
    ]


def analyse(specimen: Specimen) -> Analysis:
    """Every result that the specimen's inputs allow. Bad or missing values never raise.

    An input of the wrong kind altogether, such as a choice that does not exist, raises `InputError`.
    """
    analysis = Analysis(coerced(specimen))
    analysis.notices(*STAGES)
    return analysis


@lru_cache(maxsize=8)
def _volume_mass(shrinkage: ShrinkageTest, swcc: SwccTest, s_swcc: FitSettings) -> tuple[Workflow, Log]:
    """The fits, remembered so that an edit on a later tab does not repeat them."""
    log = Log()
    inputs = checked_inputs(Specimen(shrinkage=shrinkage, swcc=swcc), log)
    settings = Settings(shrinkage.fit, swcc.fit, s_swcc, shrinkage.smoothing, swcc.smoothing)
    workflow = run_workflow(inputs, settings, log)
    review_workflow(workflow, log)
    return workflow, log

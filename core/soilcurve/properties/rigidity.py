"""Whether a soil without a shrinkage test may be taken as rigid, on which its air-entry value depends."""

from typing import Literal

from soilcurve.properties.estimates.soil import IndexSoil
from soilcurve.records.notices import Fix, Log
from soilcurve.volume_mass.modes import second_mode
from soilcurve.volume_mass.workflow import Workflow

AirEntryBasis = Literal["shrinkage", "rigid", "assumed-rigid"]
"""The volume change was measured; or the user says that there is none; or nothing is known of it."""

_SURELY_SHRINKS = 0.5  # w: a void ratio over 1.3, which hardly any sand or silt has
_PLASTIC = 0.15  # a plasticity index from which a soil shrinks markedly
_HIGH_LIQUID_LIMIT = 0.5
_CLAYEY, _HARDLY_CLAYEY = 0.4, 0.15  # shares of the soil finer than 0.002 mm
_CLAY_SIZE = 0.002  # mm
# A stiff clay loses its water late and slowly. These are the shares of it still held at 100 and 1500 kPa.
_LATE_AIR_ENTRY = 10.0  # kPa
_STIFF_CLAY_HOLDS = (0.68, 0.2)
_ANY_CLAY_HOLDS = 0.55  # at 1500 kPa, however early it starts to drain

_SAY_RIGID = Fix("It does not shrink", (("shrinkage.rigid", True),), "--rigid")
_ESTIMATE = Fix("Estimate the shrinkage", (("shrinkage.use_estimate", True),))


def _index_tests_show_clay(soil: IndexSoil) -> bool | None:
    """What the limits say, or else the grading. None if they do not tell."""
    if soil.plasticity_index is not None:
        return soil.plasticity_index >= _PLASTIC or (soil.liquid_limit or 0.0) >= _HIGH_LIQUID_LIMIT
    clay = soil.grading.passing_at(_CLAY_SIZE) if soil.grading else None
    if clay is None or _HARDLY_CLAYEY < clay < _CLAYEY:
        return None
    return clay >= _CLAYEY


def _readings_show_clay(workflow: Workflow) -> bool:
    if not (workflow.s_swcc and workflow.air_entry):
        return False
    curve = workflow.s_swcc.curve
    at_100, at_1500 = curve([100.0, 1500.0]) / curve.top
    drains_late = workflow.air_entry.suction >= _LATE_AIR_ENTRY
    if at_1500 >= _ANY_CLAY_HOLDS:
        return True
    holds_on = at_100 >= _STIFF_CLAY_HOLDS[0] and at_1500 >= _STIFF_CLAY_HOLDS[1]
    # One mode through a silt that has two also seems to drain late.
    return bool(drains_late and holds_on) and second_mode(workflow.s_swcc) is None


def _sign_of_shrinkage(workflow: Workflow, soil: IndexSoil) -> tuple[str, str] | None:
    """A caution's code and its reason, if the soil probably shrinks."""
    if workflow.inputs.water == "saturation":  # readings of S already allow for any volume change
        return None
    if workflow.inputs.water == "w" and workflow.swcc and workflow.swcc.curve.top > _SURELY_SHRINKS:
        return "soft-but-taken-as-rigid", "A soil this wet almost surely shrinks"
    by_index_tests = _index_tests_show_clay(soil)
    if by_index_tests:
        return "clay-taken-as-rigid", "Its index tests show a clayey soil, which shrinks as it dries"
    if by_index_tests is None and _readings_show_clay(workflow):
        return "clay-taken-as-rigid", "It holds its water like a clay, which shrinks as it dries"
    return None


def review_rigidity(workflow: Workflow, soil: IndexSoil, is_said_rigid: bool, log: Log) -> None:
    """Say that a soil without a shrinkage test is taken as rigid, with a caution if it looks like a clay."""
    if is_said_rigid:
        log.note(
            "rigid",
            "The soil is taken as rigid, as you have said that it does not shrink.",
            "For a clay, add a shrinkage test.",
        )
        return
    sign = _sign_of_shrinkage(workflow, soil)
    if sign is None:
        log.note(
            "rigid",
            "There is no shrinkage test, so the soil is taken as rigid.",
            "For a clay, add a shrinkage test.",
        )
        return
    code, reason = sign
    can_estimate = bool(soil.liquid_limit and soil.plastic_limit)
    log.caution(
        code,
        f"There is no shrinkage test, so the soil is taken as rigid. {reason}. Its true air-entry value may then "
        "be many times higher.",
        "Add a shrinkage test, or say that the soil does not shrink.",
        ["shrinkage.rigid"],
        [_SAY_RIGID, _ESTIMATE] if can_estimate else [_SAY_RIGID],
    )

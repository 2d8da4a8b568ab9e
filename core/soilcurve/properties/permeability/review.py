"""Cautions about a permeability function."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from soilcurve.base.arrays import log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import as_entered
from soilcurve.base.units import DRY_SUCTION, Display
from soilcurve.properties.permeability.methods import AUTO, METHODS
from soilcurve.properties.permeability.prediction import Prediction
from soilcurve.properties.permeability.predictor import Predictor
from soilcurve.records.notices import Fix, Log
from soilcurve.records.specimen import PermeabilityInputs, Preparation

PREPARATION_UNKNOWN = "preparation-unknown"
PREPARATIONS: dict[Preparation, str] = {
    "undisturbed": "Undisturbed natural soil",
    "compacted": "Compacted or remoulded",
    "slurry": "Made from a slurry",
}
_LEAST_FALL = 2e-3  # of k_r: a limit that bites sooner cuts into the range where water still moves
_MATERIAL = 1.0  # log cycles of k
_SEEPAGE_RANGE = log_grid(0.1, 1500.0, 10)  # kPa


def review_ks(ks: float | None, air_entry: float | None, log: Log) -> None:
    """Caution for a k_s (m/s) that pores with this air-entry value (kPa) cannot give."""
    # Flow goes with the square of the pore size. The limit is a hundred times what a uniform sand reaches.
    if ks and air_entry and ks > min(1 / air_entry**2, 0.3):
        log.caution(
            "ks-implausible",
            "k_s is far too high for a soil with this air-entry value.",
            "Check its unit; it is used as it is.",
        )


def review_minimum(chosen: Prediction, log: Log) -> None:
    """The limit is meant for the dry tail, and must not take the place of the function itself."""
    if chosen.saturated is None or chosen.vapour:
        return
    psi = log_grid(1e-3, DRY_SUCTION, 10)
    floored = psi[chosen.saturated * chosen.total_relative(psi) <= chosen.minimum]
    if len(floored) and chosen.relative(floored[0]) > _LEAST_FALL:
        limit, lower = Display().text(chosen.minimum, "k", 2), float(f"{chosen.saturated * 1e-8:.0e}")
        where = f"from {Display().text(floored[0], 'suction', 2)} on" if floored[0] > psi[0] else "throughout"
        log.caution(
            "k-limit-too-high",
            f"k is held at its lower limit, {limit}, {where}, so most of its fall with suction is lost.",
            "Lower the limit, unless it is meant to stand for vapour flow.",
            ["permeability.minimum"],
            [Fix("Lower the limit", (("permeability.minimum", lower),), f"--k-minimum {lower:g}")],
        )


def review_readings(chosen: Prediction, predictor: Predictor, log: Log) -> None:
    """Caution where the function is over ten times from a measured k."""
    log_suction, log_k = predictor.evidence.readings
    if chosen.saturated is None or not len(log_k):
        return
    # A reading above k_s has its own caution, and one below the lower limit is meant to be passed over.
    highest = np.log10(chosen.ks) if chosen.ks else np.inf
    reachable = np.clip(log_k, np.log10(chosen.minimum), highest)
    misses = np.abs(np.log10(chosen.k(10**log_suction)) - reachable)
    if misses.max() <= _MATERIAL:
        return
    at = Display().text(float(10 ** log_suction[misses.argmax()]), "suction", 2)
    message = f"The function misses the k measured near {at} by {as_entered(10 ** misses.max(), 1)} times."
    if chosen.matched:
        remedy = "That reading disagrees with the others or with k_s. Check it and its unit, or leave it out."
        log.caution("k-reading-missed", message, remedy, ["permeability.readings"])
    else:
        remedy = "Match the function to the measured k, or use the recommended method."
        fix = Fix("Match it", (("permeability.match", True),))
        log.caution("k-reading-missed", message, remedy, ["permeability.match"], [fix])


def _if_prepared(
    preparation: Preparation, predictor: Predictor, entered: PermeabilityInputs
) -> Prediction | None:
    other = replace(predictor, preparation=preparation)
    try:
        if entered.method == AUTO:
            return other.recommended(Log())
        return other.by_method(METHODS[entered.method], entered.match, Log())
    except CannotRun:
        return None


def review_preparation(
    chosen: Prediction, predictor: Predictor, entered: PermeabilityInputs, log: Log
) -> None:
    """Caution if the preparation is not stated, and stating it could move k by more than ten times."""
    if entered.condition or chosen.saturated is None:
        return
    flows = [
        chosen,
        _if_prepared("undisturbed", predictor, entered),
        _if_prepared("compacted", predictor, entered),
    ]
    logs = [np.log10(flow.k(_SEEPAGE_RANGE)) for flow in flows if flow and flow.saturated]
    gaps = np.zeros(len(_SEEPAGE_RANGE))
    for first, second in combinations(logs, 2):
        gaps = np.maximum(gaps, np.abs(first - second))
    if gaps.max() <= _MATERIAL:
        return
    at = Display().text(float(_SEEPAGE_RANGE[gaps.argmax()]), "suction", 2)
    log.caution(
        PREPARATION_UNKNOWN,
        f"It is not said how the specimen was prepared, and that changes k by {as_entered(10 ** gaps.max(), 1)} "
        f"times at {at}. The k of a natural soil usually falls sooner than that of a remoulded one.",
        "Say whether it was undisturbed, compacted or made from a slurry.",
        ["permeability.condition"],
        [
            Fix(title, (("permeability.condition", key),), f"--condition {key}", for_many=True)
            for key, title in PREPARATIONS.items()
        ],
    )

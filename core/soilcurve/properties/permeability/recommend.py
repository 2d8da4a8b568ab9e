"""Saying which method is recommended for a specimen, and why."""

from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import log_grid
from soilcurve.properties.permeability.methods import AUTO, INTEGRAL, MATRIX, METHODS
from soilcurve.properties.permeability.prediction import Prediction
from soilcurve.properties.permeability.predictor import Predictor
from soilcurve.properties.permeability.structure import Structure
from soilcurve.records.specimen import PermeabilityInputs

COMPARED = (1.0, 1000.0)  # kPa: where the matrix estimate is calibrated, and cracks have drained

UNSTATED = "The published integral is used until you say how the specimen was prepared."
_FOR_LAW = "The integral takes the chosen k(e) law, and the matrix estimate does not."
_NO_POROSITY = "The matrix estimate would suit, but needs a porosity, so the integral is used."
_NO_KS = "The matrix estimate errs least on undisturbed soils, and needs no k_s."
_CORRECTED = "Each measured k corrects it near its own suction."
_BY_PREPARATION = {
    "compacted": "The integral is the published protocol for a compacted specimen.",
    "slurry": "The integral is the published protocol for a slurry specimen.",
}
_BY_CURVE: dict[Structure, str] = {
    "intact": "Neither the retention curve nor k_s shows cracks, so k follows the integral.",
    "uniform": "The retention curve shows a uniform sand, so k keeps k_s up to air entry, and then follows the "
    "matrix estimate.",
    "cracked": "The matrix estimate errs least on undisturbed soils, whose k_s reflects cracks and root holes.",
}
_BY_READINGS: dict[Structure, str] = {
    "intact": "The measured k and the retention curve suit the integral better than the matrix estimate.",
    "uniform": "The measured k suits the matrix estimate better than the integral, but shows no cracks.",
    "cracked": "The measured k suits the matrix estimate, as in a natural soil with cracks or root holes.",
}


@dataclass(frozen=True)
class Recommendation:
    """A `method`, whether to `match` it to the measured k, and the `reason` in a sentence or two."""

    method: str
    match: bool
    reason: str

    def explained(self, entered: PermeabilityInputs) -> str:
        """Why the method is the one in use, whether or not the user follows this."""
        if entered.method == AUTO:
            return self.reason
        if entered.method != self.method:
            return f"The method was chosen by hand; the recommended one is {METHODS[self.method].title}."
        if self.match and not entered.match:
            return "The method was chosen by hand; matching it to the measured k is recommended."
        return "The method was chosen by hand, and is the recommended one."


@dataclass(frozen=True, eq=False)
class Disagreement:
    """The `other` function is `ratio` times the chosen one at `suction` (kPa), where they are furthest apart."""

    other: Prediction
    ratio: float
    suction: float


def _reason_for_integral(predictor: Predictor) -> str | None:
    """Why the inputs alone call for the integral, if they do."""
    if predictor.preparation in _BY_PREPARATION:
        return _BY_PREPARATION[predictor.preparation]
    return _FOR_LAW if predictor.evidence.effect else None


def recommend(predictor: Predictor) -> Recommendation:
    """The method after which the recommended function is named, with the reason."""
    evidence, stated = predictor.evidence, _reason_for_integral(predictor)
    if predictor.has_readings:
        structure = evidence.structure(predictor.preparation)
        reason = stated if stated and structure == "intact" else _BY_READINGS[structure]
        return Recommendation(INTEGRAL if structure == "intact" else MATRIX, True, f"{reason} {_CORRECTED}")
    if stated or not predictor.preparation:
        return Recommendation(INTEGRAL, False, stated or UNSTATED)
    if not evidence.basis.ks:
        has_theta = evidence.basis.storage is not None
        return (
            Recommendation(MATRIX, False, _NO_KS)
            if has_theta
            else Recommendation(INTEGRAL, False, _NO_POROSITY)
        )
    structure = evidence.structure(predictor.preparation)
    return Recommendation(INTEGRAL if structure == "intact" else MATRIX, False, _BY_CURVE[structure])


def disagreement(chosen: Prediction, other: Prediction | None) -> Disagreement | None:
    """None unless both give k, and differ by more than ten times within `COMPARED`."""
    if not (other and other.saturated and chosen.saturated):
        return None
    psi = log_grid(*COMPARED, 4)
    orders = np.log10(other.k(psi) / chosen.k(psi))
    at = int(np.argmax(np.abs(orders)))
    return Disagreement(other, float(10 ** orders[at]), float(psi[at])) if abs(orders[at]) > 1 else None

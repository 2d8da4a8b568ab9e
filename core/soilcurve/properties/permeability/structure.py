"""A soil's pore structure, which decides how much its k_s says of its unsaturated k.

The thresholds are those of "The recommended function" in docs/methods.md. Each is soft, so that a small change
in the readings makes a small change in k.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.errors import CannotRun
from soilcurve.models import DEFAULT
from soilcurve.properties.permeability.matrix import MATRIX_SUCTION
from soilcurve.records.specimen import Preparation
from soilcurve.volume_mass.air_entry import construct
from soilcurve.volume_mass.retention import RetentionFit, refit

Structure = Literal["intact", "uniform", "cracked"]
"""An intact soil keeps k_s up to air entry, and then follows the integral. A uniform one keeps it as long, and
then follows the matrix estimate. In a cracked one k_s is that of cracks or root holes, which drain first."""

CRACKS_DRAINED = 0.6  # kPa: pores wider than half a millimetre are empty
_UNIFORM_SLOPE = 1.2  # S per log cycle. The steeper soils in UNSODA keep k_s up to air entry
_FAIRLY_UNIFORM_SLOPE = 0.5  # enough, if the curve also shows no wide pores
_WIDE_PORE_SHARE = 0.0075  # of the water, drained by `MATRIX_SUCTION`
_CRACKED_KS_RATIO = 10.0  # k_s over the matrix estimate

# The matrix estimate was calibrated on hardly any uniform soil above the first air-entry value (kPa),
# and on no soil at all above the second.
_SAND_AIR_ENTRY = 5.0
_CLAY_AIR_ENTRY = 100.0

# Cracks are so much rarer here than a misfit of the integral that only readings before air entry can show them.
_REMOULDED_PROBABILITIES: dict[Structure, float] = {"intact": 0.98, "uniform": 0.0198, "cracked": 0.0002}

# The probability that a soil is intact, though its curve does not show it. An unstated one may be compacted.
_INTACT_DESPITE_CURVE = {"": 0.05, "undisturbed": 0.002}


def _soft_above(value: float, threshold: float, sharpness: float) -> float:
    """A soft test of a positive value: from 0 well below the threshold, through ½ at it, to 1 well above."""
    log_ratio = math.log(max(value, 1e-12) / threshold)
    return (1 + math.tanh(sharpness * log_ratio / 2)) / 2


def uniformity(s_swcc: RetentionFit) -> float:
    """How plainly the retention curve shows pores of one size, with no cracks or root holes, from 0 to 1."""
    curve = s_swcc.curve
    try:
        if curve.corner:
            # An equation with a corner drains nothing before it, whatever the readings do.
            curve = refit(s_swcc, DEFAULT).curve
        slope = -construct(curve).steepest.slope * math.log(10) / curve.top
    except CannotRun:
        return 0.0
    drained_share = 1 - float(curve(MATRIX_SUCTION)) / curve.top
    steep = _soft_above(slope, _UNIFORM_SLOPE, sharpness=6)
    fairly_steep = _soft_above(slope, _FAIRLY_UNIFORM_SLOPE, sharpness=10)
    wide_pores = _soft_above(drained_share, _WIDE_PORE_SHARE, sharpness=4)
    steep_enough_without_wide_pores = fairly_steep * (1 - wide_pores)
    return 1 - (1 - steep) * (1 - steep_enough_without_wide_pores)


def tight_clay_probability(air_entry: float | None, ks_over_matrix: float) -> float:
    """The probability that the soil has no cracks, and is finer than any in the matrix estimate's calibration.

    `air_entry` is in kPa, and `ks_over_matrix` is k_s as a multiple of the matrix estimate at zero suction.
    """
    very_fine = _soft_above(air_entry or 0.0, _CLAY_AIR_ENTRY, sharpness=8)
    cracked = _soft_above(ks_over_matrix, _CRACKED_KS_RATIO, sharpness=4)
    return very_fine * (1 - cracked)


def prior_probabilities(
    preparation: Preparation, uncracked: float, air_entry: float | None
) -> dict[Structure, float]:
    """The probability of each structure before any measured k. `uncracked` is the probability of no cracks."""
    if preparation in ("compacted", "slurry"):
        return _REMOULDED_PROBABILITIES
    # No probability is 0 or 1, so that measured k can always overrule it.
    uncracked = min(max(uncracked, 1e-6), 0.999)
    finer_than_sand = _soft_above(air_entry or 0.0, _SAND_AIR_ENTRY, sharpness=5)
    finer_than_sand = min(max(finer_than_sand, 0.02), 0.98)
    intact_despite_curve = _INTACT_DESPITE_CURVE[preparation]
    return {
        "intact": uncracked * finer_than_sand + (1 - uncracked) * intact_despite_curve,
        "uniform": uncracked * (1 - finer_than_sand),
        "cracked": (1 - uncracked) * (1 - intact_despite_curve),
    }


def still_full(suction: ArrayLike, first: float = 0.0, last: float = CRACKS_DRAINED) -> Array:
    """A smooth step from 1 at the `first` suction (kPa) to 0 at the `last`. By default, cracks as they drain."""
    progress = np.clip((as_array(suction) - first) / (last - first), 0.0, 1.0)
    return as_array((1 + np.cos(np.pi * progress)) / 2)

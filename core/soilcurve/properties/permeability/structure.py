"""What a soil's pores are like, which decides how far its k_s says anything of its unsaturated k."""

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
_NO_WIDE_PORES = 0.0075  # the share of the water that has drained by `MATRIX_SUCTION`
_BEYOND_SANDS = (
    5.0  # kPa: the matrix estimate was calibrated on hardly any uniform soil with a higher air entry
)
_BEYOND_CLAYS = 100.0  # kPa: nor on any soil at all with an air-entry value above this
_SHOWS_CRACKS = 10.0  # k_s over the matrix estimate
_REMOULDED: dict[Structure, float] = {"intact": 0.98, "uniform": 0.0198, "cracked": 0.0002}
"""Cracks are so much rarer than a mere misfit of the integral that only readings before air entry can show them."""
_INTACT_ANYWAY = {"": 0.05, "undisturbed": 0.002}
"""The chance that a soil is intact, though its curve does not show it. An unstated one may be compacted."""


def _exceeds(value: float, threshold: float, sharpness: float) -> float:
    """A soft test of a positive value: from 0 well below the threshold, through ½ at it, to 1 well above."""
    log_ratio = math.log(max(value, 1e-12) / threshold)
    return (1 + math.tanh(sharpness * log_ratio / 2)) / 2


def uniformity(s_swcc: RetentionFit) -> float:
    """From 0 to 1: how plainly the retention curve shows pores of one size, with no cracks or root holes."""
    try:
        # An equation with a corner drains nothing before it, whatever the readings do.
        curve = refit(s_swcc, DEFAULT).curve if s_swcc.curve.corner else s_swcc.curve
        slope = -construct(curve).steepest.slope * math.log(10) / curve.top
    except CannotRun:
        return 0.0
    drained = 1 - float(curve(MATRIX_SUCTION)) / curve.top
    is_steep = _exceeds(slope, _UNIFORM_SLOPE, 6)
    lacks_wide_pores = _exceeds(slope, _FAIRLY_UNIFORM_SLOPE, 10) * (1 - _exceeds(drained, _NO_WIDE_PORES, 4))
    return 1 - (1 - is_steep) * (1 - lacks_wide_pores)


def is_tight_clay(air_entry: float | None, over_matrix: float) -> float:
    """From 0 to 1: how plainly the soil is finer than any in the matrix estimate's calibration, and without cracks.

    `air_entry` is in kPa, and `over_matrix` is k_s as a multiple of the matrix estimate at zero suction.
    """
    return _exceeds(air_entry or 0.0, _BEYOND_CLAYS, 8) * (1 - _exceeds(over_matrix, _SHOWS_CRACKS, 4))


def structure_chances(
    preparation: Preparation, uniform: float, air_entry: float | None
) -> dict[Structure, float]:
    """How probable each structure is before any measured k. `uniform` is the chance of no cracks."""
    if preparation in ("compacted", "slurry"):
        return _REMOULDED
    uniform = min(max(uniform, 1e-6), 0.999)
    is_fine = min(max(_exceeds(air_entry or 0.0, _BEYOND_SANDS, 5), 0.02), 0.98)
    anyway = _INTACT_ANYWAY[preparation]
    return {
        "intact": uniform * is_fine + (1 - uniform) * anyway,
        "uniform": uniform * (1 - is_fine),
        "cracked": (1 - uniform) * (1 - anyway),
    }


def still_full(suction: ArrayLike, first: float = 0.0, last: float = CRACKS_DRAINED) -> Array:
    """A smooth step from 1 at the `first` suction (kPa) to 0 at the `last`. By default, cracks as they drain."""
    progress = np.clip((as_array(suction) - first) / (last - first), 0.0, 1.0)
    return as_array((1 + np.cos(np.pi * progress)) / 2)

"""The part of a soil that passes 2 mm, and its USDA class."""

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.properties.estimates.soil import missing
from soilcurve.properties.grading import Grading

FINEST = 0.0002  # mm: nothing is taken to pass this size
# The USDA's upper limits, in mm.
CLAY = 0.002
SILT = 0.05
SAND = 2.0

_NEARLY_ALL = 0.95  # passing the coarsest sieve, for a grading that stops short of 2 mm
_NEARLY_CLAY = 1.05 * CLAY  # mm
_FEW_FINES = 0.1  # of the soil under 2 mm

# Carsel and Parrish's (1988) van Genuchten parameters for each USDA class: θr, θs, α in 1/cm, and n.
CLASS_MEANS = {
    "sand": (0.045, 0.43, 0.145, 2.68),
    "loamy sand": (0.057, 0.41, 0.124, 2.28),
    "sandy loam": (0.065, 0.41, 0.075, 1.89),
    "loam": (0.078, 0.43, 0.036, 1.56),
    "silt": (0.034, 0.46, 0.016, 1.37),
    "silt loam": (0.067, 0.45, 0.020, 1.41),
    "sandy clay loam": (0.100, 0.39, 0.059, 1.48),
    "clay loam": (0.095, 0.41, 0.019, 1.31),
    "silty clay loam": (0.089, 0.43, 0.010, 1.23),
    "sandy clay": (0.100, 0.38, 0.027, 1.23),
    "silty clay": (0.070, 0.36, 0.005, 1.09),
    "clay": (0.068, 0.38, 0.008, 1.09),
}


def fine_earth(grading: Grading, sizes: ArrayLike) -> Array:
    """The fractions passing `sizes` (mm), of the soil that passes 2 mm.

    Sieves alone will do if under 10 % passes the finest, since the class is then sand whatever the fines are.
    """
    if grading.sizes[-1] < SAND and grading.passing[-1] < _NEARLY_ALL:
        raise missing("the grading up to 2 mm")
    under_2_mm = float(np.interp(np.log(SAND), np.log(grading.sizes), grading.passing, left=0.0))
    if under_2_mm <= 0:
        raise missing("the grading of the soil that passes 2 mm")
    if grading.sizes[0] > _NEARLY_CLAY and grading.passing[0] >= _FEW_FINES * under_2_mm:
        raise missing("a hydrometer test down to 0.002 mm")
    kept = grading.sizes > FINEST
    ln_sizes = np.log(np.append(FINEST, grading.sizes[kept]))
    passing = np.append(0.0, grading.passing[kept])
    return as_array(np.interp(np.log(as_array(sizes)), ln_sizes, passing) / under_2_mm)


def usda_class(clay_fraction: float, silt_fraction: float) -> str:
    """The USDA texture class, from the fractions of clay and silt in the soil that passes 2 mm."""
    # In percent, and rounded so that a soil on a boundary stays on it.
    clay = round(100 * clay_fraction, 6)
    silt = round(100 * silt_fraction, 6)
    sand = round(100 * (1 - clay_fraction - silt_fraction), 6)
    # The first class that fits is the soil's, so each test assumes that those above it have failed.
    tests = {
        "sand": silt + 1.5 * clay < 15,
        "loamy sand": silt + 2 * clay < 30,
        "sandy clay": clay >= 35 and sand > 45,
        "silty clay": clay >= 40 and silt >= 40,
        "clay": clay >= 40,
        "sandy clay loam": clay >= 20 and silt < 28 and sand > 45,
        "silty clay loam": clay >= 27 and sand <= 20,
        "clay loam": clay >= 27,
        "silt": silt >= 80 and clay < 12,
        "silt loam": silt >= 50,
        "loam": clay >= 7 and sand <= 52,
    }
    for name, fits in tests.items():
        if fits:
            return name
    return "sandy loam"

"""Saturated permeability against void ratio: k = C e^x/(1 + e)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.errors import CannotRun
from soilcurve.bench.readings import Readings

KOZENY_CARMAN = 3.0
EXPONENTS = (1.0, 40.0)  # the range that soils have


@dataclass(frozen=True)
class VoidRatioLaw:
    """Through `k` (m/s) at `void_ratio`."""

    void_ratio: float
    k: float
    exponent: float = KOZENY_CARMAN

    def __call__(self, void_ratio: ArrayLike) -> Array:
        e = as_array(void_ratio)
        return self.k * (e / self.void_ratio) ** self.exponent * (1 + self.void_ratio) / (1 + e)

    def scaled(self, share: float) -> "VoidRatioLaw":
        """The law of a whole soil, whose void ratio and k are this `share` of those of its fine part."""
        return VoidRatioLaw(self.void_ratio * share, self.k * share, self.exponent)


def fit_law(readings: Readings) -> VoidRatioLaw:
    """A straight line through ln[k (1 + e)] against ln e."""
    e, k, _ = readings.to_fit
    if len(e) < 2 or np.ptp(e) < 0.005:
        raise CannotRun(
            "The k(e) law needs oedometer readings at two void ratios or more. Enter them, or scale k_s.",
            "too-few-void-ratios",
        )
    exponent, intercept = (float(each) for each in np.polyfit(np.log(e), np.log(k * (1 + e)), 1))
    if not EXPONENTS[0] <= exponent <= EXPONENTS[1]:
        raise CannotRun(
            f"The oedometer readings give an exponent of {exponent:.3g}, where soils have 1 to 40. Check them.",
            "k-law-implausible",
        )
    middle = float(np.median(e))
    return VoidRatioLaw(middle, float(np.exp(intercept + exponent * np.log(middle))) / (1 + middle), exponent)

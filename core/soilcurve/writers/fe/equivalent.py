"""van Genuchten-Mualem parameters that stand in for our curves, in a program that takes no table."""

from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array, log_grid
from soilcurve.base.numerals import significant
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models import van_genuchten
from soilcurve.properties.permeability.joint import VanGenuchtenMualem, fit_together
from soilcurve.writers.fe.accuracy import CLOSE_MATCH, FAIR_MATCH, MIN_FLOWING_K_RELATIVE, MaxError
from soilcurve.writers.fe.columns import Conductivity, Water
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.result import PreviewTrace

MUALEM_CONNECTIVITY = 0.5  # his exponent l
_RESIDUAL_SCALES = (0.02, 0.3)  # the residuals in S and in log10 k that weigh the same in the fit
_FIT_POINTS = 48  # on each curve
_SAME_CURVE_TOLERANCE = 1e-4  # in S

ASK_FOR_RANGE = (
    "No range was given, so the van Genuchten parameters are judged up to the driest soil. Give the range of "
    "suctions in your model: the parameters are then fitted over that alone."
)


@dataclass(frozen=True, eq=False)
class EquivalentFit:
    """van Genuchten-Mualem parameters for a material, and how far they are from its curves."""

    curve: VanGenuchtenMualem
    suction: Array  # kPa: the range over which S is compared
    last_flowing_suction: float  # kPa: k is compared only up to here
    error: MaxError
    is_own: bool  # the material's curve has these parameters, so they are not fitted
    other_k_method: str | None  # the title of the method that gave the material's k, unless that is Mualem's

    @property
    def note(self) -> str:
        return self._own_note() if self.is_own else self._fitted_note()

    def _own_note(self) -> str:
        note = "The curve is van Genuchten-Mualem, so the parameters are its own."
        if self.error.log_k <= CLOSE_MATCH.log_k:
            return f"{note} They give the same k too."
        k_error = significant(self.error.log_k, 2)
        if self.other_k_method:
            return (
                f"{note} From them the program works out Mualem's k, which differs from your k "
                f"({self.other_k_method}) by up to {k_error} in log10 k up to {self.last_flowing_suction:.4g} kPa. "
                "To make the two agree, choose Mualem as the permeability method. To keep your k, use a table."
            )
        return (
            f"{note} The k that the program works out from them differs from yours by up to {k_error} in log10 k "
            f"up to {self.last_flowing_suction:.4g} kPa, since it knows nothing of shrinkage or of measured k. "
            "To keep your k, use a table."
        )

    def _fitted_note(self) -> str:
        saturation_error = significant(self.error.saturation, 2)
        k_error = significant(self.error.log_k, 2)
        note = (
            "The equivalent van Genuchten-Mualem parameters are fitted to both curves, without C(ψ). They miss by "
            f"up to {saturation_error} in S from {self.suction[0]:.4g} to {self.suction[-1]:.4g} kPa, and "
            f"{k_error} in log10 k up to {self.last_flowing_suction:.4g} kPa."
        )
        if not self.error.is_within(FAIR_MATCH):
            note += " That is a poor match: use a table, or narrow the range to the suctions in your model."
        return note

    def traces(self, water: Water, k: Conductivity) -> tuple[PreviewTrace, PreviewTrace]:
        """The parameters' two curves, in the units of these columns."""
        label = "van Genuchten-Mualem" if self.is_own else "Equivalent van Genuchten"
        water_values = water.function(0.0) * self.curve.retention(self.suction)
        k_values = k.function(0.0) * self.curve.relative(self.suction)
        return (
            water.trace("equivalent", label, self.suction, water_values),
            k.trace("equivalent", label, self.suction, k_values),
        )


def own_parameters(material: Material) -> VanGenuchtenMualem | None:
    """The parameters of the carried curve, if it is itself a van Genuchten-Mualem curve."""
    fit = material.analysis.s_swcc
    if fit is None or fit.curve.equation not in (van_genuchten.MUALEM, van_genuchten.FREE_M):
        return None
    curve = fit.curve
    if curve.values["n"] <= 1:
        return None
    residual_share = curve.residual / curve.top
    parameters = VanGenuchtenMualem(curve.values["a"], curve.values["n"], residual_share, MUALEM_CONNECTIVITY)
    # Shrinkage, or an m other than 1 − 1/n, gives the carried curve another shape.
    suction = log_grid(1e-4, DRY_SUCTION, 20)
    carried = material.saturation(suction) / material.saturation(0.0)
    difference = np.abs(parameters.retention(suction) - carried).max()
    return parameters if difference < _SAME_CURVE_TOLERANCE else None


def _evenly_along_curve(suction: Array, values: Array) -> Array:
    """Suctions spaced evenly along a falling curve as it is drawn, so that a steep fall gets its share."""
    log_suction = np.log(suction)
    across = (log_suction - log_suction[0]) / (log_suction[-1] - log_suction[0])
    down = (values[0] - values) / max(values[0] - values[-1], 1e-9)
    distance = across + down
    even_distance = np.linspace(0, distance[-1], _FIT_POINTS)
    return np.exp(np.interp(even_distance, np.maximum.accumulate(distance), log_suction))


def fit_equivalent(material: Material, suction: Array, connectivity: float | None = None) -> EquivalentFit:
    """Find the parameters over rising suctions in kPa, with the saturated values held.

    Give Mualem's l as `connectivity` if the program fixes it.
    """
    initial_saturation = float(material.saturation(0.0))
    saturation = material.saturation(suction)
    relative_k = material.relative_k(suction)
    # The lower limit of k is no part of the curve's shape.
    is_flowing = relative_k > max(MIN_FLOWING_K_RELATIVE, material.min_relative_k)
    flowing_count = max(np.count_nonzero(is_flowing), 2)
    flowing_suction = suction[:flowing_count]
    log_k = np.log10(relative_k[:flowing_count])

    curve = own_parameters(material)
    is_own = curve is not None
    if curve is None:
        water_suction = _evenly_along_curve(suction, saturation)
        k_suction = _evenly_along_curve(flowing_suction, log_k)
        water_points = (water_suction, material.saturation(water_suction) / initial_saturation)
        k_points = (k_suction, material.relative_k(k_suction))
        curve = fit_together(
            water_points, k_points, _RESIDUAL_SCALES, free_level=False, connectivity=connectivity
        )

    saturation_residuals = initial_saturation * curve.retention(suction) - saturation
    log_k_residuals = np.log10(curve.relative(flowing_suction)) - log_k
    method = material.permeability.method
    return EquivalentFit(
        curve=curve,
        suction=suction,
        last_flowing_suction=float(flowing_suction[-1]),
        error=MaxError(float(np.abs(saturation_residuals).max()), float(np.abs(log_k_residuals).max())),
        is_own=is_own,
        other_k_method=None if method.name == "mualem" else method.title,
    )

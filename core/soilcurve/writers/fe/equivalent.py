"""van Genuchten-Mualem parameters that stand in for our curves, in a program that takes no table."""

from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array, log_grid
from soilcurve.base.numerals import significant
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models import van_genuchten
from soilcurve.properties.permeability.joint import VanGenuchtenMualem, fit_together
from soilcurve.writers.fe.columns import Conductivity, Water
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.result import PreviewTrace

_SCATTER = (0.02, 0.3)  # the misfits in S and in log10 k that weigh the same
POOR = (0.05, 0.5)
FLOWING = 1e-6  # below this hardly any water moves, so k is not allowed to steer the fit
_POINTS = 48
_MUALEM_L = 0.5
_SAME_CURVE = 1e-4  # in S

ASK_FOR_RANGE = (
    "No range was given, so the van Genuchten parameters are judged up to the driest soil. Give the range of "
    "suctions in your model: the parameters are then fitted over that alone."
)


@dataclass(frozen=True, eq=False)
class EquivalentFit:
    """The fit, and its largest mismatch in S over `suction` and in log10 k over `flowing` (both kPa).

    Parameters that are the curve's `own` are not fitted. `method` is the title of the one that gave our k, or
    None if that is Mualem's.
    """

    curve: VanGenuchtenMualem
    suction: Array
    flowing: Array
    mismatch: tuple[float, float]
    own: bool
    method: str | None

    @property
    def note(self) -> str:
        return self._own_note if self.own else self._fitted_note

    @property
    def _own_note(self) -> str:
        note = "The curve is van Genuchten-Mualem, so the parameters are its own."
        if self.mismatch[1] <= Conductivity.tolerance:
            return f"{note} They give the same k too."
        gap = f"by up to {significant(self.mismatch[1], 2)} in log10 k up to {self.flowing[-1]:.4g} kPa"
        if self.method:
            return (
                f"{note} From them the program works out Mualem's k, which differs from your k ({self.method}) "
                f"{gap}. To make the two agree, choose Mualem as the permeability method. To keep your k, use a table."
            )
        return (
            f"{note} The k that the program works out from them differs from yours {gap}, since it knows nothing "
            "of shrinkage or of measured k. To keep your k, use a table."
        )

    @property
    def _fitted_note(self) -> str:
        water, k = self.mismatch
        poor = water > POOR[0] or k > POOR[1]
        return (
            "The equivalent van Genuchten-Mualem parameters are fitted to both curves, without C(ψ). They miss by "
            f"up to {significant(water, 2)} in S from {self.suction[0]:.4g} to {self.suction[-1]:.4g} kPa, and "
            f"{significant(k, 2)} in log10 k up to {self.flowing[-1]:.4g} kPa."
            + " That is a poor match: use a table, or narrow the range to the suctions in your model."
            * poor
        )

    def traces(self, water: Water, k: Conductivity) -> list[PreviewTrace]:
        title, psi = "van Genuchten-Mualem" if self.own else "Equivalent van Genuchten", self.suction
        retention = water.function(0.0) * self.curve.retention(psi)
        return [
            PreviewTrace("retention", "equivalent", title, psi, retention, water.label),
            PreviewTrace(
                "permeability", "equivalent", title, psi, k.function(0.0) * self.curve.relative(psi), k.label
            ),
        ]


def _spread(suction: Array, values: Array) -> Array:
    """Points spaced evenly along the curve as it is drawn, so that a steep fall gets its share."""
    log = np.log(suction)
    along = (log - log[0]) / (log[-1] - log[0]) + (values[0] - values) / max(values[0] - values[-1], 1e-9)
    return np.exp(np.interp(np.linspace(0, along[-1], _POINTS), np.maximum.accumulate(along), log))


def own_parameters(material: Material) -> VanGenuchtenMualem | None:
    """If what is carried is itself a van Genuchten-Mualem curve. Shrinkage can bend one into something else."""
    fit = material.analysis.s_swcc
    if fit is None or fit.curve.equation not in (van_genuchten.MUALEM, van_genuchten.FREE_M):
        return None
    curve, psi = fit.curve, log_grid(1e-4, DRY_SUCTION, 20)
    if curve.values["n"] <= 1:
        return None
    own = VanGenuchtenMualem(curve.values["a"], curve.values["n"], curve.residual / curve.top, _MUALEM_L)
    carried = material.saturation(psi) / material.saturation(0.0)
    return own if np.abs(own.retention(psi) - carried).max() < _SAME_CURVE else None


def fit_equivalent(material: Material, suction: Array, connectivity: float | None = None) -> EquivalentFit:
    """Over rising suctions in kPa, with the saturated values held, and Mualem's l if the program fixes it."""
    top, saturation = float(material.saturation(0.0)), material.saturation(suction)
    relative = material.relative(suction)
    # The lower limit of k is no part of the curve's shape.
    end = max(np.count_nonzero(relative > max(FLOWING, material.least_relative)), 2)
    flowing, log_k = suction[:end], np.log10(relative[:end])
    psi, psi_k = _spread(suction, saturation), _spread(flowing, log_k)
    own = own_parameters(material)
    curve = own or fit_together(
        (psi, material.saturation(psi) / top),
        (psi_k, material.relative(psi_k)),
        _SCATTER,
        False,
        connectivity,
    )
    mismatch = (
        float(np.abs(top * curve.retention(suction) - saturation).max()),
        float(np.abs(np.log10(curve.relative(flowing)) - log_k).max()),
    )
    method = material.flow.method
    return EquivalentFit(
        curve, suction, flowing, mismatch, own is not None, None if method.name == "mualem" else method.title
    )

"""Integrals over a retention curve, from each suction to the dry end."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models import Curve
from soilcurve.models.curve import above_zero

SMALLEST = 1e-30  # k_r stops here, so that its logarithm exists even where the soil is dry
PER_CYCLE = 120
_NEAR_ZERO = 1e-9  # kPa
_WIDEST = np.geomspace(1e-100, _NEAR_ZERO, 182, endpoint=False)  # with n near 1, most of the flow is here


def tail_sums(psi: Array, integrand: Array) -> Array:
    """∫ integrand d ln ψ from each node to the last. Exact for a power of ψ, as these nearly are."""
    left, right = integrand[:-1], integrand[1:]
    with np.errstate(all="ignore"):
        growth = np.log(right / left)
        mean = np.where(
            np.isfinite(growth) & (np.abs(growth) > 1e-6), (right - left) / growth, (left + right) / 2
        )
    return np.append(np.cumsum((mean * np.diff(np.log(psi)))[::-1])[::-1], 0.0)


@dataclass(frozen=True, eq=False)
class Tabulated:
    """A positive, falling function of suction, interpolated on log-log axes and level beyond its nodes."""

    log_suction: Array
    log_value: Array

    @classmethod
    def of(cls, psi: Array, values: Array) -> "Tabulated":
        return cls(np.log(psi), np.log(np.maximum(np.minimum.accumulate(values), SMALLEST)))

    def __call__(self, suction: ArrayLike) -> Array:
        return np.exp(np.interp(np.log(above_zero(suction)), self.log_suction, self.log_value))


def from_saturation(psi: Array, relative: Array) -> Tabulated:
    """k_r, made to start at 1: with n near 1, Mualem's has already fallen at any suction a grid can hold."""
    return Tabulated.of(np.append(psi[0] * (1 - 1e-9), psi), np.append(1.0, relative))


def relative_permeability(curve: Curve, start: float, tortuosity: float = 0.0) -> Tabulated:
    """k_r of Fredlund, Xing and Huang (1994), which is 1 up to `start` kPa (Zhang and Fredlund 2015).

    k_r = J(ψ)/J(start) · (S/S(start))^tortuosity, with J(ψ) = ∫ from ψ to 1e6 of (S(y) − S(ψ)) S′(y)/y² dy.
    Integrating by parts, J = ∫ G |dS| with G(y) = ∫ from y to 1e6 of |dS|/ψ². That is two running sums of
    positive terms, so the dry end loses no digits.
    """
    psi = curve.nodes(start, DRY_SUCTION, PER_CYCLE)
    fall = -curve.slope(psi)
    j = tail_sums(psi, fall * tail_sums(psi, fall * (start / psi) ** 2))
    if not j[0] > 0:
        return Tabulated.of(psi, (psi == start).astype(float))
    saturation = curve(psi)
    return Tabulated.of(psi, j / j[0] * (saturation / saturation[0]) ** tortuosity)


def _power_tail(psi: Array, integrand: Array) -> float:
    """∫ integrand d ln ψ onward from the second of two nodes, as the power law through both; inf if it grows."""
    if not integrand.min() > 0:
        return 0.0
    decay = float(np.log(integrand[0] / integrand[1]) / abs(np.log(psi[1] / psi[0])))
    return float(integrand[1]) / decay if decay > 1e-6 else np.inf


def pore_model(curve: Curve, power: float, start: float | None = None) -> tuple[Array, Array] | None:
    """Suctions, and ∫ dS/ψ^power from each to the dry end as a share of the whole: Mualem's 1, Burdine's 2.

    Without a `start` the whole runs from zero suction, and is None if the widest pores make it infinite.
    They always do in a smooth equation that ends dry, whose correction term has a slope at zero suction.
    """
    if first := start or curve.corner:
        psi = curve.nodes(first, DRY_SUCTION, PER_CYCLE // 2)
    elif curve.equation.ends_dry:
        return None
    else:
        psi = np.append(_WIDEST, curve.nodes(_NEAR_ZERO, DRY_SUCTION, PER_CYCLE // 2))
    integrand = -curve.slope(psi) / psi**power
    sums = tail_sums(psi, integrand)
    if not curve.equation.ends_dry:
        sums += np.nan_to_num(_power_tail(psi[-2:], integrand[-2:]), posinf=0.0)
    whole = sums[0] + (0.0 if first else _power_tail(psi[1::-1], integrand[1::-1]))
    return (psi, sums / whole) if 0 < whole < np.inf else None

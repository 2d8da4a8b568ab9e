"""The functions that are handed over: one set, in which S e = w Gs at every suction.

The paper fits w, e and S separately, and the three fits need not agree. Here S is the S-SWCC, which also gives
the air-entry value and k; e is read from the shrinkage curve along the measured one; w and θ follow from those.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array, bisect
from soilcurve.base.errors import CannotRun
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models import Curve
from soilcurve.volume_mass.blending import Blend, RigidSoil, ShrinkingSoil, VolumeMass, from_w
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.smooth import SmoothRetention

_NEAR_ZERO = 1e-9  # kPa: where a slope against ψ is taken for zero suction
_NEGLIGIBLE = 0.05  # share of the volume change that lies before its start, and after its end


@dataclass(frozen=True, eq=False)
class FiniteSlopeCurve:
    """A curve whose slope at zero suction is finite.

    With n below 1 an equation starts vertically, though no reading says so. Up to the suction `join`, such a
    start is replaced by the parabola that meets the curve there, in value and in slope.
    """

    curve: Curve
    join: float

    @cached_property
    def _parabola(self) -> tuple[float, float]:
        """The fall to the join, and by how much the start is steeper than the chord; zero if nothing is replaced."""
        fall = self.curve.top - float(self.curve(self.join))
        bend = 1 + float(self.curve.slope(self.join)) / fall if fall > 1e-12 else 0.0
        chord = fall / self.join
        return fall, bend if bend > 0 and -self.curve.derivative(0.0) > 2 * chord else 0.0

    def __call__(self, suction: ArrayLike) -> Array:
        fall, bend = self._parabola
        if not bend:
            return self.curve(suction)
        t = np.clip(as_array(suction) / self.join, 0.0, 1.0)
        return np.where(t < 1, self.curve.top - fall * t * (1 + bend - bend * t), self.curve(suction))

    def slope(self, suction: ArrayLike) -> Array:
        """The derivative with respect to ln ψ."""
        fall, bend = self._parabola
        if not bend:
            return self.curve.slope(suction)
        t = np.clip(as_array(suction) / self.join, 0.0, 1.0)
        return np.where(t < 1, -fall * t * (1 + bend - 2 * bend * t), self.curve.slope(suction))


@dataclass(frozen=True, eq=False)
class InterpolatedCurve:
    """A falling curve that is given by its `values` at closely spaced `logs` (log10) of suction in kPa."""

    logs: Array
    values: Array

    def __call__(self, suction: ArrayLike) -> Array:
        return as_array(
            np.interp(np.log10(np.maximum(as_array(suction), _NEAR_ZERO)), self.logs, self.values)
        )

    @cached_property
    def _per_kpa(self) -> Array:
        return as_array(np.gradient(self.values, self.logs) / (np.log(10) * 10**self.logs))

    def slope(self, suction: ArrayLike) -> Array:
        """The derivative with respect to ln ψ."""
        psi = np.maximum(as_array(suction), _NEAR_ZERO)
        return as_array(psi * np.interp(np.log10(psi), self.logs, self._per_kpa))


@dataclass(frozen=True, eq=False)
class SoilFunctions:
    """Call it with suctions in kPa. `measured` is the amount of water, as it was measured, along which e is read.

    `fine_share` is the tested specimen's share of the soil's solids by volume, and `fine_mass` by mass. Both are 1
    unless the set is corrected for oversize particles.
    """

    saturation: FiniteSlopeCurve | InterpolatedCurve
    measured: FiniteSlopeCurve | SmoothRetention | InterpolatedCurve
    blend: Blend
    fine_share: float = 1.0
    fine_mass: float = 1.0

    def __call__(self, suction: ArrayLike) -> VolumeMass:
        saturation, soil = self.saturation(suction), self.blend
        if isinstance(soil, RigidSoil) and self.fine_share == 1:
            return soil(saturation / soil.factor)
        e = self.void_ratio(suction)
        if soil.gs is None:
            return VolumeMass(saturation, None, e, self.theta(suction))
        gs = soil.gs * self.fine_share / self.fine_mass
        return from_w(saturation * e / gs, e, gs)

    @property
    def shrinks(self) -> bool:
        return isinstance(self.blend, ShrinkingSoil)

    @property
    def has_volume(self) -> bool:
        """Whether θ is known."""
        return isinstance(self.blend, ShrinkingSoil) or self.blend.porosity is not None

    def void_ratio(self, suction: ArrayLike) -> Array:
        """A rigid soil's is that of its porosity, even of one that is only assumed."""
        soil = self.blend
        if isinstance(soil, ShrinkingSoil):
            return self.fine_share * soil.curve(soil.gravimetric(self.measured(suction)))
        if soil.porosity is None:
            raise CannotRun("The soil's volume is not known.", "volume-unknown")
        return np.full(np.shape(suction), self.fine_share * soil.porosity / (1 - soil.porosity))

    @cached_property
    def initial_void_ratio(self) -> float:
        """At the start of drying. It fixes the mass of solids in a mesh that does not deform."""
        measured = self.blend.start.void_ratio if self.shrinks else None
        return self.fine_share * measured if measured else float(self.void_ratio(0.0))

    def theta(self, suction: ArrayLike) -> Array:
        """Water over the current volume."""
        e = self.void_ratio(suction)
        return self.saturation(suction) * e / (1 + e)

    def theta_initial(self, suction: ArrayLike) -> Array:
        """Water over the volume at the start of drying."""
        return self.saturation(suction) * self.void_ratio(suction) / (1 + self.initial_void_ratio)

    def draining(self, suction: ArrayLike) -> Array:
        """−dS/dψ in 1/kPa."""
        psi = np.maximum(as_array(suction), _NEAR_ZERO)
        return 0.0 - self.saturation.slope(psi) / psi

    def shrinking(self, suction: Array) -> Array:
        """−de/dψ in 1/kPa, at suctions above zero."""
        soil = self.blend
        if not isinstance(soil, ShrinkingSoil):
            return np.zeros(suction.shape)
        w = np.maximum(soil.gravimetric(self.measured(suction)), 1e-30)
        drying = -self.measured.slope(suction) / soil.measured_per_w(w)
        return self.fine_share * soil.curve(w) * soil.curve.elasticity(w) / w * drying / suction

    def _with_slopes(self, suction: ArrayLike) -> tuple[Array, Array, Array, Array]:
        """S, e, and the fall of each in 1/kPa."""
        psi = np.maximum(as_array(suction), _NEAR_ZERO)
        return self.saturation(psi), self.void_ratio(psi), self.draining(psi), self.shrinking(psi)

    def capacity(self, suction: ArrayLike) -> Array:
        """−dθ/dψ in 1/kPa, volume change included."""
        saturation, e, draining, shrinking = self._with_slopes(suction)
        return draining * e / (1 + e) + saturation * shrinking / (1 + e) ** 2

    def capacity_initial(self, suction: ArrayLike) -> Array:
        """The same of `theta_initial`."""
        saturation, e, draining, shrinking = self._with_slopes(suction)
        return (draining * e + saturation * shrinking) / (1 + self.initial_void_ratio)

    def nodes(self, first: float, last: float, per_cycle: int, every: int = 1) -> Array:
        """Rising suctions, crowded wherever S or e may turn sharply."""
        assert isinstance(self.saturation, FiniteSlopeCurve)
        found = self.saturation.curve.nodes(first, last, per_cycle, every)
        if self.shrinks and isinstance(self.measured, FiniteSlopeCurve):
            found = np.union1d(found, self.measured.curve.nodes(first, last, per_cycle, every))
        return as_array(found[np.append(True, found[1:] > found[:-1] * (1 + 1e-9))])


def soil_functions(
    swcc: RetentionFit,
    smooth: SmoothRetention | None,
    blend: Blend,
    s_swcc: RetentionFit,
    air_entry: float | None,
) -> SoilFunctions:
    """Only a start that lies below the readings is eased, and of S only well below the `air_entry` value (kPa)."""
    first = float(swcc.fit.x[swcc.fit.x > 1e-100].min(initial=DRY_SUCTION))
    saturation = FiniteSlopeCurve(s_swcc.curve, min(first, air_entry / 10 if air_entry else 0.01))
    return SoilFunctions(saturation, smooth or FiniteSlopeCurve(swcc.curve, min(first, 1.0)), blend)


@dataclass(frozen=True, eq=False)
class VolumeChange:
    """The total change as a share of the initial volume, and the suctions (kPa) at 5 % and 95 % of it."""

    total: float
    start: float | None
    end: float | None


def volume_change(e_cc: RetentionFit, functions: SoilFunctions | None) -> VolumeChange:
    """The two suctions are those of the void ratio that is handed over, which follows the readings closest."""
    top, bottom = e_cc.curve.saturated, e_cc.curve.residual
    total = (top - bottom) / (1 + top)
    if functions is None or top - bottom < 1e-6:
        return VolumeChange(total, None, None)
    wet, dry = functions.void_ratio([0.0, DRY_SUCTION])
    levels = wet - (wet - dry) * np.array([_NEGLIGIBLE, 1 - _NEGLIGIBLE])
    logs = bisect(lambda log: functions.void_ratio(np.exp(log)), levels, -20.0, np.log(DRY_SUCTION))
    return VolumeChange(total, *np.exp(logs).tolist())

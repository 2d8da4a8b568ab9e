"""A blended soil, rigid or shrinking: from the measured amount of water to every other volume-mass property.

The measured amount of water is w, θ or S, whichever the drying test recorded.
"""

from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array, bisect
from soilcurve.base.units import WATER_DENSITY
from soilcurve.bench.state import State
from soilcurve.models import Curve
from soilcurve.records.specimen import Water
from soilcurve.volume_mass.shrinkage import ShrinkageCurve
from soilcurve.volume_mass.smooth import SmoothShrinkage

_MOST_W = 100.0  # as a fraction: the wet end of the search for w, far beyond any peat


@dataclass(frozen=True, eq=False)
class VolumeMass:
    """Volume-mass properties at a series of points, or None where the inputs cannot give one. Densities in kg/m³."""

    saturation: Array
    w: Array | None = None
    void_ratio: Array | None = None
    theta: Array | None = None
    dry_density: Array | None = None
    density: Array | None = None


def volume_mass(w: Array, e: Array, gs: float) -> VolumeMass:
    """Every volume-mass property, from the water content, the void ratio and the specific gravity."""
    dry_density = gs * WATER_DENSITY / (1 + e)
    return VolumeMass(
        saturation=w * gs / e,
        w=w,
        void_ratio=e,
        theta=w * gs / (1 + e),
        dry_density=dry_density,
        density=dry_density * (1 + w),
    )


@dataclass(frozen=True)
class RigidSoil:
    """A soil of constant volume. Call it with measured amounts of water."""

    water: Water
    factor: float
    """S over the measured amount of water."""
    porosity: float | None
    gs: float | None
    start: State
    """The state at the start of drying."""
    porosity_assumed: bool = False
    """Whether the porosity is only the fitted θ_s, and so gives no void ratio or density."""

    def __call__(self, water: Array) -> VolumeMass:
        saturation = water * self.factor
        w = water if self.water == "w" else None
        if self.porosity is None:
            return VolumeMass(saturation, w)
        theta = saturation * self.porosity
        if self.porosity_assumed:
            return VolumeMass(saturation, w, theta=theta)
        void_ratio = np.full(water.shape, self.porosity / (1 - self.porosity))
        if self.gs is None:
            return VolumeMass(saturation, w, void_ratio, theta)
        return volume_mass(saturation * void_ratio / self.gs, void_ratio, self.gs)


@dataclass(frozen=True)
class ShrinkingSoil:
    """A soil whose void ratio follows a shrinkage curve. Call it with measured amounts of water."""

    water: Water
    curve: ShrinkageCurve | SmoothShrinkage
    """e against w, adjusted to the SWCC specimen."""
    gs: float
    start: State
    """The SWCC specimen's state at the start of drying."""
    zero_suction_w: float = 0.0
    ring_void_ratio: float | None = None
    """The void ratio of the fixed volume that θ readings refer to. Without it they refer to the current volume."""
    b_sh: float = 0.0
    """The shrinkage equation's b_sh after blending, even if the smooth curve is in use."""

    def __call__(self, water: Array) -> VolumeMass:
        w = self.gravimetric(water)
        with np.errstate(invalid="ignore"):  # rows without a reading stay NaN
            return volume_mass(w, self.curve(w), self.gs)

    @property
    def zero_suction_saturation(self) -> float:
        return self.zero_suction_w * self.gs / float(self.curve(self.zero_suction_w))

    def gravimetric(self, water: Array) -> Array:
        """The gravimetric water content w at each measured amount of water."""
        if self.water != "theta":
            return water
        if self.ring_void_ratio is not None:
            return water * (1 + self.ring_void_ratio) / self.gs
        # Bisection wants a falling function. It solves for every θ at once, and needs no import of SciPy.
        w = bisect(lambda w: -self._theta(w), -water, 0.0, _MOST_W)
        w = np.where(water > 0, w, 0.0)
        return np.where(np.isnan(water), np.nan, w)

    def measured_per_w(self, w: Array) -> Array:
        """The derivative of the measured amount of water with respect to w."""
        if self.water != "theta":
            return np.ones(w.shape)
        if self.ring_void_ratio is not None:
            return np.full(w.shape, self.gs / (1 + self.ring_void_ratio))
        return self._theta_per_w(w)

    def along(self, measured: Curve, suction: Array) -> tuple[Array, Array]:
        """θ and −dθ/dψ (1/kPa) from the measured curve alone, which is how the workflow paper gets them."""
        w = self.gravimetric(measured(suction))
        drying_rate = 0.0 - measured.derivative(suction) / self.measured_per_w(w)
        return self._theta(w), drying_rate * self._theta_per_w(w)

    def _theta(self, w: Array) -> Array:
        """θ over the current volume."""
        return w * self.gs / (1 + self.curve(w))

    def _theta_per_w(self, w: Array) -> Array:
        """dθ/dw, with θ over the current volume."""
        e = self.curve(w)
        porosity = e / (1 + e)
        return self.gs / (1 + e) * (1 - porosity * self.curve.elasticity(w))


Blend = RigidSoil | ShrinkingSoil

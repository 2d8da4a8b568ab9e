"""Blending: from the measured amount of water to every other volume-mass property."""

from dataclasses import dataclass, replace

import numpy as np

from soilcurve.arrays import Array, bisect
from soilcurve.bench.inputs import Inputs
from soilcurve.bench.state import MOST_SATURATION, State
from soilcurve.errors import CannotRun
from soilcurve.models import Curve
from soilcurve.notices import Log
from soilcurve.specimen import Water
from soilcurve.units import WATER_DENSITY
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.shrinkage import ShrinkageCurve, ShrinkageFit


@dataclass(frozen=True, eq=False)
class VolumeMass:
    """Properties at a series of points; None for one that the inputs cannot give. Densities in kg/m³."""

    saturation: Array
    w: Array | None = None
    void_ratio: Array | None = None
    theta: Array | None = None
    dry_density: Array | None = None
    density: Array | None = None


@dataclass(frozen=True)
class RigidSoil:
    """A soil of constant volume, in which S is `factor` times the measured amount of water."""

    water: Water
    factor: float
    porosity: float | None
    gs: float | None
    porosity_assumed: bool = False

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
        return _from_w(saturation * void_ratio / self.gs, void_ratio, self.gs)

    def theta_gradient(self, water: Array) -> Array | None:
        """dθ/d(measured water)."""
        return None if self.porosity is None else np.full(water.shape, self.factor * self.porosity)


@dataclass(frozen=True)
class ShrinkingSoil:
    """A soil that follows the shrinkage `curve`, as adjusted to the SWCC specimen."""

    water: Water
    curve: ShrinkageCurve
    gs: float

    def gravimetric(self, water: Array) -> Array:
        """w, from the measured amount of water."""
        if self.water != "theta":
            return water
        found = bisect(lambda w: -w * self.gs / (1 + self.curve(w)), -water, 0.0, 100.0)
        return np.where(np.isnan(water), np.nan, np.where(water > 0, found, 0.0))

    def __call__(self, water: Array) -> VolumeMass:
        w = self.gravimetric(water)
        with np.errstate(invalid="ignore"):  # rows without a reading stay NaN
            return _from_w(w, self.curve(w), self.gs)

    def theta_gradient(self, water: Array) -> Array:
        """dθ/d(measured water), volume change included."""
        if self.water == "theta":
            return np.ones(water.shape)
        return self._theta_per_w(water)

    def _theta_per_w(self, w: Array) -> Array:
        e = self.curve(w)
        return self.gs / (1 + e) * (1 - e / (1 + e) * self.curve.elasticity(w))

    def saturation_curve(self, measured: Curve) -> Curve:
        """S along the measured curve, point by point, with no second equation fitted to it."""

        def slope(psi: Array, *_: Array) -> Array:
            w = self.gravimetric(measured(psi))
            per_w = self.gs / self.curve(w) * (1 - self.curve.elasticity(w))
            return per_w * measured.slope(psi) / (self._theta_per_w(w) if self.water == "theta" else 1.0)

        equation = replace(
            measured.equation,
            # A corner in w is none in S if the soil first shrinks without losing saturation.
            parameters=tuple(replace(each, corner=False) for each in measured.equation.parameters),
            shape=lambda psi, *_: self(measured(psi)).saturation,
            slope=slope,
            inverse=None,
            envelope=None,
        )
        return Curve(equation, measured.values)


Blend = RigidSoil | ShrinkingSoil


def _from_w(w: Array, e: Array, gs: float) -> VolumeMass:
    dry_density = gs * WATER_DENSITY / (1 + e)
    return VolumeMass(w * gs / e, w, e, w * gs / (1 + e), dry_density, dry_density * (1 + w))


def blend_tests(inputs: Inputs, shrinkage: ShrinkageFit | None, swcc: RetentionFit | None, log: Log) -> Blend:
    """b_sh again, with the SWCC specimen's S0 (Eq. 4 of the workflow paper); or a rigid soil."""
    state = inputs.swcc_state
    state.require_sound()
    if shrinkage is None and not inputs.shrinkage.begun:
        soil = _rigid(inputs, swcc, log)
        log.warn(
            "There is no shrinkage test, so the soil is taken as rigid.", "For a clay, add a shrinkage test."
        )
        return soil
    if inputs.water == "saturation":
        log.warn(
            "Readings given as S already allow for volume change, so the shrinkage test is not used.",
            "Enter the readings as w to get e, θ and the densities.",
        )
        return RigidSoil("saturation", 1.0, None, None)
    curve = log.need(shrinkage, "shrinkage").curve
    if state.gs is None:
        raise CannotRun("Blending needs the specific gravity. Enter G_s on the Shrinkage or w-SWCC tab.")
    if state.saturation is None:
        log.warn(
            "The SWCC specimen's initial state is incomplete, so b_sh is not adjusted.",
            "Enter its initial water content and total density.",
        )
    else:
        curve = replace(curve, b_sh=curve.a_sh * state.saturation / state.gs)
    _compare_specimens(inputs.shrinkage_state, state, curve, log)
    return ShrinkingSoil(inputs.water, curve, state.gs)


def _rigid(inputs: Inputs, swcc: RetentionFit | None, log: Log) -> RigidSoil:
    state, water, porosity = inputs.swcc_state, inputs.water, inputs.rigid_porosity
    if inputs.porosity and porosity and abs(porosity - inputs.porosity) > 0.005:
        log.warn(
            f"The porosity entered is not used: G_s, w and ρ give {porosity * 100:.1f} %.",
            "Clear whichever is wrong.",
            ["swcc.porosity"],
        )
    if water == "saturation":
        return RigidSoil(water, 1.0, porosity, state.gs)
    top = log.need(swcc, "swcc").curve.top
    if porosity and water == "theta":
        factor = 1 / porosity
    elif porosity and state.gs:
        factor = state.gs * (1 - porosity) / porosity
    else:
        log.warn(
            "The initial state is incomplete, so the soil is taken as saturated at zero suction.",
            "Enter G_s, the initial water content and the total density for the true degree of saturation.",
        )
        if water == "theta" and top >= 1:
            raise CannotRun("The fitted θ_s is 100 % or more. Add readings near saturation, or fix θ_s.")
        if water == "theta":
            return RigidSoil(water, 1 / top, top, None, porosity_assumed=True)
        return RigidSoil(water, 1 / top, porosity, None)
    if top * factor > MOST_SATURATION:
        raise CannotRun(
            f"The curve starts at a degree of saturation of {top * factor * 100:.0f} %, which is impossible. "
            "Check the initial state or porosity against the wettest readings, and their units."
        )
    return RigidSoil(water, factor, porosity, state.gs)


def _compare_specimens(first: State, second: State, curve: ShrinkageCurve, log: Log) -> None:
    signs = []
    if first.gs and second.gs and abs(first.gs - second.gs) > 0.05:
        signs.append(f"G_s is {first.gs:.2f} and {second.gs:.2f}")
    if first.saturation and second.saturation and abs(first.saturation - second.saturation) > 0.1:
        signs.append(f"the initial S is {first.saturation * 100:.0f} % and {second.saturation * 100:.0f} %")
    if second.void_ratio and second.w:
        expected = float(curve(second.w))
        if abs(expected / second.void_ratio - 1) > 0.1:
            signs.append(
                f"the SWCC specimen starts at e = {second.void_ratio:.3f}, "
                f"where the blended shrinkage curve gives {expected:.3f}"
            )
    if signs:
        log.warn(
            f"The two specimens do not look like one soil: {'; '.join(signs)}.",
            "Check both initial states, and that the specimens were prepared alike.",
        )

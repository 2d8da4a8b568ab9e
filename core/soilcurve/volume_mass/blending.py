"""Blending: from the measured amount of water to every other volume-mass property."""

from dataclasses import dataclass, replace

import numpy as np

from soilcurve.base.arrays import Array, as_array, bisect
from soilcurve.base.errors import CannotRun
from soilcurve.base.units import WATER_DENSITY, Display
from soilcurve.bench.inputs import Inputs
from soilcurve.bench.state import MOST_SATURATION, State, state_at
from soilcurve.models import Curve
from soilcurve.records.notices import Fix, Log
from soilcurve.records.specimen import Water
from soilcurve.volume_mass.shrinkage import ShrinkageCurve, ShrinkageFit
from soilcurve.volume_mass.smooth import SmoothShrinkage

SOAKED = 0.9  # a shrinkage specimen at a lower S was not soaked itself, and cannot show how far soaking goes
_MOST_SWELL = 0.2  # beyond this gain in volume, a slip in the initial state is as likely as swelling
CONFIRM_SOAKING = Fix("It was soaked", (("swcc.soaking", "soaked"),), "--soaking soaked")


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
    """A soil of constant volume, in which S is `factor` times the measured amount of water.

    `start` is its state at the start of drying.
    """

    water: Water
    factor: float
    porosity: float | None
    gs: float | None
    start: State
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
        return from_w(saturation * void_ratio / self.gs, void_ratio, self.gs)


@dataclass(frozen=True)
class ShrinkingSoil:
    """A soil that follows the shrinkage `curve`, as adjusted to the SWCC specimen's state at the `start` of drying.

    `top_w` is w at zero suction. θ readings are over the volume at the `ring`'s void ratio, or without one
    over the current volume. `b_sh` is the hyperbola's after blending, whichever curve is used.
    """

    water: Water
    curve: ShrinkageCurve | SmoothShrinkage
    gs: float
    start: State
    top_w: float = 0.0
    ring: float | None = None
    b_sh: float = 0.0

    def gravimetric(self, water: Array) -> Array:
        """w, from the measured amount of water."""
        if self.water != "theta":
            return water
        if self.ring is not None:
            return water * (1 + self.ring) / self.gs
        found = bisect(lambda w: -w * self.gs / (1 + self.curve(w)), -water, 0.0, 100.0)
        return np.where(np.isnan(water), np.nan, np.where(water > 0, found, 0.0))

    def measured_per_w(self, w: Array) -> Array:
        """d(measured water)/dw."""
        if self.water != "theta":
            return np.ones(w.shape)
        if self.ring is not None:
            return np.full(w.shape, self.gs / (1 + self.ring))
        return self._theta_per_w(w)

    def _theta_per_w(self, w: Array) -> Array:
        e = self.curve(w)
        return self.gs / (1 + e) * (1 - e / (1 + e) * self.curve.elasticity(w))

    def along(self, measured: Curve, suction: Array) -> tuple[Array, Array]:
        """θ and −dθ/dψ (1/kPa) from the measured curve alone, which is how the workflow paper gets them."""
        w = self.gravimetric(measured(suction))
        drying = 0.0 - measured.derivative(suction) / self.measured_per_w(w)
        return w * self.gs / (1 + self.curve(w)), drying * self._theta_per_w(w)

    def __call__(self, water: Array) -> VolumeMass:
        w = self.gravimetric(water)
        with np.errstate(invalid="ignore"):  # rows without a reading stay NaN
            return from_w(w, self.curve(w), self.gs)

    @property
    def top_saturation(self) -> float:
        return self.top_w * self.gs / float(self.curve(self.top_w))


Blend = RigidSoil | ShrinkingSoil


def from_w(w: Array, e: Array, gs: float) -> VolumeMass:
    dry_density = gs * WATER_DENSITY / (1 + e)
    return VolumeMass(w * gs / e, w, e, w * gs / (1 + e), dry_density, dry_density * (1 + w))


def is_rigid(inputs: Inputs, shrinkage: ShrinkageFit | None) -> bool:
    return inputs.water == "saturation" or (shrinkage is None and not inputs.shrinkage.begun)


def blend_tests(
    inputs: Inputs, shrinkage: ShrinkageFit | None, top: float | None, soaked: bool, log: Log
) -> Blend:
    """b_sh again, with S at the start of drying (Eq. 4 of the workflow paper); or a rigid soil.

    `top` is the measured curve's value at zero suction, if there is a curve.
    """
    trimmed = inputs.swcc_state
    trimmed.require_sound()
    inputs.soaked_state.require_sound()
    if shrinkage is None and not inputs.shrinkage.begun:
        return _rigid(inputs, top, soaked, log)
    if inputs.water == "saturation":
        log.note(
            "shrinkage-unused",
            "Readings given as S already allow for volume change, so the shrinkage test is not used.",
            "Enter the readings as w to get e, θ and the densities.",
        )
        return RigidSoil("saturation", 1.0, None, None, trimmed)
    fitted = log.need(shrinkage, "shrinkage")
    if trimmed.gs is None:
        raise CannotRun(
            "Blending needs the specific gravity. Enter G_s on the Shrinkage or w-SWCC tab.", "gs-missing"
        )
    if top is None:
        top = max(getattr(trimmed, inputs.water) or 0.0, inputs.swcc.to_fit[1].max(initial=0.0))
    soil = ShrinkingSoil(inputs.water, fitted.used, trimmed.gs, trimmed, b_sh=fitted.curve.b_sh)
    soil = replace(soil, ring=_ring(inputs, soil, top, log))
    if soaked:
        soil = replace(soil, start=_soaked_start(inputs, soil, top, log))
    if soil.start.saturation is None:
        log.note(
            "b-sh-not-adjusted",
            "The SWCC specimen's initial state is incomplete, so b_sh is not adjusted.",
            "Enter its initial water content and total density.",
        )
    else:
        soil = _adjusted(soil, fitted, min(soil.start.saturation, 1.0))
    _compare_specimens(inputs.shrinkage_state, soil, log)
    held = trimmed.w if top == getattr(trimmed, inputs.water) else None
    return replace(soil, top_w=held or float(soil.gravimetric(as_array(top))))


def _adjusted(soil: ShrinkingSoil, fitted: ShrinkageFit, saturation: float) -> ShrinkingSoil:
    """With the shrinkage curve stretched along w, so that its wet end has this degree of saturation."""
    b_sh = fitted.curve.a_sh * saturation / soil.gs
    if fitted.smooth is None:
        return replace(soil, curve=replace(fitted.curve, b_sh=b_sh), b_sh=b_sh)
    wettest = float(fitted.fit.x[-1])
    reached = wettest * soil.gs / float(fitted.smooth(wettest))
    curve, top = fitted.smooth.stretched(reached / saturation), soil.start.w or wettest
    for _ in range(8):  # where e lags behind w, one stretch does not quite bring S down to 1
        curve = curve.stretched(max(top * soil.gs / float(curve(top)), 1.0))
    return replace(soil, curve=curve, b_sh=b_sh)


def _ring(inputs: Inputs, soil: ShrinkingSoil, top: float, log: Log) -> float | None:
    """The void ratio of the volume that θ readings refer to; None for the current one."""
    if inputs.water == "theta" and not inputs.theta_basis:
        log.caution(
            "theta-basis-unknown",
            "It is not said which volume θ refers to, so the current, shrunken volume is assumed. "
            "If the specimen was weighed in its ring, that makes the air-entry value far too low.",
            "Say which volume it is.",
            ["swcc.theta_basis"],
            [
                Fix("Initial (ring) volume", (("swcc.theta_basis", "initial"),), "--theta-basis initial"),
                Fix("Current volume", (("swcc.theta_basis", "current"),), "--theta-basis current"),
            ],
        )
    if inputs.water != "theta" or inputs.theta_basis != "initial":
        return None
    if porosity := inputs.rigid_porosity:
        return porosity / (1 - porosity)
    return float(soil.curve(soil.gravimetric(as_array(top))))  # at the start, the two volumes are one


def _soaked_start(inputs: Inputs, soil: ShrinkingSoil, top: float, log: Log) -> State:
    """Unless its volume was measured, the specimen swells only as far as it must to hold the water."""
    trimmed, start = inputs.swcc_state, inputs.soaked_state
    if start.saturation is None:
        w, least = float(soil.gravimetric(as_array(top))), trimmed.void_ratio or 0.0
        if inputs.water == "theta" and soil.ring is None:
            w = max(w, top * (1 + least) / soil.gs)
        reached = w * soil.gs / float(soil.curve(w))
        start = state_at(soil.gs, w, max(least, w * soil.gs / (reached if reached > SOAKED else 1.0)))
    _tell_of_soaking(inputs, start, log)
    return start


def _swell(trimmed: State, start: State) -> float:
    """The gain in volume, as a share of that as trimmed."""
    return trimmed.dry_density / start.dry_density - 1 if trimmed.dry_density and start.dry_density else 0.0


def _tell_of_soaking(inputs: Inputs, start: State, log: Log) -> None:
    swell, show = _swell(inputs.swcc_state, start), Display().text
    message = "The specimen was soaked after weighing, so drying starts"
    if inputs.soaking == "auto":
        message = "The readings start wetter than the initial state, so the specimen is taken as soaked. Drying starts"
    if start.w and start.saturation:
        message += f" at w = {show(start.w, 'water', 3)} and S = {show(start.saturation, 'water', 3)}"
    else:
        message += " at the top of the curve"
    message += f", after swelling by {swell * 100:.0f} %." if swell >= 0.005 else "."
    if inputs.soaking != "auto":
        log.note(
            "soaked", message, "" if inputs.soaked_state.w else "Enter the soaked state if it was measured."
        )
    elif swell > _MOST_SWELL:
        remedy = "That is much: check the initial water content and density, or confirm the soaking."
        log.caution("soaked-and-swelled", message, remedy, ["swcc.initial.w"], [CONFIRM_SOAKING])
    else:
        log.note("soaked", message, "If it was not soaked, check the initial water content.")


def _rigid(inputs: Inputs, top: float | None, soaked: bool, log: Log) -> RigidSoil:
    state, water, porosity = inputs.swcc_state, inputs.water, inputs.rigid_porosity
    if inputs.porosity and porosity and abs(porosity - inputs.porosity) > 0.005:
        log.caution(
            "porosity-unused",
            f"The porosity entered is not used: G_s, w and ρ give {porosity * 100:.1f} %.",
            "Clear whichever is wrong.",
            ["swcc.porosity"],
        )
    if soaked:
        state = _rigid_start(inputs, log.need(top, "swcc"), log)
        porosity = state.void_ratio / (1 + state.void_ratio) if state.void_ratio else porosity
    if water == "saturation":
        return RigidSoil(water, 1.0, porosity, state.gs, state)
    top = log.need(top, "swcc")
    if porosity and water == "theta":
        factor = 1 / porosity
    elif porosity and state.gs:
        factor = state.gs * (1 - porosity) / porosity
    else:
        log.note(
            "assumed-saturated",
            "The initial state is incomplete, so the soil is taken as saturated at zero suction.",
            "Enter G_s, the initial water content and the total density for the true degree of saturation.",
        )
        if water == "theta" and top >= 1:
            raise CannotRun(
                "The fitted θ_s is 100 % or more. Add readings near saturation, or fix θ_s.",
                "theta-impossible",
            )
        if water == "theta":
            return RigidSoil(water, 1 / top, top, None, state, porosity_assumed=True)
        return RigidSoil(water, 1 / top, porosity, None, state)
    if top * factor > MOST_SATURATION:
        raise CannotRun(
            f"The curve starts at a degree of saturation of {top * factor * 100:.0f} %, which is impossible. "
            "Check the initial state or porosity against the wettest readings, and their units.",
            "saturation-impossible",
        )
    return RigidSoil(water, factor, porosity, state.gs, state)


def _rigid_start(inputs: Inputs, top: float, log: Log) -> State:
    """The soaked state, at the volume as trimmed if that can hold the water."""
    trimmed, start = inputs.swcc_state, inputs.soaked_state
    gs, e = trimmed.gs, trimmed.void_ratio
    if start.saturation is None and gs and e:
        w = {"w": top, "theta": top * (1 + e) / gs, "saturation": top * e / gs}[inputs.water]
        start = state_at(gs, w, e)
        if inputs.water == "w" and w * gs / e > MOST_SATURATION:
            swollen = state_at(gs, w, w * gs)
            if inputs.soaking == "soaked" or _swell(trimmed, swollen) <= _MOST_SWELL:
                start = swollen
                log.caution(
                    "swells-but-taken-as-rigid",
                    "The specimen must have swelled to hold its water, so it probably shrinks as it dries. "
                    "Taken as rigid, it gets too low an air-entry value.",
                    "Add a shrinkage test, or check the initial state.",
                )
    _tell_of_soaking(inputs, start, log)
    return start


def _compare_specimens(first: State, soil: ShrinkingSoil, log: Log) -> None:
    signs, second = [], soil.start
    if first.gs and second.gs and abs(first.gs - second.gs) > 0.05:
        signs.append(f"G_s is {first.gs:.2f} and {second.gs:.2f}")
    if first.saturation and second.saturation and abs(first.saturation - second.saturation) > 0.1:
        signs.append(f"the initial S is {first.saturation * 100:.0f} % and {second.saturation * 100:.0f} %")
    if second.void_ratio and second.w:
        expected = float(soil.curve(second.w))
        if abs(expected / second.void_ratio - 1) > 0.1:
            signs.append(
                f"the SWCC specimen starts at e = {second.void_ratio:.3f}, "
                f"where the blended shrinkage curve gives {expected:.3f}"
            )
    if signs:
        log.caution(
            "specimens-differ",
            f"The two specimens do not look like one soil: {'; '.join(signs)}.",
            "Check both initial states, that the specimens were prepared alike, and whether one was soaked.",
        )

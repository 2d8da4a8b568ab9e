"""One specimen's functions as a solver needs them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.analysis import Analysis
from soilcurve.arrays import Array, OfSuction, as_array
from soilcurve.errors import CannotRun
from soilcurve.models import Curve
from soilcurve.numerals import significant
from soilcurve.properties.permeability.function import SHRINKAGE_LEFT_OUT, Prediction
from soilcurve.properties.permeability.void_ratio import VoidRatioLaw
from soilcurve.properties.storage import Storage
from soilcurve.units import DRY_SUCTION
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.writers.fe.text import one_line

LEAST_RELATIVE = 1e-12  # without k_s: a gravel's k over the default lower limit of k

_NO_KS = "The saturated permeability k_s is missing; enter it on the Permeability tab, or give --ks."
_NO_POROSITY = (
    "The porosity is missing; on the w-SWCC tab enter it, or G_s with the initial water content and "
    "total density, or give --porosity."
)
_WARNED = ("shrinkage", "swcc", "blend", "s_swcc", "air_entry", "permeability", "storage")


def suction_at(function: OfSuction, value: float) -> float:
    """Where a falling function first reaches `value`, in kPa; the dry end if it never does.

    A few grids are quicker than bisection here, because θ may itself be found by bisection.
    """
    wet, dry = 1e-12, DRY_SUCTION
    for _ in range(4):
        grid = np.geomspace(wet, dry, 257)
        index = 1 + np.count_nonzero(function(grid[1:-1]) > value)
        wet, dry = float(grid[index - 1]), float(grid[index])
    return dry


@dataclass(frozen=True, eq=False)
class Material:
    """The soil as the solver sees it: a constant `porosity`, filled to `saturation`. `number` counts from 1.

    To `carry` "theta", the porosity is θ at zero suction and the saturation is θ/θ_s, so that a rigid
    skeleton stores the right water. To carry "saturation", they are the initial porosity and the true S.
    Suctions are in kPa. Whatever needs a missing input raises `CannotRun`.
    """

    analysis: Analysis
    carry: str
    number: int

    @property
    def name(self) -> str:
        return one_line(self.analysis.specimen.name)

    @property
    def s_curve(self) -> Curve:
        if self.analysis.s_swcc is None:
            raise CannotRun(f"There is no retention curve. {self.analysis.reasons['s_swcc']}")
        return self.analysis.s_swcc.curve

    @property
    def flow(self) -> Prediction:
        if self.analysis.permeability is None:
            raise CannotRun(f"There is no permeability function. {self.analysis.reasons['permeability']}")
        return self.analysis.permeability.chosen

    @property
    def storage(self) -> Storage:
        if self.analysis.storage is None:
            raise CannotRun(_NO_POROSITY)
        return self.analysis.storage

    @property
    def shrinks(self) -> bool:
        return isinstance(self.analysis.blend, ShrinkingSoil)

    def require(self, *, porosity: bool) -> None:
        """Names every missing input at once, so that the user is not sent back twice."""
        self.s_curve  # noqa: B018 (a missing curve is the first cause)
        missing = [] if self.flow.saturated else [_NO_KS]
        if porosity and self.analysis.storage is None:
            missing.append(_NO_POROSITY)
        if missing:
            raise CannotRun(" ".join(missing))

    @property
    def ks(self) -> float:
        """k at zero suction, in m/s."""
        if not self.flow.saturated:
            raise CannotRun(_NO_KS)
        return self.flow.saturated

    @cached_property
    def porosity(self) -> float:
        storage = self.storage
        start = storage.blend(storage.curve(np.zeros(1)))
        if self.carry == "theta" or start.void_ratio is None:
            share = 1.0 if self.carry == "theta" else float(start.saturation[0])
            porosity = float(storage.theta(0.0)) / share
        else:
            porosity = float(start.void_ratio[0] / (1 + start.void_ratio[0]))
        if not 0 < porosity < 1:
            raise CannotRun(
                f"The curve gives a porosity of {porosity:.0%}, which is impossible. Check the wettest readings."
            )
        return porosity

    def true_saturation(self, suction: ArrayLike) -> Array:
        return np.minimum(self.s_curve(suction), 1.0)

    def saturation(self, suction: ArrayLike) -> Array:
        if self.carry == "saturation":
            return self.true_saturation(suction)
        return self.storage.theta(suction) / self.porosity

    def theta(self, suction: ArrayLike) -> Array:
        return self.porosity * self.saturation(suction)

    def capacity(self, suction: ArrayLike) -> Array:
        """The slope −dθ/dψ of `theta`, in 1/kPa."""
        if self.carry == "theta":
            return self.storage.unfloored(suction)
        return np.where(self.s_curve(suction) > 1, 0.0, -self.porosity * self.s_curve.derivative(suction))

    @property
    def least_relative(self) -> float:
        flow = self.flow
        return min(flow.minimum / flow.saturated, 1.0) if flow.saturated else LEAST_RELATIVE

    def relative(self, suction: ArrayLike) -> Array:
        """k/k_s, with the effect of shrinkage and the lower limit of k."""
        return np.maximum(self.flow.total_relative(suction), self.least_relative)

    @property
    def law(self) -> VoidRatioLaw | None:
        """k(e), where it is part of `relative`."""
        return self.analysis.permeability.law if self.analysis.permeability else None

    def desaturation(self) -> OfSuction:
        """k_r for a solver that applies k(e) itself. It levels off where the product reaches the lower limit."""
        flow = self.flow
        least = float(flow.relative(suction_at(flow.total_relative, self.least_relative)))
        return lambda suction: np.maximum(flow.relative(suction), max(least, self.least_relative))

    def wetting(self) -> OfSuction | None:
        """`saturation` on wetting. The typical shift that every specimen starts with does not count."""
        entered, found = self.analysis.specimen.hysteresis, self.analysis.hysteresis
        measured = self.analysis.checked.hysteresis.readings.used.any()
        if not (measured or entered.method != "shift" or entered.shift is not None):
            return None
        if found is None:
            raise CannotRun(f"There is no wetting curve. {self.analysis.reasons['hysteresis']}")
        curve = found.chosen

        def saturation(suction: ArrayLike) -> Array:
            """The same water gives the same S on either path, so S is read at the drying curve's suction."""
            psi = as_array(suction)
            if "ξ" in curve.parameters:
                drying = psi * 10 ** curve.parameters["ξ"]
            else:
                drying = np.nan_to_num(curve.drying.suction(curve(psi)), nan=DRY_SUCTION)
            return self.saturation(np.clip(drying, psi, DRY_SUCTION))

        return saturation

    def turns(self, first: float, last: float) -> Array:
        """Suctions that trace the curves, crowded wherever one may turn sharply."""
        analysis = self.analysis
        fits = [each for each in (analysis.swcc, analysis.s_swcc) if each]
        starts = [
            analysis.air_entry.suction if analysis.air_entry else None,
            analysis.checked.permeability.start,
        ]
        corners = [each for each in starts if each and first < each < last]
        return np.concatenate([corners, *(each.curve.nodes(first, last, 50, every=12) for each in fits)])

    def origin(self) -> list[str]:
        """Where the curves come from."""
        notes = []
        if self.analysis.estimated:
            notes.append(
                "The curves are estimated from the grading, not measured: for preliminary design only."
            )
        elif len(measured := self.analysis.inputs.swcc.to_fit[0]):
            notes.append(
                f"The readings span {measured.min():.4g} to {measured.max():.4g} kPa; outside that, the curves "
                "are extrapolated."
            )
        else:
            notes.append("The retention curve comes from typed parameters, with no readings.")
        warnings = [each for each in self.analysis.warnings if each.stage in _WARNED]
        # What shrinkage does to k depends on the target, so its own notes say that.
        notes += [f"Warning. {each}" for each in warnings if each.message != SHRINKAGE_LEFT_OUT]
        top = self.s_curve.top
        if self.carry == "saturation" and top > 1.0005:
            notes.append(f"The fitted S starts at {significant(top)}, and is cut off at 1.")
        if self.analysis.permeability:
            flow = self.flow
            level = "k_s is not known, and k_r stops at 1e-12"
            if flow.saturated:
                given = self.analysis.checked.permeability.ks or self.law or flow.matched
                level = (
                    f"k_s = {significant(flow.saturated)} m/s{'' if given else ' (from the method, not entered)'}"
                    f", and k stops at {flow.saturated * self.least_relative:.4g} m/s"
                )
            notes.append(f"Permeability: {flow.method.title}; {level}.")
        return notes

    def carried(self) -> str:
        """Which measure of water the solver gets."""
        if self.carry == "theta":
            what = f"Carries θ, with θ_s = {significant(self.porosity)} as the porosity and θ/θ_s as the saturation."
            use = (
                " The soil shrinks, so this is not the true S: it gives the right water balance on a rigid "
                "skeleton. For a model that deforms, carry the saturation instead."
            )
        else:
            porosity = f", in a porosity of {significant(self.porosity)}" if self.analysis.storage else ""
            what = f"Carries the true S, from {significant(float(self.true_saturation(0.0)))}{porosity}."
            use = (
                " The soil shrinks, so this suits a model that deforms; on a rigid skeleton the water balance "
                "is wrong. For flow alone, carry θ instead."
            )
        return what + use * self.shrinks

    def void_ratio_effect(self) -> list[str]:
        """What `relative` does about shrinkage."""
        if not (self.shrinks and self.analysis.permeability):
            return []
        if self.flow.shrinkage or self.flow.method.name == "matrix":
            return [
                "k includes the effect of shrinkage: do not let the solver vary k with void ratio as well."
            ]
        return ["k leaves out the effect of shrinkage, since no k(e) law is chosen."]

    def notes(self) -> list[str]:
        return [*self.origin(), self.carried(), *self.void_ratio_effect()]

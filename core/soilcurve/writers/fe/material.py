"""One specimen's functions as a solver needs them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import as_entered, significant
from soilcurve.base.units import DRY_SUCTION
from soilcurve.chain.analysis import EXPORTED, Analysis
from soilcurve.properties.permeability.prediction import Prediction, error_sentence
from soilcurve.properties.permeability.void_ratio import VoidRatioLaw
from soilcurve.properties.storage import Storage
from soilcurve.records.notices import Notice
from soilcurve.volume_mass.functions import SoilFunctions
from soilcurve.writers.fe.text import one_line

LEAST_RELATIVE = 1e-12  # without k_s: a gravel's k over the default lower limit of k

NO_KS = "The saturated permeability k_s is missing; enter it on the Permeability tab."
NO_POROSITY = (
    "The porosity is missing; on the w-SWCC tab enter it, or G_s with the initial water content and "
    "total density."
)
_ASSUMPTIONS = ("rigid", "assumed-saturated", "soaked", "oversize-corrected")
"""The notes that tell a modeller what soil the numbers stand for."""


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

    What it is to `carry` is one of three. With "theta-initial" or "theta", that water content at zero suction is
    the porosity, and its share of that the saturation; only the first conserves water in a mesh that does not
    deform. With "saturation", they are the initial porosity and the true S.
    Suctions are in kPa. Whatever needs a missing input raises `CannotRun`.
    """

    analysis: Analysis
    carry: str
    number: int

    @property
    def name(self) -> str:
        return one_line(self.analysis.specimen.name)

    @property
    def functions(self) -> SoilFunctions:
        if self.analysis.functions is None:
            raise CannotRun(f"There is no retention curve. {self.analysis.reason('s_swcc')}", "no-curve")
        return self.analysis.functions

    @property
    def flow(self) -> Prediction:
        if self.analysis.permeability is None:
            raise CannotRun(
                f"There is no permeability function. {self.analysis.reason('permeability')}",
                "no-permeability",
            )
        return self.analysis.permeability.chosen

    @property
    def _no_volume(self) -> str:
        reason = self.analysis.reason("storage")
        return reason if reason and reason.code != "volume-unknown" else NO_POROSITY

    @property
    def storage(self) -> Storage:
        if self.analysis.storage is None:
            raise CannotRun(self._no_volume, "volume-unknown")
        return self.analysis.storage

    @property
    def shrinks(self) -> bool:
        return self.analysis.functions is not None and self.analysis.functions.shrinks

    def require(self, *, porosity: bool) -> None:
        """Names every missing input at once, so that the user is not sent back twice."""
        self.functions  # noqa: B018 (a missing curve is the first cause)
        missing = [] if self.flow.saturated else [NO_KS]
        if porosity and self.analysis.storage is None:
            missing.append(self._no_volume)
        if missing:
            raise CannotRun(" ".join(missing), "inputs-missing")

    @property
    def ks(self) -> float:
        """k at zero suction, in m/s."""
        if not self.flow.saturated:
            raise CannotRun(NO_KS, "ks-missing")
        return self.flow.saturated

    @property
    def carries_water(self) -> bool:
        return self.carry != "saturation"

    @property
    def symbol(self) -> str:
        """Of the water content that is carried. The two are one in a soil that does not shrink."""
        return "θ_i" if self.carry == "theta-initial" and self.shrinks else "θ"

    def _water(self, suction: ArrayLike) -> Array:
        functions = self.storage.functions
        return functions.theta_initial(suction) if self.carry == "theta-initial" else functions.theta(suction)

    @cached_property
    def porosity(self) -> float:
        e = float(self.storage.functions.void_ratio(0.0))
        porosity = float(self._water(0.0)) if self.carries_water else e / (1 + e)
        if not 0 < porosity < 1:
            raise CannotRun(
                f"The curve gives a porosity of {porosity:.0%}, which is impossible. Check the wettest readings.",
                "porosity-impossible",
            )
        return porosity

    def saturation(self, suction: ArrayLike) -> Array:
        if self.carries_water:
            return self._water(suction) / self.porosity
        return np.minimum(self.functions.saturation(suction), 1.0)

    def theta(self, suction: ArrayLike) -> Array:
        return self.porosity * self.saturation(suction)

    def capacity(self, suction: ArrayLike) -> Array:
        """The slope −dθ/dψ of `theta`, in 1/kPa."""
        if self.carries_water:
            functions = self.storage.functions
            return (
                functions.capacity(suction) if self.carry == "theta" else functions.capacity_initial(suction)
            )
        return np.where(
            self.functions.saturation(suction) > 1, 0.0, self.porosity * self.functions.draining(suction)
        )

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
            raise CannotRun(
                f"There is no wetting curve. {self.analysis.reason('hysteresis')}", "no-wetting-curve"
            )
        curve = found.chosen

        def saturation(suction: ArrayLike) -> Array:
            """The same water gives the same S on either path, so S is read at the drying curve's suction."""
            psi = as_array(suction)
            if curve.shift is not None:
                drying = psi * 10**curve.shift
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
        traced = [each.curve.nodes(first, last, 50, every=12) for each in fits]
        return np.concatenate([corners, *(traced or [self.functions.nodes(first, last, 50)])])

    def _quoted(self, notice: Notice) -> str:
        """The notice on one printable line, since it may quote a user's text."""
        text = str(notice)
        text = "".join(each if each.isprintable() else " " for each in text)
        return f"{notice.level.capitalize()}. {text}"

    def origin(self) -> list[str]:
        """Where the curves come from."""
        notes = [self.analysis.origin.caveat] if self.analysis.origin.caveat else []
        if len(measured := self.analysis.inputs.swcc.to_fit[0]):
            notes.append(
                f"The readings span {as_entered(measured.min(), 4)} to {as_entered(measured.max(), 4)} kPa; "
                "outside that, the curves are extrapolated."
            )
        notes += [
            self._quoted(each)
            for each in self.analysis.warnings
            if each.stage in EXPORTED and (each.level != "note" or each.code in _ASSUMPTIONS)
        ]
        top = float(self.functions.saturation(0.0))
        if self.carry == "saturation" and top > 1.0005:
            notes.append(f"The fitted S starts at {significant(top)}, and is cut off at 1.")
        return notes + self._about_k()

    def _about_k(self) -> list[str]:
        """How k was found, and how far off it may be."""
        permeability = self.analysis.permeability
        if permeability is None:
            return []
        flow = permeability.chosen
        if flow.saturated:
            source = "" if flow.ks else " (predicted, not measured)"
            least = flow.saturated * self.least_relative
            level = f"k_s = {significant(flow.saturated)} m/s{source}, and k stops at {least:.4g} m/s"
        else:
            level = "k_s is not known, and k_r stops at 1e-12"
        notes = [f"Permeability: {flow.method.title}; {level}."]
        if permeability.recommendation:
            notes.append(self.analysis.method_reason)
        notes.append(error_sentence(flow))
        if apart := permeability.disagreement:
            here, there = (float(each.k(apart.suction)) for each in (flow, apart.other))
            notes.append(
                f"For comparison, k at {significant(apart.suction, 2)} kPa is {here:.2g} m/s here, "
                f"and {there:.2g} m/s by the other method ({apart.other.method.title})."
            )
        if flow.vapour:
            notes.append(
                "k is that of liquid flow, held level from where vapour flow takes over. The rise and fall of "
                "vapour flow in drier soil is left out, so that k never rises with suction."
            )
        return notes

    def carried(self) -> str:
        """Which measure of water the solver gets."""
        symbol = self.symbol
        if self.carries_water:
            what = (
                f"Carries {symbol}, with its value at zero suction, {significant(self.porosity)}, as the porosity, "
                "and its share of that as the saturation."
            )
        else:
            porosity = f", in a porosity of {significant(self.porosity)}" if self.analysis.storage else ""
            what = f"Carries the true S, from {significant(float(self.saturation(0.0)))}{porosity}."
        use = {
            "theta-initial": " The soil shrinks, and θ_i is its water over the initial volume: a fixed mesh then "
            "releases the water that the soil does. It is not the true S, which a model that deforms needs.",
            "theta": " The soil shrinks, and θ is its water over the current volume: a fixed mesh then releases "
            "too little water. To conserve it, carry θ over the initial volume.",
            "saturation": " The soil shrinks, so this suits a model that deforms; on a rigid skeleton the water "
            "balance is wrong. For flow alone, carry θ over the initial volume.",
        }[self.carry]
        return what + use * self.shrinks

    def void_ratio_effect(self) -> list[str]:
        """What `relative` does about shrinkage."""
        if not (self.shrinks and self.analysis.permeability):
            return []
        if self.flow.shrinkage or self.flow.method.from_theta:
            return [
                "k includes the effect of shrinkage: do not let the solver vary k with void ratio as well."
            ]
        if self.flow.matched:
            return [
                "k includes the effect of shrinkage as far as the measured k shows it. No k(e) law is chosen."
            ]
        return ["k leaves out the effect of shrinkage, since no k(e) law is chosen."]

    def notes(self) -> list[str]:
        return [*self.origin(), self.carried(), *self.void_ratio_effect()]

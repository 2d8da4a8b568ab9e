"""A permeability function, with its band and its error."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.base.numerals import as_entered
from soilcurve.properties.permeability.methods import FlowMethod
from soilcurve.volume_mass.integrals import Tabulated


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The limits of the 90 % band, as multiples of k at zero suction.

    `typical` is the root-mean-square error in log10 k to expect at suctions where k was not measured.
    If readings cover all the suctions at which water flows, it `is_among_readings`.
    """

    lower: OfSuction
    upper: OfSuction
    typical: float
    is_among_readings: bool = False


@dataclass(frozen=True, eq=False)
class Prediction:
    """One permeability function. `saturated` is k at zero suction in m/s, or None if nothing gives it.

    `relative` is the effect of desaturation, and `shrinkage` that of the void ratio; both start at 1.
    It is `matched` if measured k has corrected it, and `error` is its root-mean-square misfit to them in log10 k.
    `ks` is `saturated` if that was measured. With `vapour`, k is the sum of both flows and may rise again in dry
    soil; `minimum` is then the k at which vapour takes over, where a solver's table levels off.
    """

    method: FlowMethod
    relative: OfSuction
    saturated: float | None
    minimum: float
    shrinkage: OfSuction | None = None
    detail: str = ""
    matched: bool = False
    error: float | None = None
    ks: float | None = None
    vapour: OfSuction | None = None
    uncertainty: Uncertainty | None = None

    def total_relative(self, suction: ArrayLike) -> Array:
        """k/k(0): both effects, without the minimum."""
        return self.relative(suction) * (self.shrinkage(suction) if self.shrinkage else 1.0)

    def levelled(self, relative: Array) -> Array:
        """k in m/s for these multiples of k(0), held at the minimum as in a solver's table."""
        if self.saturated is None:
            return np.full(np.shape(relative), np.nan)
        return np.maximum(self.saturated * relative, min(self.minimum, self.saturated))

    def _absolute(self, suction: ArrayLike, relative: Array) -> Array:
        if not (self.vapour and self.saturated):
            return self.levelled(relative)
        return np.minimum(self.saturated * relative + self.vapour(suction), self.ks or np.inf)

    def k(self, suction: ArrayLike) -> Array:
        """k in m/s; NaN where there is no saturated value."""
        return self._absolute(suction, self.total_relative(suction))

    def relative_band(self, suction: ArrayLike) -> tuple[Array, Array]:
        """The limits of the 90 % band as multiples of k(0). They coincide if the error is not known."""
        own = self.total_relative(suction)
        if self.uncertainty is None:
            return own, own
        return np.minimum(self.uncertainty.lower(suction), own), np.maximum(
            self.uncertainty.upper(suction), own
        )

    def band(self, suction: ArrayLike) -> tuple[Array, Array] | None:
        """The limits in m/s between which nine in ten measurements of k would lie."""
        if self.uncertainty is None:
            return None
        lower, upper = self.relative_band(suction)
        return self._absolute(suction, lower), self._absolute(suction, upper)

    @property
    def typical_error(self) -> float | None:
        """In log10 k, where k was not measured. A function with no level has its method's error."""
        return self.uncertainty.typical if self.uncertainty else self.method.error

    def scaled(self, factor: float) -> "Prediction":
        """The same function, with every k of liquid flow multiplied by `factor`."""
        if self.saturated is None:
            return self
        return replace(self, saturated=self.saturated * factor, ks=self.ks and self.ks * factor)


def separate_effects(
    suction: Array, total: Array, effect: Array | None
) -> tuple[OfSuction, OfSuction | None]:
    """A falling k/k(0) as the product of desaturation and shrinkage, given the `effect` of a k(e) law.

    Desaturation cannot raise k, so where the total falls less than the law says, the effect of shrinkage yields.
    """
    whole = Tabulated.of(suction, total)
    if effect is None:
        return whole, None
    desaturation = Tabulated.of(suction, np.minimum(total / effect, 1.0))
    return desaturation, lambda at: as_array(whole(at) / desaturation(at))


def factor(orders: float) -> str:
    """An error in log10 k, in words."""
    return f"a factor of {as_entered(10**orders, 2)}"


def error_sentence(flow: Prediction) -> str:
    """How far k may be off."""
    if flow.typical_error is None:
        return "Typical error of k: not known for this method; allow a factor of 30 or more."
    where = " at suctions where it was not measured" if flow.error is not None else ""
    if flow.uncertainty and flow.uncertainty.is_among_readings:
        where = " among the readings, and more in drier soil, as the band shows"
    return (
        f"Typical error of k: {factor(flow.typical_error)}{where}. "
        "That is known from natural soils, and is untested on compacted ones."
    )

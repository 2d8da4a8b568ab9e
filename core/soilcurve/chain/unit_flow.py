"""A soil unit's permeability: log k pooled from its specimens' own functions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.errors import CannotRun
from soilcurve.base.literature import source
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.pooling import Bound, Bounded, Pooled, pooled_logs
from soilcurve.chain.unit_water import LOGS, SUCTIONS
from soilcurve.properties.permeability.function import Permeability
from soilcurve.properties.permeability.methods import FlowBasis, FlowMethod, FlowShape
from soilcurve.properties.permeability.prediction import Prediction, Uncertainty, separate_effects
from soilcurve.properties.permeability.structure import still_full
from soilcurve.properties.permeability.void_ratio import EXPONENTS, VoidRatioLaw
from soilcurve.records.notices import Log
from soilcurve.records.project import BandKind
from soilcurve.volume_mass.functions import SoilFunctions
from soilcurve.volume_mass.integrals import Tabulated

_MOST_K = 0.1  # m/s: clean gravel, in which flow already departs from Darcy's law


def _no_shape(basis: FlowBasis, log: Log) -> FlowShape:
    raise CannotRun("Only a soil unit has a pooled permeability.", "unknown-method")


def _pooled_method(includes_shrinkage: bool) -> FlowMethod:
    return FlowMethod(
        "pooled", "Pooled from the specimens", source(), _no_shape, from_theta=includes_shrinkage
    )


def _law_through(total: Array, void_ratio: Array, ks: float, air_entry: float) -> VoidRatioLaw:
    """The k(e) law that follows k/k(0) best up to the air-entry value (kPa), where shrinkage is all that acts."""
    saturated = air_entry >= SUCTIONS
    shrunk = np.log(void_ratio / void_ratio[0])[saturated]
    fallen = np.log(total * (1 + void_ratio) / (1 + void_ratio[0]))[saturated]
    exponent = float(shrunk @ fallen / (shrunk @ shrunk + 1e-12))
    return VoidRatioLaw(float(void_ratio[0]), ks, float(np.clip(exponent, *EXPONENTS)))


@dataclass(frozen=True, eq=False)
class UnitFlow:
    """The permeability of `members` that all have a function. If none of them has a level, it is k_r alone."""

    members: Sequence[Analysis]
    weights: Array
    holds: BandKind

    @cached_property
    def flows(self) -> list[Prediction]:
        return [each.permeability.chosen for each in self.members if each.permeability]

    @property
    def is_absolute(self) -> bool:
        return self.flows[0].saturated is not None

    def _log_of(self, flow: Prediction, relative: Array) -> Array:
        return np.log10(flow.levelled(relative) if self.is_absolute else relative)

    @cached_property
    def each_log_k(self) -> Array:
        """A row of log10 k for each specimen, at `SUCTIONS`. The first value is that at zero suction."""
        suction = np.append(0.0, SUCTIONS[1:])
        return as_array([self._log_of(flow, flow.total_relative(suction)) for flow in self.flows])

    def _trust(self) -> Array:
        """Each specimen's weight at each suction. Near zero suction a measured k_s outranks any prediction."""
        trust = np.outer(self.weights, np.ones(len(SUCTIONS)))
        if any(flow.ks for flow in self.flows):
            unmeasured = np.array([flow.ks is None for flow in self.flows])
            trust[unmeasured] *= 1 - still_full(np.append(0.0, SUCTIONS[1:]))
        return trust

    @cached_property
    def _pooled(self) -> tuple[Bounded, Array]:
        suction, curves = np.append(0.0, SUCTIONS[1:]), self.each_log_k
        bands = [flow.relative_band(suction) for flow in self.flows]
        lower = as_array([self._log_of(flow, band[0]) for flow, band in zip(self.flows, bands, strict=True)])
        upper = as_array([self._log_of(flow, band[1]) for flow, band in zip(self.flows, bands, strict=True)])
        bounded, spread = pooled_logs(curves, curves - lower, upper - curves, self._trust(), self.holds)
        bounded["lower"] = np.maximum(bounded["lower"], np.log10(self.minimum))
        bounded["upper"] = np.minimum(bounded["upper"], max(np.log10(_MOST_K), curves.max()))
        return bounded, spread

    @property
    def highest_ks(self) -> float:
        """The highest measured k_s in m/s, or if there is none, the highest upper limit of a predicted one."""
        measured = [flow.ks for flow in self.flows if flow.ks]
        return max(measured or [float(flow.levelled(flow.relative_band(0.0)[1])) for flow in self.flows])

    @cached_property
    def minimum(self) -> float:
        """The lowest of the specimens' lower limits of k, in m/s."""
        if not self.is_absolute:
            return float(10 ** self.each_log_k.min())
        return min(min(flow.minimum, flow.saturated or np.inf) for flow in self.flows)

    def at(self, bound: Bound, suction: ArrayLike) -> Array:
        """k in m/s, or k_r if there is no level."""
        log_suction = np.log10(np.maximum(as_array(suction), SUCTIONS[0]))
        return as_array(10 ** np.interp(log_suction, LOGS, self._pooled[0][bound]))

    @property
    def ks(self) -> Pooled | None:
        """k at zero suction in m/s. Its count is that of the measured values, if there are any."""
        if not self.is_absolute:
            return None
        count = sum(flow.ks is not None for flow in self.flows) or len(self.flows)
        mean, lower, upper = (float(self.at(bound, 0.0)) for bound in ("mean", "lower", "upper"))
        return Pooled(count, mean, float(10 ** self._pooled[1][0]), lower, upper)

    def _uncertainty(self, saturated: float) -> Uncertainty:
        """The unit's own band, and the root mean square of its specimens' typical errors."""
        errors = as_array([flow.typical_error or 0.0 for flow in self.flows])
        typical = float(np.sqrt(np.average(errors**2, weights=self.weights)))
        lower = Tabulated.of(SUCTIONS, self.at("lower", SUCTIONS) / saturated)
        upper = Tabulated.of(SUCTIONS, self.at("upper", SUCTIONS) / saturated)
        return Uncertainty(lower, upper, typical)

    def permeability(self, bound: Bound, functions: SoilFunctions, air_entry: float | None) -> Permeability:
        """This bound of k, as the function of a soil that has these `functions` and this air-entry value (kPa)."""
        k = self.at(bound, SUCTIONS)
        saturated, total = float(k[0]), k / k[0]
        law = effect = None
        if functions.shrinks and any(flow.shrinkage for flow in self.flows):
            void_ratio = functions.void_ratio(SUCTIONS)
            law = _law_through(total, void_ratio, saturated, air_entry or SUCTIONS[-1])
            effect = law(void_ratio) / saturated
        relative, shrinkage = separate_effects(SUCTIONS, total, effect)
        method = _pooled_method(all(flow.method.from_theta or flow.matched for flow in self.flows))
        if not self.is_absolute:
            return Permeability(
                Prediction(method, relative, None, self.flows[0].minimum, shrinkage), {}, None
            )
        is_measured = any(flow.ks for flow in self.flows)
        chosen = Prediction(
            method,
            relative,
            saturated,
            self.minimum,
            shrinkage,
            ks=saturated if is_measured else None,
            uncertainty=self._uncertainty(saturated),
        )
        return Permeability(chosen, {}, law)


def unit_flow(members: Sequence[Analysis], weights: Array, holds: BandKind) -> UnitFlow | None:
    """The pooled permeability of those members that give k, or else of those that give k_r."""
    flows = [each.permeability.chosen if each.permeability else None for each in members]
    chosen = [at for at, flow in enumerate(flows) if flow and flow.saturated]
    chosen = chosen or [at for at, flow in enumerate(flows) if flow]
    if not chosen:
        return None
    return UnitFlow([members[at] for at in chosen], weights[chosen], holds)

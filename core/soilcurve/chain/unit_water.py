"""A soil unit's retention: θ pooled from its specimens, and the S and e that go with each bound of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array, log_grid
from soilcurve.bench.state import State
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.pooling import Bound, Bounded, Pooled, pooled_water, slid
from soilcurve.records.project import BandKind
from soilcurve.volume_mass.blending import RigidSoil, VolumeMass, from_w
from soilcurve.volume_mass.functions import InterpolatedCurve, SoilFunctions

LOGS = np.linspace(-6, 6, 1201)  # log10 of kPa: fine enough for the steepest sand
SUCTIONS = 10**LOGS
_ESTIMATE_ERROR = 0.04  # of θ. Estimates share it, so it does not show in their spread
_MOST_POROSITY = 0.99


@dataclass(frozen=True, eq=False)
class PooledFunctions(SoilFunctions):
    """A consistent set that is given at points. `measured` is the void ratio, and `water_initial` is θ_i."""

    water_initial: InterpolatedCurve = field(kw_only=True)
    does_shrink: bool = field(kw_only=True)

    def __call__(self, suction: ArrayLike) -> VolumeMass:
        saturation, e, gs = self.saturation(suction), self.void_ratio(suction), self.blend.gs
        if gs is None:
            return VolumeMass(saturation, None, e, self.theta(suction))
        return from_w(saturation * e / gs, e, gs)

    @property
    def shrinks(self) -> bool:
        return self.does_shrink

    def void_ratio(self, suction: ArrayLike) -> Array:
        return self.measured(suction)

    def shrinking(self, suction: Array) -> Array:
        return 0.0 - self.measured.slope(suction) / suction

    def theta_initial(self, suction: ArrayLike) -> Array:
        return self.water_initial(suction)

    def capacity_initial(self, suction: ArrayLike) -> Array:
        psi = np.maximum(as_array(suction), SUCTIONS[0])
        return as_array(0.0 - self.water_initial.slope(psi) / psi)

    def nodes(self, first: float, last: float, per_cycle: int, every: int = 1) -> Array:
        return log_grid(first, last, max(per_cycle, 50))


@dataclass(frozen=True, eq=False)
class UnitWater:
    """The retention of specimens that all give θ. Curves are at `SUCTIONS`, with a row for each specimen."""

    members: Sequence[Analysis]
    weights: Array
    holds: BandKind

    @cached_property
    def sets(self) -> list[SoilFunctions]:
        return [each.functions for each in self.members if each.functions]

    @cached_property
    def each_theta(self) -> Array:
        return np.minimum.accumulate([each.theta(SUCTIONS) for each in self.sets], axis=1)

    @cached_property
    def shrinks(self) -> bool:
        return any(each.shrinks for each in self.sets)

    def _error(self, member: Analysis, functions: SoilFunctions) -> float:
        """The error in θ of one specimen's curve. The scatter of readings averages out of the unit's mean."""
        if member.estimated:
            return _ESTIMATE_ERROR
        if self.holds == "mean" or member.s_swcc is None:
            return 0.0
        return (member.s_swcc.fit.rmse or 0.0) * float(functions.theta(0.0))

    def _pooled(self, curves: Array) -> Bounded:
        errors = list(map(self._error, self.members, self.sets))
        scatter = float(np.sqrt(np.average(np.square(errors), weights=self.weights)))
        return pooled_water(LOGS, curves, self.weights, scatter, self.holds)

    @cached_property
    def theta(self) -> Bounded:
        """Water over the current volume."""
        return self._pooled(self.each_theta)

    @cached_property
    def theta_initial(self) -> Bounded:
        """Water over the initial volume, which a fixed mesh takes. It is pooled itself, so its bounds are in order."""
        if not self.shrinks:
            return self.theta
        pooled = self._pooled(
            np.minimum.accumulate([each.theta_initial(SUCTIONS) for each in self.sets], axis=1)
        )
        # A bound's loss of volume stays within what the specimens show.
        volumes = as_array([1 + each.void_ratio(SUCTIONS) for each in self.sets])
        volumes /= as_array([[1 + each.initial_void_ratio] for each in self.sets])
        volumes = np.minimum.accumulate(volumes, axis=1)
        least, most = volumes.min(axis=0), volumes.max(axis=0)
        return {
            bound: np.clip(pooled[bound], theta * least, theta * most) for bound, theta in self.theta.items()
        }

    def _mean(self, values: ArrayLike) -> Array:
        return as_array(np.average(as_array(values), axis=0, weights=self.weights))

    def _shrinking_porosity(self, bound: Bound, air_entry: Pooled | None, initial: float) -> Array:
        """The porosity along the bound's θ, such that air enters at about the bound's air-entry value."""
        theta = self.theta[bound]
        target = getattr(air_entry, bound) if air_entry else 1.0
        entries = [each.air_entry.suction if each.air_entry else target for each in self.members]
        saturations = as_array([each.saturation(SUCTIONS) for each in self.sets])
        saturation = self._mean(slid(LOGS, saturations, np.log10(as_array(entries) / target)))
        shape = theta / np.maximum(saturation, 1e-12)
        porosity = np.minimum.accumulate(initial * shape / shape[0])
        # Far beyond air entry the ratio of θ to S means little, and the soil has stopped shrinking.
        dry_void_ratio = as_array([each.void_ratio(SUCTIONS[-1]) for each in self.sets])
        dry = float(self._mean(dry_void_ratio / (1 + dry_void_ratio)))
        if air_entry:
            own = np.interp(np.log10(target), LOGS, theta)
            usual = np.interp(np.log10(air_entry.mean), LOGS, self.theta["mean"])
            dry *= float(np.clip(own / usual, 0.5, 1.0))
        return np.maximum(porosity, min(dry, initial))

    def functions(self, bound: Bound, air_entry: Pooled | None) -> PooledFunctions:
        """The consistent set whose θ is this bound. `air_entry` is the unit's, in kPa."""
        theta = self.theta[bound]
        top_saturation = min(float(self._mean([each.saturation(0.0) for each in self.sets])), 1.0)
        initial = min(float(theta[0]) / top_saturation, _MOST_POROSITY)
        porosity = np.full(len(theta), initial)
        if self.shrinks:
            porosity = self._shrinking_porosity(bound, air_entry, initial)
        gs_values = [each.blend.gs for each in self.sets if each.blend.gs]
        gs = float(np.mean(gs_values)) if gs_values else None
        return PooledFunctions(
            saturation=InterpolatedCurve(LOGS, theta / porosity),
            measured=InterpolatedCurve(LOGS, porosity / (1 - porosity)),
            blend=RigidSoil("theta", 1 / initial, initial, gs, State(gs)),
            water_initial=InterpolatedCurve(LOGS, self.theta_initial[bound]),
            does_shrink=self.shrinks,
        )

"""Making a specimen's permeability function, by the recommended method or by a named one."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array, falling, log_grid
from soilcurve.base.units import DRY_SUCTION
from soilcurve.fitting.student import Z_90
from soilcurve.properties.permeability import kriging
from soilcurve.properties.permeability.evidence import Evidence
from soilcurve.properties.permeability.methods import INTEGRAL, MATRIX, METHODS, FlowMethod, FlowShape
from soilcurve.properties.permeability.prediction import Prediction, Uncertainty, separate_effects
from soilcurve.properties.permeability.structure import CRACKS_DRAINED, still_full
from soilcurve.properties.permeability.vapour import takeover
from soilcurve.records.notices import Log
from soilcurve.records.specimen import Preparation
from soilcurve.volume_mass.integrals import Tabulated

_STEP_WIDTH = 3.0  # the ratio of the suctions between which a soil without cracks leaves its k_s
_NEAR_A_READING = 0.25  # log cycles
_JUDGED_CYCLES = 3  # the typical error is that over so many log cycles from air entry
_STILL_FLOWING = 1e-4  # and only until k is this share of its value there
_BEYOND_THE_CURVE = 1e-20  # k_r: a reading out there would drag the level toward infinity
_FAR_ABOVE_KS = 10.0


@dataclass(frozen=True, eq=False)
class Predictor:
    """`minimum` is the lower limit of k in m/s, unless `vapour` flow takes its place."""

    evidence: Evidence
    preparation: Preparation
    minimum: float
    vapour: OfSuction | None

    @property
    def has_readings(self) -> bool:
        return len(self.evidence.basis.k) > 0

    @property
    def follows_protocol(self) -> bool:
        """Whether the recommended function is the published integral, just as it stands."""
        basis = self.evidence.basis
        if self.has_readings:
            return False
        if self.preparation != "undisturbed" or self.evidence.effect:
            return True
        if not basis.ks:
            return basis.storage is None
        return list(self.evidence.shares(self.preparation)) == ["intact"]

    def recommended(self, log: Log) -> Prediction:
        """The best estimate from all the evidence. It is named after the prediction that counts most in it."""
        if self.follows_protocol:
            return self.by_method(METHODS[INTEGRAL], False, log)
        evidence = self.evidence
        is_intact = evidence.structure(self.preparation) == "intact"
        method = METHODS[INTEGRAL if is_intact else MATRIX]
        if is_intact or evidence.basis.storage:
            detail = method.shape(evidence.basis, log).detail
        else:
            detail = "with a usual porosity, since the soil's own is not known"
        found = self._from_logs(method, evidence.expected(self.preparation).mean, evidence.effect)
        return self._completed(replace(found, detail=detail, matched=self.has_readings))

    def by_method(self, method: FlowMethod, match: bool, log: Log) -> Prediction:
        """A named method's function. With `match`, the measured k corrects it as it does the recommended one."""
        shape, ks = method.shape(self.evidence.basis, log), self.evidence.basis.ks
        effect = None if method.from_theta else self.evidence.effect
        if match and (level := self._matched_level(shape, effect)):
            found = self._from_logs(method, self._corrected(method, shape, level, effect), effect)
            return self._completed(replace(found, detail=shape.detail, matched=True))
        relative = shape.relative
        if shape.level and ks:
            relative = self._joined(method, relative, shape.level / ks)
            if shape.level > _FAR_ABOVE_KS * ks:
                log.caution(
                    "method-above-ks",
                    f"{method.title} starts {shape.level / ks:.3g} times above k_s, so k stays at k_s until the "
                    "two meet.",
                    "Check k_s and its unit, and compare with another method.",
                )
        found = Prediction(method, relative, ks or shape.level, self.minimum, effect, shape.detail, ks=ks)
        return self._completed(found)

    def _is_cracked(self) -> bool:
        return self.evidence.structure(self.preparation) == "cracked"

    def _kept(self, suction: ArrayLike) -> Array:
        """The share of the gap between k_s and a lower prediction that is still there at each suction."""
        air_entry = self.evidence.basis.air_entry
        if air_entry is None or self._is_cracked():
            return still_full(suction)
        # The step comes at air entry, but is over by the first reading, which the method was fitted to.
        measured_at = self.evidence.basis.suction
        last = min(_STEP_WIDTH * air_entry, measured_at[measured_at > 0].min(initial=np.inf))
        return still_full(suction, min(air_entry, last / _STEP_WIDTH), last)

    def _joined(self, method: FlowMethod, relative: OfSuction, ratio: float) -> OfSuction:
        """k_r that starts at 1 and meets `ratio` times `relative`, continuously and without ever rising."""

        def joined(suction: ArrayLike) -> Array:
            left = 1 - self._kept(suction)
            if (
                method.from_theta
            ):  # its fall before air entry is that of natural soils, and so part of the step
                return as_array(np.minimum(relative(suction) * ratio, 1.0) ** left)
            return as_array(np.minimum(relative(suction) * ratio ** (left if ratio < 1 else 1.0), 1.0))

        return joined

    def _matched_level(self, shape: FlowShape, effect: OfSuction | None) -> float | None:
        """The k(0) in m/s that brings a shape closest to the readings, in log k. None if there are none on it."""
        suction, k = (10**each for each in self.evidence.readings)
        relative = shape.relative(suction) * (effect(suction) if effect else 1.0)
        usable = relative > _BEYOND_THE_CURVE
        return float(np.exp(np.log(k / relative)[usable].mean())) if usable.any() else None

    def _corrected(
        self, method: FlowMethod, shape: FlowShape, matched_level: float, effect: OfSuction | None
    ) -> Array:
        """log k of a named method, corrected near each reading."""
        evidence = self.evidence
        suction, ks = evidence.suction, evidence.basis.ks
        # Without cracks, k_s is the level of a method that has none of its own.
        stands_on_ks = bool(ks) and shape.level is None and not self._is_cracked()
        relative = shape.relative
        if ks and not stands_on_ks:
            relative = self._joined(method, relative, matched_level / ks)
        fall = -np.log10(relative(suction))
        mean = np.log10(ks or matched_level) - fall + (np.log10(effect(suction)) if effect else 0.0)
        if stands_on_ks:
            prior = evidence.intact_prior(mean, fall)
        else:
            prior = evidence.natural_prior(mean, self._kept(suction) if ks else 0 * suction)
        measured_at, measured = evidence.readings
        on_curve = shape.relative(10**measured_at) > _BEYOND_THE_CURVE
        return kriging.corrected(prior, measured_at[on_curve], measured[on_curve]).mean

    def _from_logs(self, method: FlowMethod, log_k: Array, effect: OfSuction | None) -> Prediction:
        """A function through these values of log k that never rises, and starts at any measured k_s."""
        suction, ks = self.evidence.suction, self.evidence.basis.ks
        log_k = falling(np.minimum(log_k, np.log10(ks)) if ks else log_k)
        saturated = ks or float(10 ** log_k[0])
        total = 10**log_k / saturated
        total[0] = 1.0
        relative, shrinkage = separate_effects(suction, total, effect(suction) if effect else None)
        return Prediction(method, relative, saturated, self.minimum, shrinkage, ks=ks)

    def _completed(self, flow: Prediction) -> Prediction:
        """The function with its vapour flow, its band and its misfit to the readings."""
        saturated = flow.saturated
        if saturated is None:
            return flow
        if self.vapour:
            liquid = flow.total_relative
            least = takeover(lambda suction: saturated * liquid(suction), self.vapour)
            flow = replace(flow, minimum=least, vapour=self.vapour)
        flow = replace(flow, uncertainty=self._uncertainty(flow, saturated))
        if not self.has_readings:
            return flow
        basis, effect = self.evidence.basis, self.evidence.effect
        measured = basis.k * effect(basis.suction) if effect else basis.k
        misfit = np.log10(flow.k(basis.suction) / measured)
        return replace(flow, error=float(np.sqrt(np.mean(misfit**2))))

    def _uncertainty(self, flow: Prediction, saturated: float) -> Uncertainty:
        """The band is what the evidence says, whichever function is chosen. One that strays from it errs more."""
        evidence = self.evidence
        suction, ks = evidence.suction, evidence.basis.ks
        expected = evidence.expected(self.preparation)
        scatter = kriging.READING_ERROR * (1 - still_full(suction) if ks else np.ones(len(suction)))
        variance = expected.variance + scatter**2
        half_width = Z_90 * np.sqrt(variance)
        lower = 10 ** (expected.mean - half_width) / saturated
        upper = 10 ** (expected.mean + half_width) / saturated
        # k never rises, so it is no lower than at any drier point. `Tabulated` does the same for the upper limit.
        lower = np.maximum.accumulate(lower[::-1])[::-1]
        if ks:
            lower, upper = np.minimum(lower, 1.0), np.minimum(upper, 1.0)
            lower[0] = upper[0] = 1.0
        own = np.log10(flow.levelled(flow.total_relative(suction)))
        likely = np.log10(flow.levelled(np.minimum(10**expected.mean, ks or np.inf) / saturated))
        squared_error = variance + (own - likely) ** 2
        judged, is_among_readings = self._judged_suctions(flow)
        typical = np.sqrt(np.interp(np.log10(judged), evidence.log_suction, squared_error).mean())
        return Uncertainty(
            Tabulated.of(suction, lower), Tabulated.of(suction, upper), float(typical), is_among_readings
        )

    def _judged_suctions(self, flow: Prediction) -> tuple[Array, bool]:
        """The suctions (kPa) over which the typical error is taken, and whether they lie among the readings.

        They are those at which k falls and no reading is near, if there are any.
        """
        first = max(self.evidence.basis.air_entry or 0.0, CRACKS_DRAINED)
        last = min(first * 10**_JUDGED_CYCLES, DRY_SUCTION)
        suction = log_grid(min(first, last / 10), last, 10)
        distances = np.abs(np.log10(suction)[:, None] - self.evidence.readings[0])
        is_far = distances.min(axis=1, initial=np.inf) > _NEAR_A_READING
        k = flow.levelled(flow.total_relative(suction))
        is_flowing = k > max(flow.minimum, _STILL_FLOWING * k[0])
        if (is_far & is_flowing).any():
            return as_array(suction[is_far & is_flowing]), False
        if is_flowing.any():
            return as_array(suction[is_flowing]), True
        return suction, False

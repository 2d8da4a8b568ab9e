"""All that is known of one specimen's k: a prediction for each pore structure, corrected by k_s and measured k.

`tests/benchmarks/learning.py` calibrates the errors of the matrix estimate, and checks the result on sites left out.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.base.errors import CannotRun
from soilcurve.base.units import DRY_SUCTION
from soilcurve.properties.permeability import kriging, matrix
from soilcurve.properties.permeability.kriging import Posterior, Prior
from soilcurve.properties.permeability.methods import FlowBasis
from soilcurve.properties.permeability.structure import (
    CRACKS_DRAINED,
    Structure,
    is_tight_clay,
    still_full,
    structure_chances,
    uniformity,
)
from soilcurve.properties.permeability.void_ratio import VoidRatioLaw
from soilcurve.records.specimen import Preparation

_MIDDLE = 1.3  # log10 of 20 kPa, amid the measured k of the calibration
_CALIBRATED = (-1.0, 3.0)  # log10 of the suctions (kPa) between which a trend in the errors is known
_STEP_ERROR = 1.2  # in log k, halfway down a step from k_s, whose place is not known
_UNSEEN_CRACKS = 1.3  # in log k at zero suction: how far a k_s that was not measured is from the matrix's
_HANDOVER = (
    0.5  # log cycles of fall in k, over which a uniform soil leaves the integral for the matrix estimate
)
_UNKNOWN_LEVEL = 2.5  # in log k: without k_s, the integral may lie anywhere
_FILM_MARGIN = 3.0  # log cycles: film flow keeps any soil within this of the matrix estimate

# The integral's errors in a soil without cracks. No measured k of compacted soil was at hand to calibrate them.
_ERROR_AT_AIR_ENTRY = 0.3
_ENTERING = 0.05  # the share of the water that has drained when that error sets in
_ERROR_PER_CYCLE = 0.2  # of the fall in k, both shared and local
_MOST_CYCLES = 8.0
_SHRINKAGE_ERROR = 0.7  # of the Kozeny-Carman effect, where no k(e) law is chosen


@dataclass(frozen=True)
class MatrixErrors:
    """How measured log k departs from the matrix estimate. The first three are standard deviations.

    `level` is shared by the whole curve, `slope` grows with each log cycle from 20 kPa, and `local` fades over
    `reach` log cycles. Within one soil the estimate falls too slowly, by `tilt` in each log cycle.
    A densely measured retention curve has errors `dense` times as large.
    """

    level: float = 0.39
    slope: float = 0.34
    local: float = 0.63
    reach: float = 0.74
    tilt: float = -0.27
    dense: float = 0.67


MATRIX_ERRORS = MatrixErrors()


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays are at each of `suction` (kPa), and hold log10 of k in m/s.

    `effect` is that of the k(e) law, if one is chosen. `is_dense` marks the curve of an evaporation test.
    """

    basis: FlowBasis
    effect: OfSuction | None
    is_dense: bool
    errors: MatrixErrors = MATRIX_ERRORS
    constants: tuple[float, ...] = matrix.CONSTANTS

    @cached_property
    def readings(self) -> tuple[Array, Array]:
        """log10 of the suctions and of the measured k, as the correction takes them."""
        basis = self.basis
        suction = np.clip(basis.suction, self._first_suction, DRY_SUCTION)
        k = basis.k * self.effect(basis.suction) if self.effect else basis.k
        return kriging.binned(suction, k)

    @property
    def _first_suction(self) -> float:
        """A suction (kPa) at which the soil is as good as saturated."""
        return min(1e-4, (self.basis.air_entry or 1.0) / 10)

    @cached_property
    def suction(self) -> Array:
        basis = self.basis
        traced = basis.functions.nodes(self._first_suction, DRY_SUCTION, 40, every=6)
        corners = [each for each in (basis.air_entry, basis.start, CRACKS_DRAINED) if each]
        every = np.unique(np.concatenate([traced, corners, 10 ** self.readings[0]]))
        return as_array(every[np.append(True, every[1:] > every[:-1] * (1 + 1e-9))])

    @cached_property
    def log_suction(self) -> Array:
        return np.log10(self.suction)

    @cached_property
    def _matrix(self) -> Array:
        suction, theta, integral = matrix.matrix_terms(self.basis.functions)
        k = np.maximum(matrix.matrix_k(suction, theta, integral, self.constants), 1e-40)
        return as_array(np.interp(self.log_suction, np.log10(suction), np.log10(k)))

    @cached_property
    def _fall(self) -> Array | None:
        """The log cycles by which the integral has fallen. None if it has no air-entry value to start from."""
        try:
            return -np.log10(self.basis.integral(self.suction))
        except CannotRun:
            return None

    def natural_prior(self, mean: Array, kept: Array, doubt_at_zero: float = 0.0) -> Prior:
        """A prediction with the errors of the matrix estimate. k_s removes the share `kept` of them."""
        errors = self.errors
        scale = (1 - kept) * (errors.dense if self.is_dense else 1.0)
        from_middle = np.clip(self.log_suction, _CALIBRATED[0], None) - _MIDDLE
        shared = (
            errors.level * scale,
            errors.slope * scale * from_middle,
            doubt_at_zero * still_full(self.suction),
        )
        local = np.hypot(errors.local * scale, _STEP_ERROR * 4 * kept * (1 - kept))
        return Prior(self.log_suction, mean, shared, local, errors.reach)

    def intact_prior(self, mean: Array, fall: Array) -> Prior:
        """A prediction with the errors of the integral, which grow from nothing with its `fall` in log cycles."""
        functions = self.basis.functions
        saturation = functions.saturation(self.suction)
        drained = 1 - saturation / saturation[0]
        entered = drained**2 / (drained**2 + _ENTERING**2)
        growing = _ERROR_PER_CYCLE * np.minimum(fall, _MOST_CYCLES)
        shrinking = np.zeros(len(mean))
        if functions.shrinks:
            void_ratio = functions.void_ratio(self.suction)
            effect = -np.log10(VoidRatioLaw(float(void_ratio[0]), 1.0)(void_ratio))
            shrinking = effect * (_ERROR_PER_CYCLE if self.effect else _SHRINKAGE_ERROR)
        level = np.full(len(mean), 0.0 if self.basis.ks else _UNKNOWN_LEVEL)
        local = np.sqrt((_ERROR_AT_AIR_ENTRY * entered) ** 2 + growing**2 + (shrinking / 2) ** 2)
        return Prior(self.log_suction, mean, (growing, shrinking, level), local, self.errors.reach)

    def _tilted_matrix(self) -> Array:
        """The matrix estimate, turned about the readings to the slope that single soils show."""
        measured_at = self.readings[0]
        if not len(measured_at):
            return self._matrix
        pivot = np.clip(measured_at.mean(), *_CALIBRATED)
        return as_array(self._matrix + self.errors.tilt * (np.clip(self.log_suction, *_CALIBRATED) - pivot))

    def _joined_to_ks(self, wet: Array | float, kept: Array) -> Prior:
        """The matrix estimate, reached from the `wet` prediction as the share `kept` falls from 1 to 0."""
        assert self.basis.ks
        mean = kept * wet + (1 - kept) * self._tilted_matrix()
        return self.natural_prior(np.minimum(mean, np.log10(self.basis.ks)), kept)

    def _integral_prior(self, fall: Array) -> Prior:
        level = np.log10(self.basis.ks) if self.basis.ks else self._matrix[0]
        saturated = level + (np.log10(self.effect(self.suction)) if self.effect else 0.0)
        least = np.minimum(self._matrix - _FILM_MARGIN, saturated - _FILM_MARGIN)
        return self.intact_prior(np.maximum(saturated - fall, least), fall)

    @cached_property
    def priors(self) -> dict[Structure, Prior]:
        """A prediction for each structure that the inputs allow."""
        ks, fall = self.basis.ks, self._fall
        found: dict[Structure, Prior] = {}
        if ks:
            found["cracked"] = self._joined_to_ks(np.log10(ks), still_full(self.suction))
        else:
            found["cracked"] = self.natural_prior(self._tilted_matrix(), 0 * self.suction, _UNSEEN_CRACKS)
        if fall is None:
            return found
        if ks:
            found["uniform"] = self._joined_to_ks(np.log10(ks) - fall, np.exp(-fall / _HANDOVER))
        else:
            found["uniform"] = self.natural_prior(self._tilted_matrix(), 0 * self.suction)
        if ks or len(self.basis.k):
            found["intact"] = self._integral_prior(fall)
        return found

    @cached_property
    def _posteriors(self) -> dict[Structure, Posterior]:
        return {key: kriging.corrected(prior, *self.readings) for key, prior in self.priors.items()}

    @cached_property
    def _chance_of_no_cracks(self) -> float:
        basis = self.basis
        over_matrix = basis.ks / 10 ** self._matrix[0] if basis.ks else 1.0
        return max(uniformity(basis.s_swcc), is_tight_clay(basis.air_entry, over_matrix))

    def shares(self, preparation: Preparation) -> dict[Structure, float]:
        """How probable each structure is. Choosing a k(e) law says that the soil shrinks as one body."""
        taken_as = "slurry" if self.effect else preparation
        chances = structure_chances(taken_as, self._chance_of_no_cracks, self.basis.air_entry)
        return kriging.probabilities(self._posteriors, chances)

    def structure(self, preparation: Preparation) -> Structure:
        """The most probable structure."""
        shares = self.shares(preparation)
        return max(shares, key=shares.__getitem__)

    def expected(self, preparation: Preparation) -> Posterior:
        """The best estimate of log k, with its variance."""
        return kriging.averaged(self._posteriors, self.shares(preparation))

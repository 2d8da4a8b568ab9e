"""The 90 % band and the typical error of a permeability function.

The band is what the evidence says, whichever function is chosen. A function that strays from the best estimate
has a larger typical error.
"""

import numpy as np

from soilcurve.base.arrays import Array, as_array, log_grid
from soilcurve.base.units import DRY_SUCTION
from soilcurve.fitting.student import Z_90
from soilcurve.properties.permeability.evidence import Evidence
from soilcurve.properties.permeability.kriging import READING_ERROR
from soilcurve.properties.permeability.prediction import Prediction, Uncertainty
from soilcurve.properties.permeability.structure import CRACKS_DRAINED, still_full
from soilcurve.records.specimen import Preparation
from soilcurve.volume_mass.integrals import Tabulated

_JUDGED_CYCLES = 3  # the typical error is that over so many log cycles from air entry
_STILL_FLOWING = 1e-4  # and only until k is this share of its value there
_NEAR_A_READING = 0.25  # log cycles


def uncertainty_of(flow: Prediction, evidence: Evidence, preparation: Preparation) -> Uncertainty | None:
    """The band and the typical error of a function, or None if it has no k at zero suction."""
    saturated = flow.saturated
    if saturated is None:
        return None
    expected = evidence.expected(preparation)
    variance = expected.variance + _reading_scatter(evidence) ** 2
    lower, upper = _relative_limits(expected.mean, variance, saturated, evidence)

    expected_k = np.minimum(10**expected.mean, evidence.basis.ks or np.inf)
    expected_log_k = np.log10(flow.levelled(expected_k / saturated))
    own_log_k = np.log10(flow.levelled(flow.total_relative(evidence.suction)))
    squared_error = variance + (own_log_k - expected_log_k) ** 2
    judged, is_among_readings = _judged_suctions(flow, evidence)
    mean_squared_error = np.interp(np.log10(judged), evidence.log_suction, squared_error).mean()
    return Uncertainty(lower, upper, float(np.sqrt(mean_squared_error)), is_among_readings)


def _reading_scatter(evidence: Evidence) -> Array:
    """The standard deviation of one more reading of log k. It vanishes at zero suction if k_s was measured."""
    if evidence.basis.ks:
        return READING_ERROR * (1 - still_full(evidence.suction))
    return np.full(len(evidence.suction), READING_ERROR)


def _relative_limits(
    log_k: Array, variance: Array, saturated: float, evidence: Evidence
) -> tuple[Tabulated, Tabulated]:
    """The lower and upper 90 % limits of k, as multiples of the `saturated` k."""
    half_width = Z_90 * np.sqrt(variance)
    lower = 10 ** (log_k - half_width) / saturated
    upper = 10 ** (log_k + half_width) / saturated
    # k never rises, so it is no lower than at any drier point. `Tabulated` does the same for the upper limit.
    lower = np.maximum.accumulate(lower[::-1])[::-1]
    if evidence.basis.ks:
        lower = np.minimum(lower, 1.0)
        upper = np.minimum(upper, 1.0)
        lower[0] = upper[0] = 1.0
    return Tabulated.of(evidence.suction, lower), Tabulated.of(evidence.suction, upper)


def _judged_suctions(flow: Prediction, evidence: Evidence) -> tuple[Array, bool]:
    """The suctions (kPa) over which the typical error is taken, and whether they lie among the readings.

    They are those at which water still flows and no reading is near, if there are any.
    """
    first = max(evidence.basis.air_entry or 0.0, CRACKS_DRAINED)
    last = min(first * 10**_JUDGED_CYCLES, DRY_SUCTION)
    suction = log_grid(min(first, last / 10), last, 10)
    log_measured_suction, _ = evidence.log_readings
    distances = np.abs(np.log10(suction)[:, None] - log_measured_suction)
    is_unmeasured = distances.min(axis=1, initial=np.inf) > _NEAR_A_READING
    k = flow.levelled(flow.total_relative(suction))
    is_flowing = k > max(flow.minimum, _STILL_FLOWING * k[0])
    if (is_unmeasured & is_flowing).any():
        return as_array(suction[is_unmeasured & is_flowing]), False
    if is_flowing.any():
        return as_array(suction[is_flowing]), True
    return suction, False

"""The statistics of a soil unit: the mean and the 90 % limits of a few specimens' values, or of their curves.

A curve is given by its values at `SUCTIONS`, and an array of curves has a row for each specimen. `holds` says
what the limits are to hold: one more "specimen" (a prediction interval) or the unit's "mean" (a confidence interval).
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from soilcurve.base.arrays import Array, as_array, non_increasing
from soilcurve.fitting.student import Z_90, student_t
from soilcurve.records.project import BandKind

Bound = Literal["mean", "lower", "upper"]
BOUNDS: tuple[Bound, ...] = ("mean", "lower", "upper")
BoundCurves = dict[Bound, Array]
"""The mean curve and its two limits."""

LOG_SUCTIONS = np.linspace(-6, 6, 1201)  # log10 of kPa: fine enough for the steepest sand
SUCTIONS = 10**LOG_SUCTIONS

_LEAST_COUNT = 2.0  # Student's t needs a degree of freedom
_USUAL_LOG_K_SPREAD = 0.4  # the standard deviation of log10 k among the specimens of one soil
_MOST_THETA = 0.99
_LEAST_FOR_OUTLIER = 4  # specimens


def _effective_count(weights: Array) -> float:
    """How many specimens of equal weight these are worth (Kish), and at least two."""
    return max(float(weights.sum() ** 2 / (weights @ weights)), _LEAST_COUNT)


def _t_factor(count: float, holds: BandKind) -> float:
    """The number of standard deviations from the mean to a 5 % limit, for so many specimens."""
    variance_ratio = 1 + 1 / count if holds == "specimen" else 1 / count
    return float(student_t(count - 1, 0.95) * np.sqrt(variance_ratio))


def _mean_and_deviation(values: Array, weights: Array) -> tuple[Array, Array]:
    """The weighted mean and sample standard deviation over the specimens."""
    shares = weights / weights.sum()
    count = _effective_count(weights)
    mean = shares @ values
    variance = shares @ (values - mean) ** 2 * count / (count - 1)
    return as_array(mean), as_array(np.sqrt(variance))


@dataclass(frozen=True)
class Pooled:
    """A log-normal quantity, pooled from `count` specimens, with its 90 % limits.

    The `mean` and the standard deviation (`spread`) are geometric.
    """

    count: int
    mean: float
    spread: float
    lower: float
    upper: float

    def at(self, bound: Bound) -> float:
        """The mean, or one of the limits."""
        return {"mean": self.mean, "lower": self.lower, "upper": self.upper}[bound]


def pool_lognormal(values: Array, weights: Array, holds: BandKind) -> Pooled | None:
    """Pool a positive quantity, which is NaN for a specimen that lacks it. One value alone is its own limits."""
    known = values > 0
    if not known.any():
        return None
    log_mean, log_deviation = map(float, _mean_and_deviation(np.log(values[known]), weights[known]))
    half_width = _t_factor(_effective_count(weights[known]), holds) * log_deviation
    logs = [log_mean, log_deviation, log_mean - half_width, log_mean + half_width]
    mean, spread, lower, upper = np.exp(logs).tolist()
    return Pooled(int(known.sum()), mean, spread, lower, upper)


def pool_log_k(
    log_k: Array, error_below: Array, error_above: Array, weights: Array, holds: BandKind
) -> tuple[BoundCurves, Array]:
    """The mean and the limits of falling curves of log10 k, and the standard deviation among them.

    Each array has a row for each specimen and a column for each suction, and each suction is pooled on its own.
    `error_below` and `error_above` are the distances from a specimen's curve to its own 90 % limits.

    - A specimen's share is in proportion to weight/(0.4² + σ²), where σ is its own standard error in log10 k.
      So a measured k counts for more than a predicted one.
    - The mean is Σ share · log10 k: the weighted geometric mean of k.
    - A limit lies √[(t s)² + Σ share · error²] from it, where t s is Student's limit for the spread among the
      specimens. Their own errors do not shrink with their number, because predictions share their errors.
    """
    own_variance = (error_below**2 + error_above**2) / (2 * Z_90**2)
    precision = weights / (_USUAL_LOG_K_SPREAD**2 + own_variance)
    shares = precision / precision.sum(axis=0)
    mean = (shares * log_k).sum(axis=0)

    counts = np.maximum(1 / (shares**2).sum(axis=0), _LEAST_COUNT)  # as in `_effective_count`
    deviation = np.sqrt((shares * (log_k - mean) ** 2).sum(axis=0) * counts / (counts - 1))
    among_specimens = _t_factors(counts, len(log_k), holds) * deviation
    lower = mean - np.sqrt(among_specimens**2 + (shares * error_below**2).sum(axis=0))
    upper = mean + np.sqrt(among_specimens**2 + (shares * error_above**2).sum(axis=0))

    # The shares change with suction, so even the mean of falling curves could rise. Any rise is levelled.
    bounds: BoundCurves = {
        "mean": np.minimum.accumulate(mean),
        "lower": np.minimum.accumulate(lower),
        "upper": np.minimum.accumulate(upper),
    }
    return bounds, deviation


def _t_factors(counts: Array, specimens: int, holds: BandKind) -> Array:
    """`_t_factor` for many counts. It is slow, and smooth in the count, so it is interpolated from a table."""
    table_counts = np.geomspace(_LEAST_COUNT, max(specimens, _LEAST_COUNT), 24)
    table_factors = [_t_factor(count, holds) for count in table_counts]
    return as_array(np.interp(counts, table_counts, table_factors))


def drainage_positions(curves: Array) -> Array:
    """log10 of the suction (kPa) about which each falling curve is steep: the centroid of its slope cubed."""
    steepness = np.maximum(-np.gradient(curves, LOG_SUCTIONS, axis=1), 0.0)
    weights = steepness**3 + 1e-30
    return as_array(weights @ LOG_SUCTIONS / weights.sum(axis=1))


def shifted(curves: Array, offsets: Array) -> Array:
    """Each curve, moved to lower suctions by its offset in log cycles."""
    pairs = zip(curves, offsets, strict=True)
    return np.array([np.interp(LOG_SUCTIONS + offset, LOG_SUCTIONS, curve) for curve, offset in pairs])


def _possible_theta(curve: Array) -> Array:
    return np.clip(non_increasing(curve), 0.0, _MOST_THETA)


def pool_theta(curves: Array, weights: Array, scatter: float, holds: BandKind) -> BoundCurves:
    """The mean and the limits of falling curves of θ. `scatter` is the standard error in θ of a specimen's curve.

    The curves are aligned along log ψ before they are averaged, or steep ones that differ only in position would
    give a gentle mean. The limits allow both for the spread in position and for the spread in θ that is left.
    """
    count = _effective_count(weights)
    t_factor = _t_factor(count, holds)
    positions = drainage_positions(curves)
    mean_position, position_deviation = map(float, _mean_and_deviation(positions, weights))
    offsets = positions - mean_position
    aligned = shifted(curves, offsets)
    aligned_mean, _ = _mean_and_deviation(aligned, weights)

    # A soil that drains later tends to differ in θ too, and that part must not count twice.
    theta_per_offset = (weights * offsets) @ (aligned - aligned_mean) / (weights @ offsets**2 + 1e-6)
    theta_per_offset *= (count - 1) / (count + 1)  # a few specimens show a trend by chance
    _, theta_deviation = _mean_and_deviation(aligned - np.outer(offsets, theta_per_offset), weights)
    vertical_error = np.hypot(t_factor * theta_deviation, Z_90 * scatter)

    def change_when_moved(offset: float) -> Array:
        """The change in θ if the mean curve drained later by so many log cycles."""
        moved = np.interp(LOG_SUCTIONS - offset, LOG_SUCTIONS, aligned_mean + offset * theta_per_offset)
        return as_array(moved - aligned_mean)

    earlier = change_when_moved(-t_factor * position_deviation)
    later = change_when_moved(t_factor * position_deviation)
    loss_by_position = np.minimum(np.minimum(earlier, later), 0.0)
    gain_by_position = np.maximum(np.maximum(earlier, later), 0.0)

    # Aligning can carry the mean of unlike curves outside all of them.
    mean = np.clip(aligned_mean, curves.min(axis=0), curves.max(axis=0))
    lower = mean - np.hypot(vertical_error, loss_by_position)
    upper = mean + np.hypot(vertical_error, gain_by_position)
    return {
        "mean": mean,
        "lower": np.minimum(_possible_theta(lower), mean),
        "upper": np.maximum(_possible_theta(upper), mean),
    }


def outlier(values: Array, least_distance: float) -> int | None:
    """The index of a value that Grubbs's test rejects at 1 %, and that is over `least_distance` from the rest."""
    count = len(values)
    if count < _LEAST_FOR_OUTLIER or not np.isfinite(values).all():
        return None
    furthest = int(np.abs(values - np.median(values)).argmax())
    others = np.delete(values, furthest)
    t = student_t(count - 2, 1 - 0.005 / count)
    critical_distance = t * others.std(ddof=1) * np.sqrt(count / (count - 1))
    distance = abs(values[furthest] - others.mean())
    return furthest if distance > max(critical_distance, least_distance) else None

"""The mean and the 90 % limits of a few specimens' values, or of their curves."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from soilcurve.base.arrays import Array, as_array, falling
from soilcurve.fitting.student import Z_90, student_t
from soilcurve.records.project import BandKind

Bound = Literal["mean", "lower", "upper"]
BOUNDS: tuple[Bound, ...] = ("mean", "lower", "upper")
Bounded = dict[Bound, Array]
_USUAL_SPREAD = 0.4  # of log10 k among the specimens of one soil


def _count(weights: Array) -> float:
    """How many specimens of equal trust these are worth (Kish), and at least two."""
    return max(float(weights.sum() ** 2 / (weights @ weights)), 2.0)


def _factor(count: float, holds: BandKind) -> float:
    """Standard deviations from the mean to a 5 % limit, for so many specimens."""
    share_of_variance = 1 + 1 / count if holds == "specimen" else 1 / count
    return float(student_t(count - 1, 0.95) * np.sqrt(share_of_variance))


def _moments(values: Array, weights: Array) -> tuple[Array, Array]:
    """The mean and the standard deviation down the first axis."""
    shares, count = weights / weights.sum(), _count(weights)
    mean = shares @ values
    return as_array(mean), as_array(np.sqrt(shares @ (values - mean) ** 2 * count / (count - 1)))


@dataclass(frozen=True)
class Pooled:
    """Of a quantity that is log-normal: its geometric `mean` and standard deviation (`spread`), and its limits."""

    count: int
    mean: float
    spread: float
    lower: float
    upper: float


def pooled(values: Array, weights: Array, holds: BandKind) -> Pooled | None:
    """NaN stands for a specimen that has no value. One value alone has no spread, and is its own limits."""
    known = values > 0
    if not known.any():
        return None
    mean, spread = map(float, _moments(np.log(values[known]), weights[known]))
    half = _factor(_count(weights[known]), holds) * spread
    return Pooled(int(known.sum()), *np.exp([mean, spread, mean - half, mean + half]).tolist())


def positions(logs: Array, curves: Array) -> Array:
    """Where each falling curve is steep, on the axis of `logs`."""
    steepness = np.maximum(-np.gradient(curves, logs, axis=1), 0.0) ** 3 + 1e-30
    return as_array(steepness @ logs / steepness.sum(axis=1))


def _falling(curve: Array) -> Array:
    return np.clip(falling(curve), 0.0, 0.99)


def slid(logs: Array, curves: Array, offsets: Array) -> Array:
    """Each curve, moved to lower suctions by its offset in log cycles."""
    return np.array(
        [np.interp(logs + offset, logs, curve) for offset, curve in zip(offsets, curves, strict=True)]
    )


def pooled_water(logs: Array, curves: Array, weights: Array, scatter: float, holds: BandKind) -> Bounded:
    """The mean and the limits of falling curves of θ against `logs` of suction.

    The curves are slid together before they are averaged, or steep ones that differ only in position would give a
    gentle mean. The limits allow for the position and for what is left, and `scatter` is added to the latter.
    """
    places, count = positions(logs, curves), _count(weights)
    centre, spread = map(float, _moments(places, weights))
    offsets = places - centre
    together = slid(logs, curves, offsets)
    slid_mean, factor = _moments(together, weights)[0], _factor(count, holds)
    # A soil that drains later tends to differ in level too, and that part must not count twice.
    trend = (weights * offsets) @ (together - slid_mean) / (weights @ offsets**2 + 1e-6)
    trend *= (count - 1) / (count + 1)  # a few specimens show a trend by chance
    left = _moments(together - np.outer(offsets, trend), weights)[1]
    upright = np.hypot(factor * left, Z_90 * scatter)
    moves = [
        np.interp(logs - by, logs, slid_mean + by * trend) - slid_mean
        for by in (-factor * spread, factor * spread)
    ]
    # Sliding can carry the mean of unlike curves outside all of them.
    mean = np.clip(slid_mean, curves.min(axis=0), curves.max(axis=0))
    lower = mean - np.hypot(upright, np.minimum(np.minimum(*moves), 0.0))
    upper = mean + np.hypot(upright, np.maximum(np.maximum(*moves), 0.0))
    return {
        "mean": mean,
        "lower": np.minimum(_falling(lower), mean),
        "upper": np.maximum(_falling(upper), mean),
    }


def pooled_logs(
    curves: Array, below: Array, above: Array, trust: Array, holds: BandKind
) -> tuple[Bounded, Array]:
    """The mean and the limits of falling curves of log10 k, and the standard deviation among them.

    Each argument has a row for each specimen. `below` and `above` are the distances to its own 90 % limits, and a
    specimen counts for less where they are wide. Predictions share their errors, so these do not average out.
    """
    own_variance = (below**2 + above**2) / (2 * Z_90**2)
    weights = trust / (_USUAL_SPREAD**2 + own_variance)
    shares = weights / weights.sum(axis=0)
    counts = np.maximum(1 / (shares**2).sum(axis=0), 2.0)
    mean = (shares * curves).sum(axis=0)
    spread = np.sqrt((shares * (curves - mean) ** 2).sum(axis=0) * counts / (counts - 1))
    tabulated = np.geomspace(2.0, max(len(curves), 2), 24)  # Student's t is slow, and smooth in the count
    factors = np.interp(counts, tabulated, [_factor(count, holds) for count in tabulated])
    lower = mean - np.sqrt((factors * spread) ** 2 + (shares * below**2).sum(axis=0))
    upper = mean + np.sqrt((factors * spread) ** 2 + (shares * above**2).sum(axis=0))
    # The weights change with suction, so even the mean of falling curves could rise.
    found: Bounded = {"mean": mean, "lower": lower, "upper": upper}
    return {bound: np.minimum.accumulate(values) for bound, values in found.items()}, spread


def outlier(values: Array, least: float) -> int | None:
    """The one of four or more that lies far from the rest: by Grubbs's test at 1 %, and by more than `least`."""
    count = len(values)
    if count < 4 or not np.isfinite(values).all():
        return None
    worst = int(np.abs(values - np.median(values)).argmax())
    others = np.delete(values, worst)
    limit = student_t(count - 2, 1 - 0.005 / count) * others.std(ddof=1) * np.sqrt(count / (count - 1))
    return worst if abs(values[worst] - others.mean()) > max(limit, least) else None

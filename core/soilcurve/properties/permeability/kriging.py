"""Correcting a prediction of log k with measured k: Gaussian-process regression along log suction.

Several predictions may compete. Each is corrected alone, and then weighted by how likely it made the readings.
The errors follow Student's t, so a reading far from a prediction widens its band as well as moving it.
All values of k here are log10 of m/s, and all suctions are log10 of kPa.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from soilcurve.base.arrays import Array, as_array

READING_ERROR = 0.1  # standard deviation of one measured log k
_BIN_WIDTH = 0.1  # log cycles: closer readings share their errors, and count as one
_FREEDOM = 8  # of Student's t
_NEGLIGIBLE = 0.03  # a prediction this unlikely is left out of the average

Key = TypeVar("Key")


@dataclass(frozen=True, eq=False)
class Prior:
    """A prediction of log k at each of `log_suction`, with the standard deviations of its errors.

    Each of the `shared` errors has one sign along the whole curve. The `local` error fades over about `reach`
    log cycles, and is what lets a reading correct the curve near its own suction.
    """

    log_suction: Array
    mean: Array
    shared: tuple[Array, ...]
    local: Array
    reach: float

    def at(self, log_suction: Array) -> "Prior":
        """The same prediction, interpolated at other suctions."""

        def interpolated(values: Array) -> Array:
            return as_array(np.interp(log_suction, self.log_suction, values))

        shared = tuple(map(interpolated, self.shared))
        return Prior(log_suction, interpolated(self.mean), shared, interpolated(self.local), self.reach)

    @property
    def variance(self) -> Array:
        return self.local**2 + sum(each**2 for each in self.shared)

    def covariance(self, other: "Prior") -> Array:
        """A row for each suction of this prediction, and a column for each of the `other` one."""
        distance = np.abs(self.log_suction[:, None] - other.log_suction) / self.reach
        total = np.outer(self.local, other.local) * np.exp(-(distance**1.5) / 2)
        for own, others in zip(self.shared, other.shared, strict=True):
            total += np.outer(own, others)
        return as_array(total)


@dataclass(frozen=True, eq=False)
class Posterior:
    """A corrected prediction of log k. `log_likelihood` is that of the readings, less a constant."""

    mean: Array
    variance: Array
    log_likelihood: float = 0.0


def binned(suction: Array, k: Array) -> tuple[Array, Array]:
    """The logarithms of readings (kPa, m/s), with each crowd of them replaced by its median."""
    log_suction, log_k = np.log10(suction), np.log10(k)
    bins = np.rint(log_suction / _BIN_WIDTH)
    crowds = [bins == each for each in np.unique(bins)]
    return (
        as_array([np.median(log_suction[crowd]) for crowd in crowds]),
        as_array([np.median(log_k[crowd]) for crowd in crowds]),
    )


def corrected(prior: Prior, log_suction: Array, log_k: Array) -> Posterior:
    """The prediction, given these readings (Rasmussen and Williams 2006, Eqs. 2.23 and 2.24)."""
    count = len(log_k)
    if not count:
        return Posterior(prior.mean, prior.variance * _FREEDOM / (_FREEDOM - 2))
    at_readings = prior.at(log_suction)
    among_readings = at_readings.covariance(at_readings) + READING_ERROR**2 * np.eye(count)
    to_readings = prior.covariance(at_readings)
    inverse = np.linalg.inv(among_readings)
    residuals = log_k - at_readings.mean
    gain = to_readings @ inverse
    variance = np.maximum(prior.variance - (gain * to_readings).sum(axis=1), 0.0)
    surprise = float(residuals @ inverse @ residuals)
    widening = (_FREEDOM + surprise) / (_FREEDOM + count - 2)
    log_determinant = float(np.linalg.slogdet(among_readings)[1])
    log_likelihood = -log_determinant / 2 - (_FREEDOM + count) / 2 * np.log1p(surprise / _FREEDOM)
    return Posterior(prior.mean + gain @ residuals, variance * widening, float(log_likelihood))


def probabilities(posteriors: Mapping[Key, Posterior], beforehand: Mapping[Key, float]) -> dict[Key, float]:
    """How probable each prediction is after the readings, by Bayes's rule. The negligible ones are left out."""
    logs = as_array([np.log(beforehand[key]) + each.log_likelihood for key, each in posteriors.items()])
    shares = np.exp(logs - logs.max())
    # Subtracting, and not just dropping, keeps the result continuous in the readings.
    shares = np.maximum(shares / shares.sum() - _NEGLIGIBLE, 0.0)
    return {key: float(share / shares.sum()) for key, share in zip(posteriors, shares, strict=True) if share}


def averaged(posteriors: Mapping[Key, Posterior], shares: Mapping[Key, float]) -> Posterior:
    """The mean of the predictions. Its variance includes their disagreement."""
    mean = as_array(sum(share * posteriors[key].mean for key, share in shares.items()))
    variance = np.zeros(len(mean))
    for key, share in shares.items():
        variance += share * (posteriors[key].variance + (posteriors[key].mean - mean) ** 2)
    return Posterior(mean, variance)

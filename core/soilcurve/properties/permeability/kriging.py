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
_DEGREES_OF_FREEDOM = 8  # of Student's t
_NEGLIGIBLE_PROBABILITY = 0.03  # a prediction this unlikely is left out of the average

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

        shared = tuple(interpolated(error) for error in self.shared)
        return Prior(log_suction, interpolated(self.mean), shared, interpolated(self.local), self.reach)

    @property
    def variance(self) -> Array:
        return self.local**2 + sum(error**2 for error in self.shared)

    def covariance(self, other: "Prior") -> Array:
        """The covariance matrix, with a row for each of these suctions and a column for each of the `other`'s."""
        distance = np.abs(self.log_suction[:, None] - other.log_suction) / self.reach
        correlation = np.exp(-(distance**1.5) / 2)
        covariance = np.outer(self.local, other.local) * correlation
        for row_error, column_error in zip(self.shared, other.shared, strict=True):
            covariance += np.outer(row_error, column_error)
        return as_array(covariance)


@dataclass(frozen=True, eq=False)
class Posterior:
    """A corrected prediction of log k. `log_likelihood` is that of the readings, less a constant."""

    mean: Array
    variance: Array
    log_likelihood: float = 0.0


def binned(suction: Array, k: Array) -> tuple[Array, Array]:
    """The logarithms of readings (kPa, m/s), with those in each bin of suction replaced by their median."""
    log_suction = np.log10(suction)
    log_k = np.log10(k)
    bins = np.rint(log_suction / _BIN_WIDTH)
    masks = [bins == number for number in np.unique(bins)]
    return (
        as_array([np.median(log_suction[in_bin]) for in_bin in masks]),
        as_array([np.median(log_k[in_bin]) for in_bin in masks]),
    )


def corrected(prior: Prior, log_suction: Array, log_k: Array) -> Posterior:
    """The prediction, given these readings (Rasmussen and Williams 2006, Eqs. 2.23 and 2.24)."""
    count = len(log_k)
    nu = _DEGREES_OF_FREEDOM
    if not count:
        return Posterior(prior.mean, prior.variance * nu / (nu - 2))
    at_readings = prior.at(log_suction)
    reading_covariance = at_readings.covariance(at_readings) + READING_ERROR**2 * np.eye(count)
    cross_covariance = prior.covariance(at_readings)
    precision = np.linalg.inv(reading_covariance)
    gain = cross_covariance @ precision
    residuals = log_k - at_readings.mean
    mean = prior.mean + gain @ residuals
    explained_variance = (gain * cross_covariance).sum(axis=1)
    variance = np.maximum(prior.variance - explained_variance, 0.0)

    # Under Student's t, the variance and the likelihood depend on how far the readings were from the prior.
    mahalanobis_squared = float(residuals @ precision @ residuals)
    widening = (nu + mahalanobis_squared) / (nu + count - 2)
    log_determinant = float(np.linalg.slogdet(reading_covariance)[1])
    log_likelihood = -log_determinant / 2 - (nu + count) / 2 * np.log1p(mahalanobis_squared / nu)
    return Posterior(mean, variance * widening, float(log_likelihood))


def posterior_probabilities(
    posteriors: Mapping[Key, Posterior], prior_probabilities: Mapping[Key, float]
) -> dict[Key, float]:
    """The probability of each prediction after the readings, by Bayes's rule. Negligible ones are left out."""
    log_weights = as_array(
        [np.log(prior_probabilities[key]) + posterior.log_likelihood for key, posterior in posteriors.items()]
    )
    weights = np.exp(log_weights - log_weights.max())
    # Subtracting, and not just dropping, keeps the result continuous in the readings.
    weights = np.maximum(weights / weights.sum() - _NEGLIGIBLE_PROBABILITY, 0.0)
    total = weights.sum()
    return {key: float(weight / total) for key, weight in zip(posteriors, weights, strict=True) if weight}


def averaged(posteriors: Mapping[Key, Posterior], probabilities: Mapping[Key, float]) -> Posterior:
    """The weighted mean of the predictions. Its variance includes their disagreement."""
    mean = as_array(sum(probability * posteriors[key].mean for key, probability in probabilities.items()))
    variance = np.zeros(len(mean))
    for key, probability in probabilities.items():
        posterior = posteriors[key]
        variance += probability * (posterior.variance + (posterior.mean - mean) ** 2)
    return Posterior(mean, variance)

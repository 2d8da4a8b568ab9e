"""Quantiles of Student's t.

Every analysis needs them, and importing `scipy.special` for its `stdtrit` would add about a quarter to start-up.
"""

import math
from functools import lru_cache

Z_90 = 1.645  # standard deviations either side that hold 90 % of a normal distribution

_NEARLY_NORMAL = (
    3000  # degrees of freedom from which the series about the normal quantile is the more accurate
)
_MAX_NEWTON_STEPS = 100
_NEWTON_TOLERANCE = 1e-9  # of a step in ln t; the error left is about its square
_MAX_FRACTION_TERMS = 1000
_FRACTION_TOLERANCE = 1e-15


@lru_cache(maxsize=1024)
def student_t(degrees_of_freedom: float, probability: float = 0.975) -> float:
    """The value that t stays below with this probability. NaN without a degree of freedom."""
    if degrees_of_freedom < 1 or not 0 < probability < 1:
        return math.nan
    if probability == 0.5:
        return 0.0
    tail = min(probability, 1 - probability)
    if degrees_of_freedom >= _NEARLY_NORMAL:
        t = _quantile_by_series(degrees_of_freedom, tail)
    else:
        t = _quantile_by_newton(degrees_of_freedom, tail)
    return math.copysign(t, probability - 0.5)


def _quantile_by_series(nu: float, tail: float) -> float:
    """The t with this upper tail at ν degrees of freedom, by Fisher's expansion in powers of 1/ν."""
    from statistics import NormalDist

    z = -NormalDist().inv_cdf(tail)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / float(nu) ** power for power, term in enumerate(terms))


def _quantile_by_newton(nu: float, tail: float) -> float:
    """The t with this upper tail at ν degrees of freedom, by Newton's method.

    The logarithm of the tail is concave in ln t, so the method converges from any start.
    """
    half_nu = nu / 2
    log_beta = math.lgamma(half_nu) + math.lgamma(0.5) - math.lgamma(half_nu + 0.5)
    t = 2.0
    for _ in range(_MAX_NEWTON_STEPS):
        # The tail is half the incomplete beta function I_x(ν/2, 1/2).
        x = nu / (nu + t * t)
        one_less_x = t * t / (nu + t * t)
        # ln(t · density), where t · density is how fast the tail falls with ln t.
        log_slope = 0.5 * math.log(one_less_x) - half_nu * math.log1p(t * t / nu) - log_beta
        if x < (half_nu + 1) / (half_nu + 2.5):  # each form converges fast on its own side
            log_tail = log_slope + math.log(_beta_fraction(half_nu, 0.5, x) / nu)
        else:
            log_tail = math.log(0.5 - math.exp(log_slope) * _beta_fraction(0.5, half_nu, one_less_x))
        step = (log_tail - math.log(tail)) * math.exp(log_tail - log_slope)
        t *= math.exp(step)
        if abs(step) < _NEWTON_TOLERANCE:
            break
    return t


def _beta_fraction(a: float, b: float, x: float) -> float:
    """The continued fraction of the incomplete beta function I_x(a, b), by Lentz's method."""
    numerator_ratio = 1.0
    denominator_ratio = 1 / (1 - (a + b) * x / (a + 1))
    value = denominator_ratio
    for m in range(1, _MAX_FRACTION_TERMS):
        even_term = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd_term = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for term in (even_term, odd_term):
            numerator_ratio = 1 + term / numerator_ratio
            denominator_ratio = 1 / (1 + term * denominator_ratio)
            value *= numerator_ratio * denominator_ratio
        if abs(numerator_ratio * denominator_ratio - 1) < _FRACTION_TOLERANCE:
            break
    return value

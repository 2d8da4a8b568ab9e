"""The outflow of a specimen that drains through a plate at its base, after a small step in suction.

    Q(t)/Q∞ = 1 − Σ 2 exp(−x² D t/L²) / [x² (a + 1/sin² x)],   over the roots x of a x = cot x

L is the specimen's height and D its diffusivity. The impedance ratio a is the plate's resistance over the specimen's:
(k/L) times the plate's thickness over its k. The time constant of the slowest term is T = L²/(D x₁²).
"""

from functools import cache

import numpy as np

from soilcurve.base.arrays import Array, as_array

IMPEDANCES = np.logspace(-5, 3, 81)
"""The impedance ratios that are tried. At the least the plate does not count, and at the most the soil does not."""
_TERMS = 120
_LOG_TIMES = np.linspace(-4, 1.5, 1101)  # log10 of t/T


@cache
def roots() -> Array:
    """The first roots of a x = cot x, with a row for each of the `IMPEDANCES`. The nth lies within π/2 above nπ."""
    low = np.pi * np.arange(_TERMS) * np.ones((len(IMPEDANCES), 1))
    high = low + np.pi / 2
    for _ in range(36):
        middle = (low + high) / 2
        is_below = IMPEDANCES[:, None] * middle * np.tan(middle) < 1
        low = np.where(is_below, middle, low)
        high = np.where(is_below, high, middle)
    return (low + high) / 2


@cache
def _table() -> Array:
    """Q/Q∞ at each of `_LOG_TIMES`, with a row for each impedance ratio."""
    x = roots()
    a = IMPEDANCES[:, None]
    shares = 2 / (x**2 * (1 + a + (a * x) ** 2))  # since 1/sin² x = 1 + cot² x
    rates = (x / x[:, :1]) ** 2
    coarse = _LOG_TIMES[::10]
    remaining = (shares[:, :, None] * np.exp(-rates[:, :, None] * 10**coarse)).sum(axis=1)
    # On these axes the curve is nearly straight at both ends, so it interpolates well.
    straightened = np.log(-np.log(np.clip(remaining, 1e-300, 1 - 1e-12)))
    fine = np.array([np.interp(_LOG_TIMES, coarse, row) for row in straightened])
    return as_array(-np.expm1(-np.exp(fine)))


def drained_share(times: Array) -> Array:
    """Q/Q∞ at these multiples of the time constant. The result has a first axis for the `IMPEDANCES`."""
    log_times = np.log10(np.maximum(times, 1e-30))
    nearest = np.rint((log_times - _LOG_TIMES[0]) / (_LOG_TIMES[1] - _LOG_TIMES[0]))
    shares = _table()[:, np.clip(nearest, 0, len(_LOG_TIMES) - 1).astype(int)]
    return np.where(times > 0, shares, 0.0)

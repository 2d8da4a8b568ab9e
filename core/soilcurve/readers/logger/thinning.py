"""A logger's readings without their jolts and resets, and as few enough to keep. Readings are in g or cm³."""

from collections.abc import Container

import numpy as np

from soilcurve.base.arrays import Array, Mask

_LEAST_JUMP = 0.1
_JUMP_IN_NOISES = 12  # times the usual difference between one row and the next
_JOLT_ROWS = 30
_JOLT_SECONDS = 900.0
_JOLT_RETURN = 0.1  # the share of a jolt that may remain after it
_UNTHINNED_ROWS = 50
_EARLY_PERIODS = 30  # each longer than the one before by the same factor
_EVEN_PERIODS = 12
_LAST_SHARE = 0.005  # of the step's time, over which its last reading is the mean


def _least_jump(readings: Array) -> float:
    """The change between two rows that noise cannot explain. It is judged by the quieter rows."""
    return max(_LEAST_JUMP, _JUMP_IN_NOISES * float(np.quantile(np.abs(np.diff(readings)), 0.3)))


def jolts(seconds: Array, readings: Array, step_starts: Container[int]) -> Mask:
    """Marks the rows in which the reading leapt away and soon came back, as when a balance is knocked."""
    changes = np.diff(readings)
    jumps = np.flatnonzero(np.abs(changes) > _least_jump(readings)).tolist()
    marked = np.zeros(len(readings), dtype=bool)
    for at, before in enumerate(jumps):
        if marked[before] or before + 1 in step_starts:
            continue
        for last in jumps[at + 1 : at + _JOLT_ROWS]:
            is_brief = last - before <= _JOLT_ROWS and seconds[last] - seconds[before + 1] <= _JOLT_SECONDS
            if not is_brief or last + 1 in step_starts:
                break
            if abs(readings[last + 1] - readings[before]) <= _JOLT_RETURN * abs(changes[before]):
                marked[before + 1 : last + 1] = True
                break
    return marked


def without_resets(levels: Array) -> tuple[Array, list[int]]:
    """Rising levels as if their vessel had never been emptied, and the rows before which it was."""
    gains = np.diff(levels)
    was_reset = gains < -_least_jump(levels)
    lost = np.cumsum(np.where(was_reset, gains, 0.0))
    return levels - np.concatenate([[0.0], lost]), (np.flatnonzero(was_reset) + 1).tolist()


def thinned(seconds: Array, readings: Array) -> tuple[Array, Array]:
    """The mean time and the mean reading of each period of a step. `seconds` count from the step's start.

    The periods start as short as the logger's interval and grow, since the early outflow is fast. A mean, unlike
    a chosen row, has less noise, and over so short a period it lies on the curve. A short step stays whole.
    """
    if len(seconds) <= _UNTHINNED_ROWS or np.ptp(seconds) == 0:
        return seconds, readings
    end = seconds[-1]
    growing = np.geomspace(max(seconds[seconds > 0][0], 1.0), end, _EARLY_PERIODS + 1)[:-1]
    even = np.linspace(0, end, _EVEN_PERIODS + 1)[:-1]
    edges = np.unique([*growing, *even, end * (1 - _LAST_SHARE)])
    _, period, counts = np.unique(np.searchsorted(edges, seconds), return_inverse=True, return_counts=True)
    return np.bincount(period, seconds) / counts, np.bincount(period, readings) / counts

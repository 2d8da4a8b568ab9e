"""The fewest points of a curve whose straight joins stay close to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soilcurve.arrays import Array

_LOOSEST = 1e8


@dataclass(frozen=True, eq=False)
class Bands:
    """Curves through the same points, one to a row, with `x` rising. Joins must stay in `low` to `high`."""

    x: Array
    y: Array
    low: Array
    high: Array


def _reach(bands: Bands, start: int, end: int) -> int:
    """The farthest point up to `end` that can be joined to `start`.

    Each point passed narrows the slopes that a join may have, so one sweep tests every candidate.
    """
    ahead = slice(start + 1, end + 1)
    run, origin = bands.x[:, ahead] - bands.x[:, start, None], bands.y[:, start, None]
    slope = (bands.y[:, ahead] - origin) / run
    least = np.maximum.accumulate((bands.low[:, ahead] - origin) / run, axis=1)
    most = np.minimum.accumulate((bands.high[:, ahead] - origin) / run, axis=1)
    fits = ((least <= slope) & (slope <= most)).all(axis=0)
    return start + 1 + int(np.flatnonzero(fits).max(initial=0))


def _walk(bands: Bands, position: Array, widest: float, most: int) -> list[int] | None:
    chosen, last, window = [0], len(position) - 1, 64
    ends = np.searchsorted(position, position + widest).clip(max=last)
    while (start := chosen[-1]) < last:
        if len(chosen) >= most:
            return None
        end = int(ends[start])
        # Looking only a little farther than the last join saves most of the work.
        while (found := _reach(bands, start, min(start + window, end))) > start + window // 2:
            if start + window >= end:
                break
            window *= 4
        chosen.append(found)
        window = max(64, 3 * (found - start))
    return chosen


def place(
    bands: Callable[[float], Bands], position: Array, widest: float, most: int | None
) -> tuple[list[int], float]:
    """Indices of the points, both ends included, about `widest` apart in `position` at most; and a factor.

    `bands` takes that factor on their width, which is raised from 1 as little as `most` points allow.
    """

    def walk(factor: float) -> list[int] | None:
        return _walk(bands(factor), position, widest * factor, most or len(position))

    tight, loose = 1.0, 1.0
    while (chosen := walk(loose)) is None:
        if loose > _LOOSEST:
            return [0, len(position) - 1], loose
        tight, loose = loose, loose * 4
    while loose > 1.05 * tight:
        middle = float(np.sqrt(tight * loose))
        if found := walk(middle):
            chosen, loose = found, middle
        else:
            tight = middle
    return chosen, loose

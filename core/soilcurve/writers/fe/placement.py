"""The fewest points of a curve whose straight joins stay close to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array

_LOOSEST = 1e8
_MOST_HALVINGS = 30


@dataclass(frozen=True, eq=False)
class ToleranceCurves:
    """Curves through the same points, one to a row, with `x` rising. Joins must stay in `low` to `high`."""

    x: Array
    y: Array
    low: Array
    high: Array


def _reach(bands: ToleranceCurves, start: int, end: int) -> int:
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


def _walk(bands: ToleranceCurves, position: Array, widest: float, most: int) -> list[int] | None:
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
    bands: Callable[[float], ToleranceCurves], position: Array, widest: float, most: int | None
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


def spline(at: Array, x: Array, y: Array) -> Array:
    """The natural cubic spline through the points. Importing scipy's would take longer than the export."""
    width = np.diff(x)
    inner = np.diag(2 * (width[:-1] + width[1:])) + np.diag(width[1:-1], 1) + np.diag(width[1:-1], -1)
    bend = np.zeros(len(x))
    if len(x) > 2:
        bend[1:-1] = np.linalg.solve(inner, np.diff(np.diff(y) / width))
    piece = (np.searchsorted(x, at) - 1).clip(0, len(width) - 1)
    t = (at - x[piece]) / width[piece]
    sag: Array = width[piece] ** 2 * t * (1 - t) * ((2 - t) * bend[piece] + (1 + t) * bend[piece + 1])
    return np.interp(at, x, y) - sag


def steadied(bands: ToleranceCurves, chosen: list[int], position: Array, most: int | None) -> list[int]:
    """With more points wherever a spline through them would swing out of the bands, as it does near a kink."""
    rows = np.array(chosen)
    for _ in range(_MOST_HALVINGS):
        outside = np.zeros(len(position), dtype=bool)
        for x, y, low, high in zip(bands.x, bands.y, bands.low, bands.high, strict=True):
            for read in (spline(x, x[rows], y[rows]), np.interp(x, x[rows], y[rows])):
                outside |= (read < low) | (read > high)
        outside[rows] = False
        ends = np.unique(np.searchsorted(rows, np.flatnonzero(outside)))
        left, right = rows[ends - 1], rows[ends]
        middles = np.searchsorted(position, (position[left] + position[right]) / 2).clip(left + 1, right - 1)
        if not len(middles) or len(rows) + len(middles) > (most or len(position)):
            break
        rows = np.union1d(rows, middles)
    return [int(row) for row in rows]

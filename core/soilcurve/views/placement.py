"""Where a legend or a label hides least. Places are shares of the plot's width and height, from top left."""

from collections.abc import Sequence

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.views.figures import Drawing, Scale

Box = tuple[float, float, float, float]
"""Left, top, width and height."""

MARGIN = (0.02, 0.06)
"""The room left around the data on the x and y axes, as a share of each one's range."""

_SAMPLES = 200  # of each series, at most
# Costs are in samples of a line covered.
_READING_COST = 10  # a reading must stay clickable
_OVERLAP_COST = 300
_OUTSIDE_COST = 1e4


def _share(positions: Array, scale: Scale, margin: float) -> Array:
    share_of_range = (positions - scale.low) / (scale.high - scale.low)
    return (share_of_range + margin) / (1 + 2 * margin)


def shares(drawing: Drawing, x: Array, y: Array) -> Array:
    """Positions on a drawing's scales as places: a row of shares across, and a row of shares down."""
    x_margin, y_margin = MARGIN
    across = _share(x, drawing.x, x_margin)
    along_y = _share(y, drawing.y, y_margin)
    down = along_y if drawing.y.downward else 1 - along_y
    return np.stack([across, down])


def _evenly_spaced(places: Array) -> Array:
    """Places at equal distances along a line."""
    places = np.clip(places, -3, 4)  # or a line that runs far off the plot would have few samples on it
    across, down = np.diff(places)
    distance = np.append(0.0, np.cumsum(np.hypot(across, down)))
    steps = np.linspace(0, distance[-1], _SAMPLES)
    return np.stack([np.interp(steps, distance, row) for row in places])


def ink(drawing: Drawing) -> Array:
    """Places along every line and point that is drawn. Each point is repeated, so that it counts for more."""
    samples = [np.empty((2, 0))]
    for series in drawing.series:
        places = shares(drawing, series.x, series.y)
        if series.is_points:
            stride = len(series.x) // _SAMPLES + 1
            samples.append(np.repeat(places[:, ::stride], _READING_COST, axis=1))
        elif series.style != "band":
            samples.append(_evenly_spaced(places))
    return np.concatenate(samples, axis=1)


def _overlap(box: Box, other: Box) -> bool:
    left, top, width, height = box
    other_left, other_top, other_width, other_height = other
    overlap_across = other_left < left + width and left < other_left + other_width
    overlap_down = other_top < top + height and top < other_top + other_height
    return overlap_across and overlap_down


def _cost(box: Box, drawn: Array, taken: Sequence[Box]) -> float:
    left, top, width, height = box
    within_width = abs(drawn[0] - left - width / 2) < width / 2
    within_height = abs(drawn[1] - top - height / 2) < height / 2
    cost = float((within_width & within_height).sum())
    if min(left, top) < 0 or max(left + width, top + height) > 1:
        cost += _OUTSIDE_COST
    overlaps = sum(_overlap(box, other) for other in taken)
    return cost + _OVERLAP_COST * overlaps


def clearest(boxes: Sequence[Box], drawn: Array, taken: Sequence[Box] = ()) -> int:
    """The index of the first box that covers least of `drawn`, lies in the plot and overlaps nothing `taken`."""
    costs = [_cost(box, drawn, taken) for box in boxes]
    return costs.index(min(costs))

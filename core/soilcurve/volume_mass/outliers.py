"""Telling a mistyped reading from an equation that misfits.

A slip stands alone: the readings beside it follow the curve. A misfit is shared by its neighbours.
"""

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.bench.readings import Readings
from soilcurve.fitting import Fit, fit_model
from soilcurve.fitting.student import student_t
from soilcurve.records.notices import Fix, Log, rows_named

NOTICEABLE = 0.03  # of the readings' range: a smaller slip is not worth a warning
_NOTICEABLE_AMONG_MANY = 0.1  # it takes more to move a fit that a hundred readings hold
_ALONE = 3.0  # a slip's miss over that of each reading beside it
_DENSE = 30  # more readings than anyone weighs by hand


def _stretches(x: Array, on_log_axis: bool) -> Array:
    """The length of curve that each reading stands for, so that a hundred crowded ones count as a few."""
    if len(x) <= _DENSE:
        return np.ones(len(x))
    places = np.log(np.maximum(x, x[x > 1e-100].min(initial=1.0))) if on_log_axis else x
    lengths: Array = np.minimum(np.gradient(places), np.ptp(places) / 10) + 1e-12
    return lengths


def _spike(fit: Fit) -> int | None:
    """Among crowded readings, one that leaps away from two neighbours which agree. It needs no equation."""
    before, at, after = fit.y[:-2], fit.y[1:-1], fit.y[2:]
    leaps = np.minimum(np.abs(at - before), np.abs(at - after))
    leaps = np.where((fit.x[2:] < 2 * fit.x[:-2]) & (leaps > _ALONE * np.abs(after - before)), leaps, 0.0)
    return int(leaps.argmax()) + 1 if leaps.max() > _NOTICEABLE_AMONG_MANY * np.ptp(fit.y) else None


def _suspect(fit: Fit, on_log_axis: bool) -> int | None:
    """The reading, if any, whose miss would turn up in under 1 % of sound tests of this size."""
    if fit.points > _DENSE and (spike := _spike(fit)):
        return spike
    least = _NOTICEABLE_AMONG_MANY if fit.points > _DENSE else NOTICEABLE
    scores = np.where(np.abs(fit.residuals) > least * np.ptp(fit.y), fit.outlier_scores, 0.0)
    worst = int(np.argmax(scores))
    if scores[worst] <= 3:
        return None
    others = np.arange(fit.points) != worst
    rest = fit_model(fit.model, fit.x[others], fit.y[others], fit.weights[others], fit.parameters)
    misses = np.abs(fit.y - fit.model(fit.x, rest.parameters))
    beside = [at for at in (worst - 1, worst + 1) if 0 <= at < fit.points]
    if misses[worst] < _ALONE * misses[beside].max():
        return None
    # Crowded readings scatter least, so against them alone every sparse one would look like a slip.
    lengths = _stretches(fit.x, on_log_axis)[others]
    count = min(lengths.sum() ** 2 / (lengths @ lengths), fit.points - 1)
    inflation = np.sqrt(
        np.average(misses[others] ** 2, weights=lengths) / (np.mean(misses[others] ** 2) + 1e-30) + 1e-30
    )
    freedom = max(round(count) - len(fit.model.free), min(fit.degrees_of_freedom - 1, 4))
    return worst if scores[worst] / inflation > student_t(freedom, 1 - 0.005 / (count + 1)) else None


def review_slips(fit: Fit, readings: Readings, column: str, log: Log) -> None:
    if not fit.points or (worst := _suspect(fit, on_log_axis=column == "water")) is None:
        return
    same = readings.used & (readings.y == fit.y[worst]) & np.isclose(readings.x, fit.x[worst], 1e-12, 1e-200)
    rows = np.flatnonzero(same).tolist()
    log.caution(
        "suspect-reading",
        f"The reading in {rows_named(rows)} is suspect: it lies far off the curve that the others follow.",
        "Check it against the test sheet, or leave it out.",
        readings.places(rows, column),
        [Fix("Leave it out", tuple((place, False) for place in readings.places(rows, "included")))],
    )


def review_trend(fit: Fit, readings: Readings, log: Log) -> None:
    rows = np.flatnonzero(readings.used)
    rows = rows[np.lexsort((-readings.y[rows], readings.x[rows]))]
    water: Array = readings.y[rows]
    if len(rows) < 2:
        return
    # Four standard deviations of a difference, with the scatter taken from the median miss.
    scatter = 4 * np.sqrt(2) * 1.48 * float(np.median(np.abs(fit.residuals)))
    least = np.clip(scatter, NOTICEABLE * 1.5 * water.max(), 0.1 * water.max()) + 1e-9
    if (rising := np.flatnonzero(np.diff(water) > least)).size:
        pairs = sorted({*rows[rising].tolist(), *rows[rising + 1].tolist()})
        # Among an instrument's many readings, a rise or two is where another instrument's join them.
        log.tell(
            "note" if len(rows) > _DENSE and len(rising) < len(rows) / 10 else "caution",
            "water-rises",
            f"The water content rises with suction between {rows_named(pairs)}.",
            "Look for a typing error, or for wetting readings among the drying ones.",
            readings.places(pairs, "water"),
        )

"""Warnings about fits and readings that gave a result, but one to be careful with."""

import numpy as np

from soilcurve.arrays import Array, log_grid
from soilcurve.bench.readings import Readings
from soilcurve.bench.state import MOST_SATURATION
from soilcurve.fitting import Fit
from soilcurve.fitting.result import student_t
from soilcurve.notices import Log, rows_named
from soilcurve.numerals import listing, significant
from soilcurve.units import DRY_SUCTION, Display
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.blending import Blend
from soilcurve.volume_mass.retention import RetentionFit

_NOTICEABLE = 0.03  # of the readings' range: a smaller slip is not worth a warning


def review_parameters(fit: Fit, log: Log) -> None:
    undetermined = []
    for each in fit.model.free:
        value, bound = fit.parameters[each.name], fit.bound_reached(each)
        level = each in (fit.model.levels or ())
        if bound == 0 and level:
            log.warn(
                f"{each.symbol} ended at its bound, zero.", "Fix it at zero, or add readings at the dry end."
            )
        elif bound is not None:
            log.warn(
                f"{each.symbol} ended at its bound, {Display().text(bound, each.quantity, 3)}.",
                "Add readings on both sides of the steep part, fix the parameter, or try another equation.",
            )
        elif (each.name in ("n", "b") and not each.quantity and value > 100) or (
            each.name == "sigma" and value < 0.02
        ):
            log.warn(
                f"{each.symbol} is {significant(value, 3)}: the curve is nearly a step.",
                "Check the readings at the step, and add some within it.",
            )
        elif fit.standard_errors[each.name] > (0.3 * float(fit.y.max()) if level else abs(value)):
            undetermined.append(each.symbol)
    if undetermined:
        log.warn(
            f"The readings do not determine {listing(undetermined)}: other values fit about as well.",
            "Trust the curve only within the measured range. Add readings, or fix a parameter.",
        )
    if fit.points > 2 and (r_squared := fit.r_squared) is not None and r_squared < 0.9:
        log.warn(
            f"The curve follows the readings poorly (R² = {r_squared:.2f}).",
            "Check the readings, the initial state and any fixed parameters, or try another equation.",
        )


def review_outliers(fit: Fit, readings: Readings, column: str, log: Log) -> None:
    """A reading is suspect if a miss as large would turn up in under 1 % of sound tests of this size."""
    if not fit.points:
        return
    scores = np.where(np.abs(fit.residuals) > _NOTICEABLE * np.ptp(fit.y), fit.outlier_scores, 0.0)
    worst = int(np.argmax(scores))
    if scores[worst] > 3 and scores[worst] > student_t(fit.degrees_of_freedom - 1, 1 - 0.005 / fit.points):
        same = (
            readings.used & (readings.y == fit.y[worst]) & np.isclose(readings.x, fit.x[worst], 1e-12, 1e-200)
        )
        rows = np.flatnonzero(same).tolist()
        log.warn(
            f"The reading in {rows_named(rows)} is suspect: it lies far off the curve that the others follow.",
            "Check it against the test sheet, or leave it out.",
            readings.places(rows, column),
        )


def review_trend(readings: Readings, log: Log) -> None:
    rows = np.flatnonzero(readings.used)
    rows = rows[np.lexsort((-readings.y[rows], readings.x[rows]))]
    water: Array = readings.y[rows]
    if len(rows) > 1 and (rising := np.flatnonzero(np.diff(water) > _NOTICEABLE * np.ptp(water) + 1e-9)).size:
        pairs = sorted({*rows[rising].tolist(), *rows[rising + 1].tolist()})
        log.warn(
            f"The water content rises with suction between {rows_named(pairs)}.",
            "Look for a typing error, or for wetting readings among the drying ones.",
        )


def review_top(swcc: RetentionFit, log: Log) -> None:
    """A held top that the readings contradict is the usual sign of a slip in the initial state."""
    fit, (name, symbol) = swcc.fit, swcc.measure.saturated
    if not fit.points or any(each.name == name for each in fit.model.free):
        return
    top, wettest = swcc.curve.saturated, float(fit.y.max())
    if wettest > 1.05 * top or (top > 1.15 * wettest and fit.x[0] <= 1.0):
        log.warn(
            f"{symbol} is held at {Display().text(top, 'water', 3)}, "
            f"but the wettest reading is {Display().text(wettest, 'water', 3)}.",
            f"Check the initial water content, or free {symbol} if the specimen was wetted after weighing.",
            ["swcc.initial.w"],
        )


def review_swcc(swcc: RetentionFit, readings: Readings, log: Log) -> None:
    log.stage = "swcc"
    review_outliers(swcc.fit, readings, "water", log)
    review_trend(readings, log)
    review_top(swcc, log)
    review_parameters(swcc.fit, log)


def review_saturation(swcc: RetentionFit, s_swcc: RetentionFit, blend: Blend | None, log: Log) -> None:
    """The S-SWCC's top is the wettest blended reading, which is too low if the test began past air entry."""
    if blend and blend(np.array([swcc.curve.top])).saturation[0] > s_swcc.curve.saturated + 0.03:
        log.warn(
            "The curve's top, S_s, is well below the initial degree of saturation.",
            "Add readings at lower suctions, or free S_s.",
        )
    if s_swcc.curve.top > MOST_SATURATION:
        log.warn(
            f"The blended degree of saturation reaches {s_swcc.curve.top * 100:.0f} %, which is impossible.",
            "Check G_s and b_sh, and enter the initial state of both specimens.",
        )


def review_range(entry: AirEntry, suction: Array, log: Log) -> None:
    positive = suction[suction > 0]
    if not len(positive):
        return
    first, last = float(positive.min()), float(positive.max())
    show = Display().text
    if entry.suction < first:
        log.warn(
            f"The air-entry value, {show(entry.suction, 'suction', 3)}, is below the first reading above zero "
            f"suction, {show(first, 'suction', 3)}, so it is extrapolated.",
            "Measure at lower suctions, for example with a hanging column.",
        )
    if entry.steepest.suction > last:
        log.warn(
            f"The steepest point, {show(entry.steepest.suction, 'suction', 3)}, is beyond the last reading, "
            f"{show(last, 'suction', 3)}, so the tangent and the air-entry value are extrapolated.",
            "Measure at higher suctions, for example with a chilled mirror or filter paper.",
        )


def review_agreement(swcc: RetentionFit, s_swcc: RetentionFit, blend: Blend, log: Log) -> None:
    """S is fitted on its own, so away from the readings it can part from the S that w and e give."""
    psi = log_grid(0.1, DRY_SUCTION, 10)
    gap = np.abs(s_swcc.curve(psi) - blend(swcc.curve(psi)).saturation)
    if gap.max() > 0.15:
        log.warn(
            f"At {significant(psi[gap.argmax()], 2)} kPa this curve is {gap.max() * 100:.0f} points from the S that "
            "the fitted w and e give, so the readings do not settle S there.",
            "Measure nearer that suction, or fix a parameter, before using the air-entry value or k.",
        )

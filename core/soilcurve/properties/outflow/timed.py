"""Each pressure step's readings, as the water that had left at each time since the pressure was raised."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.bench.instruments import CELL_METHODS
from soilcurve.bench.weighings import SuctionStep
from soilcurve.records import fields
from soilcurve.records.notices import usable_number
from soilcurve.records.specimen import SwccTest

M3_PER_G = 1e-6  # of water

_MOST_READINGS = (
    24  # of one step. More would add time and no certainty, since the model's error is the greater
)
_EARLIEST_SHARE = 1e-4  # of a step's length: the first of a logger's readings that is kept
_RESOLUTIONS = (1.0, 0.5, 0.1, 0.05)  # g
_LEAST_SCATTER = 0.01  # g
_LEAST_RISES = 3  # from which the scatter is judged
_STRAIGHT_AFTER = timedelta(hours=1)


@dataclass(frozen=True, eq=False)
class Drainage:
    """The readings of a step from the suction `start` to `end` (kPa).

    Attributes:
        hours: The time of each reading since the pressure was raised. It is empty if that time is not known.
        grams: The water that had left by then. The first is at time zero, where the mass then is known.
        follows_on: Whether the step before has timed readings, and ended as this one began.
    """

    start: float
    end: float
    hours: Array
    grams: Array
    follows_on: bool = False

    @property
    def suction(self) -> float:
        """The suction (kPa) to which k belongs: the geometric mean of the step's two."""
        return math.sqrt(self.start * self.end)


def scatter_of(steps: Sequence[SuctionStep]) -> float:
    """The standard deviation (g) of a reading: by its last digit, or by how far the mass rises as the soil dries."""
    masses = np.concatenate([step.masses for step in steps])
    scatter = _LEAST_SCATTER
    for resolution in _RESOLUTIONS:
        multiples = masses / resolution
        if np.allclose(multiples, np.rint(multiples), rtol=0.0, atol=1e-3):
            scatter = max(scatter, resolution / 3)
    changes = np.concatenate([np.diff(step.masses) for step in steps])
    rises = changes[changes > 0]
    if len(rises) >= _LEAST_RISES:
        scatter = max(scatter, float(np.median(rises)))
    return scatter


def _suction_before(step: SuctionStep, before: SuctionStep | None, test: SwccTest) -> float:
    """The suction from which a step began. The step before it may be among the readings alone."""
    if before and before.suction > step.suction:
        return before.suction
    suctions = [before.suction if before else 0.0]
    for reading in test.readings:
        suction = usable_number(reading, fields.SUCTION)
        was_in_cell = (
            reading.method in CELL_METHODS or reading.mass is not None or reading.outflow is not None
        )
        if suction and was_in_cell and suction < step.suction and not math.isclose(suction, step.suction):
            suctions.append(suction)
    return max(suctions)


def _typed_reading_at(suction: float, step: SuctionStep, test: SwccTest) -> float | None:
    """What was typed for a suction among the readings, as one of `step.masses`. A burette's zero may be another."""
    if step.is_outflow:
        return None
    for reading in test.readings:
        if usable_number(reading, fields.SUCTION) == suction:
            return usable_number(reading, fields.MASS)
    return None


def _thinned(hours: Array) -> list[int]:
    """The indices of the readings that are fitted: all of a few, or those nearest to evenly spaced log times."""
    if len(hours) <= _MOST_READINGS or hours[-1] == 0:
        return list(range(len(hours)))
    wanted = np.geomspace(_EARLIEST_SHARE * hours[-1], hours[-1], _MOST_READINGS - 1)
    nearest = np.searchsorted(hours, wanted).clip(max=len(hours) - 1)
    return sorted({0, *nearest.tolist()})


def _drainage(step: SuctionStep, before: SuctionStep | None, test: SwccTest, scatter: float) -> Drainage:
    start = _suction_before(step, before, test)
    if before and before.suction != start:
        before = None
    mass_before = float(before.masses[-1]) if before else _typed_reading_at(start, step, test)
    first_shows_no_outflow = mass_before is not None and abs(mass_before - step.masses[0]) <= 2 * scatter

    if step.started:
        started = step.started
    elif first_shows_no_outflow:
        started = step.began
    elif before and before.ended <= step.began:
        started = before.ended
    else:
        return Drainage(start, step.suction, np.empty(0), np.empty(0))

    follows_on = before is not None and started - before.ended <= _STRAIGHT_AFTER
    went_on_draining = before is not None and not follows_on and not before.at_equilibrium
    hours = step.hours + (step.began - started) / timedelta(hours=1)
    masses = step.masses
    if hours[0] > 0 and mass_before is not None and not went_on_draining:
        hours = np.append(0.0, hours)
        masses = np.append(mass_before, masses)
    kept = _thinned(hours)
    return Drainage(start, step.suction, hours[kept], masses[0] - masses[kept], follows_on)


def drainages(steps: Sequence[SuctionStep], test: SwccTest, scatter: float) -> list[Drainage]:
    """The drainage of each of a test's steps, which are in order of time."""
    steps_before = [None, *steps[:-1]]
    return [_drainage(step, before, test, scatter) for step, before in zip(steps, steps_before, strict=True)]

"""Dated weighings during a suction step: its mass, its trend, and whether it is at equilibrium."""

import dataclasses
import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from soilcurve.base.arrays import Array
from soilcurve.base.numerals import listing
from soilcurve.bench.instruments import CELL_METHODS
from soilcurve.bench.readings import column
from soilcurve.records import fields
from soilcurve.records.notices import Fix, Log, rows_named
from soilcurve.records.specimen import SuctionReading, SwccTest
from soilcurve.records.times import possible_times

PATH = "swcc.weighings"

_TREND_POINTS = 6  # the early weighings of a step fall faster than one exponential
_MIN_TREND_TIMES = 3  # one for each parameter of the trend
_TRIAL_TAUS = np.geomspace(0.01, 3, 2000)  # time constants, as multiples of the time that the weighings span
_ROUNDING = 1e-9  # in g or hours


@dataclass(frozen=True)
class EquilibriumCriterion:
    """The test of equilibrium: the mass changes by no more than `change` (g) in `hours`."""

    change: float = 0.05
    hours: float = 24.0

    def __str__(self) -> str:
        return f"{self.change:g} g in {self.hours:g} h"


@dataclass(frozen=True)
class Trend:
    """The mass (g) against time (h) as a step levels off: m = final + excess · exp(−(t − start)/tau).

    This is the late part of Gardner's (1956) outflow.
    """

    final: float
    excess: float
    tau: float
    start: float

    def __call__(self, hours: Array) -> Array:
        return self.final + self.excess * np.exp(-(hours - self.start) / self.tau)

    def settles_at(self, criterion: EquilibriumCriterion) -> float:
        """The hour at which the curve first meets the criterion."""
        change_in_first_period = abs(self.excess) * -math.expm1(-criterion.hours / self.tau)
        further_hours = self.tau * math.log(max(change_in_first_period / criterion.change, 1.0))
        return self.start + criterion.hours + further_hours


@dataclass(frozen=True, eq=False)
class SuctionStep:
    """The usable weighings at one `suction` (kPa), in order of time.

    Attributes:
        began: The time of the first weighing.
        rows: Their rows in the table of weighings.
        hours: The time of each since the first.
        masses: In g, with the tare.
        started: When the pressure was applied, if a row with this suction and no reading says so.
    """

    suction: float
    began: datetime
    rows: tuple[int, ...]
    hours: Array
    masses: Array
    criterion: EquilibriumCriterion
    started: datetime | None = None

    @property
    def change(self) -> float | None:
        """The range of the mass (g) over the criterion's last hours, if the weighings span them."""
        period_start = self.hours[-1] - self.criterion.hours
        if period_start < -_ROUNDING:
            return None
        mass_at_start = np.interp(period_start, self.hours, self.masses)
        later_masses = self.masses[self.hours > period_start]
        return float(np.ptp([mass_at_start, *later_masses]))

    @property
    def at_equilibrium(self) -> bool:
        change = self.change
        return change is not None and change <= self.criterion.change + _ROUNDING

    @cached_property
    def trend(self) -> Trend | None:
        """The least-squares trend of the last weighings. None if they are too few, or are not levelling off."""
        hours = self.hours[-_TREND_POINTS:]
        masses = self.masses[-_TREND_POINTS:]
        if len(set(hours)) < _MIN_TREND_TIMES or np.ptp(masses) == 0:
            return None

        # At each trial tau, which has a row, the mass is a straight line in the decay, and `excess` is its slope.
        elapsed = hours - hours[0]
        taus = elapsed[-1] * _TRIAL_TAUS
        decay = np.exp(-elapsed / taus[:, None])
        centred_decay = decay - decay.mean(axis=1, keepdims=True)
        excess = centred_decay @ masses / (centred_decay**2).sum(axis=1)
        residuals = masses - masses.mean() - excess[:, None] * centred_decay
        best = int((residuals**2).sum(axis=1).argmin())
        if best == len(taus) - 1:  # even the slowest decay levels off too fast
            return None
        final = masses.mean() - excess[best] * decay[best].mean()
        return Trend(float(final), float(excess[best]), float(taus[best]), start=float(hours[0]))


def suction_steps(test: SwccTest, log: Log) -> list[SuctionStep]:
    """Group a test's weighings into steps, in the order in which they began.

    A weighing without a suction has that of the row above.
    """
    if not test.weighings:
        return []
    criterion = _criterion(test, log)
    suctions = column(test.weighings, PATH, fields.SUCTION, log)
    masses = column(test.weighings, PATH, fields.MASS, log)
    times = _times(test, log)

    timed_rows_by_suction = defaultdict(list)
    starts: dict[float, tuple[datetime, int]] = {}
    half_filled = []
    suction = math.nan
    for row, weighing in enumerate(test.weighings):
        if weighing.suction is not None:
            suction = float(suctions[row])
        if not weighing.included:
            continue
        time = times[row]
        if time and math.isfinite(suction) and math.isfinite(masses[row]):
            timed_rows_by_suction[suction].append((time, row))
        elif time and math.isfinite(suctions[row]) and weighing.mass is None and suction not in starts:
            starts[suction] = (time, row)
        elif weighing.time or weighing.mass is not None:
            half_filled.append(row)

    steps = []
    for suction, timed_rows in timed_rows_by_suction.items():
        step = _step(suction, timed_rows, masses, criterion, log)
        if suction in starts:
            started, row = starts[suction]
            if started <= step.began:
                step = dataclasses.replace(step, started=started)
            else:
                half_filled.append(row)
        steps.append(step)
    _report_half_filled(log.unreported(PATH, sorted(half_filled)), log)
    return sorted(steps, key=lambda step: step.began)


def _criterion(test: SwccTest, log: Log) -> EquilibriumCriterion:
    default = EquilibriumCriterion()
    change, hours = (log.number(test, "swcc", entry) for entry in fields.EQUILIBRIUM)
    return EquilibriumCriterion(change or default.change, hours or default.hours)


def _times(test: SwccTest, log: Log) -> list[datetime | None]:
    """The time of each weighing. None where it is empty, or where it is unusable, which gets a caution."""
    times: list[datetime | None] = []
    rows_by_fault = defaultdict(list)
    for row, weighing in enumerate(test.weighings):
        candidates = possible_times(weighing.time)
        times.append(candidates[0] if len(candidates) == 1 else None)
        fault = fields.TIME.fault(weighing.time)
        if fault and weighing.included:
            rows_by_fault[fault].append(row)
    for fault, rows in rows_by_fault.items():
        log.caution(
            "unusable-value",
            f"The time in {rows_named(rows)} of the weighings {fault}, so it is not used.",
            "Type it as 2026-03-04 09:30.",
            [f"{PATH}.{row}.time" for row in rows],
        )
    return times


def _report_half_filled(rows: list[int], log: Log) -> None:
    if rows:
        log.caution(
            "row-incomplete",
            f"A value is missing in {rows_named(rows)} of the weighings, so it is not used yet.",
            "Give it a suction, a time and a mass.",
            [f"{PATH}.{row}.mass" for row in rows],
        )


def _step(
    suction: float,
    timed_rows: list[tuple[datetime, int]],
    masses: Array,
    criterion: EquilibriumCriterion,
    log: Log,
) -> SuctionStep:
    """Make one step from the time and row of each of its weighings. `masses` is the table's whole column."""
    in_time_order = sorted(timed_rows)
    times = [time for time, _ in in_time_order]
    rows = [row for _, row in in_time_order]
    if rows != sorted(rows):
        log.caution(
            "weighings-out-of-order",
            f"The weighings at {suction:g} kPa are not in order of time; the latest gives the step's mass.",
            "Check their dates.",
            [f"{PATH}.{rows[-1]}.time"],
        )
    began = times[0]
    hours = np.array([(time - began).total_seconds() / 3600 for time in times])
    return SuctionStep(suction, began, tuple(rows), hours, masses[rows], criterion)


def with_step_masses(test: SwccTest, log: Log) -> SwccTest:
    """Give each step's reading the mass of its last weighing, unless a mass that was never weighed is typed for it."""
    if not test.weighings:
        return test
    readings = list(test.readings)
    unlisted_suctions = []
    for step in suction_steps(test, log):
        rows = [row for row, reading in enumerate(test.readings) if _is_reading_of(step, reading)]
        if not rows:
            unlisted_suctions.append(step.suction)
        elif len(rows) > 1:
            log.caution(
                "step-repeated",
                f"The weighings at {step.suction:g} kPa are not used, since {rows_named(rows)} have that suction.",
                "Type each row's mass, or keep one row.",
                [f"swcc.readings.{row}.suction" for row in rows],
            )
        else:
            row = rows[0]
            readings[row] = _with_last_mass(readings[row], row, step, log)
    if unlisted_suctions:
        _report_unlisted(test, unlisted_suctions, log)
    return replace(test, readings=tuple(readings))


def _is_reading_of(step: SuctionStep, reading: SuctionReading) -> bool:
    """Whether a reading is that of the pressure cell's specimen at this step's suction."""
    if not isinstance(reading.suction, float | int):
        return False
    same_suction = math.isclose(reading.suction, step.suction, rel_tol=1e-6)
    awaits_water = not reading.method and reading.water is None
    may_be_in_cell = reading.method in CELL_METHODS or awaits_water
    is_subsample = reading.wet_mass is not None
    return same_suction and may_be_in_cell and not is_subsample


def _with_last_mass(reading: SuctionReading, row: int, step: SuctionStep, log: Log) -> SuctionReading:
    last_mass = float(step.masses[-1])
    typed_mass_was_never_weighed = reading.mass is not None and reading.mass not in step.masses.tolist()
    if typed_mass_was_never_weighed:
        place = f"swcc.readings.{row}.mass"
        log.caution(
            "step-mass-differs",
            f"The mass typed for {step.suction:g} kPa is used, but the step's last weighing is {last_mass:g} g.",
            "Clear the typed mass to use the weighing.",
            [place],
            [Fix("Use the last weighing", edits=((place, None),))],
        )
        return reading

    if reading.included and len(step.rows) > 1 and not step.at_equilibrium:
        log.caution(
            "not-at-equilibrium",
            f"The step at {step.suction:g} kPa has not shown equilibrium ({step.criterion}); "
            "its last weighing is used.",
            "Weigh it again later, or leave the step out.",
            [f"{PATH}.{step.rows[-1]}.mass"],
        )
    return replace(reading, mass=last_mass)


def _report_unlisted(test: SwccTest, suctions: list[float], log: Log) -> None:
    """Caution that these steps have weighings and no reading, and offer to add them."""
    cell_methods = [reading.method for reading in test.readings if reading.method in CELL_METHODS]
    method = cell_methods[0] if cell_methods else CELL_METHODS[0]
    new_readings = tuple(SuctionReading(suction, method=method) for suction in suctions)
    listed = listing(f"{suction:g}" for suction in suctions)
    log.caution(
        "step-unlisted",
        f"The weighings at {listed} kPa are not on the curve yet.",
        "Add a step with that suction to the readings.",
        fixes=[Fix("Add to the readings", edits=(("swcc.readings", (*test.readings, *new_readings)),))],
    )

"""Dated weighings during a suction step: its mass, its trend, and whether it is at equilibrium."""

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
from soilcurve.records.times import moments

PATH = "swcc.weighings"
_TREND_POINTS = 6  # the early weighings of a step fall faster than one exponential


@dataclass(frozen=True)
class EquilibriumCriterion:
    """At equilibrium, the mass changes by no more than `change` (g) in `hours`."""

    change: float = 0.05
    hours: float = 24.0

    def __str__(self) -> str:
        return f"{self.change:g} g in {self.hours:g} h"


@dataclass(frozen=True)
class Trend:
    """m = final + excess · exp(−(t − start)/tau), in g and hours: the late part of Gardner's (1956) outflow."""

    final: float
    excess: float
    tau: float
    start: float

    def __call__(self, hours: Array) -> Array:
        return self.final + self.excess * np.exp(-(hours - self.start) / self.tau)

    def settles_at(self, criterion: EquilibriumCriterion) -> float:
        """The hour at which the curve first meets the criterion."""
        first = abs(self.excess) * -math.expm1(-criterion.hours / self.tau)
        return self.start + criterion.hours + self.tau * math.log(max(first / criterion.change, 1.0))


@dataclass(frozen=True, eq=False)
class SuctionStep:
    """The usable weighings at one `suction` (kPa), in order of time. `rows` are theirs in the table.

    `hours` count from the first, which was at `began`. `masses` are in g, with the tare.
    """

    suction: float
    began: datetime
    rows: tuple[int, ...]
    hours: Array
    masses: Array
    criterion: EquilibriumCriterion

    @property
    def change(self) -> float | None:
        """The range of the mass (g) over the criterion's last hours, if the weighings span them."""
        since = self.hours[-1] - self.criterion.hours
        if since < -1e-9:
            return None
        return float(np.ptp([np.interp(since, self.hours, self.masses), *self.masses[self.hours > since]]))

    @property
    def at_equilibrium(self) -> bool:
        return self.change is not None and self.change <= self.criterion.change + 1e-9

    @cached_property
    def trend(self) -> Trend | None:
        """By least squares. None with fewer than three weighings, or if they are not levelling off."""
        hours, masses = self.hours[-_TREND_POINTS:], self.masses[-_TREND_POINTS:]
        if len(set(hours)) < 3 or not np.ptp(masses):
            return None
        elapsed = hours - hours[0]
        taus = elapsed[-1] * np.geomspace(0.01, 3, 2000)
        decay = np.exp(-elapsed / taus[:, None])
        centred = decay - decay.mean(axis=1, keepdims=True)
        excess = centred @ masses / (centred**2).sum(axis=1)
        errors = ((masses - masses.mean() - excess[:, None] * centred) ** 2).sum(axis=1)
        if (best := int(errors.argmin())) == len(taus) - 1:
            return None
        final = masses.mean() - excess[best] * decay[best].mean()
        return Trend(float(final), float(excess[best]), float(taus[best]), float(hours[0]))


def _times(test: SwccTest, log: Log) -> list[datetime | None]:
    faults = defaultdict(list)
    for row, each in enumerate(test.weighings):
        if each.included and (fault := fields.TIME.fault(each.time)):
            faults[fault].append(row)
    for fault, rows in faults.items():
        log.caution(
            "unusable-value",
            f"The time in {rows_named(rows)} of the weighings {fault}, so it is not used.",
            "Type it as 2026-03-04 09:30.",
            [f"{PATH}.{row}.time" for row in rows],
        )
    return [found[0] if len(found := moments(each.time)) == 1 else None for each in test.weighings]


def suction_steps(test: SwccTest, log: Log) -> list[SuctionStep]:
    """In the order in which they began. A weighing without a suction has that of the row above."""
    if not test.weighings:
        return []
    change, hours = (log.number(test, "swcc", each) for each in fields.EQUILIBRIUM)
    criterion = EquilibriumCriterion(
        change or EquilibriumCriterion.change, hours or EquilibriumCriterion.hours
    )
    suctions, masses = (column(test.weighings, PATH, each, log) for each in (fields.SUCTION, fields.MASS))
    steps, unfinished, suction = defaultdict(list), [], math.nan
    for row, (each, time) in enumerate(zip(test.weighings, _times(test, log), strict=True)):
        suction = suction if each.suction is None else float(suctions[row])
        if each.included and time and np.isfinite([suction, masses[row]]).all():
            steps[suction].append((time, row))
        elif each.included and (each.time or each.mass is not None):
            unfinished.append(row)
    explained = {place.rpartition(".")[0] for notice in log.notices for place in notice.places}
    if unfinished := [row for row in unfinished if f"{PATH}.{row}" not in explained]:
        log.caution(
            "row-incomplete",
            f"A value is missing in {rows_named(unfinished)} of the weighings, so it is not used yet.",
            "Give it a suction, a time and a mass.",
            [f"{PATH}.{row}.mass" for row in unfinished],
        )
    found = []
    for suction, dated in steps.items():
        times, rows = zip(*sorted(dated), strict=True)
        if list(rows) != sorted(rows):
            log.caution(
                "weighings-out-of-order",
                f"The weighings at {suction:g} kPa are not in order of time; the latest gives the step's mass.",
                "Check their dates.",
                [f"{PATH}.{rows[-1]}.time"],
            )
        elapsed = np.array([(time - times[0]).total_seconds() / 3600 for time in times])
        found.append(SuctionStep(suction, times[0], rows, elapsed, masses[list(rows)], criterion))
    return sorted(found, key=lambda step: step.began)


def _rows_of(step: SuctionStep, test: SwccTest) -> list[int]:
    """The readings that are this step's."""
    return [
        row
        for row, each in enumerate(test.readings)
        if isinstance(each.suction, float | int)
        and math.isclose(each.suction, step.suction, rel_tol=1e-6)
        and (each.method in CELL_METHODS or (not each.method and each.water is None))
        and each.wet_mass is None
    ]


def with_step_masses(test: SwccTest, log: Log) -> SwccTest:
    """Each step has the mass of its last weighing, unless a mass that was never weighed is typed for it."""
    readings, unlisted = list(test.readings), []
    for step in suction_steps(test, log):
        rows, last, name = _rows_of(step, test), float(step.masses[-1]), f"{step.suction:g} kPa"
        if not rows:
            unlisted.append(step.suction)
        elif len(rows) > 1:
            log.caution(
                "step-repeated",
                f"The weighings at {name} are not used, since {rows_named(rows)} have that suction.",
                "Type each row's mass, or keep one row.",
                [f"swcc.readings.{row}.suction" for row in rows],
            )
        elif readings[row := rows[0]].mass in (None, *step.masses.tolist()):
            readings[row] = replace(readings[row], mass=last)
            if readings[row].included and len(step.rows) > 1 and not step.at_equilibrium:
                log.caution(
                    "not-at-equilibrium",
                    f"The step at {name} has not shown equilibrium ({step.criterion}); its last weighing is used.",
                    "Weigh it again later, or leave the step out.",
                    [f"{PATH}.{step.rows[-1]}.mass"],
                )
        else:
            place = f"swcc.readings.{row}.mass"
            log.caution(
                "step-mass-differs",
                f"The mass typed for {name} is used, but the step's last weighing is {last:g} g.",
                "Clear the typed mass to use the weighing.",
                [place],
                [Fix("Use the last weighing", ((place, None),))],
            )
    if unlisted:
        method = next((row.method for row in test.readings if row.method in CELL_METHODS), CELL_METHODS[0])
        added = (*test.readings, *(SuctionReading(each, method=method) for each in unlisted))
        log.caution(
            "step-unlisted",
            f"The weighings at {listing(f'{each:g}' for each in unlisted)} kPa are not on the curve yet.",
            "Add a step with that suction to the readings.",
            fixes=[Fix("Add to the readings", (("swcc.readings", added),))],
        )
    return replace(test, readings=tuple(readings)) if test.weighings else test

"""The weighings of a drying test as a table, a plot of mass against time, and a verdict."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import MAXYEAR, timedelta

import numpy as np
from msgspec import structs

from soilcurve.base.units import Display
from soilcurve.bench.weighings import PATH, SuctionStep, suction_steps
from soilcurve.records import fields
from soilcurve.records.notices import Log
from soilcurve.records.specimen import SwccTest, Weighing
from soilcurve.records.times import stamp
from soilcurve.views import common
from soilcurve.views.elements import Fact, View
from soilcurve.views.figures import Axis, Figure, Series
from soilcurve.views.tables import Column, Table

_MAX_FORECAST_HOURS = 24 * 365


def _step_name(step: SuctionStep, display: Display) -> str:
    return common.short_suction_text(step.suction, display, 5)


def _verdict(step: SuctionStep) -> str:
    hours = step.criterion.hours
    if step.change is None:
        return f"Too early: the weighings span under {hours:g} h"
    if step.at_equilibrium:
        return f"At equilibrium: {step.change:.3f} g in {hours:g} h"
    return f"Not at equilibrium: {step.change:.3f} g in {hours:g} h"


def _short_verdict(step: SuctionStep) -> str:
    if step.at_equilibrium:
        return "Yes"
    return "Too early" if step.change is None else "No"


def _forecast(step: SuctionStep) -> str:
    """The mass that the step is heading for, and the day of equilibrium if that lies within a year."""
    assert step.trend
    hours = step.trend.settles_at(step.criterion)
    is_foreseeable = step.hours[-1] < hours < _MAX_FORECAST_HOURS
    if not is_foreseeable or step.began.year >= MAXYEAR:
        return f"{step.trend.final:.2f} g"
    day = stamp(step.began + timedelta(hours=hours))[: len("yyyy-mm-dd")]
    return f"{step.trend.final:.2f} g; equilibrium about {day}"


def _facts(step: SuctionStep, display: Display) -> list[Fact]:
    meaning = f"The criterion is a change of at most {step.criterion}"
    facts = [Fact("equilibrium", f"At {_step_name(step, display)}", _verdict(step), meaning)]
    if step.trend and not step.at_equilibrium:
        meaning = "Extrapolated from the latest weighings. The curve uses the last weighing, never this"
        facts.append(Fact("final_mass", "Heading for", _forecast(step), meaning))
    return facts


def _figure(step: SuctionStep, display: Display) -> Figure:
    series = []
    if trend := step.trend:
        last_hour = max(1.5 * step.hours[-1], trend.start + 3 * trend.tau)
        hours = np.linspace(trend.start, last_hour, 80)
        series.append(Series("trend", "Extrapolated", hours, trend(hours), "dashed", colour=2))
    used = np.ones(len(step.rows), dtype=bool)
    series.append(
        Series(
            "weighings", "Weighings", step.hours, step.masses, "points", path=PATH, rows=step.rows, used=used
        )
    )
    time_axis = Axis("time", "Time since the first weighing, t", "h", low=0.0)
    mass_axis = Axis("mass", "Mass with tare, m", "g")
    title = f"Mass at {_step_name(step, display)}"
    return Figure(f"weighings:{step.suction!r}", title, time_axis, mass_axis, tuple(series))


def _table(test: SwccTest, steps: Sequence[SuctionStep]) -> Table:
    """The weighings, with each step's verdict in its last row."""
    verdicts = [""] * len(test.weighings)
    for step in steps:
        verdicts[step.rows[-1]] = _short_verdict(step)
    columns = (
        Column.of(fields.SUCTION),
        Column.of(fields.TIME),
        Column.of(fields.MASS),
        Column("equilibrium", "Equilibrium", help="The verdict on the step", texts=verdicts),
    )
    indices = range(len(test.weighings))
    return Table(
        "weighings", "Weighings", columns, indices, path=PATH, records=test.weighings, blank=Weighing()
    )


def add_weighings(view: View, test: SwccTest, display: Display) -> None:
    """Add the table of weighings, the facts of the latest step, and a plot of each step, latest first."""
    steps = suction_steps(test, Log())
    view.tables.append(_table(test, steps))
    if steps:
        view.facts += _facts(steps[-1], display)
    view.figures += [_figure(step, display) for step in reversed(steps) if len(step.rows) > 1]


def with_every_suction(table: Table) -> Table:
    """A table of weighings with the suction repeated in each row. Any other table is returned as it is.

    In print, the row above may be in another column or on another page.
    """
    if table.path != PATH:
        return table
    suction = None
    records = []
    for weighing in table.records:
        if weighing.suction is not None:
            suction = weighing.suction
        if weighing != table.blank:
            weighing = structs.replace(weighing, suction=suction)
        records.append(weighing)
    return replace(table, records=tuple(records))

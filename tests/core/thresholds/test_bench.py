"""Cautions on typed values, raw readings and weighings."""

import math
from datetime import datetime, timedelta

from core.thresholds.pairs import GS, Pair, check, each_of, editing
from soilcurve import (
    InitialState,
    ShrinkageReading,
    ShrinkageTest,
    Specimen,
    SuctionReading,
    SwccTest,
    edited,
)
from soilcurve.records.specimen import Weighing
from support import with_edits

TARE, SOLIDS = 50.0, 100.0  # g
RING_VOLUME = math.pi / 4 * 6.0**2 * 2.5  # cm³


def cell(**fields):
    """Two steps in a pressure cell, at w = 30 and 20 %."""
    readings = (
        SuctionReading(10.0, method="pressure-plate", mass=180.0),
        SuctionReading(100.0, method="pressure-plate", mass=170.0),
    )
    fields = {"readings": readings, "tare": TARE, "dry_mass": TARE + SOLIDS, **fields}
    return Specimen(swcc=SwccTest(**fields))


def disc(**fields):
    """Two shrinkage readings, at w = 30 and 20 %."""
    readings = ShrinkageReading(mass=180.0, volume=68.0), ShrinkageReading(mass=170.0, volume=60.0)
    fields = {"readings": readings, "tare": TARE, "dry_mass": TARE + SOLIDS, **fields}
    return Specimen(shrinkage=ShrinkageTest(InitialState(GS, 0.3), **fields))


def typed(water="w"):
    return Specimen(swcc=SwccTest(readings=(SuctionReading(10.0, 0.3),), water=water))


def ring(**fields):
    """A specimen that is trimmed at w = 30 %."""
    return cell(ring_diameter=60.0, ring_height=25.0, trimmed_mass=180.0, **fields)


def outflows(last):
    readings = SuctionReading(10.0, outflow=5.0), SuctionReading(100.0, outflow=last)
    return cell(readings=readings, final_w=0.2)


def solids_off_by(share):
    """The final water content implies solids that differ from the weighed ones by this share."""
    return cell(final_w=120.0 / (SOLIDS * (1 + share)) - 1)


def typed_w_off_by(share):
    return ring(initial=InitialState(w=0.3 * (1 + share)))


def typed_density_off_by(share):
    return ring(initial=InitialState(density=1000 * 130.0 / RING_VOLUME * (1 + share)))


def ring_with_density(density):
    return edited(ring(), "swcc.ring_height", 25.0 * 1000 * 130.0 / RING_VOLUME / density)


def last_weighed_at(w):
    return edited(cell(), "swcc.readings.1.mass", TARE + SOLIDS * (1 + w))


def second_row_wetter_by(w):
    readings = ShrinkageReading(0.3, 0.85), ShrinkageReading(0.3 + w, 0.86)
    return Specimen(shrinkage=ShrinkageTest(InitialState(GS), readings, from_first_row=True))


def saline(total, w=0.15):
    """An osmotic suction of 1000 kPa at w = 30 %, and one total suction (kPa) at a lower w."""
    readings = SuctionReading(10.0, 0.3), SuctionReading(total, w, method="chilled-mirror")
    return Specimen(swcc=SwccTest(readings=readings, osmotic=1000.0))


def weighed(loss=0.0, hours=24.0):
    """The last step is weighed twice, so many hours apart, and loses this mass (g) meanwhile."""
    start = datetime(2026, 3, 4, 9)
    end = start + timedelta(hours=hours)
    weighings = (
        Weighing(100.0, f"{start:%Y-%m-%d %H:%M}", 170.0 + loss),
        Weighing(100.0, f"{end:%Y-%m-%d %H:%M}", 170.0),
    )
    return cell(weighings=weighings)


def burette(*levels, timed_as="total", started=None):
    """A step whose volume is read once an hour from 9:00, under a row for its start if it has one."""
    start = [Weighing(100.0, started)] if started else []
    rows = [Weighing(100.0, f"2026-03-04 {9 + hour}:00", outflow=level) for hour, level in enumerate(levels)]
    return Specimen(swcc=SwccTest(weighings=(*start, *rows), timed_as=timed_as))


def at(path):
    return editing(Specimen(), path)


SOAKED = with_edits(Specimen(), {"swcc.soaking": "soaked", "swcc.soaked_density": 1900.0})
NOT_YET_DRIED = cell(dry_mass=None, initial=InitialState(w=0.3))
LAST_STEP_EMPTY = edited(cell(), "swcc.readings.1.mass", None)

PAIRS = [
    Pair("import-doubt", "the reader had a doubt", at("import_cautions"), (), ("The unit was guessed.",)),
    Pair("unusable-value", "text for a number", at("swcc.initial.gs"), 2.7, "2.7.1"),
    Pair("unusable-value", "Gs below 1", at("swcc.initial.gs"), 1.05, 0.95),
    Pair("unusable-value", "Gs above 6", at("swcc.initial.gs"), 5.7, 6.3),
    Pair("unusable-value", "density below 100 kg/m3", at("swcc.initial.density"), 105.0, 95.0),
    Pair("unusable-value", "density above 5000 kg/m3", at("swcc.initial.density"), 4800.0, 5200.0),
    Pair("unusable-value", "w above 30", at("swcc.initial.w"), 29.0, 31.0),
    Pair("unusable-value", "ks above 10 m/s", at("permeability.ks"), 9.5, 10.5),
    Pair("unusable-value", "negative suction", editing(typed(), "swcc.readings.0.suction"), 0.0, -0.001),
    Pair("unusable-value", "suction above 1e6", editing(typed(), "swcc.readings.0.suction"), 0.95e6, 1.05e6),
    Pair("unusable-value", "theta above 1", editing(typed("theta"), "swcc.readings.0.water"), 0.99, 1.01),
    Pair(
        "unusable-value", "S above 1.05", editing(typed("saturation"), "swcc.readings.0.water"), 1.045, 1.055
    ),
    Pair("unusable-value", "a mass gives w below -0.002", last_weighed_at, -0.0018, -0.0022),
    Pair("unusable-value", "the ring gives over 5000 kg/m3", ring_with_density, 4800.0, 5200.0),
    Pair(
        "unusable-value", "no time", editing(weighed(), "swcc.weighings.1.time"), "2026-03-05 09:00", "noon"
    ),
    Pair("row-incomplete", "a reading lacks its water", editing(typed(), "swcc.readings.0.water"), 0.3, None),
    Pair(
        "row-incomplete",
        "the empty last step is not that of a cell",
        editing(LAST_STEP_EMPTY, "swcc.readings.1.method"),
        "pressure-plate",
        "chilled-mirror",
    ),
    Pair(
        "row-incomplete",
        "a weighing lacks its mass",
        editing(weighed(), "swcc.weighings.1.mass"),
        170.0,
        None,
    ),
    Pair("reduction-waiting", "masses lack the tare", editing(cell(), "swcc.tare"), TARE, None),
    Pair("reduction-waiting", "masses lack the dry mass", editing(cell(), "swcc.dry_mass"), 150.0, None),
    Pair("reduction-waiting", "masses for theta", editing(cell(), "swcc.water"), "w", "theta"),
    Pair("reduction-waiting", "outflows lack the final w", editing(outflows(9.0), "swcc.final_w"), 0.2, None),
    Pair("reduction-waiting", "volumes lack Gs", editing(disc(), "shrinkage.initial.gs"), GS, None),
    Pair("reduction-waiting", "the ring lacks its tare", editing(ring(readings=()), "swcc.tare"), TARE, None),
    Pair("provisional", "the cell awaits the oven", editing(NOT_YET_DRIED, "swcc.dry_mass"), 150.0, None),
    Pair("provisional", "the disc awaits the oven", editing(disc(), "shrinkage.dry_mass"), 150.0, None),
    Pair("dry-mass-below-tare", "no solids", editing(cell(), "swcc.dry_mass"), TARE + 0.01, TARE),
    Pair("dry-mass-disagrees", "over 0.5 % more solids", solids_off_by, 0.0045, 0.0055),
    Pair("dry-mass-disagrees", "over 0.5 % less solids", solids_off_by, -0.0045, -0.0055),
    Pair(
        "steps-out-of-order",
        "the last mass is above the first",
        editing(cell(final_w=0.3), "swcc.readings.1.mass"),
        180.0,
        180.01,
    ),
    Pair("steps-out-of-order", "the last outflow is below the first", outflows, 5.0, 4.99),
    Pair("state-disagrees", "typed w over 10 % higher", typed_w_off_by, 0.095, 0.105),
    Pair("state-disagrees", "typed w over 10 % lower", typed_w_off_by, -0.095, -0.105),
    Pair("state-disagrees", "typed density over 2 % higher", typed_density_off_by, 0.019, 0.021),
    Pair("first-row-unusable", "a later row is over 0.002 wetter", second_row_wetter_by, 0.0018, 0.0022),
    Pair("soaked-w-missing", "a soaked density alone", editing(SOAKED, "swcc.soaked_w"), 0.3, None),
    Pair(
        "osmotic-unused", "no total suction", editing(saline(5e3), "swcc.readings.1.method"), "humidity", ""
    ),
    Pair("osmotic-above-total", "it has doubled at half the water", saline, 2100.0, 1900.0),
    Pair("osmotic-above-total", "it stops at 39 MPa", lambda total: saline(total, w=0.003), 40e3, 38e3),
    Pair("not-at-equilibrium", "over 0.05 g in a day", weighed, 0.045, 0.055),
    Pair("not-at-equilibrium", "steady for under 24 h", lambda hours: weighed(hours=hours), 25.0, 23.0),
    Pair("outflow-runs-back", "by over 0.5 cm3", lambda back: burette(0.0, 3.0, 3.0 - back), 0.45, 0.55),
    Pair("outflow-starts-high", "more than the step adds", lambda first: burette(first, first + 2), 1.9, 2.1),
    Pair(
        "burette-start-missing",
        "the step starts before its first level",
        lambda started: burette(20.0, 22.0, timed_as="rising", started=started),
        "2026-03-04 09:00",
        "2026-03-04 08:59",
    ),
    Pair("weighings-out-of-order", "time runs back", lambda hours: weighed(hours=hours), 1.0, -1.0),
    Pair(
        "step-repeated", "two rows of one suction", editing(weighed(), "swcc.readings.0.suction"), 99.0, 100.0
    ),
    Pair(
        "step-mass-differs", "a mass never weighed", editing(weighed(), "swcc.readings.1.mass"), 170.0, 170.01
    ),
    Pair(
        "step-unlisted", "no row of that suction", editing(weighed(), "swcc.readings.1.suction"), 100.0, 101.0
    ),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

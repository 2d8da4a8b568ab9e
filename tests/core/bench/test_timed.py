"""Timed volumes, the starts of steps, and dates. The readings are invented: two steps drain 2 and 3 cm³."""

from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from numpy.testing import assert_allclose

from soilcurve import Specimen, SuctionReading, SwccTest, analyse
from soilcurve.bench.step_readings import with_steps_listed
from soilcurve.bench.weighings import suction_steps
from soilcurve.editing.merge import changes, with_changes
from soilcurve.readers.answers.given import Answers
from soilcurve.readers.files import read_project
from soilcurve.records.notices import Log
from soilcurve.records.specimen import Weighing
from soilcurve.records.times import date_order, possible_times, settled, stamp
from soilcurve.writers.workbook import write_workbook

TIMES = ["03-02 09:00", "03-02 10:00", "03-03 09:00", "03-03 09:05", "03-03 10:00", "03-04 09:00"]
LEVELS = {
    "total": (0, 1.5, 2, 2, 4, 5),
    "step": (0, 1.5, 2, 0, 2, 3),
    "rising": (20, 21.5, 22, 22, 24, 25),
    "falling": (50, 48.5, 48, 48, 46, 45),
    "rising-reset": (1, 2.5, 3, 0.4, 2.4, 3.4),
    "falling-reset": (50, 48.5, 48, 49, 47, 46),
}


def timed(levels, timed_as, times=TIMES):
    suctions = (10.0, None, None, 20.0, None, None)
    rows = zip(suctions, times, levels, strict=True)
    weighings = tuple(
        Weighing(suction, f"2026-{time}", outflow=float(level)) for suction, time, level in rows
    )
    return with_steps_listed(
        SwccTest(weighings=weighings, timed_as=timed_as, tare=50.0, dry_mass=150.0, final_w=0.2)
    )


def masses(test):
    return [mass for step in suction_steps(test, Log()) for mass in step.masses]


@pytest.mark.parametrize("scale", LEVELS)
def test_every_scale_gives_one_falling_mass_and_the_same_curve(scale):
    test = timed(LEVELS[scale], scale)
    assert_allclose(masses(test), [0, -1.5, -2, -2, -4, -5])
    analysis = analyse(Specimen(swcc=test))
    assert_allclose(analysis.inputs.swcc.y, [0.23, 0.2])
    assert not {"outflow-runs-back", "outflow-starts-high"} & {each.code for each in analysis.warnings}


@pytest.mark.parametrize("scale", list(LEVELS)[1:])
def test_no_other_scale_passes_for_totals(scale):
    log = Log()
    suction_steps(timed(LEVELS[scale], ""), log)
    assert {each.code for each in log.notices} & {"outflow-runs-back", "outflow-starts-high"}


def test_two_levels_at_one_time_are_a_refill():
    times = [*TIMES[:4], TIMES[3], TIMES[5]]
    assert_allclose(masses(timed((4, 2.5, 2, 1, 50, 48), "falling", times)), [0, -1.5, -2, -3, -3, -5])


def test_a_burette_runs_on_from_a_typed_outflow():
    test = timed(LEVELS["rising"], "rising")
    test = replace(test, readings=(SuctionReading(5.0, outflow=1.0), *test.readings))
    assert_allclose(masses(test), [-1, -2.5, -3, -3, -5, -6])


def test_a_row_without_a_reading_starts_its_step():
    rows = (Weighing(10.0, "2026-03-02 09:00:10"), Weighing(None, "2026-03-02 09:00:40", 180.0))
    log = Log()
    (step,) = suction_steps(SwccTest(weighings=rows), log)
    assert (step.began - step.started).seconds == 30 and not log.notices


def test_steps_are_listed_in_order_and_a_mistyped_one_goes():
    typed = (SuctionReading(5.0, method="tempe-cell", mass=181.0), SuctionReading(50.0, method="tempe-cell"))
    before = SwccTest(readings=typed)
    for suction, expected in ((100.0, [5, 50, 100]), (10.0, [5, 10, 50])):
        before = with_steps_listed(
            replace(before, weighings=(Weighing(suction, "2026-03-02 09:00", 180.0),)), before
        )
        assert [(row.suction, row.method) for row in before.readings] == [(x, "tempe-cell") for x in expected]


def test_joined_volumes_bring_their_scale_and_get_their_steps():
    old = Specimen(swcc=SwccTest(readings=(SuctionReading(5.0, method="tempe-cell", outflow=0.0),)))
    new = Specimen(swcc=replace(timed(LEVELS["falling"], "falling"), readings=(), plate_k=1e-9))
    joined = with_changes(old, new, changes(old, new))
    assert_allclose(analyse(joined).inputs.swcc.y, [0.25, 0.23, 0.2])
    assert joined.swcc.plate_k == 1e-9


def test_a_join_never_takes_a_scale_without_its_readings():
    old = Specimen(swcc=timed(LEVELS["total"], ""))
    new = Specimen(swcc=timed(LEVELS["falling"], "falling"))
    assert with_changes(old, new, [change for change in changes(old, new) if not change.is_conflict]) == old


def test_volumes_survive_the_workbook(tmp_path):
    specimen = Specimen(swcc=replace(timed(LEVELS["falling"], "falling"), plate_k=1e-9, plate_thickness=7.0))
    write_workbook([analyse(specimen)], tmp_path / "book.xlsx")
    assert read_project(tmp_path / "book.xlsx", Answers()).specimens == (specimen,)


@settings(max_examples=60, derandomize=True)
@given(st.datetimes(datetime(1990, 1, 1), datetime(2100, 1, 1)))
def test_what_is_kept_means_one_moment_in_any_laboratory(moment):
    moment = moment.replace(microsecond=0)
    for order, form in (("day-first", "%d/%m/%Y %H:%M:%S"), ("month-first", "%m/%d/%Y %H:%M:%S")):
        kept = settled(f"{moment:{form}}", order)
        assert kept == stamp(moment) and possible_times(kept) == [moment]


def test_a_block_that_proves_its_order_is_read_in_it():
    assert date_order(["11/05/2026 09:00", "11/13/2026 09:00"], "day-first") == "month-first"
    assert date_order(["13/11/2026 09:00", "11/13/2026 09:00"], "day-first") == ""

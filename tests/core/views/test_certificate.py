"""What a certificate says, and what it refuses to say. The specimens are invented."""

import datetime
import math
import re

import pytest
from msgspec.structs import replace

import soilcurve
from soilcurve.base.units import Display
from soilcurve.records.laboratory import DETAIL_TITLES, Laboratory
from soilcurve.records.project import Job
from soilcurve.records.specimen import (
    Details,
    FitSettings,
    GradingInputs,
    InitialState,
    ParameterSetting,
    PermeabilityInputs,
    PermeabilityReading,
    ShrinkageReading,
    ShrinkageTest,
    Specimen,
    SuctionReading,
    SwccTest,
    Weighing,
)
from soilcurve.views.certificate.content import certificate, certificates
from soilcurve.views.elements import Context
from support import as_published, with_edits
from truth import outflow
from truth.pressure_cell import specimen_of

STEPS = {1.0: 150.0, 10.0: 148.0, 30.0: 142.0, 100.0: 135.0, 400.0: 130.0, 1500.0: 127.0}
CELL = Specimen(
    "Silt",
    swcc=SwccTest(
        InitialState(2.7, 0.3, 1900.0),
        tuple(SuctionReading(psi, method="pressure-plate", mass=mass) for psi, mass in STEPS.items()),
        tare=20.0,
        dry_mass=120.0,
        trimmed_mass=150.0,
        ring_diameter=66.0,
        ring_height=20.0,
    ),
)
ESTIMATED = Specimen(
    "Sand", swcc=SwccTest(porosity=0.4), grading=GradingInputs(d60=0.3, cu=3.0, use_as_curve=True)
)


def made(specimen, **units):
    return certificate(soilcurve.analyse(specimen), Context(Display(units)), Job(), Laboratory())


def said(lines):
    return {each.key: each.text for each in lines}


def test_every_detail_has_a_title():
    assert set(DETAIL_TITLES) == set(Details.__struct_fields__)


def test_masses_are_net_and_states_follow_the_phase_relations():
    found = made(CELL)
    assert said(found.specimen) == {
        "diameter": "66 mm",
        "height": "20 mm",
        "mass": "130 g",
        "dry_mass": "100 g",
        "gs": "2.7",
    }
    (state,) = found.states.rows
    assert (state["dry_density"], state["void_ratio"]) == (
        f"{1e5 / (math.pi / 4 * 6.6**2 * 2):.0f}",
        f"{2.7 * (math.pi / 4 * 6.6**2 * 2) / 100 - 1:.3f}",
    )
    assert [row["water"] for row in found.readings.rows] == [f"{mass - 120:.2f}" for mass in STEPS.values()]
    assert (
        made(CELL, suction="hPa", water="fraction").readings.rows[1].items()
        >= {"suction": "100", "water": "0.2800"}.items()
    )


def test_nothing_is_claimed_for_the_user():
    found = made(with_edits(CELL, {"details.temperature": "68"}))
    assert said(found.test) == {
        "standard": "Not stated",
        "method": "Pressure plate",
        "temperature": "68 (unit not stated)",
        "deviations": "Not stated",
    }
    assert "Standard" in found.unstated and not any(each.text for each in found.signatures)


def test_a_reading_has_the_time_of_its_last_weighing_that_counts():
    weighings = (
        Weighing(10.0, "2026-03-06 09:00", 148.0),
        Weighing(10.0, "2026-03-05 09:00", 148.4),
        Weighing(10.0, "2026-03-07 09:00", 184.0, included=False),
    )
    specimen = with_edits(CELL, {"swcc.weighings": weighings})
    assert [row["time"] for row in made(specimen).readings.rows][:3] == ["", "2026-03-06 09:00", ""]
    assert "time" not in made(with_edits(specimen, {"swcc.readings.2.suction": 10.0})).readings.headings


def test_readings_out_of_the_fit_are_listed_with_the_reason():
    rows = (*CELL.swcc.readings, SuctionReading(), SuctionReading(5000.0))
    found = made(with_edits(CELL, {"swcc.readings": rows, "swcc.readings.2.included": False}))
    assert {row["row"]: row["note"] for row in found.readings.rows if row["note"]} == {
        "3": "left out",
        "8": "not used",
    }
    assert "Crosses" in found.caption and "row 8" in said(found.remarks)["caution"]


def test_a_meters_negative_reading_is_listed_as_a_suction():
    rows = (*CELL.swcc.readings, SuctionReading(-20000.0, 0.03, method="chilled-mirror"))
    found = made(with_edits(CELL, {"swcc.readings": rows}))
    assert found.readings.rows[-1]["suction"] == "20000" and "total suction" in found.legend


def test_a_curve_that_was_not_measured_is_refused():
    shape = tuple(ParameterSetting(*each) for each in {"a": 20.0, "n": 2.0, "m": 1.0}.items())
    typed = Specimen(swcc=SwccTest(CELL.swcc.initial, fit=FitSettings(parameters=shape)))
    for specimen, words in ((ESTIMATED, "estimated"), (typed, "typed"), (Specimen(), "at least one reading")):
        with pytest.raises(soilcurve.InputError, match=words):
            made(specimen)
    subjects = [(soilcurve.analyse(each), Context()) for each in (ESTIMATED, CELL)]
    (only,), (reason,) = certificates(subjects, Job(), Laboratory())
    assert only.name == "Silt" and reason.startswith("Sand: ")
    assert (
        said(made(with_edits(CELL, {"swcc.fit.parameters": shape[:1]})).results)["swcc"].count("(typed)") == 1
    )


def test_an_extrapolated_air_entry_value_says_so():
    clay = as_published()
    early = replace(clay.swcc, readings=tuple(each for each in clay.swcc.readings if each.suction <= 100))
    assert "extrapolated" in said(made(replace(clay, swcc=early)).results)["air_entry"]
    assert "extrapolated" not in said(made(clay).results)["air_entry"]


@pytest.mark.parametrize("rows", [1, 2])
def test_readings_too_few_to_fit_are_certified_without_a_curve(rows):
    found = made(with_edits(CELL, {"swcc.readings": CELL.swcc.readings[:rows]}))
    assert said(found.results)["air_entry"] == "Not determined" and len(found.readings.rows) == rows


def shrinking(water_contents, **settings):
    """A saturated clay with a dry void ratio of 0.54 and Gs 2.7, and so a shrinkage limit of 20 %."""
    rows = tuple(ShrinkageReading(w, 0.54 * ((w / 0.2) ** 6 + 1) ** (1 / 6)) for w in water_contents)
    test = ShrinkageTest(InitialState(2.7, 0.5, 2700 * 1.5 / 2.35), rows, **settings)
    return replace(CELL, shrinkage=test)


def test_the_shrinkage_test_is_carried_with_its_readings_curve_and_limit():
    specimen = shrinking((0.5, 0.4, 0.3, 0.25, 0.2, 0.1, 0.05))
    found = made(with_edits(specimen, {"shrinkage.readings.1.included": False}))
    (test,) = found.further_tests
    assert said(found.results)["shrinkage_limit"] == "20.0 %"
    assert [row["note"] for row in test.readings.rows] == ["", "left out", "", "", "", "", ""]
    assert test.readings.rows[4].items() >= {"water": "20.00", "void_ratio": "0.606"}.items()
    series = {each.key: each for each in test.drawing.series}
    assert (series["fitted"].x.min(), series["fitted"].x.max()) == pytest.approx((5, 50))
    assert series["shrinkage_limit"].x == pytest.approx([20], abs=0.05)


def test_a_shrinkage_limit_that_was_not_measured_is_not_certified():
    assert "extrapolated" in said(made(shrinking((0.5, 0.45, 0.4, 0.35, 0.3))).results)["shrinkage_limit"]
    typed = FitSettings(parameters=(ParameterSetting("a_sh", 0.5), ParameterSetting("c_sh", 6.0)))
    assert said(made(shrinking((0.5, 0.3, 0.1), fit=typed)).results)["shrinkage_limit"] == "Not determined"
    for specimen in (shrinking((), fit=typed), CELL):
        assert not made(specimen).further_tests and "shrinkage_limit" not in said(made(specimen).results)


def test_only_measured_k_is_carried():
    only_ks = made(with_edits(CELL, {"permeability.ks": 2e-7}))
    assert "2e-7 m/s" in said(only_ks.results)["ks"] and not only_ks.further_tests
    rows = (
        PermeabilityReading(10.0, 3e-8),
        PermeabilityReading(30.0, 5e-7),
        PermeabilityReading(99.0, 1e-9, False),
    )
    found = made(replace(CELL, permeability=PermeabilityInputs(2e-7, readings=rows)), k="cm/s")
    (test,) = found.further_tests
    assert [float(row["k"]) for row in test.readings.rows] == [3e-6, 5e-5, 1e-7]
    assert test.readings.left_out == {2}
    assert [(each.style, len(each.x)) for each in test.drawing.series] == [("points", 2)]
    assert any("above k_s" in line.text for line in found.remarks)


def test_the_contact_and_the_dates_are_printed_or_asked_for():
    assert {"Client contact", "Date sampled", "Date received"} <= set(made(CELL).unstated)
    assert made(CELL).issue.date == datetime.date.today().isoformat()
    specimen = replace(CELL, details=Details(sampled="2 May", received="4 May", issued="9 June"))
    found = certificate(soilcurve.analyse(specimen), Context(), Job(contact="1 High St"), Laboratory())
    assert said(found.job) == {"contact": "1 High St"} and found.issue.date == "9 June"
    assert said(found.sample).items() >= {"sampled": "2 May", "received": "4 May"}.items()


def test_k_from_outflow_is_marked_and_a_lower_limit_is_never_called_measured():
    clay = outflow.random_soil(0)
    specimen = specimen_of(clay, outflow.weighings(clay, [50, 100, 200, 400]))
    (test,) = made(with_edits(specimen, {"permeability.steps_left_out": ("400",)})).further_tests
    first, _, last = test.readings.rows
    assert first.items() >= {"step": "50 to 100", "suction": "70.7", "source": "From outflow"}.items()
    assert float(first["k"]) == pytest.approx(clay.k(70.7), rel=0.4)
    assert last["note"] == "Left out." and len(test.drawing.series[0].x) == 2
    assert "Gardner 1956" in said(test.particulars)["method"]

    sand = outflow.random_soil(2)
    specimen = specimen_of(sand, outflow.weighings(sand, [2, 4, 8]))
    (test,) = made(specimen).further_tests
    for row in test.readings.rows:
        assert row["source"] == "Lower limit only" and row["k"].startswith("≥") and row["note"]
    assert not re.search("measured|sooner", f"{test.title} {test.readings} {test.particulars}", re.IGNORECASE)
    assert not made(with_edits(specimen, {"swcc.plate_k": None})).further_tests

"""Habits of laboratory sheets that change what a number means. The readings are invented."""

import pytest

from soilcurve.base.errors import Cancelled
from soilcurve.readers.detect.propose import propose_layout
from soilcurve.readers.sheets.delimited import read_text


@pytest.mark.parametrize(
    "text",
    [
        "Suction,Unit,w (%)\n10,kPa,35\n100,kPa,30\n500,,25\n1.5,MPa,20\n10,MPa,12\n100,,4",
        "Suction,w\nkPa,%\n10,35\n100,30\n500,25\nMPa,%\n1.5,20\n10,12\n100,4",
        "Suction (kPa),w (%)\n10,35\n100,30\n500,25\nSuction (MPa),w (%)\n1.5,20\n10,12\n100,4",
    ],
)
def test_a_unit_may_change_down_the_column(read, text):
    (soil,) = read(text)
    assert [each.suction for each in soil.swcc.readings] == pytest.approx([10, 100, 500, 1500, 1e4, 1e5])
    assert not soil.import_notes + soil.import_cautions


def test_a_row_in_an_unknown_unit_gives_no_number(read):
    (soil,) = read("Suction,Unit,w (%)\n10,kPa,35\n100,kPa,30\n500,mmHg,25")
    assert soil.swcc.readings[2].suction == "500 (mmHg)"


@pytest.mark.parametrize("unit", ["g/kg", "g kg-1", "mg/g"])
def test_water_in_parts_per_thousand(read, unit):
    (soil,) = read(f"Suction (kPa),Water content ({unit})\n1,250\n10,80\n100,9")
    assert [each.water for each in soil.swcc.readings] == pytest.approx([0.25, 0.08, 0.009])


def test_water_over_the_wet_mass_is_converted(read):
    (soil,) = read("Suction (kPa),Gravimetric water content (% wet basis)\n1,50\n10,25\n100,20")
    assert [each.water for each in soil.swcc.readings] == pytest.approx([1, 1 / 3, 0.25])
    assert "wet mass" in soil.import_cautions[0]


@pytest.mark.parametrize("mark", ["-do-", "ditto", "〃"])
def test_a_ditto_mark_repeats_the_name(read, mark):
    rows = "".join(f"{name},1,35\n{mark},10,30\n{mark},100,20\n" for name in "AB")
    soils = read(f"Sample,Suction (kPa),w (%)\n{rows}")
    assert [(each.name, len(each.swcc.readings)) for each in soils] == [("A", 3), ("B", 3)]


def test_a_remark_against_a_reading_is_a_caution(read):
    (soil,) = read("Suction (kPa),w (%),Remarks\n1,38,no leak\n10,34,\n33,20,discard\n100,24,\n1500,13,")
    (caution,) = soil.import_cautions
    assert "'discard' at line 4" in caution
    assert "leak" not in caution


def test_logarithms_read_as_plain_values_are_a_caution(read):
    text = "log suction,w (%)\n0,38\n1,34\n2,24\n3,15"
    assert "logarithm" in read(text, suction_unit="kPa")[0].import_cautions[0]
    (soil,) = read(text, suction_unit="log kPa")
    assert soil.swcc.readings[3].suction == pytest.approx(1000)
    assert not soil.import_cautions


def test_detection_can_be_cancelled_part_way_down_a_sheet():
    def cancel(done, total):
        if 0 < done < total:
            raise Cancelled

    sheet = read_text(("Suction (kPa),w (%)\n" + "1,30\n" * 6000).encode(), [])
    with pytest.raises(Cancelled):
        propose_layout("long", [sheet], cancel)


def test_each_instrument_may_have_its_own_column(read):
    text = "Tensiometer suction (kPa),WP4 suction (MPa),w (%)\n1,,38\n10,,34\n50,,28\n,1.5,13\n,10,8\n,50,4"
    (soil,) = read(text)
    assert [each.suction for each in soil.swcc.readings] == pytest.approx([1, 10, 50, 1500, 1e4, 5e4])
    assert [each.water for each in soil.swcc.readings] == pytest.approx([0.38, 0.34, 0.28, 0.13, 0.08, 0.04])


def test_the_same_suctions_again_in_another_unit_are_another_specimen(read):
    soils = read("Suction (kPa),w (%)\n10,35\n100,30\n500,25\nSuction (MPa),w (%)\n0.01,31\n0.1,27\n0.5,21")
    assert len(soils) == 2
    for soil in soils:
        assert [each.suction for each in soil.swcc.readings] == pytest.approx([10, 100, 500])

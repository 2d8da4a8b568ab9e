"""The workbook of an invented test whose state and masses all come from the bench."""

import math
import shutil

import openpyxl
import pytest

from soilcurve.chain.analysis import analyse
from soilcurve.readers.answers.given import Answers
from soilcurve.records.specimen import (
    InitialState,
    ShrinkageReading,
    ShrinkageTest,
    Specimen,
    SuctionReading,
    SwccTest,
    Weighing,
)
from soilcurve.writers.workbook import write_workbook
from support import libreoffice_converted, read_specimens, with_edits

STEPS = ((1.0, 115.9), (10.0, 115.7), (50.0, 114.9), (200.0, 112.0), (800.0, 108.5))
DISCS = ((67.0, 33.0), (63.0, 29.2), (60.0, 26.6), (57.0, 24.9), (54.0, 24.3), (52.0, 24.2))
WEIGHED = Specimen(
    "Weighed",
    ShrinkageTest(
        readings=tuple(ShrinkageReading(mass=mass, volume=volume) for mass, volume in DISCS),
        tare=10.0,
        dry_mass=52.0,
        from_first_row=True,
    ),
    SwccTest(
        InitialState(2.7),
        (
            *(SuctionReading(suction, method="tempe-cell", mass=mass) for suction, mass in STEPS),
            SuctionReading(1500.0, method="tempe-cell"),
            SuctionReading(-4e4, method="chilled-mirror", tare=5.0, wet_mass=15.5, dry_mass=15.0),
        ),
        tare=40.0,
        dry_mass=100.0,
        ring_diameter=50.0,
        ring_height=20.0,
        trimmed_mass=116.0,
        weighings=(Weighing(1500.0, "2026-03-04 09:30", 107.6), Weighing(1500.0, "2026-03-06 09:30", 107.2)),
    ),
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("bench") / "book.xlsx"
    write_workbook([analyse(WEIGHED)], path)
    return path


def test_it_imports_unchanged(path):
    assert read_specimens(path, Answers()) == [WEIGHED]


def test_a_weighing_can_be_added(path, tmp_path):
    book = openpyxl.load_workbook(path)
    sheet = book["2 w-SWCC"]
    row = next(cell.row for cell in sheet["A"] if cell.value == "2026-03-06 09:30") + 1
    for column, value in enumerate(("2026-03-08 9:00", 1500, 107.1), 1):
        sheet.cell(row, column, value)
    book.save(tmp_path / "edited.xlsx")
    weighings = (*WEIGHED.swcc.weighings, Weighing(1500.0, "2026-03-08 09:00", 107.1))
    expected = with_edits(WEIGHED, {"swcc.weighings": weighings})
    assert read_specimens(tmp_path / "edited.xlsx", Answers()) == [expected]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_formulas_start_from_the_ring(path, tmp_path):
    openpyxl.load_workbook(path).save(tmp_path / "bare.xlsx")  # which drops the stored values
    book = openpyxl.load_workbook(
        libreoffice_converted(tmp_path / "bare.xlsx", tmp_path / "out"), data_only=True
    )
    ((sheet, place),) = book.defined_names["sw_void_ratio"].destinations
    assert book[sheet][place].value == pytest.approx(2.7 * math.pi * 2.5**2 * 2 / 60 - 1)
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "e"]

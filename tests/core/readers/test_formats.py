"""Getting cells out of files. All the readings are invented."""

import datetime
import io
import math
import zipfile

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

from soilcurve.base.errors import Cancelled, InputError, no_progress
from soilcurve.chain.analysis import analyse
from soilcurve.readers.answers.given import Answers
from soilcurve.readers.sheets.cells import NOT_CALCULATED, Broken, Percent
from soilcurve.readers.sheets.delimited import decode, read_text
from soilcurve.readers.sheets.spreadsheets import read_zipped
from soilcurve.records.specimen import GradingInputs, SieveReading, Specimen
from support import DATA, libreoffice_converted, read_specimens

FORMATS = DATA / "formats"


def only_specimen(path):
    (found,) = read_specimens(FORMATS / path, Answers())
    return found


def workbook(rows, **options):
    """A pair is a formula and its stored result."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    sheet.write_formula(row, column, cell[0], None, cell[1])
                else:
                    sheet.write(row, column, cell)
    return file.getvalue()


def rewritten(data, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as copy:
        assert any(old.encode() in source.read(name) for name in source.namelist())
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return file.getvalue()


def rows_of(data):
    return read_zipped(data, no_progress)[0].rows


@pytest.mark.parametrize(
    ("page", "named", "texts"),
    [
        ("gbk", "GBK", "吸力(kPa) 含水率 南阳膨胀土 备注 上海软土 钻孔"),
        ("cp932", "Shift-JIS", "試料 サクション まさ土 関東ローム ｻｸｼｮﾝ 備考"),
        ("cp1251", "Cyrillic", "Образец глина ГЛИНА кПа Влажность(%) лёсс"),
        ("cp949", "Korean", "시료 함수비 주문진"),
        ("cp950", "Big5", "試樣 基質吸力 紅土"),
        ("cp1253", "Greek", "Δείγμα άργιλος υγρασία"),
        ("cp1252", "Western", "Löss Échantillon Sucção Größe São Århus"),
        ("cp1250", "Central", "Wilgotność Łódź"),
    ],
)
def test_one_word_is_enough_to_find_and_name_the_code_page(page, named, texts):
    for text in [*texts.split(), texts]:
        notes = []
        assert decode(f"{text},w\n1,2\n".encode(page), notes) == f"{text},w\n1,2\n"
        assert named in notes[0]


@pytest.mark.parametrize(("name", "named"), [("15a-chinese-gbk", "GBK"), ("15b-japanese-cp932", "Shift-JIS")])
def test_short_east_asian_files(name, named):
    found = only_specimen(f"{name}.csv")
    assert [each.suction for each in found.swcc.readings] == [1, 10, 50, 200, 1500, 20000]
    assert any(named in note for note in found.import_notes)


def test_one_stray_byte_does_not_garble_utf8():
    notes = []
    assert decode("Größe,θ\nLöss".encode() + b"\xe9,1", notes) == "Größe,θ\nLöss\ufffd,1"
    assert "line 2" in notes[0]


def test_formulas_never_calculated_are_named_and_left_out():
    found = only_specimen("18-uncalculated-formulas.xlsx")
    assert [isinstance(each.water, float) for each in found.swcc.readings] == [True] * 7 + [False] * 3
    assert all(cell in " ".join(found.import_notes) for cell in ("B9", "B10", "B11"))


def test_a_formula_that_truly_gives_zero_is_kept():
    rows = [[("=1-1", 0), ("=5", 0)], [("=2", 2), 0]]
    assert rows_of(workbook(rows)) == [[0, NOT_CALCULATED], [2, 0]]
    assert rows_of(rewritten(workbook(rows), ' fullCalcOnLoad="1"', "")) == [[0, 0], [2, 0]]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_uncalculated_formulas_saved_again_are_still_not_readings(tmp_path, suffix):
    found = only_specimen(libreoffice_converted(FORMATS / "18-uncalculated-formulas.xlsx", tmp_path, suffix))
    assert len(found.swcc.readings) == 10
    assert 0 not in [each.water for each in found.swcc.readings]


@pytest.mark.parametrize("name", ["19-shaded-empty-column.xlsx", "20-strict-open-xml.xlsx"])
def test_shading_and_strict_open_xml(name):
    readings = only_specimen(name).swcc.readings
    assert len(readings) == 10
    assert (readings[4].suction, readings[4].water) == approx((60, 0.2753))


@pytest.mark.parametrize("iso_dates", [False, True])
def test_every_kind_of_cell(iso_dates):
    book, file = openpyxl.Workbook(iso_dates=iso_dates), io.BytesIO()
    book.active.append([" a&b ", 1.5, None, True, "#N/A", datetime.datetime(2024, 2, 1), 0.25])
    book.active["G1"].number_format = "0%"
    book.active["B3"] = 2
    book.save(file)
    first = ["a&b", 1.5, None, "TRUE", Broken("#N/A"), "2024-02-01", Percent(0.25)]
    assert rows_of(file.getvalue()) == [first, [], [None, 2]]


@pytest.mark.parametrize("inline", [False, True])
def test_text_in_runs_and_with_its_pronunciation(inline):
    runs = "<r><t>試</t></r><r><t>料</t></r><rPh><t>シリョウ</t></rPh>"
    data = rewritten(workbook([["x", "_x0041_"]], constant_memory=inline), "<t>x</t>", runs)
    assert rows_of(data) == [["試料", "_x0041_"]]


def test_cells_without_addresses():
    assert rows_of(rewritten(workbook([[1, 2], [3, 4]]), ' r="', ' other="')) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("name", ["21-password.xls", "21-password.ods"])
def test_a_password_is_named(name):
    with pytest.raises(InputError, match="protected by a password"):
        only_specimen(name)


@pytest.mark.parametrize("zipped", [False, True])
def test_reading_can_be_cancelled_part_way(zipped):
    def cancel(done, total):
        if 0.3 < done / total < 0.9:
            raise Cancelled

    with pytest.raises(Cancelled):
        if zipped:
            read_zipped(workbook([[1, 2]] * 6000), cancel)
        else:
            read_text(b"1,2\n" * 6000, [], cancel)


def test_a_slight_overlap_of_sieves_and_hydrometer_is_a_caution():
    analysis = analyse(only_specimen("11-hydrometer-overlap.csv"))
    assert analysis.grading.size_at(0.3) == approx(0.15 * math.pow(0.25 / 0.15, 6 / 23))
    assert analysis.grading.size_at(0.6) == approx(0.25 * math.pow(2, 13 / 34))
    assert analysis.grading.passing[3:5] == approx([0.13, 0.13])
    (caution,) = [each for each in analysis.warnings if each.code == "grading-overlap"]
    assert list(caution.places) == ["grading.readings.5.passing"]


@pytest.mark.parametrize(
    ("percents", "usable"),
    [
        ((100, 60, 30, 34, 31, 10), True),
        ((100, 60, 30, 38, 25, 10), False),
        ((100, 60, 30, 34, 38, 10), False),  # small steps that add up
        ((60, 63, 30, 25, 20, 10), False),  # between two sieves
        ((100, 60, 30, 25, 20, 24), False),  # within the hydrometer test
    ],
)
def test_a_real_reversal_is_still_refused(percents, usable):
    rows = tuple(map(SieveReading, (2.0, 0.5, 0.075, 0.06, 0.03, 0.002), (each / 100 for each in percents)))
    analysis = analyse(Specimen(grading=GradingInputs(readings=rows)))
    assert (analysis.grading is not None) == usable
    assert any(each.code == "grading-overlap" for each in analysis.warnings) == usable
    assert usable or "not cumulative" in analysis.reasons["grading"]

"""AGS3 files, whose lines may be continued anywhere."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import soilcurve
from ags_files import OLD_SITE
from soilcurve.base.errors import no_progress
from soilcurve.readers.ags.samples import read_ags
from soilcurve.records.specimen import IndexTests
from support import DATA

HEADINGS = '"*HOLE_ID","*SAMP_TOP","*CLSS_NMC","*CLSS_LL","*CLSS_PL","*CLSS_PD"'
UNITS = '"<UNITS>","m","%","%","%","Mg/m3"'
GOOD = '"B","2","","30","20",""'


def read(text, encoding="utf-8"):
    return read_ags(text.encode(encoding), no_progress)


def classified(*lines, units=UNITS):
    return read("\n".join(['"**CLSS"', HEADINGS, units, *lines])).project.specimens


def test_a_grading_and_limits():
    (found,) = soilcurve.load(DATA / "ags3.ags")
    assert (found.name, len(found.grading.readings), found.import_cautions) == ("BH1 1.50 m", 5, ())
    assert found.index == IndexTests(0.44, 0.21)
    assert soilcurve.analyse(found).grading.size_at(0.6) == pytest.approx(0.2027, abs=5e-5)


@pytest.mark.parametrize(("end", "encoding"), [("\n", "utf-8-sig"), ("\r\n", "utf-16"), ("\r", "cp1252")])
def test_a_site_as_a_database_writes_it(end, encoding):
    file = read(OLD_SITE.replace("\n", end), encoding)
    limits, graded = file.project.specimens
    assert limits.index == IndexTests(0.44, 0.21, False, 0.25, 1600.0, 2.68)
    assert (limits.details.sample, limits.details.description) == ("1 (D; X17)", "Firm brown sandy CLAY")
    assert [(each.diameter, each.passing) for each in graded.grading.readings] == [(2, 1), (0.063, 0.34)]
    assert (file.job.title, file.passed_over) == ("Old Mill Lane", ["CLSS_HVP", "TRIQ"])
    assert not limits.import_cautions + graded.import_cautions


def test_a_file_saved_by_a_spreadsheet():
    text = (DATA / "ags3.ags").read_text().replace('"', "").replace("\n", ",,\n")
    assert list(read(text).project.specimens) == list(soilcurve.load(DATA / "ags3.ags"))


def test_non_plastic_and_assumed():
    (found,) = classified('"A","1","7.0","29","NP","#2.65"')
    assert found.index == IndexTests(0.29, None, True, 0.07)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (['"A","1","<5","","",""'], "CLSS_NMC on line 4 is '<5'"),
        (['"A","1","","","","2650"'], "CLSS_PD on line 4 is 2650 Mg/m3"),
        (['"A","1","","0","0",""'], "not tested"),
        (['"A","1","12"'], "4 (CLSS)"),
        (['"A","1","1","","",""', '"<CONT>","","2"'], "4 (CLSS)"),
        (['"A","1","12","44","",""', '"<CONT>","","2.8","70","",""'], "4 (CLSS)"),  # another row's
    ],
)
def test_a_doubt_is_named_as_in_the_file(lines, words):
    first = classified(*lines, GOOD)[0]
    assert first.index.w is None and words in first.import_cautions[0]


def test_units_are_never_guessed_silently():
    assert any("no unit for CLSS_LL" in each for each in classified(GOOD, units="")[0].import_cautions)
    (found,) = classified(GOOD, units='"<UNITS>","m","%"')
    assert found.index == IndexTests() and "UNIT line of CLSS" in " ".join(found.import_cautions)


def test_a_permeability_and_its_condition():
    (found,) = read(
        '"**PTST"\n"*HOLE_ID","*SAMP_TOP","*PTST_COND","*PTST_MC","*PTST_K"\n'
        '"<UNITS>","m","","%","m/s"\n"A","1","Recompacted,\n2.5 kg","18","4E-9"\n'
    ).project.specimens
    assert (found.permeability.ks, found.index.w, found.import_cautions) == (4e-9, None, ())


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 5), st.integers(1, 5), st.integers(1, 5), st.integers(0, 4))
def test_lines_may_be_cut_anywhere(heading_cut, unit_cut, cell, character):
    def wrapped(line, at):
        fields = line.split(",")
        return ",".join(fields[:at]) + ",\n" + ",".join(fields[at:])

    row = ["A", "1.25", "18.5", "44", "21", "2.68"]
    start = [*row[:cell], row[cell][:character], *[""] * (5 - cell)]
    rest = ["<CONT>", *[""] * (cell - 1), row[cell][character:], *row[cell + 1 :]]
    lines = [",".join(f'"{text}"' for text in each) for each in (start, rest)]
    text = "\n".join(['"**CLSS"', wrapped(HEADINGS, heading_cut), wrapped(UNITS, unit_cut), *lines])
    (found,) = read(text).project.specimens
    assert (found.name, found.import_cautions) == ("A 1.25 m", ())
    assert found.index == IndexTests(0.44, 0.21, False, 0.185, None, 2.68)

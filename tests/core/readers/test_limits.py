"""Input that is very large gets a result or a refusal, and never a long wait."""

import pytest

import soilcurve
from ags_files import grading
from soilcurve.base.numerals import meanings
from soilcurve.readers.detect.tables.labelled import _IN_ONE_CELL


def test_an_ags_file_has_the_limit_of_any_other(tmp_path):
    file = tmp_path / "large.ags"
    file.write_text(grading() + '"DATA","x"\n' * 1_100_000)
    with pytest.raises(soilcurve.InputError, match="more than 1,000,000 rows"):
        soilcurve.load(file)


def test_a_very_long_cell_is_no_number_and_no_property():
    """A pattern that tried every division of these would take hours."""
    assert meanings("1" * 1_000_000 + "x") == []
    assert _IN_ONE_CELL.fullmatch("a" + " " * 1_000_000 + "b") is None

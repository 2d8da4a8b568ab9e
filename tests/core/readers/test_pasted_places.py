"""Rows that are pasted into the project's table by borehole and depth. All values are invented."""

import pytest

from soilcurve import InputError, Specimen
from soilcurve.base.units import Display
from soilcurve.readers.pasted_rows import headed_paste
from soilcurve.records.project import Project
from soilcurve.records.specimen import Details

PLACES = (("BH1", "1 m"), ("BH1", "2 m"), ("BH2", "1 m"))
PROJECT = Project().added(
    Specimen(hole + at, details=Details(borehole=hole, depth=at)) for hole, at in PLACES
)


def pasted(*rows):
    paste = headed_paste([["Borehole", "Depth (m)", "Gs"], *rows], PROJECT, [0, 1, 2], Display())
    return [(entry.index, entry.text) for entry in paste.entries]


def test_rows_go_to_the_specimens_at_their_places_and_n_a_changes_nothing():
    assert pasted(["BH2", "1.0", "2.71"], ["bh1", "1", "n/a"], ["BH1", "2", "2.73"]) == [
        (2, "2.71"),
        (1, "2.73"),
    ]


def test_a_place_that_is_missing_among_known_ones_is_refused():
    with pytest.raises(InputError, match="BH3 at 1 m"):
        pasted(["BH2", "1", "2.71"], ["BH3", "1", "2.72"])

"""Sums in cells, sorting, and the account of an overlay."""

import math

import numpy as np
import pytest

from soilcurve.base.arithmetic import evaluate_formula
from soilcurve.views.figures import Axis, Figure, Series, overlays
from soilcurve.views.tables import Column, results


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("=152.31-48.20", 104.11),
        ("= 2 + 3*4", 14),
        ("=(2+3)*-4", -20),
        ("=8/4/2", 1),
        ("=10-3-2", 5),
        ("=1,5*2", 3),
        ("=1.375*2", 2.75),
        ("=2*10^-9", 2e-9),
        ("=1e-3+1", 1.001),
        ("=PI()*3.5^2", math.pi * 12.25),
    ],
)
def test_sums(text, value):
    assert float(evaluate_formula(text)) == pytest.approx(value, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    "text",
    ["1+2", "=", "=1/0", "=(1", "=1 2", "=A1", "=1,500*2", "=-2^2", "=2^3^2", "=9^999", "=(-8)^0.5", "=2**3"],
)
def test_a_faulty_or_ambiguous_sum_stays_text(text):
    assert evaluate_formula(text) == text


def test_sorting_goes_by_size_with_empty_cells_last():
    table = results(
        "t",
        "T",
        Column("name", "Name", texts=["BH10", "", "bh2", "BH1"]),
        Column("depth", "Depth", texts=["10.5 m", "2.25 m", "2.5 m", ""]),
        Column("k", "k", values=np.array([1e-9, np.nan, 2e-10, 3e-8])),
    )
    assert [table.sorted_by(at).indices for at in range(3)] == [[3, 2, 0, 1], [1, 2, 0, 3], [2, 0, 3, 1]]
    assert table.sorted_by(2, descending=True).indices == [3, 0, 2, 1]


def test_an_overlay_names_all_that_it_lacks():
    def figure(y):
        points = Series("p", "", np.ones(2), np.ones(2), "points", path="swcc.readings", main=True)
        return [Figure("f", "F", Axis("x", "x"), Axis(y, y), (points,))]

    (made,) = overlays({"A": [], "B": figure("w"), "C": figure("theta")}, ["D"])
    assert made.left_off == "Not drawn: A (no such curve); C (on other axes); D (only 3 are overlaid)."
    assert [(each.label, each.path) for each in made.series] == [("B", "")]

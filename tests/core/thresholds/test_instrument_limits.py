"""Cautions on instruments' ranges, filter papers, an outflow's balance and a hanging column's datum."""

from functools import partial

from core.thresholds.pairs import Pair, check, each_of, editing
from soilcurve import InitialState, Specimen, SuctionReading, SwccTest, edited
from soilcurve.records.specimen import FilterPaper


def specimen_of(*readings, **inputs):
    return Specimen(swcc=SwccTest(readings=readings, **inputs))


def read_by(method, suction):
    return specimen_of(SuctionReading(suction, 0.2, method=method))


def two_papers(log_difference=0.0, **others):
    """The first paper is at w = 20 %, where log ψ falls by 0.0779 for each 1 %, which is 0.002 g."""
    masses = {"paper_tare": 5.0, "paper_wet_mass": 5.24, "paper_dry_mass": 5.2}
    masses |= {f"second_{name}": mass for name, mass in masses.items()}
    masses["second_paper_wet_mass"] += 0.002 * log_difference / 0.0779
    return specimen_of(SuctionReading(water=0.2, method="filter-paper", **masses, **others))


def lines_meeting_at(percent):
    return edited(two_papers(), "swcc.paper", FilterPaper("own", 5.0, 0.03, 5.0 - 0.02 * percent, 0.01))


def outflow(collected, final_w=0.1, **inputs):
    """100 g of solids, trimmed at w = 30 %."""
    rows = SuctionReading(10.0, outflow=1.0), SuctionReading(100.0, outflow=collected)
    inputs = {"tare": 50.0, "dry_mass": 150.0, "trimmed_mass": 180.0, "final_w": final_w, **inputs}
    return specimen_of(*rows, **inputs)


def column(draining=1.0, **inputs):
    rows = [SuctionReading(x, w, method="hanging-column") for x, w in ((0.1, 0.3), (draining, 0.2))]
    return specimen_of(*rows, **({"ring_height": 50.0} | inputs))


HOT = two_papers(paper_hot_tare=5.0, second_paper_hot_tare=5.0)
OWN = edited(two_papers(), "swcc.paper", FilterPaper("own", 5.0, 0.08))
LIMITS = [  # the limit in kPa, and the way out of the range
    ("pressure-plate", 1500, 1),
    ("tempe-cell", 1500, 1),
    ("hanging-column", 80, 1),
    ("centrifuge", 120, 1),
    ("chilled-mirror", 500, -1),
    ("chilled-mirror", 3e5, 1),
    ("humidity", 500, -1),
    ("filter-paper", 10, -1),
    ("filter-paper", 1e5, 1),
    ("filter-paper-total", 500, -1),
    ("filter-paper-total", 1e5, 1),
]
UNBALANCED = "outflow-unbalanced"

PAIRS = [
    *(
        Pair(
            "outside-instrument-range",
            f"{method}, 5 % past {limit:g}",
            partial(read_by, method),
            limit * 1.04**way,
            limit * 1.06**way,
        )
        for method, limit, way in LIMITS
    ),
    Pair("papers-disagree", "over 0.5 in log", two_papers, 0.49, 0.51),
    Pair("hot-tare-differs", "over 0.05 g", editing(HOT, "swcc.readings.0.paper_hot_tare"), 5.045, 5.055),
    Pair("hot-tare-missing", "one of two", editing(HOT, "swcc.readings.0.paper_hot_tare"), 5.0, None),
    Pair("unusable-value", "no dry paper", editing(two_papers(), "swcc.readings.0.paper_dry_mass"), 5.2, 4.9),
    Pair("paper-calibration-unusable", "no slope", editing(OWN, "swcc.paper.slope"), 0.08, None),
    Pair("paper-calibration-unusable", "lines meet too wet", lines_meeting_at, 145.0, 155.0),
    Pair("paper-calibration-unusable", "lines meet too dry", lines_meeting_at, 11.0, 9.0),
    Pair(UNBALANCED, "over 3 % of 20 g missing", outflow, 19.45, 19.35),
    Pair(UNBALANCED, "over 0.2 g of 2 g missing", partial(outflow, final_w=0.28), 1.82, 1.78),
    Pair(UNBALANCED, "a surplus without soaking", partial(outflow, soaking="unsoaked"), 20.55, 20.65),
    Pair(
        UNBALANCED,
        "soaking may explain a surplus",
        editing(outflow(25.0), "swcc.soaking"),
        "auto",
        "unsoaked",
    ),
    Pair(UNBALANCED, "from the soaked w", partial(outflow, soaking="soaked", soaked_w=0.4), 29.2, 29.0),
    Pair(
        UNBALANCED,
        "trimmings may be 5 % off",
        partial(outflow, trimmed_mass=None, initial=InitialState(w=0.3)),
        18.35,
        18.25,
    ),
    Pair("column-datum-unknown", "it drains within ten heights", column, 5.0, 4.8),
    Pair("column-datum-unknown", "no datum", editing(column(), "swcc.datum"), "base", ""),
    Pair("column-height-unknown", "no height", editing(column(datum="base"), "swcc.ring_height"), 50.0, None),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

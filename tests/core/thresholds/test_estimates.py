"""Cautions on curves that are estimated from index tests."""

import math

from core.thresholds.pairs import GS, Pair, check, each_of, editing, shrinkage_test, solved
from soilcurve import ShrinkageTest, SieveReading, Specimen, SuctionReading, SwccTest, edited
from soilcurve.records.specimen import GradingInputs, IndexTests

OUT_OF_RANGE = "estimate-out-of-range"


def graded(estimator, gravel=0.0, fines=0.4, clay=0.1, density=1500.0, **index):
    """A soil with these shares over 2 mm, under 0.05 to 0.075 mm and under 0.002 mm."""
    passing = {20.0: 1.0, 2.0: 1 - gravel, 0.075: fines, 0.05: fines, 0.002: clay, 0.001: 0.0}
    sieves = tuple(SieveReading(*each) for each in passing.items())
    grading = GradingInputs(sieves, use_as_curve=True, estimator=estimator)
    return Specimen(grading=grading, index=IndexTests(dry_density=density, **index))


def sand(estimator, d60=0.5, cu=4.0):
    grading = GradingInputs(d60=d60, cu=cu, use_as_curve=True, estimator=estimator)
    return Specimen(grading=grading, index=IndexTests(dry_density=1600.0))


def wang_with_sand(share):
    """d60 and Cu are typed, so that only the share of sand changes."""
    return edited(edited(graded("wang", fines=1 - share), "grading.d60", 0.2), "grading.cu", 20.0)


def calibrated(name):
    """A builder that varies one argument of `graded`."""
    return lambda value: graded("calibrated", **{name: value})


def with_readings(count):
    readings = tuple(SuctionReading(3.0**row, 0.25 - 0.03 * row) for row in range(count))
    return edited(graded("calibrated"), "swcc", SwccTest(readings=readings, porosity=0.43))


def plastic(estimator, weighted_index, fines=0.8):
    """wPI is the plasticity index in %, times the fraction of fines."""
    liquid = 0.3 + weighted_index / fines / 100
    return graded(estimator, fines=fines, clay=0.0, liquid_limit=liquid, plastic_limit=0.3)


def kovacs(liquid=0.4, fines=0.8):
    """The finest sieve passes too much for a d10, so the plastic form is the only one."""
    specimen = graded("modified-kovacs", fines=fines, clay=0.2, liquid_limit=liquid, plastic_limit=0.15)
    return edited(specimen, "grading.readings", specimen.grading.readings[:-1])


def granular(fines, **index):
    return graded("modified-kovacs", fines=fines, clay=0.02, **index)


def perera_with_a(a):
    """A clean sand, straight on a log axis over a fourfold range of size, whose equation gives this a (kPa)."""

    def equation(finest):
        d20, d30, d100 = finest * 4**0.2, finest * 4**0.3, finest * 4
        return 1.14 * (-2.79 - 14.1 * math.log10(d20) + 7 * math.log10(d30) + 0.055 * d100) - 0.5

    finest = solved(equation, a, 0.1, 1.0)
    return edited(
        graded("perera"), "grading.readings", (SieveReading(4 * finest, 1.0), SieveReading(finest, 0.0))
    )


def shrinkage_from(**index):
    return Specimen(shrinkage=ShrinkageTest(use_estimate=True), index=IndexTests(gs=GS, **index))


def with_shrinkage_readings(count):
    specimen = shrinkage_from(liquid_limit=0.5, plastic_limit=0.25)
    test = shrinkage_test()
    return edited(
        specimen, "shrinkage", ShrinkageTest(test.initial, test.readings[::3][:count], use_estimate=True)
    )


def dry_void_ratio_of(void_ratio):
    """Limits whose shrinkage limit by Casagrande's construction gives this void ratio, with Gs = 2."""
    index = 0.464 * (0.5 + 0.435) / (void_ratio / 2.0 + 0.435) - 0.464
    return edited(shrinkage_from(liquid_limit=0.5, plastic_limit=0.5 - index), "index.gs", 2.0)


def share_of_u_line(share):
    """The index is this share of LL − 8 %. A high Gs keeps the dry void ratio above its own limit."""
    return edited(shrinkage_from(liquid_limit=0.58, plastic_limit=0.58 - share * 0.5), "index.gs", 4.0)


PAIRS = [
    Pair(
        "curve-estimated",
        "by Wang",
        editing(sand("wang"), "grading.use_as_curve"),
        False,
        True,
        "no-readings",
    ),
    Pair("curve-estimated", "under 6 readings", with_readings, 6, 5),
    Pair("estimate-unusable", "no dry density", calibrated("density"), 1500.0, None),
    Pair(OUT_OF_RANGE, "calibrated, above 1830 kg/m3", calibrated("density"), 1820.0, 1840.0),
    Pair(OUT_OF_RANGE, "calibrated, below 460 kg/m3", calibrated("density"), 470.0, 450.0),
    Pair(OUT_OF_RANGE, "calibrated, over 15 % gravel", calibrated("gravel"), 0.14, 0.16),
    Pair(OUT_OF_RANGE, "calibrated, liquid limit above 70 %", calibrated("liquid_limit"), 0.69, 0.71),
    Pair(
        OUT_OF_RANGE,
        "calibrated, over 62 % clay",
        lambda clay: graded("calibrated", 0.0, 0.9, clay),
        0.61,
        0.63,
    ),
    Pair(OUT_OF_RANGE, "calibrated, plastic", lambda index: plastic("calibrated", index), 0.0, 0.8),
    Pair(OUT_OF_RANGE, "Wang, Cu from 100", lambda cu: sand("wang", cu=cu), 95.0, 105.0),
    Pair(OUT_OF_RANGE, "Wang, d60 below 0.075 mm", lambda d60: sand("wang", d60), 0.078, 0.072),
    Pair(OUT_OF_RANGE, "Wang, d60 above 2 mm", lambda d60: sand("wang", d60), 1.9, 2.1),
    Pair(OUT_OF_RANGE, "Wang, up to 60 % sand", wang_with_sand, 0.61, 0.59),
    Pair(OUT_OF_RANGE, "Kovacs, liquid limit below 30 %", kovacs, 0.31, 0.29),
    Pair(
        OUT_OF_RANGE, "Kovacs, plastic with under 30 % fines", lambda fines: kovacs(fines=fines), 0.31, 0.29
    ),
    Pair(
        OUT_OF_RANGE, "granular, from 30 % fines", lambda fines: granular(fines, non_plastic=True), 0.29, 0.31
    ),
    Pair(OUT_OF_RANGE, "granular, over 12 % untested fines", granular, 0.115, 0.125),
    Pair(
        OUT_OF_RANGE, "granular, d60 below 0.075 mm", lambda d60: sand("modified-kovacs", d60), 0.078, 0.072
    ),
    Pair(OUT_OF_RANGE, "Zapata, d60 below 0.1 mm", lambda d60: sand("zapata", d60), 0.105, 0.095),
    Pair(OUT_OF_RANGE, "Zapata, d60 above 1 mm", lambda d60: sand("zapata", d60), 0.95, 1.05),
    Pair(OUT_OF_RANGE, "Zapata, wPI below 0.1", lambda index: plastic("zapata", index, 0.05), 0.105, 0.095),
    Pair(OUT_OF_RANGE, "Zapata, wPI above 50", lambda index: plastic("zapata", index), 48.0, 52.0),
    Pair(OUT_OF_RANGE, "Perera, wPI below 2", lambda index: plastic("perera", index), 2.1, 1.9),
    Pair(OUT_OF_RANGE, "Perera, wPI above 26", lambda index: plastic("perera", index), 26.1, 26.5),
    Pair(OUT_OF_RANGE, "Perera, a below 1 kPa", perera_with_a, 1.05, 0.95),
    Pair(
        OUT_OF_RANGE, "Arya-Paris, over 20 % gravel", lambda gravel: graded("arya-paris", gravel), 0.19, 0.21
    ),
    Pair(
        OUT_OF_RANGE,
        "a named method on a soil that shrinks",
        editing(graded("arya-paris"), "shrinkage"),
        ShrinkageTest(),
        shrinkage_test(),
        refused="no-readings",
    ),
    Pair("shrinkage-estimated", "under 3 readings", with_shrinkage_readings, 3, 2),
    Pair(
        "shrinkage-not-estimated",
        "nothing to go by",
        editing(shrinkage_from(), "shrinkage.dried_void_ratio"),
        0.5,
        None,
    ),
    Pair("shrinkage-not-estimated", "a dry void ratio below 0.2", dry_void_ratio_of, 0.21, 0.19),
    Pair("shrinkage-not-estimated", "PI over 0.9 (LL - 8)", share_of_u_line, 0.89, 0.91),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

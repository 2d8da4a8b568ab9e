"""Cautions on the grading, the hydrometer, the Atterberg limits, the dry density and oversize particles."""

import math

from core.thresholds.pairs import GS, Pair, brooks_corey_soil, check, each_of, editing
from soilcurve import SieveReading, Specimen, edited
from soilcurve.records.specimen import (
    GradingInputs,
    HydrometerReading,
    HydrometerTest,
    IndexTests,
    LimitTrial,
    OversizeInputs,
)
from support import with_edits

NOT_CUMULATIVE = "grading-not-cumulative"


def overlap(excess, size=0.5):
    """So much more passes this size (mm) than one twice as coarse."""
    sieves = SieveReading(20.0, 1.0), SieveReading(2 * size, 0.5), SieveReading(size, 0.5 + excess)
    return Specimen(grading=GradingInputs(sieves))


def sieved(total):
    """The sieves hold 1000 g."""
    sieves = SieveReading(2.0, mass=400.0), SieveReading(0.075, mass=600.0)
    return Specimen(grading=GradingInputs(sieves, "retained", total))


def hydrometer(*passing):
    """With Gs = 2.65, a 152H reads g/L, of which there are 50."""
    readings = tuple(
        HydrometerReading(2.0 * 10**row, 5 + 50 * share, blank=5.0, temperature=20.0)
        for row, share in enumerate(passing)
    )
    return Specimen(index=IndexTests(gs=2.65, hydrometer=HydrometerTest("152H", readings, dry_mass=50.0)))


def index(**fields):
    return Specimen(index=IndexTests(**fields))


def cup(*blows, slope=-0.1):
    """Trials on a line through a liquid limit of 50 %."""
    trials = tuple(LimitTrial(float(each), 0.5 + slope * math.log(each / 25)) for each in blows)
    return index(device="cup", trials=trials)


def cone(device, *penetrations, slope=0.01):
    trials = tuple(LimitTrial(water=0.5 + slope * each, penetration=float(each)) for each in penetrations)
    return index(device=device, trials=trials)


def threads_apart(difference):
    return index(device="cup", threads=(LimitTrial(water=0.2), LimitTrial(water=0.2 + difference)))


def limits(liquid, plasticity_index):
    return index(liquid_limit=liquid, plastic_limit=liquid - plasticity_index)


def natural_saturation(saturation):
    return index(gs=GS, dry_density=1000 * GS / 1.8, w=saturation * 0.8 / GS)


def gravelly(share=0.3, **edits):
    """A specimen of porosity 0.4, from a sample with this share of particles over 2 mm."""
    sieves = SieveReading(20.0, 1.0), SieveReading(2.0, 1 - share), SieveReading(0.075, 0.0)
    return with_edits(brooks_corey_soil(), {"grading.readings": sieves, "index": IndexTests(gs=GS), **edits})


def sample_less_porous_by(difference):
    return edited(gravelly(), "index.dry_density", 1000 * GS * (1 - 0.4 + difference))


def corrected_for(share):
    return gravelly(share, oversize=OversizeInputs("gravel"))


THREAD = index(device="cup", threads=(LimitTrial(tare=10.0, wet_mass=22.0, dry_mass=20.0),))
BY_GRAVEL = edited(brooks_corey_soil(), "oversize.correction", "gravel")
BY_DENSITY = gravelly(oversize=OversizeInputs("density"))

PAIRS = [
    Pair("grading-overlap", "by over 0.002", overlap, 0.0018, 0.0022),
    Pair("grading-overlap", "by up to 0.01", overlap, 0.011, 0.009, NOT_CUMULATIVE),
    Pair(
        "grading-overlap",
        "or 0.05 in silt",
        lambda excess: overlap(excess, 0.05),
        0.053,
        0.047,
        NOT_CUMULATIVE,
    ),
    Pair("grading-overlap", "from 0.02 mm", lambda size: overlap(0.03, size), 0.019, 0.021, NOT_CUMULATIVE),
    Pair("grading-overlap", "to 0.1 mm", lambda size: overlap(0.03, size), 0.105, 0.095, NOT_CUMULATIVE),
    Pair("sieve-total-missing", "no total and no pan", sieved, 1100.0, None),
    Pair("sieves-exceed-total", "by over 0.2 %", lambda share: sieved(1000 / (1 + share)), 0.0018, 0.0022),
    Pair(
        "hydrometer-incomplete",
        "no dry mass",
        editing(hydrometer(0.5), "index.hydrometer.dry_mass"),
        50.0,
        None,
    ),
    Pair("hydrometer-incomplete", "no Gs", editing(hydrometer(0.5), "index.gs"), 2.65, None),
    Pair(
        "hydrometer-incomplete",
        "no depths",
        editing(hydrometer(0.5), "index.hydrometer.scale"),
        "152H",
        "iso",
    ),
    Pair("hydrometer-incomplete", "no sieve", editing(hydrometer(0.5), "index.hydrometer.sieve"), None, 2.0),
    Pair("hydrometer-impossible", "over 1.05 passes", hydrometer, 1.045, 1.055),
    Pair("hydrometer-impossible", "under 0 passes", hydrometer, 0.002, -0.002),
    Pair("hydrometer-overlap", "by over 0.05", lambda excess: hydrometer(0.5, 0.5 + excess), 0.047, 0.053),
    Pair("trial-masses", "no solids", editing(THREAD, "index.threads.0.dry_mass"), 10.01, 10.0),
    Pair("trial-masses", "no water", editing(THREAD, "index.threads.0.dry_mass"), 21.99, 22.0),
    Pair("too-few-trials", "under three", lambda blows: cup(*blows), (15, 25, 35), (15, 35)),
    Pair("too-few-trials", "one of under 20 blows", cup, 20, 19),
    Pair("too-few-trials", "one of over 30 blows", cup, 30, 31),
    Pair(
        "trials-reversed",
        "wetter takes more blows",
        lambda slope: cup(15, 25, 35, slope=slope),
        -0.001,
        0.001,
    ),
    Pair(
        "trials-reversed",
        "wetter lets the cone in less",
        lambda slope: cone("cone-80", 15, 20, 25, slope=slope),
        0.0001,
        -0.0001,
    ),
    Pair("limit-extrapolated", "all under 25 blows", lambda most: cup(15, 20, most), 25, 24),
    Pair("limit-extrapolated", "all over 25 blows", lambda least: cup(least, 30, 35), 25, 26),
    Pair("limit-extrapolated", "all under 20 mm", lambda most: cone("cone-80", 15, 17, most), 20.5, 19.5),
    Pair("limit-extrapolated", "all under 10 mm", lambda most: cone("cone-60", 7, 8, most), 10.5, 9.5),
    Pair("threads-disagree", "by over 0.026", threads_apart, 0.025, 0.027),
    Pair(
        "limit-disagrees",
        "another whole percent",
        editing(cup(15, 25, 35), "index.liquid_limit"),
        0.504,
        0.506,
    ),
    Pair("limit-disagrees", "of the threads", editing(THREAD, "index.plastic_limit"), 0.196, 0.194),
    Pair("plastic-limit-unused", "non-plastic", editing(limits(0.4, 0.2), "index.non_plastic"), False, True),
    Pair("limits-reversed", "a negative index", lambda index: limits(0.3, index), 0.0, -0.01),
    Pair("above-u-line", "PI over 0.9 (LL - 8) at LL 108", lambda index: limits(1.08, index), 0.90, 0.91),
    Pair("above-u-line", "PI over 0.9 (LL - 8) at LL 28", lambda index: limits(0.28, index), 0.18, 0.19),
    Pair("no-voids", "as dense as the solids", editing(index(gs=GS), "index.dry_density"), 2690.0, 2710.0),
    Pair("index-oversaturated", "S above 1.05", natural_saturation, 1.045, 1.055),
    Pair("index-oversaturated", "with a measured Gs", editing(natural_saturation(1.2), "index.gs"), None, GS),
    Pair("oversize-not-corrected", "from 15 % of gravel", gravelly, 0.14, 0.16),
    Pair("oversize-not-corrected", "the sample is 0.04 less porous", sample_less_porous_by, 0.038, 0.042),
    Pair("oversize-not-corrected", "nothing is said", editing(gravelly(), "oversize.correction"), "none", ""),
    Pair("oversize-dominates", "over 70 %", corrected_for, 0.69, 0.71),
    Pair("oversize-unusable", "over 95 %", corrected_for, 0.945, 0.955),
    Pair("oversize-unusable", "no share", editing(BY_GRAVEL, "oversize.share"), 0.3, None),
    Pair(
        "oversize-unusable",
        "field below 1620 kg/m3",
        editing(BY_DENSITY, "index.dry_density"),
        1630.0,
        1610.0,
    ),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

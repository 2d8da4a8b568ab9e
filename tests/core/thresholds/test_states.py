"""Cautions on the initial states, soaking, the top of the curve, and soils that are taken as rigid."""

import numpy as np

from core.thresholds.pairs import (
    DRY_VOID_RATIO,
    GS,
    SUCTIONS,
    Pair,
    brooks_corey_soil,
    check,
    clay,
    each_of,
    editing,
    gravimetric_soil,
    held,
    held_curve,
    shrinkage_curve,
    shrinkage_test,
    solved,
    state,
    van_genuchten,
    van_genuchten_tangent,
)
from soilcurve import InitialState, ParameterSetting, ShrinkageTest, SieveReading, Specimen, edited
from support import drying_specimen, with_edits

TRIMMED = state(0.8, 0.8)


def gs_apart(difference):
    return clay({"shrinkage.initial": state(1.0, 1.08, GS + difference)})


def saturations_apart(difference):
    return clay({"shrinkage.initial": state(1.0 - difference, 1.08)})


def curve_above_state_by(share):
    """The SWCC specimen is saturated, at a void ratio that the shrinkage curve exceeds by this share."""
    void_ratio = solved(lambda e: shrinkage_curve(e / GS) / e - 1, share, 0.3, 1.0)
    return edited(gravimetric_soil(state(1.0, void_ratio)), "shrinkage", shrinkage_test())


def swelling_clay(swell):
    """It is trimmed at e = 1, and needs this gain in volume to hold the water of its first readings."""
    specimen = gravimetric_soil(state(0.9, 1.0), top=(2 * (1 + swell) - 1) / GS)
    return edited(specimen, "shrinkage", shrinkage_test(wettest=0.6))


def swelling_rigid_soil(swell):
    return edited(swelling_clay(swell), "shrinkage", ShrinkageTest())


def wetted_to(saturation):
    """A soil without a shrinkage test, whose readings start at this S of its volume as trimmed."""
    return gravimetric_soil(TRIMMED, top=saturation * 0.8 / GS)


def porosity_off_by(difference):
    return edited(gravimetric_soil(TRIMMED), "swcc.porosity", 0.8 / 1.8 + difference)


def blended_to(saturation):
    """A typed shrinkage curve that gives this S at the top of the drying curve."""
    wet_end = solved(lambda s: 0.4 * GS / shrinkage_curve(0.4, s), saturation, 0.9, 1.2)
    curve = held(a_sh=DRY_VOID_RATIO, b_sh=DRY_VOID_RATIO * wet_end / GS, c_sh=8)
    return edited(gravimetric_soil(InitialState(GS, 0.4)), "shrinkage.fit", curve)


def shrinkage_stopped_at(share):
    """The driest reading has this share of the saturation of the wettest."""

    def saturation(w):
        return w * GS / shrinkage_curve(w)

    driest = solved(saturation, share * saturation(0.4), 0.01, 0.4)
    return Specimen(shrinkage=shrinkage_test(driest))


def unsoaked(specimen):
    return edited(specimen, "swcc.soaking", "unsoaked")


def wettest_reading_at(ratio):
    return edited(unsoaked(gravimetric_soil(TRIMMED)), "swcc.readings.0.water", ratio * TRIMMED.w)


def first_step(loss=0.2, next_loss=0.01, first=0.5):
    """ln w falls by `loss` before the `first` suction (kPa), and by `next_loss` in the log cycle after it."""
    suction = first * np.array([1, 10, 30, 100, 300, 1000])
    log_loss = loss + next_loss + np.array([-next_loss, 0, 0.2, 0.6, 1.0, 1.4])
    specimen = drying_specimen(suction, TRIMMED.w * np.exp(-log_loss), "w", "van-genuchten-mualem")
    return edited(specimen, "swcc.initial", TRIMMED)


def freed_top_at(ratio):
    """The readings start late, on a curve whose top is this multiple of the initial water content."""
    specimen = gravimetric_soil(TRIMMED, ratio * TRIMMED.w, SUCTIONS[4:])
    return edited(specimen, "swcc.fit.parameters", (ParameterSetting("w_s", free=True),))


def late_start(saturation=0.8, first=10.0, fall=0.1, other_saturation=None):
    """A specimen trimmed at this S, whose w falls by the share `fall` as the `first` suction (kPa) is trebled."""
    initial = state(saturation, 0.8)
    suction = first * np.array([1, 3, 10, 30, 100, 300])
    w = 0.97 * initial.w * np.array([1, 1 - fall, 0.7, 0.5, 0.35, 0.25])
    specimen = edited(drying_specimen(suction, w, "w", "van-genuchten-mualem"), "swcc.initial", initial)
    if other_saturation:
        return edited(specimen, "shrinkage.initial", state(other_saturation, 0.8))
    return specimen


def free_top(first, air_entry, top=0.4):
    """θ from the `first` suction on, with no initial state. The shape is held, and the top is fitted."""
    a = air_entry / van_genuchten_tangent(1.0, 2.0)[0]
    suction = np.geomspace(first, 100 * a, 8)
    theta = top * van_genuchten(suction, a, 2.0)
    return held_curve(suction, theta, "theta", "van-genuchten-mualem", a=a, n=2, theta_r=0)


def top_filling(share):
    """The fitted top is this share of the porosity that is entered."""
    return edited(free_top(20.0, 30.0), "swcc.porosity", 0.4 / share)


def top_above_wettest_by(difference):
    air_entry = van_genuchten_tangent(20.0, 2.0)[0]
    first = solved(lambda suction: 0.4 * (1 - van_genuchten(suction, 20.0, 2.0)), difference, 1, 100)
    return edited(free_top(first, air_entry), "swcc.porosity", 0.41)


def holding(share, suction, air_entry):
    """A soil that holds this share of its water at this suction (kPa)."""
    return brooks_corey_soil(air_entry, np.log(share) / np.log(air_entry / suction))


def with_limits(liquid, plasticity_index):
    limits = {"index.liquid_limit": liquid, "index.plastic_limit": liquid - plasticity_index}
    return with_edits(brooks_corey_soil(), limits)


def with_clay_fraction(specimen, fraction):
    sieves = SieveReading(2.0, 1.0), SieveReading(0.002, fraction), SieveReading(0.001, 0.0)
    return edited(specimen, "grading.readings", sieves)


THETA_OF_A_CLAY = edited(brooks_corey_soil(), "shrinkage", shrinkage_test())
LIKE_A_CLAY = holding(0.7, 1500, 1.0)

PAIRS = [
    Pair("specimens-differ", "Gs over 0.05 higher", gs_apart, 0.047, 0.053),
    Pair("specimens-differ", "Gs over 0.05 lower", gs_apart, -0.047, -0.053),
    Pair("specimens-differ", "S over 0.1 apart", saturations_apart, 0.095, 0.105),
    Pair("specimens-differ", "e over 10 % off the curve", curve_above_state_by, 0.095, 0.105),
    Pair("theta-basis-unknown", "not said", editing(THETA_OF_A_CLAY, "swcc.theta_basis"), "current", ""),
    Pair("porosity-unused", "over 0.005 above the state's", porosity_off_by, 0.0047, 0.0053),
    Pair("porosity-unused", "over 0.005 below the state's", porosity_off_by, -0.0047, -0.0053),
    Pair("saturation-impossible", "blended S above 1.05", blended_to, 1.045, 1.055),
    Pair("shrinkage-stops-early", "over 0.75 of S is left", shrinkage_stopped_at, 0.73, 0.77),
    Pair("soaked-and-swelled", "over 20 % of swell", swelling_clay, 0.19, 0.21),
    Pair("swells-but-taken-as-rigid", "S would be above 1.05", wetted_to, 1.045, 1.055),
    Pair(
        "swells-but-taken-as-rigid",
        "up to 20 % of swell",
        swelling_rigid_soil,
        0.21,
        0.19,
        refused="saturation-impossible",
    ),
    Pair("soaking-unknown", "trimmed at S up to 0.93", late_start, 0.935, 0.925),
    Pair("soaking-unknown", "readings from 2 kPa", lambda first: late_start(first=first), 1.9, 2.1),
    Pair("soaking-unknown", "w falls over 2 % at once", lambda fall: late_start(fall=fall), 0.019, 0.021),
    Pair(
        "soaking-unknown",
        "the other specimen's S is over 0.04 higher",
        lambda higher: late_start(other_saturation=0.8 + higher),
        0.037,
        0.043,
    ),
    Pair("top-contradicted", "a reading over 1.05 times the top", wettest_reading_at, 1.045, 1.055),
    Pair("top-contradicted", "ln w falls over 0.1 before the readings", first_step, 0.095, 0.105),
    Pair(
        "top-contradicted",
        "and over twice the next fall",
        lambda times: first_step(0.2, 0.2 / times),
        1.9,
        2.1,
    ),
    Pair("top-contradicted", "and by 1 kPa", lambda first: first_step(first=first), 1.05, 0.95),
    Pair("top-runs-away", "over 1.05 times the initial w", freed_top_at, 1.045, 1.055),
    Pair("top-not-measured", "readings from 100 kPa", lambda first: free_top(first, 1000.0), 95.0, 105.0),
    Pair("top-not-measured", "readings above 2 kPa", lambda first: free_top(first, 5.0), 1.9, 2.1),
    Pair("top-not-measured", "air enters within 4 times", lambda times: free_top(10.0, 10 * times), 4.2, 3.8),
    Pair("top-not-measured", "the top fills under 0.9 of the pores", top_filling, 0.91, 0.89),
    Pair("top-above-readings", "by over 0.05", top_above_wettest_by, 0.047, 0.053),
    Pair(
        "soft-but-taken-as-rigid", "w above 0.5", lambda w: gravimetric_soil(state(1.0, w * GS)), 0.48, 0.52
    ),
    Pair(
        "clay-taken-as-rigid", "plasticity index from 15 %", lambda index: with_limits(0.4, index), 0.14, 0.16
    ),
    Pair("clay-taken-as-rigid", "liquid limit from 50 %", lambda limit: with_limits(limit, 0.1), 0.49, 0.51),
    Pair(
        "clay-taken-as-rigid",
        "40 % clay",
        lambda clay: with_clay_fraction(brooks_corey_soil(), clay),
        0.39,
        0.41,
    ),
    Pair(
        "clay-taken-as-rigid",
        "the readings decide above 15 % clay",
        lambda clay: with_clay_fraction(LIKE_A_CLAY, clay),
        0.14,
        0.16,
    ),
    Pair("clay-taken-as-rigid", "55 % held at 1500 kPa", lambda share: holding(share, 1500, 1.0), 0.54, 0.56),
    Pair(
        "clay-taken-as-rigid",
        "air enters from 10 kPa",
        lambda entry: brooks_corey_soil(entry, 0.15),
        9.5,
        10.5,
    ),
    Pair(
        "clay-taken-as-rigid", "and 68 % held at 100 kPa", lambda share: holding(share, 100, 20.0), 0.67, 0.69
    ),
    Pair("clay-taken-as-rigid", "and 20 % at 1500 kPa", lambda share: holding(share, 1500, 80.0), 0.19, 0.21),
    Pair("clay-taken-as-rigid", "not said to be rigid", editing(LIKE_A_CLAY, "shrinkage.rigid"), True, False),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

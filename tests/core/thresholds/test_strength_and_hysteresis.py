"""Cautions on the shear strength, the wetting curve and the suction in situ."""

import numpy as np

from core.thresholds.pairs import (
    Pair,
    check,
    each_of,
    editing,
    solved,
    van_genuchten,
    van_genuchten_soil,
    van_genuchten_tangent,
)
from soilcurve import DepthReading, StrengthReading, SuctionReading, edited
from soilcurve.records.specimen import StrengthInputs

FRICTION_ANGLE = 45.0  # so that the strength is χ ψ
SAND = van_genuchten_soil(20.0, 4.0, residual=0.1)
# The dry branch is level, so the residual suction is where the steep tangent reaches it.
AIR_ENTRY, _, RESIDUAL_SUCTION = van_genuchten_tangent(20.0, 4.0)


def peak_suction(a, n):
    """Where ψ times van Genuchten's effective saturation is greatest."""
    return a * (n - 2) ** (-1 / n)


def with_kappa(kappa):
    suction = np.array([3.0, 6.0, 10.0, 20.0])
    strength = suction * van_genuchten(suction, 20.0, 2.0) ** kappa
    readings = tuple(map(StrengthReading, suction.tolist(), strength.tolist()))
    inputs = StrengthInputs(friction_angle=FRICTION_ANGLE, method="kappa", readings=readings)
    return edited(van_genuchten_soil(), "strength", inputs)


def sheared(a, n, last=1500.0, residual=0.0, tested_to=None):
    """A soil whose drying test reaches the `last` suction, and perhaps a strength test another (kPa)."""
    specimen = van_genuchten_soil(a, n, np.geomspace(0.1, last, 8), residual)
    readings = (StrengthReading(tested_to, 10.0),) if tested_to else ()
    return edited(specimen, "strength", StrengthInputs(friction_angle=FRICTION_ANGLE, readings=readings))


def peak_over_residual_suction(ratio):
    n = solved(lambda n: peak_suction(1.0, n) / van_genuchten_tangent(1.0, n)[2], ratio, 2.001, 3.0)
    return sheared(1.0, n)


def rising_and_tested_to(share):
    """With n = 2 the strength has no peak. It is tested to this share of the residual suction."""
    return sheared(1.0, 2.0, tested_to=share * van_genuchten_tangent(1.0, 2.0)[2])


def falling_strength(peak=100.0, share_left=0.1):
    """The strength reaches a `peak` (kPa), and has this share of it left at the last reading."""
    a = peak / van_genuchten(1.0, 1.0, 3.0)  # with n = 3, the peak is at ψ = a
    last = solved(lambda suction: suction * van_genuchten(suction, a, 3.0), share_left * peak, a, 1e5)
    return sheared(a, 3.0, last, residual=0.2)


def wetting_readings(count):
    readings = tuple(SuctionReading(5.0 * 2**row, 0.8 - 0.2 * row) for row in range(count))
    return edited(SAND, "hysteresis.readings", readings)


natural = editing(SAND, "hysteresis.natural_water")


def profile(saturation):
    return edited(SAND, "hysteresis.profile", (DepthReading(1.0, saturation),))


def water_at(suction):
    return float(0.1 + 0.9 * van_genuchten(suction, 20.0, 4.0))


AT_AIR_ENTRY = water_at(1.03 * AIR_ENTRY), water_at(0.97 * AIR_ENTRY)
AT_RESIDUAL = water_at(0.97 * RESIDUAL_SUCTION), water_at(1.03 * RESIDUAL_SUCTION)

PAIRS = [
    Pair("kappa-at-bound", "below 0.1", with_kappa, 0.105, 0.095),
    Pair("kappa-at-bound", "above 20", with_kappa, 19.0, 21.0),
    Pair("strength-never-peaks", "before the residual suction", peak_over_residual_suction, 0.95, 1.05),
    Pair("strength-never-peaks", "and is not tested that far", rising_and_tested_to, 1.05, 0.95),
    Pair(
        "strength-peak-extrapolated",
        "readings end before 20 kPa",
        lambda last: sheared(20.0, 3.0, last),
        21,
        19,
    ),
    Pair(
        "strength-peak-extrapolated",
        "and so do the strength tests",
        lambda suction: sheared(20.0, 3.0, 15.0, tested_to=suction),
        21.0,
        19.0,
    ),
    Pair("strength-rests-on-residual", "a peak above 30 kPa", falling_strength, 29.0, 31.0),
    Pair(
        "strength-rests-on-residual",
        "under half is left",
        lambda left: falling_strength(100.0, left),
        0.52,
        0.48,
    ),
    Pair(
        "strength-rests-on-residual",
        "none is typed",
        editing(falling_strength(), "strength.residual"),
        0.2,
        None,
    ),
    Pair("wetting-readings-unused", "from 3 readings", wetting_readings, 2, 3),
    Pair("natural-water-off-curve", "saturated", natural, 0.995, 1.0),
    Pair("natural-water-off-curve", "below the residual value", natural, 0.105, 0.095),
    Pair("profile-off-curve", "saturated", profile, 0.995, 1.0),
    Pair("profile-off-curve", "below the residual value", profile, 0.105, 0.095),
    Pair("in-situ-unreliable", "natural water before air entry", natural, *AT_AIR_ENTRY),
    Pair("in-situ-unreliable", "natural water beyond the residual suction", natural, *AT_RESIDUAL),
    Pair("in-situ-unreliable", "profile before air entry", profile, *AT_AIR_ENTRY),
    Pair("in-situ-unreliable", "profile beyond the residual suction", profile, *AT_RESIDUAL),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

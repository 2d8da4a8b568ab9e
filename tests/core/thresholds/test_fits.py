"""Cautions on a fit, on single readings, and on how far the readings reach."""

import numpy as np
from scipy import stats

from core.thresholds.pairs import (
    SUCTIONS,
    Pair,
    check,
    clay,
    each_of,
    editing,
    held,
    held_curve,
    solved,
    van_genuchten,
    van_genuchten_soil,
    van_genuchten_tangent,
    zigzag,
)
from soilcurve import edited
from support import drying_specimen

AIR_ENTRY, STEEPEST, _ = van_genuchten_tangent(20.0, 2.0)
MUALEM = "van-genuchten-mualem"


def on_held_curve(suction, saturation, a=20.0, n=2.0):
    """Any readings of S, against a curve that is held at van Genuchten's for these parameters."""
    return held_curve(suction, saturation, "saturation", MUALEM, a=a, n=n, s_s=1, s_r=0)


def steep(model, n):
    """Exact readings within the step of a curve with this exponent, which the fit recovers."""
    suction = 10 * np.exp(np.linspace(-5, 5, 11) / n)
    return drying_specimen(suction, van_genuchten(suction, 10.0, n), "saturation", model)


def steep_kosugi(sigma):
    deviates = np.linspace(-3, 3, 11)
    return drying_specimen(10 * np.exp(sigma * deviates), stats.norm.sf(deviates), "saturation", "kosugi")


def with_r_squared(target):
    suction = np.geomspace(10, 100, 8)
    exact = van_genuchten(suction, 20.0, 2.0)

    def r_squared(scatter):
        return 1 - scatter**2 / np.var(exact + scatter * zigzag(8))

    return on_held_curve(suction, exact + solved(r_squared, target, 0, 0.15) * zigzag(8))


def level_with_error(share):
    """Readings on the flat top, whose RMS error is this share of the wettest."""
    scatter = share / (1 - share)
    return on_held_curve(np.geomspace(0.001, 0.01, 8), 1 + scatter * zigzag(8))


def off_the_curve(error, count=2):
    saturation = van_genuchten(SUCTIONS, 20.0, 2.0)
    saturation[4 : 4 + count] += error
    return on_held_curve(SUCTIONS, saturation)


def rising(rise, scatter=0.0, count=12, rises=1):
    """S rises by so much at some readings in the dry tail. The others miss the curve by `scatter`."""
    suction = np.append(0.0, np.geomspace(10, 2000, count - 1))
    saturation = van_genuchten(suction, 20.0, 2.0)
    saturation[1:] += scatter
    for row in range(count - 1, count - 1 - 2 * rises, -2):
        saturation[row] = saturation[row - 1] + rise
    return on_held_curve(suction, saturation)


def rising_by_deviations(deviations):
    """The standard deviation of a difference is √2 times 1.48 times the median error."""
    return rising(deviations * np.sqrt(2) * 1.48 * 0.008, scatter=0.008)


def only_top_fitted(suction, theta):
    """The one free parameter is θs, so the fit is linear and its errors have a closed form."""
    return held_curve(suction, theta, "theta", MUALEM, a=20, n=2, theta_r=0)


def slip(share, count=12, beside=0.0):
    """One reading in the dry tail is too wet by this share of the range, and the next by `beside` times as much."""
    suction = np.geomspace(1e-3, 1e5, count)
    theta = 0.4 * van_genuchten(suction, 20.0, 2.0)
    theta[-3] += 0.4 * share
    theta[-2] += 0.4 * share * beside
    return only_top_fitted(suction, theta)


def slip_with_chance(chance):
    """A slip as large turns up in this share of sound tests of 12 readings, by Student's t."""
    suction = np.geomspace(1, 200, 12)
    shape = van_genuchten(suction, 20.0, 2.0)
    errors = 0.004 * zigzag(12)
    errors[-2:] = 0.0
    rest = shape[:-1]
    errors[:-1] -= rest * (rest @ errors[:-1]) / (rest @ rest)
    deviation = np.sqrt(errors @ errors / 10 * (1 + shape[-1] ** 2 / (rest @ rest)))
    errors[-1] = deviation * stats.t.isf(chance / 2 / 12, 10)
    return only_top_fitted(suction, 0.4 * shape + errors)


def spike(leap=0.2, span=1.5, times=10.0):
    """Among 40 readings, one leaps by this share of the range from two neighbours, whose suctions `span` a ratio.

    The leap is so many `times` the neighbours' own difference. The curve is held, so only the spike can tell.
    """
    suction = np.append(np.geomspace(0.1, 100, 37), 200 * span ** np.array([0, 0.5, 1]))
    saturation = np.append(np.linspace(1, 0.2, 37), [leap / times, leap / times + leap, 0.0])
    return on_held_curve(suction, saturation)


def read_from(first):
    return van_genuchten_soil(suction=np.geomspace(first, 1500, 8))


def read_to(last):
    return van_genuchten_soil(suction=np.geomspace(0.1, last, 8))


def gap(ratio=3.0, lost_between=0.7, lost_before=0.05):
    """Two readings, whose suctions have this ratio, lie on either side of the steepest point."""
    wet, dry = STEEPEST / np.sqrt(ratio), STEEPEST * np.sqrt(ratio)
    saturation = [1.0, 1 - lost_before, 1 - lost_before - lost_between, 0.02]
    return on_held_curve([1.0, wet, dry, 1000.0], saturation)


def correction_takes(share):
    """ψr is held where C(ψ) has fallen by this share at 500 kPa, the reading that has lost a tenth."""
    psi_r = solved(lambda psi_r: np.log1p(500 / psi_r) / np.log1p(1e6 / psi_r), share, 10, 1e5)
    suction, saturation = [1, 10, 100, 500, 2000, 1e4, 1e5], [1.0, 1.0, 0.98, 0.9, 0.7, 0.45, 0.15]
    return edited(drying_specimen(suction, saturation, "saturation"), "swcc.fit", held(s_s=1, psi_r=psi_r))


def with_setting(path):
    return lambda name: editing(clay(), f"{path}.parameters")(held(**{name: 2.0}).parameters)


PAIRS = [
    Pair("nearly-a-step", "n above 100", lambda n: steep(MUALEM, n), 95.0, 105.0),
    Pair("nearly-a-step", "b above 100", lambda b: steep("pereira-fredlund", b), 95.0, 105.0),
    Pair("nearly-a-step", "sigma below 0.02", steep_kosugi, 0.021, 0.019),
    Pair("poor-fit", "R squared below 0.9", with_r_squared, 0.91, 0.89),
    Pair("poor-fit", "RMS error over 3 % of the wettest", level_with_error, 0.028, 0.032),
    Pair("equation-misfits", "errors in S over 0.08", off_the_curve, 0.076, 0.084),
    Pair("equation-misfits", "at two readings", lambda count: off_the_curve(-0.1, count), 1, 2),
    Pair("water-rises", "by over 4.5 % among exact readings", rising, 0.043, 0.047),
    Pair("water-rises", "by over 4 standard deviations", rising_by_deviations, 3.8, 4.2),
    Pair("water-rises", "by over 10 % in any scatter", lambda rise: rising(rise, scatter=0.03), 0.095, 0.105),
    Pair("water-rises", "once in up to 30 readings", lambda count: rising(0.06, count=count), 31, 30),
    Pair("water-rises", "at a tenth of more", lambda count: rising(0.06, count=count, rises=4), 41, 40),
    Pair("suspect-reading", "off by over 3 % of the range", slip, 0.028, 0.032),
    Pair("suspect-reading", "by over 10 % among many", lambda share: slip(share, count=31), 0.095, 0.105),
    Pair("suspect-reading", "many is over 30", lambda count: slip(0.06, count), 31, 30),
    Pair(
        "suspect-reading", "3 times its neighbour's error", lambda times: slip(0.2, 24, 1 / times), 2.8, 3.2
    ),
    Pair("suspect-reading", "in under 1 % of sound tests", slip_with_chance, 0.0105, 0.0085),
    Pair("suspect-reading", "a spike over 10 % of the range", spike, 0.095, 0.105),
    Pair("suspect-reading", "a spike within a doubling of suction", lambda span: spike(span=span), 2.1, 1.9),
    Pair(
        "suspect-reading", "a spike 3 times its neighbours' gap", lambda times: spike(times=times), 2.8, 3.2
    ),
    Pair("air-entry-below-readings", "first suction", read_from, 0.97 * AIR_ENTRY, 1.03 * AIR_ENTRY),
    Pair("air-entry-beyond-readings", "last suction", read_to, 1.03 * STEEPEST, 0.97 * STEEPEST),
    Pair("air-entry-between-readings", "suctions over 2.2 times apart", gap, 2.1, 2.3),
    Pair("air-entry-between-readings", "over half is lost", lambda lost: gap(lost_between=lost), 0.48, 0.52),
    Pair(
        "air-entry-between-readings",
        "under a third as much was lost before",
        lambda share: gap(lost_between=0.6, lost_before=0.6 * share),
        0.35,
        0.32,
    ),
    Pair("psi-r-decides", "the correction takes over 0.07", correction_takes, 0.066, 0.074),
    Pair("parameter-unknown", "of the shrinkage curve", with_setting("shrinkage.fit"), "c_sh", "c"),
    Pair("parameter-unknown", "of the SWCC", with_setting("swcc.fit"), "n", "N"),
    Pair("parameter-unknown", "of the e-CC", with_setting("e_cc"), "n", "N"),
    Pair("parameter-unknown", "of the S-SWCC", with_setting("s_swcc"), "n", "N"),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

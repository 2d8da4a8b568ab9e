"""Cautions on the permeability function. k is in m/s."""

import numpy as np

import soilcurve
from core.thresholds.pairs import (
    Pair,
    brooks_corey_soil,
    check,
    clay,
    each_of,
    editing,
    held_curve,
    shrinkage_curve,
    solved,
    van_genuchten,
    van_genuchten_soil,
    van_genuchten_tangent,
)
from soilcurve import OedometerReading, PermeabilityReading, edited
from soilcurve.records.specimen import PermeabilityInputs

KS = 1e-6
EXPONENT = 2 + 3 * 0.5  # of Brooks and Corey's k, on the usual soil
LOAM = brooks_corey_soil(2.0, 0.3)


def flowing(specimen=None, ks=KS, **fields):
    return edited(specimen or brooks_corey_soil(), "permeability", PermeabilityInputs(ks, **fields))


def k_of(specimen, suction):
    return soilcurve.analyse(specimen).permeability.chosen.k(suction)


def floored_at(relative):
    """k reaches its lower limit just before 100 kPa, where k_r has this value."""
    soil = brooks_corey_soil(100 * relative ** (1 / EXPONENT))
    return flowing(soil, method="brooks-corey", minimum=1.01 * KS * relative)


def measured_off_by(times):
    reading = PermeabilityReading(100.0, times * KS * (10 / 100) ** EXPONENT)
    return flowing(method="brooks-corey", readings=(reading,))


def measured_above_ks_by(share):
    return flowing(readings=(PermeabilityReading(1.0, KS * (1 + share)),))


def matrix_above_ks(times):
    """Without k_s, the method gives its own level."""
    level = float(k_of(flowing(ks=None, method="matrix"), 0.0))
    return flowing(ks=level / times, method="matrix")


def mualem_at_air_entry(relative):
    """A van Genuchten curve so gentle that Mualem's closed form has this k_r at the air-entry value."""

    def at_air_entry(n):
        m = 1 - 1 / n
        saturation = van_genuchten(van_genuchten_tangent(1.0, n)[0], 1.0, n)
        return np.sqrt(saturation) * (1 - (1 - saturation ** (1 / m)) ** m) ** 2

    return flowing(van_genuchten_soil(20.0, solved(at_air_entry, relative, 1.02, 2.0)), method="mualem")


def matrix(**soil):
    return flowing(brooks_corey_soil(**soil), ks=None, method="matrix")


def oedometer_above_ks_by(log_cycles):
    """The oedometer's readings follow Kozeny and Carman's law, through 1e-9 at the initial void ratio."""
    initial = float(shrinkage_curve(0.4))
    readings = tuple(
        OedometerReading(e, 1e-9 * (e / initial) ** 3 * (1 + initial) / (1 + e)) for e in (1.0, 0.8, 0.6)
    )
    return flowing(clay(), 1e-9 / 10**log_cycles, void_ratio_law="oedometer", oedometer=readings)


def readings_rise(times):
    readings = PermeabilityReading(30.0, 1e-10), PermeabilityReading(60.0, times * 1e-10)
    return flowing(readings=readings)


def preparation_matters(times):
    """k_s is such that the functions for the two stated preparations are at most so many times apart."""
    suction = np.geomspace(0.1, 1500, 200)

    def log_gap(log_ks):
        natural = k_of(flowing(LOAM, 10**log_ks, condition="undisturbed"), suction)
        compacted = k_of(flowing(LOAM, 10**log_ks, condition="compacted"), suction)
        return np.abs(np.log10(natural / compacted)).max()

    return flowing(LOAM, 10 ** solved(log_gap, np.log10(times), -5.0, -4.5))


def capillary_over_film(ratio):
    """One k near saturation is Peters's film flow, and this multiple of it in the capillaries."""
    soil = held_curve([], [], "theta", "pdi", a=20, n=2, film=0.3, theta_s=0.4)
    kpa_per_metre = 9.80665
    at_pf_5 = float(soilcurve.analyse(soil).swcc.curve(1000 * kpa_per_metre))
    thinning_from = solved(lambda suction: van_genuchten(suction, 20.0, 2.0), 0.75, 1, 100)
    film = 1.135e-8 * at_pf_5 * (thinning_from / kpa_per_metre) ** -1.5
    return flowing(soil, None, method="pdi", readings=(PermeabilityReading(0.01, film * (1 + ratio)),))


VAPOUR = flowing(van_genuchten_soil(), dry_limit="vapour")

PAIRS = [
    Pair("ks-implausible", "above 1 over the air entry squared", lambda ks: flowing(ks=ks), 0.0095, 0.0105),
    Pair("ks-implausible", "above 0.3", lambda ks: flowing(brooks_corey_soil(0.5), ks), 0.29, 0.31),
    Pair("ks-unused", "the oedometer is 0.05 cycles higher", oedometer_above_ks_by, 0.047, 0.053),
    Pair("ks-unused", "the oedometer is 0.05 cycles lower", oedometer_above_ks_by, -0.047, -0.053),
    Pair("k-above-ks", "by over 0.01 %", measured_above_ks_by, 0.9e-4, 1.1e-4),
    Pair("k-limit-too-high", "reached at k_r above 0.002", floored_at, 0.0019, 0.0021),
    Pair("k-reading-missed", "over 10 times higher", measured_off_by, 9.5, 10.5),
    Pair("k-reading-missed", "over 10 times lower", measured_off_by, 1 / 9.5, 1 / 10.5),
    # The function that is fitted to the two readings misses the first by 9.2 and 10.9 times.
    Pair("k-reading-missed", "over 10 times, though matched", readings_rise, 51.0, 66.0),
    Pair("preparation-unknown", "it moves k over 10 times", preparation_matters, 9.3, 10.8),
    Pair("preparation-unknown", "not said", editing(flowing(LOAM), "permeability.condition"), "slurry", ""),
    Pair("k-below-film-flow", "less flows in the capillaries", capillary_over_film, 1.05, 0.95),
    Pair("method-above-ks", "over 10 times", matrix_above_ks, 9.5, 10.5),
    Pair("integral-starts-early", "below 0.99 of air entry", lambda start: flowing(start=start), 9.91, 9.89),
    Pair("k-falls-before-air-entry", "to below 0.01", mualem_at_air_entry, 0.0105, 0.0095),
    Pair("matrix-out-of-range", "porosity below 0.17", lambda value: matrix(porosity=value), 0.175, 0.165),
    Pair("matrix-out-of-range", "porosity above 0.79", lambda value: matrix(porosity=value), 0.78, 0.80),
    Pair(
        "matrix-out-of-range", "air entry below 0.1 kPa", lambda value: matrix(air_entry=value), 0.105, 0.095
    ),
    Pair("matrix-out-of-range", "air entry above 77 kPa", lambda value: matrix(air_entry=value), 75.0, 79.0),
    Pair("vapour-needs-volume", "no porosity", editing(VAPOUR, "swcc.porosity"), 0.4, None),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

"""A soil unit's own cautions."""

import numpy as np
from scipy import stats

from core.thresholds.pairs import (
    Pair,
    brooks_corey,
    brooks_corey_soil,
    check,
    clay,
    each_of,
    van_genuchten_soil,
)
from soilcurve import Specimen
from soilcurve.records.specimen import OversizeInputs
from support import with_edits


def member(air_entry=10.0, porosity=0.4, edits=None):
    common = {"permeability.ks": 1e-6, "permeability.condition": "compacted"}
    return with_edits(brooks_corey_soil(air_entry, porosity=porosity), common | (edits or {}))


def second_has(path, common=None):
    """A builder of two specimens, of which the second has its value at this path."""
    common = common or {}
    return lambda value: [member(edits=common), member(11.0, edits=common | {path: value})]


def joined_by(specimen):
    return [member(), specimen]


def similar(count):
    return [member(10.0 + each) for each in range(count)]


def upper_ks_above_highest(times):
    """Two specimens whose upper 90 % limit for one more is so many times the higher k_s."""
    factor = stats.t.ppf(0.95, 1) * np.sqrt(1 + 1 / 2)
    log_ratio = np.log10(times) / (factor / np.sqrt(2) - 1 / 2)
    return second_has("permeability.ks")(1e-6 * 10**log_ratio)


def second_law(law):
    first = clay({"permeability.ks": 1e-9, "permeability.void_ratio_law": "scaled"})
    return [first, with_edits(first, {"permeability.void_ratio_law": law})]


def draining_later(log_cycles, others=(0.0, 0.0, 0.0)):
    """Curves of one shape, each moved by so many log cycles. They drain too early to differ much in level."""
    return [member(0.01 * 10**shift) for shift in (*others, log_cycles)]


def outlier_with_chance(chance):
    """Grubbs's test gives the last of four specimens this chance."""
    spread = 0.04  # log cycles
    distance = stats.t.isf(chance / 2 / 4, 2) * spread * np.sqrt(4 / 3)
    return draining_later(distance, (-spread, 0.0, spread))


def wetter_by(theta):
    """The last of four holds so much more water, on average from 1 to 1000 kPa on a log axis."""
    mean_saturation = brooks_corey(np.geomspace(1, 1000, 300), 10.0, 0.5).mean()
    return [member(), member(), member(), member(porosity=0.4 + theta / mean_saturation)]


CORRECTED = OversizeInputs("gravel", share=0.3)

PAIRS = [
    Pair("left-out", "no retention curve", joined_by, member(11.0), Specimen()),
    Pair("left-out", "no porosity", joined_by, member(11.0), van_genuchten_soil()),
    Pair("few-specimens", "under 4", similar, 4, 3),
    Pair("few-specimens", "copies of one", list, similar(4), [member()] * 4),
    Pair("k-left-out", "one has no k", second_has("permeability.ks"), 1e-6, None),
    Pair(
        "one-ks",
        "one has no ks",
        second_has("permeability.ks", {"permeability.condition": "undisturbed"}),
        1e-6,
        None,
    ),
    Pair("k-bounds-wide", "over 100 times the highest ks", upper_ks_above_highest, 95.0, 105.0),
    Pair("preparations-differ", "two are stated", second_has("permeability.condition"), "", "slurry"),
    Pair("k-laws-differ", "one has none", second_law, "scaled", "none"),
    Pair(
        "oversize-differs",
        "one is not corrected",
        second_has("oversize", {"oversize": CORRECTED}),
        CORRECTED,
        OversizeInputs(),
    ),
    Pair("may-not-belong", "over half a log cycle later", draining_later, 0.48, 0.52),
    Pair("may-not-belong", "over half a log cycle sooner", draining_later, -0.48, -0.52),
    Pair("may-not-belong", "over 0.05 wetter", wetter_by, 0.047, 0.053),
    Pair("may-not-belong", "by Grubbs's test at 1 %", outlier_with_chance, 0.011, 0.009),
    Pair("may-not-belong", "from 3 others", lambda count: draining_later(1.0, [0.0] * count), 2, 3),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

"""Saturated permeability from the grading, in m/s, for water at 20 °C. Sizes are in mm."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from soilcurve.base.errors import CannotRun
from soilcurve.base.literature import Source
from soilcurve.properties.estimates.soil import IndexSoil, needed

_G_OVER_NU = 9.771  # g/ν in 1/(m s), times 1e-6 for a size squared in mm²
_FINES_SIZE = 0.075
_PLASTIC_FINES = 0.12  # above this share, as in the USCS, plastic fines govern the soil
TESTED_D10 = 0.15  # 99 % of the soils on which the range was measured are finer
CLAY_FORMULAS = (
    "The formulas for clays were ten times too low on 23 British triaxial tests, so none is offered."
)

SPREADS = {0.1: (-0.77, 0.29), 0.06: (-0.87, 0.28), 0.0: (-1.09, 1.36)}
"""The 5th and 95th percentiles of log10(measured/recommended) on USKSAT, by the least d10 of each class.

tests/benchmarks/ks.py measures them, and each formula's error.
"""
SPREADS_WITHOUT_DENSITY = {0.1: (-0.79, 0.43), 0.06: (-0.84, 0.48)}  # no formula applies to finer soil


@dataclass(frozen=True)
class GrainProperties:
    """What the formulas take. NaN is not known, and fails every range."""

    d10: float
    d20: float
    d60: float
    fines: float
    e: float

    @property
    def cu(self) -> float:
        return self.d60 / self.d10

    @property
    def n(self) -> float:
        return self.e / (1 + self.e)

    @property
    def scale(self) -> float:
        """(g/ν) d10², in m/s."""
        return _G_OVER_NU * self.d10**2


@dataclass(frozen=True)
class KsFormula:
    """`error` is the median of |log10(estimated/measured)| on the USKSAT soils within its range."""

    key: str
    title: str
    source: Source
    valid: str
    applies: Callable[[GrainProperties], bool]
    ks: Callable[[GrainProperties], float]
    error: float


KS_FORMULAS = (
    KsFormula(
        "hazen",
        "Hazen",
        Source(("hazen-1892",)),
        "d_10 0.1 to 3 mm, C_u < 5, fines < 5 %",
        lambda g: 0.1 <= g.d10 <= 3 and g.cu < 5 and not g.fines >= 0.05,
        lambda g: 0.01 * g.d10**2,
        0.15,
    ),
    KsFormula(
        "kozeny_carman",
        "Kozeny-Carman",
        Source(("kozeny-carman",)),
        "d_10 0.06 to 3 mm",
        lambda g: 0.06 <= g.d10 <= 3,
        lambda g: g.scale * g.n**3 / (180 * (1 - g.n) ** 2),
        0.19,
    ),
    KsFormula(
        "beyer",
        "Beyer",
        Source(("beyer-1964",)),
        "d_10 0.06 to 0.6 mm, C_u < 20",
        lambda g: 0.06 <= g.d10 <= 0.6 and g.cu < 20,
        lambda g: g.scale * 5.2e-4 * math.log10(500 / g.cu),
        0.17,
    ),
    KsFormula(
        "slichter",
        "Slichter",
        Source(("slichter-1899",)),
        "d_10 0.1 to 5 mm",
        lambda g: 0.1 <= g.d10 <= 5,
        lambda g: g.scale * 0.01 * math.pow(g.n, 3.287),
        0.28,
    ),
    KsFormula(
        "terzaghi",
        "Terzaghi",
        Source(("terzaghi-1925",)),
        "d_10 0.1 to 3 mm, d_60 ≥ 0.5 mm, n > 0.2",
        lambda g: 0.1 <= g.d10 <= 3 and g.d60 >= 0.5 and g.n > 0.2,  # it vanishes at n = 0.13
        lambda g: g.scale * 8.4e-3 * (g.n - 0.13) ** 2 / math.pow(1 - g.n, 2 / 3),
        0.2,
    ),
    KsFormula(
        "usbr",
        "USBR",
        Source(("usbr",)),
        "d_10 ≥ 0.06 mm, d_60 0.25 to 2 mm, C_u < 5",
        lambda g: g.d10 >= 0.06 and 0.25 <= g.d60 <= 2 and g.cu < 5,
        lambda g: _G_OVER_NU * 4.8e-4 * math.pow(g.d20, 2.3),
        0.43,
    ),
    KsFormula(
        "chapuis",
        "Chapuis",
        Source(("chapuis-2004",)),
        "d_10 0.003 to 3 mm, e 0.3 to 1",
        lambda g: 0.003 <= g.d10 <= 3 and 0.3 <= g.e <= 1,
        lambda g: 0.024622 * math.pow(g.d10**2 * g.e**3 / (1 + g.e), 0.7825),
        0.36,
    ),
    KsFormula(
        "mbonimpa",
        "Mbonimpa",
        Source(("mbonimpa-2002",)),
        "d_10 0.003 to 3 mm, e 0.3 to 1.3",
        lambda g: 0.003 <= g.d10 <= 3 and 0.3 <= g.e <= 1.3,
        lambda g: g.scale * 0.01 * g.e**5 / (1 + g.e) * math.pow(g.cu, 1 / 3),
        0.31,
    ),
)


@dataclass(frozen=True, eq=False)
class KsEstimate:
    """`value` is the median in log k of the formulas that apply, and `low` to `high` its 90 % range."""

    value: float
    low: float
    high: float
    d10: float
    by_formula: tuple[tuple[KsFormula, float], ...]

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(formula.source for formula, _ in self.by_formula)


def size_class(d10: float) -> float:
    """The key in SPREADS."""
    return max(least for least in SPREADS if d10 >= least)


def _fines(soil: IndexSoil) -> float:
    found = soil.grading.passing_at(_FINES_SIZE) if soil.grading else None
    return math.nan if found is None else found


def grains_of(soil: IndexSoil) -> GrainProperties:
    d10 = soil.d60 / soil.cu if soil.d60 and soil.cu else None
    what = "a grading that runs from 10 % to 60 % passing, or d_60 and C_u"
    d10, d60 = round(needed(d10, what), 12), needed(soil.d60, what)  # rounded, to stay on a range's edge
    e = soil.void_ratio
    if e is not None and e <= 0:
        raise CannotRun("It needs a dry density below that of the solids.", "index-impossible")
    d20 = soil.grading.size_at(0.2) if soil.grading else None
    return GrainProperties(
        d10, d20 if d20 and d10 <= d20 <= d60 else math.nan, d60, _fines(soil), e or math.nan
    )


def estimate_ks(soil: IndexSoil) -> KsEstimate:
    """A soil with no limits entered is taken to be non-plastic."""
    index = soil.plasticity_index
    plastic = soil.liquid_limit is not None if index is None else index > 0
    if plastic and not _fines(soil) <= _PLASTIC_FINES:
        raise CannotRun(f"A plastic soil needs a permeability test. {CLAY_FORMULAS}", "ks-plastic")
    grains = grains_of(soil)
    values = ((each, each.ks(grains)) for each in KS_FORMULAS if each.applies(grains))
    found = tuple((each, ks) for each, ks in values if math.isfinite(ks))
    if not found:
        if not 0.003 <= grains.d10 <= 5:
            message = "It needs a permeability test: the formulas hold for d_10 from 0.003 to 5 mm."
            raise CannotRun(f"{message} {CLAY_FORMULAS}" if grains.d10 < 1 else message, "ks-out-of-range")
        needed(soil.dry_density, "the dry density")
        raise CannotRun(
            "It needs a permeability test: for this grading the formulas hold at void ratios from 0.3 to 1.3.",
            "ks-out-of-range",
        )
    value = math.exp(median(math.log(ks) for _, ks in found))
    below, above = (SPREADS if soil.dry_density else SPREADS_WITHOUT_DENSITY)[size_class(grains.d10)]
    return KsEstimate(value, value * 10**below, value * 10**above, grains.d10, found)

"""Published estimates of the drying curve from index tests.

The errors are medians over soils of the RMSE in θ, from tests/benchmarks/named_estimates.py.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.base.errors import CannotRun
from soilcurve.base.literature import Source, source
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models import Curve, fredlund_xing, van_genuchten
from soilcurve.models.curve import above_zero
from soilcurve.properties.estimates.soil import IndexSoil, needed
from soilcurve.properties.estimates.texture import CLAY, FINEST, SAND, SILT, fine_earth, usda_class
from soilcurve.properties.grading import estimate_curve, sieve_readings
from soilcurve.records.notices import Log
from soilcurve.records.specimen import GradingInputs

_CM = 0.0980665  # kPa in a centimetre of water
_FINES = 0.075  # mm
_SANDY = 0.3  # the most fines in the soils on which the granular forms were measured
# Arya and Paris's curve depends on how finely the grading is cut, so the cuts (mm) are fixed.
_CUTS = np.array([FINEST, *np.array([1, 2, 3, 5, 10, 20, 30, 40, 50, 70]) / 1000])
_CUTS = np.append(_CUTS, [0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.5, SAND])
# Carsel and Parrish's means: θr, θs, α in 1/cm, and n.
_CLASSES = {
    "sand": (0.045, 0.43, 0.145, 2.68),
    "loamy sand": (0.057, 0.41, 0.124, 2.28),
    "sandy loam": (0.065, 0.41, 0.075, 1.89),
    "loam": (0.078, 0.43, 0.036, 1.56),
    "silt": (0.034, 0.46, 0.016, 1.37),
    "silt loam": (0.067, 0.45, 0.020, 1.41),
    "sandy clay loam": (0.100, 0.39, 0.059, 1.48),
    "clay loam": (0.095, 0.41, 0.019, 1.31),
    "silty clay loam": (0.089, 0.43, 0.010, 1.23),
    "sandy clay": (0.100, 0.38, 0.027, 1.23),
    "silty clay": (0.070, 0.36, 0.005, 1.09),
    "clay": (0.068, 0.38, 0.008, 1.09),
}


@dataclass(frozen=True)
class NamedCurve:
    """S against suction in kPa, the measured error of the form used, and how the soil is outside its range.

    `porosity` is set only by a method that gives its own.
    """

    saturation: OfSuction
    error: str
    outside: tuple[str, ...] = ()
    porosity: float | None = None


@dataclass(frozen=True)
class Estimator:
    """`estimate` raises `CannotRun`, naming what it needs."""

    key: str
    title: str
    source: Source
    validity: str
    estimate: Callable[[IndexSoil], NamedCurve]


def _clauses(*pairs: tuple[bool, str]) -> tuple[str, ...]:
    return tuple(clause for holds, clause in pairs if holds)


def _fines(soil: IndexSoil) -> float | None:
    """The fraction passing 0.075 mm. A finest sieve of up to 0.08 mm stands in for that size."""
    if soil.grading is None:
        return None
    return soil.grading.passing_at(min(max(_FINES, soil.grading.sizes[0]), 0.08))


def _needed_fines(soil: IndexSoil) -> float:
    return needed(_fines(soil), "the percentage passing 0.075 mm")


def _not_sandy(soil: IndexSoil) -> tuple[str, ...]:
    if (fines := _fines(soil)) is not None:
        return _clauses((fines >= _SANDY, f"it has {100 * fines:.0f} % fines"))
    return (f"d_60 is {soil.d60:.3g} mm",) if soil.d60 and soil.d60 < _FINES else ()


def _gravelly(soil: IndexSoil) -> tuple[str, ...]:
    passing = soil.grading.passing_at(SAND) if soil.grading else None
    if passing is None or passing >= 0.8:
        return ()
    return (f"{100 * (1 - passing):.0f} % of it is coarser than 2 mm",)


def _d60_and_cu(soil: IndexSoil) -> tuple[float, float]:
    what = "a grading from 10 to 60 % passing, or d_60 and C_u"
    d60, cu = needed(soil.d60, what), needed(soil.cu, what)
    if cu < 1:
        raise CannotRun("It needs a C_u of 1 or more.", "cu-too-low")
    return d60, cu


def _void_ratio(soil: IndexSoil) -> float:
    return needed(soil.void_ratio, "the dry density")


def _weighted_plasticity(soil: IndexSoil) -> float:
    """wPI: the plasticity index in %, times the fraction of fines. A sandy soil without limits has none."""
    if soil.plasticity_index is None and (soil.liquid_limit is not None or _not_sandy(soil)):
        needed(None, "the liquid and plastic limits, or to know that the soil is non-plastic")
    return 100 * soil.plasticity_index * _needed_fines(soil) if soil.plasticity_index else 0.0


def _not_granular(soil: IndexSoil) -> tuple[str, ...]:
    unknown = soil.plasticity_index is None and (_fines(soil) or 0.0) > 0.12
    return _not_sandy(soil) or _clauses((unknown, "its fines are only assumed to be non-plastic"))


def _fredlund_xing(a: float, n: float, m: float, psi_r: float) -> OfSuction:
    return Curve(fredlund_xing.CORRECTED, {"a": a, "n": n, "m": m, "psi_r": psi_r})


def _kovacs_curve(rise: float, m: float, adhesion: float, e: float) -> OfSuction:
    """`rise` is the equivalent capillary rise h_co. Heads are in cm."""
    residual = 0.86 * rise**1.2

    def saturation(suction: ArrayLike) -> Array:
        head = np.maximum(as_array(suction) / _CM, 1e-30)
        u = (rise / head) ** 2
        capillary = -np.expm1(m * (np.log1p(u) - u))
        correction = 1 - np.log1p(head / residual) / math.log1p(1e7 / residual)
        adhering = np.clip(adhesion * correction * (rise**4 / (e**2 * head)) ** (1 / 6), 0.0, 1.0)
        return as_array(1 - (1 - capillary) * (1 - adhering))

    return saturation


def _kovacs(soil: IndexSoil) -> NamedCurve:
    e, fines = _void_ratio(soil), _fines(soil)
    if soil.liquid_limit and soil.plasticity_index != 0:
        outside = _clauses(
            (soil.liquid_limit < 0.3, f"its liquid limit is {100 * soil.liquid_limit:.0f} %"),
            (fines is not None and fines < _SANDY, f"it has only {100 * (fines or 0):.0f} % fines"),
        )
        if not (outside and soil.d60 and soil.cu):
            rise = 0.15 * 1000 * soil.gs / e * (100 * soil.liquid_limit) ** 1.45
            return NamedCurve(_kovacs_curve(rise, 3e-5, 7e-4, e), "5 points of θ, on 12 soils", outside)
    if not (soil.non_plastic or (soil.d60 and soil.cu)):
        needed(None, "the liquid limit, or a grading from 10 to 60 % passing")
    d60, cu = _d60_and_cu(soil)
    rise = 0.75 / ((1 + 1.17 * math.log10(cu)) * e * d60 / cu / 10)
    return NamedCurve(_kovacs_curve(rise, 1 / cu, 0.01, e), "7 points of θ", _not_granular(soil))


def _zapata(soil: IndexSoil) -> NamedCurve:
    if wpi := _weighted_plasticity(soil):
        a, m = 0.00364 * wpi**3.35 + 4 * wpi + 11, 0.0514 * wpi**0.465 + 0.5
        n = m * (5 - 2.313 * wpi**0.14)
        if n <= 0:
            raise CannotRun(f"It gives no curve at a wPI of {wpi:.0f}.", "estimate-out-of-range")
        curve = _fredlund_xing(a, n, m, 32.44 * a * math.exp(0.0186 * wpi))
        return NamedCurve(
            curve, "5 points of θ, on 12 soils", _clauses((not 0.1 <= wpi <= 50, f"its wPI is {wpi:.3g}"))
        )
    d60 = needed(soil.d60, "d_60")
    a, m = 0.8627 * d60**-0.751, 0.1772 * math.log(d60) + 0.7734
    if m <= 0:
        raise CannotRun("It needs a d_60 above 0.013 mm, or a plastic soil.", "estimate-out-of-range")
    outside = _clauses((not 0.1 <= d60 <= 1, f"d_60 is {d60:.3g} mm")) or _not_granular(soil)
    return NamedCurve(_fredlund_xing(a, 7.5, m, a / (d60 + 0.00097)), "5 points of θ", outside)


def _perera(soil: IndexSoil) -> NamedCurve:
    if wpi := _weighted_plasticity(soil):
        a, m = max(32.835 * math.log(wpi) + 32.438, 5.0), 0.7145 - 0.2154 * math.log(wpi)
        curve = _fredlund_xing(a, 1.421 * wpi**-0.3185, m if m >= 0.01 else 0.03, 500.0)
        return NamedCurve(
            curve, "11 points of θ, on 12 soils", _clauses((wpi < 2 or m < 0.01, f"its wPI is {wpi:.3g}"))
        )
    what = "a grading from 10 to 90 % passing"
    grading = needed(soil.grading, what)
    d10, d20, d30, d60, d90 = (needed(grading.size_at(each), what) for each in (0.1, 0.2, 0.3, 0.6, 0.9))
    if d10 == d30 or d60 == d90:
        raise CannotRun("It needs one percentage passing for each size.", "index-missing")
    p200 = max(100 * _needed_fines(soil), 0.1)  # its logarithm is taken
    m1, m2 = 30 / math.log10(d90 / d60), 20 / math.log10(d30 / d10)
    d100, d0 = d60 * 10 ** (40 / m1), d30 * 10 ** (-30 / m2)
    a = (
        1.14 * (-2.79 - 14.1 * math.log10(d20) - 1.9e-6 * p200**4.34 + 7 * math.log10(d30) + 0.055 * d100)
        - 0.5
    )
    b = (5.39 - 0.29 * math.log(p200 * d90 / d10) + 3 * d0**0.57 + 0.021 * p200**1.19) * m1**0.1
    n = min(max(0.936 * b - 3.8, 0.3), 4.0)
    m = 0.26 * math.exp(0.758 * (1.15 * math.log10(m2) - 1 + 1 / n)) + 1.4 * d10
    curve = _fredlund_xing(a if a >= 1 else 2.25 * math.sqrt(p200) + 5, n, m, 100.0)
    outside = _not_granular(soil) + _clauses((a < 1, "the equation for a gives under 1 kPa"))
    return NamedCurve(curve, "8 points of θ", outside)


def pore_suction(size: Array, share: Array, e: float, gs: float) -> Array:
    """The suction (kPa) that drains a fraction of mean `size` (mm) and mass `share`, with α = 1.38."""
    radius = size / 20  # cm, since the particles are counted in one gram
    particles = 3 * share / (4 * np.pi * radius**3 * gs)
    pore = radius / 100 * np.sqrt(2 * e * particles ** (1 - 1.38) / 3)  # m
    return as_array(2 * 0.0728 / pore / 1000)


def _arya_paris(soil: IndexSoil) -> NamedCurve:
    grading = needed(soil.grading, "a grading down to 0.002 mm")
    cuts = _CUTS if grading.sizes[0] <= _CUTS[1] else np.delete(_CUTS, 1)
    shares = np.diff(fine_earth(grading, cuts))
    held = shares > 1e-9
    sizes, shares = np.sqrt(cuts[1:] * cuts[:-1])[held], shares[held]
    suctions = np.minimum(pore_suction(sizes, shares, _void_ratio(soil), soil.gs), DRY_SUCTION / 2)
    # A very small fraction has wider pores than its coarser neighbour, and drains before it.
    order = np.argsort(suctions)
    suctions, shares = suctions[order], shares[order]
    logs = np.log([suctions[0] / 2, *suctions, DRY_SUCTION])
    points = np.clip([1.0, *(1 - np.cumsum(shares) + shares / 2), 0.0], 0.0, 1.0)
    return NamedCurve(
        lambda suction: as_array(np.interp(np.log(above_zero(suction)), logs, points)),
        "7 points of θ",
        _gravelly(soil),
    )


def _wang(soil: IndexSoil) -> NamedCurve:
    d60, cu = _d60_and_cu(soil)
    entered, log = GradingInputs(d60=d60, cu=cu), Log()
    curve = estimate_curve(entered, sieve_readings(entered, log), None, log).curve
    outside = _clauses((cu >= 100, f"C_u is {cu:.3g}"))
    if soil.grading and soil.grading.sand <= 0.6:
        outside += (f"it is {100 * soil.grading.sand:.0f} % sand",)
    elif not _FINES <= d60 <= SAND:
        outside += (f"d_60 is {d60:.3g} mm",)
    return NamedCurve(curve, "6 points of θ", outside)


def _carsel_parrish(soil: IndexSoil) -> NamedCurve:
    clay, finer = fine_earth(needed(soil.grading, "a grading down to 0.002 mm"), [CLAY, SILT])
    residual, saturated, alpha, n = _CLASSES[usda_class(clay, finer - clay)]
    curve = Curve(van_genuchten.MUALEM, {"a": _CM / alpha, "n": n}, 1.0, residual / saturated)
    return NamedCurve(curve, "10 points of θ", _gravelly(soil), saturated)


ESTIMATORS = {
    each.key: each
    for each in (
        Estimator(
            "modified-kovacs",
            "Modified Kovács",
            source("aubertin-2003"),
            "Granular soil, or plastic soil with a liquid limit of 30 % or more, that does not shrink",
            _kovacs,
        ),
        Estimator(
            "zapata",
            "Zapata",
            source("zapata-2000"),
            "Non-plastic soil with d_60 of 0.1 to 1 mm, or plastic soil with wPI of 0.1 to 50",
            _zapata,
        ),
        Estimator(
            "perera",
            "Perera",
            source("perera-2005"),
            "Non-plastic granular soil, or plastic soil with wPI of 2 to 26",
            _perera,
        ),
        Estimator(
            "arya-paris",
            "Arya-Paris",
            source("arya-paris-1981"),
            "Soil with little gravel, and without aggregates or shrinkage",
            _arya_paris,
        ),
        Estimator("wang", "Wang", source("wang-2017"), "Over 60 % sand, and C_u below 100", _wang),
        Estimator(
            "carsel-parrish",
            "Carsel and Parrish",
            source("carsel-parrish-1988"),
            "Farm soil with little gravel: the mean curve of its USDA class",
            _carsel_parrish,
        ),
    )
}

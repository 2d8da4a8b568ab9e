"""A pair of inputs on either side of a caution's threshold, and the soils from which pairs are built.

The soils follow closed forms that are written out here, so that no threshold is taken from the code under test.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import brentq

import soilcurve
from soilcurve import InitialState, ParameterSetting, ShrinkageReading, ShrinkageTest, Specimen
from soilcurve.records.specimen import FitSettings
from support import drying_specimen, with_edits

GS = 2.7
SUCTIONS = np.array([0.1, 1, 3, 10, 20, 40, 80, 160, 400, 1500])  # kPa
DRY_VOID_RATIO = 0.5


@dataclass(frozen=True)
class Pair:
    """`build(quiet)` must not get the caution `code`, and `build(cautioned)` must.

    `build` gives a specimen, or a list of them for a soil unit. The quiet specimen must give every result that
    the other gives, unless it is `refused`: it is then quiet because a stage stops with that reason.
    """

    code: str
    condition: str
    build: Callable
    quiet: object
    cautioned: object
    refused: str = ""


def each_of(pairs):
    return pytest.mark.parametrize("pair", pairs, ids=lambda pair: f"{pair.code}: {pair.condition}")


def outcome(built):
    """The codes of the cautions, and the code of the reason for each stage that gave no result."""
    if isinstance(built, Specimen):
        analysis = soilcurve.analyse(built)
        notices = analysis.warnings
        reasons = {stage: reason.code for stage, reason in analysis.reasons.items()}
    else:
        notices = soilcurve.design_curve(map(soilcurve.analyse, built)).notices
        reasons = {}
    return {notice.code for notice in notices if notice.level == "caution"}, reasons


def check(pair):
    quiet_codes, quiet_reasons = outcome(pair.build(pair.quiet))
    codes, reasons = outcome(pair.build(pair.cautioned))
    assert pair.code in codes, f"no caution at {pair.cautioned!r}, only {codes}"
    assert pair.code not in quiet_codes, f"a caution at {pair.quiet!r}"
    if pair.refused:
        assert pair.refused in quiet_reasons.values(), quiet_reasons
    else:
        assert quiet_reasons.keys() <= reasons.keys(), f"quiet only for want of a result: {quiet_reasons}"


def editing(specimen, path):
    """A builder that puts its value at this path of the specimen."""
    return lambda value: soilcurve.edited(specimen, path, value)


def solved(function, target, lowest, highest):
    """The argument, between these limits, at which the function has the target value."""
    return brentq(lambda argument: function(argument) - target, lowest, highest)


def zigzag(count):
    return (-1.0) ** np.arange(count)


def van_genuchten(suction, a, n):
    return (1 + (np.asarray(suction, float) / a) ** n) ** (1 / n - 1)


def van_genuchten_tangent(a, n):
    """Where the steepest tangent on a log axis leaves the top, touches the curve and reaches zero, in kPa."""
    m = 1 - 1 / n
    steepest = a * m ** (-1 / n)
    saturation = van_genuchten(steepest, a, n)
    slope = saturation * m * n / (1 + m)
    return steepest * np.exp((saturation - 1) / slope), steepest, steepest * np.exp(saturation / slope)


def brooks_corey(suction, air_entry, index):
    return (air_entry / np.maximum(suction, air_entry)) ** index


def held(model="", **values):
    return FitSettings(model, tuple(ParameterSetting(name, float(value)) for name, value in values.items()))


def held_curve(suction, water, measure, model, **values):
    """A drying test whose parameters are all held, so that its curve is known exactly."""
    return soilcurve.edited(drying_specimen(suction, water, measure), "swcc.fit", held(model, **values))


def van_genuchten_soil(a=20.0, n=2.0, suction=SUCTIONS, residual=0.0):
    """Readings of S on a held van Genuchten-Mualem curve."""
    saturation = residual + (1 - residual) * van_genuchten(suction, a, n)
    return held_curve(
        suction, saturation, "saturation", "van-genuchten-mualem", a=a, n=n, s_s=1, s_r=residual
    )


def brooks_corey_soil(air_entry=10.0, index=0.5, porosity=0.4, suction=SUCTIONS):
    """Readings of θ on a held Brooks-Corey curve, whose air-entry value is its corner."""
    theta = porosity * brooks_corey(suction, air_entry, index)
    values = {"a": air_entry, "n": index, "theta_s": porosity, "theta_r": 0}
    specimen = held_curve(suction, theta, "theta", "brooks-corey", **values)
    return soilcurve.edited(specimen, "swcc.porosity", porosity)


def state(saturation, void_ratio, gs=GS):
    w = saturation * void_ratio / gs
    return InitialState(gs, w, 1000 * gs * (1 + w) / (1 + void_ratio))


def shrinkage_curve(w, saturation=1.0, sharpness=8.0):
    """The void ratio on the hyperbola whose wet end tends to this degree of saturation."""
    bend = DRY_VOID_RATIO * saturation / GS
    return DRY_VOID_RATIO * ((np.asarray(w) / bend) ** sharpness + 1) ** (1 / sharpness)


def shrinkage_test(driest=0.0, wettest=0.4):
    w = np.linspace(wettest, driest, 8)
    readings = tuple(map(ShrinkageReading, w.tolist(), shrinkage_curve(w).tolist()))
    return ShrinkageTest(state(1.0, wettest * GS), readings)


def gravimetric_soil(initial, top=None, suction=SUCTIONS):
    """Readings of w on a van Genuchten-Mualem curve, which starts at `top` or else at the initial state."""
    w = (top or initial.w) * van_genuchten(suction, 50.0, 1.5)
    return soilcurve.edited(drying_specimen(suction, w, "w", "van-genuchten-mualem"), "swcc.initial", initial)


def clay(edits=None):
    """A shrinking soil whose two specimens both start saturated."""
    specimen = soilcurve.edited(gravimetric_soil(state(1.0, 1.08)), "shrinkage", shrinkage_test())
    return with_edits(specimen, edits or {})

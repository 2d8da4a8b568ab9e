"""An estimate in place of a drying test, so that the rest of the chain can run on it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from soilcurve.base.arrays import Array, OfSuction, log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import count, listing
from soilcurve.base.units import WATER_DENSITY
from soilcurve.bench.inputs import Inputs
from soilcurve.bench.readings import Readings
from soilcurve.models import DEFAULT, van_genuchten
from soilcurve.properties.estimates.calibrated import GRAVEL, RetentionEstimate, calibrated_estimate
from soilcurve.properties.estimates.named import ESTIMATORS
from soilcurve.properties.estimates.soil import IndexSoil, needed
from soilcurve.records.notices import Log
from soilcurve.records.specimen import FitSettings, InitialState, ParameterSetting, SwccTest, Water
from soilcurve.volume_mass.retention import MEASURES, RetentionFit, fit_retention

CALIBRATED = "calibrated"
TITLES = {
    CALIBRATED: "Grading, density and readings",
    **{key: each.title for key, each in ESTIMATORS.items()},
}
ENOUGH_READINGS = 6  # from here on, a fit to the readings alone takes over
NATURAL_SOILS = "It is calibrated on natural soils, from sand to clay, and not on fill"
SUCTIONS = log_grid(0.1, 1e5, 4)
_FREE_CORRECTION = FitSettings(parameters=(ParameterSetting("psi_r", free=True),))


@dataclass(frozen=True, eq=False)
class OwnEstimate:
    """The calibrated estimate, the drying `readings` as θ, and the ways in which the soil is `outside` its range."""

    curve: RetentionEstimate
    readings: Readings
    outside: tuple[str, ...]


def outside_calibration(soil: IndexSoil) -> tuple[str, ...]:
    density, coarse = soil.dry_density or 0.0, soil.grading.passing_at(GRAVEL) if soil.grading else None
    clay = soil.grading.passing_at(0.002) if soil.grading else None
    is_fat_clay = (soil.liquid_limit or 0.0) > 0.7 or (clay or 0.0) > 0.62
    is_plastic = bool(soil.plasticity_index)
    tests = {
        "it is denser than 1830 kg/m³": density > 1830,
        "it is lighter than 460 kg/m³": density < 460,
        "over 15 % of it is gravel": coarse is not None and coarse < 0.85,
        "it is a highly plastic clay": is_fat_clay,
        "it is plastic, and on plastic soils the estimate has been too dry": is_plastic and not is_fat_clay,
    }
    return tuple(clause for clause, holds in tests.items() if holds)


def readings_as_theta(soil: IndexSoil, inputs: Inputs) -> Readings:
    """Readings of w or S become θ over the initial volume."""
    density, porosity = (needed(each, "the dry density") for each in (soil.dry_density, soil.porosity))
    factor = {"w": density / WATER_DENSITY, "theta": 1.0, "saturation": porosity}[inputs.water]
    return replace(inputs.swcc, y=factor * inputs.swcc.y)


def own_estimate(soil: IndexSoil, inputs: Inputs) -> OwnEstimate:
    grading, density = needed(soil.grading, "a grading"), needed(soil.dry_density, "the dry density")
    readings = readings_as_theta(soil, inputs)
    suction, theta, _ = readings.to_fit
    curve = calibrated_estimate(
        grading.sizes, grading.passing, density, suction, theta, soil.gs * WATER_DENSITY
    )
    return OwnEstimate(curve, readings, outside_calibration(soil))


def equation_through(
    values: Array, top: float, water: Water, near: RetentionFit | None = None
) -> RetentionFit:
    """Fredlund-Xing through these values at `SUCTIONS`, or van Genuchten where that halves the error."""
    measure = MEASURES[water]

    def fitted(settings: FitSettings, start: Mapping[str, float] | None = None) -> RetentionFit:
        equation = DEFAULT if settings is _FREE_CORRECTION else van_genuchten.MUALEM
        return fit_retention(
            equation, measure, SUCTIONS, values, None, settings, {measure.saturated[0]: top}, start
        )

    if near:
        return fitted(_FREE_CORRECTION if near.equation is DEFAULT else FitSettings(), near.fit.parameters)
    usual, other = fitted(_FREE_CORRECTION), fitted(FitSettings())
    return other if 4 * other.sse < usual.sse else usual


def held(fitted: RetentionFit) -> FitSettings:
    return FitSettings(
        fitted.equation.name, tuple(ParameterSetting(*each) for each in fitted.parameters.items())
    )


def as_test(fitted: RetentionFit, soil: IndexSoil, porosity: float | None, shrinks: bool) -> SwccTest:
    """A test with no readings, whose parameters are held. Blending needs a whole initial state, so it gets one."""
    fit = held(fitted)
    if porosity is None:
        return SwccTest(water="saturation", fit=fit)
    if not shrinks:
        return SwccTest(InitialState(soil.gs), (), "theta", fit, porosity=porosity)
    dry = soil.gs * WATER_DENSITY * (1 - porosity)
    w = fitted.curve.top * WATER_DENSITY / dry
    return SwccTest(InitialState(soil.gs, w, dry * (1 + w)), (), "theta", fit, theta_basis="initial")


def basis(readings: int) -> str:
    return listing(["the grading", "the dry density", *([count(readings, "reading")] if readings else [])])


def _caution(key: str, readings: int, outside: tuple[str, ...], log: Log) -> None:
    if key == CALIBRATED:
        message = f"The curve is estimated from {basis(readings)}, not measured. {NATURAL_SOILS}."
    else:
        message = f"The curve is estimated from index tests ({TITLES[key]}), not measured."
    log.caution("curve-estimated", message, "Use it for preliminary design only.")
    if outside:
        message = f"The soil is outside the estimate's range: {listing(outside)}."
        log.caution("estimate-out-of-range", message, "Measure the curve instead.")


def estimated_test(key: str, soil: IndexSoil, inputs: Inputs, shrinks: bool, log: Log) -> SwccTest:
    if key not in TITLES:
        raise CannotRun(f"Choose an estimate from {', '.join(TITLES)}.", "unknown-method")
    curve: OfSuction
    if key == CALIBRATED:
        own = own_estimate(soil, inputs)
        curve, porosity, scale, outside = own.curve.theta, soil.porosity, 1.0, own.outside
    else:
        named = ESTIMATORS[key].estimate(soil)
        porosity = named.porosity or soil.porosity
        curve, scale, outside = named.saturation, porosity or 1.0, named.outside
        outside += ("it shrinks, and the method takes its volume as fixed",) if shrinks else ()
    values = scale * curve(SUCTIONS)
    fitted = equation_through(values, scale * float(curve(0.0)), "theta" if porosity else "saturation")
    _caution(key, int(inputs.swcc.used.sum()), outside, log)
    miss = float(np.abs(fitted.fit.residuals).max())
    message = f"{fitted.equation.title} stands in for the estimate, to within {100 * miss:.1f} points."
    log.note("estimate-as-equation", message, "The Estimates tab shows the estimate itself.")
    return as_test(fitted, soil, porosity, shrinks)

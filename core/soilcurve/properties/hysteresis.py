"""The wetting curve, and the range of in situ suction that a water content stands for."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array, bisect
from soilcurve.base.errors import CannotRun
from soilcurve.base.units import DRY_SUCTION, Display
from soilcurve.bench.readings import Readings, plain_readings
from soilcurve.fitting.result import r_squared
from soilcurve.models import Curve
from soilcurve.properties.scanning import SCANNING_METHODS, MainCurves, ScanningCurve, scanning_path
from soilcurve.properties.wetting import METHODS, SHIFTS, SOIL_CLASSES, WettingBasis, WettingMethod
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.notices import Log, rows_named
from soilcurve.records.specimen import HysteresisInputs, Water
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.retention import RetentionFit

SHIFT = Field(
    "shift", "Own shift", "ξ", "percent", 0.0, 3.0, help="Of a log cycle; empty is typical of the soil"
)
DISTANCE = Field("distance", "Distance", "D_SL", "", 0.0, 3.0, help="Between the two curves, in log cycles")
SLOPE_RATIO = Field(
    "slope_ratio", "Slope ratio", "R_SL", "", 0.2, 10.0, help="Drying slope over wetting slope"
)
DEPTH = Field("depth", "Depth", "Depth", "m", 0.0, 1e4, help="Below the ground surface")
REVERSAL = replace(
    fields.SUCTION,
    title="Suction at a reversal",
    help="The soil dries from saturation to the first suction, then goes to each of the others in turn",
)
CRUDE = (
    "Suction from a water content is a crude estimate: it assumes that the soil in the ground "
    "is like the specimen, and its path of wetting and drying is unknown."
)


def natural_water(water: Water) -> Field:
    return replace(
        fields.WATER[water], name="natural_water", title="Natural water content", help="Measured in situ"
    )


@dataclass(frozen=True, eq=False)
class Wetting:
    """Call it for the amount of water, which is never above the drying curve's."""

    method: WettingMethod
    shape: OfSuction
    drying: Curve
    parameters: Mapping[str, float]
    shift: float | None
    r_squared: float | None = None

    def __call__(self, suction: ArrayLike) -> Array:
        return np.minimum(self.shape(suction), self.drying(suction))

    def suctions(self, water: ArrayLike) -> tuple[Array, Array, Array]:
        """Wetting, median and drying suction in kPa; NaN for water that the drying curve does not hold."""
        target = as_array(water)
        drying = np.where(target < self.drying.top, self.drying.suction(target), np.nan)
        if self.shift is not None:
            wetting = drying / 10**self.shift
        else:
            wetting = np.minimum(
                np.exp(bisect(lambda log: self(np.exp(log)), target, -30.0, math.log(DRY_SUCTION))), drying
            )
        return wetting, np.sqrt(wetting * drying), drying


@dataclass(frozen=True)
class InSitu:
    """Suctions in kPa at one water content. `change` is the fall from drying to wetting, as a share."""

    water: float
    wetting: float
    median: float
    drying: float

    @property
    def change(self) -> float:
        return 1 - self.wetting / self.drying


@dataclass(frozen=True, eq=False)
class HysteresisData:
    """The checked inputs. The `profile` is water against depth, and `reversals` are kPa by row."""

    readings: Readings
    profile: Readings
    natural: float | None
    reversals: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Hysteresis:
    """`compared` holds every method that could run, if there are wetting readings to judge them by.

    `path` has the leg of the scanning path that ends at each row of the reversals.
    """

    chosen: Wetting
    compared: tuple[Wetting, ...]
    in_situ: InSitu | None
    profile: tuple[Array, Array, Array]
    path: Mapping[int, ScanningCurve] = field(default_factory=dict)


def _reversals(entered: HysteresisInputs, log: Log) -> dict[int, float]:
    found = {
        row: log.number(
            each, f"hysteresis.reversals.{row}", replace(REVERSAL, title=f"The reversal in row {row + 1}")
        )
        for row, each in enumerate(entered.reversals)
        if each.included
    }
    return {row: suction for row, suction in found.items() if suction is not None}


def checked_hysteresis(entered: HysteresisInputs, water: Water, log: Log) -> HysteresisData:
    log.stage = "hysteresis"
    return HysteresisData(
        plain_readings(entered.readings, "hysteresis.readings", fields.SUCTION, fields.WATER[water], log),
        plain_readings(entered.profile, "hysteresis.profile", DEPTH, fields.WATER[water], log),
        log.number(entered, "hysteresis", natural_water(water)),
        _reversals(entered, log),
    )


def in_situ(wetting: Wetting, water: float) -> InSitu:
    low, median, high = (float(each) for each in wetting.suctions(water))
    if not high > 0:
        show = Display().text
        if water >= wetting.drying.top or high == 0:
            raise CannotRun(
                f"A water content of {show(water, 'water')} is not below the curve's saturated value, "
                f"{show(wetting.drying.top, 'water')}, so it gives no suction.",
                "water-above-curve",
            )
        raise CannotRun(
            f"A water content of {show(water, 'water')} is drier than the curve gets, so it gives no suction.",
            "water-below-curve",
        )
    return InSitu(water, low, median, high)


def _unreliable(drying: Array, air_entry: AirEntry | None) -> list[int]:
    """Outside the range for which Fredlund, Sheng and Zhao (2011) offer the method."""
    first, last = (air_entry.suction, air_entry.residual_suction) if air_entry else (math.inf, None)
    return [int(row) for row in np.flatnonzero((drying < first) | (drying > (last or DRY_SUCTION)))]


def likely_soil(air_entry: AirEntry | None, shrinks: bool) -> str:
    """Which of `SHIFTS` the drying curve suggests. A sand empties early, and within a log cycle or so."""
    if shrinks or (air_entry and air_entry.suction > 100):
        return "clay"
    if (
        air_entry
        and air_entry.suction < 10
        and (air_entry.residual_suction or math.inf) < 20 * air_entry.suction
    ):
        return "sand"
    return "silt"


def hysteresis_curves(
    entered: HysteresisInputs,
    data: HysteresisData,
    drying: RetentionFit,
    air_entry: AirEntry | None,
    log: Log,
) -> Hysteresis:
    if entered.method not in METHODS or entered.soil_class not in SOIL_CLASSES:
        raise CannotRun(
            f"Choose a method from {', '.join(METHODS)}, and a soil from {', '.join(SOIL_CLASSES)}.",
            "unknown-method",
        )
    shift, distance, ratio = (
        log.number(entered, "hysteresis", each) for each in (SHIFT, DISTANCE, SLOPE_RATIO)
    )
    soil = SOIL_CLASSES[entered.soil_class]
    soil = replace(
        soil, distance=soil.distance if distance is None else distance, slope_ratio=ratio or soil.slope_ratio
    )
    suction, water, _ = data.readings.to_fit
    basis = WettingBasis(drying, suction, water, SHIFTS[entered.soil] if shift is None else shift, soil)

    def curve(method: WettingMethod) -> Wetting:
        shape = method.shape(basis)
        wetting = Wetting(method, shape.curve, drying.curve, shape.parameters, shape.shift)
        return replace(wetting, r_squared=r_squared(water, wetting(suction))) if len(water) else wetting

    chosen, compared = curve(METHODS[entered.method]), []
    for method in METHODS.values() if len(water) > 1 else ():
        with suppress(CannotRun):  # too few readings for this method: the table goes without it
            compared.append(chosen if method is chosen.method else curve(method))
    if len(water) > 2 and not chosen.method.fitted:
        log.caution(
            "wetting-readings-unused",
            "This method predicts the wetting curve without the wetting readings.",
            "To use them, choose a fitted method.",
        )
    natural = _natural(chosen, data.natural, air_entry, log)
    profile = _profile(chosen, data.profile, air_entry, log)
    return Hysteresis(
        chosen, tuple(compared), natural, profile, _path(chosen, entered.scanning, data.reversals)
    )


def _path(wetting: Wetting, method: str, reversals: Mapping[int, float]) -> dict[int, ScanningCurve]:
    if not reversals:
        return {}
    if method not in SCANNING_METHODS:
        raise CannotRun(f"Choose a scanning method from {', '.join(SCANNING_METHODS)}.", "unknown-method")
    drying = wetting.drying
    main = MainCurves(drying, wetting, drying.top, 0.0 if drying.equation.envelope else drying.residual)
    legs = scanning_path(SCANNING_METHODS[method], main, list(reversals.values()))
    return dict(zip(reversals, legs, strict=True))


_FLAT = "outside the range from air entry to residual, where a suction found from it is least reliable"


def _natural(wetting: Wetting, water: float | None, air_entry: AirEntry | None, log: Log) -> InSitu | None:
    if water is None:
        return None
    try:
        found = in_situ(wetting, water)
    except CannotRun as reason:
        log.caution(
            "natural-water-off-curve",
            str(reason),
            "Check the value and its measure.",
            ["hysteresis.natural_water"],
        )
        return None
    if _unreliable(np.array([found.drying]), air_entry):
        log.caution(
            "in-situ-unreliable", f"The natural water content is {_FLAT}.", "Measure the suction instead."
        )
    return found


def _profile(
    wetting: Wetting, profile: Readings, air_entry: AirEntry | None, log: Log
) -> tuple[Array, Array, Array]:
    suctions = np.full((3, len(profile.y)), np.nan)
    if profile.used.any():
        suctions[:, profile.used] = wetting.suctions(profile.y[profile.used])
    if missed := np.flatnonzero(profile.used & np.isnan(suctions[2])).tolist():
        log.caution(
            "profile-off-curve",
            f"The water content in {rows_named(missed)} of the profile is saturated, or drier than the curve gets, "
            "so it gives no suction.",
            "Check the value and its measure.",
            profile.places(missed, "water"),
        )
    if flat := _unreliable(suctions[2], air_entry):
        log.caution(
            "in-situ-unreliable",
            f"The water content in {rows_named(flat)} of the profile is {_FLAT}.",
            "Measure the suction there.",
        )
    return suctions[0], suctions[1], suctions[2]

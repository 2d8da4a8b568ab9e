"""What the user enters of the index tests."""

from typing import Literal

from soilcurve.records.record import Cell, Record


class HydrometerReading(Record, frozen=True):
    """One hydrometer reading and its `blank`, as on the scale, with the elapsed minutes and the temperature (°C)."""

    minutes: Cell = None
    reading: Cell = None
    included: bool = True
    blank: Cell = None
    temperature: Cell = None


class HydrometerTest(Record, frozen=True):
    """A sedimentation test, on a `dry_mass` (g) of soil that passed the `sieve` (mm).

    `depth_0` and `depth_30` are the effective depths (mm) at 0 and 30 divisions of the scale.
    """

    scale: Literal["", "152H", "151H", "iso"] = ""
    readings: tuple[HydrometerReading, ...] = ()
    dry_mass: Cell = None
    sieve: Cell = None
    meniscus: Cell = None
    depth_0: Cell = None
    depth_30: Cell = None


class LimitTrial(Record, frozen=True):
    """A cup, cone (mm) or thread trial, with its water content or the masses (g) that give it."""

    blows: Cell = None
    water: Cell = None
    included: bool = True
    penetration: Cell = None
    tare: Cell = None
    wet_mass: Cell = None
    dry_mass: Cell = None


class IndexTests(Record, frozen=True):
    """A sample's index tests. Limits and the natural water content are fractions, and dry density is in kg/m³.

    `trials` are those of the liquid limit, with the `device`, and `threads` those of the plastic limit.
    """

    liquid_limit: Cell = None
    plastic_limit: Cell = None
    non_plastic: bool = False
    w: Cell = None
    dry_density: Cell = None
    gs: Cell = None
    device: Literal["", "cup", "cone-80", "cone-60"] = ""
    trials: tuple[LimitTrial, ...] = ()
    threads: tuple[LimitTrial, ...] = ()
    hydrometer: HydrometerTest = HydrometerTest()

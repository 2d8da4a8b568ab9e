"""Units at the program's edges.

Inside the core, suction is in kPa, water contents and saturation are fractions, k is in m/s and
density is in kg/m³.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar, cast

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.numerals import as_entered, significant

WATER_DENSITY = 1000.0  # kg/m³
WATER_UNIT_WEIGHT = 9.80665  # kN/m³
DRY_SUCTION = 1e6  # kPa: every soil is dry here (Fredlund and Xing 1994)
LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}  # in m
TIMES = {"s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}  # in s

# Absurd entries are clipped, so that they can be flagged instead of overflowing.
MAX_MAGNITUDE = 1e300
_MAX_EXPONENT = 99.0

_KPA_PER_PSI = 6.894757293168

Value = TypeVar("Value", float, Array)


@dataclass(frozen=True)
class Unit:
    """A unit that is worth `factor` of the core's units. A logarithmic one, such as pF, counts powers of ten."""

    name: str
    factor: float = 1.0
    logarithmic: bool = False

    def to_core(self, value: float) -> float:
        if self.logarithmic:
            return self.factor * 10 ** min(value, _MAX_EXPONENT)
        if self.factor == 1:
            return value
        converted = min(max(value * self.factor, -MAX_MAGNITUDE), MAX_MAGNITUDE)
        return float(f"{converted:.15g}")  # rounding makes 31.5 % the same float as 0.315

    def from_core(self, value: Value) -> Value:
        if not self.logarithmic:
            return value / self.factor
        with np.errstate(divide="ignore", invalid="ignore"):
            return cast(Value, np.log10(value / self.factor))


def _by_name(*units: Unit) -> dict[str, Unit]:
    return {unit.name: unit for unit in units}


_SUCTION = _by_name(
    Unit("kPa"),
    Unit("Pa", 1e-3),
    Unit("hPa", 0.1),
    Unit("MPa", 1e3),
    Unit("bar", 100.0),
    Unit("cm", WATER_UNIT_WEIGHT / 100),
    Unit("m", WATER_UNIT_WEIGHT),
    Unit("pF", WATER_UNIT_WEIGHT / 100, logarithmic=True),
    Unit("psi", _KPA_PER_PSI),
    Unit("psf", _KPA_PER_PSI / 144),
)
_PERMEABILITY = _by_name(
    Unit("m/s"),
    Unit("cm/s", 0.01),
    Unit("m/day", 1 / TIMES["day"]),
    Unit("ft/day", LENGTHS["ft"] / TIMES["day"]),
)

UNITS: Mapping[str, Mapping[str, Unit]] = {
    "suction": _SUCTION,
    "total_suction": {name: _SUCTION[name] for name in ("MPa", "pF", "kPa")},
    "water": _by_name(Unit("%", 0.01), Unit("fraction")),
    "density": _by_name(Unit("kg/m³"), Unit("g/cm³", 1000.0), Unit("pcf", 16.01846337396)),
    "k": _PERMEABILITY,
    "percent": _by_name(Unit("%", 0.01)),
}
"""The choices for each quantity, default first. Any other quantity is the name of its only unit."""


@dataclass(frozen=True)
class Display:
    """The units in which the user enters and reads values. `chosen` has a unit's name for each quantity.

    `date_order` is the laboratory's order of day and month, if it has set one.
    """

    chosen: Mapping[str, str] = field(default_factory=dict)
    date_order: str = ""

    def unit(self, quantity: str) -> Unit:
        """The chosen unit of a quantity, or else its default."""
        choices = UNITS.get(quantity)
        if choices is None:
            return Unit(quantity)
        default = next(iter(choices.values()))
        return choices.get(self.chosen.get(quantity, ""), default)

    def name(self, quantity: str) -> str:
        """The unit as it is printed after a number. Empty for a fraction."""
        name = self.unit(quantity).name
        if quantity == "suction" and name in ("cm", "m"):
            return f"{name} H₂O"
        if name == "fraction":
            return ""
        return name

    def label(self, text: str, quantity: str) -> str:
        """A label with its unit, such as 'ψ (kPa)'."""
        name = self.name(quantity)
        return f"{text} ({name})" if name else text

    def number(self, value: float, quantity: str, digits: int = 4) -> str:
        """Format a result from the core in the user's unit, without the unit's name."""
        converted = self.unit(quantity).from_core(value)
        return significant(float(converted), digits)

    def text(self, value: float | None, quantity: str = "", digits: int = 4) -> str:
        """Format a result with its unit, such as '156.8 kPa'. A value that is not known is a dash."""
        if value is None or math.isnan(value):
            return "–"
        return f"{self.number(value, quantity, digits)} {self.name(quantity)}".rstrip()

    def entry(self, cell: float | str | None, quantity: str, digits: int = 12) -> str:
        """Format an input cell as it would be typed."""
        if cell is None:
            return ""
        if isinstance(cell, str):
            return cell
        converted = self.unit(quantity).from_core(cell)
        return as_entered(float(converted), digits)

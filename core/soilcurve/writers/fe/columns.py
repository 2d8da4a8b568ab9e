"""The kinds of column in a table: how each is rounded, and how its error is measured."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Units
from soilcurve.writers.fe.result import Panel, PreviewTrace, TraceKind

# Rows must stay distinct in a solver that reads them in single precision.
_DIGITS = 7
_WATER_STEPS = 1e7  # the steps of the last decimal in θ = 1
_MIN_K_FALL = 1e-6  # from one row to the next, as a share of k


def round_to_digits(values: Array, digits: int) -> Array:
    """Round positive values to so many significant digits."""
    step = 10 ** (np.floor(np.log10(values)) + 1 - digits)
    rounded: Array = np.round(values / step) * step
    return rounded


def _power_of_ten(exponents: Array) -> Array:
    # A band that a row limit has made very wide must not overflow.
    return as_array(10 ** exponents.clip(-200, 200))


@dataclass(frozen=True, eq=False)
class SolverColumn(ABC):
    """A function of suction in kPa, with values as the file has them. `label` includes their unit.

    Each kind has an error scale, such as S or log10 k, on which its `tolerance` applies.
    """

    label: str
    function: OfSuction
    is_wetting: bool = False

    tolerance: ClassVar[float]
    scale_name: ClassVar[str]
    panel: ClassVar[Panel | None] = None  # of the preview; None for a column that is not plotted
    continuous: ClassVar[bool] = True

    @abstractmethod
    def to_scale(self, values: Array) -> Array:
        """Convert the file's values to the error scale."""

    @abstractmethod
    def from_scale(self, scaled: Array) -> Array:
        """The inverse of `to_scale`."""

    @abstractmethod
    def rounded(self, values: Array) -> Array:
        """Round values that run from wet to dry, as they will be printed."""

    def trace(self, kind: TraceKind, label: str, suction: Array, values: Array) -> PreviewTrace:
        """Values of this column, to plot in its panel."""
        assert self.panel
        return PreviewTrace(self.panel, kind, label, suction, values, self.label)


@dataclass(frozen=True, eq=False)
class Water(SolverColumn):
    """θ or S."""

    saturated_value: float = 1.0  # the value at S = 1
    minimum: float = 0.0  # the lowest value that the solver takes

    tolerance = 0.002
    scale_name = "S"
    panel = "retention"

    def to_scale(self, values: Array) -> Array:
        return values / self.saturated_value

    def from_scale(self, scaled: Array) -> Array:
        return scaled * self.saturated_value

    def rounded(self, values: Array) -> Array:
        """Round to seven decimals. Where the curve is level, each row falls by one in the last."""
        row = np.arange(len(values))
        steps = np.round(values * _WATER_STEPS)
        strictly_falling = np.minimum.accumulate(steps + row) - row
        # Each row leaves room above the minimum for the rows after it.
        floor = round(self.minimum * _WATER_STEPS) + row[::-1]
        return as_array(np.maximum(strictly_falling, floor) / _WATER_STEPS)

    def trace(self, kind: TraceKind, label: str, suction: Array, values: Array) -> PreviewTrace:
        return PreviewTrace("retention", kind, label, suction, values, self.label, self.saturated_value)


@dataclass(frozen=True, eq=False)
class Conductivity(SolverColumn):
    """k or k_r."""

    tolerance = 0.02
    scale_name = "log10 k"
    panel = "permeability"

    def to_scale(self, values: Array) -> Array:
        return np.log10(values)

    def from_scale(self, scaled: Array) -> Array:
        return _power_of_ten(scaled)

    def rounded(self, values: Array) -> Array:
        """Round to seven digits. Where the curve is level, each row falls by a millionth."""
        rounded = round_to_digits(values, _DIGITS)
        for row in range(1, len(rounded)):
            if rounded[row] > rounded[row - 1] * (1 - _MIN_K_FALL / 2):
                lowered = rounded[row - 1 : row] * (1 - _MIN_K_FALL)
                rounded[row] = round_to_digits(lowered, _DIGITS)[0]
        return rounded


@dataclass(frozen=True, eq=False)
class Capacity(SolverColumn):
    """The slope of θ, which rises and falls. Its error is relative, down to a slope that is `negligible`."""

    negligible: float = 1e-12

    tolerance = 0.02
    scale_name = "log10 of the moisture capacity"
    continuous = False  # it jumps at a corner of the curve, which two rows close together stand for

    def to_scale(self, values: Array) -> Array:
        return np.log10(values + self.negligible)

    def from_scale(self, scaled: Array) -> Array:
        return _power_of_ten(scaled) - self.negligible

    def rounded(self, values: Array) -> Array:
        """Round to seven digits, or to zero far below the negligible slope."""
        is_nonzero = values > self.negligible * 1e-6
        positive = np.where(is_nonzero, values, 1.0)  # rounding takes a logarithm
        return np.where(is_nonzero, round_to_digits(positive, _DIGITS), 0.0)


def theta_column(material: Material) -> Water:
    label = material.theta_symbol if material.carries_theta else "θ = porosity × S"
    return Water(label, material.theta, saturated_value=material.porosity)


def saturation_column(material: Material) -> Water:
    label = f"{material.theta_symbol}/θ_s" if material.carries_theta else "S"
    return Water(label, material.saturation)


def k_column(material: Material, units: Units) -> Conductivity:
    ks = material.ks / units.m_per_s_per_speed
    return Conductivity(f"k ({units.speed})", lambda suction: ks * material.relative_k(suction))


def relative_k_column(material: Material) -> Conductivity:
    return Conductivity("k_r", material.relative_k)

"""Residuals of a model for many trial points at once, with its linear levels solved exactly."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from soilcurve.base.arrays import Array, as_array
from soilcurve.fitting.model import Model, Parameter
from soilcurve.fitting.solver import clipped

# NumPy converts a Python float anew in every operation, so the constants of the inner loop are arrays.
_TINY = np.array(1e-200)  # keeps zero out of a logarithm or a divisor

_Solution = tuple[Array, Any, Any]
"""The weighted predictions, the high level and the low level, for each trial point."""


def _search_coordinate(parameter: Parameter, value: Any) -> Any:
    if parameter.origin is None:
        return value
    return np.log(np.maximum(value - parameter.origin, _TINY))


def _level_bounds(level: Parameter) -> tuple[float, float]:
    if level.held is None:
        return level.lower, level.upper
    return level.held, level.held


class Objective:
    """The weighted least-squares problem of one model and one set of readings.

    A trial point is a row of the `free` nonlinear parameters, in search coordinates (see `Parameter.origin`).
    The bounds `lower` and `upper` are in those coordinates too.
    """

    def __init__(self, model: Model, x: Array, y: Array, weights: Array) -> None:
        self.model = model
        self.x = x
        self.free = [parameter for parameter in model.parameters if parameter.held is None]
        self.lower = np.array([_search_coordinate(parameter, parameter.lower) for parameter in self.free])
        self.upper = np.array([_search_coordinate(parameter, parameter.upper) for parameter in self.free])
        self._root_weights = np.sqrt(weights)
        self._weighted_y = y * self._root_weights
        self._is_weighted = bool((weights != 1).any())
        if model.levels:
            high, low = model.levels
            high_min, high_max = _level_bounds(high)
            low_min, low_max = _level_bounds(low)
            self._fits_high = high_min < high_max
            self._fits_low = low_min != low_max
            self._held_high = high_min
            self._held_low = low_min
            self._high_bounds = np.array(max(high_min, low_min)), np.array(high_max)
            self._low_bounds = np.array(low_min), np.array(low_max)

    def point(self, values: Mapping[str, Any]) -> Array:
        """The trial point for these parameter values, within the bounds. Arrays of values give rows of points."""
        columns = [_search_coordinate(parameter, values[parameter.name]) for parameter in self.free]
        return clipped(as_array(columns).T, self.lower, self.upper)

    def residuals(self, points: Array) -> Array:
        """The weighted residuals, predicted less measured, with a row for each trial point."""
        predicted, _, _ = self._solve_levels(self._shape_arguments(points))
        return predicted - self._weighted_y

    def values(self, point: Array) -> dict[str, float]:
        """The value of every parameter and level at one trial point, by name."""
        arguments = self._shape_arguments(point)
        if self.model.levels:
            _, high, low = self._solve_levels(arguments)
            arguments += [high, low]

        values = {}
        for parameter, argument in zip(self.model.all_parameters, arguments, strict=True):
            if parameter.held is None:
                value = np.asarray(argument).item()  # exp(ln bound) may round to just outside the bound
                values[parameter.name] = min(max(value, parameter.lower), parameter.upper)
            else:
                values[parameter.name] = parameter.held
        return values

    def _shape_arguments(self, points: Array) -> list[Any]:
        """The shape's parameters in order: a number for a held one, and a column of values for a free one."""
        exponentials = np.exp(points)
        arguments: list[Any] = []
        column = 0
        for parameter in self.model.parameters:
            if parameter.held is not None:
                arguments.append(parameter.held)
                continue
            coordinates = points if parameter.origin is None else exponentials
            value = coordinates[..., column : column + 1]
            if parameter.origin:
                value = value + parameter.origin
            arguments.append(value)
            column += 1
        return arguments

    def _solve_levels(self, arguments: list[Any]) -> _Solution:
        """Find the best levels within their bounds. The prediction is high · high_basis + low · low_basis."""
        model = self.model
        scale = self._root_weights
        if model.envelope:
            scale = scale * model.envelope(self.x, *arguments)
        high_basis = model.shape(self.x, *arguments)
        if self._is_weighted or model.envelope:
            high_basis = high_basis * scale

        if model.levels is None:
            return high_basis, None, None
        if self._fits_low:
            return self._solve_both_levels(high_basis, low_basis=scale - high_basis)
        return self._solve_high_level(high_basis, scale)

    def _solve_high_level(self, high_basis: Array, scale: Array) -> _Solution:
        low = self._held_low
        low_term = (scale - high_basis) * low if low else 0.0
        high: Any = self._held_high
        if self._fits_high:
            projection = np.vecdot(high_basis, self._weighted_y - low_term)
            high = projection / (np.vecdot(high_basis, high_basis) + _TINY)
            high = clipped(high, *self._high_bounds)[..., None]
        return low_term + high * high_basis, high, low

    def _solve_both_levels(self, high_basis: Array, low_basis: Array) -> _Solution:
        # The terms of the 2 × 2 normal equations.
        low_low = np.vecdot(low_basis, low_basis) + _TINY
        low_high = np.vecdot(low_basis, high_basis)
        high_high = np.vecdot(high_basis, high_basis) + _TINY
        low_y = low_basis @ self._weighted_y
        high_y = high_basis @ self._weighted_y
        determinant = np.abs(low_low * high_high - low_high * low_high) + _TINY

        # In two dimensions, clipping one level, then the other, then the first again is exact.
        low_min, low_max = self._low_bounds
        low = clipped((low_y * high_high - high_y * low_high) / determinant, low_min, low_max)
        high = clipped((high_y - low * low_high) / high_high, *self._high_bounds)
        low = clipped((low_y - high * low_high) / low_low, low_min, np.minimum(high, low_max))
        return low[..., None] * low_basis + high[..., None] * high_basis, high, low

"""Isothermal vapour flow at 20 °C, as a coefficient of permeability. Flow driven by temperature is left out."""

import math

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array, log_grid
from soilcurve.base.units import DRY_SUCTION, WATER_UNIT_WEIGHT
from soilcurve.properties.storage import Storage

_KELVIN = 293.15
_WATER_DENSITY = 998.2  # kg/m³, at that temperature
# kg/m³, of saturated vapour
_VAPOUR_DENSITY = 1e-3 * math.exp(31.3716 - 6014.79 / _KELVIN - 0.00792495 * _KELVIN) / _KELVIN
_DIFFUSIVITY = 2.14e-5 * (_KELVIN / 273.15) ** 2  # m²/s, in free air
_PER_HEAD = 0.018015 * 9.81 / (8.314 * _KELVIN)  # 1/m: M g/(R T), the fall in ln(humidity) per metre of head
_TINY_K = 1e-100  # m/s: keeps logarithms finite


def vapour_k(suction: ArrayLike, theta: ArrayLike, porosity: ArrayLike) -> Array:
    """The k of vapour flow in m/s, at `suction` kPa, with Millington and Quirk's tortuosity."""
    pores = np.maximum(as_array(porosity), 1e-9)
    air_content = np.maximum(pores - as_array(theta), 0.0)
    head = as_array(suction) / WATER_UNIT_WEIGHT
    humidity = np.exp(-head * _PER_HEAD)
    in_free_air = _VAPOUR_DENSITY / _WATER_DENSITY * _DIFFUSIVITY
    in_soil = in_free_air * air_content ** (10 / 3) / pores**2
    return as_array(in_soil * _PER_HEAD * humidity)


def vapour_along(storage: Storage) -> OfSuction:
    """The k of vapour flow along a soil's curve. It rises as air enters, and falls again as the humidity does."""

    def k(suction: ArrayLike) -> Array:
        e = storage.functions.void_ratio(suction)
        return vapour_k(suction, storage.theta(suction), porosity=e / (1 + e))

    return k


def crossover_k(liquid: OfSuction, vapour: OfSuction) -> float:
    """The liquid's k (m/s) where vapour first carries as much, or its k when dry if vapour never does."""
    psi = log_grid(1e-3, DRY_SUCTION, 40)
    liquid_k = liquid(psi)
    ln_ratio = np.log(np.maximum(liquid_k, _TINY_K) / np.maximum(vapour(psi), _TINY_K))
    vapour_leads = ln_ratio <= 0
    if not vapour_leads.any():
        return float(liquid_k[-1])
    first = int(np.argmax(vapour_leads))
    bracket = [first, max(first - 1, 0)]  # in order of rising ratio, as `interp` needs
    ln_k = np.log(np.maximum(liquid_k[bracket], _TINY_K))
    return float(np.exp(np.interp(0.0, ln_ratio[bracket], ln_k)))

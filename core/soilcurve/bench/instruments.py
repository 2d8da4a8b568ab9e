"""What each instrument's readings mean. Masses are in g, lengths in mm and suction in kPa."""

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.records.specimen import Method

METHODS: dict[Method, str] = {
    "": "Readings",
    "pressure-plate": "Pressure plate",
    "tempe-cell": "Tempe cell",
    "hanging-column": "Hanging column",
    "centrifuge": "Centrifuge",
    "chilled-mirror": "Chilled mirror",
    "humidity": "Relative humidity",
    "filter-paper": "Filter paper in contact",
    "filter-paper-total": "Filter paper without contact",
}
"""The title of each method."""
MENU_TITLES: dict[Method, str] = METHODS | {"chilled-mirror": "Chilled mirror (WP4C)"}
"""The titles to choose from. They name the usual instrument, which a document may not claim was used."""
FORMER_TITLES: dict[str, Method] = {"Filter paper": "filter-paper"}
"""The titles that released versions wrote in workbooks."""
CELL_METHODS: tuple[Method, ...] = ("pressure-plate", "tempe-cell", "hanging-column", "centrifuge")
"""The methods that follow one specimen through all their steps."""
PAPER_METHODS: tuple[Method, ...] = ("filter-paper", "filter-paper-total")
TOTAL_METHODS: tuple[Method, ...] = ("chilled-mirror", "humidity", "filter-paper-total")
"""The methods that measure through the vapour, and so give total suction."""

BALANCE_TOLERANCE = 0.002
"""The difference in gravimetric water content that is put down to the balance."""

_BRINE_SUCTION = 39_000.0  # kPa: over saturated sodium chloride, RH 75 %. Beyond it the salt crystallises

# The constants of Kelvin's equation.
_WATER_DENSITY_AT_20C = 998.2  # kg/m³
_GAS_CONSTANT = 8.314463  # J/(mol K)
_WATER_MOLAR_MASS = 0.018015  # kg/mol
_ZERO_CELSIUS = 273.15  # K


def osmotic_suction(initial: float, share_left: Array) -> Array:
    """The osmotic suction (kPa) once only `share_left` of the water remains.

    The salt stays as the water leaves, so the suction rises as 1/w from its `initial` value, up to that of brine.
    """
    concentrated = initial / np.maximum(share_left, 1e-9)
    return np.minimum(concentrated, max(_BRINE_SUCTION, initial))


def water_content(wet: Array, dry: Array | float, tare: Array | float) -> Array:
    """The gravimetric water content, from masses that include the tare. NaN unless there is some dry soil."""
    solids = np.asarray(dry - tare)
    return (wet - dry) / np.where(solids > 0, solids, np.nan)


def disc_volume(diameter: Array, thickness: Array) -> Array:
    """The volume of a disc in cm³, from its dimensions in mm."""
    return np.pi / 4 * diameter**2 * thickness / 1000


def kelvin_suction(humidity: Array, celsius: Array) -> Array:
    """The total suction (kPa) at a relative humidity (a fraction), by Kelvin's equation: −(ρw R T/Mw) ln RH."""
    kelvins = celsius + _ZERO_CELSIUS
    pascals = -_WATER_DENSITY_AT_20C * _GAS_CONSTANT * kelvins / _WATER_MOLAR_MASS * np.log(humidity)
    return pascals / 1000 + 0.0  # adding zero turns the -0.0 of saturated air into 0.0

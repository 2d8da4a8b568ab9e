"""ψr in the correction C(ψ), chosen so that it cannot decide the air-entry value.

No a, n or m can lift a curve above C(ψ), which starts to fall near ψr. With the paper's 1000 kPa, a soil that
stays saturated beyond that is fitted by C(ψ) alone, and gets an air-entry value near 1000 kPa whatever it is.
"""

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.units import DRY_SUCTION
from soilcurve.models import Equation
from soilcurve.records.specimen import FitSettings

NAME = "psi_r"
PAPER_VALUE = 1000.0  # kPa: the value in the paper
DRAINED = 0.1  # the share of its water that a curve has lost at about its air-entry value
MULTIPLE = 10  # from 10 to 30 the air-entry value hardly moves, on any clay of tests/benchmarks/soils.py
_LOWEST_SUCTION = 1e-6  # kPa: stands for zero on the log axis


def has_correction(equation: Equation) -> bool:
    """Whether the equation has C(ψ), with a ψr that is held and not fitted."""
    return any(parameter.name == NAME and parameter.held for parameter in equation.parameters)


def is_typed(settings: FitSettings) -> bool:
    """Whether the user holds ψr, which asks for the paper's own steps."""
    return settings.setting(NAME).value is not None


def draining_suction(suction: Array, water: Array, saturated: float) -> float:
    """The suction (kPa) at which the readings have lost a tenth of the `saturated` value, or else the last one."""
    if not len(water):
        return 0.0
    suction = np.maximum(np.sort(suction), _LOWEST_SUCTION)
    water = np.sort(water)[::-1]
    threshold = (1 - DRAINED) * saturated
    # Counting the wet readings, in place of finding the last, lets no single outlier move the answer far.
    wet_count = int(np.count_nonzero(water > threshold))
    if wet_count == 0:
        return float(suction[0])
    if wet_count == len(water):
        return float(suction[-1])
    crossing = slice(wet_count - 1, wet_count + 1)
    log_suction = np.interp(-threshold, -water[crossing], np.log(suction[crossing]))  # its x must rise
    return float(np.exp(log_suction))


def suited(suction: Array, water: Array, saturated: float) -> float:
    """ψr in kPa for these readings, to one digit, and never below the paper's."""
    exact = MULTIPLE * draining_suction(suction, water, saturated)
    rounded = float(f"{exact:.0e}")
    return min(max(rounded, PAPER_VALUE), DRY_SUCTION)

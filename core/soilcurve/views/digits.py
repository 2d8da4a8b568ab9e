"""How many digits of a result mean something."""

import math


def supported_digits(value: float, uncertainty: float) -> int:
    """The number of significant digits of `value`, down to the second digit of its uncertainty.

    The rule is that of JCGM 100:2008, 7.2.6. Neither argument may be zero.
    """
    value_exponent = math.floor(math.log10(abs(value)))
    uncertainty_exponent = math.floor(math.log10(uncertainty))
    return value_exponent - uncertainty_exponent + 2

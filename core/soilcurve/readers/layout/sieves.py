"""Sieves as laboratories name them: by an ASTM number, by inches, or as the pan."""

import re

from soilcurve.readers.layout.units import normalised

SIEVE_OPENINGS = {
    3.5: 5.6, 4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4, 16: 1.18, 18: 1.0, 20: 0.85,
    25: 0.71, 30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3, 60: 0.25, 70: 0.212, 80: 0.18, 100: 0.15, 120: 0.125,
    140: 0.106, 170: 0.09, 200: 0.075, 230: 0.063, 270: 0.053, 325: 0.045, 400: 0.038, 450: 0.032, 500: 0.025,
    635: 0.02,
}  # fmt: skip
"""The opening in mm of each numbered sieve of ASTM E11."""
_INCH_OPENINGS = {
    4: 100.0, 3: 75.0, 2.5: 63.0, 2: 50.0, 1.5: 37.5, 1.25: 31.5, 1: 25.0, 0.75: 19.0, 0.625: 16.0, 0.5: 12.5,
    0.375: 9.5, 0.3125: 8.0, 0.25: 6.3,
}  # fmt: skip
NUMBER_SIGN = r"(?:#|n[oº°]?\.? ?)"
_NUMBERED = re.compile(rf"{NUMBER_SIGN} ?(\d+(?:\.\d+)?)|(\d+) ?(?:#|mesh)")
_INCHES = re.compile(
    r"""(?:(?P<whole>\d+(?:\.\d+)?)[ -]?)??(?:(?P<over>\d)[/⁄](?P<under>[248]|16))? ?(?P<sign>"|''|”|′′|in\.?|inch)?"""
)
_PAN = re.compile(
    r"(bottom |base )?(pan|receiver|tray)\b.*|bottom|base|fond[o]?|fundo|prato|plato|charola|schale|boden|"
    r"底盘|底盤|受け?皿|поддон"
)
_FINER_THAN = re.compile(
    rf"(?:<=?|≤|passing|less than|minus|under|finer than) ?(.*\d.*)|- ?({NUMBER_SIGN} ?\d+)"
)


def named_opening(text: str) -> float | None:
    """The opening in mm of a sieve such as '#200', 'No. 4' or '3/4"', or None if the text names no such sieve."""
    words = normalised(text)
    if numbered := _NUMBERED.fullmatch(words):
        return SIEVE_OPENINGS.get(float(numbered[1] or numbered[2]))
    match = _INCHES.fullmatch(words)
    if match is None or not (match["sign"] or match["over"]):
        return None
    inches = float(match["whole"] or 0)
    if match["over"]:
        inches += int(match["over"]) / int(match["under"])
    return _INCH_OPENINGS.get(inches)


def names_pan(text: str) -> bool:
    return _PAN.fullmatch(normalised(text)) is not None


def finer_than(text: str) -> str | None:
    """The size in a text such as '<0.075', as it is written."""
    match = _FINER_THAN.fullmatch(normalised(text))
    return (match[1] or match[2]) if match else None

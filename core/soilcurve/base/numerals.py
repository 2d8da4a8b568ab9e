"""Numbers as people write and read them."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

_UNGROUPED = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# Numbers with thousands separators, by their decimal mark: 1,234.5 and 1.234,5.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?", re.ASCII),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d*)?", re.ASCII),
}
_INDIAN_GROUPED = re.compile(r"[+-]?[1-9]\d?(,\d\d)+,\d{3}(\.\d*)?", re.ASCII)  # 12,34,567.8
# Most of a file is such as 12 or 0.375, which `float` can read. Not 1.375, whose point may separate thousands.
_SIMPLE = re.compile(r"(?!-?[1-9]\d{0,2}\.\d{3}\Z)-?\d{1,20}(\.\d+)?", re.ASCII)
_TO_ASCII = str.maketrans({"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "})

_FIXED_POINT_EXPONENTS = range(-4, 7)  # from 0.0001 to the millions, a value is shown without an exponent


def parse_number(text: str, mark: str) -> float | None:
    """The finite number that `text` spells with the decimal mark `mark`, or None."""
    text = text.translate(_TO_ASCII).strip()
    separator = "," if mark == "." else "."
    is_grouped = _GROUPED[mark].fullmatch(text) or (mark == "." and _INDIAN_GROUPED.fullmatch(text))
    if is_grouped:
        text = re.sub(f"[{separator} ']", "", text)
    if separator in text:
        return None
    text = text.replace(",", ".")
    if not _UNGROUPED.fullmatch(text):
        return None
    value = float(text)
    return value if math.isfinite(value) else None


@lru_cache(maxsize=65536)  # a reader asks about each cell several times
def _parse_both_ways(text: str) -> tuple[float | None, float | None]:
    """The number that `text` spells with a decimal point, and the one with a decimal comma."""
    if not _SIMPLE.fullmatch(text):
        return parse_number(text, "."), parse_number(text, ",")
    value = float(text)
    if "." in text:
        return value, None
    return value, value


def meanings(text: str) -> list[float]:
    """Every number `text` can stand for: none, one, or two for the likes of 1,500."""
    with_point, with_comma = _parse_both_ways(text)
    values = []
    if with_point is not None:
        values.append(with_point)
    if with_comma is not None and with_comma != with_point:
        values.append(with_comma)
    return values


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these texts prove, or None if they prove neither or both."""
    proven = set()
    for text in set(texts):
        if "," not in text and "." not in text:
            continue
        with_point, with_comma = _parse_both_ways(text)
        if with_point is not None and with_comma is None:
            proven.add(".")
        elif with_comma is not None and with_point is None:
            proven.add(",")
    return proven.pop() if len(proven) == 1 else None


def significant(value: float, digits: int = 4) -> str:
    """Format a calculated value to so many significant digits, keeping trailing zeros. NaN gives ''."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    mantissa, exponent_text = scientific.split("e")
    exponent = int(exponent_text)
    if exponent not in _FIXED_POINT_EXPONENTS:
        return f"{mantissa}e{exponent}"
    decimals = max(digits - 1 - exponent, 0)
    return f"{float(scientific):.{decimals}f}"


def as_entered(value: float, digits: int = 12) -> str:
    """Format an input as it would be typed, without the noise of a unit conversion."""
    if math.isinf(value):
        return significant(value)
    rounded = float(f"{value:.{digits}g}") + 0.0  # adding zero turns -0.0 into 0.0
    mantissa, _, exponent = f"{rounded:.12g}".partition("e")
    if not exponent:
        return mantissa
    return f"{mantissa}e{int(exponent)}"


def listing(items: Iterable[object], most: int = 6) -> str:
    """Join items as '1, 2 and 3'. Those after the first `most` are only counted."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    if not words:
        return ""
    leading = ", ".join(words[:-1])
    last = words[-1]
    if leading and last:
        return f"{leading} and {last}"
    return leading or last


def count(number: int, noun: str) -> str:
    """A number with its noun: '1 row' or '3 rows'."""
    if number == 1:
        return f"{number} {noun}"
    return f"{number} {noun}s"


def letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from zero: A to Z, then AA."""
    last_letter = chr(ord("A") + column % 26)
    if column < 26:
        return last_letter
    return letter(column // 26 - 1) + last_letter


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    if text.startswith(("=", "+", "-", "@")):
        return f"'{text}"
    return text


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power_of_ten = 10.0 ** math.floor(math.log10(least))
    steps = [multiple * power_of_ten for multiple in (1, 2, 5, 10)]
    return next(step for step in steps if step >= least)

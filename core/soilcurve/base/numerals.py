"""Numbers as people write and read them."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}({group}\d{{3}})+({re.escape(mark)}\d*)?", re.ASCII)
    for mark, group in ((".", "[, ']"), (",", "[. ']"))
}
_INDIAN = re.compile(r"[+-]?[1-9]\d?(,\d\d)+,\d{3}(\.\d*)?", re.ASCII)
# Most of a file is such as 12 or 0.375. Not 1.375, whose point may separate thousands.
_SIMPLE = re.compile(r"(?!-?[1-9]\d{0,2}\.\d{3}\Z)-?\d{1,20}(\.\d+)?", re.ASCII)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "})


def parse_number(text: str, mark: str) -> float | None:
    """The finite number that `text` spells with the decimal mark `mark`, or None."""
    text = text.translate(_TYPOGRAPHY).strip()
    other = "," if mark == "." else "."
    if _GROUPED[mark].fullmatch(text) or (mark == "." and _INDIAN.fullmatch(text)):
        text = re.sub(f"[{other} ']", "", text)
    if other in text:
        return None
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        return None
    value = float(text)
    return value if math.isfinite(value) else None


@lru_cache(maxsize=65536)  # a reader asks about each cell several times
def _by_mark(text: str) -> tuple[float | None, float | None]:
    """What `text` spells with a decimal point, and with a decimal comma."""
    if _SIMPLE.fullmatch(text):
        value = float(text)
        return value, None if "." in text else value
    return parse_number(text, "."), parse_number(text, ",")


def meanings(text: str) -> list[float]:
    """Every number `text` can stand for: none, one, or two for the likes of 1,500."""
    point, comma = _by_mark(text)
    if point is None:
        return [] if comma is None else [comma]
    return [point] if comma is None or comma == point else [point, comma]


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these texts prove, or None if they prove neither or both."""
    spelled = (_by_mark(text) for text in set(texts) if "," in text or "." in text)
    proven = {"." if comma is None else "," for point, comma in spelled if (point is None) != (comma is None)}
    return proven.pop() if len(proven) == 1 else None


def significant(value: float, digits: int = 4) -> str:
    """A calculated value, to so many significant digits, trailing zeros kept."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) <= 6:
        return f"{float(f'{mantissa}e{exponent}'):.{max(digits - 1 - int(exponent), 0)}f}"
    return f"{mantissa}e{int(exponent)}"


def as_entered(value: float, digits: int = 12) -> str:
    """An input, without the noise of a unit conversion."""
    if math.isinf(value):
        return significant(value)
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", f"{float(f'{value:.{digits}g}') + 0.0:.12g}")


def listing(items: Iterable[object], most: int = 6) -> str:
    """'1, 2 and 3', or the first few and a count of the rest."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def letter(column: int) -> str:
    """A spreadsheet's name for a column, counted from zero."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def formula_proof(text: str) -> str:
    """With the apostrophe that keeps a spreadsheet from running text that starts like a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(each * power for each in (1, 2, 5, 10) if each * power >= least)

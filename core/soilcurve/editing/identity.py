"""What identifies a specimen: its name, and its place in the ground. Both are free text, written in many ways."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from soilcurve.base.units import LENGTHS
from soilcurve.records.ags import sample_keys
from soilcurve.records.specimen import Details

PLACE = ("site", "borehole", "depth", "sample")
"""The details that say where a specimen came from."""

_SAME_DEPTH = 0.00501  # m: an AGS file rounds depths to the centimetre
_SPACE_NOT_BETWEEN_DIGITS = re.compile(r"(?<!\d) | (?!\d)")
_NUMBER = r"\d+(?:[.,]\d*)?|[.,]\d+"
_UNIT = "|".join(LENGTHS)
_DEPTH = re.compile(
    rf"(?P<top>{_NUMBER}) ?(?P<top_unit>{_UNIT})?"
    rf"(?: ?(?:-|–|—|to) ?(?P<base>{_NUMBER}) ?(?P<base_unit>{_UNIT})?)?"
    r"(?: ?bgl)?"
)


class _Interval(NamedTuple):
    """The top of a sample, and its base if that is given, in m."""

    top: float
    base: float | None


@lru_cache(maxsize=16384)
def name_key(text: str) -> str:
    """A name without its case and spacing. A space between digits stays, since 'BH1 12' is not 'BH11 2'."""
    words = unicodedata.normalize("NFKC", text).casefold().split()
    return _SPACE_NOT_BETWEEN_DIGITS.sub("", " ".join(words))


def _metres(numeral: str, unit: str | None) -> float:
    return float(numeral.replace(",", ".")) * LENGTHS[unit or "m"]


@lru_cache(maxsize=16384)
def _interval(text: str) -> _Interval | None:
    """Read a depth such as '1.50 m', '27.5 cm' or '1,5-2'. A bare number is in m."""
    match = _DEPTH.fullmatch(" ".join(text.casefold().split()))
    if match is None:
        return None
    top = _metres(match["top"], match["top_unit"] or match["base_unit"])
    if match["base"] is None:
        return _Interval(top, None)
    return _Interval(top, _metres(match["base"], match["base_unit"] or match["top_unit"]))


def _is_same_depth(first_text: str, second_text: str) -> bool:
    first = _interval(first_text)
    second = _interval(second_text)
    if first is None or second is None:
        return False
    if abs(first.top - second.top) > _SAME_DEPTH:
        return False
    return first.base is None or second.base is None or abs(first.base - second.base) <= _SAME_DEPTH


def _is_same_sample(first: str, second: str) -> bool:
    """Whether two labels agree in all that both give, as '10' and '10 (B)' do."""
    pairs = zip(sample_keys(first.strip()), sample_keys(second.strip()), strict=True)
    given = [(one, other) for one, other in pairs if one and other]
    return bool(given) and all(name_key(one) == name_key(other) for one, other in given)


def is_same_detail(detail: str, first: str, second: str) -> bool:
    """Whether two texts say the same of this detail."""
    if name_key(first) == name_key(second):
        return True
    if detail == "depth":
        return _is_same_depth(first, second)
    return detail == "sample" and _is_same_sample(first, second)


def has_place(details: Details) -> bool:
    """Whether there is both a borehole and a depth."""
    return bool(details.borehole.strip() and details.depth.strip())


def disagreements(first: Details, second: Details) -> list[str]:
    """The details of `PLACE` that both give, and that differ."""
    differing = []
    for detail in PLACE:
        one = getattr(first, detail)
        other = getattr(second, detail)
        if one.strip() and other.strip() and not is_same_detail(detail, one, other):
            differing.append(detail)
    return differing

"""Dates with a time of day, as they are typed and as they are kept."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

DATE_ORDERS = {"day-first": "Day first", "month-first": "Month first"}
"""The title of each order in which a date that ends in its year may be written."""

_TIME_OF_DAY = r"(\d{1,2})[:.h](\d{2})(?::(\d{2}))?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})[T ]+" + _TIME_OF_DAY, re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}) +" + _TIME_OF_DAY, re.ASCII)
_HALF_SECOND = timedelta(seconds=0.5)


@lru_cache(maxsize=8192)  # every edit reads each time again
def _times_by_order(text: str) -> dict[str, datetime]:
    """The moment that the text means in each order of day and month in which it means one."""
    text = text.strip()
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day, hour, minute, second = map(int, match.groups("0"))
        months_and_days = dict.fromkeys(DATE_ORDERS, (month, day))
    elif match := _YEAR_LAST.fullmatch(text):
        left, right, year, hour, minute, second = map(int, match.groups("0"))
        months_and_days = {"day-first": (right, left), "month-first": (left, right)}
    else:
        return {}

    valid = {}
    for order, (month, day) in months_and_days.items():
        with suppress(ValueError):  # there is no such date or time
            valid[order] = datetime(year, month, day, hour, minute, second)
    return valid


def possible_times(text: str, order: str = "") -> list[datetime]:
    """Every moment that the text can mean, earliest first. '04/03/2026 09:30' has two, unless `order` is given."""
    times = _times_by_order(text)
    if order in times:
        return [times[order]]
    return sorted(set(times.values()))


def date_order(texts: Iterable[str], usual: str) -> str:
    """The order in which these texts were written: the one that they prove, or else the `usual` one.

    It is empty if there is no usual order, or if they prove both.
    """
    proven: set[str] = set()
    for text in texts:
        times = _times_by_order(text)
        if len(times) == 1:
            proven.update(times)
    if not usual or len(proven) > 1:
        return ""
    return proven.pop() if proven else usual


def settled(text: str, order: str) -> str:
    """The text as a stamp, if it means one moment in this order of day and month. Any other text stays."""
    candidates = possible_times(text, order)
    return stamp(candidates[0]) if len(candidates) == 1 else text


def stamp(moment: datetime) -> str:
    """Format a moment as it is kept: '2026-03-04 09:30', or '2026-03-04 09:30:15' if it has seconds."""
    with suppress(OverflowError):
        moment += _HALF_SECOND  # so that dropping the fraction rounds it
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")

"""Dates with a time of day, as they are typed and as they are kept."""

import re
from contextlib import suppress
from datetime import datetime

_TIME_OF_DAY = r"(\d{1,2})[:.h](\d{2})(?::\d{2})?"  # any seconds are dropped
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})[T ]+" + _TIME_OF_DAY, re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}) +" + _TIME_OF_DAY, re.ASCII)


def possible_times(text: str) -> list[datetime]:
    """Every moment that the text can mean, earliest first: '04/03/2026 09:30' has two."""
    text = text.strip()
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day, hour, minute = map(int, match.groups())
        months_and_days = {(month, day)}
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year, hour, minute = map(int, match.groups())
        months_and_days = {(first, second), (second, first)}
    else:
        return []

    valid = []
    for month, day in sorted(months_and_days):
        with suppress(ValueError):  # there is no such date or time
            valid.append(datetime(year, month, day, hour, minute))
    return valid


def stamp(moment: datetime) -> str:
    """Format a moment as it is kept: '2026-03-04 09:30'."""
    return moment.isoformat(" ", "minutes")

"""Which rows of the project's table are shown, in what order, and the table as it is handed over."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from soilcurve.base.units import LENGTHS, Display
from soilcurve.views.project.columns import DEPTH, ProjectColumn
from soilcurve.views.project.rows import SpecimenRow
from soilcurve.views.tables import Column, Table, natural_key, results

_NUMBER = r"\d*[.,]?\d+"
_LENGTH = "|".join(LENGTHS)
_DEPTH = re.compile(
    rf"(?P<top>{_NUMBER}) ?(?P<top_unit>{_LENGTH})?( ?(-|–|to) ?{_NUMBER} ?(?P<unit>{_LENGTH})?)?( ?bgl)?"
)


class Depth(NamedTuple):
    """The top of a sample: in m if it `has_unit`, and otherwise the bare number."""

    top: float
    has_unit: bool


def depth_of(row: SpecimenRow) -> Depth | None:
    """The depth that the specimen's details give, such as '3.5 m' or '10–12 ft'. None if they give none."""
    match = _DEPTH.fullmatch(" ".join(row.specimen.details.depth.lower().split()))
    if not match:
        return None
    top = float(match["top"].replace(",", "."))
    unit = match["top_unit"] or match["unit"]
    return Depth(top * LENGTHS[unit], True) if unit else Depth(top, False)


def _sort_key(row: SpecimenRow, column: ProjectColumn) -> tuple[int, Any] | None:
    """A key by which numbers come before texts. None for an empty cell."""
    if column is DEPTH and (depth := depth_of(row)):
        return 0, depth.top
    value = row.content(column).value
    if value is None or value == "":
        return None
    if isinstance(value, str):
        return 1, natural_key(value)
    return 0, value


def _matches(row: SpecimenRow, words: Sequence[str]) -> bool:
    text = row.searched_text()
    return all(word in text for word in words)


def arranged(
    rows: Sequence[SpecimenRow], filter_text: str, column: ProjectColumn | None, descending: bool
) -> list[int]:
    """The indices of the rows whose texts hold every word of the filter, sorted by a column with its blanks last."""
    words = filter_text.casefold().split()
    indices = [index for index, row in enumerate(rows) if not words or _matches(row, words)]
    if column is None:
        return indices
    keys = {index: key for index in indices if (key := _sort_key(rows[index], column))}
    filled = sorted(keys, key=lambda index: keys[index], reverse=descending)
    return filled + [index for index in indices if index not in keys]


def as_table(rows: Sequence[SpecimenRow], columns: Sequence[ProjectColumn], display: Display) -> Table:
    """These rows and columns as text, with every digit of the inputs."""
    text_columns = [
        Column(column.key, column.heading(display), texts=[row.text(column, display) for row in rows])
        for column in columns
    ]
    return results("specimens", "Specimens", *text_columns)

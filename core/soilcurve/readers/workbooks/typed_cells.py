"""Reading single cells that a user has typed into one of our workbooks."""

import math

from soilcurve.base.units import Display
from soilcurve.readers.layout.values import LEFT_OUT, core_cell
from soilcurve.readers.sheets.cells import Content, as_text
from soilcurve.records.fields import Field
from soilcurve.records.specimen import Cell
from soilcurve.records.times import possible_times, stamp

YES_OR_NO = ("yes", "y", "true", "1", *LEFT_OUT)
"""The words that are understood in the column that says whether a reading is used."""
_RESAVE_TOLERANCE = 1e-13  # relative; saving a workbook again can change a number's last digits


def without_spaces(content: Content) -> str:
    return "".join(as_text(content).split())


def is_unchanged(content: Content, exported: Cell) -> bool:
    """Whether a cell holds what was exported, apart from its spacing and its last digits."""
    if isinstance(content, float) and isinstance(exported, float):
        return math.isclose(content, exported, rel_tol=_RESAVE_TOLERANCE)
    return without_spaces(content) == without_spaces(exported)


def read_number(content: Content, quantity: str) -> Cell:
    """A cell in the core's units. Text that is no number is kept, for the analysis to flag."""
    unbounded = Field("", "", "", quantity, lowest=-math.inf)
    return core_cell(content, unbounded, Display().unit(quantity), None)


def read_time(content: Content) -> str:
    """A time in the form '2026-03-04 09:30', or the text as it is if it is not exactly one time."""
    text = as_text(content)
    candidates = possible_times(text) or possible_times(
        f"{text} 00:00"
    )  # a date cell at midnight comes without its time
    return stamp(candidates[0]) if len(candidates) == 1 else text

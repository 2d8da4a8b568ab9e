"""What a certificate is made of: labelled lines, tables, and the sections of further tests."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from soilcurve.base.units import Display
from soilcurve.fitting import Fit, Parameter
from soilcurve.records.specimen import FitSettings
from soilcurve.views.figures import Drawing


@dataclass(frozen=True)
class Particular:
    """A labelled line. Only text that `has_symbols` is the program's own, in which 'w_s' has a subscript."""

    key: str
    label: str
    text: str
    has_symbols: bool = False


@dataclass(frozen=True)
class ReadingList:
    """A table of plain text, whose headings and cells go by their column's key.

    A heading may have two lines. `left_out` holds the indices of the rows that are not in the fit.
    """

    headings: Mapping[str, str]
    rows: tuple[Mapping[str, str], ...]
    left_out: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class FurtherTest:
    """A test beside the drying test, which has a section of its own."""

    key: str
    title: str
    particulars: tuple[Particular, ...]
    drawing: Drawing | None
    readings: ReadingList
    legend: str


def filled(lines: Iterable[Particular]) -> tuple[Particular, ...]:
    return tuple(line for line in lines if line.text.strip())


def filled_headings(headings: dict[str, str], rows: list[dict[str, str]]) -> dict[str, str]:
    """The headings of the columns that hold something."""
    return {key: heading for key, heading in headings.items() if any(row[key] for row in rows)}


def cell_number(value: float | None, quantity: str, display: Display) -> str:
    """A cell's number: a water content to 0.01 %, a void ratio to three decimals, and any other to four digits."""
    if value is None or math.isnan(value):
        return ""
    if quantity == "water":
        unit = display.unit(quantity)
        decimals = 4 if unit.factor == 1 else 2
        return f"{unit.from_core(value):.{decimals}f}"
    if not quantity:
        return f"{value:.3f}"
    return display.number(value, quantity)


def use_note(is_included: bool, is_used: bool) -> str:
    """Why a reading is not in the fit, or "" if it is."""
    if is_used:
        return ""
    return "not used" if is_included else "left out"


def fit_text(
    shown: Iterable[Parameter],
    values: Mapping[str, float],
    fit: Fit,
    settings: FitSettings,
    quantity: str,
    display: Display,
) -> str:
    """A fit's parameters, and its error as a `quantity`. A line may break between those, but not within one."""
    free_names = {parameter.name for parameter in fit.model.free}
    items = []
    for parameter in shown:
        value = display.text(values[parameter.name], parameter.quantity)
        if parameter.name in free_names:
            items.append(f"{parameter.symbol} = {value}")
        elif settings.setting(parameter.name).value is None:
            items.append(f"{parameter.symbol} = {value} (held)")
        else:
            items.append(f"{parameter.symbol} = {value} (typed)")
    if fit.rmse is not None:
        items.append(f"RMS error {display.text(fit.rmse, quantity, 2)}")
    return ", ".join(item.replace(" ", "\N{NO-BREAK SPACE}") for item in items)

"""Permeability on a certificate: only what was measured, and never the predicted function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.records.specimen import PermeabilityReading
from soilcurve.views import plots
from soilcurve.views.certificate.elements import (
    FurtherTest,
    Particular,
    ReadingList,
    filled_headings,
    use_note,
)
from soilcurve.views.decimals import as_typed
from soilcurve.views.figures import GREY, Axis, Drawing, Figure, Series, drawn

_Kind = Literal["direct", "outflow", "at-least", "none"]

_SOURCES: dict[_Kind, str] = {
    "direct": "Measured",
    "outflow": "From outflow",
    "at-least": "Lower limit only",
    "none": "No result",
}
# The colour and the symbol of each kind that is plotted.
_LOOKS: dict[_Kind, tuple[int, int]] = {"direct": (0, 0), "outflow": (0, 1), "at-least": (GREY, 2)}
_MIN_POINTS_TO_PLOT = 2


@dataclass(frozen=True)
class _Row:
    """One line of the table, with the point (kPa, m/s) that it puts on the plot. That is NaN if there is none."""

    kind: _Kind
    suction: float
    k: float
    is_used: bool
    cells: dict[str, str]


def _typed_rows(analysis: Analysis, display: Display) -> list[_Row]:
    specimen = analysis.specimen
    checked = analysis.checked.permeability.readings

    def text(value: float, column: str) -> str:
        if math.isnan(value):
            return "–"
        return as_typed(specimen, f"permeability.readings.{column}", value, column, display, 4)

    rows = []
    for index, reading in enumerate(specimen.permeability.readings):
        if reading == PermeabilityReading(included=reading.included):
            continue
        suction = float(checked.x[index])
        k = float(checked.y[index])
        is_used = bool(checked.used[index])
        cells = {
            "suction": text(suction, "suction"),
            "k": text(k, "k"),
            "note": use_note(reading.included, is_used),
        }
        rows.append(_Row("none" if math.isnan(suction + k) else "direct", suction, k, is_used, cells))
    return rows


def _table(rows: Sequence[_Row], display: Display) -> ReadingList:
    headings = {
        "step": display.label("Step", "suction"),
        "suction": display.label("ψ", "suction"),
        "k": display.label("k", "k"),
        "error": "Error",
        "source": "Result",
        "note": "Note",
    }
    is_all_direct = all(row.kind == "direct" for row in rows)
    all_cells = []
    for row in rows:
        source = "" if is_all_direct else _SOURCES[row.kind]
        all_cells.append(dict.fromkeys(headings, "") | row.cells | {"source": source})
    left_out = frozenset(index for index, row in enumerate(rows) if not row.is_used)
    return ReadingList(filled_headings(headings, all_cells), tuple(all_cells), left_out)


def _drawing(analysis: Analysis, rows: Sequence[_Row], display: Display) -> Drawing | None:
    """The points alone, on axes of whole decades. There is no line, since that would be a prediction."""
    plotted = [row for row in rows if row.kind in _LOOKS and row.is_used]
    suctions = [row.suction for row in plotted if row.suction > 0]
    if len(plotted) < _MIN_POINTS_TO_PLOT or not suctions:
        return None
    needs_legend = any(row.kind != "direct" for row in plotted)
    series = []
    for kind, (colour, symbol) in _LOOKS.items():
        points = np.array([(row.suction, row.k) for row in plotted if row.kind == kind])
        if len(points):
            label = _SOURCES[kind] if needs_legend else ""
            series.append(Series(kind, label, points[:, 0], points[:, 1], "points", colour, symbol))
    suction_axis = _on_decades(plots.suction_axis(analysis), suctions)
    k_axis = _on_decades(plots.K_AXIS, [row.k for row in plotted])
    return drawn(Figure("permeability", "", suction_axis, k_axis, tuple(series)), display)


def _on_decades(axis: Axis, values: Sequence[float]) -> Axis:
    """The axis from the power of ten below these values to the one above them."""
    low = 10.0 ** (math.ceil(math.log10(min(values))) - 1)
    high = 10.0 ** (math.floor(math.log10(max(values))) + 1)
    return replace(axis, low=low, high=high)


def saturated_lines(analysis: Analysis, display: Display) -> tuple[Particular, ...]:
    """The line for k_s, if one was entered."""
    ks = analysis.checked.permeability.ks
    if ks is None:
        return ()
    number = as_typed(analysis.specimen, "permeability.ks", ks, "k", display, 4)
    text = f"k_s = {number} {display.name('k')}, saturated, as entered"
    return (Particular("ks", "Permeability", text, has_symbols=True),)


def permeability_test(analysis: Analysis, display: Display) -> FurtherTest | None:
    """The permeability under suction, if any reading or step gave one or a limit to it."""
    rows = _typed_rows(analysis, display)
    if all(row.kind == "none" for row in rows):
        return None
    return FurtherTest(
        key="permeability",
        title="Permeability under suction",
        particulars=(),
        drawing=_drawing(analysis, rows, display),
        readings=_table(rows, display),
        legend="ψ: suction; k: coefficient of permeability.",
    )

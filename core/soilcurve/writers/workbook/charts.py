"""A tab's figures as native charts, whose points are live wherever the tab has a formula for them."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from soilcurve.base.arrays import Mask
from soilcurve.base.numerals import round_step
from soilcurve.base.units import Display
from soilcurve.views.figures import Figure, Scale, Series, drawn
from soilcurve.writers.workbook.live import LiveFormulas, ResultLine
from soilcurve.writers.workbook.page import OutputCell, Page, calculated, plain
from soilcurve.writers.workbook.scope import NameScope
from soilcurve.writers.workbook.styles import GREY, NAVY, RULE
from soilcurve.writers.workbook.tables import shown

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", GREY)  # Okabe and Ito's
_SYMBOLS = ("circle", "square", "triangle", "diamond", "x", "plus", "star")
_FONT = {"size": 10, "bold": False}


def _axis(scale: Scale, note: str = "") -> dict[str, Any]:
    options: dict[str, Any] = {
        "name": plain(scale.label) + note,
        "name_font": _FONT,
        "num_font": {"size": 9},
        "major_gridlines": {"visible": True, "line": {"color": "#E3E7EB"}},
        "line": {"color": GREY},
        "label_position": "low",
        "reverse": scale.downward,
    }
    if scale.log:
        low, high = math.floor(scale.low + 1e-9), math.ceil(scale.high - 1e-9)
        high = max(high, low + 1)
        number = "0E+00" if low < -4 else "General"
        limits = {"min": 10.0**low, "max": 10.0**high, "crossing": 10.0**low}
        return (
            options
            | limits
            | {"log_base": 10, "major_unit": 10 if high - low < 10 else 100, "num_format": number}
        )
    step = round_step((scale.high - scale.low) / 7)
    first, last = math.floor(scale.low / step + 1e-9) * step, math.ceil(scale.high / step - 1e-9) * step
    return options | {
        "min": first,
        "max": last,
        "crossing": first,
        "major_unit": step,
        "num_format": "General",
    }


def _look(series: Series, left_out: bool) -> dict[str, Any]:
    colour = GREY if left_out else _COLOURS[series.colour % len(_COLOURS)]
    if series.style in ("points", "mark"):
        marked = series.style == "mark"
        symbol = "x" if left_out else "diamond" if marked else _SYMBOLS[series.symbol % len(_SYMBOLS)]
        fill = {"none": True} if symbol in ("x", "plus", "star") else {"color": colour}
        marker = {"type": symbol, "size": 9 if marked else 6, "border": {"color": colour}, "fill": fill}
        return {"line": {"none": True}, "marker": marker}
    dash = {"dashed": "dash", "band": "round_dot"}.get(series.style, "solid")
    width = 0.75 if series.style in ("guide", "band") else 1.75
    return {"line": {"color": colour, "width": width, "dash_type": dash}, "marker": {"type": "none"}}


@dataclass
class Charts:
    """The charts of one specimen's tab. Their points go on the sheet `data`."""

    data: Page
    scope: NameScope
    live: LiveFormulas
    prefix: str

    def chart(self, figure: Figure) -> Any:
        drawing = drawn(figure, Display())
        chart = self.data.styles.book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        unnamed: list[int] = []
        for series, keep, left_out in _pieces(figure, drawing.x):
            first = self._points(figure, series, keep, drawing.x)
            x, y = ([self.data.name, first, column, self.data.row - 1, column] for column in (1, 2))
            unnamed += [] if series.label else [len(chart.series)]
            name = plain(self._label(series)) or " "
            chart.add_series({"name": name, "categories": x, "values": y, **_look(series, left_out)})
        if not chart.series:
            self.data.styles.book.charts.remove(chart)
            return None
        chart.set_title({"name": plain(figure.title), "name_font": {"size": 12, "color": NAVY}})
        chart.set_x_axis(_axis(drawing.x, "; zero is drawn at the left edge" if drawing.note else ""))
        chart.set_y_axis(_axis(drawing.y))
        named = len(unnamed) < len(chart.series)
        chart.set_legend(
            {"position": "bottom", "font": {"size": 9}, "delete_series": unnamed, "none": not named}
        )
        chart.set_chartarea({"border": {"color": RULE}})
        return chart

    def _label(self, series: Series) -> str:
        """Without the value that it quotes, if that can change."""
        return line.label if (line := self._result(series)) else series.label

    def _result(self, series: Series) -> ResultLine | None:
        """The cell that a mark stands for, if it has a formula."""
        marked = (each for each in self.live.results if series.style == "mark" and each.fact == series.key)
        return next((each for each in marked if each.formula), None)

    def _points(self, figure: Figure, series: Series, keep: Mask, scale: Scale) -> int:
        """Write the points, and return their first row."""
        data, first, rows = self.data, self.data.row + 1, np.flatnonzero(keep).tolist()
        x, y = series.x[keep], series.y[keep]
        place = figure.key, series.key.partition(":")[0]
        x_formulas, y_formulas = (self._links(key, rows) for key in self.live.points.get(place, ("", "")))
        if line := self._result(series):
            x_formulas = [line.name]
        if trace := self.live.traces.get(place):
            y = trace.stored(x) if trace.stored else y
            y_formulas = [trace.formula(f"B{first + i + 1}") for i in range(len(x))]
        data.line(
            *(
                OutputCell(plain(text), "heading")
                for text in (f"{figure.title}: {series.label}".rstrip(": "), "x", "y")
            )
        )
        xs, ys = shown(x, figure.x.quantity), shown(y, figure.y.quantity)
        for at, at_formula, value, formula in zip(xs, x_formulas, ys, y_formulas, strict=True):
            if scale.zero is not None and at == 0:
                at, at_formula = 10.0**scale.zero, None
            cells = ((at, at_formula), (value, formula))
            data.line(
                OutputCell(None), *(calculated(v, f and self.scope.named(f), "General") for v, f in cells)
            )
        return first

    def _links(self, column: str, rows: list[int]) -> list[str | None]:
        placed = self.scope.column(column, self.prefix)
        return [placed.cell(row, self.data.name) if placed else None for row in rows]


def _pieces(figure: Figure, scale: Scale) -> list[tuple[Series, Mask, bool]]:
    """Each series with the points that its axes can show, and whether they are left out of the fit."""
    found = []
    for series in figure.series:
        if series.style == "guide" and scale.log:
            series = _from_the_edge(series, 10.0 ** math.floor(scale.low + 1e-9))
        edges = [series] if series.upper is None else [series, replace(series, label="", y=series.upper)]
        for each in edges:
            keep = np.isfinite(each.x) & np.isfinite(each.y) & ((each.y > 0) | (not figure.y.log))
            if scale.log:
                keep &= (each.x > 0) | (each.style == "points" and scale.zero is not None)
            if scale.log and each.style in ("line", "dashed", "band"):
                keep &= each.x >= 10.0 ** math.floor(scale.low + 1e-9) / 1.2
            used = np.ones(len(keep), dtype=bool) if each.used is None else each.used
            found += [(each, keep & used, False), (replace(each, label="Left out"), keep & ~used, True)]
    return [each for each in found if each[1].any()]


def _from_the_edge(guide: Series, edge: float) -> Series:
    """A level line starts at the axis: not every spreadsheet clips a line that starts far outside."""
    return replace(guide, x=np.maximum(guide.x, edge)) if np.ptp(guide.y) == 0 else guide

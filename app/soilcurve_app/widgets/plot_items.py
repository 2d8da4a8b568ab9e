"""The pyqtgraph items that draw each style of series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from soilcurve.views.figures import Series
from soilcurve_app.look.markup import rich
from soilcurve_app.look.theme import Theme

_SYMBOLS = ("o", "s", "t1", "d", "t", "p", "star", "t2", "t3")  # pyqtgraph's names
_LINE_STYLES = {
    "line": (2.0, Qt.PenStyle.SolidLine),
    "dashed": (1.6, Qt.PenStyle.DashLine),
    "guide": (1.0, Qt.PenStyle.DashLine),
}
_STACKING_ORDER = {"band": 1, "guide": 2, "dashed": 3, "line": 4, "mark": 5, "points": 6}
_LABEL_STACKING_ORDER = 4.5  # over the curves, and under the symbols
_BAND_OPACITY = 55  # of 255

# Sizes in pixels.
_POINT_SIZE = 8
_MARK_SIZE = 11
_CROSS_SIZE = 11
_OUTLINE_WIDTH = 1.5
_BAND_SAMPLE_WIDTH = 9


@dataclass(frozen=True)
class SeriesPainter:
    """Makes the items for a plot's series, and gives them their data."""

    theme: Theme
    pen_scale: float
    small_symbols: bool

    def pen(self, colour: QColor | str, width: float = 1, dashes: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
        return pg.mkPen(colour, width=width * self.pen_scale, style=dashes)

    def new_item(self, series: Series) -> Any:
        """An item in the style of this series, with no data yet."""
        colour = self.theme.colour(series.colour)
        if series.style in _LINE_STYLES:
            width, dashes = _LINE_STYLES[series.style]
            item = pg.PlotCurveItem(pen=self.pen(colour, width, dashes), antialias=True)
        elif series.style == "band":
            colour.setAlpha(_BAND_OPACITY)
            item = pg.PlotCurveItem(pen=None, brush=colour, fillLevel="enclosed")
        elif series.style == "mark":
            item = self._symbols("d", _MARK_SIZE, colour, fill=colour)
        else:
            symbol = _SYMBOLS[series.symbol % len(_SYMBOLS)]
            item = self._symbols(symbol, _POINT_SIZE, colour, fill=QColor(self.theme.base))
        item.setZValue(_STACKING_ORDER[series.style])
        return item

    def _symbols(self, symbol: str, size: int, outline: QColor, fill: QColor) -> Any:
        if self.small_symbols:
            size -= 1
        pen = self.pen(outline, _OUTLINE_WIDTH)
        return pg.ScatterPlotItem(symbol=symbol, size=size, pen=pen, brush=fill, antialias=True)

    def legend_sample(self, item: Any, series: Series) -> Any:
        """The item that stands for a series in the legend. A band is shown as a thick line."""
        if series.style == "band":
            return pg.PlotCurveItem(pen=self.pen(item.opts["brush"].color(), _BAND_SAMPLE_WIDTH))
        return item

    def set_data(self, item: Any, series: Series) -> None:
        if series.upper is not None:  # a band: out along its lower edge, and back along its upper
            item.setData(np.append(series.x, series.x[::-1]), np.append(series.y, series.upper[::-1]))
        elif series.used is not None and not series.used.all():
            no_outline = pg.mkPen(None)
            grey = pg.mkBrush(self.theme.muted)
            cross = {"symbol": "x", "size": _CROSS_SIZE, "pen": no_outline, "brush": grey}
            per_point = {}
            for option, if_left_out in cross.items():
                per_point[option] = [item.opts[option] if used else if_left_out for used in series.used]
            item.setData(series.x, series.y, **per_point)
        else:
            item.setData(series.x, series.y)

    def new_label(self) -> Any:
        """An empty label for a mark."""
        label = pg.TextItem()
        label.setZValue(_LABEL_STACKING_ORDER)
        label.textItem.document().setDocumentMargin(1)
        return label

    def set_label(self, label: Any, mark: Series) -> None:
        style = f"color:{self.theme.text}; background:{self.theme.base}"
        label.setHtml(f'<span style="{style}">{rich(mark.label)}</span>')
        label.setPos(mark.x[0], mark.y[0])
        label.setVisible(bool(mark.label))

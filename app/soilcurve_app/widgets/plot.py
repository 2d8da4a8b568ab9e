"""One plot, which shows a `Drawing`. Items are reused between edits, so that redrawing is quick."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from soilcurve.base.arrays import Array
from soilcurve.views import placement
from soilcurve.views.figures import Drawing, Scale, Series
from soilcurve_app.look import theme
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.widgets.axis import ScaleAxis
from soilcurve_app.widgets.plot_items import SeriesPainter

# Corners as (x, y), from (0, 0) at the top left to (1, 1) at the bottom right, in order of preference.
_LEGEND_CORNERS = ((1, 0), (0, 1), (0, 0), (1, 1))  # of the plot
_LABEL_CORNERS = ((0, 1), (0, 0), (1, 0), (1, 1))  # of the label: the one that is next to its mark

# Lengths in pixels.
_Y_AXIS_WIDTH = 70
_LEGEND_INSET = 8
_LABEL_GAP_X = 7
_MIN_HEIGHT = 10  # a lower plot has not been laid out yet
_CLICK_RADIUS = 9
_MARK_HANDICAP = 3  # added to a mark's distance from the mouse, so that a reading under it can be clicked

_LABEL_GAP_Y = 0.25  # of the label's height
_MAX_NAME_LENGTH = 40  # characters of a specimen's name in the legend


def _identity(drawing: Drawing) -> tuple[str, str, str]:
    """What makes a drawing another figure, and not the same one with other data."""
    return drawing.key, drawing.x.label, drawing.y.label


def _item_signature(series: Series) -> tuple[object, ...]:
    """What a series' item and legend entry depend on. A mark's label holds a value, and is updated in place."""
    legend_label = "" if series.style == "mark" else series.label
    return series.style, series.colour, series.symbol, legend_label


def _range_with_margin(scale: Scale, share: float) -> tuple[float, float]:
    margin = share * (scale.high - scale.low)
    return scale.low - margin, scale.high + margin


def _outside(corner: int, gap: float) -> float:
    """One coordinate of a corner, 0 or 1, moved outwards by `gap`."""
    return 1 + gap if corner else -gap


class Plot(QWidget):
    """A plot that can be zoomed, and whose readings can be clicked. A `strip` has no zoom and no x labels.

    Pens are in the pixels of the device, so `pen_scale` widens them for one that is finer than the screen.
    """

    toggled = Signal(str, int)  # the table path and row of a reading that was clicked
    hovered = Signal(str)  # a description of what is under the mouse

    def __init__(
        self, colours: theme.Theme | None = None, strip: bool = False, pen_scale: float = 1.0
    ) -> None:
        super().__init__()
        self._theme = colours or theme.current()
        self._is_strip = strip
        self._series_painter = SeriesPainter(self._theme, pen_scale, small_symbols=strip)
        self.drawing: Drawing | None = None
        self._items: list[Any] = []  # one for each series
        self._item_signatures: list[tuple[object, ...]] | None = None
        self._mark_labels: dict[int, Any] = {}  # by the index of the series
        self._is_zoomed = False

        self._y_axis = ScaleAxis("left", maxTickLength=0)
        self._x_axis = ScaleAxis("bottom", maxTickLength=0)
        axes = {"left": self._y_axis, "bottom": self._x_axis}
        self.view = pg.PlotWidget(background=self._theme.base, axisItems=axes, enableMenu=False)
        self.box = self.view.getViewBox()
        self._legend = self._new_legend()
        self._set_up_view()
        self._set_up_axes()

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        self.box.sigRangeChangedManually.connect(self._on_zoom)
        self.view.scene().sigMouseMoved.connect(self._on_move)
        self.view.scene().sigMouseClicked.connect(self._on_click)

    def _new_legend(self) -> Any:
        legend = pg.LegendItem(labelTextColor=self._theme.text, verSpacing=-5, horSpacing=6)
        legend.setParentItem(self.box)
        legend.setFlag(legend.GraphicsItemFlag.ItemIgnoresTransformations, False)  # to scale in a report
        legend.setBrush(QColor(self._theme.base))
        legend.setPen(self._series_painter.pen(self._theme.grid))
        return legend

    def _set_up_view(self) -> None:
        self.view.hideButtons()
        self.view.setAcceptDrops(False)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        bottom_margin = 6 if self._is_strip else 4
        self.view.getPlotItem().layout.setContentsMargins(4, 6, 14, bottom_margin)
        self.box.setBorder(self._series_painter.pen(self._theme.muted))
        self.box.setMouseEnabled(x=not self._is_strip, y=not self._is_strip)
        self.box.disableAutoRange()

    def _set_up_axes(self) -> None:
        pen = self._series_painter.pen
        towards_background = 106 if self._theme is theme.LIGHT else 76  # percent of the grid's brightness
        minor_grid = QColor(self._theme.grid).lighter(towards_background)
        for axis in (self._y_axis, self._x_axis):
            axis.setPen(pen(self._theme.muted))
            axis.setTextPen(self._theme.text)
            axis.setTickPen(pen(self._theme.grid))
            axis.setGrid(255)
            axis.setStyle(tickAlpha=255, maxTextLevel=0, hideOverlappingLabels=False)
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)
            axis.minor_pen = pen(minor_grid)
        self._y_axis.setWidth(_Y_AXIS_WIDTH)
        self._x_axis.setStyle(showValues=not self._is_strip)

    def show_drawing(self, drawing: Drawing) -> None:
        """Draw this. The user's zoom is kept for as long as it is the same figure in the same units."""
        is_other_figure = self.drawing is None or _identity(self.drawing) != _identity(drawing)
        self.drawing = drawing
        if is_other_figure:
            self._is_zoomed = False
            self._y_axis.set_title(rich(drawing.y.label))
            self.box.invertY(drawing.y.downward)
            if not self._is_strip:
                self._x_axis.set_title(rich(drawing.x.label))
        self._y_axis.show_scale(drawing.y)
        self._x_axis.show_scale(drawing.x)

        signatures = [_item_signature(series) for series in drawing.series]
        if signatures != self._item_signatures:
            self._item_signatures = signatures
            self._rebuild_items(drawing)
        for item, series in zip(self._items, drawing.series, strict=True):
            self._series_painter.set_data(item, series)
        for index, label in self._mark_labels.items():
            self._series_painter.set_label(label, drawing.series[index])

        if not self._is_zoomed:
            self.reset_zoom()
        self.view.scene().prepareForPaint()  # left to the paint itself, this would call for a second one

    def _rebuild_items(self, drawing: Drawing) -> None:
        for item in [*self._items, *self._mark_labels.values()]:
            self.box.removeItem(item)
        self._legend.clear()
        self._items = []
        self._mark_labels = {}
        for index, series in enumerate(drawing.series):
            item = self._series_painter.new_item(series)
            self._items.append(item)
            self.box.addItem(item, ignoreBounds=True)
            if series.style == "mark":
                self._mark_labels[index] = self._series_painter.new_label()
                self.box.addItem(self._mark_labels[index], ignoreBounds=True)
            elif series.label:
                is_users_text = series.label in drawing.names
                html = plain(series.label[:_MAX_NAME_LENGTH]) if is_users_text else rich(series.label)
                self._legend.addItem(self._series_painter.legend_sample(item, series), html)
        for sample, _ in self._legend.items:
            sample.mouseClickEvent = lambda event: event.accept()  # by default a click would hide the series
        self._legend.setVisible(bool(self._legend.items))
        if any(series.row_names for series in drawing.series):  # a scatter leaves no corner clear
            self._legend.setBrush(None)

    def reset_zoom(self) -> None:
        self._is_zoomed = False
        if self.drawing is None:
            return
        x_margin, y_margin = placement.MARGIN
        x_range = _range_with_margin(self.drawing.x, x_margin)
        y_range = _range_with_margin(self.drawing.y, y_margin)
        self.box.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._place_labels_and_legend()

    def _place_labels_and_legend(self) -> None:
        """Move each mark's label, and then the legend, to where it hides least."""
        if self.drawing is None or self._is_strip or self.box.height() < _MIN_HEIGHT:
            return
        ink = placement.ink(self.drawing)
        taken: list[placement.Box] = []
        for index in reversed(self._mark_labels):
            taken.append(self._place_label(self.drawing, index, ink, taken))
        self._place_legend(ink, taken)

    def _place_label(
        self, drawing: Drawing, index: int, ink: Array, taken: list[placement.Box]
    ) -> placement.Box:
        """Put the label of this series at the clearest corner of its mark, and return the room that it takes."""
        mark = drawing.series[index]
        label = self._mark_labels[index]
        x, y = placement.shares(drawing, mark.x, mark.y)[:, 0]
        size = label.textItem.boundingRect()
        width = size.width() / self.box.width()
        height = size.height() / self.box.height()
        gap_x = _LABEL_GAP_X / max(size.width(), 1)

        anchors = []
        candidates = []
        for corner_x, corner_y in _LABEL_CORNERS:
            anchor_x = _outside(corner_x, gap_x)
            anchor_y = _outside(corner_y, _LABEL_GAP_Y)
            anchors.append((anchor_x, anchor_y))
            candidates.append((x - anchor_x * width, y - anchor_y * height, width, height))
        best = placement.clearest(candidates, ink, taken)
        label.setAnchor(anchors[best])
        return candidates[best]

    def _place_legend(self, ink: Array, taken: list[placement.Box]) -> None:
        legend = self._legend
        legend.layout.activate()
        legend.resize(legend.layout.preferredSize())
        width = (legend.width() + _LEGEND_INSET) / self.box.width()
        height = (legend.height() + _LEGEND_INSET) / self.box.height()
        candidates = [(x * (1 - width), y * (1 - height), width, height) for x, y in _LEGEND_CORNERS]
        corner = _LEGEND_CORNERS[placement.clearest(candidates, ink, taken)]
        inwards = [-_LEGEND_INSET if is_far_side else _LEGEND_INSET for is_far_side in corner]
        legend.anchor(corner, corner, inwards)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._update_layout()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._update_layout()

    def _update_layout(self) -> None:
        self.view.getPlotItem().layout.activate()
        if not self._is_zoomed:
            self._place_labels_and_legend()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit("")

    def _on_zoom(self) -> None:
        self._is_zoomed = True

    def _nearest_point(self, position: QPointF) -> tuple[Series, int] | None:
        """The series and index of the reading or mark under the mouse, if there is one."""
        if self.drawing is None:
            return None
        mouse = self.box.mapSceneToView(position)
        pixel_width, pixel_height = self.box.viewPixelSize()
        nearest = None
        least_distance = float(_CLICK_RADIUS)
        for series in self.drawing.series:
            if series.style not in ("points", "mark"):
                continue
            distances = np.hypot((series.x - mouse.x()) / pixel_width, (series.y - mouse.y()) / pixel_height)
            if series.style == "mark":
                distances += _MARK_HANDICAP
            if distances.min() < least_distance:
                nearest = (series, int(distances.argmin()))
                least_distance = float(distances.min())
        return nearest

    def _describe(self, position: QPointF) -> tuple[str, bool]:
        """What is under the mouse, and whether it can be clicked."""
        if self.drawing is None or not self.box.sceneBoundingRect().contains(position):
            return "", False
        nearest = self._nearest_point(position)
        if nearest is None:
            mouse = self.box.mapSceneToView(position)
            return self.drawing.reading_at(mouse.x(), mouse.y()), False
        series, index = nearest
        point = self.drawing.point(series.x[index], series.y[index])
        if series.row_names:
            return f"{series.row_names[series.rows[index]]}: {point}", True
        if not series.path or series.used is None:
            return point, bool(series.path)
        row = series.rows[index] + 1
        if series.used[index]:
            return f"Row {row}: {point}.  Click to leave it out.", True
        return f"Row {row}: {point}.  Click to use it again.", True

    def _on_move(self, position: QPointF) -> None:
        description, is_clickable = self._describe(position)
        cursor = Qt.CursorShape.PointingHandCursor if is_clickable else Qt.CursorShape.CrossCursor
        self.view.viewport().setCursor(cursor)
        self.hovered.emit(description)

    def _on_click(self, event: Any) -> None:
        nearest = self._nearest_point(event.scenePos())
        if nearest is None or event.button() != Qt.MouseButton.LeftButton:
            return
        series, index = nearest
        if series.path:
            self.toggled.emit(series.path, series.rows[index])

    def paint_into(self, painter: QPainter, target: QRectF) -> None:
        """Paint the plot into this rectangle of any device, as vectors."""
        scene = self.view.scene()
        exportable = [item for item in scene.items() if hasattr(item, "setExportMode")]
        for item in exportable:
            item.setExportMode(True, {"antialias": True, "painter": painter})
        for axis in (self._y_axis, self._x_axis):
            axis.picture = None  # the cached drawing is for the screen
        painter.fillRect(target, QColor(self._theme.base))
        scene.prepareForPaint()
        scene.render(painter, target, self.view.sceneRect())
        for item in exportable:
            item.setExportMode(False)

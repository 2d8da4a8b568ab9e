"""Plots as picture files: as they are on the screen, or for a paper, at a size in mm and always on white."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import shiboken6
from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from soilcurve.views.figures import Drawing
from soilcurve.views.paper import MM_PER_INCH, PaperStyle
from soilcurve_app.look.theme import LIGHT
from soilcurve_app.widgets.plot import Plot

_TITLE_FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
_TITLE_MARGIN = 8  # pixels to its left and right
_TITLE_PADDING = 6  # pixels added to its height
_POINTS_PER_INCH = 72
_PREVIEW_OVERSAMPLING = 3  # drawn finer and then reduced, so that small lettering stays legible


def _screen_font_size() -> float:
    """The size of the screen's font, in pixels."""
    font = QGuiApplication.font()
    if font.pointSizeF() <= 0:
        return font.pixelSize()
    return font.pointSizeF() * QGuiApplication.primaryScreen().logicalDotsPerInchY() / _POINTS_PER_INCH


class _PaperFigure:
    """A plot under its title. It is laid out in the screen's font, at the size that scales that to the style's."""

    def __init__(self, plot: Plot, drawing: Drawing, style: PaperStyle) -> None:
        self._plot = plot
        self._style = style
        font_size = _screen_font_size()
        self._size = QSizeF(*style.canvas(font_size)).toSize()

        self._title_font = QFont(plot.font())
        self._title_font.setPixelSize(round(font_size))
        self._title_font.setBold(True)
        self._title_box = QRect(_TITLE_MARGIN, 0, self._size.width() - 2 * _TITLE_MARGIN, 0)
        if style.title:
            text_box = QFontMetrics(self._title_font).boundingRect(self._title_box, _TITLE_FLAGS, style.title)
            self._title_box.setHeight(text_box.height() + _TITLE_PADDING)

        plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        plot.resize(self._size - QSize(0, self._title_box.height()))
        plot.show_drawing(style.limited(drawing))
        plot.show()

    def _paint(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, 0, self._size.width() + 1, self._size.height() + 1), LIGHT.base)
        painter.setFont(self._title_font)
        painter.setPen(LIGHT.text)
        painter.drawText(self._title_box, _TITLE_FLAGS, self._style.title)
        painter.setFont(self._plot.font())
        below_title = self._plot.rect().translated(0, self._title_box.height())
        self._plot.paint_into(painter, QRectF(below_title))

    def image(self, pixels: QSize) -> QImage:
        image = QImage(pixels, QImage.Format.Format_RGB32)
        image.fill(LIGHT.base)
        image.setDevicePixelRatio(pixels.width() / self._size.width())
        with QPainter(image) as painter:
            self._paint(painter)
        image.setDevicePixelRatio(1)
        return image

    def png(self) -> bytes:
        image = self.image(QSize(*self._style.pixels))
        dots_per_metre = round(self._style.dpi / MM_PER_INCH * 1000)
        image.setDotsPerMeterX(dots_per_metre)
        image.setDotsPerMeterY(dots_per_metre)
        return _png_bytes(image)

    def svg(self) -> bytes:
        style = self._style
        buffer = _open_buffer()
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default cannot clip at the limits
        generator.setSize(self._size)
        generator.setViewBox(QRect(0, 0, self._size.width(), self._size.height()))
        generator.setResolution(self._plot.logicalDpiX())
        generator.setTitle(style.title)
        generator.setDescription("")
        generator.setOutputDevice(buffer)
        with QPainter(generator) as painter:
            self._paint(painter)
        # Qt states the size at which the figure was laid out, and the file needs its size on paper.
        paper_size = f'<svg width="{style.width:g}mm" height="{style.height:g}mm"'
        return re.sub(rb'<svg width="[^"]*" height="[^"]*"', paper_size.encode(), _contents(buffer), count=1)

    def pdf(self) -> bytes:
        style = self._style
        size = QSizeF(style.width, style.height)
        page = QPageSize(size, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
        buffer = _open_buffer()
        writer = QPdfWriter(buffer)
        writer.setPageSize(page)
        writer.setPageMargins(QMarginsF())
        writer.setResolution(self._plot.logicalDpiX())
        writer.setTitle(style.title)
        with QPainter(writer) as painter:
            scale = writer.width() / self._size.width()
            painter.scale(scale, scale)
            self._paint(painter)
        return _contents(buffer)


@contextmanager
def _paper_figure(drawing: Drawing, style: PaperStyle, dpi: float) -> Iterator[_PaperFigure]:
    """A figure for a device of this resolution. Its hidden plot is deleted afterwards."""
    device_font_size = style.font / _POINTS_PER_INCH * dpi
    plot = Plot(LIGHT, pen_scale=device_font_size / _screen_font_size())
    try:
        yield _PaperFigure(plot, drawing, style)
    finally:
        plot.close()
        shiboken6.delete(plot)


def figure_preview(drawing: Drawing, style: PaperStyle, max_size: QSize) -> QImage:
    """A picture of the figure for a paper, as large as fits `max_size`."""
    paper_size = QSizeF(style.width, style.height)
    size = paper_size.scaled(QSizeF(max_size), Qt.AspectRatioMode.KeepAspectRatio).toSize()
    dpi = _PREVIEW_OVERSAMPLING * size.width() / style.width * MM_PER_INCH
    with _paper_figure(drawing, style, dpi) as figure:
        image = figure.image(size * _PREVIEW_OVERSAMPLING)
    return image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)


def figure_bytes(drawing: Drawing, style: PaperStyle, suffix: str) -> bytes:
    """The figure for a paper as a ".png", ".svg" or ".pdf" file."""
    dpi = style.dpi if suffix == ".png" else QGuiApplication.primaryScreen().logicalDotsPerInchX()
    with _paper_figure(drawing, style, dpi) as figure:
        encoders = {".png": figure.png, ".svg": figure.svg, ".pdf": figure.pdf}
        return encoders[suffix]()


def screen_image(plot: Plot) -> QImage:
    """A picture of the plot as it is shown, at twice the screen's resolution so that it is sharp in a document."""
    image = QImage(plot.size() * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        plot.paint_into(painter, QRectF(plot.rect()))
    image.setDevicePixelRatio(1)
    return image


def screen_bytes(plot: Plot, suffix: str) -> bytes:
    """The plot as it is shown, as a ".png" or ".svg" file."""
    if suffix == ".png":
        return _png_bytes(screen_image(plot))
    buffer = _open_buffer()
    generator = QSvgGenerator(size=plot.size(), viewBox=QRectF(plot.rect()))
    generator.setResolution(plot.logicalDpiX())
    generator.setOutputDevice(buffer)
    with QPainter(generator) as painter:
        plot.paint_into(painter, QRectF(plot.rect()))
    return _contents(buffer)


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def _contents(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def _png_bytes(image: QImage) -> bytes:
    buffer = _open_buffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return _contents(buffer)

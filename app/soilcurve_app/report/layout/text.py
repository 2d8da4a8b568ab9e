"""Rich text as pieces."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QTextDocument,
    QTextOption,
)

from soilcurve_app.look.theme import LIGHT
from soilcurve_app.report.layout.pieces import Piece

LEFT = Qt.AlignmentFlag.AlignLeft
RIGHT = Qt.AlignmentFlag.AlignRight
_UNLIMITED = -1  # Qt's text width for text that does not wrap


@dataclass(frozen=True)
class TextStyle:
    """The look of some text. With a `line_spacing`, its lines are equally high whichever font is installed."""

    size: int
    colour: str
    bold: bool = False
    align: Qt.AlignmentFlag = LEFT
    families: tuple[str, ...] = ()  # tried before the application's font
    line_spacing: float | None = None  # a multiple of the size
    style_sheet: str = ""

    def font(self) -> QFont:
        font = QFont()
        if self.families:
            font.setFamilies([*self.families, font.family()])
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        # Without hinting, lines break at the same words in the preview and in the PDF.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    def metrics(self) -> QFontMetricsF:
        return QFontMetricsF(self.font())

    def line_height(self) -> float:
        if self.line_spacing is None:
            return self.metrics().height()
        return round(self.size * self.line_spacing)

    def elided(self, text: str, width: float) -> str:
        """Plain text, cut short with an ellipsis if it is wider than `width`."""
        return self.metrics().elidedText(text, Qt.TextElideMode.ElideRight, width)

    def apply(self, painter: QPainter) -> None:
        painter.setFont(self.font())
        painter.setPen(QColor(self.colour))


def _document(html: str, width: float, style: TextStyle) -> QTextDocument:
    option = QTextOption(style.align)
    option.setUseDesignMetrics(True)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    document = QTextDocument()
    document.setDefaultTextOption(option)
    document.setDefaultFont(style.font())
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet(style.style_sheet)
    document.setHtml(html)
    document.setTextWidth(width)
    document.size()  # finishes the layout
    return document


def unwrapped_width(html: str, style: TextStyle) -> float:
    return _document(html, _UNLIMITED, style).idealWidth()


def text_lines(html: str, width: float, style: TextStyle) -> list[Piece]:
    """One paragraph as a piece for each line, so that a page can end anywhere in it."""
    if not html:
        return []
    document = _document(html, width, style)
    line_count = document.firstBlock().layout().lineCount()

    def paint(number: int, painter: QPainter) -> None:
        line = document.firstBlock().layout().lineAt(number)
        shift = -line.y()
        if style.line_spacing is not None:
            shift += style.size - line.ascent()  # the same baseline in any font
        painter.setPen(QColor(style.colour))
        line.draw(painter, QPointF(0, shift))

    height = style.line_height()
    if style.line_spacing is None:
        height = document.size().height() / line_count  # Qt rounds the font's height up
    return [Piece(height, partial(paint, number)) for number in range(line_count)]


def html_pieces(html: str, page: QSizeF, style: TextStyle) -> list[Piece]:
    """Any HTML as one piece, or if that would fill over half the page, as pieces a quarter of a page high."""
    document = _document(html, page.width(), style)
    height = document.size().height()
    piece_count = 1
    if height > page.height() / 2:
        height = page.height() / 4
        document.setPageSize(QSizeF(page.width(), height))
        piece_count = document.pageCount()

    def paint(number: int, painter: QPainter) -> None:
        visible = QRectF(0, number * height, page.width(), height)
        palette = LIGHT.palette()
        palette.setColor(palette.ColorRole.Text, QColor(style.colour))
        context = QAbstractTextDocumentLayout.PaintContext()
        context.clip = visible
        context.palette = palette
        painter.translate(0, -visible.top())
        painter.setClipRect(visible.adjusted(-1, 0, 1, 1))
        document.documentLayout().draw(painter, context)

    return [Piece(height, partial(paint, number)) for number in range(piece_count)]

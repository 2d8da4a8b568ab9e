"""Blocks measured into pieces, which no page break divides. Lengths are in pixels at 96 to the inch."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import shiboken6
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPen,
    QTextDocument,
)

from soilcurve_app.look.theme import LIGHT
from soilcurve_app.look.typeset import typeset
from soilcurve_app.report.blocks import Block, Chart, LongTable, Prose, SetEquation, TwoColumns
from soilcurve_app.widgets.plot import Plot

RULE = "#c9ced4"
_STYLE = f"""
h1, h2 {{ color: {LIGHT.accent} }}
h1, h2, h3, p {{ margin: 0 }}
.label {{ color: {LIGHT.muted} }}
td.label {{ padding-right: 8px }}
.headline {{ font-weight: 600; color: {LIGHT.accent} }}
.work {{ margin-left: 16px; text-indent: -16px }}
table.ruled {{ border-collapse: collapse }}
table.ruled td, table.ruled th {{ border-bottom: 1px solid {RULE}; padding: 1px 3px }}
table.ruled th {{ background: {LIGHT.calculated}; font-weight: normal }}
"""
_GAP, _GUTTER, _PAD = 3.0, 14.0, 4.0
_LINES = 20  # of a table in one piece
_PLOT_SCALE = (
    1.4  # a plot is drawn larger than its place, so that its text comes out as small as the report's
)


@dataclass(frozen=True)
class Piece:
    """`paint` draws it from the origin. One that `leads` stays with the next."""

    height: float
    paint: Callable[[QPainter], None]
    leads: bool = False

    def draw(self, painter: QPainter, x: float, y: float) -> None:
        painter.save()
        painter.translate(x, y)
        painter.setFont(font())
        painter.setPen(QColor(LIGHT.text))
        self.paint(painter)
        painter.restore()


def font() -> QFont:
    """Unhinted, so that the preview and the PDF break their lines alike."""
    made = QFont()
    made.setPixelSize(10)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def _document(html: str, width: float = -1) -> QTextDocument:
    document = QTextDocument()
    document.setUseDesignMetrics(True)
    document.setDefaultFont(font())
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet(_STYLE)
    document.setHtml(html)
    document.setTextWidth(width)
    return document


def _show(document: QTextDocument, window: QRectF, painter: QPainter) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    context.clip, context.palette = window, LIGHT.palette()
    painter.translate(0, -window.top())
    painter.setClipRect(window.adjusted(-1, 0, 1, 1))
    document.documentLayout().draw(painter, context)


def _prose(block: Prose, room: QSizeF) -> Iterator[Piece]:
    document = _document(block.html, room.width())
    height, parts = document.size().height(), 1
    if height > room.height() / 2:
        height = room.height() / 4
        document.setPageSize(QSizeF(room.width(), height))
        parts = document.pageCount()
    if block.leads:
        yield Piece(_GAP * 2, lambda _: None, True)
    for part in range(parts):
        window = QRectF(0, part * height, room.width(), height)
        yield Piece(height + _GAP, partial(_show, document, window), block.leads)


def _chart(block: Chart, room: QSizeF) -> Piece:
    def paint(painter: QPainter) -> None:
        plot, size = Plot(LIGHT), QSizeF(room.width(), block.height)
        plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        plot.resize((size * _PLOT_SCALE).toSize())
        plot.show_drawing(block.drawing)
        plot.show()
        plot.paint_into(painter, QRectF(QPointF(), size))
        plot.close()
        shiboken6.delete(plot)  # a long report has no event loop to do it

    caption = Prose(f'<p class="label" align="center">{block.caption}</p>')
    return stacked([Piece(block.height + _GAP, paint), *(_prose(caption, room) if block.caption else ())])


def _widths(block: LongTable, room: float) -> list[float]:
    """If they do not fit, the widest give way and their text wraps."""
    metrics = QFontMetricsF(font())
    widths = [
        2 * _PAD
        + 1
        + max(_document(head.replace(" (", "<br>(")).idealWidth(), *map(metrics.horizontalAdvance, cells))
        for head, *cells in zip(block.headings, *block.rows, strict=True)
    ]
    most = max(widths)
    while sum(min(each, most) for each in widths) > room:
        most *= 0.97
    return [min(each, most) for each in widths]


def _line(cells: Sequence[str], widths: Sequence[float], sides: Sequence[Qt.AlignmentFlag]) -> Piece:
    metrics, wrap = QFontMetricsF(font()), Qt.TextFlag.TextWordWrap
    boxes, flags = [], []
    for i, (text, width) in enumerate(zip(cells, widths, strict=True)):
        box = QRectF(sum(widths[:i]) + _PAD, 0.5, width - 2 * _PAD, metrics.height())
        flags.append(sides[i].value)
        if metrics.horizontalAdvance(text) > box.width():
            fits = metrics.boundingRect(box, wrap.value, text).width() <= box.width()
            flags[i] |= (wrap if fits else Qt.TextFlag.TextWrapAnywhere).value
            box.setHeight(metrics.boundingRect(box, flags[i], text).height())
        boxes.append(box)
    height = max(box.height() for box in boxes) + 1

    def paint(painter: QPainter) -> None:
        for box, flag, text in zip(boxes, flags, cells, strict=True):
            painter.drawText(box, flag | Qt.TextFlag.TextDontClip.value, text)
        painter.setPen(QPen(QColor(RULE), 0.4))
        painter.drawLine(QPointF(0, height), QPointF(sum(widths), height))

    return Piece(height, paint)


def _listing(block: LongTable, room: QSizeF) -> Iterator[Piece]:
    widths = _widths(block, room.width())
    panels = max(min(int((room.width() + _GUTTER) / (sum(widths) + _GUTTER)), len(block.rows) // 4, 4), 1)
    pitch = (room.width() + _GUTTER) / panels
    widths = [each * min((pitch - _GUTTER) / sum(widths), 1.6) for each in widths]
    worded = [any(text[:1].isalpha() for text in cells) for cells in zip(*block.rows, strict=True)]
    sides = [Qt.AlignmentFlag.AlignLeft if each else Qt.AlignmentFlag.AlignRight for each in worded]
    heads = [
        _document(
            f'<p align="{"left" if left else "right"}">{text.replace(" (", "<br>(")}</p>', width - 2 * _PAD
        )
        for text, width, left in zip(block.headings, widths, worded, strict=True)
    ]
    depth = max(each.size().height() for each in heads) + 2

    def head(painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 0, sum(widths), depth), QColor(LIGHT.calculated))
        for i, each in enumerate(heads):
            shown = partial(_show, each, QRectF(0, 0, widths[i], depth))
            Piece(depth, shown).draw(painter, sum(widths[:i]) + _PAD, 1)

    size = math.ceil(len(block.rows) / math.ceil(len(block.rows) / (_LINES * panels)))
    for start in range(0, len(block.rows), size):
        lines = [_line(row, widths, sides) for row in block.rows[start : start + size]]
        deep = math.ceil(len(lines) / panels)
        columns = [stacked([Piece(depth, head), *lines[i : i + deep]]) for i in range(0, len(lines), deep)]
        yield _abreast(columns, pitch)


def stacked(pieces: Sequence[Piece]) -> Piece:
    def paint(painter: QPainter) -> None:
        y = 0.0
        for each in pieces:
            each.draw(painter, 0, y)
            y += each.height

    return Piece(sum(each.height for each in pieces), paint)


def _abreast(columns: Sequence[Piece], pitch: float) -> Piece:
    def paint(painter: QPainter) -> None:
        for i, each in enumerate(columns):
            each.draw(painter, i * pitch, 0)

    return Piece(max(each.height for each in columns) + _GAP, paint)


def _beside(block: TwoColumns, room: QSizeF) -> Iterator[Piece]:
    left = (room.width() - _GUTTER) * block.share
    sides = (block.left, left), (block.right, room.width() - _GUTTER - left)
    columns = [
        stacked([piece for each in side for piece in measured(each, QSizeF(width, room.height()))])
        for side, width in sides
    ]
    if max(each.height for each in columns) < 0.7 * room.height():
        yield _abreast(columns, left + _GUTTER)
    else:
        yield from (piece for each in (*block.left, *block.right) for piece in measured(each, room))


def measured(block: Block, room: QSizeF) -> Iterator[Piece]:
    """`room` is that of an empty page or column."""
    if isinstance(block, Prose):
        yield from _prose(block, room)
    elif isinstance(block, SetEquation):
        setting = typeset(block.notation, 11, room.width())
        yield Piece(setting.height + 3 * _GAP, lambda painter: setting.draw(painter, 0, setting.above + _GAP))
    elif isinstance(block, Chart):
        yield _chart(block, room)
    elif isinstance(block, LongTable):
        yield from _listing(block, room)
    elif isinstance(block, TwoColumns):
        yield from _beside(block, room)


def filling(charts: Sequence[Chart], left: float) -> list[Block]:
    """As many of the charts as `left` pixels of the page hold, with room for their captions."""
    if len(charts) > 2 and left > 520:
        small = [replace(each, height=min(0.42 * left, 270) - 36) for each in charts[1:3]]
        return [replace(charts[0], height=min(0.58 * left, 430) - 24), TwoColumns(small[:1], small[1:])]
    return [replace(each, height=min(left, 430) - 24) for each in charts[:1] if left > 200]

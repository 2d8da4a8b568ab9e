"""Pieces, the units that no page break divides, and the ways to combine them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import shiboken6
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from soilcurve.views.figures import Drawing
from soilcurve_app.look.theme import LIGHT
from soilcurve_app.widgets.plot import Plot


@dataclass(frozen=True)
class Piece:
    """Something of a known height, which `paint` draws from the origin downwards."""

    height: float
    paint: Callable[[QPainter], object]
    keep_with_next: bool = False

    def draw(self, painter: QPainter, left: float, top: float) -> None:
        painter.save()
        painter.translate(left, top)
        self.paint(painter)
        painter.restore()


def total_height(pieces: Iterable[Piece]) -> float:
    return sum(piece.height for piece in pieces)


def kept_with_next(piece: Piece) -> Piece:
    return replace(piece, keep_with_next=True)


def space(height: float) -> Piece:
    return Piece(height, lambda painter: None)


def rectangle(width: float, height: float, colour: str) -> Piece:
    return Piece(height, lambda painter: painter.fillRect(QRectF(0, 0, width, height), QColor(colour)))


def stacked(pieces: Sequence[Piece]) -> Piece:
    """One piece that holds these from top to bottom."""

    def paint(painter: QPainter) -> None:
        top = 0.0
        for piece in pieces:
            piece.draw(painter, 0, top)
            top += piece.height

    return Piece(total_height(pieces), paint)


def padded(piece: Piece, above: float = 0.0, below: float = 0.0) -> Piece:
    return stacked([space(above), piece, space(below)])


def side_by_side(columns: Sequence[tuple[float, Piece]]) -> Piece:
    """One piece that holds these with their tops level. Each comes with its distance from the left."""

    def paint(painter: QPainter) -> None:
        for left, piece in columns:
            piece.draw(painter, left, 0)

    return Piece(max(piece.height for _, piece in columns), paint)


def line_by_line(columns: Sequence[tuple[float, Sequence[Piece]]]) -> list[Piece]:
    """Columns of lines side by side, as a piece for each line, so that a page can end between any two."""
    lefts = [left for left, _ in columns]
    rows = zip_longest(*[lines for _, lines in columns], fillvalue=space(0))
    return [side_by_side(list(zip(lefts, row, strict=True))) for row in rows]


def on_background(piece: Piece, width: float, colour: str) -> Piece:
    return side_by_side([(0, rectangle(width, piece.height, colour)), (0, piece)])


def plot(drawing: Drawing, size: QSizeF, reduction: float) -> Piece:
    """A plot of this size. It is laid out `reduction` times larger, so that its text shrinks to the page's."""

    def paint(painter: QPainter) -> None:
        widget = Plot(LIGHT)
        widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        widget.resize((size * reduction).toSize())
        widget.show_drawing(drawing)
        widget.show()
        widget.paint_into(painter, QRectF(QPointF(), size))
        widget.close()
        shiboken6.delete(widget)  # no event loop runs to do it while a long document is written

    return Piece(size.height(), paint)

"""The boxes from which an equation is built: glyphs, rows, fractions, roots and brackets.

Lengths are in pixels, and y runs downwards from the baseline. The proportions are multiples of the font's size.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen

_DRAWING_SIZE = 100  # glyphs are measured and drawn at this size and then scaled, so no device rounds them
_ASCENT = 0.8
_DESCENT = 0.24
_ITALIC_OVERHANG = 0.04


@dataclass(frozen=True)
class Box:
    """A part of an equation. `paint` draws it from the left end of its baseline, with the painter's pen."""

    width: float
    above: float
    below: float
    paint: Callable[[QPainter], None]
    in_parentheses: "Box | None" = None  # what it holds, if it is a pair of round brackets

    @property
    def height(self) -> float:
        return self.above + self.below

    def without_parentheses(self) -> "Box":
        return self.in_parentheses or self

    def draw(
        self, painter: QPainter, x: float, baseline: float, x_scale: float = 1, y_scale: float = 1
    ) -> None:
        painter.save()
        painter.translate(x, baseline)
        painter.scale(x_scale, y_scale)
        self.paint(painter)
        painter.restore()


class Placed(NamedTuple):
    """A box at its position inside another."""

    box: Box
    x: float = 0.0
    baseline: float = 0.0


def glyphs(text: str, size: float, italic: bool = False) -> Box:
    font = QFont(["Cambria", "Times New Roman", "DejaVu Serif"])
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(_DRAWING_SIZE)
    font.setItalic(italic)

    def paint(painter: QPainter) -> None:
        painter.scale(size / _DRAWING_SIZE, size / _DRAWING_SIZE)
        painter.setFont(font)
        painter.drawText(QPointF(), text)

    width = QFontMetricsF(font).horizontalAdvance(text) / _DRAWING_SIZE
    if italic:
        width += _ITALIC_OVERHANG
    return Box(width * size, _ASCENT * size, _DESCENT * size, paint)


def combined(parts: Sequence[Placed]) -> Box:
    def paint(painter: QPainter) -> None:
        for box, x, baseline in parts:
            box.draw(painter, x, baseline)

    width = max((part.x + part.box.width for part in parts), default=0.0)
    above = max((part.box.above - part.baseline for part in parts), default=0.0)
    below = max((part.box.below + part.baseline for part in parts), default=0.0)
    return Box(width, above, below, paint)


def row(boxes: Sequence[Box]) -> Box:
    """The boxes from left to right, on one baseline."""
    if len(boxes) == 1:
        return boxes[0]  # itself, so that its parentheses can still be dropped
    parts = []
    x = 0.0
    for box in boxes:
        parts.append(Placed(box, x))
        x += box.width
    return combined(parts)


def _polyline(points: Sequence[tuple[float, float]], size: float) -> Box:
    def paint(painter: QPainter) -> None:
        painter.setPen(QPen(painter.pen().color(), size / 18))
        painter.drawPolyline([QPointF(x, y) for x, y in points])

    xs, ys = zip(*points, strict=True)
    return Box(max(xs), -min(ys), max(ys), paint)


def stretched(sign: str, size: float, above: float, below: float, x_scale: float = 1.0) -> Box:
    """A bracket or an integral sign, made tall enough to reach this far above and below the baseline."""
    glyph = glyphs(sign, size)
    y_scale = max((above + below) / glyph.height, 1.0)
    baseline = 0.0
    if y_scale > 1:
        baseline = below - glyph.below * y_scale

    def paint(painter: QPainter) -> None:
        glyph.draw(painter, 0, baseline, x_scale, y_scale)

    return Box(glyph.width * x_scale, above, below, paint)


def fraction(numerator: Box, denominator: Box, size: float) -> Box:
    width = max(numerator.width, denominator.width) + 0.4 * size
    bar_y = -0.3 * size
    gap = 0.14 * size
    bar = _polyline([(0.08 * size, bar_y), (width, bar_y)], size)
    upper = Placed(numerator, (width - numerator.width) / 2, bar_y - gap - numerator.below)
    lower = Placed(denominator, (width - denominator.width) / 2, bar_y + gap + denominator.above)
    return combined([upper, lower, Placed(bar)])


def square_root(radicand: Box, size: float) -> Box:
    top = -radicand.above - 0.12 * size
    bottom = radicand.below
    left = 0.65 * size
    sign = [
        (0.0, bottom - 0.4 * size),
        (0.15 * size, bottom - 0.5 * size),
        (0.35 * size, bottom),
        (0.6 * size, top),
        (left + radicand.width, top),
    ]
    return combined([Placed(_polyline(sign, size)), Placed(radicand, left)])


def narrowed(box: Box, width: float) -> Box:
    """The box, reduced in proportion if it is wider than `width`."""
    scale = width / max(box.width, 1.0)
    if scale >= 1:
        return box

    def paint(painter: QPainter) -> None:
        box.draw(painter, 0, 0, scale, scale)

    return Box(width, box.above * scale, box.below * scale, paint)

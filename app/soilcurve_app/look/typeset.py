"""Equations set as in a book, from the plain text in which the equations' records hold them.

`a/b` is a fraction of the two runs of symbols that touch the stroke, so a space ends it. `x^n` is a power,
`x_s` a subscript, `√x` a root and `∫_a^b` an integral. Brackets grow with what they hold, and round ones that
only group a numerator, a denominator, a script or a root are not drawn. One letter is italic; a word is upright.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

_TOKEN = re.compile(r"[A-Za-z]+|\d+(?:\.\d+)?|\s+|.")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_EM = 100  # glyphs are measured and drawn at this size and then scaled, so that no device rounds them
_SCRIPT = 0.72


@dataclass(frozen=True)
class TypesetBox:
    """Set type, in pixels about its baseline. `ink` draws it from the origin, with the painter's pen."""

    width: float
    above: float
    below: float
    ink: Callable[[QPainter], None]
    inside: "TypesetBox | None" = None  # what a pair of round brackets holds

    @property
    def height(self) -> float:
        return self.above + self.below

    def draw(self, painter: QPainter, x: float, baseline: float, across: float = 1, down: float = 1) -> None:
        painter.save()
        painter.translate(x, baseline)
        painter.scale(across, down)
        self.ink(painter)
        painter.restore()


def _glyphs(text: str, size: float, italic: bool = False) -> TypesetBox:
    font = QFont(["Cambria", "Times New Roman", "DejaVu Serif"])
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(_EM)
    font.setItalic(italic)

    def ink(painter: QPainter) -> None:
        painter.scale(size / _EM, size / _EM)
        painter.setFont(font)
        painter.drawText(QPointF(), text)

    width = QFontMetricsF(font).horizontalAdvance(text) / _EM + 0.04 * italic
    return TypesetBox(width * size, 0.8 * size, 0.24 * size, ink)


def _placed(parts: Sequence[tuple[TypesetBox, float, float]]) -> TypesetBox:
    """Each part at its x and baseline."""

    def ink(painter: QPainter) -> None:
        for part, x, y in parts:
            part.draw(painter, x, y)

    return TypesetBox(
        max((x + part.width for part, x, _ in parts), default=0.0),
        max((part.above - y for part, _, y in parts), default=0.0),
        max((part.below + y for part, _, y in parts), default=0.0),
        ink,
    )


def _row(parts: Sequence[TypesetBox]) -> TypesetBox:
    if len(parts) == 1:
        return parts[0]
    return _placed([(part, sum(each.width for each in parts[:i]), 0.0) for i, part in enumerate(parts)])


def _stroke(size: float, *points: tuple[float, float]) -> TypesetBox:
    def ink(painter: QPainter) -> None:
        painter.setPen(QPen(painter.pen().color(), size / 18))
        painter.drawPolyline([QPointF(*each) for each in points])

    xs, ys = zip(*points, strict=True)
    return TypesetBox(max(xs), -min(ys), max(ys), ink)


def _stretched(sign: str, size: float, above: float, below: float, across: float = 1.0) -> TypesetBox:
    glyph = _glyphs(sign, size)
    down = max((above + below) / glyph.height, 1.0)
    baseline = below - glyph.below * down if down > 1 else 0.0
    return TypesetBox(
        glyph.width * across, above, below, lambda painter: glyph.draw(painter, 0, baseline, across, down)
    )


def _fraction(top: TypesetBox, bottom: TypesetBox, size: float) -> TypesetBox:
    width, axis, gap = max(top.width, bottom.width) + 0.4 * size, -0.3 * size, 0.14 * size
    return _placed(
        [
            (top, (width - top.width) / 2, axis - gap - top.below),
            (bottom, (width - bottom.width) / 2, axis + gap + bottom.above),
            (_stroke(size, (0.08 * size, axis), (width, axis)), 0, 0),
        ]
    )


def _root(of: TypesetBox, size: float) -> TypesetBox:
    top, left = -of.above - 0.12 * size, 0.65 * size
    hook = (0, of.below - 0.4 * size), (0.15 * size, of.below - 0.5 * size), (0.35 * size, of.below)
    return _placed([(_stroke(size, *hook, (0.6 * size, top), (left + of.width, top)), 0, 0), (of, left, 0)])


def _bare(part: TypesetBox) -> TypesetBox:
    return part.inside or part


class _Notation:
    """Reads the tokens once, from the left. In a script a fraction keeps its stroke."""

    def __init__(self, text: str, size: float) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._size = size

    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def terms(self, size: float, closing: str = "") -> list[TypesetBox]:
        """A line may break between any two."""
        found = []
        while self._next() not in ("", closing):
            term = self._run(size, closing)
            while self._next() == "/":
                self._take()
                under = self._run(size, closing)
                if size < self._size:
                    term = _row([term, _glyphs("/", size), under])
                else:
                    term = _fraction(_bare(term), _bare(under), size)
            if self._next().isspace():
                term = _row([term, _glyphs(self._take(), size * 0.85)])
            found.append(term)
        return found

    def _run(self, size: float, closing: str) -> TypesetBox:
        parts: list[TypesetBox] = []
        while self._next().strip() not in ("", "/", closing):
            if parts and self._next() in ",;":
                break
            parts.append(self._scripted(size, "_^"))
        return _row(parts)

    def _scripted(self, size: float, marks: str) -> TypesetBox:
        base, small = self._atom(size), size * _SCRIPT
        parts = [(base, 0.0, 0.0)]
        while self._next() and self._next() in marks:
            if self._take() == "_":
                parts.append((_bare(self._atom(small)), base.width, base.below))
            else:
                sign = [self._atom(small)] if self._next() == "−" else []
                power = self._scripted(small, "_")
                power = _row([*sign, power]) if sign else _bare(power)
                parts.append((power, base.width, 0.4 * size - base.above))
        return _placed(parts) if len(parts) > 1 else base

    def _atom(self, size: float) -> TypesetBox:
        token = self._take()
        if token in _CLOSING:
            held = _row(self.terms(size, _CLOSING[token]))
            left, right = (_stretched(each, size, held.above, held.below) for each in (token, self._take()))
            whole = _row([left, held, right])
            return TypesetBox(
                whole.width, whole.above, whole.below, whole.ink, held if token == "(" else None
            )
        if token == "√":
            return _root(_bare(self._scripted(size, "_")), size)
        if token == "∫":
            return _stretched(token, size, 1.5 * size, 0.8 * size, 1.4)
        return _glyphs(token, size, len(token) == 1 and token.isalpha())


def typeset(notation: str, size: float = 14.0, width: float = math.inf) -> TypesetBox:
    """With letters of `size` pixels, in lines no wider than `width` that hang from the origin."""
    lines: list[list[TypesetBox]] = [[]]
    for term in _Notation(notation, size).terms(size):
        if lines[-1] and sum(each.width for each in lines[-1]) + term.width > width:
            lines.append([])
        lines[-1].append(term)
    parts, y = [], 0.0
    for line in map(_row, lines):
        parts.append((line, 0.0, y + line.above))
        y += line.height + 0.3 * size
    whole = _placed(parts)
    if (by := width / max(whole.width, 1.0)) >= 1:
        return whole
    return TypesetBox(width, whole.above * by, whole.below * by, lambda on: whole.draw(on, 0, 0, by, by))


def equation_image(notation: str, size: float = 14.0, colour: str = "black", ratio: float = 2.0) -> QImage:
    """On a clear ground, with `ratio` device pixels to each pixel."""
    setting = typeset(notation, size)
    across, down = (math.ceil((each + 4) * ratio) for each in (setting.width, setting.height))
    image = QImage(across, down, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(colour))
        setting.draw(painter, 2, 2 + setting.above)
    return image

"""Equations set as in a book, from the plain text in which the equations' records hold them.

`a/b` is a fraction of the two runs of symbols that touch the stroke, so a space ends it. `x^n` is a power,
`x_s` a subscript, `√x` a root and `∫_a^b` an integral. Brackets grow with what they hold, and round ones that
only group a numerator, a denominator, a script or a root are not drawn. One letter is italic; a word is upright.
"""

import math
import re
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter

from soilcurve_app.look.math_boxes import (
    Box,
    Placed,
    combined,
    fraction,
    glyphs,
    narrowed,
    row,
    square_root,
    stretched,
)

_TOKEN = re.compile(r"[A-Za-z]+|\d+(?:\.\d+)?|\s+|.")  # a word, a number, spaces or one sign
_END = ""  # the token after the last
_CLOSING_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_IMAGE_MARGIN = 2  # pixels

# Multiples of the font's size.
_SCRIPT_SIZE = 0.72
_SPACE_SIZE = 0.85
_POWER_DROP = 0.4  # of its baseline, below the top of what it raises
_LINE_GAP = 0.3


class _Parser:
    """Turns notation into boxes, by recursive descent: terms, then products, then scripts, then atoms."""

    def __init__(self, notation: str, size: float) -> None:
        self._tokens: list[str] = _TOKEN.findall(notation)[::-1]  # the next one is last
        self._full_size = size

    def _peek(self) -> str:
        return self._tokens[-1] if self._tokens else _END

    def _take(self) -> str:
        return self._tokens.pop() if self._tokens else _END

    def terms(self, size: float, closing: str = _END) -> list[Box]:
        """The terms up to the closing bracket, each with the space after it. A line may break between any two."""
        terms = []
        while self._peek() not in (_END, closing):
            term = self._product(size, closing)
            while self._peek() == "/":
                self._take()
                term = self._quotient(term, self._product(size, closing), size)
            if self._peek().isspace():
                term = row([term, glyphs(self._take(), size * _SPACE_SIZE)])
            terms.append(term)
        return terms

    def _quotient(self, numerator: Box, denominator: Box, size: float) -> Box:
        is_in_script = size < self._full_size
        if is_in_script:
            return row([numerator, glyphs("/", size), denominator])
        return fraction(numerator.without_parentheses(), denominator.without_parentheses(), size)

    def _product(self, size: float, closing: str) -> Box:
        """The symbols up to a space, a stroke, a comma or the closing bracket."""
        factors: list[Box] = []
        while self._peek().strip() not in (_END, "/", closing):
            if factors and self._peek() in (",", ";"):
                break
            factors.append(self._with_scripts(size, ("_", "^")))
        return row(factors)

    def _with_scripts(self, size: float, marks: tuple[str, ...]) -> Box:
        """An atom with any subscript and power, as far as `marks` allows them."""
        base = self._atom(size)
        script_size = size * _SCRIPT_SIZE
        scripts = []
        while self._peek() in marks:
            if self._take() == "_":
                subscript = self._atom(script_size).without_parentheses()
                scripts.append(Placed(subscript, base.width, base.below))
            else:
                scripts.append(Placed(self._power(script_size), base.width, _POWER_DROP * size - base.above))
        if not scripts:
            return base
        return combined([Placed(base), *scripts])

    def _power(self, size: float) -> Box:
        if self._peek() == "−":
            minus = self._atom(size)
            return row([minus, self._with_scripts(size, ("_",))])
        return self._with_scripts(size, ("_",)).without_parentheses()

    def _atom(self, size: float) -> Box:
        token = self._take()
        if token in _CLOSING_BRACKETS:
            return self._bracketed(token, size)
        if token == "√":
            radicand = self._with_scripts(size, ("_",))
            return square_root(radicand.without_parentheses(), size)
        if token == "∫":
            return stretched(token, size, above=1.5 * size, below=0.8 * size, x_scale=1.4)
        is_one_letter = len(token) == 1 and token.isalpha()
        return glyphs(token, size, italic=is_one_letter)

    def _bracketed(self, opening: str, size: float) -> Box:
        contents = row(self.terms(size, _CLOSING_BRACKETS[opening]))
        left = stretched(opening, size, contents.above, contents.below)
        right = stretched(self._take(), size, contents.above, contents.below)
        whole = row([left, contents, right])
        if opening == "(":
            return replace(whole, in_parentheses=contents)
        return whole


def _wrapped(terms: list[Box], width: float) -> list[Box]:
    """The terms in lines, each as long as fits the width."""
    lines: list[list[Box]] = [[]]
    for term in terms:
        used_width = sum(box.width for box in lines[-1])
        if lines[-1] and used_width + term.width > width:
            lines.append([])
        lines[-1].append(term)
    return [row(line) for line in lines]


def typeset(notation: str, size: float = 14.0, width: float = math.inf) -> Box:
    """The equation in letters of `size` pixels, in lines no wider than `width` that hang from the origin."""
    terms = _Parser(notation, size).terms(size)
    lines = []
    top = 0.0
    for line in _wrapped(terms, width):
        lines.append(Placed(line, baseline=top + line.above))
        top += line.height + _LINE_GAP * size
    return narrowed(combined(lines), width)


def equation_image(notation: str, size: float = 14.0, colour: str = "black", ratio: float = 2.0) -> QImage:
    """A picture of the equation on a transparent background, with `ratio` device pixels to each pixel."""
    equation = typeset(notation, size)
    width = math.ceil((equation.width + 2 * _IMAGE_MARGIN) * ratio)
    height = math.ceil((equation.height + 2 * _IMAGE_MARGIN) * ratio)
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(colour))
        equation.draw(painter, _IMAGE_MARGIN, _IMAGE_MARGIN + equation.above)
    return image

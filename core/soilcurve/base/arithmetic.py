"""Formulas typed as in a spreadsheet: numbers, pi, + - * / ^ and brackets.

They have a small parser of their own, so that nothing typed is ever run as code.
"""

import math
import re

from soilcurve.base.numerals import meanings

_TOKEN = re.compile(r"[0-9.,]+(?:e[+-]?[0-9]+)?|pi(?:\(\))?|\S")
_PLAIN_SYMBOLS = str.maketrans({"−": "-", "–": "-", "×": "*", "÷": "/", "π": "pi"})
_MAX_LENGTH = 200  # characters, which also bounds the depth of the brackets


class _Parser:
    """A recursive-descent parser that evaluates as it reads. A faulty formula raises `ValueError`."""

    def __init__(self, formula: str) -> None:
        self._tokens: list[str] = _TOKEN.findall(formula.lower().translate(_PLAIN_SYMBOLS))

    def evaluate(self) -> float:
        value = self._sum()
        if self._tokens:
            raise ValueError("text follows the formula")
        return value

    def _accept(self, *wanted: str) -> str:
        """Consume and return the next token if it is one of `wanted`. Otherwise return ''."""
        if self._tokens and self._tokens[0] in wanted:
            return self._tokens.pop(0)
        return ""

    def _sum(self) -> float:
        value = self._product()
        while operator := self._accept("+", "-"):
            if operator == "+":
                value += self._product()
            else:
                value -= self._product()
        return value

    def _product(self) -> float:
        value = self._power()
        while operator := self._accept("*", "/"):
            if operator == "*":
                value *= self._power()
            else:
                value /= self._power()
        return value

    def _power(self) -> float:
        # Spreadsheets and algebra disagree on -2^2 and 2^3^2, so neither is read without brackets.
        sign = self._accept("+", "-")
        base = self._operand()
        if sign == "-":
            return -base
        if not self._accept("^"):
            return base

        exponent_sign = self._accept("+", "-")
        exponent = self._operand()
        if exponent_sign == "-":
            exponent = -exponent
        return math.pow(base, exponent)

    def _operand(self) -> float:
        if self._accept("pi", "pi()"):
            return math.pi
        if self._accept("("):
            value = self._sum()
            if not self._accept(")"):
                raise ValueError("a bracket is open")
            return value
        return self._number()

    def _number(self) -> float:
        if not self._tokens:
            raise ValueError("a number is missing")
        token = self._tokens.pop(0)
        values = meanings(token)
        has_ambiguous_comma = len(values) > 1 and "," in token
        if not values or has_ambiguous_comma:
            raise ValueError("not one number")
        return values[0]


def evaluate_formula(text: str) -> str:
    """Evaluate a text that starts with '='. Any other text, or a faulty formula, comes back as it is.

    The result has an exponent, so that its point cannot be taken for a thousands separator.
    """
    formula = text.lstrip()
    if not formula.startswith("=") or len(text) > _MAX_LENGTH:
        return text
    try:
        value = _Parser(formula[1:]).evaluate()
    except (ValueError, ArithmeticError, RecursionError):
        return text
    if not math.isfinite(value):
        return text
    return f"{value:.11e}"

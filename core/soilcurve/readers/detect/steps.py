"""Headings that give a suction or a sieve size, such as 'θ at 33 kPa' or 'Passing 0.063 mm'."""

import re
from dataclasses import dataclass
from functools import lru_cache

from soilcurve.readers.detect.headings import classify
from soilcurve.readers.layout.record import Step
from soilcurve.readers.layout.sieves import NUMBER_SIGN, named_opening, names_pan
from soilcurve.readers.layout.units import normalised, unit_named
from soilcurve.readers.sheets.cells import rough_number

_NUMBER = r"\d+(?:[.,]\d+)*(?:/\d+)?"
_UNIT = r"(?P<unit>kpa|hpa|mpa|mbar|bars?|cm|atm|psi|mm|[μu]m|microns?)(?: ?(?:h2o|of water))?(?![\w/])"
_SIZE_CLASS = re.compile(
    rf"(?<![\d.,])(?P<first>{_NUMBER}) ?(?:-|–|to) ?(?P<second>{_NUMBER}) ?(?P<unit>mm|[μu]m)\b"
)
_WITH_UNIT = re.compile(rf"(?<![\d.,])-?(?P<number>{_NUMBER}) ?\(?{_UNIT}\)?")
_PF = re.compile(rf"(?<![a-z])pf[ =]*(?P<number>-?{_NUMBER})")
_NAMED_SIEVE = re.compile(rf"""(?<![a-z]){NUMBER_SIGN} ?\d+\b|(?:\d[ -])?\d(?:[/.]\d+)? ?(?:"|in\b|inch)""")
_SATURATED = re.compile(r"(?:@|\bat) ?sat\w*")
_BARE_NUMBER = re.compile(rf"(?<![\w.,/-])-?(?P<number>{_NUMBER})(?![\w/])")
_LONE_UNIT = re.compile(rf"(?<![\w/])(?:{_UNIT}|(?P<pf>pf)\b)")
_LINKING_WORDS = re.compile(
    r"\b(at|on|of|than|matric|applied|suction|tension|potential|pressure|head|sieves?|sizes?|openings?|particle|"
    r"grain|diameter)\b|[@<≤>ψ,]|[(\[] *[)\]]"
)
_SIZE_UNITS = ("mm", "µm")
_LONGEST_HEADING = 160  # characters


@dataclass(frozen=True)
class StepHeading:
    """What a heading says: the step, whether that is a size, a suction or not clear, and its other `words`.

    `bound` is '<' or '>' for the likes of '<0.002 mm', and 'between' for a class of sizes, whose step is its finest.
    """

    step: Step
    quantity: str
    words: str
    bound: str = ""


def _value(text: str) -> float | None:
    """A number, or a fraction such as the 1/3 of '1/3 bar'. A comma before three digits separates thousands."""
    numerator, _, denominator = text.partition("/")
    value = rough_number(numerator)
    if value is not None and denominator.strip("0"):
        return value / int(denominator)
    return value


def _unit(text: str) -> str | None:
    return unit_named("diameter", text) or unit_named("suction", text)


def unit_in(text: str) -> str | None:
    """The unit of suction or of size that stands alone in a text, as in 'Sieve size (mm)'."""
    match = _LONE_UNIT.search(normalised(text))
    if match is None:
        return None
    return "pF" if match["pf"] else _unit(match["unit"])


def quantity_in(text: str, unit: str | None) -> str:
    """'suction' or 'diameter', if a text or the unit shows which a step is."""
    words = normalised(text)
    if re.search(r"suction|tension|potential|pressure|\bhead\b|h2o|ψ", words):
        return "suction"
    if re.search(r"sieve|size|opening|diameter|passing|finer|retained", words) or unit in _SIZE_UNITS:
        return "diameter"
    return "suction" if unit else ""


def _without(text: str, match: re.Match[str]) -> str:
    return f"{text[: match.start()]} {text[match.end() :]}"


def _other_words(text: str) -> str:
    for _ in range(2):  # brackets may be left empty by the first pass
        text = _LINKING_WORDS.sub(" ", text)
    return " ".join(text.split())


def _step_and_rest(text: str) -> tuple[float | None, str | None, str]:
    """The number in a normalised heading, its unit, and the text without them."""
    if match := _PF.search(text):
        return _value(match["number"]), "pF", _without(text, match)
    if match := _WITH_UNIT.search(text):
        return _value(match["number"]), _unit(match["unit"]), _without(text, match)
    if (match := _NAMED_SIEVE.search(text)) and (opening := named_opening(match[0])):
        return opening, "mm", _without(text, match)
    if match := _SATURATED.search(text):
        return 0.0, "kPa", _without(text, match)
    numbers = list(_BARE_NUMBER.finditer(text))
    if len(numbers) != 1:
        return None, None, text
    rest = _without(text, numbers[0])
    unit = unit_in(rest)
    value = rough_number(numbers[0][0]) if unit == "pF" else _value(numbers[0]["number"])
    return value, unit, _LONE_UNIT.sub(" ", rest, count=1)


@lru_cache(maxsize=8192)
def step_heading(heading: str) -> StepHeading | None:
    """The step that a heading gives, if it gives one."""
    if len(heading) > _LONGEST_HEADING:
        return None
    text = normalised(heading)
    if match := _SIZE_CLASS.search(text):
        finest = min(_value(match["first"]) or 0.0, _value(match["second"]) or 0.0)
        return StepHeading(
            Step(finest, _unit(match["unit"])), "diameter", _other_words(_without(text, match)), "between"
        )
    last_word = text.rpartition(" ")[2]
    if names_pan(last_word) and (last_word == text or classify(text).role == "retained"):
        return StepHeading(Step(0.0, "mm"), "diameter", _other_words(text.removesuffix(last_word)))
    value, unit, rest = _step_and_rest(text)
    if value is None:
        return None
    quantity = quantity_in(text, unit)
    if unit == "cm" and not quantity_in(text, None):
        unit = None  # '10 cm' may be a depth, so the user is asked
    bound = "<" if re.search("[<≤]", text) else ">" if ">" in text else ""
    return StepHeading(Step(value, unit), quantity, _other_words(rest), bound)

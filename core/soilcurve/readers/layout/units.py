"""The units that a file may use for each role, and how people spell them."""

import re
import unicodedata
from dataclasses import replace

from soilcurve.base.units import LENGTHS, TIMES, UNITS, WATER_UNIT_WEIGHT, Unit
from soilcurve.readers.layout.roles import DECLARED_FIELDS, INDEX_ROLES, TEXTURE_ROLES, WATER_ROLES

RELATIVE = "relative to ks"
SIEVE_NUMBER = "sieve number"
LOGARITHM = r"\b(log|lg) ?(10)?"
_METRES = LENGTHS | {"µm": 1e-6}


def _units(quantity: str, *more: Unit) -> dict[str, Unit]:
    """The program's own units of a quantity, and some more, by name."""
    return {**UNITS.get(quantity, {}), **{unit.name: unit for unit in more}}


def _with_logarithms(units: dict[str, Unit]) -> dict[str, Unit]:
    linear = [unit for unit in units.values() if not unit.logarithmic]
    logarithms = [replace(unit, name=f"log {unit.name}", logarithmic=True) for unit in linear]
    return units | {unit.name: unit for unit in logarithms}


def _lengths(*names: str) -> dict[str, Unit]:
    """Units of a length that is kept in mm."""
    return {name: Unit(name, _METRES[name] * 1000) for name in names}


_SUCTIONS = _units(
    "suction",
    Unit("in", WATER_UNIT_WEIGHT * 0.0254),
    Unit("kgf/cm²", 10 * WATER_UNIT_WEIGHT),
    Unit("mm", WATER_UNIT_WEIGHT / 1000),
    Unit("ft", WATER_UNIT_WEIGHT * 0.3048),
    Unit("atm", 101.325),
)
_SPEEDS = [
    Unit(f"{length}/{time}", metres / seconds)
    for length, metres in _METRES.items()
    for time, seconds in TIMES.items()
]
_PERMEABILITIES = _with_logarithms(_units("k", *_SPEEDS, Unit(RELATIVE)))
_STRESSES = {"Pa": 1e-3, "kPa": 1.0, "MPa": 1e3, "GPa": 1e6}  # in kPa
_SHARES = _units("water")
_GRAVIMETRIC = _units("water", Unit("g/kg", 1e-3))
_DENSITIES = _units("density", Unit("kN/m³", 1000 / WATER_UNIT_WEIGHT))
_MASSES = _units("", Unit("g"), Unit("kg", 1000.0))


def _declared_units(quantity: str) -> dict[str, Unit]:
    """The units of a quantity. One that the program shows in a single unit goes by that unit's name."""
    if quantity in UNITS:
        return _units(quantity)
    if quantity in _STRESSES:
        return {name: Unit(name, kpa / _STRESSES[quantity]) for name, kpa in _STRESSES.items()}
    return {quantity: Unit(quantity)}


ROLE_UNITS: dict[str, dict[str, Unit]] = {
    "suction": _with_logarithms(_SUCTIONS),
    **dict.fromkeys(("theta", "saturation", "porosity", "passing"), _SHARES),
    **dict.fromkeys(("w", "water", "initial_w"), _GRAVIMETRIC),
    **dict.fromkeys(("k", "ks"), _PERMEABILITIES),
    **dict.fromkeys(("density", "dry_density"), _DENSITIES),
    **dict.fromkeys(("retained", "cumulative"), _MASSES | _SHARES),
    **dict.fromkeys(("total_mass", "tare", "wet_mass", "dry_mass"), _MASSES),
    **dict.fromkeys(("width", "thickness"), _lengths("mm", "cm", "m", "in")),
    "volume": _units("", Unit("cm³"), Unit("mm³", 1e-3), Unit("m³", 1e6)),
    "diameter": _lengths("mm", "µm", "cm", "in") | {SIEVE_NUMBER: Unit(SIEVE_NUMBER)},
    **dict.fromkeys((*INDEX_ROLES, "theta_s", "theta_r"), _SHARES),
    **dict.fromkeys(TEXTURE_ROLES, _GRAVIMETRIC),
    "depth": _lengths("m", "cm", "mm", "ft", "in"),
    # A published curve converts its own parameters, so these are only names.
    "alpha": {name: Unit(name) for name in ("1/cm", "1/m", "1/kPa", "1/hPa")},
    "a": {name: Unit(name) for name in ("kPa", "cm", "m", "hPa", "MPa", "Pa", "bar", "psf")},
    **{key: _declared_units(measured.quantity) for key, measured in DECLARED_FIELDS.items()},
}
"""The units of each role that has any, by name."""

_PER = r"(?: ?/ ?| per | )"
_WATER_COLUMN = r"(?: ?(?:of )?(?:h2o|water|wc|ws|head))?"
_LENGTH_SPELLINGS = {"m": "m", "cm": "cm", "mm": "mm", "ft": "ft", "in": "in", "µm": "[μu]m"}
_TIME_SPELLINGS = {"s": "s|sec", "min": "min", "h": "h|hr|hour", "day": "d|day"}
_SPELLINGS = {
    **{
        f"{length}/{time}": rf"{spelled}{_PER}(?:{written})(?: ?-1)?"
        for length, spelled in _LENGTH_SPELLINGS.items()
        for time, written in _TIME_SPELLINGS.items()
    },
    "kg/m³": rf"kg{_PER}?m ?-?3",
    "g/cm³": rf"g{_PER}?(?:cm ?-?3|cc|ml)|(?:mg|t){_PER}m ?-?3|kg{_PER}(?:l|dm3)",
    "pcf": rf"pcf|lbs?{_PER}ft3",
    "kN/m³": rf"kn{_PER}m ?-?3",
    "%": r"%|percent(?:age)?|pct|perc",
    "g/kg": rf"g{_PER}kg(?: ?-1)?|mg{_PER}g(?: ?-1)?",
    "fraction": rf"c?m3{_PER}c?m ?-?3|k?g{_PER}k?g(?: ?-1)?|v/v|w/w|frac(?:tion)?|decimal",
    "kgf/cm²": rf"kgf?{_PER}cm ?-?2",
    "kPa": rf"k(?:ilo)? ?pa|kn{_PER}m2|c ?bars?|centi ?bars?|kilo ?pascals?|j/kg|кпа",
    "hPa": r"h ?pa|m ?bars?|milli ?bars?|hecto ?pascals?",
    "MPa": r"m ?pa|mega ?pascals?",
    "GPa": r"gpa",
    "Pa": r"pa|pascals?",
    "bar": r"bars?",
    "pF": r"pf",
    "atm": r"atm",
    "psf": r"psf",
    "cm³": r"cm3|cc|ml",
    "mm³": r"mm3",
    "m³": r"m3",
    "µm": r"[μu]m|microns?|micromet(?:er|re)s?",
    "cm": rf"(?:cm|centimet(?:er|re)s?){_WATER_COLUMN}",
    "mm": rf"mm{_WATER_COLUMN}",
    "m": rf"(?:m|met(?:er|re)s){_WATER_COLUMN}",
    "ft": rf"(?:ft|feet){_WATER_COLUMN}",
    "in": rf"inch(?:es)?{_WATER_COLUMN}|(?<=[(\[])in(?=[)\]])",
    "kg": r"kg",
    "g": r"g|grams?",
    "psi": r"psi",
}
"""A pattern for each unit, in normalised text. The first that is found counts, so 'm/s' comes before 'm'."""


def _whole_word(pattern: str) -> str:
    """A unit may follow a digit, as in '33kPa', but not a letter."""
    return rf"(?<![^\W\d])(?:{pattern})(?!\w)"


_PATTERNS = {name: re.compile(_whole_word(pattern)) for name, pattern in _SPELLINGS.items()}
_PATTERNS["%"] = re.compile(_SPELLINGS["%"])
_ANY_UNIT = re.compile(_SPELLINGS["%"] + "|" + _whole_word("|".join(_SPELLINGS.values())))
_DIMENSIONLESS = re.compile(r"[(\[][-–][)\]]")
_FOREIGN_UNIT = re.compile(r"\bhg\b|mmhg|\bx ?10|×|\b10 ?\^|\b1e-?\d|\bln\b|/ ?100\b")
_MULTIPLIER = re.compile(r"[(\[/,*] ?(10+|0[.,]\d+|e-\d+)(?!\d)")  # as in 'k (10⁻⁹ m/s)'
_JOINED_WORDS = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|[KM]Pa)")  # as in 'WaterContent'
_PLAIN_SYMBOLS = str.maketrans({"_": " ", "ϑ": "θ", "−": "-", "^": ""})
_BESIDE_A_UNIT = re.compile(r"\W*(vol|mass|wt|log ?(10)?)?\W*")


def normalised(text: str) -> str:
    """A text in lower case, with single spaces between its words and plain forms of its symbols."""
    text = unicodedata.normalize("NFKC", text)
    text = _JOINED_WORDS.sub(" ", text)
    text = text.lower().translate(_PLAIN_SYMBOLS)
    return " ".join(text.split())


def _is_symbol(name: str, text: str, start: int) -> bool:
    """Whether what looks like a unit at `start` is a symbol: a leading psi, g or m, or the subscript of θ."""
    if start == 0:
        return name in ("psi", "g", "m") and text != "g"
    return name in ("g", "m") and text[:start] in ("θ ", "theta ")


def split_unit(text: str) -> tuple[str | None, str]:
    """The unit that a normalised text names, and the text without it."""
    if _ANY_UNIT.search(text):
        for name, pattern in _PATTERNS.items():
            for match in pattern.finditer(text):
                if not _is_symbol(name, text, match.start()):
                    return name, f"{text[: match.start()]} {text[match.end() :]}"
    # This comes last, because 'pF [-]' has a unit although it has no dimension.
    if _DIMENSIONLESS.search(text):
        return "fraction", _DIMENSIONLESS.sub(" ", text)
    return None, text


def is_unit(text: str) -> bool:
    """Whether a cell in a row of units could hold this text. A dash or nothing stands for no unit."""
    if text in "-–—":
        return True
    bare = normalised(text).strip("()[]")
    unit, rest = split_unit(f"({bare})")
    return unit is not None and _BESIDE_A_UNIT.fullmatch(rest) is not None


def with_logarithm(unit: str | None, rest: str) -> str | None:
    """The unit's logarithm, if the `rest` of its heading names one."""
    if re.search(LOGARITHM, rest) and unit != "pF":
        return f"log {unit}"
    return unit


def usable_unit(role: str, unit: str | None, heading: str) -> str | None:
    """`unit`, if it is one of this role's and the heading puts no factor on it."""
    if unit not in ROLE_UNITS.get(role, ()) or _FOREIGN_UNIT.search(heading.lower()):
        return None
    if role not in WATER_ROLES and _MULTIPLIER.search(normalised(heading)):
        return None
    return unit


def heading_unit(role: str, heading: str) -> str | None:
    """The unit that a heading states for a column in this role, whatever its words."""
    unit, rest = split_unit(normalised(heading[:200]).lstrip("# "))
    if role == "alpha":  # '1/cm', 'cm-1' and 'per cm' all leave the unit itself
        is_inverse = re.search(r"1 ?/|- ?1|\bper\b|/", rest) and not re.search(LOGARITHM, rest)
        return f"1/{unit}" if is_inverse and f"1/{unit}" in ROLE_UNITS[role] else None
    return usable_unit(role, with_logarithm(unit, rest), heading)


def unit_named(role: str, text: str) -> str | None:
    """The unit of this role that a text names, if it names nothing else."""
    if text in ROLE_UNITS[role]:
        return text
    unit, rest = split_unit(f"({normalised(text)})")
    if unit in ROLE_UNITS[role] and not rest.strip("() "):
        return unit
    return None

"""What a column's heading or a value's label means, by its words alone."""

import re
from dataclasses import dataclass
from functools import lru_cache

from soilcurve.chain.kinds import KINDS
from soilcurve.readers.detect.branches import branch_named
from soilcurve.readers.layout.roles import DECLARED_FIELDS, WATER_ROLES
from soilcurve.readers.layout.units import (
    LOGARITHM,
    RELATIVE,
    ROLE_UNITS,
    normalised,
    split_unit,
    usable_unit,
    with_logarithm,
)

BARE_S = "s"
"""The role of the heading 'S' until its neighbours show whether it is a suction or a degree of saturation."""
_LONGEST_HEADING = 120  # characters: a longer text is a remark

_TRANSLATIONS = {
    "suction": r"succi[oó]n|suc[cç][aã]o|suzione|saugspannung|wasserspannung|(基质|基質|总)?吸力|サクション"
    r"|흡입력|(матричное )?всасывани\w+|всасывающее давление",
    "saturation": r"gra(do|u) d[ei] satura\w+|degr[eé] de saturation|sättigungsgrad|饱和度|飽和度",
    "water content": r"wassergehalt|teneur en eau|(contenido de )?humedad|(teor de )?umidade|含水[率量比]"
    r"|함수비|влажность",
    "volumetric": r"volum[eé]tri\w+|volumique|体积|体積|체적|объ[её]мная",
    "gravimetric": r"gravim[eé]tri\w+|massique|pondérale|质量|重量|중량|весовая|массовая",
    "void ratio": r"porenzahl|indice des vides|[ií]ndice de va[cz][ií]os|relación de vacíos|孔隙比|間隙比"
    r"|간극비|коэффициент пористости",
    "liquid limit": r"l[ií]mite (l[ií]quido|de liquide[zx])|limite de liquidité|flie(ß|ss)grenze|液限|液性限界",
    "plastic limit": r"l[ií]mite (pl[aá]stico|de plasticidade?)|limite de plasticité|ausrollgrenze|塑限|塑性限界",
    "sample": r"试样(编号)?|土样(编号)?|試料(名|番号)?|시료|образец|проба",
    "opening": r"\b(abertura|ouverture|apertura|maschenweite|siebweite|tamiz|tamis|peneira)\b",
    "retained": r"\b(retenid[ao]|retid[ao]|refus|trattenuto|(sieb)?rückstand)\b",
    "cumulative": r"\b(acumulad[ao]|cumulée?s?)\b",
    "passing": r"\b(que pasa|pasa|passante?|tamisat|(sieb)?durchgang)\b",
}
"""Patterns for other languages' words, by the English that replaces them."""
_ANY_FOREIGN = re.compile("|".join(_TRANSLATIONS.values()))

MODELLED = re.compile(r"predict|\bpred\b|\bfit(s|ted|ting)?\b|model|simulat|estimat|\bcalc|comput|theor")
_STATISTIC = re.compile(
    r"error|residual|squared|\b(sse?|sd|se|std|stdev|diff|delta|min|max|ci)\b|deviat|uncert|change"
)
_FILLERS = re.compile(
    rf"{LOGARITHM}|\b(measured|observed|obs|meas|eval\w*|lab|mean|average|avg|value|drying|wetting"
    r"|predicted|pred|fitted|calculated|calc|computed|modell?e?d?|estimated)\b"
)
_REPLICATE = re.compile(r"( (rep\w*|sample|specimen|core|test))? ?[1-9]$| (rep\w*|sample|specimen) \w+$")
_BY_VOLUME = re.compile(r"c?m3\W+c?m\W*3|v/v")
_BY_MASS = re.compile(r"g\W+k?g|w/w")
_CONTENT = r"(water|moisture)( ?content)?"
_VESSEL = r"(tare|tin|can|cup|ring|dish|container)"
_WEIGHED = r"(mass|weight|wt)"
_OF_SPECIMEN = r"((specimen|sample|ring|disc|disk|core|total) )?"
_MEANINGS = [
    *((key, KINDS[key].heading) for key in DECLARED_FIELDS),
    ("liquid_limit", r"liquid limit( (ll|w ?l))?|ll|w ?l"),
    ("plastic_limit", r"plastic limit( (pl|w ?p))?|pl"),
    ("plasticity_index", r"plastic\w* index( (pi|i ?p))?|pi|i ?p"),
    ("natural_w", rf"(natural|in situ|field) {_CONTENT}( w ?n?)?|nmc|w ?n(at)?"),
    ("gs", r".*specific gravity.*|g ?s|s ?g|relative density of solids"),
    ("gs", r".*(particle|grain|solids?) density.*|density of (the )?solid.*|(ρ|rho) ?s"),
    ("", r".*(density.*water|water.*density|(ρ|rho) ?w\b|\bfinal\b|\bpaper\b|\blimit\b|stress|confin).*"),
    ("dry_density", r".*dry (bulk )?(density|unit weight).*|(ρ|rho|γ|gamma) ?d"),
    (
        "density",
        r"(initial )?((total|wet|moist) (bulk )?(density|unit weight).*|density( ρ)?|(ρ|rho) ?[t0o]?)",
    ),
    ("density", r"(initial )?bulk (density|unit weight).*"),
    ("initial_e", r"initial void ratio.*|e ?[0o]|initial e"),
    ("", r"(initial|saturated) (vol|θ|theta|deg|sat|sr?\b).*|(initial|saturated).*\bvol.*"),
    (
        "initial_w",
        rf"(initial|saturated) (grav\w* )?({_CONTENT}|w c|w|mc|wc)( w ?[0ois]?)?|w ?(0|o|i|s|sat|init|initial)",
    ),
    ("porosity", r"(total |initial )?porosity( n)?"),
    ("ks", r"k ?(s|sat)|sat\w* (hydraulic |coefficient of )?(conductivity|permeability|k).*"),
    ("total_mass", r"(total|initial) (oven )?(dry )?(sample |specimen )?(mass|weight)"),
    ("moisture_ratio", r"(moisture|water) ratio( [θν])?"),
    ("k", r"(?!.*(electr|therm)).*(conductivity|permeability).*|k( (w|r|rel|relative|unsat|h|ψ))?|k[rw]"),
    ("void_ratio", r".*voids? ?ratio.*|e"),
    ("saturation", r".*deg\w* (of )?sat.*|(water )?saturation( (s|sr|ratio|degree))?|s ?[rw]|sat"),
    (
        "theta",
        rf".*\bvol\w*.*(water|moisture|w c|wc).*|({_CONTENT}|s?wc).*\bvol.*|.*\bvwc\b.*|.*\b(θ|theta)( ?[vw])?|vol",
    ),
    ("w", rf".*\b(grav\w*|mass|by weight) .*(water|moisture|w c|wc).*|{_CONTENT} (grav.*|mass|by \w+|wt|w)"),
    ("w", r"w( (g|grav|water content))?|gwc|ω|(θ|theta) ?[gm]|grav\w*( w)?"),
    (
        "suction",
        r".*(suction|potential|tension).*|(ψ|psi)( ?m)?|h|u ?a u ?w",
    ),
    (
        "suction",
        r"((applied|air|matric|capillary|pore|water|soil) )*(pressure|head|pressure head)( [hpψ])?|p ?c",
    ),
    ("water", rf"(soil )?{_CONTENT}|w c|wc|mc|swc|amount of water"),
    ("s", r"s"),
    ("passing", r".*(passing|finer).*"),
    ("cumulative", r".*\bcum\w* .*(mass|weight|retained).*|.*retained cum.*"),
    ("retained", r".*retained.*"),
    (
        "diameter",
        r"(sieve|particle|grain|mesh)( (size|opening|diameter|aperture|no|nr|number))?( d)?|diameter|opening|size|d",
    ),
    ("dry_mass", rf"(?!.*\b(sieve|wet)\b)(?=.*\b(dry|dried)\b).*\b{_WEIGHED}\b.*"),
    ("wet_mass", rf"(?!.*\b(sieve|dry)\b)(?=.*\b(wet|moist)\b).*\b{_WEIGHED}\b.*"),
    ("tare", rf"tare|{_WEIGHED} (of )?(empty )?{_VESSEL}|(empty )?{_VESSEL} {_WEIGHED}"),
    ("width", r"(specimen|sample|ring|disc|disk|core) diameter"),
    ("thickness", rf"{_OF_SPECIMEN}(thickness|height)"),
    ("volume", rf"{_OF_SPECIMEN}volume( v)?"),
    ("included", r"use|used|include|included|use in fit"),
    ("branch", r"branch|path|direction|process|drying wetting"),
    (
        "name",
        r"((batch|soil|lab) )?(specimen|sample|soil|station|site|borehole|bh|core|layer|horizon|location|plot|profile|"
        r"material|series|replicat\w*|rep|depth|id|name|code|label|treatment)( ?(id|name|no|number|code|ref))?",
    ),
]
"""A role, and a pattern for all the words of a heading. The first that matches counts.

An empty role is a veto: it keeps the likes of 'final water content' from the patterns after it.
"""
_PATTERNS = [(role, re.compile(pattern)) for role, pattern in _MEANINGS]
_SOIL_MASS = rf"{_OF_SPECIMEN}{_WEIGHED}( of (specimen|sample|soil))?( (with |and )?{_VESSEL})?"


@dataclass(frozen=True)
class Meaning:
    """What a heading says. `is_modelled` marks a predicted column, and `branch` one that names drying or wetting."""

    role: str = ""
    unit: str | None = None
    is_modelled: bool = False
    branch: str = ""


def _in_english(text: str) -> str:
    if _ANY_FOREIGN.search(text):
        for english, foreign in _TRANSLATIONS.items():
            text = re.sub(foreign, f" {english} ", text).strip()
    return text


def _telling_words(text: str) -> str:
    """The words of a heading that has lost its unit, without those that say nothing of its role."""
    text = _BY_VOLUME.sub(" ", text)
    text = _FILLERS.sub(" ", text)
    return " ".join(re.findall(r"[^\W_]+", text)).removesuffix(" in")


def telling_words(heading: str) -> str:
    """A heading's words in English and in lower case, without its unit."""
    _, rest = split_unit(_in_english(normalised(heading[:_LONGEST_HEADING]).lstrip("# ")))
    return _telling_words(rest)


def _matching_role(words: str) -> str:
    for role, pattern in _PATTERNS:
        if pattern.fullmatch(words):
            return role
    return ""


def _role_by_words(words: str) -> str:
    role = _matching_role(words)
    if role or not _REPLICATE.search(words):
        return role
    role = _matching_role(_REPLICATE.sub("", words))
    return role if role in (*WATER_ROLES, "suction") else ""


def _mass_role(words: str) -> str:
    """The role of a heading in grams, which need not say 'mass'."""
    if re.search(r"\b(water|paper|sieve|loss|final|initial)\b", words):
        return ""
    if state := re.search(r"\b(dry|dried|wet|moist)\b", words):
        return "dry_mass" if state[1] in ("dry", "dried") else "wet_mass"
    if re.fullmatch(rf"(empty )?{_VESSEL}", words):
        return "tare"
    return "wet_mass" if re.fullmatch(_SOIL_MASS, words) else ""


def _role_by_unit(role: str, words: str, unit: str | None, text: str) -> str:
    """The role, where the unit says what the words leave open or rules out what they say."""
    if not words and unit in ("kPa", "hPa", "MPa", "bar", "pF"):
        return "suction"
    if not words and unit == "µm":
        return "diameter"
    if words in ("wp", "swp", "mp") and unit in ("kPa", "hPa", "MPa", "bar"):
        return "suction"
    if not role and unit in ("g", "kg"):
        return _mass_role(words)
    if role == "volume" and unit not in ROLE_UNITS[role]:
        return ""
    if role in WATER_ROLES and unit in ("g", "kg"):
        return ""  # a mass of water
    if (role == "water" or words in ("w", "")) and _BY_VOLUME.search(text):
        return "theta"
    if role == "water" and _BY_MASS.search(text):
        return "w"
    return role


@lru_cache(maxsize=8192)
def classify(heading: str) -> Meaning:
    """The meaning of a heading."""
    if len(heading) > _LONGEST_HEADING:
        return Meaning()
    text = _in_english(normalised(heading).lstrip("# "))
    unit, rest = split_unit(text)
    words = _telling_words(rest)
    if _STATISTIC.search(words):
        return Meaning(is_modelled=True)
    role = _role_by_unit(_role_by_words(words), words, unit, text)
    if role == "k" and unit in (None, "fraction") and re.search(r"rel|^k ?r$", words):
        unit = RELATIVE
    unit = with_logarithm(unit, rest)
    if role not in (BARE_S, "gs"):  # whose units tell a suction from S, and a particle density from Gs
        unit = usable_unit(role, unit, heading)
    is_modelled = bool(MODELLED.search(rest)) and "use in" not in rest
    return Meaning(role, unit, is_modelled, branch_named(heading))


def is_mass(heading: str) -> bool:
    """Whether a heading gives its column in grams or kilograms."""
    if re.search(r"[(\[] ?(k?g|grams?) ?[)\]]", normalised(heading)):
        return True
    return classify(heading).role in ("tare", "wet_mass", "dry_mass")

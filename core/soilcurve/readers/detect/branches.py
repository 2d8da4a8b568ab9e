"""The words for drying and wetting, in the languages that files come in."""

import re

from soilcurve.readers.layout.units import normalised

_WETTING = (
    r"(re-?)?wetting|[ab][bd]sorption|imbibition|humectaci[oó]n|humedecimiento|umedecimento|humidification"
    r"|mouillage|befeuchtung|bewässerung|吸湿|吸水"
)
_DRYING = r"drying|desorp\w*|drain\w*|secado|secagem|séchage|dessiccation|entwässerung|trocknung|脱湿|排水"
_EITHER = re.compile(rf"(?i)({_WETTING}|{_DRYING})([ _](path|curve|branch))?")


def branch_named(text: str) -> str:
    """'drying' or 'wetting' if the text names one of them, and otherwise nothing."""
    words = normalised(text)
    names_wetting = re.search(_WETTING, words) is not None
    names_drying = re.search(_DRYING, words) is not None
    if names_wetting == names_drying:
        return ""
    return "wetting" if names_wetting else "drying"


def without_branch(text: str) -> str:
    """What else a label such as 'BH1 wetting' says."""
    words = _EITHER.sub(" ", text).split()
    return " ".join(words).strip(" -–_:,()")

"""Labels as rich text, with symbols set as in the papers."""

import html
import re
from functools import lru_cache

# One letter with a subscript, as in a_sh, unless it is part of a longer name such as a_b_c or a_b.csv.
_SUBSCRIPT = re.compile(r"(?<![A-Za-z0-9_])([A-Za-zα-ω])_([A-Za-z0-9]+)(?![\w.]*[_.]\w)")
# Only G_s, k_s, k_r, m_v, and θ or ψ with one letter, standing as a word.
_SYMBOL = re.compile(r"(?<![\w'/-])(G(?=_s)|k(?=_[sr])|m(?=_v)|[θψ])_([a-z])(?![\w'-]|\.\w)")
# After ^, either (anything), whose brackets are dropped, or a term that may be negative: −(a + b), n, 0.5.
_POWER = re.compile(r"\^(?:\(([^()]*)\)|(−?\([^()]*\)|−?[\w½]+(?:\.\d+)?))")


def plain(text: str) -> str:
    """The user's text as rich text that reads exactly as it was typed."""
    return html.escape(text).replace("\n", "<br>")


def _superscript(power: re.Match[str]) -> str:
    exponent = power[1] or power[2]
    # Qt cannot put a subscript inside a superscript, so there it is only smaller.
    exponent = _SUBSCRIPT.sub(r"\1<small>\2</small>", exponent)
    return f"<sup>{exponent}</sup>"


@lru_cache(maxsize=4096)
def rich(text: str) -> str:
    """The program's own text as rich text, in which 'a_sh' gets a subscript and 'x^n' a power."""
    escaped = html.escape(text, quote=False)
    with_powers = _POWER.sub(_superscript, escaped)
    return _SUBSCRIPT.sub(r"\1<sub>\2</sub>", with_powers)


def tip(text: str) -> str:
    """A tooltip. The tag makes Qt wrap it, and never guess whether it is rich text."""
    return f"<qt>{rich(text)}</qt>" if text else ""


def with_symbols(text: str) -> str:
    """Rich text of a message that may quote a name such as 'B_1'. Only the field's symbols get subscripts."""
    with_subscripts = _SYMBOL.sub(r"\1<sub>\2</sub>", plain(text))
    return with_subscripts.replace(" 1e+06 kPa", " 10⁶ kPa")

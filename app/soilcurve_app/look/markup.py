"""Labels as rich text, with symbols set as in the papers."""

import html
import re
from functools import lru_cache

_SUBSCRIPT = re.compile(r"(?<![A-Za-z0-9_])([A-Za-zα-ω])_([A-Za-z0-9]+)(?![\w.]*[_.]\w)")
_SYMBOL = re.compile(r"(?<![\w'/-])(G(?=_s)|k(?=_[sr])|m(?=_v)|[θψ])_([a-z])(?![\w'-]|\.\w)")
_POWER = re.compile(r"\^(?:\(([^()]*)\)|(−?\([^()]*\)|−?[\w½]+(?:\.\d+)?))")


def plain(text: str) -> str:
    """Users' text, which stays exactly as it is."""
    return html.escape(text).replace("\n", "<br>")


def _raised(found: re.Match[str]) -> str:
    """Qt cannot put a subscript inside a power, so there it is only smaller."""
    return "<sup>" + _SUBSCRIPT.sub(r"\1<small>\2</small>", found[1] or found[2]) + "</sup>"


@lru_cache(maxsize=4096)
def rich(text: str) -> str:
    """'a_sh' gets a subscript and 'x^n' a power."""
    raised = _POWER.sub(_raised, html.escape(text, quote=False))
    return _SUBSCRIPT.sub(r"\1<sub>\2</sub>", raised)


def tip(text: str) -> str:
    """A tooltip. The tag makes Qt wrap it, and never guess whether it is rich text."""
    return f"<qt>{rich(text)}</qt>" if text else ""


def with_symbols(text: str) -> str:
    """Only the field's own symbols get subscripts, since the text may quote a name such as 'B_1'."""
    return _SYMBOL.sub(r"\1<sub>\2</sub>", plain(text)).replace(" 1e+06 kPa", " 10⁶ kPa")

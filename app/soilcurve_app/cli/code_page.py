"""Text for a Windows pipe. `more` and PowerShell read it in the console's code page, which lacks most symbols."""

import codecs
import os
import re
import stat
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

_SPELLED = {
    **dict.fromkeys("−–—‑", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("µμ", "u"),
    **dict.fromkeys("·•", "*"),
    **dict.fromkeys("⁄÷", "/"),
    **dict.fromkeys("≈∝", "~"),
    "×": "x",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "°": "deg",
    "√": "sqrt",
    "∞": "infinity",
    "λ": "lambda",  # Unicode spells it "lamda"
    "§": "section ",
    "‰": "per mille",
    "∫": "integral ",
}
_GREEK_LETTER = re.compile(r"GREEK (?P<case>\S+) LETTER (?P<name>\S+)")
_POWER_OR_NON_ASCII = re.compile(r"(?P<power>[⁺⁻⁰¹²³⁴-⁹]+)|[^\x00-\x7f]")


def pipe_encoding(stream: TextIO) -> str | None:
    """The console's code page, if `stream` is a pipe on Windows and PYTHONIOENCODING is not set."""
    if sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING"):
        import ctypes

        with suppress(OSError, LookupError):  # with no console the page is 0, which no codec has
            if stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode):
                return codecs.lookup(f"cp{ctypes.windll.kernel32.GetConsoleOutputCP()}").name
    return None


def _can_encode(text: str, encoding: str) -> bool:
    return text.encode(encoding, "replace").decode(encoding) == text


def _spelled(character: str) -> str:
    """A character in ASCII: by its name, without its accents, or failing those as an escape."""
    if character in _SPELLED:
        return _SPELLED[character]
    if greek := _GREEK_LETTER.fullmatch(unicodedata.name(character, "")):
        return greek["name"].lower() if greek["case"] == "SMALL" else greek["name"].title()
    parts = unicodedata.normalize("NFKD", character)
    unaccented = "".join(_SPELLED.get(part, part) for part in parts if not unicodedata.combining(part))
    if unaccented.isascii():
        return unaccented
    return character.encode("ascii", "backslashreplace").decode()


def readable(text: str, encoding: str) -> str:
    """The text with what `encoding` lacks spelled out: θ as theta, and 10⁻⁹ as 10^-9."""

    def replacement(match: re.Match[str]) -> str:
        characters = match[0]
        if _can_encode(characters, encoding):
            return characters
        spelled = "".join(_spelled(character) for character in characters)
        return f"^{spelled}" if match["power"] else spelled

    return _POWER_OR_NON_ASCII.sub(replacement, text)

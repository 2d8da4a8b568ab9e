"""The single values of an export, which the user types into the program."""

from collections.abc import Mapping
from dataclasses import dataclass

from soilcurve.writers.fe.text import format_number, in_ascii


@dataclass(frozen=True)
class Entries:
    """A titled group of names and values.

    The values are formatted once, here. The file and the dialog both print them, so the two cannot differ.
    `clip` is the text to copy: the values alone, laid out as the program takes them.
    """

    title: str
    values: tuple[tuple[str, str], ...]
    clip: str


def listed_entries(title: str, values: Mapping[str, float]) -> Entries:
    """Entries that are copied one value to a line."""
    formatted = tuple((in_ascii(name), format_number(value)) for name, value in values.items())
    clip = "".join(f"{value}\n" for _, value in formatted)
    return Entries(in_ascii(title), formatted, clip)

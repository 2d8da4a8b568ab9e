"""The blocks that the report's sections are made of. They say what is printed, and `measure` says how."""

from collections.abc import Sequence
from dataclasses import dataclass

from soilcurve.views.figures import Drawing

CHART_HEIGHT = 190  # pixels at 96 to the inch


@dataclass(frozen=True)
class Prose:
    """Rich text. A heading stays on the page of what follows it."""

    html: str
    is_heading: bool = False


@dataclass(frozen=True)
class Formula:
    """An equation in the notation of `look.typeset`."""

    notation: str


@dataclass(frozen=True)
class Chart:
    """A plot over a caption of rich text."""

    drawing: Drawing
    caption: str = ""
    height: float = CHART_HEIGHT


@dataclass(frozen=True)
class LongTable:
    """A table of plain text under rich headings, which may run over pages."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class TwoColumns:
    """Blocks side by side."""

    left: Sequence["Block"]
    right: Sequence["Block"]
    left_share: float = 0.5  # of the width


@dataclass(frozen=True)
class FillingCharts:
    """Charts that take what is left of the page: the first across it, and two more below if there is room."""

    charts: Sequence[Chart]


@dataclass(frozen=True)
class NewPage:
    """A page break. `title` goes in the footers from here on, and `specimens_done` moves the progress bar."""

    title: str
    specimens_done: int = 0


Block = Prose | Formula | Chart | LongTable | TwoColumns | FillingCharts | NewPage


def heading(html: str, level: int = 2) -> Prose:
    return Prose(f"<h{level}>{html}</h{level}>", is_heading=True)


def paragraph(html: str) -> Prose:
    return Prose(f"<p>{html}</p>")


def in_pairs(charts: Sequence[Chart]) -> list[Block]:
    """The charts, two to a row."""
    return [TwoColumns(charts[i : i + 1], charts[i + 1 : i + 2]) for i in range(0, len(charts), 2)]

"""What a section of the report is made of, and what it is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from soilcurve import Analysis
from soilcurve.base.units import Display
from soilcurve.records.project import Project
from soilcurve.views.elements import Context, View
from soilcurve.views.figures import Drawing
from soilcurve.views.tabs.swcc import add_raw_readings
from soilcurve.views.text import reported


@dataclass(frozen=True)
class Prose:
    """Rich text. A heading `leads`: it stays on the page of what follows it."""

    html: str
    leads: bool = False


@dataclass(frozen=True)
class SetEquation:
    """In the notation of `look.typeset`."""

    notation: str


@dataclass(frozen=True)
class Chart:
    """`caption` is rich text, and `height` in pixels at 96 to the inch."""

    drawing: Drawing
    caption: str = ""
    height: float = 190


@dataclass(frozen=True)
class LongTable:
    """A table of plain text under rich `headings`. A long, narrow one is folded into panels side by side."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class TwoColumns:
    """Two columns, of which the left has this `share` of the width."""

    left: Sequence["Block"]
    right: Sequence["Block"]
    share: float = 0.5


@dataclass(frozen=True)
class FillingCharts:
    """Charts that take what is left of the page: the first across it, and two more below if there is room."""

    charts: Sequence[Chart]


@dataclass(frozen=True)
class NewPage:
    """`footer` names the pages from here on, and `done` counts the specimens before it."""

    footer: str
    done: int = 0


Block = Prose | SetEquation | Chart | LongTable | TwoColumns | FillingCharts | NewPage


@dataclass(frozen=True, eq=False)
class ReportSpecimen:
    """One specimen of a report."""

    analysis: Analysis
    context: Context

    @property
    def display(self) -> Display:
        return self.context.display

    @cached_property
    def views(self) -> dict[str, View]:
        """Of the tabs in use, by name. What the window happens to show does not change them."""
        context = Context(self.display, {}, self.context.intervals)
        views = {tab.name: view for tab, view in reported(self.analysis, context)}
        if "swcc" in views:
            add_raw_readings(views["swcc"], self.analysis)
        return views


@dataclass(frozen=True, eq=False)
class Report:
    """`project` holds what the subjects share, such as the job."""

    subjects: Sequence[ReportSpecimen]
    project: Project

    @property
    def analyses(self) -> list[Analysis]:
        return [each.analysis for each in self.subjects]

    @property
    def title(self) -> str:
        if len(self.subjects) == 1:
            return self.subjects[0].analysis.specimen.name
        return self.project.job.title or f"{len(self.subjects)} specimens"


def heading(html: str, level: int = 2) -> Prose:
    return Prose(f"<h{level}>{html}</h{level}>", leads=True)


def paired(charts: Sequence[Chart]) -> list[Block]:
    return [TwoColumns(charts[i : i + 1], charts[i + 1 : i + 2]) for i in range(0, len(charts), 2)]

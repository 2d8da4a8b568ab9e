"""The report's sections, and the order in which they are printed."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from soilcurve.base.errors import InputError
from soilcurve.views.tabs import TABS
from soilcurve_app.look.markup import plain
from soilcurve_app.report import overall, specimen, units
from soilcurve_app.report.blocks import Block, NewPage, Report, ReportSpecimen, heading
from soilcurve_app.report.wording import tab_title


@dataclass(frozen=True)
class Section:
    """Printed once from the `whole` report, or for `each` specimen. A `usual` one is in unless it is left out."""

    title: str
    whole: Callable[[Report], Iterable[Block]] | None = None
    each: Callable[[ReportSpecimen], Iterable[Block]] | None = None
    usual: bool = True


SECTIONS = {
    "summary": Section("Summary", overall.summary),
    "overlay": Section("Specimens compared", overall.overlay),
    "units": Section("Soil units", units.soil_units),
    **{name: Section(tab_title(name), each=specimen.results(name)) for name in TABS},
    "readings": Section("Readings", each=specimen.readings),
    "functions": Section("Tabulated functions", each=specimen.functions),
    "workings": Section("Further figures and values", each=specimen.workings, usual=False),
    "methods": Section("Methods", overall.methods),
    "references": Section("References", overall.literature),
}
"""In the order of the pages. Those for each specimen stand together."""


def chosen(sections: Collection[str] | None) -> list[str]:
    """These keys in the report's order, or for None the usual ones."""
    if sections is None:
        return [key for key, each in SECTIONS.items() if each.usual]
    if not sections or set(sections) - set(SECTIONS):
        raise InputError(f"Choose the report's sections from {', '.join(SECTIONS)}.")
    return [key for key in SECTIONS if key in sections]


def blocks(report: Report, keys: Collection[str]) -> Iterator[Block]:
    sections, alone = [SECTIONS[key] for key in keys], len(report.subjects) == 1
    yield NewPage(report.title)
    yield from overall.title(report)
    if alone:
        yield from overall.identity(report.subjects[0])
        yield from [] if "summary" in keys else overall.caveats(report.subjects[0])
    within = False  # the pages of one specimen among several
    for is_whole, run in groupby(sections, lambda each: each.whole is not None):
        if is_whole:
            yield from [NewPage(report.title, len(report.subjects))] if within else []
            yield from (block for each in run if each.whole for block in each.whole(report))
            continue
        within = not alone
        parts = [each.each for each in run if each.each]
        for done, subject in enumerate(report.subjects):
            if not alone:
                name = subject.analysis.specimen.name
                yield from (NewPage(name, done), heading(plain(name), 1))
                yield from (*overall.identity(subject), *overall.caveats(subject))
            yield from (block for part in parts for block in part(subject))
    if not alone and all(each.whole for each in sections):  # no specimen has had a page for its cautions
        for subject in report.subjects:
            if found := overall.caveats(subject):
                yield from (heading(f"Cautions: {plain(subject.analysis.specimen.name)}", 3), *found)

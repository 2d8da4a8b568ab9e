"""The report's sections, and the order in which they are printed."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from soilcurve.base.errors import InputError
from soilcurve.views.tabs import TABS
from soilcurve_app.look.markup import plain
from soilcurve_app.report import overall, specimen, units
from soilcurve_app.report.blocks import Block, NewPage, heading
from soilcurve_app.report.subjects import Report, Subject
from soilcurve_app.report.wording import tab_title


@dataclass(frozen=True)
class Section:
    """A part of the report that can be chosen. It is printed either `once` or `per_specimen`."""

    title: str
    once: Callable[[Report], Iterable[Block]] | None = None
    per_specimen: Callable[[Subject], Iterable[Block]] | None = None
    by_default: bool = True


SECTIONS = {
    "summary": Section("Summary", overall.summary),
    "overlay": Section("Specimens compared", overall.overlay),
    "units": Section("Soil units", units.soil_units),
    **{name: Section(tab_title(name), per_specimen=partial(specimen.tab_results, name)) for name in TABS},
    "readings": Section("Readings", per_specimen=specimen.readings),
    "functions": Section("Tabulated functions", per_specimen=specimen.functions),
    "workings": Section("Further figures and values", per_specimen=specimen.workings, by_default=False),
    "methods": Section("Methods", overall.methods),
    "references": Section("References", overall.literature),
}
"""The sections by key, in the order of the pages. The ones printed per specimen must be adjacent."""


def section_keys(wanted: Collection[str] | None) -> list[str]:
    """The wanted keys in the report's order, or for None the default ones."""
    if wanted is None:
        return [key for key, section in SECTIONS.items() if section.by_default]
    unknown = set(wanted) - set(SECTIONS)
    if unknown or not wanted:
        raise InputError(f"Choose the report's sections from {', '.join(SECTIONS)}.")
    return [key for key in SECTIONS if key in wanted]


def report_blocks(report: Report, keys: Collection[str]) -> Iterator[Block]:
    """The whole report with the sections of these keys. No choice of sections leaves out the caveats."""
    sections = [SECTIONS[key] for key in keys]
    yield NewPage(report.title)
    yield from overall.title(report)
    if report.has_one_specimen:
        yield from _one_specimen(report, sections, has_summary="summary" in keys)
    else:
        yield from _several_specimens(report, sections)


def _one_specimen(report: Report, sections: Sequence[Section], has_summary: bool) -> Iterator[Block]:
    subject = report.subjects[0]
    yield from specimen.details(subject)
    if not has_summary:
        yield from specimen.caveats(subject)
    for section in sections:
        if section.once:
            yield from section.once(report)
        elif section.per_specimen:
            yield from section.per_specimen(subject)


def _several_specimens(report: Report, sections: Sequence[Section]) -> Iterator[Block]:
    specimens_had_pages = False
    for is_per_specimen, group in groupby(sections, lambda section: section.once is None):
        if is_per_specimen:
            yield from _specimen_pages(report, list(group))
            specimens_had_pages = True
            continue
        if specimens_had_pages:
            yield NewPage(report.title, specimens_done=len(report.subjects))
        for section in group:
            if section.once:
                yield from section.once(report)
    if not specimens_had_pages:
        yield from _caveats_by_specimen(report)


def _specimen_pages(report: Report, sections: Sequence[Section]) -> Iterator[Block]:
    for index, subject in enumerate(report.subjects):
        yield NewPage(subject.name, specimens_done=index)
        yield heading(plain(subject.name), 1)
        yield from specimen.details(subject)
        yield from specimen.caveats(subject)
        for section in sections:
            if section.per_specimen:
                yield from section.per_specimen(subject)


def _caveats_by_specimen(report: Report) -> Iterator[Block]:
    for subject in report.subjects:
        if caveats := specimen.caveats(subject):
            yield heading(f"Cautions: {plain(subject.name)}", 3)
            yield from caveats

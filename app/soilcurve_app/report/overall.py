"""The sections about the whole report: its summary, the overlay, the methods and the references."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from soilcurve.base.numerals import listing
from soilcurve.records.laboratory import DETAIL_TITLES
from soilcurve.records.notices import cautions
from soilcurve.records.project import JOB_TITLES
from soilcurve.views import references
from soilcurve.views.figures import Figure, overlaid
from soilcurve.views.overview import summary_table
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.report.blocks import (
    Block,
    FillingCharts,
    Prose,
    Report,
    ReportSpecimen,
    SetEquation,
    TwoColumns,
    heading,
    paired,
)
from soilcurve_app.report.specimen import chart, listings
from soilcurve_app.report.wording import tab_title, told, why

SUBTITLE = "Unsaturated soil property functions"
_COLUMNS = ("specimen", "air_entry", "air_entry_status", "residual", "theta_s", "ks", "equation", "cautions")
_ALSO = {"interval", "residual", "theta_s", "method", "typical_error", "peak_suction", "range", "caution"}
"""Facts that the summary gives besides each tab's headline."""
_NOT_SUMMARISED = {
    ("blend", "b_sh"),
    ("swcc", "air_entry"),
    ("storage", "peak_storage"),
    ("storage", "peak_suction"),
}
_CURVES = {
    ("s_swcc", "saturation"): "Degree of saturation",
    ("storage", "theta"): "Volumetric water content",
    ("permeability", "k_suction"): "Permeability",
    ("permeability", "k_relative"): "Relative permeability",
    ("swcc", "retention"): "Retention curve",
    ("shrinkage", "shrinkage"): "Shrinkage curve",
    ("grading", "grading_curve"): "Grading curve",
}
"""The figures that stand for a specimen, by tab and key, the most telling first."""
_OVERLAID = 6  # specimens in one figure: more could not be told apart


def _curves(subject: ReportSpecimen) -> dict[str, Figure]:
    found = {(name, each.key): each for name, view in subject.views.items() for each in view.figures}
    return {title: found[key] for key, title in _CURVES.items() if key in found}


def _particulars(pairs: Sequence[tuple[str, str]]) -> list[Prose]:
    rows = "".join(
        f'<tr><td class="label" width="110">{name}</td><td>{plain(text)}</td></tr>'
        for name, text in pairs
        if text
    )
    return [Prose(f"<table>{rows}</table>")] if rows else []


def title(report: Report) -> list[Block]:
    job = [(name, getattr(report.project.job, key)) for key, name in JOB_TITLES.items()]
    line = Prose(f'<p class="label">{SUBTITLE} · {datetime.date.today():%d %B %Y}</p>')
    return [heading(plain(report.title), 1), line, *_particulars(job)]


def identity(subject: ReportSpecimen) -> list[Block]:
    details = subject.analysis.specimen.details
    pairs = [(name, getattr(details, key)) for key, name in DETAIL_TITLES.items()]
    return [*_particulars([(name, text) for name, text in pairs if isinstance(text, str)])]


def caveats(subject: ReportSpecimen) -> list[Block]:
    """What a reader of any result must know. No choice of sections leaves it out."""
    analysis, found = subject.analysis, list[Block]()
    if analysis.origin.key != "measured":
        found.append(
            Prose(f"<p><b>The curve is not measured:</b> {rich(analysis.origin.title.lower())}.</p>")
        )
    if analysis.air_entry and analysis.air_entry.extrapolated:
        found.append(Prose("<p><b>The air-entry value is extrapolated</b> beyond the readings.</p>"))
    if reason := analysis.reason("air_entry"):
        found.append(Prose(f"<p><b>No air-entry value.</b> {why(reason)}</p>"))
    return [*found, *told(cautions(analysis.warnings), staged=True)]


def _key_results(subject: ReportSpecimen) -> list[Block]:
    rows = []
    for name, view in subject.views.items():
        facts = [
            each
            for each in view.facts
            if (each.headline or each.key in _ALSO) and (name, each.key) not in _NOT_SUMMARISED
        ]
        cells = [(rich(each.label), rich(each.text), each.headline) for each in facts]
        cells += [("No result", why(view.reason), False)] if view.reason else []
        rows += [
            f'<tr><td width="110">{"" if i else tab_title(name)}</td><td width="190">{label}</td>'
            f'<td class="{"headline" if bold else "value"}">{text}</td></tr>'
            for i, (label, text, bold) in enumerate(cells)
        ]
    return [Prose(f'<table class="ruled" width="100%">{"".join(rows)}</table>')] if rows else []


def summary(report: Report) -> Iterator[Block]:
    subject = report.subjects[0]
    yield heading("Summary")
    if len(report.subjects) > 1:
        yield from listings(summary_table(report.analyses), subject.display, "", _COLUMNS)
        return
    yield from _key_results(subject)
    yield from caveats(subject) or [Prose("<p>The analysis raised no cautions.</p>")]
    charts = [chart(figure, subject.display, f"{name}.") for name, figure in _curves(subject).items()]
    yield FillingCharts([each for each in charts if each.drawing.series])


def overlay(report: Report) -> Iterator[Block]:
    """Curves share a figure only if they share its axes, and a caption names any specimen that has none."""
    subjects = report.subjects
    for start in range(0, len(subjects) if len(subjects) > 1 else 0, _OVERLAID):
        named: dict[str, ReportSpecimen] = {}
        for number, each in enumerate(subjects[start : start + _OVERLAID], start + 1):
            name = each.analysis.specimen.name
            named[f"{number}: {name}" if name in named else name] = each
        groups: dict[tuple[str, str], dict[str, Figure]] = defaultdict(dict)
        for name, each in named.items():
            for label, figure in _curves(each).items():
                if any(series.main and len(series.x) for series in figure.series):
                    groups[label, figure.y.key][name] = figure
        charts, order = [], list(_CURVES.values())
        for (label, _), figures in sorted(groups.items(), key=lambda group: order.index(group[0][0])):
            # A specimen keeps its colour from figure to figure, so one without this curve holds its place.
            blank = replace(next(iter(figures.values())), series=())
            figure = overlaid({name: figures.get(name, blank) for name in named})
            absent = [name for name in named if name not in figures]
            said = [label, *([f"Not on these axes: {listing(absent)}"] if absent else [])]
            said += [
                f"{name}: {origin.lower()}"
                for name in figures
                if (origin := named[name].analysis.origin.title)
            ]
            caption = plain(". ".join(said) + ".")
            charts.append(replace(chart(figure, subjects[0].display, caption), height=235))
        span = f": {start + 1} to {start + len(named)}" if len(subjects) > _OVERLAID else ""
        yield from [heading(f"Specimens compared{span}"), *paired(charts)] if charts else []


def methods(report: Report) -> Iterator[Block]:
    yield heading("Methods")
    for text, formula in references.explained(report.analyses):
        words = Prose(f"<p>{rich(text)}</p>")
        yield TwoColumns([words], [SetEquation(formula)]) if formula else words


def literature(report: Report) -> Iterator[Block]:
    yield heading("References")
    yield from (Prose(f'<p class="work">{plain(each)}</p>') for each in references.cited(report.analyses))

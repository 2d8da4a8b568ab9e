"""The sections about one specimen. They print whatever its tabs' views hold."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from soilcurve.base.units import Display
from soilcurve.bench.weighings import PATH as WEIGHINGS
from soilcurve.bench.weighings import suction_steps
from soilcurve.records.notices import Log
from soilcurve.records.specimen import Specimen, value_at
from soilcurve.views.decimals import as_typed
from soilcurve.views.elements import Choice, Entry, Fact, Grid, Group, Toggle
from soilcurve.views.figures import Figure, drawn
from soilcurve.views.parameters import Parameters
from soilcurve.views.tables import Table
from soilcurve.views.weighings import with_every_suction
from soilcurve_app.look.markup import rich
from soilcurve_app.report.blocks import (
    Block,
    Chart,
    LongTable,
    Prose,
    ReportSpecimen,
    SetEquation,
    TwoColumns,
    heading,
    paired,
)
from soilcurve_app.report.wording import tab_title, told, why

_FIGURES = {
    "hysteresis": 2,
    "grading": 2,
}  # of any other tab the first is a result, and the rest are workings
_PROMPTS = {"k_needs", "next_step", "equilibrium", "final_mass"}  # facts for whoever is at the bench
_AT_ONCE = 240  # rows between two chances to cancel


def ruled(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Prose:
    """A small table of rich text, with its first column to the left and the rest to the right."""

    def line(cells: Sequence[str], tag: str) -> str:
        sides = ["left", *["right"] * (len(cells) - 1)]
        return "".join(f'<{tag} align="{a}">{rich(b)}</{tag}>' for a, b in zip(sides, cells, strict=True))

    body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in rows)
    return Prose(f'<table class="ruled" width="100%"><tr>{line(headings, "th")}</tr>{body}</table>')


def chart(figure: Figure, display: Display, caption: str = "") -> Chart:
    drawing = drawn(figure, display)
    legend = sum(bool(each.label) and each.style != "mark" for each in drawing.series)
    height = Chart.height + 50 * min(max(legend - 3, 0), 2)  # or a long legend would hide the curves
    return Chart(drawing, f"{caption} {drawing.note}".strip(), height)


def _cell(table: Table, row: int, column: int, display: Display, specimen: Specimen | None) -> str:
    own = table.columns[column]
    if specimen and own.field and table.is_input(row, column):
        cell = getattr(table.record(row), own.field.name)
        return as_typed(specimen, f"{table.path}.{own.field.name}", cell, own.quantity, display, 6)
    return table.text(row, column, display, 6)


def listings(
    table: Table, display: Display, title: str, keys: Sequence[str] = (), specimen: Specimen | None = None
) -> Iterator[Block]:
    """The rows that hold something, in the columns of these `keys` or else in all.

    The `specimen` knows which of its inputs were typed with trailing zeros.
    """
    columns = [i for i, each in enumerate(table.columns) if not keys or each.key in keys]
    every = range(len(table.indices))
    if table.path:  # such as the outflow of a test that was weighed
        columns = [i for i in columns if any(table.text(row, i, display) for row in every)]
    numbered, noted = bool(table.path), any(map(table.is_left_out, every))
    headings = ["Row"] * numbered + [rich(table.heading(i, display)) for i in columns] + ["Note"] * noted
    for start in every[::_AT_ONCE]:
        rows = []
        for row in every[start : start + _AT_ONCE]:
            if any(cells := [_cell(table, row, i, display, specimen) for i in columns]):
                note = ["left out" * table.is_left_out(row)] * noted
                rows.append([str(table.number(row))] * numbered + cells + note)
        if rows:
            yield from [heading(title, 3)] if title else []
            yield LongTable(headings, rows)
            title = ""


def _inputs(group: Group, subject: ReportSpecimen) -> list[Prose]:
    """Of a folded group, only what was changed. How the readings were typed in is left out."""
    specimen, display, said = subject.analysis.specimen, subject.display, []
    for each in group.inputs:
        if isinstance(each, Entry):
            typed = as_typed(
                specimen, each.path, value_at(specimen, each.path), each.field.quantity, display, 6
            )
            usual = each.default[:1].isdigit() and (not group.folded or subject.context.intervals)
            if text := typed or (each.default if usual else ""):
                said.append(f"{each.field.title} {text} {display.name(each.field.quantity)}".rstrip())
        elif isinstance(each, Choice):
            if each.option or each.setter or not each.value or each.path.endswith(".entry"):
                continue
            if not group.folded or each.value != value_at(Specimen(), each.path):
                said.append(f"{each.title}: {each.choices.get(each.value, each.value)}")
        elif isinstance(each, Toggle) and value_at(specimen, each.path):
            said.append(f"{each.title}: yes")
    said += [f"{each.label} = {each.text}" for each in group.outputs if each.text != "–"]
    return [Prose(f"<p><b>{rich(group.title)}.</b> {rich('; '.join(said))}.</p>")] if said else []


def _facts(facts: Sequence[Fact]) -> list[Prose]:
    rows = "".join(
        f'<tr><td class="label" width="114">{rich(each.label)}</td>'
        f'<td class="{"headline" if each.headline else "value"}">{rich(each.text)}</td></tr>'
        for each in facts
        if each.key not in _PROMPTS
    )
    return [Prose(f"<table>{rows}</table>")] if rows else []


def _fit(table: Parameters, display: Display) -> list[Block]:
    rows = [
        [
            row.label(display),
            row.text("value", display),
            "fixed" if row.fixed else row.error_text(display),
            row.interval_text(display),
        ]
        for row in table.rows
    ]
    return [SetEquation(table.formula), ruled(["", "Value", "± SE", "95 % interval"], rows)]


def results(name: str) -> Callable[[ReportSpecimen], Iterator[Block]]:
    """The section for the tab of this name: its first figure beside its results, over its inputs and notices."""

    def blocks(subject: ReportSpecimen) -> Iterator[Block]:
        if (view := subject.views.get(name)) is None:
            return
        display, beside, below = subject.display, list[Block](), list[Block]()
        beside += [Prose(f"<p><b>No result.</b> {why(view.reason)}</p>")] if view.reason else []
        beside += _facts(view.facts)
        if (table := view.parameters) and table.fit:
            beside += _fit(table, display)
            about = filter(None, [table.source, table.statistics(display), table.conventions])
            below.append(Prose(f"<p>{rich('. '.join(about))}.</p>"))
        for group in view.groups:
            if isinstance(group, Grid):
                (corner, *heads), *rows = group.rows
                if rows := [row for row in rows if set(row[1:]) != {"–"}]:
                    beside.append(ruled([corner or group.title, *heads], rows))
            elif group.key != "reach":
                (below if table and table.fit else beside).extend(_inputs(group, subject))
        charts = [chart(each, display) for each in view.figures[: _FIGURES.get(name, 1)]]
        charts = [each for each in charts if each.drawing.series]
        yield heading(tab_title(name))
        yield from [TwoColumns(charts[:1], beside, 0.56)] if charts else beside
        yield from below
        yield from told(each for each in view.notices if each.stage != "import")
        yield from paired(charts[1:])

    return blocks


def _tables(subject: ReportSpecimen, title: str, wanted: Callable[[Table], bool]) -> Iterator[Block]:
    opening = [heading(title)]
    for name, view in subject.views.items():
        for table in filter(wanted, view.tables):
            label = rich(": ".join(filter(None, [tab_title(name), table.title])))
            for block in listings(
                with_every_suction(table), subject.display, label, specimen=subject.analysis.specimen
            ):
                yield from opening
                yield block
                opening = []
            if table.path == WEIGHINGS and (steps := suction_steps(subject.analysis.specimen.swcc, Log())):
                yield Prose(f"<p>Equilibrium is a change of at most {steps[0].criterion}.</p>")


def _is_working(table: Table) -> bool:
    """A table with a row for each reading, or one that only checks the paper's spreadsheet."""
    return not table.path and (table.used is not None or table.key == "paper")


def readings(subject: ReportSpecimen) -> Iterator[Block]:
    return _tables(subject, "Readings", lambda table: bool(table.path))


def functions(subject: ReportSpecimen) -> Iterator[Block]:
    return _tables(subject, "Tabulated functions", lambda table: not table.path and not _is_working(table))


def workings(subject: ReportSpecimen) -> Iterator[Block]:
    charts = [
        chart(each, subject.display, f"{tab_title(name)}: {rich(each.title)}.")
        for name, view in subject.views.items()
        for each in view.figures[_FIGURES.get(name, 1) :]
    ]
    yield from [heading("Further figures"), *paired(charts)] if charts else []
    yield from _tables(subject, "Intermediate values", _is_working)

"""Which tabs belong in a printed account of a specimen, and that account as plain text."""

from collections.abc import Iterator

from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.views.elements import Context, View
from soilcurve.views.tabs import TABS, Tab


def reported_tabs(analysis: Analysis, context: Context) -> Iterator[tuple[Tab, View]]:
    """The tabs on which something was entered, and those that follow from them, each with its view."""
    for tab in TABS.values():
        if tab.is_used(analysis):
            yield tab, tab.view(analysis, context)


def _view_lines(view: View, display: Display) -> list[str]:
    lines = [view.reason]
    parameters = view.parameters
    if parameters and parameters.fit:
        values = [f"{row.label(display)} = {row.text('value', display)}" for row in parameters.rows]
        lines += [parameters.source, ", ".join(values), parameters.statistics(display)]
    lines += [f"{fact.label}: {fact.text}" for fact in view.facts]
    return [line for line in lines if line]


def as_text(analysis: Analysis, context: Context) -> str:
    """A specimen's parameters and facts, tab by tab, as the command line prints them."""
    lines = [analysis.specimen.name]
    for tab, view in reported_tabs(analysis, context):
        lines.append(f"  {tab.title}")
        lines += [f"    {line}" for line in _view_lines(view, context.display)]
    return "\n".join(lines)

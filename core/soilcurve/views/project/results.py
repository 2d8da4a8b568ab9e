"""What the project's table keeps of an analysis. Making it is the slow part of a row, and is left to the worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from soilcurve.chain.analysis import Analysis
from soilcurve.properties.grading import FINES_SIZE
from soilcurve.records.notices import Level, cautions
from soilcurve.records.record import Cell
from soilcurve.views.overview import summary_texts, summary_values
from soilcurve.views.project import columns
from soilcurve.views.project.columns import ProjectColumn
from soilcurve.views.tabs import specimen_badge


@dataclass(frozen=True)
class Results:
    """One specimen's results.

    Attributes:
        values: By the key of their column, in the core's units.
        parameters: The columns of its equation's parameters.
        warnings: The text of the first caution about each input, by its path.
    """

    values: Mapping[str, Cell]
    parameters: tuple[ProjectColumn, ...] = ()
    badge: Level | None = None
    cautions: tuple[str, ...] = ()
    warnings: Mapping[str, str] = field(default_factory=dict)


FAULTED = Results({"reason": "soilcurve met a fault of its own in this specimen."}, badge="error")
"""The results of a specimen whose analysis raised an error that it never should."""


def results_of(analysis: Analysis) -> Results:
    """Work out every stage, and gather what the table shows."""
    notices = cautions(analysis.warnings)
    limits = analysis.limits
    values: dict[str, Cell] = {**summary_texts(analysis), **summary_values(analysis)}
    values["plasticity_index"] = "NP" if limits.non_plastic else limits.pi
    values["readings"] = int(analysis.inputs.swcc.used.sum())
    values[columns.CAUTIONS.key] = len(notices)
    values[columns.FINES.key] = analysis.grading.passing_at(FINES_SIZE) if analysis.grading else None
    values[columns.KS.key] = analysis.checked.permeability.measured_ks

    parameters = []
    if fitted := analysis.s_swcc:
        for parameter in fitted.shown:
            column = columns.parameter_column(parameter.symbol, parameter.quantity)
            parameters.append(column)
            values[column.key] = float(fitted.parameters[parameter.name])

    warnings: dict[str, str] = {}
    for notice in notices:
        for place in notice.places:
            warnings.setdefault(place, notice.text)
    texts = tuple(str(notice) for notice in notices)
    return Results(values, tuple(parameters), specimen_badge(analysis), texts, warnings)

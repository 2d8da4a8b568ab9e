"""Fitting every equation to one set of readings, and ranking them."""

import math
from dataclasses import dataclass
from typing import Literal

from soilcurve.analysis import Analysis
from soilcurve.errors import CannotRun, Progress, no_progress
from soilcurve.models import EQUATIONS, Equation
from soilcurve.notices import Log
from soilcurve.specimen import FitSettings
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.swcc import fit_s_swcc, fit_swcc, with_equation

Stage = Literal["swcc", "s_swcc"]


@dataclass(frozen=True, eq=False)
class Candidate:
    """`settings` adopt it. `delta` is its AICc less the best. Without a `result`, `reason` says why."""

    equation: Equation
    settings: FitSettings
    result: RetentionFit | None
    reason: str = ""
    delta: float | None = None


def compare_equations(
    analysis: Analysis, stage: Stage = "swcc", progress: Progress = no_progress
) -> list[Candidate]:
    """Best first, by AICc. Fits with too few readings for an AICc follow, and then those that failed."""
    current: FitSettings = getattr(analysis.workflow.settings, stage)
    found = []
    for done, equation in enumerate(EQUATIONS.values()):
        progress(done, len(EQUATIONS))
        settings = with_equation(current, equation.name)
        try:
            if stage == "swcc":
                result = fit_swcc(analysis.inputs, settings)
            else:
                log = Log(reasons=dict(analysis.reasons))
                result = fit_s_swcc(analysis.inputs, analysis.swcc, analysis.blend, settings, log)
            found.append(Candidate(equation, settings, result))
        except CannotRun as reason:
            found.append(Candidate(equation, settings, None, str(reason)))

    def aicc(candidate: Candidate) -> float:
        value = candidate.result.fit.aicc if candidate.result else None
        return math.inf if value is None else value

    found.sort(key=lambda each: (aicc(each), each.result.sse if each.result else math.inf))
    return [
        Candidate(each.equation, each.settings, each.result, each.reason, aicc(each) - aicc(found[0]))
        if aicc(each) < math.inf
        else each
        for each in found
    ]

"""Noticing that another equation follows the readings clearly better, and gives a different design value."""

import numpy as np

from soilcurve.base.arrays import log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import as_entered
from soilcurve.base.units import Display
from soilcurve.models import DEFAULT, Curve, van_genuchten
from soilcurve.records.notices import Fix, Log
from soilcurve.volume_mass.air_entry import construct
from soilcurve.volume_mass.integrals import relative_permeability
from soilcurve.volume_mass.retention import RetentionFit, refit
from soilcurve.volume_mass.swcc import is_rescaled, with_equation
from soilcurve.volume_mass.workflow import Workflow

RIVALS = (van_genuchten.MUALEM, DEFAULT)
"""One levels off at a residual value, as a sand does. The other runs down to zero, as a clay does."""
_CLEAR_AICC = 10.0  # beyond this difference the worse equation has no support (Burnham and Anderson's rule)
_CLEAR_VARIANCE = 4.0  # with many readings any small gain passes the AICc, so the error must halve too
_OTHER_AIR_ENTRY = 1.5  # times
_OTHER_K = 10.0  # times
_FLOWING = 1e-5  # k_r: below this hardly any water moves


def _is_clearly_better(rival: RetentionFit, fitted: RetentionFit) -> bool:
    """Whether the rival wins on the readings themselves, by the AICc and by its variance."""
    fit = fitted.fit
    own_count = len(fit.model.free)
    # The rival starts from the same top, and so has the benefit of a fitted one.
    top_is_shared = any(each.name == fitted.measure.saturated[0] for each in fit.model.free)
    rival_count = len(rival.fit.model.free) + top_is_shared
    if fit.points <= max(own_count, rival_count) + 1:
        return False

    def aicc(sse: float, parameters: int) -> float:
        penalty = 2 * parameters * fit.points / (fit.points - parameters - 1)
        return fit.points * float(np.log(max(sse, 1e-20))) + penalty

    rival_sse = float(fit.weights @ (fit.y - rival.curve(fit.x)) ** 2)
    gain = aicc(fit.weighted_sse, own_count) - aicc(rival_sse, rival_count)
    return gain > _CLEAR_AICC and fit.weighted_sse > _CLEAR_VARIANCE * rival_sse


def _difference(own: Curve, rival: Curve, last_suction: float) -> str | None:
    """A sentence on what the rival curve changes up to the last reading (kPa), or None if that is little."""
    show = Display().text
    own_entry, rival_entry = construct(own).suction, construct(rival).suction
    if max(own_entry / rival_entry, rival_entry / own_entry) > _OTHER_AIR_ENTRY:
        return f"It gives an air-entry value of {show(rival_entry, 'suction', 2)}, not {show(own_entry, 'suction', 2)}."
    if last_suction <= own_entry:
        return None
    suction = log_grid(own_entry, last_suction, 10)
    own_k = relative_permeability(own, own_entry)(suction)
    rival_k = relative_permeability(rival, rival_entry)(suction)
    is_flowing = np.maximum(own_k, rival_k) > _FLOWING
    ratios = np.where(is_flowing, np.maximum(own_k / rival_k, rival_k / own_k), 1.0)
    worst = int(ratios.argmax())
    if ratios[worst] <= _OTHER_K:
        return None
    at, times = show(float(suction[worst]), "suction", 2), as_entered(float(ratios[worst]), 1)
    return f"It changes the predicted k by {times} times at {at}."


def review_rival_equation(workflow: Workflow, log: Log) -> bool:
    """Offer a better equation for the S-SWCC, and return whether one was offered."""
    fitted = workflow.s_swcc
    if fitted is None or not fitted.fit.points or workflow.settings.s_swcc.parameters:
        return False
    is_measured_curve = is_rescaled(workflow.blend, workflow.settings.s_swcc)
    if is_measured_curve and workflow.settings.swcc.parameters:
        return False
    for equation in RIVALS:
        try:
            rival = refit(fitted, equation)
            if not _is_clearly_better(rival, fitted):
                continue
            difference = _difference(fitted.curve, rival.curve, float(fitted.fit.x[-1]))
        except CannotRun:
            continue
        if difference is None:
            continue
        if is_measured_curve:
            edit = ("swcc.fit", with_equation(workflow.settings.swcc, equation.name))
        else:
            edit = ("s_swcc", with_equation(workflow.settings.s_swcc, equation.name))
        log.caution(
            "better-equation",
            f"The {equation.title} equation follows the readings clearly better. {difference}",
            "Use it, or compare all the equations.",
            fixes=[Fix(f"Use {equation.title}", (edit,), f"--model {equation.name}")],
        )
        return True
    return False

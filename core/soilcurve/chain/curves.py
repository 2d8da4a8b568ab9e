"""An analysis as columns of numbers against suction."""

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.units import DRY_SUCTION
from soilcurve.chain.analysis import Analysis

_USUAL_FIRST_SUCTION = 0.01  # kPa
_COLUMNS = (
    "suction_kpa",
    "w",
    "void_ratio",
    "saturation",
    "theta",
    "k_relative",
    "k_m_per_s",
    "storage_per_kpa",
    "theta_initial",
    "k_lower",
    "k_upper",
)


def suction_grid(analysis: Analysis, per_cycle: int = 40) -> Array:
    """Suctions in kPa that trace all of the curves, from well before air entry to the dry soil."""
    fitted = analysis.s_swcc or analysis.swcc
    if fitted is None:
        return np.empty(0)
    first = _USUAL_FIRST_SUCTION
    landmarks = []
    if analysis.air_entry:
        first = min(first, analysis.air_entry.suction / 100)
        landmarks.append(analysis.air_entry.suction)
    first_power_of_ten = 10 ** np.floor(np.log10(first))
    return np.union1d(fitted.curve.nodes(first_power_of_ten, DRY_SUCTION, per_cycle, every=12), landmarks)


def curves(analysis: Analysis, suction: ArrayLike | None = None) -> dict[str, Array | None]:
    """Each function at these suctions (kPa), in the core's units; None for one that the inputs cannot give."""
    psi = suction_grid(analysis) if suction is None else as_array(suction)
    columns: dict[str, Array | None] = dict.fromkeys(_COLUMNS)
    columns["suction_kpa"] = psi
    if functions := analysis.functions:
        soil = functions(psi)
        columns["w"] = soil.w
        columns["void_ratio"] = soil.void_ratio
        columns["saturation"] = soil.saturation
        columns["theta"] = soil.theta
        if functions.has_volume:
            columns["theta_initial"] = functions.theta_initial(psi)
    elif analysis.swcc and analysis.inputs.water in ("w", "theta"):
        # Without the whole set, the measured curve is still known.
        columns[analysis.inputs.water] = analysis.swcc.curve(psi)
    if analysis.permeability:
        flow = analysis.permeability.chosen
        columns["k_relative"] = flow.relative(psi)
        if flow.saturated:
            columns["k_m_per_s"] = flow.k(psi)
        if band := flow.band(psi):
            columns["k_lower"], columns["k_upper"] = band
    if analysis.storage:
        columns["storage_per_kpa"] = analysis.storage(psi)
    return columns

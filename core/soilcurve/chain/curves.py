"""An analysis as columns of numbers against suction."""

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.units import DRY_SUCTION
from soilcurve.chain.analysis import Analysis


def suction_grid(analysis: Analysis, per_cycle: int = 40) -> Array:
    """Suctions in kPa that trace all of the curves, from well before air entry to the dry soil."""
    fitted = analysis.s_swcc or analysis.swcc
    if fitted is None:
        return np.empty(0)
    entry = [analysis.air_entry.suction] if analysis.air_entry else []
    first = 10 ** np.floor(np.log10(min([0.01, *(each / 100 for each in entry)])))
    return np.union1d(fitted.curve.nodes(first, DRY_SUCTION, per_cycle, every=12), entry)


def curves(analysis: Analysis, suction: ArrayLike | None = None) -> dict[str, Array | None]:
    """Each function at these suctions (kPa), in the core's units; None for one that the inputs cannot give."""
    psi = suction_grid(analysis) if suction is None else as_array(suction)
    functions, flow = analysis.functions, analysis.permeability.chosen if analysis.permeability else None
    soil = functions(psi) if functions else None

    def measure(name: str) -> Array | None:
        """Without the whole set, the measured curve is still known."""
        if soil is None and analysis.swcc and analysis.inputs.water == name:
            return analysis.swcc.curve(psi)
        return getattr(soil, name, None)

    lower, upper = (flow and flow.band(psi)) or (None, None)
    return {
        "suction_kpa": psi,
        "w": measure("w"),
        "void_ratio": measure("void_ratio"),
        "saturation": soil.saturation if soil else None,
        "theta": measure("theta"),
        "k_relative": flow.relative(psi) if flow else None,
        "k_m_per_s": flow.k(psi) if flow and flow.saturated else None,
        "storage_per_kpa": analysis.storage(psi) if analysis.storage else None,
        "theta_initial": functions.theta_initial(psi) if functions and functions.has_volume else None,
        "k_lower": lower,
        "k_upper": upper,
    }

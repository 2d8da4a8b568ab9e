"""Sentences on what a drying test's curve rests on, for its tab and its certificate."""

from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.volume_mass.soaking import soaked_saturation, soaked_water


def top_statement(analysis: Analysis, display: Display) -> str:
    """Why a soaked specimen's curve starts where it does. It is empty for a specimen that was not soaked."""
    swcc = analysis.swcc
    if swcc is None or not analysis.workflow.soaked or analysis.estimator:
        return ""
    inputs = analysis.inputs
    top = f"{swcc.measure.saturated_symbol} = {display.text(swcc.curve.saturated, 'water', 3)}"
    if swcc.saturated_is_free:
        return f"The specimen was soaked, so {top} is fitted to the readings."
    if analysis.specimen.swcc.fit.setting(swcc.measure.saturated_name).value is not None:
        return f"The specimen was soaked, and {top} is held as typed."
    if soaked_water(inputs):
        return f"The specimen was soaked, and {top} is held as measured after soaking."
    saturation = display.text(soaked_saturation(inputs), "percent", 3)
    return (
        f"{top} is assumed, not measured: the specimen was soaked, and was already draining at the first reading. "
        f"It is the water that fills {saturation} of the pores as trimmed."
    )

"""The preview of a curve that is given by its parameters."""

from soilcurve.chain.analysis import Analysis
from soilcurve.views import plots
from soilcurve.views.figures import Figure


def published_figure(analysis: Analysis) -> Figure:
    """The retention curve alone, for an analysis that has one."""
    assert analysis.swcc
    curve = plots.line("curve", "", plots.curve_suctions(analysis), analysis.swcc.curve)
    water_axis = plots.WATER_AXES[analysis.inputs.water]
    return Figure("published", "Curve", plots.suction_axis(analysis), water_axis, (curve,))

"""Tab 4: void ratio against suction."""

from soilcurve.analysis import Analysis
from soilcurve.views import common
from soilcurve.views.elements import Context, Fact, View
from soilcurve.views.figures import Figure, mark
from soilcurve.views.tables import aligned
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.retention import MEASURES
from soilcurve.volume_mass.swcc import E_CC_EQUATION, volume_change


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "e_cc")
    display, fitted, readings = context.display, analysis.e_cc, analysis.inputs.swcc
    if not isinstance(analysis.blend, ShrinkingSoil):
        return view
    e = analysis.blend(readings.y).void_ratio
    assert e is not None
    predicted = common.evaluated(fitted.curve if fitted else None, readings.x)
    columns = aligned("e", "", "Blended void ratio", e), *common.predicted_columns("e", "", e, predicted)
    view.tables = [common.blended_table(analysis, *columns)]
    view.parameters = common.retention_parameters(
        analysis, "e_cc", fitted, E_CC_EQUATION, MEASURES["void_ratio"]
    )
    axis, series = common.suction_axis(analysis), common.band(context, "void_ratio")
    if fitted:
        series.append(common.line("Fitted curve", common.plot_suctions(analysis), fitted.curve, main=True))
        view.residuals = common.residuals(axis, readings, e - predicted, "")
        change = volume_change(fitted)
        total = display.text(change.total, "percent", 3)
        view.facts.append(
            Fact("Total volume change", total, "As a share of the initial volume", headline=True)
        )
        for label, share, suction in (("Starts", 5, change.start), ("Ends", 95, change.end)):
            text = display.text(suction, "suction", 3)
            view.facts.append(Fact(f"{label} at", text, f"The suction at {share} % of the volume change"))
            series += [mark(f"{label} at {text}", suction, float(fitted.curve(suction)))] if suction else []
    view.figures = [
        Figure("Void ratio", axis, common.E_AXIS, (*series, common.points("Blended readings", readings, e)))
    ]
    view.banded = True
    return view

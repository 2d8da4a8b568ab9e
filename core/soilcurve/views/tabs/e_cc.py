"""Tab 4: void ratio against suction."""

from soilcurve.base.arrays import Array
from soilcurve.chain.analysis import Analysis
from soilcurve.views import common
from soilcurve.views.elements import Context, Fact, View
from soilcurve.views.figures import Figure, Series, mark
from soilcurve.views.tables import aligned
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.retention import MEASURES
from soilcurve.volume_mass.swcc import E_CC_EQUATION


def _is_reached(readings: Array, suction: float) -> bool:
    return bool(((readings > 0) & (readings <= suction)).any() and (readings >= suction).any())


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "e_cc")
    display, fitted, readings = context.display, analysis.e_cc, analysis.inputs.swcc
    if not isinstance(analysis.blend, ShrinkingSoil):
        return view
    e = analysis.blend(readings.y).void_ratio
    assert e is not None
    predicted = common.evaluated(fitted.curve if fitted else None, readings.x)
    columns = (
        aligned("void_ratio", "e", "", "Blended void ratio", e),
        *common.predicted_columns("e", "", e, predicted),
    )
    view.tables = [common.blended_table(analysis, *columns)]
    view.parameters = common.retention_parameters(
        analysis, "e_cc", fitted, E_CC_EQUATION, MEASURES["void_ratio"]
    )
    axis, series = common.suction_axis(analysis), common.band(context, "void_ratio")
    if fitted and (change := analysis.volume_change):
        psi, functions = common.plot_suctions(analysis), analysis.workflow.functions
        series.append(common.line("fitted", "Fitted curve", psi, fitted.curve, main=True))
        if functions:
            series.append(Series("as_exported", "As exported", psi, functions.void_ratio(psi), "dashed", 2))
        view.residuals = common.residuals(axis, readings, e - predicted, "")
        total = display.text(change.total, "percent", 3)
        view.facts.append(
            Fact(
                "volume_change",
                "Total volume change",
                total,
                "As a share of the initial volume",
                headline=True,
            )
        )
        for key, label, share, suction in (
            ("start", "Starts", 5, change.start),
            ("end", "Ends", 95, change.end),
        ):
            text = display.text(suction, "suction", 3)
            if suction and not _is_reached(readings.to_fit[0], suction):
                text = f"about {display.text(suction, 'suction', 1)}, extrapolated"
            view.facts.append(
                Fact(key, f"{label} at", text, f"The suction at {share} % of the volume change")
            )
            if suction and functions:
                series.append(mark(key, f"{label} at {text}", suction, float(functions.void_ratio(suction))))
    view.figures = [
        Figure(
            "void_ratio",
            "Void ratio",
            axis,
            common.E_AXIS,
            (*series, common.points("readings", "Blended readings", readings, e)),
        )
    ]
    view.upstream, view.banded = common.rests_on(analysis, "shrinkage", "swcc", "blend"), True
    return view

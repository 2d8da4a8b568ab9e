"""The θ-SWCC and the water storage function."""

import numpy as np

from soilcurve.base.arrays import Array, peak
from soilcurve.chain.analysis import CHAIN, Analysis
from soilcurve.models import Curve
from soilcurve.properties.storage import DEFAULT_M_V, M_V
from soilcurve.views import common
from soilcurve.views.elements import Context, Entry, Fact, Group, View
from soilcurve.views.figures import Axis, Figure, Series
from soilcurve.views.tables import Column, Table, aligned, results
from soilcurve.volume_mass.blending import Blend, ShrinkingSoil


def _by_the_paper(measured: Curve, soil: Blend, psi: Array) -> Table:
    """θ from the fitted w alone, as the spreadsheet has it. It need not agree with the S-SWCC."""
    assert isinstance(soil, ShrinkingSoil)
    theta, storage = soil.along(measured, psi)
    return results(
        "paper",
        "From the w fit alone",
        Column("suction", "ψ", "suction", "Suction", values=psi, exact=True),
        aligned("theta", "θ", "water", "As in the paper; it is not exported", theta),
        Column("capacity", "−dθ/dψ", "1/kPa", "As in the paper; it is not exported", values=storage),
    )


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "storage")
    display, storage, readings = context.display, analysis.storage, analysis.inputs.swcc
    view.groups = [Group("floor", "Floor", (Entry("", M_V, display.entry(DEFAULT_M_V, "")),))]
    if storage is None:
        return view
    rows, functions = common.tabulated_suctions(), storage.functions
    initial = functions.theta_initial(rows) if functions.shrinks else None
    view.tables = [
        results(
            "function",
            "Function",
            Column("suction", "ψ", "suction", "Suction", values=rows, exact=True),
            aligned("theta", "θ", "water", "Volumetric water content", storage.theta(rows)),
            Column(
                "theta_initial",
                "θ_i",
                "water",
                "Water over the initial volume, for a fixed mesh",
                values=initial,
                scale=0.3,
            ),
            Column("capacity", "−dθ/dψ", "1/kPa", "Without the floor", values=storage.unfloored(rows)),
            Column("storage", "Storage", "1/kPa", "With the floor, as it is exported", values=storage(rows)),
        )
    ]
    if functions.shrinks and analysis.swcc:
        view.tables.append(_by_the_paper(analysis.swcc.curve, functions.blend, rows))
    psi, axis = common.plot_suctions(analysis), common.suction_axis(analysis)
    slopes = (
        Series("without_the_floor", "Without the floor", psi, storage.unfloored(psi), "dashed", 1),
        common.line("storage_function", "Storage function", psi, storage, main=True),
    )
    readings_title = "Readings, without the oversize" if analysis.oversize else "Blended readings"
    band = [] if analysis.oversize else common.band(context, "theta")  # it is that of the specimen as tested
    water = (
        *band,
        common.line("theta", "θ-SWCC", psi, storage.theta, main=True),
        *(
            [
                Series(
                    "theta_initial",
                    "θ_i, over the initial volume",
                    psi,
                    functions.theta_initial(psi),
                    "dashed",
                    1,
                )
            ]
            * functions.shrinks
        ),
        common.points("readings", readings_title, readings, functions.blend(readings.y).theta),
    )
    view.figures = [
        Figure(
            "storage_function",
            "Storage function",
            axis,
            Axis("storage", "Water storage, −dθ/dψ", "1/kPa", True, storage.m_v / 10),
            slopes,
        ),
        Figure("theta", "θ-SWCC", axis, common.THETA_AXIS, water),
    ]
    best = int(np.argmax(storage(psi)))
    has_peak = bool(storage(psi[best]) > 1.02 * storage(psi[0]))
    if has_peak:  # otherwise the curve falls from the very start, and its storage has no peak
        at = peak(storage, psi[best - 1], psi[min(best + 1, len(psi) - 1)])
        view.facts += [
            Fact("peak_storage", "Peak storage", display.text(float(storage(at)), "1/kPa", 3), headline=True),
            Fact("peak_suction", "At a suction of", display.text(at, "suction", 3)),
        ]
    view.facts += [
        Fact(
            "theta_s",
            "θ at zero suction",
            display.text(float(storage.theta(0.0)), "water"),
            headline=not has_peak,
        ),
        Fact("floor", "Floor, m_v", display.text(storage.m_v, "1/kPa", 3), M_V.help),
    ]
    view.upstream = common.rests_on(analysis, *CHAIN, "oversize")
    view.banded = True
    return view

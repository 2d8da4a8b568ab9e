"""Tab 3: both tests together."""

from dataclasses import replace

import numpy as np

from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.views import common
from soilcurve.views.elements import Context, Fact, Grid, View
from soilcurve.views.figures import Axis, Figure, Series, guide
from soilcurve.views.tables import aligned
from soilcurve.views.tabs.shrinkage import wettest_w
from soilcurve.volume_mass.blending import ShrinkingSoil, VolumeMass

_STATE = (
    ("Specific gravity, G_s", "gs", "", 3),
    ("Water content, w", "w", "water", 4),
    ("Total density, ρ", "density", "density", 5),
    ("Dry density, ρ_d", "dry_density", "density", 5),
    ("Void ratio, e", "void_ratio", "", 4),
    ("Volumetric water content, θ", "theta", "water", 5),
    ("Degree of saturation, S", "saturation", "water", 5),
)
_COLUMNS = (
    ("w", "w", "water", "Gravimetric water content"),
    ("void_ratio", "e", "", "Void ratio"),
    ("saturation", "S", "water", "Degree of saturation"),
    ("theta", "θ", "water", "Volumetric water content"),
    ("dry_density", "ρ_d", "density", "Dry density"),
    ("density", "ρ", "density", "Total density"),
)


def _states(analysis: Analysis, display: Display) -> Grid:
    named = {"Shrinkage": analysis.inputs.shrinkage_state, "SWCC": analysis.inputs.swcc_state}
    if analysis.workflow.soaked and analysis.blend:
        named["Soaked"] = analysis.blend.start
    states = named.values()
    rows = [
        (
            display.label(title, quantity),
            *(_number(getattr(state, name), quantity, digits, display) for state in states),
        )
        for title, name, quantity, digits in _STATE
    ]
    return Grid("initial_states", "Initial states", (("", *named), *rows))


def _number(value: float | None, quantity: str, digits: int, display: Display) -> str:
    return "–" if value is None else display.number(value, quantity, digits)


def _shrinkage_curves(analysis: Analysis, soil: ShrinkingSoil, measured: VolumeMass) -> Figure:
    assert analysis.shrinkage and measured.w is not None
    wettest = max(wettest_w(analysis), 1.08 * float(np.nan_to_num(measured.w).max(initial=0.0)))
    w = np.linspace(0, wettest, 120)
    blended = replace(
        common.points("readings", "SWCC readings", analysis.inputs.swcc, measured.void_ratio), x=measured.w
    )
    series = (
        guide("saturation_line", [0, wettest], [0, wettest * soil.gs], "Saturation line"),
        Series("specimen", "Shrinkage specimen", w, analysis.shrinkage.used(w), "dashed", 1),
        Series("blended", "Blended, for the SWCC specimen", w, soil.curve(w), main=True),
        replace(
            common.points("discs", "Shrinkage readings", analysis.inputs.shrinkage, colour=1, symbol=1),
            main=False,
        ),
        blended,
    )
    return Figure(
        "shrinkage",
        "Shrinkage curves",
        replace(common.W_AXIS, high=wettest),
        replace(common.E_AXIS, low=0.0),
        series,
    )


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "blend")
    display, soil, readings = context.display, analysis.blend, analysis.inputs.swcc
    view.groups = [_states(analysis, display)]
    if soil is None:
        return view
    view.upstream, measured = common.rests_on(analysis, "shrinkage", "swcc"), soil(readings.y)
    columns = [
        aligned(name, symbol, quantity, meaning, values)
        for name, symbol, quantity, meaning in _COLUMNS
        if (values := getattr(measured, name)) is not None
    ]
    view.tables = [common.blended_table(analysis, *columns)]
    if isinstance(soil, ShrinkingSoil) and analysis.shrinkage:
        view.figures.append(_shrinkage_curves(analysis, soil, measured))
        after, before = (display.text(each.b_sh, "", 5) for each in (soil, analysis.shrinkage.curve))
        view.facts += [
            Fact(
                "b_sh",
                "b_sh after blending",
                after,
                "a_sh S_0/G_s, with the SWCC specimen's S_0",
                headline=True,
            ),
            Fact("b_sh_before", "b_sh before", before, "From the shrinkage test"),
        ]
        if analysis.shrinkage.smooth:
            meaning = "It is stretched along w in the same way, to the SWCC specimen's S_0"
            view.facts.append(Fact("blended_with", "Blended with", "The smooth shrinkage curve", meaning))
    else:
        view.facts.append(Fact("volume", "Volume", "Constant", "The soil is taken as rigid", headline=True))

    psi, axis = common.plot_suctions(analysis), common.suction_axis(analysis)
    along = analysis.workflow.functions(psi) if analysis.workflow.functions else None

    def traced(label: str, name: str, colour: int = 0) -> list[Series]:
        curve = (
            [Series(name, label, psi, getattr(along, name), colour=colour, main=not colour)] if along else []
        )
        return [
            *curve,
            replace(
                common.points(f"{name}_readings", "", readings, getattr(measured, name), colour, colour),
                main=not colour,
            ),
        ]

    if measured.theta is not None:
        series = [*common.band(context, "theta"), *traced("θ-SWCC", "theta")]
        view.figures.append(
            Figure("theta", "Volumetric water content", axis, common.THETA_AXIS, tuple(series))
        )
    if measured.density is not None:
        series = [*traced("Total density, ρ", "density"), *traced("Dry density, ρ_d", "dry_density", 1)]
        view.figures.append(
            Figure("densities", "Densities", axis, Axis("density", "Density", "density"), tuple(series))
        )
    if not view.figures:
        view.figures.append(
            Figure("saturation", "Saturation", axis, common.S_AXIS, tuple(traced("S-SWCC", "saturation")))
        )
    return view

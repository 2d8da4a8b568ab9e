"""What is a live formula on each numbered tab.

A formula names cells by a tab's prefix and a key, as in sw_a. [suction] is the cell in the same row of the
column with that key, and [sw:suction] that of the same reading on another tab. Water is in percent, as it is shown.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from soilcurve.base.arrays import Array
from soilcurve.bench.state import State
from soilcurve.chain.analysis import Analysis
from soilcurve.records.specimen import SwccTest
from soilcurve.views.common import air_entry_title
from soilcurve.views.tables import Column
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.blending import RigidSoil, ShrinkingSoil
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.volume_mass.swcc import is_rescaled
from soilcurve.writers.workbook.equations import retention_formula, shrinkage_formula
from soilcurve.writers.workbook.state import ring_formula

PREFIXES = {
    "shrinkage": "sh",
    "swcc": "sw",
    "blend": "bl",
    "e_cc": "ec",
    "s_swcc": "ss",
    "permeability": "pm",
}
Place = tuple[str, str]
"""The keys of a figure and of a series in it."""


@dataclass(frozen=True)
class ResultLine:
    """A result in the cell called `name`. `value` is in the core's units; without a `formula` it stays.

    It stands for the fact, and the mark on a plot, that have the key `fact`.
    """

    label: str
    name: str
    quantity: str
    value: float
    formula: str | None
    remark: str = ""
    digits: int = 5
    fact: str = ""


@dataclass(frozen=True)
class LiveCurve:
    """A curve that a chart can draw live. `stored` gives the formula's values, if not quite the core's."""

    formula: Callable[[str], str]
    stored: Callable[[Array], Array] | None = None


@dataclass
class LiveFormulas:
    """`links` give a parameter its formula, if the fit holds it at the value that the formula has.

    `columns` are by key, for the tab's first table, to which others are `added`. `measured` is the key of the column
    that is fitted. `points` has the columns that hold the x and y of a series of readings.
    """

    state: list[ResultLine] = field(default_factory=list)
    results: list[ResultLine] = field(default_factory=list)
    links: dict[str, tuple[str, float | None]] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    added: list[Column] = field(default_factory=list)
    measured: str = ""
    traces: dict[Place, LiveCurve] = field(default_factory=dict)
    points: dict[Place, tuple[str, str]] = field(default_factory=dict)


def _gs(analysis: Analysis, test: str) -> str:
    """The cell with a test's Gs, which is the other test's if its own is empty."""
    other = "sw" if test == "shrinkage" else "sh"
    return f"{other if getattr(analysis.specimen, test).initial.gs is None else PREFIXES[test]}_gs"


def _state_cell(state: State, p: str, key: str) -> str:
    """The cell of a typed value, or of the one that the readings give in its place."""
    return f"{p}_{key}_used" if key in state.worked_out else f"{p}_{key}"


def _state(state: State, p: str, gs: str, ring: SwccTest | None = None) -> list[ResultLine]:
    w, density = _state_cell(state, p, "w"), _state_cell(state, p, "density")
    source = "From the ring and its masses" if ring else "From row 1"
    found = (("Water content, w", "w", "water"), ("Density, ρ", "density", "density"))
    rows = (
        ("Dry density, ρ_d", "dry_density", "density", f"{density}/(1+{w}/100)", "ρ/(1 + w)"),
        ("Void ratio, e", "void_ratio", "", f"{gs}*1000/{p}_dry_density-1", "G_s ρ_w/ρ_d − 1"),
        ("Volumetric water content, θ", "theta", "water", f"{w}*{p}_dry_density/1000", "w ρ_d/ρ_w"),
        ("Degree of saturation, S", "saturation", "water", f"{w}*{gs}/{p}_void_ratio", "w G_s/e"),
    )
    return [
        ResultLine(
            label,
            f"{p}_{key}_used",
            quantity,
            value,
            ring_formula(ring, key, value) if ring else None,
            source,
        )
        for label, key, quantity in found
        if key in state.worked_out and (value := getattr(state, key)) is not None
    ] + [
        ResultLine(label, f"{p}_{key}", quantity, value, formula, remark)
        for label, key, quantity, formula, remark in rows
        if (value := getattr(state, key)) is not None
    ]


def _fit(live: LiveFormulas, figure: str, x: str, y: str, trace: LiveCurve) -> None:
    """The fitted curve of the column `y` against `x`, in the table and in the figure."""
    live.columns |= {"fitted": trace.formula(f"[{x}]"), "error": f"[{y}]-[fitted]"}
    live.measured, live.traces[figure, "fitted"], live.points[figure, "readings"] = y, trace, (x, y)


def _curve(fitted: RetentionFit, prefix: str) -> LiveCurve:
    return LiveCurve(partial(retention_formula, fitted, prefix))


def _saturation_line(gs: str) -> LiveCurve:
    return LiveCurve(lambda w: f"{w}/100*{gs}")


def _shrinkage_curve(analysis: Analysis, b_sh: str = "sh_b_sh") -> LiveCurve:
    assert analysis.shrinkage
    c_sh = analysis.shrinkage.curve.c_sh
    return LiveCurve(lambda w: shrinkage_formula(w, b_sh, c_sh))


def shrinkage(analysis: Analysis) -> LiveFormulas:
    state, fitted, gs = analysis.inputs.shrinkage_state, analysis.shrinkage, _gs(analysis, "shrinkage")
    live = LiveFormulas(_state(state, "sh", gs))
    if fitted:
        a_sh = fitted.curve.a_sh
        _fit(live, "shrinkage", "w", "void_ratio", _shrinkage_curve(analysis))
        if state.gs and state.saturation:
            live.links["b_sh"] = f"sh_a_sh*sh_saturation/100/{gs}", a_sh * state.saturation / state.gs
        if (
            fitted.smooth
        ):  # the limit and the dry void ratio are then the smooth curve's, which has no formula
            return live
        if state.gs and fitted.limit is not None:
            limit = ResultLine(
                "Shrinkage limit",
                "sh_limit",
                "water",
                fitted.limit,
                f"100*sh_a_sh/{gs}",
                "a_sh/G_s",
                fact="shrinkage_limit",
            )
            live.results.append(limit)
            live.traces["shrinkage", "dry_level"] = _level("sh_a_sh")
            live.traces["shrinkage", "saturation_line"] = _saturation_line(gs)
        live.results.append(
            ResultLine("Dry void ratio", "sh_dry", "", a_sh, "sh_a_sh", "a_sh", fact="dry_void_ratio")
        )
    return live


def _level(cell: str) -> LiveCurve:
    return LiveCurve(lambda x: cell)


def _matric(analysis: Analysis) -> str:
    """The column of the drying test that holds matric suction."""
    return "matric" if analysis.inputs.osmotic else "suction"


def _air_entry(title: str, entry: AirEntry, name: str, formula: str, remark: str) -> ResultLine:
    if entry.extrapolated:
        remark = f"EXTRAPOLATED: the readings do not reach it. {remark}"
    return ResultLine(
        title,
        name,
        "suction",
        entry.suction,
        formula,
        remark,
        2 if entry.extrapolated else 5,
        "air_entry",
    )


def swcc(analysis: Analysis) -> LiveFormulas:
    state, water = analysis.inputs.swcc_state, analysis.inputs.water
    live = LiveFormulas(_state(state, "sw", _gs(analysis, "swcc"), analysis.specimen.swcc))
    if fitted := analysis.swcc:
        _fit(live, "retention", _matric(analysis), "water", _curve(fitted, "sw"))
        live.links[fitted.measure.saturated[0]] = _state_cell(state, "sw", water), getattr(state, water)
    if entry := analysis.air_entry:
        live.results.append(
            _air_entry(air_entry_title(analysis), entry, "sw_aev", "ss_aev", "From the S-SWCC, on sheet 5")
        )
    return live


def _shrinking(analysis: Analysis, soil: ShrinkingSoil, live: LiveFormulas, gs: str) -> None:
    assert analysis.shrinkage
    adjusted = analysis.inputs.swcc_state.saturation is not None
    after: str | None = f"sh_a_sh*MIN(sw_saturation,100)/100/{gs}" if adjusted else "sh_b_sh"
    remark = "a_sh S_0/G_s, with the SWCC specimen's S_0" if adjusted else "Not adjusted: S_0 is not known"
    if analysis.workflow.soaked:
        after, remark = None, "a_sh S_0/G_s, with S_0 after soaking"
    live.results += [
        ResultLine(
            "b_sh before",
            "bl_b_before",
            "",
            analysis.shrinkage.curve.b_sh,
            "sh_b_sh",
            "From the shrinkage test",
            fact="b_sh_before",
        ),
        ResultLine("b_sh after blending", "bl_b_sh", "", soil.b_sh, after, remark, fact="b_sh"),
    ]
    live.traces["shrinkage", "saturation_line"] = _saturation_line(gs)
    live.points |= {
        ("shrinkage", "readings"): ("w", "void_ratio"),
        ("shrinkage", "discs"): ("sh:w", "sh:void_ratio"),
    }
    live.columns |= {"saturation": f"[w]*{gs}/[void_ratio]", "theta": f"[w]*{gs}/(1+[void_ratio])"}
    if not analysis.shrinkage.smooth:
        blended = live.traces["shrinkage", "blended"] = _shrinkage_curve(analysis, "bl_b_sh")
        live.traces["shrinkage", "specimen"] = _shrinkage_curve(analysis)
        live.columns["void_ratio"] = blended.formula("[w]")
    if soil.water == "w":  # from θ it is found by iteration, which the θ column then checks
        live.columns["w"] = "[sw:water]"


def _rigid(analysis: Analysis, soil: RigidSoil, live: LiveFormulas, gs: str) -> None:
    top = f"({retention_formula(analysis.swcc, 'sw', '0')})" if analysis.swcc else ""
    if soil.porosity is not None:
        porosity: str | None
        if soil.porosity_assumed:
            porosity, remark = top, "Taken as θ at zero suction"
        elif analysis.workflow.soaked:
            porosity, remark = None, "After soaking"
        elif analysis.inputs.swcc_state.void_ratio is not None:
            porosity, remark = "100*sw_void_ratio/(1+sw_void_ratio)", "e/(1 + e)"
        else:
            porosity, remark = "sw_porosity", "As entered"
        live.results.append(
            ResultLine("Porosity, n", "bl_porosity", "water", soil.porosity, porosity, remark)
        )
    if soil.water == "saturation":
        factor, remark = "1", "The readings are S"
    elif soil.water == "theta":
        factor, remark = "100/bl_porosity", "1/n"
    elif soil.gs and soil.porosity:
        factor, remark = f"{gs}*(100-bl_porosity)/bl_porosity", "G_s/e"
    else:
        factor, remark = f"100/{top}", "Taken as saturated at zero suction"
    live.results.append(ResultLine("S over the measured water", "bl_factor", "", soil.factor, factor, remark))
    live.columns |= {
        "saturation": "[sw:water]*bl_factor",
        "theta": "[saturation]*bl_porosity/100",
        "void_ratio": "bl_porosity/(100-bl_porosity)",
        "w": "[sw:water]" if soil.water == "w" else f"[saturation]*[void_ratio]/{gs}",
    }


def blend(analysis: Analysis) -> LiveFormulas:
    gs, soil = _gs(analysis, "swcc"), analysis.blend
    densities = {"dry_density": f"{gs}*1000/(1+[void_ratio])", "density": "[dry_density]*(1+[w]/100)"}
    live = LiveFormulas(columns={"suction": f"[sw:{_matric(analysis)}]", **densities})
    figures = {
        "theta": "theta",
        "density": "densities",
        "dry_density": "densities",
        "saturation": "saturation",
    }
    live.points = {(figure, f"{key}_readings"): ("suction", key) for key, figure in figures.items()}
    if isinstance(soil, ShrinkingSoil):
        _shrinking(analysis, soil, live, gs)
    elif soil:
        _rigid(analysis, soil, live, gs)
    return live


def _wettest(analysis: Analysis, prefix: str, name: str) -> tuple[str, float | None]:
    assert analysis.blend
    values = getattr(analysis.blend(analysis.inputs.swcc.to_fit[1]), name)
    return f'SUMPRODUCT(MAX(({prefix}_use<>"no")*{prefix}_readings))', max(values, default=None)


def e_cc(analysis: Analysis) -> LiveFormulas:
    live = LiveFormulas(columns={"suction": f"[sw:{_matric(analysis)}]", "void_ratio": "[bl:void_ratio]"})
    if (fitted := analysis.e_cc) and analysis.shrinkage and analysis.volume_change:
        _fit(live, "void_ratio", "suction", "void_ratio", _curve(fitted, "ec"))
        live.links = {
            "e_0": _wettest(analysis, "ec", "void_ratio"),
            "e_min": ("sh_a_sh", analysis.shrinkage.curve.a_sh),
        }
        formula, remark = "100*(ec_e_0-ec_e_min)/(1+ec_e_0)", "(e_0 − e_min)/(1 + e_0)"
        total = analysis.volume_change.total
        live.results.append(
            ResultLine(
                "Total volume change", "ec_change", "percent", total, formula, remark, fact="volume_change"
            )
        )
    return live


def _construction(title: str, fitted: RetentionFit, entry: AirEntry, live: LiveFormulas) -> None:
    at, tangent = _curve(fitted, "ss").formula, entry.steepest
    live.results.append(
        ResultLine("Top of the curve", "ss_top", "water", entry.top, at("0"), "S at zero suction")
    )
    live.traces["saturation", "top"] = _level("ss_top")
    if corner := next((each for each in fitted.equation.parameters if each.corner), None):
        formula, remark = f"ss_{corner.name}", "The corner of the curve"
    else:
        formula = "ss_steepest*EXP((ss_top-ss_at_steepest)/ss_slope)"
        remark = "Where the tangent meets the horizontal through the top"
        step = 1e-5 if -tangent.slope < 2 * entry.top else 1e-6  # in ln ψ; shorter where the curve is steep

        def slope(label: str, name: str, factor: float, remark: str) -> ResultLine:
            psi = "ss_steepest" if factor == 1 else f"ss_steepest*{factor}"
            after, before = (at(f"({psi}*EXP({each:.6f}))") for each in (step, -step))
            value = float(fitted.curve.slope(tangent.suction * factor))
            return ResultLine(label, name, "water", value, f"(({after})-({before}))/{2 * step:.6f}", remark)

        found = "Found by search. The two checks below are flatter if it still holds"
        live.results += [
            ResultLine(
                "Suction at the steepest point",
                "ss_steepest",
                "suction",
                tangent.suction,
                None,
                found,
                fact="inflection_point",
            ),
            ResultLine(
                "S at the steepest point", "ss_at_steepest", "water", tangent.value, at("ss_steepest")
            ),
            slope("Slope of the tangent", "ss_slope", 1, "dS/d ln ψ, by central difference"),
            slope("Slope at 2 % less suction", "ss_slope_before", 0.98, "A check"),
            slope("Slope at 2 % more suction", "ss_slope_after", 1.02, "A check"),
        ]
        live.traces["saturation", "tangent"] = LiveCurve(
            lambda psi: f"ss_at_steepest+ss_slope*LN({psi}/ss_steepest)"
        )
    live.results.append(_air_entry(title, entry, "ss_aev", formula, remark))


def s_swcc(analysis: Analysis) -> LiveFormulas:
    live = LiveFormulas(columns={"suction": f"[sw:{_matric(analysis)}]", "saturation": "[bl:saturation]"})
    fitted, measured, soil = analysis.s_swcc, analysis.swcc, analysis.blend
    if fitted is None or measured is None:
        return live
    _fit(live, "saturation", "suction", "saturation", _curve(fitted, "ss"))
    rescaled = is_rescaled(soil, analysis.specimen.s_swcc)
    live.links = {
        each.name: (f"sw_{each.name}", measured.parameters[each.name])
        for each in measured.equation.parameters
        if rescaled or each.held
    }
    if not isinstance(soil, RigidSoil):
        live.links["s_s"] = _wettest(analysis, "ss", "saturation")
    elif rescaled:
        for own, (level, _) in (("s_s", measured.measure.saturated), ("s_r", measured.measure.residual)):
            live.links[own] = f"sw_{level}*bl_factor", measured.fit.parameters[level] * soil.factor
    else:
        live.links["s_s"] = (
            f"({retention_formula(measured, 'sw', '0')})*bl_factor",
            measured.curve.top * soil.factor,
        )
    if analysis.air_entry:
        _construction(air_entry_title(analysis), fitted, analysis.air_entry, live)
    return live


TABS: dict[str, Callable[[Analysis], LiveFormulas]] = {
    "shrinkage": shrinkage,
    "swcc": swcc,
    "blend": blend,
    "e_cc": e_cc,
    "s_swcc": s_swcc,
}

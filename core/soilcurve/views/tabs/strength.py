"""Shear and tensile strength."""

from dataclasses import replace

import numpy as np

from soilcurve import fields
from soilcurve.analysis import Analysis
from soilcurve.arrays import OfSuction
from soilcurve.fields import Field
from soilcurve.properties.strength import COHESION, FRICTION, KAPPA, NET_STRESS, RESIDUAL, STRENGTH, Strength
from soilcurve.specimen import StrengthReading
from soilcurve.units import DRY_SUCTION, Display
from soilcurve.views import common
from soilcurve.views.elements import Choice, Context, Entry, Fact, Group, View
from soilcurve.views.figures import Axis, Figure, Series, mark
from soilcurve.views.tables import Column, results

_METHODS = {
    "effective-saturation": "Effective saturation (Lu, Vanapalli)",
    "kappa": "Exponent κ (Fredlund et al. 1996)",
}
_LIMITS = (
    "A prediction that holds best up to the residual suction. It lets strength fall as the soil dries out, "
    "as a sand's does; a clay's usually does not."
)


def _figures(analysis: Analysis, strength: Strength, display: Display) -> list[Figure]:
    readings, top, entry = analysis.checked.strength, strength.peak_suction, analysis.air_entry
    # Far beyond the residual suction the product χψ means nothing, and would flatten all that comes before.
    last = max(30 * (top or 0.0), (entry.residual_suction or 100 * entry.suction) if entry else DRY_SUCTION)
    last = min(max(last, 1.5 * float(np.nan_to_num(readings.x).max(initial=0.0))), DRY_SUCTION)
    psi = common.plot_suctions(analysis)
    psi = np.append(psi[psi < last], last)

    def pair(suffix: str, axis: Axis, x: OfSuction) -> list[Figure]:
        measured = replace(common.points("Measured", readings), x=common.evaluated(x, readings.x))
        shear = [Series("Shear strength", x(psi), strength.shear(psi), main=True), measured]
        if top:
            value = float(strength.shear(top))
            shear.append(mark(f"Peak {display.text(value, 'kPa')}", float(x(top)), value))
        parts = (
            Series("Capillary cohesion", x(psi), strength.capillary_cohesion(psi), main=True),
            Series("Tensile strength", x(psi), strength.tensile(psi), "dashed", 1),
            Series("Suction stress", x(psi), strength.suction_stress(psi), "line", 2),
        )
        return [
            Figure(f"Shear and {suffix}", axis, Axis("Shear strength, τ", "kPa", low=0.0), tuple(shear)),
            Figure(f"Stresses and {suffix}", axis, Axis("Stress", "kPa"), parts),
        ]

    by_suction = pair(
        "ψ", replace(common.suction_axis(analysis), high=last), lambda at: np.asarray(at, dtype=float)
    )
    return by_suction + pair("S", common.S_AXIS, strength.curve)


def _facts(strength: Strength, display: Display) -> list[Fact]:
    def stress(function: OfSuction, suction: float) -> str:
        return display.text(float(function(suction)), "kPa")

    if top := strength.peak_suction:
        place = f"{display.text(top, 'suction')}, S = {display.text(float(strength.curve(top)), 'water', 3)}"
        facts = [
            Fact("Peak shear strength", stress(strength.shear, top), headline=True),
            Fact("At a suction of", place),
            Fact("Peak capillary cohesion", stress(strength.capillary_cohesion, top)),
            Fact("Peak tensile strength", stress(strength.tensile, top)),
        ]
    else:
        facts = [Fact("Peak", "None: the strength rises with suction", headline=True)]
    facts.append(Fact("Saturated shear strength", stress(strength.shear, 0.0)))
    facts.append(Fact("Limits", _LIMITS))
    return facts + (
        [] if strength.r_squared is None else [Fact("R² at the readings", f"{strength.r_squared:.4f}")]
    )


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "strength")
    display, strength, entered = context.display, analysis.strength, analysis.specimen.strength
    if entered.method == "kappa":
        own = Entry("strength", KAPPA, display.number(strength.kappa, "", 3) if strength else "")
    else:
        own = Entry("strength", RESIDUAL, display.number(strength.residual, "water", 3) if strength else "")
    inputs = (
        Entry("strength", FRICTION),
        Entry("strength", COHESION, "0"),
        Entry("strength", NET_STRESS, "0"),
        Choice(
            "strength.method", "Method", _METHODS, entered.method, "How much of the suction acts as stress"
        ),
        own,
    )
    view.groups = [Group("Strength", inputs)]
    readings = analysis.checked.strength
    predicted = common.evaluated(strength.shear if strength else None, readings.x)
    columns: list[Field | Column] = [
        fields.SUCTION,
        STRENGTH,
        Column("Function", "kPa", "The predicted strength", values=predicted),
    ]
    view.tables = [
        common.input_table("Measured strength", analysis.specimen, readings.path, StrengthReading(), columns)
    ]
    if strength:
        psi = common.tabulated_suctions()
        function = results(
            "Function",
            Column("ψ", "suction", "Suction", values=psi, exact=True),
            Column("τ", "kPa", "Shear strength", values=strength.shear(psi)),
            Column("σ_s", "kPa", "Suction stress", values=strength.suction_stress(psi)),
            Column("c″", "kPa", "Capillary cohesion", values=strength.capillary_cohesion(psi)),
            Column("σ_t", "kPa", "Tensile strength", values=strength.tensile(psi)),
        )
        view.tables.append(function)
        view.figures = _figures(analysis, strength, display)
        view.facts += _facts(strength, display) + common.rests_on(analysis, *common.CHAIN)
    return view

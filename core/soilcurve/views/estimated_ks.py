"""The estimates of saturated permeability, as a part of a tab."""

import numpy as np

from soilcurve.base.errors import CannotRun
from soilcurve.base.units import Display
from soilcurve.properties.estimates.ks import CLAY_FORMULAS, TESTED_D10, KsEstimate, estimate_ks
from soilcurve.properties.estimates.soil import IndexSoil
from soilcurve.views.elements import Fact, View
from soilcurve.views.figures import Axis, Figure, Series, guide, mark
from soilcurve.views.tables import Column, Table, results

_LABEL = "Estimated k_s"
_HELP = (
    "The median of the formulas that apply, for non-plastic soil and water at 20 °C. "
    f"The range was measured on natural soils of the USKSAT database. {CLAY_FORMULAS}"
)


def _scientific(ks: float, display: Display) -> str:
    """k in the display unit, to two digits and with an exponent, so that a column can be compared at a glance."""
    mantissa, exponent = f"{display.unit('k').from_core(ks):.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _summary(estimate: KsEstimate, display: Display) -> str:
    value = _scientific(estimate.value, display)
    low = _scientific(estimate.low, display)
    high = _scientific(estimate.high, display)
    unit = display.name("k")
    if estimate.d10 <= TESTED_D10:
        return f"{value} {unit} (90 % range {low} to {high})"
    return f"{value} {unit} ({low} to {high}; not tested on soil this coarse)"


def _table(estimate: KsEstimate, display: Display) -> Table:
    titles = [formula.title for formula, _ in estimate.by_formula]
    values = [_scientific(ks, display) for _, ks in estimate.by_formula]
    factors = [f"× {10**formula.error:.1f}" for formula, _ in estimate.by_formula]
    meaning = "Half of the USKSAT soils in its range were within this factor of the formula"
    return results(
        "estimated_ks",
        "Permeability formulas",
        Column("formula", "Formula", texts=titles),
        Column("ks", "k_s", "k", "Estimated saturated permeability", texts=values),
        Column("error", "Typical error", help=meaning, texts=factors),
    )


def _figure(estimate: KsEstimate) -> Figure:
    """The formulas side by side, in the table's order, across the recommended range."""
    ends = np.array([0.5, len(estimate.by_formula) + 0.5])
    series = [
        Series(
            "range", "90 % range", ends, np.full(2, estimate.low), "band", upper=np.full(2, estimate.high)
        ),
        guide("recommended", ends, [estimate.value, estimate.value], "Recommended"),
    ]
    for row, (formula, ks) in enumerate(estimate.by_formula, start=1):
        series.append(mark(formula.key, formula.title, float(row), ks, colour=0))
    x_axis = Axis("formula", "Row of the table", low=0.0, high=ends[1] + 1)
    y_axis = Axis(
        "ks", "Estimated permeability, k_s", "k", log=True, low=estimate.low / 2, high=estimate.high * 2
    )
    return Figure("estimated_ks", "Estimated permeability", x_axis, y_axis, tuple(series))


def add_ks(view: View, soil: IndexSoil, display: Display) -> None:
    """Add the estimate of ks with its table and figure, or the reason why there is none."""
    try:
        estimate = estimate_ks(soil)
    except CannotRun as error:
        view.facts.append(Fact("estimated_ks", _LABEL, str(error)))
        return
    view.facts.append(Fact("estimated_ks", _LABEL, _summary(estimate, display), _HELP))
    view.tables.append(_table(estimate, display))
    view.figures.append(_figure(estimate))

"""The permeability integral as a sum that a checker can follow, row by row."""

from dataclasses import dataclass

import numpy as np

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.units import DRY_SUCTION
from soilcurve.chain.analysis import Analysis
from soilcurve.properties.permeability.inputs import DEFAULT_MINIMUM
from soilcurve.records.manifest import CALCULATED
from soilcurve.views.common import tabulated_suctions
from soilcurve.views.tables import Column
from soilcurve.volume_mass.integrals import SMALLEST, relative_permeability
from soilcurve.volume_mass.retention import RetentionFit
from soilcurve.writers.workbook.equations import retention_formula
from soilcurve.writers.workbook.live import LiveCurve, LiveFormulas, ResultLine
from soilcurve.writers.workbook.page import OutputCell, Page, calculated
from soilcurve.writers.workbook.scope import NameScope
from soilcurve.writers.workbook.styles import SCIENTIFIC

STEPS = 200
METHOD = (
    "The integral of Fredlund, Xing and Huang (1994), integrated by parts into two sums that run up from 10⁶ kPa. "
    "Over each step G grows by ΔS/(ψ_1 ψ_2), and J by ΔS times the mean of G. Then k_r = (J/J_0) (S/S_0)^q, where "
    "0 is the first row. The last column is the program's own integral, on a finer grid."
)
_HEADINGS = (
    "Share of the way to 10⁶ kPa, on a log axis",
    "ψ (kPa)",
    "S (%)",
    "G",
    "J",
    "k_r",
    "Program's k_r",
)


@dataclass(frozen=True, eq=False)
class IntegralColumns:
    """The columns of the sum, with S in percent."""

    fitted: RetentionFit
    share: Array
    psi: Array
    saturation: Array
    g: Array
    j: Array
    relative: Array
    exact: Array

    def __call__(self, suction: Array) -> Array:
        """k_r between the rows, straight on log-log axes."""
        at = np.log(np.maximum(suction, self.psi[0]))
        return as_array(np.exp(np.interp(at, np.log(self.psi), np.log(self.relative))))


def permeability_sum(analysis: Analysis) -> IntegralColumns | None:
    """None unless the function is the workflow's integral."""
    flow, fitted, data = analysis.permeability, analysis.s_swcc, analysis.checked.permeability
    start = data.start or (analysis.air_entry and analysis.air_entry.suction)
    if not (flow and fitted and start and flow.chosen.method.is_integral):
        return None
    curve, exact = fitted.curve, relative_permeability(fitted.curve, start, data.tortuosity)
    # Steps are shorter where S or k_r falls quickly, down to a k_r too small to matter.
    fine = curve.nodes(start, DRY_SUCTION, 60)
    effort = np.log(fine) - np.log(np.maximum(exact(fine), 1e-14)) / 2 - 10 * curve(fine)
    even = np.linspace(effort[0], effort[-1], STEPS + 1)
    share = np.interp(even, effort, np.log(fine / start) / np.log(DRY_SUCTION / start)).round(9)
    share[-1] = 1.0
    psi = start * (DRY_SUCTION / start) ** share
    saturation = 100 * curve(psi)
    fall = -np.diff(saturation)
    g = np.append(np.cumsum((fall / (psi[:-1] * psi[1:]))[::-1])[::-1], 0.0)
    j = np.append(np.cumsum((fall * (g[:-1] + g[1:]) / 2)[::-1])[::-1], 0.0)
    if not (j[0] > 0 and (np.diff(share) > 0).all()):
        return None
    relative = np.maximum(j / j[0] * (saturation / saturation[0]) ** data.tortuosity, SMALLEST)
    return IntegralColumns(fitted, share, psi, saturation, g, j, relative, exact(psi))


def write_sum(page: Page, scope: NameScope, name: str, found: IntegralColumns) -> None:
    page.section(f"The sum {CALCULATED}")
    page.line(OutputCell("For the specimen"), OutputCell(name, "headline", wide=True))
    page.headings(_HEADINGS)
    page.repeat_last_row()
    first = page.row + 1
    templates = [
        scope.named(text)
        for text in (
            "pm_from*(1000000/pm_from)^A{0}",
            retention_formula(found.fitted, "ss", "B{0}"),
            "D{1}+(C{0}-C{1})/(B{0}*B{1})",
            "E{1}+(C{0}-C{1})*(D{0}+D{1})/2",
            f"MAX(E{{0}}/E${first}*IF(pm_q=0,1,(C{{0}}/C${first})^pm_q),{SMALLEST:G})",
        )
    ]
    formats = ("0.000", "0.0000", SCIENTIFIC, SCIENTIFIC, SCIENTIFIC)
    table = np.column_stack([found.psi, found.saturation, found.g, found.j, found.relative]).tolist()
    for step, values in enumerate(table):
        formulas = [each.format(first + step, first + step + 1) for each in templates]
        if step == STEPS:
            formulas[2:4] = "0", "0"
        page.line(
            calculated(float(found.share[step]), None, "0.00000"),
            *map(calculated, values, formulas, formats),
            calculated(float(found.exact[step]), None, SCIENTIFIC),
        )
    for key, column in (("pm_suctions", 1), ("pm_relative", 5)):
        page.name_cells(scope.named(key), column, first - 1, page.row - 1)


def _interpolated(psi: str) -> str:
    at = f"MAX({psi},INDEX(pm_suctions,1))"
    row = f"MIN(MATCH({at},pm_suctions,1),{STEPS})"
    x, next_x, y, next_y = (
        f"INDEX({name},{row}{step})" for name in ("pm_suctions", "pm_relative") for step in ("", "+1")
    )
    return f"{y}*({next_y}/{y})^(LN({at}/{x})/LN({next_x}/{x}))"


def live(analysis: Analysis, found: IntegralColumns) -> LiveFormulas:
    """The sum's part in the Permeability tab."""
    assert analysis.permeability
    data, chosen = analysis.checked.permeability, analysis.permeability.chosen
    entered = analysis.specimen.permeability

    def cell_or(name: str, used: float | None, default: str) -> str:
        """An input's cell, which may be filled in later. One that the analysis refused is passed over."""
        typed = getattr(entered, name)
        return f"IF(ISNUMBER(pm_{name}),pm_{name},{default})" if typed in (None, used) else default

    start = cell_or("start", data.start, "ss_aev") if analysis.air_entry else "pm_start"
    remark = "The air-entry value, unless a limit is entered"
    own = LiveFormulas(
        results=[
            ResultLine("The sum starts at", "pm_from", "suction", float(found.psi[0]), start, remark),
            ResultLine(
                "Exponent q in the sum",
                "pm_q",
                "",
                data.tortuosity,
                cell_or("tortuosity", data.tortuosity, "0"),
            ),
        ]
    )
    if not analysis.permeability.is_plain_integral:
        return own
    psi = tabulated_suctions()
    own.traces["k_relative", "k_relative"] = LiveCurve(_interpolated, found)
    own.added.append(Column("summed_relative", "k_r by the sum", values=found(psi)))
    own.columns["summed_relative"] = _interpolated("[suction]")
    if (ks := chosen.saturated) and ks == data.ks and not chosen.vapour:
        least = cell_or("minimum", data.minimum, f"{DEFAULT_MINIMUM:G}")
        floor = min(data.minimum, ks)
        effect = chosen.shrinkage(psi) if chosen.shrinkage else 1.0
        own.added.append(
            Column("summed", "k by the sum", "k", values=np.maximum(ks * found(psi) * effect, floor))
        )
        product = "pm_ks*[summed_relative]" + ("*[shrinkage]" if chosen.shrinkage else "")
        own.columns["summed"] = f"MAX({product},MIN({least},pm_ks))"
        if not chosen.shrinkage:
            own.traces["k_suction", "k"] = LiveCurve(
                lambda at: f"MAX(pm_ks*{_interpolated(at)},MIN({least},pm_ks))",
                lambda at: np.maximum(ks * found(at), floor),
            )
    return own

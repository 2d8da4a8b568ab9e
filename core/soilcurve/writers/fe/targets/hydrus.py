"""HYDRUS-1D 4.08: the look-up table `Mater.in`, and the material lines of SELECTOR.IN.

HYDRUS reads by position, so each comment is exactly one line. It does not check the number of rows.
"""

from collections.abc import Sequence
from dataclasses import replace

from soilcurve.base.units import DRY_SUCTION
from soilcurve.writers.fe.columns import k_column, theta_column
from soilcurve.writers.fe.equivalent import fit_equivalent
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.tabulate import Interpolation, tabulate
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import comments, in_ascii, number, rows, signature

_LOOKUP = Interpolation(zero_row=False, aim=0.15)  # HYDRUS joins the first row to θs and Ks itself
_DRIEST_HEAD = 1e6  # in the model's length unit: where HYDRUS puts θr
_SPACE = "  "
_PAST_THE_TABLE = (
    "Past the table's last row K hardly falls, so the range must cover every suction in your model."
)


def _preface(units: Units) -> list[str]:
    return [
        f"Units: h in {units.length}, negative; K in {units.speed}; α in 1/{units.length}. "
        "They must be the units of block A in SELECTOR.IN.",
        "The table needs iModel = 10, and Mater.in beside SELECTOR.IN. With iModel = 9 HYDRUS ignores it silently. "
        "It takes 100 rows at most.",
        "With the table, give the initial state as pressure heads: HYDRUS silently reads a water content as a head.",
        "With the van Genuchten line, set hTab1 and hTabN to 0 0. Otherwise HYDRUS interpolates in a coarse table "
        "of its own, which put the heads in a steep sand 8.6 % off.",
    ]


def _line(*values: float) -> str:
    return _SPACE.join(map(number, values)) + "\n"


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require(porosity=True)
    units, driest = request.units, _DRIEST_HEAD * request.units.kpa_per_head
    water, k = theta_column(material), k_column(material, units)
    notes = material.notes()
    if request.last > 0.99 * driest:
        request = replace(request, last=0.99 * driest)
        notes.append(
            f"HYDRUS ends every curve at h = −1e6 {units.length}, so the table stops at {request.last:.4g} kPa. "
            "For drier soil, work in m."
        )
    elif request.last < DRY_SUCTION:
        notes.append(f"The table stops at {request.last:.4g} kPa. {_PAST_THE_TABLE}")
    table = tabulate(material, request, units.kpa_per_head, [water, k], _LOOKUP)
    equivalent = fit_equivalent(material, table.grid)
    notes += [*table.notes(), equivalent.note]

    theta, conductivity = table.values
    top, ks, fit = round(float(water.function(0.0)), 7), float(k.function(0.0)), equivalent.curve
    residual = max(min(round(float(water.function(min(driest, DRY_SUCTION))), 7), theta[-1] - 1e-7), 0.0)
    line = _line(residual, top, ks)
    closed_form = _line(top * fit.residual, top, units.kpa_per_head / fit.a, fit.n, ks, fit.connectivity)
    origin = f", {title.lower()}" if (title := material.analysis.origin.title) else ""
    blocks = {
        "line": line,
        "closed form": closed_form,
        "table": (
            f"Material {material.number}: {in_ascii(material.name)[:60]}{origin}; carries {material.carry}; "
            f"with iModel 10, thr ths Ks = {line}"
            f"{len(theta)}\n"
            f"theta  h [{units.length}]  K [{units.speed}]\n"
            + rows(theta, -table.argument, conductivity, separator=_SPACE)
        ),
    }
    clips = {"Material line for the table (iModel 10)": line, "van Genuchten line (iModel 0)": closed_form}
    return MaterialText(
        material, tuple(notes), (*table.traces(), *equivalent.traces(water, k)), blocks, clips
    )


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    def joined(block: str) -> str:
        return "".join(part.blocks[block] for part in parts)

    table = "iCap\n0\n" + joined("table")
    pieces = [
        comments("#", [signature("HYDRUS-1D"), *preface]),
        *(comments("#", [f"Material {p.material.number}: {p.material.name}", *p.notes]) for p in parts),
        comments("#", ["SELECTOR.IN, block B, with the table in Mater.in", _PAST_THE_TABLE])
        + f"iModel  iHyst\n10  0\nthr  ths  Ks\n{joined('line')}",
        comments("#", ["SELECTOR.IN, block B, with equivalent van Genuchten parameters instead"])
        + f"hTab1  hTabN\n0  0\niModel  iHyst\n0  0\nthr  ths  Alfa  n  Ks  l\n{joined('closed form')}",
        comments("#", ["Mater.in: a copy, from the next line to the end"]) + table,
    ]
    return [ExportFile("hydrus.txt", "\n".join(pieces)), ExportFile("Mater.in", table, keeps_name=True)]


TARGET = Target(
    "hydrus",
    "HYDRUS-1D",
    ".txt",
    "The files of soilcurve 1.0.0 were run in HYDRUS-1D 4.08. Mater.in is in its source, and not in its manual.",
    _preface,
    _prepare,
    _assemble,
    {"length": ("cm", "m", "mm"), "time": ("day", "s", "min", "h")},
    row_limit=100,
    material_limit=20,
)

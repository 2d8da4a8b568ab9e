"""Abaqus/Standard: *PERMEABILITY and *SORPTION, with rows from dry to wet that end at S = 1."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.base.numerals import significant
from soilcurve.base.units import DRY_SUCTION
from soilcurve.properties.permeability.void_ratio import VoidRatioLaw
from soilcurve.writers.fe.columns import Conductivity, SolverColumn, Water, saturation_column, to_digits
from soilcurve.writers.fe.material import Material, suction_at
from soilcurve.writers.fe.request import ANY_UNITS, Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.tabulate import Interpolation, tabulate
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import comments, identifier, number, rows, signature

_LOOKUP = Interpolation(by_saturation=True, aim=0.25)
_DRIEST = 0.01  # the lowest S that *SORPTION takes
_MARGIN = 1.25  # k(e) goes this far beyond the void ratios of the test, for a soil under load or swelling


def _preface(units: Units) -> list[str]:
    return [
        f"Units: pore pressure in {units.pressure}, negative; k in {units.speed}; specific weight in "
        f"{units.pressure}/{units.length}. They must be the model's units.",
        "Add the material's mechanical keywords after its block, and set the initial void ratio and saturation.",
    ]


def _rows(*columns: Array) -> str:
    return rows(*columns, separator=", ")


def _for_sorption(saturation: OfSuction) -> OfSuction:
    """Abaqus takes the soil as saturated wherever the pore pressure is not negative."""

    def limited(suction: ArrayLike) -> Array:
        return np.where(as_array(suction) > 0, np.maximum(saturation(suction), _DRIEST), 1.0)

    return limited


def _range(material: Material, request: Request) -> tuple[Request, list[str]]:
    notes = []
    if material.saturation(request.last) < _DRIEST:
        request = replace(request, last=suction_at(material.saturation, _DRIEST))
        notes.append(f"Abaqus takes no saturation below 0.01, so the tables stop at {request.last:.4g} kPa.")
    top, entry = float(material.saturation(0.0)), material.analysis.air_entry
    if top < 1 - Water.tolerance:
        # A rise squeezed into the usual first step would be too steep for the solver to converge on.
        gentle = 10 ** math.floor(math.log10(min(entry.suction if entry else 1.0, request.last) / 100))
        request = replace(request, first=request.first or gentle)
        notes.append(
            f"Abaqus needs S = 1 at zero pressure, so below {request.first:.4g} kPa the table rises from the "
            f"soil's {significant(top)} to 1. That stores water which the soil does not; carrying θ avoids it."
        )
    return request, notes


def _against_void_ratio(material: Material, law: VoidRatioLaw, most: int | None) -> tuple[Array, Array, str]:
    """Void ratios, k in m/s, and a note. One row is at the initial void ratio."""
    start, dry = material.functions.void_ratio([0.0, DRY_SUCTION])
    below, above = math.log(start / dry * _MARGIN), math.log(_MARGIN)
    # Linear interpolation of e^x is out by (x Δ ln e)²/8, here 0.002 in log10 k.
    steps = min(max(math.ceil((below + above) * law.exponent / 0.2), 2), (most or 1000) - 1)
    upper = min(max(round(steps * above / (below + above)), 1), steps - 1)
    logs = np.append(np.linspace(-below, 0, steps - upper, endpoint=False), np.linspace(0, above, upper + 1))
    e = to_digits(start * np.exp(logs), 6)
    k, at = law(e), np.geomspace(e[0], e[-1], 20 * len(e))
    error = float(np.abs(np.log10(np.interp(at, e, k) / law(at))).max())
    note = (
        f"k(e): {len(e)} rows from e = {e[0]:.3g} to {e[-1]:.3g}, with a largest error of {significant(error, 2)} "
        "in log10 k. Abaqus applies it, so k_r holds the effect of saturation alone."
    )
    return e, k, note + f" The limit of {most} rows prevents 0.02." * (error > Conductivity.tolerance)


def _wetting_note(material: Material, exported: bool) -> str:
    found = material.analysis.hysteresis
    if not (exported and found):
        return (
            "The drying curve serves both ways. For a wetting curve, enter readings or your own shift, "
            "or choose another method, on the Hysteresis tab."
        )
    method = found.chosen.method
    source = "fitted to the readings" if method.fitted else "predicted, not fitted to readings"
    return (
        f"Absorption is the wetting curve ({method.title}; {source}). Abaqus takes the scanning line's slope "
        "from the dry end of the tables, so end the range at the highest suction in your model."
    )


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require(porosity=True)
    request, remarks = _range(material, request)
    units, void_ratio = request.units, material.porosity / (1 - material.porosity)
    notes = [*material.origin(), material.carried(), f"The initial void ratio is {number(void_ratio)}."]

    # With θ carried the skeleton stands for a rigid one, so the void ratio's effect stays in k_r.
    if material.law and material.carry == "saturation":
        e, saturated, note = _against_void_ratio(material, material.law, request.rows)
        relative = material.desaturation()
        notes.append(note)
    else:
        e, saturated, relative = np.array([void_ratio]), np.array([material.ks]), material.relative
        notes += material.void_ratio_effect()

    # All tables share their suctions, so the wetting curve cannot cross the drying one between rows.
    drying = replace(saturation_column(material), function=_for_sorption(material.saturation), least=_DRIEST)
    columns: list[SolverColumn] = [drying, Conductivity("k_r", relative)]
    if wetting := material.wetting():
        columns.append(replace(drying, function=_for_sorption(wetting), is_wetting=True))
    table = tabulate(material, request, units.kpa_per_pressure, columns, _LOOKUP)
    notes += [*remarks, _wetting_note(material, bool(wetting)), *table.notes("Sorption and k_r")]

    pressure, saturation, k_r, *wet = (each[::-1] for each in (-table.argument, *table.values))
    name = f"SOIL{material.number}_{identifier(material.name).upper()}"
    deck = (
        comments("**", [f"Specimen: {material.name}", *notes])
        + f"*MATERIAL, NAME={name}\n"
        + f"*PERMEABILITY, SPECIFIC={number(units.kpa_per_head / units.kpa_per_pressure)}\n"
        + _rows(saturated / units.m_per_s_per_speed, e)
        + "*PERMEABILITY, TYPE=SATURATION\n"
        + _rows(k_r, saturation)
        + "*SORPTION, TYPE=ABSORPTION\n"
        + _rows(pressure, wet[0] if wet else saturation)
        + ("*SORPTION, TYPE=EXSORPTION\n" + _rows(pressure, saturation) if wet else "")
    )
    return MaterialText(material, tuple(notes), tuple(table.traces()), {"deck": deck})


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    heading = comments("**", [signature("Abaqus/Standard"), *preface])
    return [ExportFile("abaqus.inp", "**\n".join([heading, *(part.blocks["deck"] for part in parts)]))]


TARGET = Target(
    "abaqus",
    "Abaqus",
    ".inp",
    "Checked against the Abaqus Keywords Guide; not run in Abaqus.",
    _preface,
    _prepare,
    _assemble,
    ANY_UNITS,
    carry="saturation",
)

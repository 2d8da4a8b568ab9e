"""COMSOL: a Spreadsheet-format file for an Interpolation function, with all that a retention model defines."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.writers.fe.columns import Capacity, Water, relative_column, theta_column
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.tabulate import Interpolation, tabulate
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import comments, identifier, number, rows, signature

_LOOKUP = Interpolation(aim=0.25)
_NEGLIGIBLE = 1e-4  # the θ that a capacity too small to follow would store over the whole range


def _preface(units: Units) -> list[str]:
    return [
        "Units: pressure head Hp in m, negative; moisture capacity Cm in 1/m; θ, Se and k_r have none. "
        "Type them in the Interpolation function, which does not read them from the file.",
        "Each specimen has its own file. Use one argument, linear interpolation and constant extrapolation. "
        "The functions are at positions 1 (θ), 2 (Se), 3 (Cm) and 4 (k_r).",
    ]


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require(porosity=True)
    metre, top = request.units.kpa_per_head, float(material.theta(0.0))

    def capacity(suction: ArrayLike) -> Array:
        """Zero at zero suction, since that row is held throughout the saturated zone."""
        return np.where(as_array(suction) > 0, np.maximum(material.capacity(suction), 0.0) * metre, 0.0)

    water, k = theta_column(material), relative_column(material)
    columns = [
        water,
        Water("Se", lambda suction: material.theta(suction) / top),
        Capacity("Cm", capacity, negligible=_NEGLIGIBLE * metre / request.last),
        k,
    ]
    table = tabulate(material, request, metre, columns, _LOOKUP)
    notes = (
        *material.notes(),
        f"In the Porous Matrix node: porosity {number(top)}, residual liquid volume fraction 0, "
        f"hydraulic conductivity {number(material.ks)} m/s.",
        *table.notes(),
    )
    points = rows(-table.argument[::-1], *(each[::-1] for each in table.values), separator=" ")
    text = comments("%", [f"Specimen: {material.name}", *notes, "Hp[m] theta Se Cm[1/m] kr"]) + points
    return MaterialText(material, notes, tuple(table.traces(water, k)), {"table": text})


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    """A file holds one table, so every specimen after the first has a side file."""
    heading = comments("%", [signature("COMSOL"), *preface])
    names = [f"{part.material.number}-{identifier(part.material.name)}.txt" for part in parts]
    if len(parts) == 1:
        names = ["comsol.txt"]
    return [ExportFile(name, heading + part.blocks["table"]) for name, part in zip(names, parts, strict=True)]


TARGET = Target(
    "comsol",
    "COMSOL",
    ".txt",
    "Checked against the COMSOL 6.1 docs of the Spreadsheet format and Richards' equation; not run in COMSOL.",
    _preface,
    _prepare,
    _assemble,
    fixed={"length": "m", "time": "s"},
)

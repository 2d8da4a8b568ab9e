"""PLAXIS 2D and 3D: a labelled parameter sheet and table. Both describe S and k_rel, not θ and k."""

from dataclasses import dataclass, replace

from soilcurve.base.errors import InputError
from soilcurve.base.units import LENGTHS, WATER_UNIT_WEIGHT
from soilcurve.writers.fe.columns import relative_column, saturation_column
from soilcurve.writers.fe.equivalent import EquivalentFit, fit_equivalent
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.result import PreviewTrace
from soilcurve.writers.fe.sheet import labelled, named_values, parameters, section, sheet
from soilcurve.writers.fe.tabulate import Interpolation, SolverTable, tabulate
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import rows

_LOOKUP = Interpolation(logarithmic=True, splined=True, widest=0.5)  # the axes of the spline are unconfirmed
_ROWS = 20  # what scripts for version 21 hold; later versions may take more
_WATER_WEIGHTS = (9.0, 13.0)  # kN/m³, from hot water to brine

EQUATION = (
    "The parameters mean S = S_res + (S_sat − S_res) [1 + (g_a |h|)^g_n]^(1/g_n − 1), with Mualem's k_rel "
    "and exponent g_l."
)


@dataclass(frozen=True, eq=False)
class Groundwater:
    """A material's Groundwater tab, in the project's units. `residual` and `saturated` are S."""

    table: SolverTable
    equivalent: EquivalentFit
    residual: float
    saturated: float
    g_a: float
    k: float
    void_ratio: float | None
    weight_note: str
    traces: tuple[PreviewTrace, ...]


def groundwater(material: Material, request: Request) -> Groundwater:
    weight = WATER_UNIT_WEIGHT if request.water_weight is None else request.water_weight
    if not _WATER_WEIGHTS[0] <= weight <= _WATER_WEIGHTS[1]:
        raise InputError(
            f"The unit weight of water must be in kN/m³, from {_WATER_WEIGHTS[0]:g} to {_WATER_WEIGHTS[1]:g}, "
            f"and is {weight:g}; 62.4 lb/ft³ is 9.80."
        )
    weight_note = f"Heads and g_a are for a unit weight of water of {weight:g} kN/m³."
    if request.water_weight is None:
        weight_note += " Give your project's if it differs: 10 is common."
    material.require(porosity=material.carries_water)
    kpa_per_head = weight * LENGTHS[request.units.length]
    water, k = saturation_column(material), relative_column(material)
    table = tabulate(
        material, replace(request, rows=request.rows or _ROWS), kpa_per_head, [k, water], _LOOKUP
    )
    equivalent = fit_equivalent(material, table.grid)
    top = float(material.saturation(0.0))
    return Groundwater(
        table,
        equivalent,
        top * equivalent.curve.residual,
        top,
        kpa_per_head / equivalent.curve.a,
        material.ks / request.units.m_per_s_per_speed,
        material.porosity / (1 - material.porosity) if material.analysis.storage else None,
        weight_note,
        (*table.traces(), *equivalent.traces(water, k)),
    )


def _preface(units: Units) -> list[str]:
    return [
        f"Units: suction head in {units.length} of water, positive; g_a in 1/{units.length}; k in {units.speed}; "
        "S as a fraction. They must be the project's units.",
        EQUATION,
        "This is not a PLAXIS file. For a spline, match each column and the sign of the head to the dialog's "
        f"table, which probably takes {_ROWS} rows. Compare the graphs in PLAXIS with the preview.",
    ]


def _prepare(material: Material, request: Request) -> MaterialText:
    units, soil = request.units, groundwater(material, request)
    table, fit = soil.table, soil.equivalent.curve
    values = {
        "S_res": soil.residual,
        "S_sat": soil.saturated,
        "g_n": fit.n,
        f"g_a (1/{units.length})": soil.g_a,
        "g_l": fit.connectivity,
        f"k_x, k_y, k_z ({units.speed})": soil.k,
    }
    if soil.void_ratio is not None:
        values["e_init"] = soil.void_ratio
    notes = (*material.notes(), soil.weight_note, *table.notes("Spline table"), soil.equivalent.note)
    points = rows(table.argument, *table.values)
    blocks = section(
        material,
        notes,
        parameters("Groundwater tab, user-defined data set: van Genuchten", values),
        labelled(
            "Instead of the parameters: spline", [f"Suction head ({units.length})", "k_rel", "S"], points
        ),
    )
    clips = {"van Genuchten parameters": named_values(values), "Spline table (head, k_rel, S)": points}
    return MaterialText(material, notes, soil.traces, blocks, clips)


TARGET = Target(
    "plaxis",
    "PLAXIS",
    ".txt",
    "Neither run in PLAXIS nor checked against its manual: a labelled parameter sheet and table.",
    _preface,
    _prepare,
    sheet("plaxis.txt", "PLAXIS"),
    {"length": ("m", "cm", "mm", "ft", "in"), "time": ("day", "s", "min", "h")},
    carry="saturation",
)

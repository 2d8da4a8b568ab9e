"""Rocscience RS2 and Slide2: labelled tables for a user-defined function, whose first point gives k_s.

No parameters are written: the units of these programs' α, and the meaning of their A, B and C, are unconfirmed.
"""

from soilcurve.writers.fe.columns import SolverColumn, k_column, saturation_column, theta_column
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.sheet import paste_tables, section, sheet
from soilcurve.writers.fe.tabulate import Interpolation
from soilcurve.writers.fe.target import MaterialText, Target

_LOOKUP = Interpolation(logarithmic=True)  # how these programs interpolate is unconfirmed


def _preface(units: Units) -> list[str]:
    return [
        f"Units: matric suction in {units.pressure}, positive; k in {units.speed}; θ and S as fractions. "
        "They must be the project's units.",
        "Enter the tables as a user-defined function, matching each column to the dialog's heading.",
    ]


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require(porosity=material.carries_water)
    columns: dict[str, SolverColumn] = {"Permeability": k_column(material, request.units)}
    if material.carries_water:
        columns["Water content"] = theta_column(material)
    else:
        columns["Degree of saturation"] = saturation_column(material)
    tables, clips, blocks = paste_tables(material, request, columns, _LOOKUP)
    notes = (*material.notes(), *(note for title, table in tables.items() for note in table.notes(title)))
    traces = tuple(trace for table in tables.values() for trace in table.traces())
    return MaterialText(material, notes, traces, section(material, notes, *blocks), clips)


TARGET = Target(
    "rs2",
    "RS2 / Slide2",
    ".txt",
    "Not run in RS2 or Slide2: the first row follows their docs, and the rest is a labelled table.",
    _preface,
    _prepare,
    sheet("rs2.txt", "RS2 and Slide2"),
    {"pressure": ("kPa", "MPa", "psf"), "length": ("m", "cm", "ft", "in"), "time": ("s", "min", "h", "day")},
)

"""GeoStudio SEEP/W: two data-point functions to paste, and van Genuchten values; or a copy of a project.

Project files hold positive suction, rising, on a log axis, so there is no row at zero.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from soilcurve.records.geostudio import GSZ_SUFFIX, GeoProject
from soilcurve.writers.fe.columns import k_column, theta_column
from soilcurve.writers.fe.equivalent import fit_equivalent
from soilcurve.writers.fe.gsz import GeoMaterial, copy_with, free_name, read_original
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.sheet import parameters, paste_tables, section, sheet
from soilcurve.writers.fe.tabulate import Interpolation
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import number

_LOOKUP = Interpolation(
    linear=False, logarithmic=True, splined=True, zero_row=False, widest=0.5, falling=True
)
_WATER, _K = "Volumetric water content", "Hydraulic conductivity"
_SHEET = sheet("seepw.txt", "SEEP/W")


def _preface(units: Units) -> list[str]:
    return [
        f"Units: matric suction in {units.pressure}, positive; θ as a fraction; k in {units.speed}. "
        "They must be the units that the SEEP/W project displays.",
        "Enter each table as a data-point function whose curve passes through every point, and compare "
        "SEEP/W's graph with the preview.",
    ]


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require(porosity=True)
    units = request.units
    water, k = theta_column(material), k_column(material, units)
    columns = {_WATER: water, _K: k}
    tables, clips, blocks = paste_tables(material, request, columns, _LOOKUP)
    notes = material.notes() + [note for title, table in tables.items() for note in table.notes(title)]
    traces = [trace for table in tables.values() for trace in table.traces()]

    equivalent = fit_equivalent(material, tables[_K].grid, connectivity=0.5)
    fit, top = equivalent.curve, float(water.function(0.0))
    notes.append(equivalent.note)
    values = {
        f"a ({units.pressure})": fit.a / units.kpa_per_pressure,
        "n": fit.n,
        "Saturated water content": top,
        "Residual water content": top * fit.residual,
        f"Saturated k ({units.speed})": float(k.function(0.0)),
    }
    blocks.append(
        parameters("Instead of the tables: van Genuchten, with m = 1 − 1/n and Mualem's l = 0.5", values)
    )
    return MaterialText(
        material,
        tuple(notes),
        (*traces, *equivalent.traces(water, k)),
        section(material, notes, *blocks),
        clips,
    )


def _project_preface(project: GeoProject, path: Path, units: Units) -> list[str]:
    notes = [
        f"Units: matric suction in {units.pressure}, positive; θ as a fraction; k in {units.speed}. "
        "The project stores these, whatever it displays.",
        f"The materials are added to a copy of {path.name}. Open the copy in GeoStudio, compare its graphs with "
        "the preview, and assign the materials to regions. They have no strength or unit weight.",
        *(f"Caution. {each}" for each in project.version_doubts),
    ]
    if project.is_imperial:
        notes.append(
            "Caution. That an imperial project stores k in ft/s is unconfirmed. Check k_s in GeoStudio."
        )
    return notes


def _prepare_for_project(
    project: GeoProject, names: list[str], material: Material, request: Request
) -> MaterialText:
    """`names` collects those given so far."""
    material.require(porosity=True)
    units = request.units
    columns = {_WATER: theta_column(material), _K: k_column(material, units)}
    tables, clips, blocks = paste_tables(material, request, columns, _LOOKUP)
    name, beta = (
        free_name(project, material.name, names),
        number(material.storage.m_v * units.kpa_per_pressure),
    )
    entered = material.analysis.specimen.m_v == material.storage.m_v
    notes = [
        f"Added as '{name}', with k_s = {clips[_K].split()[1]} {units.speed} and a compressibility of {beta} per "
        f"{units.pressure}{'' if entered else ', which is the default m_v; enter your own on the Storage tab'}.",
        *material.notes(),
        *(note for title, table in tables.items() for note in table.notes(title)),
    ]
    names.append(name)
    traces = tuple(trace for table in tables.values() for trace in table.traces())
    return MaterialText(
        material,
        tuple(notes),
        traces,
        section(material, notes, *blocks) | {"name": name, "beta": beta},
        clips,
    )


def _into(path: Path) -> Target:
    project, original = read_original(path), path.resolve()

    def assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
        added = [
            GeoMaterial(part.blocks["name"], part.clips[_WATER], part.clips[_K], part.blocks["beta"])
            for part in parts
        ]
        (described,) = _SHEET(parts, preface)
        name = f"{path.stem}-soilcurve{GSZ_SUFFIX}"
        return [replace(described, name=name, original=original, pack=partial(copy_with, project, added))]

    return replace(
        TARGET,
        suffix=GSZ_SUFFIX,
        preface=partial(_project_preface, project, path),
        prepare=partial(_prepare_for_project, project, []),
        assemble=assemble,
        stored_units=Units(project.pressure, project.length),
    )


TARGET = Target(
    "seepw",
    "SEEP/W",
    ".txt",
    "Neither run in SEEP/W nor checked against its manual: signs, order and axes follow real project files.",
    _preface,
    _prepare,
    _SHEET,
    {
        "pressure": ("kPa", "Pa", "psf", "psi"),
        "length": ("m", "cm", "mm", "ft"),
        "time": ("s", "min", "h", "day"),
    },
    into=_into,
)

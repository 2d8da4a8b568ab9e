"""GeoStudio SEEP/W: two data-point functions to paste, and van Genuchten values; or a copy of a project.

Project files hold positive suction, rising, on a log axis, so there is no row at zero.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from soilcurve.records.geostudio import GSZ_SUFFIX
from soilcurve.writers.fe.columns import k_column, theta_column
from soilcurve.writers.fe.entries import listed_entries
from soilcurve.writers.fe.equivalent import MUALEM_CONNECTIVITY, fit_equivalent
from soilcurve.writers.fe.gsz import GeoMaterial, copy_with_materials, read_original, unused_name
from soilcurve.writers.fe.interpolation import Interpolation
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.material_notes import material_notes
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.sheet import parameters_text, paste_tables, sheet_assembler, sheet_blocks
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import format_number

_WATER_TABLE = "Volumetric water content"
_K_TABLE = "Hydraulic conductivity"
_assemble_sheet = sheet_assembler("seepw.txt", "SEEP/W")


def _preface(units: Units) -> list[str]:
    return [
        f"Units: matric suction in {units.pressure}, positive; θ as a fraction; k in {units.speed}. "
        "They must be the units that the SEEP/W project displays.",
        "Enter each table as a data-point function whose curve passes through every point, and compare "
        "SEEP/W's graph with the preview.",
    ]


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require_inputs(porosity=True)
    units = request.units
    water = theta_column(material)
    k = k_column(material, units)
    pasted = paste_tables(material, request, {_WATER_TABLE: water, _K_TABLE: k})

    equivalent = fit_equivalent(material, pasted.tables[_K_TABLE].grid, MUALEM_CONNECTIVITY)
    saturated_theta = float(water.function(0.0))
    parameters = listed_entries(
        "Instead of the tables: van Genuchten, with m = 1 − 1/n and Mualem's l = 0.5",
        {
            f"a ({units.pressure})": equivalent.curve.a / units.kpa_per_pressure,
            "n": equivalent.curve.n,
            "Saturated water content": saturated_theta,
            "Residual water content": saturated_theta * equivalent.curve.residual,
            f"Saturated k ({units.speed})": float(k.function(0.0)),
        },
    )
    notes = (*material_notes(material), *pasted.notes(), equivalent.note)
    return MaterialText(
        material,
        notes,
        preview=pasted.traces() + equivalent.traces(water, k),
        blocks=sheet_blocks(material, notes, pasted.text + parameters_text(parameters)),
        clips=pasted.rows,
        entries=(parameters,),
    )


class _ProjectCopy:
    """The steps of one export into a copy of a project. It collects the materials as they are prepared."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._project = read_original(path)
        self._original = path.resolve()
        self._added: list[GeoMaterial] = []

    @property
    def units(self) -> Units:
        return Units(self._project.pressure, self._project.length)

    def preface(self, units: Units) -> list[str]:
        notes = [
            f"Units: matric suction in {units.pressure}, positive; θ as a fraction; k in {units.speed}. "
            "The project stores these, whatever it displays.",
            f"The materials are added to a copy of {self._path.name}. Open the copy in GeoStudio, compare its graphs "
            "with the preview, and assign the materials to regions. They have no strength or unit weight.",
        ]
        notes += [f"Caution. {doubt}" for doubt in self._project.version_cautions]
        if self._project.is_imperial:
            notes.append(
                "Caution. That an imperial project stores k in ft/s is unconfirmed. Check k_s in GeoStudio."
            )
        return notes

    def prepare(self, material: Material, request: Request) -> MaterialText:
        material.require_inputs(porosity=True)
        units = request.units
        columns = {_WATER_TABLE: theta_column(material), _K_TABLE: k_column(material, units)}
        pasted = paste_tables(material, request, columns)
        added = GeoMaterial(
            name=unused_name(self._project, material.name, [earlier.name for earlier in self._added]),
            water_rows=pasted.rows[_WATER_TABLE],
            k_rows=pasted.rows[_K_TABLE],
            compressibility=format_number(material.storage.m_v * units.kpa_per_pressure),
        )
        (k_values,) = pasted.tables[_K_TABLE].values
        added_note = _added_note(material, added, format_number(k_values[0]), units)
        notes = (added_note, *material_notes(material), *pasted.notes())
        part = MaterialText(
            material,
            notes,
            preview=pasted.traces(),
            blocks=sheet_blocks(material, notes, pasted.text),
            clips=pasted.rows,
        )
        self._added.append(added)
        return part

    def assemble(self, parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
        (sheet,) = _assemble_sheet(parts, preface)
        copy = ExportFile(
            name=f"{self._path.stem}-soilcurve{GSZ_SUFFIX}",
            text=sheet.text,
            original=self._original,
            pack=lambda: copy_with_materials(self._project, self._added),
        )
        return [copy]


def _added_note(material: Material, added: GeoMaterial, ks: str, units: Units) -> str:
    m_v_is_entered = material.analysis.specimen.m_v == material.storage.m_v
    if m_v_is_entered:
        return (
            f"Added as '{added.name}', with k_s = {ks} {units.speed} and a compressibility of "
            f"{added.compressibility} per {units.pressure}."
        )
    return (
        f"Added as '{added.name}', with k_s = {ks} {units.speed} and a compressibility of "
        f"{added.compressibility} per {units.pressure}, which is the default m_v; enter your own on the Storage tab."
    )


def _target_for_project(path: Path) -> Target:
    copy = _ProjectCopy(path)
    return replace(
        TARGET,
        suffix=GSZ_SUFFIX,
        preface=copy.preface,
        prepare=copy.prepare,
        assemble=copy.assemble,
        project_units=copy.units,
    )


TARGET = Target(
    name="seepw",
    title="SEEP/W",
    suffix=".txt",
    checked="Neither run in SEEP/W nor checked against its manual: signs, order and axes follow real project files.",
    interpolation=Interpolation(
        axes=("log",), splined=True, falling_spline=True, zero_row=False, max_gap=0.5
    ),
    preface=_preface,
    prepare=_prepare,
    assemble=_assemble_sheet,
    units={
        "pressure": ("kPa", "Pa", "psf", "psi"),
        "length": ("m", "cm", "mm", "ft"),
        "time": ("s", "min", "h", "day"),
    },
    for_project=_target_for_project,
)

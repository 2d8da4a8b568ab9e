"""PLAXIS 2D and 3D: commands that make a material, or change one, with van Genuchten's parameters.

The names are those of the vendor's reference of May 2024. It lists none for the spline table.
"""

import re
from collections.abc import Mapping

from soilcurve.base.errors import InputError
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.sheet import section, sheet
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.targets import plaxis
from soilcurve.writers.fe.text import in_ascii, number

_MODES = {  # before the values, which belong to them
    "GroundwaterClassificationType": '"User-defined"',
    "SWCCFittingMethod": '"Van Genuchten"',
    "GwUseDefaults": "False",
}


def _preface(units: Units) -> list[str]:
    return [
        f"Units: g_a in 1/{units.length}; k in {units.speed}; S as a fraction. They must be the project's units.",
        "Run the commands in PLAXIS Input; version 21 and older use other names. Then compare its graphs with "
        "the preview, and check Ignore suction in each phase.",
        "The file is for PLAXIS 2D. In 3D, also set PermHorizontalSecondary to the same k.",
        plaxis.EQUATION,
    ]


def _quoted(name: str) -> str:
    """No way to escape a quotation mark is documented, so nothing may end the text early."""
    return '"' + (in_ascii(name).replace('"', "'").rstrip("\\") or "Unnamed") + '"'


def _commands(name: str, existing: str | None, values: Mapping[str, float]) -> str:
    properties = _MODES | {key: number(value) for key, value in values.items()}
    if existing:
        return "".join(f"set {existing}.{key} {value}\n" for key, value in properties.items())
    pairs = " ".join(f'"{key}" {value}' for key, value in properties.items())
    return f'soilmat "Identification" {_quoted(name)} {pairs}\n'


def _prepare(material: Material, request: Request) -> MaterialText:
    existing = (request.material or "").strip()
    if existing and not re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", existing):
        raise InputError(
            "Give the PLAXIS material's name as its command line has it, such as StiffClay: "
            "letters, digits and underscores, with no spaces and no digit first."
        )
    soil = plaxis.groundwater(material, request)
    values = {
        "SaturationResidual": soil.residual,
        "SaturationSaturated": soil.saturated,
        "GenuchtenGn": soil.equivalent.curve.n,
        "GenuchtenGa": soil.g_a,
        "GenuchtenGl": soil.equivalent.curve.connectivity,
        "PermHorizontalPrimary": soil.k,
        "PermVertical": soil.k,
    }
    if soil.void_ratio is not None:
        values["eInit"] = soil.void_ratio
    if existing:
        also = ", and its initial void ratio" * (soil.void_ratio is not None)
        effect = f"The commands replace the groundwater curves of {existing}, its k in every direction{also}."
    else:
        effect = "The new material has no soil model, weight, stiffness or strength: add them in PLAXIS."
    notes = (*material.notes(), soil.weight_note, soil.equivalent.note, effect)
    plane = _commands(material.name, existing, values)
    solid = _commands(material.name, existing, values | {"PermHorizontalSecondary": soil.k})
    return MaterialText(
        material,
        notes,
        tuple(trace for trace in soil.traces if trace.kind != "table"),
        section(material, notes, plane),
        {"Commands for PLAXIS 2D": plane, "Commands for PLAXIS 3D": solid},
    )


TARGET = Target(
    "plaxis-commands",
    "PLAXIS commands",
    ".txt",
    "Not run in PLAXIS: the names follow its command reference of May 2024 and the vendor's examples.",
    _preface,
    _prepare,
    sheet("plaxis-commands.txt", "PLAXIS"),
    plaxis.TARGET.units,
    carry=plaxis.TARGET.carry,
)

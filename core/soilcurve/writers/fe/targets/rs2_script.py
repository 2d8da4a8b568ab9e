"""Rocscience RS2: a Python script that adds the tables to a copy of a model, through RS2Scripting.

The tables are in kPa and m/s. The script converts them, since only the open model knows its units.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from soilcurve.base.units import LENGTHS, TIMES, UNITS
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import ANY_UNITS, Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.targets import rs2
from soilcurve.writers.fe.text import comments, signature

_KPA = {name: UNITS["suction"][name].factor for name in ANY_UNITS["pressure"]}
_SECONDS = TIMES | {"hr": TIMES["h"], "hour": TIMES["h"], "d": TIMES["day"]}

_SETTINGS = f"""
import sys
from pathlib import Path

PORT = 60054  # of RS2's scripting server

# The size of each unit that a model may have.
KPA = {_KPA}
METRES = {LENGTHS}
SECONDS = {_SECONDS}

# Each row starts with the suction in kPa, and k is in m/s.
# To give a soil to a material of another name, change its "material".
"""

_PROGRAM = '''

def unit_sizes(model):
    """The model's unit of pressure in kPa, and its unit of permeability in m/s."""
    units = {label.strip(): unit.strip() for label, unit in model.getUnits().hydro_units}
    pressure, speed = units.get("Pore Pressure", ""), units.get("Permeability", "")
    length, _, time = speed.partition("/")
    if pressure not in KPA or length not in METRES or time not in SECONDS:
        sys.exit(
            f"Nothing was changed: this script does not know the model's units, '{pressure}' and '{speed}'. "
            "Add them to KPA, METRES or SECONDS at its top, or enter the tables by hand."
        )
    print(f"The model is in {pressure} and {speed}.")
    return KPA[pressure], METRES[length] / SECONDS[time]


def add_soils(model):
    from rs2.modeler.properties.PropertyEnums import GroundWaterModes, WCInputType

    pressure, speed = unit_sizes(model)
    materials = {each.getMaterialName(): each for each in model.getAllMaterialProperties()}
    for soil in SOILS:
        name = soil["name"]
        function = model.createUserDefinedPermeabilityAndWaterContentMode(name)
        function.setPermeabilityFunction([(psi / pressure, k / speed) for psi, k in soil["Permeability"]])
        if "Water content" in soil:
            function.setWaterContentInputType(WCInputType.BY_WATER_CONTENT)
            function.setWaterContentFunction([(psi / pressure, float(v)) for psi, v in soil["Water content"]])
        else:
            function.setWaterContentInputType(WCInputType.BY_DEGREE_OF_SATURATION)
            rows = [(psi / pressure, float(v)) for psi, v in soil["Degree of saturation"]]
            function.setDegreeOfSaturationFunction(rows)
        if soil["material"] in materials:
            groundwater = materials[soil["material"]].Hydraulic.FEAGroundwater
            groundwater.setModel(GroundWaterModes.USER_DEFINED)
            groundwater.UserDefined.setUserDefinedPermeabilityAndWaterContentFunction(name)
            print(f"Added '{name}', and gave it to the material '{soil['material']}'.")
        else:
            print(f"Added '{name}'. No material is named '{soil['material']}', so choose it for one in RS2.")


def main():
    typed = sys.argv[1] if len(sys.argv) > 1 else input("The RS2 model (.fez): ")
    source = Path(typed.strip().strip('"')).resolve()
    if not source.is_file():
        sys.exit(f"There is no model {source}.")
    copy = source.with_name(source.stem + "-soilcurve.fez")
    if copy.exists():
        sys.exit(f"{copy} is already there. Move or rename it first.")
    # Saved as rs2.py, this script would hide the library.
    sys.path[:] = [each for each in sys.path if Path(each).resolve() != Path(__file__).resolve().parent]
    try:
        from rs2.modeler.RS2Modeler import RS2Modeler
    except ImportError as error:
        sys.exit(f"{error}. On Windows, install the RS2Scripting package of the same version as RS2.")
    try:
        modeler = RS2Modeler(port=PORT)
    except RuntimeError as error:
        sys.exit(f"Open RS2, and start its scripting server on port {PORT}. {error}")
    model = modeler.openFile(str(source))
    add_soils(model)
    model.saveAs(str(copy))
    print(f"Saved {copy}.")


if __name__ == "__main__":
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a name that cannot be shown must not stop the work
    main()
'''


def _preface(units: Units) -> list[str]:
    return [
        f"Units: the tables are in {units.pressure} and {units.speed}, and the script converts them to the "
        "model's units.",
        "Start RS2's scripting server, and run the script in a Python that has RS2Scripting. It asks for your "
        "model, and saves a copy whose name ends in -soilcurve.fez.",
        "A material with the specimen's name gets its function. Compare RS2's graphs with the preview.",
    ]


def _prepare(material: Material, request: Request) -> MaterialText:
    """The rows that would be pasted become Python lists, under the same titles."""
    share = rs2.TARGET.prepare(material, request)
    lines = []
    for title, table in share.clips.items():
        pairs = (f"            ({', '.join(row.split())}),\n" for row in table.splitlines())
        lines += [f'        "{title}": [\n', *pairs, "        ],\n"]
    return replace(share, blocks={"tables": "".join(lines)}, clips={})


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    uses = Counter(part.material.name.casefold() for part in parts)
    is_numbered = max(uses.values()) > 1  # RS2 finds a function by its name
    soils = []
    for part in parts:
        name = f"{part.material.number}. " * is_numbered + part.material.name
        soils += [
            comments("    #", [f"Specimen: {part.material.name}", *part.notes]),
            f'    {{\n        "name": {name!a},\n        "material": {name!a},\n{part.blocks["tables"]}    }},\n',
        ]
    heading = comments("#", [signature("RS2"), *preface])
    return [ExportFile("rs2_soils.py", f"{heading}{_SETTINGS}SOILS = [\n{''.join(soils)}]\n{_PROGRAM}")]


TARGET = Target(
    "rs2-script",
    "RS2 script",
    ".py",
    "Run against the vendor's RS2Scripting 11.30 classes, with a stand-in for the program; not run in RS2.",
    _preface,
    _prepare,
    _assemble,
    fixed={"pressure": "kPa", "length": "m", "time": "s"},
)

"""Rocscience RS2: a Python script that adds the tables to a copy of a model, through RS2Scripting.

The tables are in kPa and m/s. The script converts them, since only the open model knows its units.
"""

from collections.abc import Sequence

from soilcurve.base.units import LENGTHS, TIMES
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.material_notes import material_notes
from soilcurve.writers.fe.request import KPA_PER_PRESSURE, Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.targets import rs2
from soilcurve.writers.fe.text import comments, format_rows, signature

_SECONDS = TIMES | {"hr": TIMES["h"], "hour": TIMES["h"], "d": TIMES["day"]}

# The script is these settings, then the list SOILS, and then the functions.
_SCRIPT_SETTINGS = f"""
import sys
from pathlib import Path

PORT = 60054  # of RS2's scripting server

# The size of each unit that a model may have.
KPA = {KPA_PER_PRESSURE}
METRES = {LENGTHS}
SECONDS = {_SECONDS}

# Each row starts with the suction in kPa, and k is in m/s.
# To give a soil to a material of another name, change its "material".
"""

_SCRIPT_FUNCTIONS = '''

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
    """The one block has each table as an item of a Python dict: its title, and a list of pairs."""
    pasted = rs2.function_tables(material, request)
    items = ""
    for title, table in pasted.tables.items():
        items += f'        "{title}": [\n'
        for pair in format_rows(table.file_suction, *table.values, separator=", ").splitlines():
            items += f"            ({pair}),\n"
        items += "        ],\n"
    notes = (*material_notes(material), *pasted.notes())
    return MaterialText(material, notes, pasted.traces(), {"tables": items})


def _soil_dict(part: MaterialText, name: str) -> str:
    """One item of the script's SOILS, under its notes."""
    lines = [
        comments("    #", [f"Specimen: {part.material.name}", *part.notes]),
        "    {\n",
        f'        "name": {name!a},\n',
        f'        "material": {name!a},\n',
        part.blocks["tables"],
        "    },\n",
    ]
    return "".join(lines)


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    # RS2 finds a function by its name, so all are numbered if two share one.
    names_repeat = len({part.material.name.casefold() for part in parts}) < len(parts)
    soils = ""
    for part in parts:
        material = part.material
        name = f"{material.number}. {material.name}" if names_repeat else material.name
        soils += _soil_dict(part, name)
    heading = comments("#", [signature("RS2"), *preface])
    script = f"{heading}{_SCRIPT_SETTINGS}SOILS = [\n{soils}]\n{_SCRIPT_FUNCTIONS}"
    return [ExportFile("rs2_soils.py", script)]


TARGET = Target(
    name="rs2-script",
    title="RS2 script",
    suffix=".py",
    checked="Run against the vendor's RS2Scripting 11.30 classes, with a stand-in for the program; not run in RS2.",
    interpolation=rs2.TARGET.interpolation,
    preface=_preface,
    prepare=_prepare,
    assemble=_assemble,
    fixed_units={"pressure": "kPa", "length": "m", "time": "s"},
)

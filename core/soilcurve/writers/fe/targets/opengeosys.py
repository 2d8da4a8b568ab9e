"""OpenGeoSys 6: a patch file that adds the media and their curves to a project."""

import re
from collections.abc import Sequence
from textwrap import fill, indent

from soilcurve.base.arrays import Array
from soilcurve.base.units import WATER_DENSITY, WATER_UNIT_WEIGHT
from soilcurve.writers.fe.columns import relative_column, saturation_column
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.tabulate import Interpolation, tabulate
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import comments, number, signature

# OpenGeoSys takes the storage from the slopes of neighbouring segments, so coarse rows lose water.
_LOOKUP = Interpolation(by_saturation=True, aim=0.05, widest=0.1)
_VISCOSITY = 1e-3  # Pa s
_GRAVITY = 1000 * WATER_UNIT_WEIGHT / WATER_DENSITY  # m/s²


def _preface(units: Units) -> list[str]:
    return [
        "Units: capillary pressure in Pa, positive; intrinsic permeability in m², from k_s with the water "
        f"in this file and g = {_GRAVITY:g} m/s². Storage other than the curve's is zero.",
        "Run it as a patch to a project that has no media or curves of its own: ogs -p THIS_FILE model.prj. "
        "Otherwise copy the medium and curve elements into the project.",
    ]


def _comment(paragraphs: Sequence[str]) -> str:
    return f"<!--\n{re.sub('-(?=-)', '- ', comments(' ', paragraphs))}-->\n"


def _element(tag: str, *children: str, attributes: str = "") -> str:
    return f"<{tag}{attributes}>\n{indent(''.join(children), '  ')}</{tag}>\n"


def _constant(name: str, value: float) -> str:
    return f"<property><name>{name}</name><type>Constant</type><value>{number(value)}</value></property>\n"


def _tabulated(name: str, curve: str, variable: str) -> str:
    return _element(
        "property",
        f"<name>{name}</name><type>Curve</type><curve>{curve}</curve>\n",
        f"<independent_variable>{variable}</independent_variable>\n",
    )


def _curve(name: str, coords: Array, values: Array) -> str:
    lists = (
        _element(tag, fill(" ".join(map(number, each)), 96, break_on_hyphens=False) + "\n")
        for tag, each in (("coords", coords), ("values", values))
    )
    return _element("curve", f"<name>{name}</name>\n", *lists)


def _prepare(material: Material, request: Request) -> MaterialText:
    material.require(porosity=True)
    columns = [saturation_column(material), relative_column(material)]
    table = tabulate(material, request, request.units.kpa_per_pressure, columns, _LOOKUP)
    saturation, relative = table.values
    index = material.number - 1
    notes = (*material.notes(), *table.notes(f"Curves of medium {index}"))
    s_name, k_name = f"saturation_{index}", f"relative_permeability_{index}"
    water = _element("properties", _constant("density", WATER_DENSITY), _constant("viscosity", _VISCOSITY))
    medium = _element(
        "medium",
        _comment([f"Specimen: {material.name}", *notes]),
        _element("phases", _element("phase", "<type>AqueousLiquid</type>\n", water)),
        _element(
            "properties",
            _constant("permeability", material.ks * _VISCOSITY / (WATER_DENSITY * _GRAVITY)),
            _constant("porosity", material.porosity),
            _constant("storage", 0.0),
            _constant("reference_temperature", 293.15),
            _tabulated("saturation", s_name, "capillary_pressure"),
            _tabulated("relative_permeability", k_name, "liquid_saturation"),
        ),
        attributes=f' id="{index}"',
    )
    curves = _curve(s_name, table.argument, saturation) + _curve(k_name, saturation[::-1], relative[::-1])
    blocks = {"Medium": medium, "Curves": curves}
    return MaterialText(material, notes, tuple(table.traces()), blocks, blocks)


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    additions = (
        _element("add", _element(tag, *(part.blocks[block] for part in parts)), attributes=' sel="/*"')
        for tag, block in (("media", "Medium"), ("curves", "Curves"))
    )
    text = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        + _comment([signature("OpenGeoSys 6"), *preface])
        + _element("OpenGeoSysProjectDiff", *additions)
    )
    return [ExportFile("opengeosys.xml", text)]


TARGET = Target(
    "opengeosys",
    "OpenGeoSys",
    ".xml",
    "Run in the solver: the tests give the exported file, unedited, to OpenGeoSys 6.5.9.",
    _preface,
    _prepare,
    _assemble,
    fixed={"pressure": "Pa", "length": "m", "time": "s"},
)

"""The hydraulic functions of a GeoStudio project, as one specimen for each material."""

import math
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from msgspec.structs import replace

from soilcurve.base.errors import CannotRun, InputError, Progress
from soilcurve.base.units import LENGTHS, UNITS
from soilcurve.models import EQUATIONS
from soilcurve.models.curve import above_zero
from soilcurve.records.geostudio import K_FUNCTIONS, MATERIALS, WATER_FUNCTIONS, GeoProject, open_project
from soilcurve.records.project import Project
from soilcurve.records.specimen import (
    FitSettings,
    ParameterSetting,
    PermeabilityInputs,
    PermeabilityReading,
    Specimen,
    SuctionReading,
    SwccTest,
)
from soilcurve.volume_mass.retention import MEASURES, fit_retention

_MOST_MATERIALS = 200
_MOST_POINTS = 2000
_LONGEST_NAME = 200
_LARGEST_NUMBER = 1e100
_EQUATIONS_TO_TRY = (
    "fredlund-xing",
    "van-genuchten-mualem",
    "van-genuchten",
    "brooks-corey",
    "van-genuchten-bimodal",
)
_TOLERANCE = 0.02  # in S; a fit with a larger residual gets a caution
_SOURCE_NOTE = "These are the functions of a GeoStudio project, not measurements."


class _Material(NamedTuple):
    name: str
    water_function: Element | None
    k_function: Element | None


class _Failure(NamedTuple):
    """A function that cannot be read. Its `kind` is 'water content' or 'conductivity'."""

    kind: str
    material: str
    reason: str

    def as_error(self) -> InputError:
        return InputError(f"the {self.kind} function of '{self.material}' cannot be read: {self.reason}")

    def as_caution(self) -> str:
        return f"The {self.kind} function of '{self.material}' cannot be read: {self.reason}."


def _name(element: Element) -> str:
    name = " ".join(element.findtext("Name", "").split())
    return name[:_LONGEST_NAME] or "Unnamed"


def _number(text: str | None, label: str) -> float:
    try:
        value = float(text or "")
    except ValueError:
        value = math.nan
    if not 0 <= value < _LARGEST_NUMBER:
        raise InputError(f"{label} is missing, negative or not a number")
    return value


def _kpa_per_unit(project: GeoProject) -> float:
    return UNITS["suction"][project.pressure].factor


def _parse_form(function: Element, known_forms: tuple[str, ...]) -> tuple[str, dict[str, str]]:
    """The form and settings in text such as 'Van_Genuchten(A=13,N=2.3)'. An unknown form is an `InputError`."""
    form, _, arguments = function.findtext("Function", "").strip().partition("(")
    settings = {}
    for argument in re.split("[,)]", arguments):
        key, _, value = argument.partition("=")
        settings[key.strip()] = value
    depends_on_pressure = settings.get("InputParam", "PoreWaterPressure") == "PoreWaterPressure"
    if form not in known_forms or not depends_on_pressure:
        raise InputError(f"its form, '{form[:40]}', is not known; make it a data-point function in GeoStudio")
    return form, settings


def _points(function: Element, kpa_per_unit: float) -> list[tuple[float, float]]:
    """A function's points: the suctions in kPa, rising, with the values as stored."""
    elements = function.findall("Points/Point")
    if not elements:
        raise InputError("it has no points")
    if len(elements) > _MOST_POINTS:
        raise InputError(f"it has more than {_MOST_POINTS} points")
    points = []
    for row, element in enumerate(elements, 1):
        suction = kpa_per_unit * _number(element.get("X"), f"suction {row}")
        value = _number(element.get("Y"), f"value {row}")
        points.append((suction, value))
    return sorted(points)


def _closest_equation(points: list[tuple[float, float]]) -> tuple[str, float]:
    """The key of the equation that fits best, and its largest residual in θ.

    With too few points for any, the key is empty. That leaves the default, and the analysis says what is wrong.
    """
    suction, theta = np.array(points).T
    good_enough = _TOLERANCE * theta.max() / 5
    max_residuals = {}
    for key in _EQUATIONS_TO_TRY:
        try:
            curve = fit_retention(EQUATIONS[key], MEASURES["theta"], suction, theta).curve
            residuals = curve(above_zero(suction)) - theta
        except CannotRun:
            continue
        max_residuals[key] = float(np.abs(residuals).max())
        if max_residuals[key] < good_enough:
            break
    if not max_residuals:
        return "", 0.0
    best = min(max_residuals, key=lambda key: max_residuals[key])
    return best, max_residuals[best]


def _with_van_genuchten(specimen: Specimen, settings: dict[str, str], kpa_per_unit: float) -> Specimen:
    theta_s, theta_r, a, n = (_number(settings.get(key), key) for key in ("SatWC", "ResWC", "A", "N"))
    if not (theta_r < theta_s < 1 and a > 0 and n > 1):
        raise InputError("its van Genuchten parameters are impossible")
    fixed = (
        ParameterSetting("a", a * kpa_per_unit),
        ParameterSetting("n", n),
        ParameterSetting("s_r", theta_r / theta_s),
        ParameterSetting("s_s", 1.0),
    )
    fit = FitSettings("van-genuchten-mualem", fixed)
    return replace(specimen, swcc=SwccTest(water="saturation", fit=fit, porosity=theta_s, from_model=True))


def _with_water_points(specimen: Specimen, points: list[tuple[float, float]]) -> Specimen:
    theta_s = max(theta for _, theta in points)
    if not 0 < theta_s < 1:
        raise InputError("its water contents are not between 0 and 1")
    model, max_residual = _closest_equation(points)
    if max_residual > _TOLERANCE * theta_s:
        caution = f"Results use a fitted equation, which misses the project's θ by up to {max_residual:.2g}."
        specimen = replace(specimen, import_cautions=(caution,))
    readings = tuple(SuctionReading(suction, theta) for suction, theta in points)
    test = SwccTest(
        readings=readings, water="theta", fit=FitSettings(model), porosity=theta_s, from_model=True
    )
    return replace(specimen, swcc=test)


def _with_water_function(specimen: Specimen, function: Element, project: GeoProject) -> Specimen:
    kpa_per_unit = _kpa_per_unit(project)
    form, settings = _parse_form(function, ("VolWCSpline", "Van_Genuchten"))
    if form == "Van_Genuchten":
        specimen = _with_van_genuchten(specimen, settings, kpa_per_unit)
    else:
        specimen = _with_water_points(specimen, _points(function, kpa_per_unit))
    m_v = _number(settings.get("Beta", "0"), "Beta") / kpa_per_unit
    return replace(specimen, m_v=m_v or None)


def _with_k_function(specimen: Specimen, function: Element, project: GeoProject) -> Specimen:
    _parse_form(function, ("HydKFn",))
    points = _points(function, _kpa_per_unit(project))
    if any(k == 0 for _, k in points):
        raise InputError("it has a k of zero")
    readings = tuple(PermeabilityReading(suction, k * LENGTHS[project.length]) for suction, k in points)
    # GeoStudio holds k constant below the first point. The numbers of its estimation dialog have other units.
    k_s = readings[0].k
    cautions = list(specimen.import_cautions)
    if len(readings) == 1:
        permeability = PermeabilityInputs(k_s)
    else:
        permeability = PermeabilityInputs(k_s, readings=readings)
        cautions.append(
            "k is predicted from the retention curve, and can be orders of magnitude from the GeoStudio project's "
            "own k function. Compare the two on the Permeability tab, where the project's points stand as "
            "measured k, though they are not measurements."
        )
    if project.is_imperial:
        cautions.append("k was read as ft/s, which is unconfirmed. Compare k_s with the value in GeoStudio.")
    return replace(specimen, permeability=permeability, import_cautions=tuple(cautions))


def _by_id(functions: list[Element]) -> dict[str, Element]:
    return {function.findtext("ID", "").strip(): function for function in functions}


def _materials(root: Element) -> list[_Material]:
    """The materials that have a hydraulic function, and then one for each function that no material uses."""
    water_functions = root.findall(f"{WATER_FUNCTIONS}/VolWCFn")
    k_functions = root.findall(f"{K_FUNCTIONS}/KFn")
    water_by_id = _by_id(water_functions)
    k_by_id = _by_id(k_functions)
    materials = []
    used = set()
    for element in root.iterfind(f"{MATERIALS}/Material"):
        hydraulic = element.find("Hydraulic")
        if hydraulic is None:
            continue
        water_function = water_by_id.get(hydraulic.get("VolWCFnNum", "0"))
        k_function = k_by_id.get(hydraulic.get("KFnNum", "0"))
        if water_function is not None or k_function is not None:
            materials.append(_Material(_name(element), water_function, k_function))
            used.update([water_function, k_function])
    for function in water_functions:
        if function not in used:
            materials.append(_Material(_name(function), function, None))
    for function in k_functions:
        if function not in used:
            materials.append(_Material(_name(function), None, function))
    return materials


def _read_material(material: _Material, project: GeoProject, failures: list[_Failure]) -> Specimen | None:
    """A material's specimen, or None if neither function can be read. Any that cannot is added to `failures`."""
    blank = Specimen(material.name, import_notes=(_SOURCE_NOTE,))
    specimen = blank
    if material.water_function is not None:
        try:
            specimen = _with_water_function(specimen, material.water_function, project)
        except InputError as error:
            failures.append(_Failure("water content", material.name, str(error)))
    if material.k_function is not None:
        try:
            specimen = _with_k_function(specimen, material.k_function, project)
        except InputError as error:
            failures.append(_Failure("conductivity", material.name, str(error)))
    return None if specimen is blank else specimen


def read_gsz(data: bytes, progress: Progress) -> Project:
    """The specimens in the bytes of a GeoStudio project. A project with none raises an `InputError`."""
    project = open_project(data)
    materials = _materials(project.model.root)
    if len(materials) > _MOST_MATERIALS:
        raise InputError(f"it has more than {_MOST_MATERIALS} materials; use a project with fewer")
    specimens = []
    failures: list[_Failure] = []
    for done, material in enumerate(materials):
        progress(done, len(materials))
        specimen = _read_material(material, project, failures)
        if specimen is not None:
            specimens.append(specimen)
    if not specimens:
        if failures:
            raise failures[0].as_error()
        raise InputError("it has no water content or conductivity function; choose a SEEP/W project")
    # Every specimen carries these, since a material that is left out has no specimen of its own.
    cautions = list(project.version_cautions) + [failure.as_caution() for failure in failures]
    return Project().added(
        replace(specimen, import_cautions=(*cautions, *specimen.import_cautions)) for specimen in specimens
    )

"""Giving a sample's dry density to its drying test, which has no input for one.

The test takes a total density or a porosity. One that holds exactly what the dry density implies is a *follower*:
it was worked out, and is worked out again when the dry density, Gs or the water content changes.
"""

import math

from soilcurve.base.units import WATER_DENSITY
from soilcurve.bench.state import State, initial_state
from soilcurve.bench.step_readings import with_step_masses
from soilcurve.bench.trimming import from_ring
from soilcurve.properties.index.sample import DRY_DENSITY
from soilcurve.records import fields
from soilcurve.records.notices import Log, usable_number
from soilcurve.records.specimen import Specimen, edited, value_at

DRY_DENSITY_PATH = "index.dry_density"
DENSITY_PATH = "swcc.initial.density"
POROSITY_PATH = "swcc.porosity"
_ROUNDING = 1e-12  # relative


def drying_state(specimen: Specimen) -> State:
    """The drying specimen's initial state as the analysis takes it, without the work of reducing its readings."""
    test = specimen.swcc
    as_trimmed = {}
    if test.trimmed_mass is not None:
        as_trimmed = from_ring(with_step_masses(test, Log()), Log())
    other_gs = usable_number(specimen.shrinkage.initial, fields.GS)
    return initial_state(test.initial, "swcc.initial", Log(), other_gs, as_trimmed)


def is_field_density(specimen: Specimen) -> bool:
    """Whether the sample's dry density includes coarse particles that the drying specimen lacked."""
    return specimen.oversize.correction in ("gravel", "density")


def _implied(specimen: Specimen) -> dict[str, float]:
    """What the dry density gives for an empty input of the drying test, by its path."""
    dry_density = usable_number(specimen.index, DRY_DENSITY)
    if dry_density is None or is_field_density(specimen):
        return {}
    state = drying_state(specimen)
    if state.dry_density is not None:
        return {}
    if state.w and specimen.swcc.initial.density is None:
        return {DENSITY_PATH: dry_density * (1 + state.w)}
    if state.gs and specimen.swcc.porosity is None:
        porosity = 1 - dry_density / (state.gs * WATER_DENSITY)
        if not fields.POROSITY.fault(porosity):
            return {POROSITY_PATH: porosity}
    return {}


def follower(specimen: Specimen) -> str | None:
    """The path of the input that follows the dry density, if one does."""
    if specimen.index.dry_density is None:
        return None
    for path in (DENSITY_PATH, POROSITY_PATH):
        held = value_at(specimen, path)
        if not isinstance(held, float):
            continue
        implied = _implied(edited(specimen, path, None)).get(path)
        if implied is not None and math.isclose(held, implied, rel_tol=_ROUNDING):
            return path
    return None


def without_follower(specimen: Specimen) -> Specimen:
    """The specimen with only what was entered."""
    path = follower(specimen)
    return edited(specimen, path, None) if path else specimen


def with_follower(specimen: Specimen) -> Specimen:
    """The specimen with its dry density given to the drying test, unless that has a density of its own."""
    for path, value in _implied(specimen).items():
        specimen = edited(specimen, path, value)
    return specimen


def with_dry_density(specimen: Specimen, cell: float | str | None) -> Specimen:
    """The specimen with another dry density, and with any follower in step."""
    if follower(specimen) is None:
        return edited(specimen, DRY_DENSITY_PATH, cell)
    return with_follower(edited(without_follower(specimen), DRY_DENSITY_PATH, cell))

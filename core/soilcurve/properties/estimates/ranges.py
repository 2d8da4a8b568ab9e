"""How a soil departs from the soils for which a published estimate is meant.

Each check returns the departures that it finds, as clauses for a note to list. The limits on fines and gravel are
this program's own.
"""

from soilcurve.properties.estimates.soil import IndexSoil
from soilcurve.properties.estimates.texture import SAND
from soilcurve.properties.grading import FINES_SIZE, WANG_HIGHEST_CU, WANG_LEAST_SAND

_COARSEST_FINES_SIEVE = 0.08  # mm
_MOST_GRANULAR_FINES = 0.3  # in the soils on which the granular forms were measured
_FEW_FINES = 0.12  # up to this share, as in the USCS, the plasticity of the fines hardly matters
_LEAST_FINE_EARTH = 0.8  # the share passing 2 mm
_LEAST_LIQUID_LIMIT = 0.3


def fines_fraction(soil: IndexSoil) -> float | None:
    """The fraction passing 0.075 mm. A finest sieve of up to 0.08 mm stands in for that size."""
    if soil.grading is None:
        return None
    size = min(max(FINES_SIZE, soil.grading.sizes[0]), _COARSEST_FINES_SIEVE)
    return soil.grading.passing_at(size)


def too_fine(soil: IndexSoil) -> list[str]:
    """Check that the soil is a sand or a gravel: by its fines, or else by its d60."""
    fines = fines_fraction(soil)
    if fines is not None and fines >= _MOST_GRANULAR_FINES:
        return [f"it has {100 * fines:.0f} % fines"]
    if fines is None and soil.d60 and soil.d60 < FINES_SIZE:
        return [f"d_60 is {soil.d60:.3g} mm"]
    return []


def not_granular(soil: IndexSoil) -> list[str]:
    """Check that the soil is a sand or a gravel, and that any fines that matter were tested for plasticity."""
    if departures := too_fine(soil):
        return departures
    has_some_fines = (fines_fraction(soil) or 0.0) > _FEW_FINES
    if has_some_fines and soil.plasticity_index is None:
        return ["its fines are only assumed to be non-plastic"]
    return []


def not_cohesive(soil: IndexSoil, liquid_limit: float) -> list[str]:
    """Check that the soil is a plastic, fine-grained one."""
    departures = []
    if liquid_limit < _LEAST_LIQUID_LIMIT:
        departures.append(f"its liquid limit is {100 * liquid_limit:.0f} %")
    fines = fines_fraction(soil)
    if fines is not None and fines < _MOST_GRANULAR_FINES:
        departures.append(f"it has only {100 * fines:.0f} % fines")
    return departures


def too_gravelly(soil: IndexSoil) -> list[str]:
    """Check that nearly all of the soil passes 2 mm."""
    passing = soil.passing_at(SAND)
    if passing is None or passing >= _LEAST_FINE_EARTH:
        return []
    return [f"{100 * (1 - passing):.0f} % of it is coarser than 2 mm"]


def not_for_wang(soil: IndexSoil, d60: float, cu: float) -> list[str]:
    """Check that the soil is a sandy one, as Wang et al. (2017) require."""
    departures = []
    if cu >= WANG_HIGHEST_CU:
        departures.append(f"C_u is {cu:.3g}")
    if soil.grading and soil.grading.sand <= WANG_LEAST_SAND:
        departures.append(f"it is {100 * soil.grading.sand:.0f} % sand")
    elif not FINES_SIZE <= d60 <= SAND:
        departures.append(f"d_60 is {d60:.3g} mm")
    return departures

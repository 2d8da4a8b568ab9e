"""Correcting a specimen's results for the coarse particles that were removed from it.

The particles take up room, hold no water and let none through. So S is unchanged, and the whole soil has the voids
of its fine part among more solids. Its k falls with its void ratio (Bouwer and Rice 1984).
"""

from dataclasses import dataclass

from soilcurve.base.errors import CannotRun
from soilcurve.base.units import WATER_DENSITY, Display
from soilcurve.properties.estimates.soil import IndexSoil
from soilcurve.records.fields import Field
from soilcurve.records.notices import Fix, Log
from soilcurve.records.specimen import OversizeInputs
from soilcurve.volume_mass.functions import SoilFunctions

USUAL_SIZE = 2.0  # mm
SIZE = Field("size", "Largest size tested", "Size", "mm", 0.05, 200.0, True, "Coarser particles were removed")
SHARE = Field(
    "share",
    "Oversize content",
    "Share",
    "percent",
    0.0,
    0.95,
    help="By dry mass. Empty takes it from the grading",
)
COARSE_GS = Field("gs", "Oversize specific gravity", "G_s", "", 1.0, 6.0, help="Empty is that of the soil")

_MUCH_OVERSIZE = 0.15  # of the dry mass: less changes θ by under a tenth
_SAME_POROSITY = 0.04
_FLOATING = (
    0.7  # of the dry mass: beyond it the coarse particles touch, and the fines no longer fill the gaps
)
_CORRECT = Fix("Correct for the gravel", (("oversize.correction", "gravel"),), "--oversize gravel")
_WHOLE = Fix("The specimen had it", (("oversize.correction", "none"),), "--oversize none")


@dataclass(frozen=True)
class Oversize:
    """The oversize particles' shares of the whole soil's dry mass, and of the volume of its solids."""

    mass_share: float
    solids_share: float

    @property
    def fine_share(self) -> float:
        """The factor on the tested specimen's void ratio and k."""
        return 1 - self.solids_share


def _from_mass_share(share: float, fine_gs: float, coarse_gs: float) -> Oversize:
    coarse_volume, fine_volume = share / coarse_gs, (1 - share) / fine_gs
    return Oversize(share, coarse_volume / (coarse_volume + fine_volume))


def _from_density(field_density: float, fine_density: float, fine_gs: float, coarse_gs: float) -> Oversize:
    """The oversize that raises the specimen's dry density to the field's (kg/m³)."""
    coarse_density = coarse_gs * WATER_DENSITY
    if not fine_density < field_density < coarse_density:
        show = Display().text
        raise CannotRun(
            f"The field dry density, {show(field_density, 'density')}, must lie between that of the specimen, "
            f"{show(fine_density, 'density')}, and that of the particles.",
            "oversize-density",
        )
    volume_share = (field_density - fine_density) / (coarse_density - fine_density)
    return _from_mass_share(volume_share * coarse_density / field_density, fine_gs, coarse_gs)


def share_in_grading(soil: IndexSoil, size: float) -> float | None:
    """The share of the dry mass that is coarser than `size` (mm), if the grading tells."""
    passing = soil.grading.passing_at(size) if soil.grading else None
    return None if passing is None else 1 - passing


def _review_uncorrected(
    share: float | None, size: float, tested: SoilFunctions, field_porosity: float | None, log: Log
) -> None:
    """Caution if the sample has much gravel that the specimen probably lacked."""
    if share is None or share < _MUCH_OVERSIZE or not tested.has_volume:
        return
    show = Display().text
    porosity = tested.initial_void_ratio / (1 + tested.initial_void_ratio)
    message = f"The grading has {show(share, 'percent', 2)} of particles over {size:g} mm."
    if field_porosity is not None:
        if porosity - field_porosity < _SAME_POROSITY:
            return
        message += (
            f" The sample's dry density allows a porosity of {show(field_porosity, 'water', 2)}, and the "
            f"specimen has {show(porosity, 'water', 2)}."
        )
    log.caution(
        "oversize-not-corrected",
        f"{message} If these particles were removed for the test, θ, storage and k are too high for the whole soil.",
        "Correct for them on the Index tests tab, or say that the specimen had them.",
        ["oversize.correction"],
        [_CORRECT, _WHOLE],
    )


def _asked_for(
    entered: OversizeInputs,
    share: float | None,
    coarse_gs: float,
    soil: IndexSoil,
    density: float | None,
    tested: SoilFunctions,
) -> Oversize:
    """The correction that the user chose. `density` is the dry density in the field, in kg/m³."""
    if not tested.has_volume:
        raise CannotRun("It needs the specimen's initial state or porosity.", "volume-unknown")
    if entered.correction == "gravel":
        if share is None:
            raise CannotRun(
                "It needs the oversize content, or a grading that reaches that size.", "oversize-share"
            )
        return _from_mass_share(share, soil.gs, coarse_gs)
    if density is None:
        raise CannotRun("It needs the dry density of the whole soil in the field.", "oversize-density")
    fine_density = soil.gs * WATER_DENSITY / (1 + tested.initial_void_ratio)
    return _from_density(density, fine_density, soil.gs, coarse_gs)


def oversize_correction(
    entered: OversizeInputs, soil: IndexSoil, field_density: float | None, tested: SoilFunctions, log: Log
) -> Oversize | None:
    """The correction for the `tested` specimen, or None if there is none. `field_density` is dry, in kg/m³."""
    size = log.number(entered, "oversize", SIZE) or USUAL_SIZE
    coarse_gs = log.number(entered, "oversize", COARSE_GS) or soil.gs
    share = log.number(entered, "oversize", SHARE)
    if entered.share is None:
        share = share_in_grading(soil, size)
    if not entered.correction:
        _review_uncorrected(share, size, tested, soil.porosity if field_density else None, log)
    if entered.correction in ("", "none"):
        return None
    try:
        found = _asked_for(entered, share, coarse_gs, soil, field_density, tested)
        if found.mass_share > SHARE.highest:
            raise CannotRun(
                "Nearly all of the soil is oversize, so the specimen says nothing of it.", "oversize-share"
            )
    except CannotRun as reason:
        log.caution(
            "oversize-unusable",
            f"The correction for oversize particles is not made. {reason}",
            "Check the entries on the Index tests tab, or turn the correction off.",
            ["oversize.correction"],
        )
        return None
    _tell(found, log)
    return found


def _tell(found: Oversize, log: Log) -> None:
    share = Display().text(found.mass_share, "percent", 2)
    log.note(
        "oversize-corrected",
        f"The results are for the whole soil, of which {share} by mass is oversize. The specimen's void ratio and "
        f"k are multiplied by {found.fine_share:.2f}; S and the air-entry value are unchanged.",
        "Enter k_s and any measured k as they were measured on the specimen, without the oversize.",
    )
    if found.mass_share > _FLOATING:
        log.caution(
            "oversize-dominates",
            f"With {share} of oversize particles, the fine soil may not fill the gaps between them. "
            "The soil would then drain much sooner, and have a much higher k_s.",
            "Test a specimen with more of its coarse particles.",
        )

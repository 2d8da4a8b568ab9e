"""Carrying settings or tests from one specimen to another."""

from collections.abc import Iterable
from dataclasses import dataclass

from msgspec.structs import replace

from soilcurve.base.errors import InputError
from soilcurve.chain.kinds import KINDS
from soilcurve.models import DEFAULT
from soilcurve.records.fields import WATER
from soilcurve.records.specimen import Specimen, SwccTest, edited, value_at
from soilcurve.volume_mass.swcc import with_equation

_FITS = ("shrinkage.fit", "swcc.fit", "e_cc", "s_swcc")


def _under(record: str, *names: str) -> tuple[str, ...]:
    return tuple(f"{record}.{name}" for name in names)


@dataclass(frozen=True)
class SettingsGroup:
    """Inputs that are copied together. A `usual` group is copied unless the user says otherwise."""

    title: str
    paths: tuple[str, ...]
    usual: bool = True


SETTINGS = {
    "equations": SettingsGroup(
        "Equations and weighting",
        (
            "swcc.fit.model",
            "s_swcc.model",
            "shrinkage.weighting",
            "swcc.weighting",
            "shrinkage.smoothing",
            "swcc.smoothing",
        ),
    ),
    "fixed": SettingsGroup("Fixed values and bounds, with their equations", _FITS, usual=False),
    "equilibrium": SettingsGroup(
        "Criterion of equilibrium", _under("swcc", "equilibrium_change", "equilibrium_hours")
    ),
    "uncertainties": SettingsGroup("Uncertainties of the initial states", ("uncertainties",)),
    "permeability": SettingsGroup(
        "Permeability method and limits",
        _under(
            "permeability",
            "method",
            "overlays",
            "tortuosity",
            "minimum",
            "match",
            "void_ratio_law",
            "dry_limit",
        ),
    ),
    "condition": SettingsGroup("How the specimen was prepared", ("permeability.condition",), usual=False),
    "strength": SettingsGroup(
        "Strength parameters",
        _under("strength", "cohesion", "friction_angle", "net_stress", "method", "kappa", "residual"),
    ),
    "hysteresis": SettingsGroup(
        "Hysteresis method",
        _under("hysteresis", "method", "soil", "shift", "soil_class", "distance", "slope_ratio"),
    ),
    "details": SettingsGroup("Project, operator and date", _under("details", "project", "operator", "date")),
}
"""What can be copied. Readings and measured properties never are."""


def _equations(specimen: Specimen) -> tuple[str, str]:
    """Those in force for the measured curve and the S-SWCC."""
    measured = specimen.swcc.fit.model or DEFAULT.name
    return measured, specimen.s_swcc.model or measured


def with_settings(specimen: Specimen, source: Specimen, groups: Iterable[str]) -> Specimen:
    paths = [path for group in groups for path in SETTINGS[group].paths]
    if "swcc.fit.model" in paths:
        for fit, old, new in zip(
            ("swcc.fit", "s_swcc"), _equations(specimen), _equations(source), strict=True
        ):
            if old != new:
                specimen = edited(specimen, fit, with_equation(value_at(specimen, fit), new))
    for path in paths:
        specimen = edited(specimen, path, value_at(source, path))
    return specimen


def with_tests(specimen: Specimen, source: Specimen, as_wetting: bool = False) -> Specimen:
    """Each test that `source` holds replaces the specimen's. `as_wetting` takes its drying test for a wetting one."""
    if as_wetting:
        source = edited(source, "hysteresis.readings", source.hysteresis.readings or source.swcc.readings)
        source = edited(source, "swcc", SwccTest(water=source.swcc.water))
    water = source.swcc.water
    if water != specimen.swcc.water and (source.swcc.readings or source.hysteresis.readings):
        kept_drying = specimen.swcc.readings and not source.swcc.readings
        kept_wetting = specimen.hysteresis.readings and not source.hysteresis.readings
        if kept_drying or kept_wetting:
            imported, own = WATER[water], WATER[specimen.swcc.water]
            raise InputError(
                f"Nothing was imported. The file has the {imported.title.lower()} ({imported.symbol}), and this "
                f"specimen has the {own.title.lower()} ({own.symbol}). Drying and wetting readings must be in the "
                f"same measure. Convert the file's readings to {own.symbol}, or import them as a new specimen."
            )
        specimen = edited(specimen, "swcc.water", water)
    for kind in KINDS.values():
        if kind.rows(source):  # what was said of the old readings does not hold for these
            for path in (kind.path, *kind.own):
                specimen = edited(specimen, path, value_at(source, path))
        for path in kind.shared:
            if (value := value_at(source, path)) is not None:
                specimen = edited(specimen, path, value)
    return replace(
        specimen,
        import_notes=tuple(dict.fromkeys(specimen.import_notes + source.import_notes)),
        import_cautions=tuple(dict.fromkeys(specimen.import_cautions + source.import_cautions)),
    )

"""Soil units: each design curve over its specimens, and the units side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array, as_array, log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import significant
from soilcurve.base.units import DRY_SUCTION, Display
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.design import HOLDS, DesignCurve, design_curve, soil_name, soil_units
from soilcurve.chain.pooling import BOUNDS, Bound, Pooled
from soilcurve.records.project import BandKind
from soilcurve.views import common
from soilcurve.views.figures import Axis, Figure, Series, mark
from soilcurve.views.tables import Column, Table, results

BOUND_TITLES: dict[Bound, str] = {"mean": "Mean", "lower": "Lower bound", "upper": "Upper bound"}
RETENTION, PERMEABILITY = "unit_retention", "unit_k"
_COLOURS: dict[Bound, int] = {"mean": 0, "lower": 1, "upper": 2}
_NO_K = "No specimen of this unit has k_s or measured k. Enter one on the Permeability tab."
_SPREAD = "Geometric standard deviation: two specimens in three lie within this factor of the mean"


def unit_designs(
    analyses: Sequence[Analysis], holds: BandKind = "specimen"
) -> tuple[list[DesignCurve], dict[str, str]]:
    """The design curve of each unit that can have one, and the reason for each that cannot."""
    designs, reasons = [], {}
    for name, members in soil_units(analyses).items():
        try:
            designs.append(design_curve(members, name, holds))
        except CannotRun as error:
            reasons[name] = str(error)
    return designs, reasons


def unit_soils(
    analyses: Sequence[Analysis], holds: BandKind, bounds: Sequence[tuple[Bound, Bound]]
) -> tuple[list[Analysis], list[str]]:
    """Every unit's materials for these pairs of bounds of θ and k, and a line for each that cannot be made."""
    designs, reasons = unit_designs(analyses, holds)
    soils, skipped = [], [f"Skipped {name}. {reason}" for name, reason in reasons.items()]
    for design in designs:
        for pair in bounds:
            try:
                soils.append(design.soil(*pair))
            except CannotRun as error:
                skipped.append(f"Skipped {soil_name(design.name, *pair)}. {error}")
    return soils, skipped


def _suctions(design: DesignCurve) -> tuple[Axis, Array]:
    axis = min(map(common.suction_axis, design.members), key=lambda each: each.low or 1.0)
    low = min(axis.low or 1.0, 0.1)
    return replace(axis, low=low), log_grid(low, DRY_SUCTION, 16)


def _specimens(psi: Array, curves: Sequence[Array]) -> list[Series]:
    return [
        Series(f"specimen:{number}", "" if number else f"Specimens ({len(curves)})", psi, each, "guide", -1)
        for number, each in enumerate(curves)
    ]


def _bounded(design: DesignCurve, psi: Array, curves: dict[Bound, Array]) -> list[Series]:
    series = [
        Series(key, BOUND_TITLES[key], psi, each, "line" if key == "mean" else "dashed", _COLOURS[key])
        for key, each in curves.items()
    ]
    if "lower" in curves and "upper" in curves:
        label = f"90 % band for {HOLDS[design.holds].lower()}"
        series.append(Series("band", label, psi, curves["lower"], "band", upper=curves["upper"]))
    return series


def retention_figure(design: DesignCurve, display: Display) -> Figure:
    axis, psi = _suctions(design)
    series = _bounded(design, psi, {bound: design.at(bound, psi) for bound in BOUNDS})
    series += _specimens(psi, [each.functions.theta(psi) for each in design.members if each.functions])
    if entry := design.air_entry:
        label = f"Air entry {display.text(entry.mean, 'suction', 2)}"
        series.append(mark("air_entry", label, entry.mean, float(design.theta(entry.mean)), 0))
    return Figure(RETENTION, "Retention", axis, common.THETA_AXIS, tuple(series))


def initial_water_figure(design: DesignCurve) -> Figure:
    """θ over the initial volume, which is what a solver with a fixed mesh gets of a soil that shrinks."""
    axis, psi = _suctions(design)
    series = _bounded(design, psi, {bound: design.initial_at(bound, psi) for bound in BOUNDS})
    series += _specimens(psi, [each.theta_initial(psi) for each in design.water.sets])
    water = replace(common.THETA_AXIS, key="theta_initial", title="Water over the initial volume, θ_i")
    return Figure("unit_initial_water", "For a fixed mesh", axis, water, tuple(series))


def permeability_figure(design: DesignCurve) -> Figure:
    """The unit's k over its specimens' own functions. It has no series if the unit has no k."""
    axis, psi = _suctions(design)
    if design.flow is None or design.ks is None:
        return Figure(PERMEABILITY, "Permeability", axis, common.K_AXIS, (), left_off=_NO_K)
    series = _bounded(design, psi, {bound: design.k(psi, bound) for bound in BOUNDS})
    series += _specimens(psi, [flow.levelled(flow.total_relative(psi)) for flow in design.flow.flows])
    return Figure(PERMEABILITY, "Permeability", axis, common.K_AXIS, tuple(series))


def unit_figures(design: DesignCurve, display: Display) -> list[Figure]:
    """The unit's retention and permeability."""
    figures = [retention_figure(design, display), permeability_figure(design)]
    if design.water.shrinks:
        figures.append(initial_water_figure(design))
    return figures


def unit_values(design: DesignCurve, display: Display) -> list[list[str]]:
    """The unit's values with their bounds, as rows of text under a row of headings."""
    theta = [display.number(float(design.at(bound, 0.0)), "water", 3) for bound in ("lower", "mean", "upper")]
    rows = [["", "Lower", "Mean", "Upper"], [display.label("θ_s", "water"), *theta]]
    for symbol, quantity, found in (("Air entry", "suction", design.air_entry), ("k_s", "k", design.ks)):
        values = (found.lower, found.mean, found.upper) if found else (np.nan,) * 3
        rows.append(
            [display.label(symbol, quantity), *(display.number(each, quantity, 2) for each in values)]
        )
    return rows


def _pooled_columns(key: str, symbol: str, quantity: str, found: Sequence[Pooled | None]) -> list[Column]:
    def numbers(part: str, meaning: str) -> Column:
        values = as_array([float(f"{getattr(each, part):.3g}") if each else np.nan for each in found])
        name = key if part == "mean" else f"{key}_{part}"
        return Column(
            name,
            symbol if part == "mean" else f"{symbol}, {part}",
            quantity,
            meaning,
            values=values,
            exact=True,
        )

    def texts(part: str, meaning: str, get: Callable[[Pooled], str]) -> Column:
        told = [get(each) if each else "" for each in found]
        return Column(f"{key}_{part}", f"{symbol}, {part}", help=meaning, texts=told)

    if not any(found):
        return []
    return [
        texts("count", "Specimens that have a value", lambda each: str(each.count)),
        numbers("mean", "Geometric mean"),
        texts("spread", _SPREAD, lambda each: f"×{significant(each.spread, 3)}" if each.count > 1 else ""),
        numbers("lower", "5 % limit"),
        numbers("upper", "95 % limit"),
    ]


def units_table(designs: Sequence[DesignCurve]) -> Table:
    """One row for each unit: its count, and the mean, spread and 90 % limits of its values."""
    theta = as_array([float(each.theta(0.0)) for each in designs])
    return results(
        "units",
        "Soil units",
        Column("unit", "Soil unit", texts=[each.name for each in designs]),
        Column("count", "Specimens", texts=[str(len(each.members)) for each in designs]),
        Column("theta_s", "θ_s", "water", "θ of the design curve at zero suction", values=theta),
        *_pooled_columns("air_entry", "AEV", "suction", [each.air_entry for each in designs]),
        *_pooled_columns("ks", "k_s", "k", [each.ks for each in designs]),
        Column("holds", "Bounds hold", texts=[HOLDS[each.holds] for each in designs]),
    )

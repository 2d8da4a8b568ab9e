"""Soil units as plain values for strict JSON, as text, and as the tables and figures of a document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import count, listing, significant
from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.design import DesignCurve, band_meaning, design_curve
from soilcurve.chain.pooling import BOUNDS, Bound, Pooled
from soilcurve.chain.unit_notices import UnitNotice
from soilcurve.records.project import BandKind
from soilcurve.views.figures import Figure
from soilcurve.views.tables import Column, Table, aligned, results
from soilcurve.views.units import unit_figures, units_table
from soilcurve.writers.summary import notice_summary

ROUND_SUCTIONS = np.array([0.1, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5])  # kPa
_JSON_SUCTIONS = 10 ** np.linspace(-3, 6, 181)  # kPa
SPREAD = "Means and spreads of air entry and of saturated k are geometric."
_RISING: tuple[Bound, ...] = ("lower", "mean", "upper")
Designs = dict[str, DesignCurve | CannotRun]


def designs(units: Mapping[str, Sequence[Analysis]], holds: BandKind = "specimen") -> Designs:
    """Each unit's design curve, or why it has none."""
    found: Designs = {}
    for name, members in units.items():
        try:
            found[name] = design_curve(members, name, holds)
        except CannotRun as reason:
            found[name] = reason
    return found


def _pooled(value: Pooled | None) -> dict[str, float | None] | None:
    if value is None:
        return None
    numbers = {key: float(getattr(value, key)) for key in (*BOUNDS, "spread")}
    return {"count": value.count} | {key: x if np.isfinite(x) else None for key, x in numbers.items()}


def _notice(notice: UnitNotice) -> dict[str, Any]:
    return notice_summary(notice) | {"specimens": [specimen.name for specimen, _ in notice.raised]}


def _curves(design: DesignCurve) -> dict[str, list[float] | None]:
    suction = _JSON_SUCTIONS
    found: dict[str, list[float] | None] = {"suction_kpa": suction.tolist()}
    for bound in BOUNDS:
        suffix = "" if bound == "mean" else f"_{bound}"
        found[f"theta{suffix}"] = design.at(bound, suction).tolist()
        found[f"theta_initial{suffix}"] = design.initial_at(bound, suction).tolist()
        found[f"k{suffix or '_m_per_s'}"] = design.k(suction, bound).tolist() if design.ks else None
    return found


def design_summary(name: str, members: Sequence[Analysis], design: DesignCurve | CannotRun) -> dict[str, Any]:
    """A unit's object in `soilcurve design --json`. With no curve, `specimens` names all the `members`."""
    if isinstance(design, CannotRun):
        names = [each.specimen.name for each in members]
        return {
            "name": name,
            "specimens": names,
            "error": str(design),
            "curves": None,
            "warnings": [],
            "notices": [],
        }
    return {
        "name": name,
        "specimens": [each.specimen.name for each in design.members],
        "band": design.holds,
        "basis": design.basis,
        "air_entry_kpa": _pooled(design.air_entry),
        "ks_m_per_s": _pooled(design.ks),
        "m_v_per_kpa": design.m_v,
        "curves": _curves(design),
        "warnings": design.cautions,
        "notices": [_notice(each) for each in design.notices],
    }


def _basis(design: DesignCurve) -> str:
    names = [each.specimen.name for each in design.members]
    return f"Specimens: {listing(names, len(names))}. {design.basis}"


def summary_tables(curves: Sequence[DesignCurve]) -> list[Table]:
    """The units side by side, in parts that fit across a page."""
    table = units_table(curves)
    name, *columns = table.columns
    parts = {"Retention": ("count", "theta_s", "air_entry"), "Saturated permeability": ("ks",)}
    counted = {"air_entry_count"} if all(_all_have_air_entry(each) for each in curves) else set()
    return [
        replace(table, title=title, columns=(name, *own))
        for title, keys in parts.items()
        if (own := [each for each in columns if each.key.startswith(keys) and each.key not in counted])
    ]


def _all_have_air_entry(design: DesignCurve) -> bool:
    return design.air_entry is not None and design.air_entry.count == len(design.members)


@dataclass(frozen=True)
class PrintedUnit:
    """What a document gives of one unit. Its texts hold the user's names, and so are not markup."""

    basis: str
    cautions: list[str]
    figures: list[Figure]
    tables: list[Table]


def _design_table(design: DesignCurve) -> Table:
    """θ and k with their bounds, at round suctions."""
    psi, top = ROUND_SUCTIONS, design.theta([0.0])
    columns = [Column("suction", "ψ", "suction", values=psi, exact=True)]
    for bound in _RISING:
        columns.append(aligned(bound, f"θ, {bound}", "water", "", design.at(bound, psi), top))
    for bound in _RISING if design.ks else ():
        columns.append(Column(f"k_{bound}", f"k, {bound}", "k", values=design.k(psi, bound)))
    return results("design", "Design curve", *columns)


def _initial_water_table(design: DesignCurve) -> Table:
    psi, top = ROUND_SUCTIONS, design.theta([0.0])
    columns = [Column("suction", "ψ", "suction", values=psi, exact=True)]
    for bound in _RISING:
        columns.append(aligned(bound, f"θ_i, {bound}", "water", "", design.initial_at(bound, psi), top))
    return results("design_initial", "Water over the initial volume, for a fixed mesh", *columns)


def printed_unit(design: DesignCurve, display: Display) -> PrintedUnit:
    figures = [each for each in unit_figures(design, display)[:2] if each.series]
    tables = [_design_table(design)]
    if design.water.shrinks:
        tables.append(_initial_water_table(design))
    return PrintedUnit(_basis(design), design.cautions, figures, tables)


def design_text(design: DesignCurve) -> str:
    """A unit's results for the command line."""
    lines = [_basis(design), band_meaning(design.holds)]
    for label, value, unit in (("Air-entry value", design.air_entry, "kPa"), ("k_s", design.ks, "m/s")):
        if value:
            mean, lower, upper = (significant(getattr(value, bound), 3) for bound in BOUNDS)
            limits = f" ({lower} to {upper})" if lower != upper else ""
            lines.append(f"{label}: {mean} {unit}{limits}, from {count(value.count, 'specimen')}")
    k_bounds = _RISING if design.ks else ()
    headings = [*(f"θ {bound} (%)" for bound in _RISING), *(f"k {bound} (m/s)" for bound in k_bounds)]
    lines.append(f"{'ψ (kPa)':>9}" + "".join(f"{each:>15}" for each in headings))
    for at in ROUND_SUCTIONS:
        cells = [f"{100 * float(design.at(bound, at)):.1f}" for bound in _RISING]
        cells += [f"{float(design.k(at, bound)):.2e}" for bound in k_bounds]
        lines.append(f"{at:>9g}" + "".join(f"{each:>15}" for each in cells))
    return "\n".join([design.name, *(f"  {line}" for line in lines)])

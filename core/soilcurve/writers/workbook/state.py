"""The formulas of a specimen's initial state."""

import math

from soilcurve.bench.state import State
from soilcurve.chain.analysis import Analysis
from soilcurve.records.specimen import SwccTest
from soilcurve.writers.workbook.formulas import ResultLine

# Masses are in g, and the ring's sizes in mm.
_RING_SOIL_MASS = "(sw_trimmed_mass-sw_tare)"
_RING_DENSITY = f"1000000*{_RING_SOIL_MASS}/(PI()/4*sw_ring_diameter^2*sw_ring_height)"
_RING_WATER_CONTENT = f"100*({_RING_SOIL_MASS}/(sw_dry_mass-sw_tare)-1)"


def shrinkage_gs_cell(analysis: Analysis) -> str:
    """The name of the shrinkage test's G_s, which is the drying test's if its own is empty."""
    return "sw_gs" if analysis.specimen.shrinkage.initial.gs is None else "sh_gs"


def swcc_gs_cell(analysis: Analysis) -> str:
    """The name of the drying test's G_s, which is the shrinkage test's if its own is empty."""
    return "sh_gs" if analysis.specimen.swcc.initial.gs is None else "sw_gs"


def state_cell(state: State, prefix: str, key: str) -> str:
    """The name of a typed value, or of the one that the readings give in its place."""
    return f"{prefix}_{key}_used" if key in state.worked_out else f"{prefix}_{key}"


def state_lines(state: State, prefix: str, gs: str, ring_test: SwccTest | None = None) -> list[ResultLine]:
    """The lines of an initial state. `gs` names the cell of G_s.

    A w or density that was not typed comes from the ring of `ring_test`, or without one from the first reading.
    """
    return _untyped_lines(state, prefix, ring_test) + _phase_relation_lines(state, prefix, gs)


def _untyped_lines(state: State, prefix: str, ring_test: SwccTest | None) -> list[ResultLine]:
    remark = "From the ring and its masses" if ring_test else "From row 1"
    lines = []
    if "w" in state.worked_out and state.w is not None:
        formula = _RING_WATER_CONTENT if ring_test and _ring_masses_give(ring_test, state.w) else None
        lines.append(ResultLine("Water content, w", f"{prefix}_w_used", "water", state.w, formula, remark))
    if "density" in state.worked_out and state.density is not None:
        formula = _RING_DENSITY if ring_test else None
        lines.append(
            ResultLine("Density, ρ", f"{prefix}_density_used", "density", state.density, formula, remark)
        )
    return lines


def _ring_masses_give(test: SwccTest, w: float) -> bool:
    """Whether `w` comes from the trimmed and dry masses, and not from something like the final water content."""
    wet = test.trimmed_mass
    dry = test.dry_mass
    tare = test.tare
    if not (isinstance(wet, float) and isinstance(dry, float) and isinstance(tare, float)):
        return False
    return dry > tare and math.isclose((wet - dry) / (dry - tare), w)


def _phase_relation_lines(state: State, prefix: str, gs: str) -> list[ResultLine]:
    w = state_cell(state, prefix, "w")
    density = state_cell(state, prefix, "density")
    relations = (  # the label, the attribute of `State`, the quantity, the formula and the remark
        ("Dry density, ρ_d", "dry_density", "density", f"{density}/(1+{w}/100)", "ρ/(1 + w)"),
        ("Void ratio, e", "void_ratio", "", f"{gs}*1000/{prefix}_dry_density-1", "G_s ρ_w/ρ_d − 1"),
        ("Volumetric water content, θ", "theta", "water", f"{w}*{prefix}_dry_density/1000", "w ρ_d/ρ_w"),
        ("Degree of saturation, S", "saturation", "water", f"{w}*{gs}/{prefix}_void_ratio", "w G_s/e"),
    )
    lines = []
    for label, key, quantity, formula, remark in relations:
        value = getattr(state, key)
        if value is not None:
            lines.append(ResultLine(label, f"{prefix}_{key}", quantity, value, formula, remark))
    return lines

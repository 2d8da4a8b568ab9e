"""One plain table of every function that the inputs give, for any other program."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from soilcurve.base.numerals import formula_proof
from soilcurve.chain.design_soil import UnitSoil
from soilcurve.records.specimen import unique_name
from soilcurve.writers.fe.columns import (
    SolverColumn,
    k_column,
    relative_column,
    saturation_column,
    theta_column,
)
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import ANY_UNITS, Request, Units
from soilcurve.writers.fe.result import ExportFile
from soilcurve.writers.fe.tabulate import Interpolation, tabulate
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.text import number

_LOOKUP = Interpolation(logarithmic=True, widest=0.5)


def _preface(units: Units) -> list[str]:
    return [f"Units: suction in {units.pressure}, positive; k in {units.speed}; θ and S as fractions."]


def _prepare(material: Material, request: Request) -> MaterialText:
    analysis, units = material.analysis, request.units
    true, current, initial = (
        replace(material, carry=each) for each in ("saturation", "theta", "theta-initial")
    )
    notes = current.origin() + material.void_ratio_effect()
    pressure = units.pressure.lower()
    columns: dict[str, SolverColumn] = {}
    if analysis.storage:
        columns["theta"] = theta_column(current)
    else:
        notes.append("There is no θ, because the porosity is missing.")
    columns["saturation"] = replace(saturation_column(true), function=material.functions.saturation)
    if material.shrinks:
        notes.append(
            "The soil shrinks. Give theta_initial, the water over the initial volume, to a solver with a fixed mesh, "
            "and the true S to one that deforms. theta is over the current volume."
        )
    if analysis.permeability:
        columns["k_relative"] = relative_column(material)
        if material.flow.saturated:
            columns[f"k_{units.length}_per_{units.time}"] = k_column(material, units)
    else:
        notes.append(f"There is no k. {analysis.reason('permeability')}")
    if material.shrinks:
        columns["theta_initial"] = theta_column(initial)
    table = tabulate(material, request, units.kpa_per_pressure, list(columns.values()), _LOOKUP)

    numbers = {f"suction_{pressure}": table.argument, **dict(zip(columns, table.values, strict=True))}
    if storage := analysis.storage:
        if (void_ratio := storage.functions(table.suction).void_ratio) is not None:
            numbers["void_ratio"] = void_ratio
        numbers[f"storage_per_{pressure}"] = storage(table.suction) * units.kpa_per_pressure
    if material.shrinks:  # last, so that every other column keeps its place
        numbers["theta_initial"] = numbers.pop("theta_initial")
        floored = np.maximum(initial.capacity(table.suction), material.storage.m_v)
        numbers[f"storage_initial_per_{pressure}"] = floored * units.kpa_per_pressure
    blocks = {heading: "\n".join(map(number, values)) for heading, values in numbers.items()}
    if analysis.origin.key == "estimated":
        origin = "estimated design curve" if isinstance(analysis, UnitSoil) else analysis.origin.title.lower()
        blocks["origin"] = "\n".join([origin] * len(table.suction))
    shown = [columns.get(material.carry.replace("-", "_")) or columns.get("theta", columns["saturation"])]
    shown += [each for each in columns.values() if each.panel == "permeability"][-1:]
    return MaterialText(material, (*notes, *table.notes()), tuple(table.traces(*shown)), blocks)


def _assemble(parts: Sequence[MaterialText], preface: Sequence[str]) -> list[ExportFile]:
    """Each of a part's blocks is a column."""
    fullest = sorted(parts, key=lambda part: -len(part.blocks))
    headings = list(dict.fromkeys(heading for part in fullest for heading in part.blocks))
    text = io.StringIO()
    writer = csv.DictWriter(
        text, ["specimen"] * (len(parts) > 1) + headings, extrasaction="ignore", lineterminator="\n"
    )
    writer.writeheader()
    taken: set[str] = set()
    for part in parts:
        name = unique_name(formula_proof(part.material.name), taken)
        taken.add(name)
        for row in zip(*(column.split("\n") for column in part.blocks.values()), strict=True):
            writer.writerow({"specimen": name, **dict(zip(part.blocks, row, strict=True))})
    return [ExportFile("soil-functions.csv", text.getvalue())]


TARGET = Target(
    "csv",
    "CSV",
    ".csv",
    "Neither run in a solver nor checked against a vendor's docs: a plain table for any program.",
    _preface,
    _prepare,
    _assemble,
    ANY_UNITS,
)

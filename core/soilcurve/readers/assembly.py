"""Putting the parts of a file together into specimens."""

import re
from collections.abc import Container
from dataclasses import replace

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.base.numerals import count
from soilcurve.base.units import WATER_DENSITY
from soilcurve.chain.kinds import KINDS
from soilcurve.readers.labels import BY_MASS, RELATIVE, WATER_ROLES
from soilcurve.readers.layout import FileTable, Layout, Property, is_weighed
from soilcurve.readers.masses import Weighings
from soilcurve.readers.naming import by_specimen
from soilcurve.readers.parts import Portion, cut
from soilcurve.readers.series import Row, divide_at_reversals, repeated_runs
from soilcurve.readers.sheets.cells import Sheet
from soilcurve.readers.values import complaint, property_cell, sheet_mark
from soilcurve.records.specimen import (
    Cell,
    GradingInputs,
    InitialState,
    PermeabilityReading,
    SieveReading,
    Specimen,
    SuctionReading,
    edited,
    unique_name,
)

_BULK = re.compile(r"(?i)(initial.)?bulk.*")  # wet to a geotechnical engineer, dry to a soil scientist


class _Values:
    """The properties that apply to one part, in the core's units. Of two values, the first stands."""

    def __init__(
        self,
        properties: list[Property],
        water_unit: str | None,
        marks: dict[Sheet, str | None],
        cautions: list[str],
    ):
        self.cells: dict[str, Cell] = {}
        repeated = set[str]()
        for found in (each for each in properties if each.role != "name"):
            if found.sheet not in marks:
                marks[found.sheet] = sheet_mark(found.sheet)
            cell = property_cell(found, marks[found.sheet], water_unit)
            place = found.sheet.address(found.row, found.column)
            if found.role in self.cells:
                if cell != self.cells[found.role] and found.label not in repeated:
                    repeated.add(found.label)
                    cautions.append(
                        f"'{found.label}' is given again at {place}, with another value; the first is used."
                    )
                continue
            self.cells[found.role] = cell
            if isinstance(cell, str) and cell.endswith("?)"):
                cautions.append(f"'{found.label}' at {place} has no unit, so it is not used.")
            elif fault := complaint(found.sheet, found.row, found.column, found.role, cell):
                cautions.append(f"Kept but not used: {fault}.")
            elif found.role == "density" and _BULK.fullmatch(found.label):
                cautions.append(
                    f"'{found.label}' at {place} was taken as the total density, not the dry one."
                )

    def number(self, role: str) -> float | None:
        cell = self.cells.get(role)
        return cell if isinstance(cell, float) and cell > 0 else None

    def dry_density(self) -> float | None:
        gs, e = self.number("gs"), self.number("initial_e")
        return self.number("dry_density") or (gs * WATER_DENSITY / (1 + e) if gs and e else None)

    def initial(self) -> InitialState:
        w, dry = self.number("initial_w"), self.dry_density()
        density = self.cells.get("density") if w or "initial_w" in self.cells or not dry else None
        if density is None and w and dry:
            density = dry * (1 + w)
        return InitialState(self.cells.get("gs"), self.cells.get("initial_w"), density)

    def porosity(self) -> Cell:
        """Only where the initial state does not give it."""
        state, gs, dry, e = self.initial(), self.number("gs"), self.dry_density(), self.number("initial_e")
        if state.gs and state.w and state.density:
            return None
        worked_out = e / (1 + e) if e else 1 - dry / (gs * WATER_DENSITY) if gs and dry else None
        return self.cells.get("porosity", worked_out)


def _loose(layout: Layout, kind: str, kinds: Container[str]) -> list[Property]:
    """Of the properties that belong to no table, only Gs can be assumed to hold for both tests' specimens."""
    test = "shrinkage" if kind == "shrinkage" else "swcc"
    return [
        each
        for each in layout.properties
        if each.section == test
        or (not each.section and (test == "swcc" or each.role == "gs" or "swcc" not in kinds))
    ]


def _branches(parts: dict[str, Portion], layout: Layout, cautions: list[str]) -> tuple[list[Row], list[Row]]:
    """The drying and the wetting readings."""
    drying, wetting = parts.get("swcc"), parts.get("wetting")
    if drying is None:
        return [], wetting.rows if wetting else []
    if wetting and wetting.y.role != drying.y.role:
        cautions.append(f"The wetting readings in {wetting.y} are in another measure, and were not read.")
        return drying.rows, []
    if wetting:
        return drying.rows, wetting.rows
    if not repeated_runs(drying.rows) and (divided := divide_at_reversals(drying.rows)):
        if layout.split:
            cautions.append(
                "The readings were split where the suction reverses; scanning paths are left out."
            )
            return divided
        cautions.append(
            "The suction reverses, so drying and wetting paths seem to be mixed in one curve. "
            f"Import the file split at the reversals{layout.offer('split')}."
        )
    return drying.rows, []


def _measured_k(part: Portion, ks: Cell, cautions: list[str]) -> tuple[PermeabilityReading, ...]:
    scale = ks if part.y.unit == RELATIVE else 1.0
    if not isinstance(scale, float):
        cautions.append(
            f"The values in {part.y} are relative and no saturated k is given, so they were not read."
        )
        return ()
    return tuple(
        PermeabilityReading(x, k * scale if isinstance(k, float) else k, use) for x, k, use, _ in part.rows
    )


def _as_w(part: Portion, gs: float | None, layout: Layout, cautions: list[str]) -> list[Row]:
    """The rows, with w in place of a moisture ratio, and of θ or S beside a void ratio."""
    shrinks = part.kind == "shrinkage"
    column = part.x if shrinks else part.y
    if column.role != "moisture_ratio" and not (shrinks and column.role in ("theta", "saturation")):
        return part.rows
    if not gs:
        lost = "void ratios" if shrinks else "readings"
        cautions.append(
            f"The {lost} that go with {column} were not read, for want of Gs. Give it{layout.offer('gs')}."
        )
        return []

    def w(water: Cell, e: Cell) -> Cell:
        if not isinstance(water, float) or column.role == "moisture_ratio":
            return water / gs if isinstance(water, float) else water
        return water * (e + (column.role == "theta")) / gs if isinstance(e, float) else None

    return [(w(x, y), y, use, at) if shrinks else (x, w(y, None), use, at) for x, y, use, at in part.rows]


def _implausible(part: Portion, gs: float | None) -> list[str]:
    """Cautions for readings that no soil could give in the unit in which they were read."""
    points = [(x, y) for x, y, _, _ in part.rows if isinstance(x, float) and isinstance(y, float)]
    if part.kind == "shrinkage" and part.x.role in BY_MASS and gs:
        filled = sorted(w * gs / e for w, e in points if e > 0)
        if len(filled) > 2 and filled[-2] > 1.4:
            return [
                f"With {part.x}, the degree of saturation reaches {filled[-1]:.0%}. Check what it holds, and Gs."
            ]
    if part.y.role == "w" and part.y.unit == "fraction" and sum(w > 10 for _, w in points) > 1:
        return [f"Read as fractions, the water contents in {part.y} pass 1000 %. Check their unit."]
    return []


def _specimen(name: str, own: list[Portion], layout: Layout, marks: dict[Sheet, str | None]) -> Specimen:
    notes = [*layout.notes, *(note for part in own for note in part.notes)]
    cautions = [caution for part in own for caution in part.cautions]
    parts = {part.kind: part for part in own}
    values = {
        kind: _Values(
            part.properties + _loose(layout, kind, parts),
            part.y.unit if part.y.role in WATER_ROLES else None,
            marks,
            cautions,
        )
        for kind, part in parts.items()
    }
    any_gs = next(filter(None, (each.number("gs") for each in values.values())), None)
    if layout.gs and any_gs and abs(layout.gs - any_gs) > 1e-6:
        raise InputError(f"it gives Gs as {any_gs:g} for '{name}', not {layout.gs:g}; leave out that answer")
    weighed = {
        kind: Weighings(part, values[kind].cells) for kind, part in parts.items() if part.y.role == "wet_mass"
    }
    for kind, each in parts.items():
        if layout.gs:
            values[kind].cells["gs"] = layout.gs
        gs = values[kind].number("gs") or any_gs
        each.rows = _as_w(each, gs, layout, cautions)
        cautions += _implausible(each, gs) + (weighed[kind].cautions() if kind in weighed else [])
    ks = next((each.cells["ks"] for each in values.values() if "ks" in each.cells), None)
    drying, wetting = _branches(parts, layout, cautions)
    if scales := weighed.get("wetting") or weighed.get("swcc"):
        wetting = [(row[0], scales.water(row), row[2], row[3]) for row in wetting]
    entries: dict[str, object] = {
        KINDS[kind].path: tuple(KINDS[kind].record(*row[:3]) for row in part.rows)
        for kind, part in parts.items()
        if kind not in ("swcc", "wetting")
    }
    entries |= {
        "permeability.ks": ks,
        "swcc.readings": tuple(SuctionReading(*row[:3]) for row in drying),
        "hysteresis.readings": tuple(SuctionReading(*row[:3]) for row in wetting),
        "hysteresis.method": "fitted-shift" if len(wetting) > 2 else "shift",
    }
    if "swcc" in weighed:
        entries |= weighed["swcc"].drying(drying)
        if density := weighed["swcc"].ring_density():
            values["swcc"].cells.setdefault("dry_density", density)
    if "shrinkage" in weighed:
        gs = values["shrinkage"].number("gs") or any_gs
        entries |= weighed["shrinkage"].shrinkage(gs)
        if not gs and not weighed["shrinkage"].is_one_specimen():
            cautions.append(f"The volumes give no void ratios without Gs. Give it{layout.offer('gs')}.")
    if part := parts.get("swcc") or parts.get("wetting"):
        entries["swcc.initial"] = values[part.kind].initial()
        entries["swcc.water"] = part.y.role if part.y.role in ("theta", "saturation") else "w"
        beside_e = "shrinkage" in parts and parts["shrinkage"].x is part.y
        basis = layout.theta_basis or ("current" if beside_e and parts["shrinkage"].rows else "")
        entries["swcc.theta_basis"] = basis if part.y.role == "theta" else ""
        entries["swcc.porosity"] = values[part.kind].porosity()
        if entries["swcc.porosity"] is None and values[part.kind].initial().density is None:
            entries["index.dry_density"] = values[part.kind].dry_density()  # it has no other place
    if part := parts.get("shrinkage"):
        entries["shrinkage.initial"] = values["shrinkage"].initial()
    if part := parts.get("k"):
        entries["permeability.readings"] = _measured_k(part, ks, cautions)
    if part := parts.get("sieve"):
        entries["grading"] = _grading(part, values["sieve"].cells.get("total_mass", layout.total_mass))
    specimen = Specimen(
        name, import_notes=tuple(dict.fromkeys(notes)), import_cautions=tuple(dict.fromkeys(cautions))
    )
    for path, value in entries.items():
        specimen = edited(specimen, path, value)
    return specimen


def _grading(part: Portion, total: Cell) -> GradingInputs:
    if part.y.role == "passing":
        return GradingInputs(tuple(SieveReading(d, passing, None, use) for d, passing, use, _ in part.rows))
    total = {"%": 1.0, "fraction": 1.0}.get(part.y.unit or "", total)  # shares of a unit mass
    readings = tuple(SieveReading(d, None, mass, use) for d, mass, use, _ in part.rows)
    return GradingInputs(readings, "cumulative" if part.y.role == "cumulative" else "retained", total)


def has_reversals(layout: Layout) -> bool:
    """Whether `layout.split` would change anything."""
    marks: dict[Sheet, str | None] = {}
    parts = [part for table in layout.used for part in cut(table, marks)]
    return any(
        not _stands_alone(parts) if repeated_runs(part.rows) else divide_at_reversals(part.rows)
        for part in parts
        if part.kind == "swcc"
    )


def _stands_alone(parts: list[Portion]) -> bool:
    """Whether nothing in the file says that its one series is one specimen."""
    return len(parts) == 1 and not parts[0].key


def _by_run(name: str, own: list[Portion], divide: bool, layout: Layout) -> list[tuple[str, list[Portion]]]:
    """Repeated drying runs are replicates: a specimen each, or one with a caution."""
    part = next((each for each in own if each.kind == "swcc"), None)
    runs = repeated_runs(part.rows) if part and not layout.pool else []
    if not part or not runs:
        return [(name, own)]
    told = f"The suction starts again at {part.table.sheet.address(runs[1][0][3], part.x.index)}"
    if not divide:
        part.cautions.append(
            f"{told}, and {len(runs)} drying runs are fitted as one. "
            f"To part them, import them split{layout.offer('split')}."
        )
        return [(name, own)]
    part.cautions.append(
        f"{told}, so each of {len(runs)} drying runs is a specimen. "
        f"To fit them as one, import them pooled{layout.offer('pool')}."
    )
    return [
        (f"{name} run {number}", [replace(each, rows=run if each is part else each.rows) for each in own])
        for number, run in enumerate(runs, 1)
    ]


def _why_unread(table: FileTable) -> str:
    if is_weighed(table.columns):
        return "it holds raw masses, and readings were taken from another table"
    if table.with_role("suction") and table.with_role("void_ratio") and not table.recognised:
        return "its void ratios have no water contents beside them"
    if table.recognised:
        return "it was not chosen, looks like model output, or is on a hidden sheet"
    return "its headings are not known"


def assemble(layout: Layout, progress: Progress = no_progress) -> list[Specimen]:
    """The specimens of a layout that leaves no question open."""
    if layout.ready is not None:
        return list(layout.ready.specimens)
    marks: dict[Sheet, str | None] = {}
    parts = [part for table in layout.used for part in cut(table, marks, progress)]
    if not parts:
        return []
    divide = layout.split or _stands_alone(parts)
    divided = [
        each for name, own in by_specimen(layout, parts) for each in _by_run(name, own, divide, layout)
    ]
    left = [table for table in layout.tables if not table.use]
    unread = [f"The table at {table.address} was not read: {_why_unread(table)}." for table in left[:8]]
    if left[8:]:
        unread.append(f"Also not read: {count(len(left) - 8, 'more table')}, from {left[8].address} on.")
    lone = (
        [name for name, own in divided if [p.kind for p in own] == ["shrinkage"]] if len(divided) > 1 else []
    )
    if lone and any(part.kind == "swcc" for part in parts):
        unread.append(
            f"The shrinkage test '{lone[0]}' matches no drying test by name. Give both the same specimen name."
        )
    specimens, taken = [], set[str]()
    for done, (name, own) in enumerate(divided):
        progress(done, len(divided))
        own[0].notes = [*own[0].notes, *unread]
        name = unique_name(name, taken)
        taken.add(name)
        specimens.append(_specimen(name, own, layout, marks))
    return specimens

"""The properties of one test's specimen, such as Gs and its densities, from the labelled values of its series."""

import re
from collections.abc import Iterable

from soilcurve.base.units import WATER_DENSITY
from soilcurve.readers.layout.record import LabelledValue
from soilcurve.readers.layout.values import complaint, needs_unit, read_value
from soilcurve.records.specimen import Cell, InitialState

_BULK = re.compile(r"(?i)(initial.)?bulk.*")  # wet to a geotechnical engineer, and dry to a soil scientist


def _caution(value: LabelledValue, cell: Cell) -> str | None:
    if needs_unit(value) and value.unit is None:
        return f"'{value.label}' at {value.address} has no unit, so it is not used."
    if fault := complaint(value.sheet, value.row, value.column, value.role, cell):
        return f"Kept but not used: {fault}."
    if value.role == "density" and _BULK.fullmatch(value.label):
        return f"'{value.label}' at {value.address} was taken as the total density, not the dry one."
    return None


class Properties:
    """`cells` has the value of each role in the core's units. Of two values for one role, the first stands."""

    def __init__(self, values: Iterable[LabelledValue]) -> None:
        self.cells: dict[str, Cell] = {}
        self.cautions: list[str] = []
        contradicting_labels = set()
        for value in values:
            if value.role == "name":
                continue
            cell = read_value(value)
            if value.role not in self.cells:
                self.cells[value.role] = cell
                if caution := _caution(value, cell):
                    self.cautions.append(caution)
            elif cell != self.cells[value.role] and value.label not in contradicting_labels:
                contradicting_labels.add(value.label)
                self.cautions.append(
                    f"'{value.label}' is given again at {value.address}, with another value; the first is used."
                )

    def number(self, role: str) -> float | None:
        """The value of this role, if it is a number above zero."""
        cell = self.cells.get(role)
        return cell if isinstance(cell, float) and cell > 0 else None

    def dry_density(self) -> float | None:
        """In kg/m³: as it is given, or from Gs and the initial void ratio."""
        if given := self.number("dry_density"):
            return given
        gs = self.number("gs")
        void_ratio = self.number("initial_e")
        return gs * WATER_DENSITY / (1 + void_ratio) if gs and void_ratio else None

    def initial_state(self) -> InitialState:
        w = self.number("initial_w")
        dry_density = self.dry_density()
        density = self.cells.get("density")
        if dry_density and "initial_w" not in self.cells:
            density = None  # it is of no use without w, and the dry density gives the porosity
        if density is None and w and dry_density:
            density = dry_density * (1 + w)
        return InitialState(self.cells.get("gs"), self.cells.get("initial_w"), density)

    def porosity(self) -> Cell:
        """The porosity, unless the initial state gives it."""
        state = self.initial_state()
        if state.gs and state.w and state.density:
            return None
        if "porosity" in self.cells:
            return self.cells["porosity"]
        if void_ratio := self.number("initial_e"):
            return void_ratio / (1 + void_ratio)
        gs = self.number("gs")
        dry_density = self.dry_density()
        return 1 - dry_density / (gs * WATER_DENSITY) if gs and dry_density else None

"""Warnings as values, and the log in which an analysis gathers them while it checks its inputs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, ParamSpec, TypeVar

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import listing
from soilcurve.records.fields import Field
from soilcurve.records.specimen import Cell, Record, Specimen, edited, value_at

STAGES = {
    "unit": "Soil unit",
    "import": "Import",
    "shrinkage": "Shrinkage",
    "swcc": "SWCC",
    "blend": "Blending",
    "e_cc": "e-CC",
    "s_swcc": "S-SWCC",
    "air_entry": "Air-entry value",
    "permeability": "Permeability",
    "storage": "Storage",
    "strength": "Strength",
    "hysteresis": "Hysteresis",
    "grading": "Grading",
    "index": "Index tests",
    "oversize": "Oversize particles",
    "estimate": "Estimate from grading",
}

P = ParamSpec("P")
T = TypeVar("T")


Level = Literal["note", "caution", "error"]
"""A note is a routine assumption, a caution can change a result, and an error stops one."""
LEVELS: tuple[Level, ...] = ("note", "caution", "error")


@dataclass(frozen=True)
class Fix:
    """A remedy that one click applies: a value for each input's path. `flag` does it on the command line.

    One that is `for_many` answers a question that a project's other specimens may have open too.
    """

    title: str
    edits: tuple[tuple[str, object], ...]
    flag: str = ""
    for_many: bool = False

    def applied(self, specimen: Specimen) -> Specimen:
        for path, value in self.edits:
            specimen = edited(specimen, path, value)
        return specimen

    def is_open_for(self, specimen: Specimen) -> bool:
        """Whether the specimen has said nothing yet of the inputs that this sets."""
        blank = Specimen()
        return all(value_at(specimen, path) == value_at(blank, path) for path, _ in self.edits)


@dataclass(frozen=True)
class Notice:
    """Something the user should know, with its remedy. `places` are the paths of the inputs at fault."""

    stage: str
    level: Level
    code: str
    message: str
    remedy: str = ""
    places: tuple[str, ...] = ()
    fixes: tuple[Fix, ...] = ()

    @property
    def text(self) -> str:
        return f"{self.message} {self.remedy}".rstrip()

    def __str__(self) -> str:
        return f"{STAGES[self.stage]}: {self.text}"


class Reason(str):
    """Why a stage gave no result. It is its own text, as scripts expect.

    One that only waits for an earlier stage has that stage's reason as its `cause`.
    """

    code: str
    cause: "Reason | None"

    def __new__(cls, text: str, code: str = "cannot-run", cause: "Reason | None" = None) -> "Reason":
        reason = super().__new__(cls, text)
        reason.code, reason.cause = code, cause
        return reason


class _Waiting(CannotRun):
    def __init__(self, reason: Reason) -> None:
        super().__init__(reason, reason.code)
        self.reason = reason


def gravest(notices: Iterable[Notice]) -> Level | None:
    return max((each.level for each in notices), key=LEVELS.index, default=None)


def cautions(notices: Iterable[Notice]) -> list[Notice]:
    """Those that can change a result, or stop one."""
    return [each for each in notices if each.level != "note"]


def rows_named(rows: Sequence[int]) -> str:
    """'row 3' or 'rows 3 and 5', from zero-based indices."""
    return f"{'row' if len(rows) == 1 else 'rows'} {listing(row + 1 for row in rows)}"


@dataclass
class Log:
    """The warnings of one analysis, and the reason for each stage that gave no result."""

    notices: list[Notice] = field(default_factory=list)
    reasons: dict[str, Reason] = field(default_factory=dict)
    stage: str = "import"

    def run(self, stage: str, step: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        self.stage = stage
        try:
            return step(*args, **kwargs)
        except _Waiting as waiting:
            self.reasons[stage] = waiting.reason
        except CannotRun as error:
            self.reasons[stage] = Reason(str(error), error.code)
        return None

    def need(self, result: T | None, stage: str) -> T:
        """An earlier stage's result; without it this stage stops, and passes the first cause on."""
        if result is None:
            reason = self.reasons[stage]
            raise _Waiting(
                reason
                if reason.cause
                else Reason(f"Waiting for {STAGES[stage]}. {reason}", "waiting", reason)
            )
        return result

    def tell(
        self,
        level: Level,
        code: str,
        message: str,
        remedy: str = "",
        places: Sequence[str] = (),
        fixes: Sequence[Fix] = (),
    ) -> None:
        self.notices.append(Notice(self.stage, level, code, message, remedy, tuple(places), tuple(fixes)))

    def note(self, code: str, message: str, remedy: str = "", places: Sequence[str] = ()) -> None:
        self.tell("note", code, message, remedy, places)

    def caution(
        self, code: str, message: str, remedy: str = "", places: Sequence[str] = (), fixes: Sequence[Fix] = ()
    ) -> None:
        self.tell("caution", code, message, remedy, places, fixes)

    def error(self, code: str, message: str, remedy: str = "", places: Sequence[str] = ()) -> None:
        self.tell("error", code, message, remedy, places)

    def number(self, record: Record, path: str, entry: Field) -> float | None:
        """One input of the record at `path`, or None if it is empty or, with a warning, unusable."""
        cell: Cell = getattr(record, entry.name)
        if fault := entry.fault(cell):
            place = f"{path}.{entry.name}".lstrip(".")
            self.caution(
                "unusable-value",
                f"{entry.title} {fault}, so it is not used.",
                "Check the value and its unit.",
                [place],
            )
            return None
        return None if cell is None else float(cell)

    def column(self, cells: Sequence[Cell], path: str, entry: Field) -> Array:
        """One column of the table at `path`, with NaN for each empty or unusable cell."""
        values = np.full(len(cells), np.nan)
        faults = defaultdict(list)
        for row, cell in enumerate(cells):
            if cell is None:
                continue
            if fault := entry.fault(cell):
                faults[fault].append(row)
            else:
                values[row] = cell
        for fault, rows in faults.items():
            self.caution(
                "unusable-value",
                f"{entry.title} in {rows_named(rows)} {fault}, so it is not used.",
                "Check the value and its unit, and type it again.",
                [f"{path}.{row}.{entry.name}" for row in rows],
            )
        return values

"""What the bench sheet asks for, and the hidden keys by which an import finds each cell.

The first row marks each column with its number, and the first column holds a `SheetRow` as JSON. Both are
hidden. They move with the cells when rows or columns are inserted, and survive xlsx, ods and xls alike.
"""

from dataclasses import dataclass, replace

from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.project import JOB_TITLES
from soilcurve.records.specimen import Method, Record

MARK = "soilcurve bench sheet: "
"""The start of a page's first cell. The key of its `BenchPage` follows."""
COLUMN_MARK = "column {}"


class FormCell(Record, frozen=True):
    """The cell for `key` in `column`, and the `label` that was written in `label_column`."""

    key: str
    column: int
    label: str
    label_column: int


class SheetRow(Record, frozen=True):
    """The blanks of one row. Those of a `table` are its headings, and its rows run to the end of the page."""

    blanks: tuple[FormCell, ...] = ()
    table: bool = False


@dataclass(frozen=True)
class BenchPage:
    """One test: the `values` at their paths, and the `columns` of the readings at `path`."""

    name: str
    title: str
    advice: str
    values: dict[str, Field]
    path: str
    columns: tuple[Field, ...]
    method: Method = ""


HEADER = {
    **{f"job.{key}": title for key, title in JOB_TITLES.items()},
    "name": "Specimen name",
    "details.borehole": "Borehole",
    "details.sample": "Sample",
    "details.depth": "Depth",
    "details.operator": "Tested by",
    "details.date": "Date",
    "details.apparatus": "Apparatus",
    "details.temperature": "Temperature",
}
DESCRIPTION = {
    "details.description": "Description",
    "details.preparation": "Preparation",
    "details.standard": "Standard",
    "details.deviations": "Deviations",
}
MEASURES = {"w": "Gravimetric w", "theta": "Volumetric θ", "saturation": "Saturation S"}

_WATER = replace(fields.WATER["w"], title="Water, if not weighed", symbol="Water")
_TIN = (replace(fields.TARE, title="Soil's tare"), fields.WET_MASS, fields.DRY_MASS)
_RING = (
    *fields.RING,
    replace(fields.TARE, title="Tare: ring and all weighed with it"),
)
_STATE = (fields.GS, fields.INITIAL_W, replace(fields.DENSITY, title="Initial total density"))


def _under(path: str, *entries: Field) -> dict[str, Field]:
    return {f"{path}.{each.name}": each for each in entries}


PAGES = {
    "drying": BenchPage(
        "Drying",
        "Drying test",
        "One row for each step, in the order run, with one of mass, total outflow or water. "
        "Initial water content and density may stay empty where the ring and masses give them.",
        _under("swcc", *_RING, fields.DRY_MASS, fields.FINAL_W) | _under("swcc.initial", *_STATE),
        "swcc.readings",
        (fields.SUCTION, fields.MASS, replace(fields.OUTFLOW, title="Total outflow"), _WATER),
    ),
    "weighings": BenchPage(
        "Weighings",
        "Weighings during the drying test",
        "Write times as 2026-03-04 09:30. An empty suction is that of the row above.",
        {},
        "swcc.weighings",
        (fields.TIME, fields.SUCTION, fields.MASS),
    ),
    "shrinkage": BenchPage(
        "Shrinkage",
        "Shrinkage test",
        "Give the mass with either diameter and thickness or volume; or give w and e. "
        "Repeats, such as 37.1; 37.3, are averaged. Without a density, row 1 gives the initial state.",
        _under("shrinkage", fields.TARE, fields.DRY_MASS) | _under("shrinkage.initial", *_STATE),
        "shrinkage.readings",
        (fields.MASS, fields.DIAMETER, fields.THICKNESS, fields.VOLUME, fields.W, fields.VOID_RATIO),
    ),
    "chilled-mirror": BenchPage(
        "Chilled mirror",
        "Chilled-mirror meter",
        "One row for each subsample. The reading may have either sign.",
        {},
        "swcc.readings",
        (fields.POTENTIAL, *_TIN),
        "chilled-mirror",
    ),
    "humidity": BenchPage(
        "Humidity",
        "Drying at a known relative humidity",
        "One row for each subsample, at equilibrium.",
        {},
        "swcc.readings",
        (fields.HUMIDITY, fields.TEMPERATURE, *_TIN),
        "humidity",
    ),
    "filter-paper": BenchPage(
        "Filter paper",
        "Filter paper, Whatman No. 42",
        "One row for each paper, with the masses of the soil that it lay with.",
        {},
        "swcc.readings",
        (fields.PAPER_TARE, fields.PAPER_WET, fields.PAPER_DRY, *_TIN),
        "filter-paper",
    ),
    "permeability": BenchPage(
        "Permeability",
        "Permeability",
        "The table is for any permeability that was measured under suction.",
        _under("permeability", fields.KS),
        "permeability.readings",
        (fields.SUCTION, fields.K),
    ),
    "grading": BenchPage(
        "Grading",
        "Sieve analysis",
        "Give the mass on each sieve, or the fraction passing. The pan's opening is 0.",
        _under("grading", replace(fields.RETAINED, name="total_mass", title="Total dry mass")),
        "grading.readings",
        (fields.OPENING, fields.RETAINED, fields.PASSING),
    ),
}

"""The tests that a laboratory delivered, each written once and under the sample on which it was done."""

from collections.abc import Iterable, Iterator

from soilcurve.records.ags import escaped
from soilcurve.records.ags_groups import SPECIMEN_HEADINGS, TEST_HEADINGS
from soilcurve.records.delivered import DeliveredTest
from soilcurve.records.specimen import Cell, Specimen
from soilcurve.writers.ags.samples import key_depth
from soilcurve.writers.ags.specimen import SIZE_DECIMALS, GroupRows
from soilcurve.writers.ags.text import Row


def _size_rows(specimen: Specimen, general: Row) -> Iterator[Row]:
    """Every size of the grading, finest first, even one that is left out of the specimen's curve."""
    keys = {heading: general.get(heading) for heading in SPECIMEN_HEADINGS}
    for reading in reversed(specimen.grading.readings):
        if isinstance(reading.diameter, int | float):
            yield {**keys, "GRAT_SIZE": round(reading.diameter, SIZE_DECIMALS), "GRAT_PERP": reading.passing}


def delivered_rows(specimen: Specimen, tests: Iterable[DeliveredTest]) -> GroupRows:
    """The rows of these tests of the specimen, with their keys."""
    for test in tests:
        for delivered in test.rows:
            if delivered.group not in TEST_HEADINGS:
                continue
            row = {cell.heading: cell.value for cell in delivered.cells}
            row["SPEC_DPTH"] = key_depth(row.get("SPEC_DPTH"))
            yield delivered.group, row
            if delivered.group == "GRAG":
                for size_row in _size_rows(specimen, row):
                    yield "GRAT", size_row


def _as_key(value: Cell) -> Cell:
    return escaped(value) or None if isinstance(value, str) else value


class DistinctRows:
    """Rows by their group and keys. Copies of a specimen, and those that borrowed from it, have the same rows."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, tuple[Cell, ...]], Row] = {}

    def add(self, group: str, row: Row) -> bool:
        """Add a row, or more cells to it. It is refused if its keys already have other values."""
        key_headings = [name for name, heading in TEST_HEADINGS[group].items() if heading.status == "KEY"]
        key = (group, tuple(_as_key(row.get(name)) for name in key_headings))
        known = self._rows.get(key, {})
        if any(known.get(name, value) != value for name, value in row.items() if name not in key_headings):
            return False
        self._rows[key] = {**known, **row}
        return True

    def __iter__(self) -> GroupRows:
        for (group, _), row in self._rows.items():
            yield group, row

"""Keeping the rows that gave a test, with the laboratory's keys and conditions."""

from soilcurve.readers.ags.kinds import is_marked_non_plastic
from soilcurve.readers.ags.numbers import AgsTest, parse_cell
from soilcurve.readers.ags.syntax import AgsRow
from soilcurve.records.ags_groups import TEST_HEADINGS, AgsHeading
from soilcurve.records.delivered import DeliveredCell, DeliveredRow, DeliveredTest
from soilcurve.records.deliveries import digest_of
from soilcurve.records.specimen import Cell, Specimen

# One row may give several kinds of test. Each leaves out the others' results, which may be edited apart.
_OTHER_RESULTS = {"water": ("_BDEN", "_DDEN", "_K", "_VAL"), "density": ("_K", "_VAL")}


def _value(row: AgsRow, name: str, heading: AgsHeading) -> Cell:
    """A cell as it is kept. A number that cannot be read, or put in the standard's unit, is not."""
    if name == "LLPL_PL" and is_marked_non_plastic(row):
        return "NP"
    if not heading.is_numeric:
        return row[name] or None
    if heading.unit:
        return AgsTest().number(row, name, heading.unit)
    return parse_cell(row[name])


def _delivered_row(row: AgsRow, kind: str) -> DeliveredRow:
    group = "GRAG" if row.group == "GRAT" else row.group  # the sizes themselves are the specimen's readings
    cells = []
    for name, heading in TEST_HEADINGS[group].items():
        value = _value(row, name, heading)
        if value is not None and not name.endswith(_OTHER_RESULTS.get(kind, ())):
            cells.append(DeliveredCell(name, value))
    return DeliveredRow(group, tuple(cells))


def delivered_test(specimen: Specimen, kind: str, rows: list[AgsRow]) -> DeliveredTest:
    """The record of the rows from which the specimen has just taken one kind of test."""
    return DeliveredTest(kind, digest_of(specimen, kind), tuple(_delivered_row(row, kind) for row in rows))

"""What a specimen keeps of the AGS file that its tests came in, so that an export can give it back."""

from soilcurve.records.record import Cell, Record


class DeliveredCell(Record, frozen=True):
    """The text under an AGS4 heading, or its number in the core's units."""

    heading: str
    value: Cell


class DeliveredRow(Record, frozen=True):
    """A row of an AGS4 group: the laboratory's keys, its conditions and its result."""

    group: str
    cells: tuple[DeliveredCell, ...]


class DeliveredTest(Record, frozen=True):
    """The rows that gave a specimen one `kind` of test, with any repeats.

    They stand for the specimen's values only while those have the `digest` that they had on import.
    """

    kind: str
    digest: str
    rows: tuple[DeliveredRow, ...]

"""Sheets that show a file's cells in another arrangement. Their addresses stay those of the file."""

from dataclasses import dataclass, field

from soilcurve.readers.sheets.cells import Sheet, check_size


@dataclass(eq=False)
class TurnedSheet(Sheet):
    """The `source` sheet with rows for columns."""

    source: Sheet = field(kw_only=True)

    def address(self, row: int, column: int) -> str:
        return self.source.address(column, row)


@dataclass(eq=False)
class GatheredSheet(Sheet):
    """Cells from anywhere on the `source` sheet. `origins` has the row and column there of each."""

    source: Sheet = field(kw_only=True)
    origins: list[list[tuple[int, int]]] = field(kw_only=True)

    def address(self, row: int, column: int) -> str:
        return self.source.address(*self.origins[row][column])


def turned(sheet: Sheet) -> TurnedSheet:
    width = max(map(len, sheet.rows), default=0)
    check_size(width, width * len(sheet.rows))
    rows = [sheet.down(range(len(sheet.rows)), column) for column in range(width)]
    return TurnedSheet(sheet.name, rows, sheet.hidden, source=sheet)


def file_sheet(sheet: Sheet) -> Sheet:
    """The sheet as it is in the file."""
    return sheet.source if isinstance(sheet, TurnedSheet) else sheet

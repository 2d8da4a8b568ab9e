"""What lies between and beside a table's rows: the titles of blocks, and columns with no known heading."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from soilcurve.readers.detect.columns.units import in_one_unit
from soilcurve.readers.detect.groups import axes
from soilcurve.readers.detect.headings import classify
from soilcurve.readers.detect.tables.headed import UNKNOWN_HEADING
from soilcurve.readers.detect.trends import repeats
from soilcurve.readers.layout.record import Column, Table, revised_together
from soilcurve.readers.layout.roles import PROPERTY_ROLES
from soilcurve.readers.sheets.cells import SAMPLE_ROWS, as_text, is_label, is_number

_MOSTLY_FILLED = 0.6  # the share of a table's rows that a column beside it must fill
_TITLE_REACH = 4  # rows above a block that has no headings


@dataclass(frozen=True)
class _Title:
    row: int
    text: str


def _title_among(table: Table, rows: Iterable[int]) -> _Title | None:
    """The first of these rows with words over the table, other than a labelled value."""
    width = table.columns[-1].index + 1
    for row in rows:
        cells = [cell for cell in table.sheet.rows[row][:width] if cell is not None]
        text = " ".join(map(as_text, cells)).strip("#-=*: ")
        if any(map(is_label, cells)) and any(map(str.isalnum, text)):
            label = as_text(cells[0]).partition("=")[0]
            if classify(label).role not in PROPERTY_ROLES:
                return _Title(row, text)
    return None


def _titles_in_gaps(table: Table) -> dict[int, _Title]:
    """Each line of text between the rows, by the position of the row under it."""
    titles: dict[int, _Title] = {}
    has_gaps = table.rows[-1] - table.rows[0] >= len(table.rows)
    if has_gaps:
        for position, (before, row) in enumerate(pairwise(table.rows), 1):
            if title := _title_among(table, range(before + 1, row)):
                titles[position] = title
    return titles


def _numbers_in(cells: Sequence[float | None]) -> list[float]:
    return [number for number in cells if number is not None]


def _block_starts(table: Table, titled: list[int]) -> list[int]:
    """The first position, and those of the `titled` ones at which the series starts again."""
    pair = axes(table)
    step_columns = [pair[0]] if pair else table.columns
    each_steps = [in_one_unit(table, column) for column in step_columns]
    starts = [0]
    for start, end in pairwise([*titled, len(table.rows)]):
        before = slice(max(starts[-1], start - SAMPLE_ROWS), start)
        if any(repeats(_numbers_in(steps[before]), _numbers_in(steps[start:end])) for steps in each_steps):
            starts.append(start)
    return starts


def _first_title(table: Table, headings: str) -> _Title:
    highest = table.top if headings.strip() else table.top - _TITLE_REACH
    title = _title_among(table, range(table.rows[0] - 1, max(highest, -1), -1))
    if title and title.text not in headings:
        return title
    return _Title(table.top, table.title)


def titled_blocks(table: Table) -> list[Table]:
    """A table for each block of rows that has a line of text over it and starts the series again."""
    titles = _titles_in_gaps(table)
    if not titles or table.having("name"):
        return [table]
    starts = _block_starts(table, list(titles))
    if len(starts) == 1:
        return [table]
    headings = " ".join(column.heading for column in table.columns)
    titles[0] = _first_title(table, headings)
    title_rows = {titles[start].row for start in starts}
    notes = tuple(note for note in table.notes if note.passed_row not in title_rows)
    unit_rows = {row for column in table.columns for row, _ in column.later_units}
    blocks = []
    for number, (start, end) in enumerate(pairwise([*starts, len(table.rows)]), 1):
        title = titles[start]
        is_nameless = title.row in unit_rows or title.text in headings
        block = replace(
            table,
            top=title.row if start else table.top,
            rows=table.rows[start:end],
            title=f"Block {number}" if is_nameless else title.text,
            notes=notes,
        )
        blocks.append(block)
    return blocks


def _stray_indices(table: Table, taken: dict[int, set[int]]) -> list[int]:
    """The mostly filled columns in a table's rows that belong to no table and hold no labelled value."""
    rows = table.rows[:SAMPLE_ROWS]
    filled: Counter[int] = Counter()
    for row in rows:
        cells = enumerate(table.sheet.rows[row])
        filled.update([index for index, cell in cells if cell is not None and index not in taken[row]])
    known = set(table.by_index)
    for value in table.values:
        if value.row >= table.top:
            known |= {value.column, value.column - 1, value.column - 2}  # with its label and its symbol
    least = max(2, _MOSTLY_FILLED * len(rows))
    return [index for index, count in filled.items() if count > least and index not in known]


def with_stray_columns(tables: list[Table]) -> list[Table]:
    """One sheet's tables with the filled columns beside them, so that each is either used or named as unused."""
    sampled = {row for table in tables for row in table.rows[:SAMPLE_ROWS]}
    taken: dict[int, set[int]] = defaultdict(set)

    def take(table: Table, indices: Iterable[int]) -> None:
        for row in sampled.intersection(table.rows):
            taken[row].update(indices)

    def widened(table: Table) -> Table:
        strays = _stray_indices(table, taken) if table.is_recognised else []
        if not strays:
            return table
        take(table, strays)
        columns = list(table.columns)
        for index in strays:
            above = table.sheet.at(table.top, index)
            columns.append(Column(index, "" if is_number(above) else as_text(above), reason=UNKNOWN_HEADING))
        return replace(table, columns=tuple(sorted(columns, key=lambda column: column.index)))

    for table in tables:
        take(table, table.by_index)
    return revised_together(tables, widened)

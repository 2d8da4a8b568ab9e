"""What lies between and beside a table's rows: the titles of blocks, and columns with no known heading."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

from soilcurve.readers.labels import PROPERTY_ROLES, classify
from soilcurve.readers.layout import FileColumn, FileTable, axes
from soilcurve.readers.row_units import in_one_unit
from soilcurve.readers.series import repeats
from soilcurve.readers.sheets.cells import as_text, is_label, rough_number


def _title_among(table: FileTable, rows: range) -> tuple[int, str] | None:
    """The first of these rows with words over the table, other than a property."""
    for row in rows:
        cells = [cell for cell in table.sheet.rows[row][: table.columns[-1].index + 1] if cell is not None]
        text = " ".join(map(as_text, cells)).strip("#-=*: ")
        worded = any(map(is_label, cells)) and any(map(str.isalnum, text))
        if worded and classify(as_text(cells[0]).partition("=")[0]).role not in PROPERTY_ROLES:
            return row, text
    return None


def titled_blocks(table: FileTable) -> list[FileTable]:
    """A table for each block of rows that has a line of text over it and starts the series again."""
    rows = table.rows
    gaps = {i: range(a + 1, b) for i, (a, b) in enumerate(pairwise(rows), 1) if b > a + 1}
    titles = {i: title for i, gap in gaps.items() if (title := _title_among(table, gap))}
    if not titles or table.with_role("name"):
        return [table]
    pair = axes(table)
    columns = [in_one_unit(table, column) for column in (pair[:1] if pair else table.columns)]
    starts = [0]
    for start, end in pairwise([*titles, len(rows)]):
        sides = (slice(max(starts[-1], start - 2000), start), slice(start, end))
        if any(repeats(*([v for v in each[side] if v is not None] for side in sides)) for each in columns):
            starts.append(start)
    if len(starts) == 1:
        return [table]
    headings = " ".join(column.heading for column in table.columns)
    over = _title_among(table, range(rows[0] - 1, max(table.top - (0 if headings.strip() else 4), -1), -1))
    titles[0] = over if over and over[1] not in headings else (table.top, table.title)
    restated = {row for column in table.columns for row in column.later_units}
    titles = {i: (row, "" if row in restated else text) for i, (row, text) in titles.items()}
    places = tuple(f"The row at {table.sheet.address(titles[i][0], table.columns[0].index)} " for i in starts)
    notes = [note for note in table.notes if not note.startswith(places)]
    return [
        replace(
            table,
            top=titles[start][0] if start else table.top,
            rows=rows[start:end],
            title=f"Block {number}" if titles[start][1] in headings else titles[start][1],
            heading_row=table.top if table.heading_row is None else table.heading_row,
            properties=[],
            notes=list(notes),
        )
        for number, (start, end) in enumerate(pairwise([*starts, len(rows)]), 1)
    ]


def add_stray_columns(tables: list[FileTable]) -> None:
    """Give the tables of one sheet the filled columns beside them, so that each is used or named."""
    taken: dict[int, frozenset[int]] = defaultdict(frozenset)
    for table in tables:
        span = frozenset(column.index for column in table.columns)
        for row in table.rows:
            taken[row] = taken[row] | span if row in taken else span
    for table in (each for each in tables if each.recognised):
        sheet, rows = table.sheet, table.rows[:2000]
        filled = Counter(
            i
            for row in rows
            for i, cell in enumerate(sheet.rows[row])
            if cell is not None and i not in taken[row]
        )
        known = {column.index for column in table.columns} | {
            each.column - step for each in table.properties if each.row >= table.top for step in (0, 1, 2)
        }
        added = [i for i, n in filled.items() if n > max(2, 0.6 * len(rows)) and i not in known]
        for i in added:
            heading = sheet.at(table.top, i)
            table.columns.append(FileColumn(i, as_text(heading) if rough_number(heading) is None else ""))
        table.columns.sort(key=lambda column: column.index)
        for row in table.rows if added else []:
            taken[row] = taken[row].union(added)


def alike(table: FileTable, other: FileTable) -> bool:
    """Whether two blocks under unknown headings hold the same kind of readings."""
    headings = [[(column.index, column.heading) for column in each.columns] for each in (table, other)]
    if table.columns is other.columns or (headings[0] == headings[1] and any(h for _, h in headings[0])):
        return True
    if headings[0] != headings[1] or table.sheet is not other.sheet:
        return False
    sizes = [
        [max((abs(v) for v in each.numbers(column) if v), default=1.0) for each in (table, other)]
        for column in table.columns
    ]
    ratios = [max(pair) / min(pair) for pair in sizes]
    return min(ratios) < 3 and max(ratios) < 30

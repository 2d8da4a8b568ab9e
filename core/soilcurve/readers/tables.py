"""Finding the tables on a sheet by their headings."""

import re

from soilcurve.base.errors import Progress, no_progress
from soilcurve.base.numerals import listing
from soilcurve.readers.blocks import titled_blocks
from soilcurve.readers.labels import (
    MODELLED,
    PROPERTY_ROLES,
    ROLE_UNITS,
    WATER_ROLES,
    branch_named,
    classify,
    is_unit,
    normalised,
    unit_named,
)
from soilcurve.readers.layout import FileColumn, FileTable, groups, is_complete, is_weighed
from soilcurve.readers.sheets.cells import Sheet, as_text, is_label, rough_number

_NAMED_SECTION = re.compile(r"(specimen|sample|soil)\b\W*\w", re.IGNORECASE)
_SPECIMEN_HEADING = re.compile(r"(?i)(specimen|sample|soil|core|rep\w*|test)\b.*|[a-z]{1,3}[- ]?\d+|[abc]")
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|mean|average)\W*")
_KIND_OF_WATER = re.compile(r"(?i)volumetric|gravimetric")
_ABSCISSAS = ("suction", "s", "void_ratio", "diameter", "wet_mass")


def find_tables(sheet: Sheet, progress: Progress = no_progress) -> list[FileTable]:
    """The recognised tables, then any other block of numbers, for the user to explain."""
    tables: list[FileTable] = []
    for row, cells in enumerate(sheet.rows):
        if row % 5000 == 0:
            progress(row, len(sheet.rows))
        if sum(map(is_label, cells)) > 1 and any(
            classify(cell).role in _ABSCISSAS for cell in cells if isinstance(cell, str)
        ):
            tables += _tables_headed_at(sheet, row)
    ends: dict[FileTable, int] = {}
    next_top: dict[int, int] = {}
    for table in reversed(tables):
        ends[table] = min(next_top.get(column.index, len(sheet.rows)) for column in table.columns)
        next_top |= {column.index: table.top for column in table.columns}
    found = _join_pages([part for table in tables for part in _fill(table, ends[table], progress)])
    return [block for table in found + _unexplained(sheet, found) for block in titled_blocks(table)]


def _heading(sheet: Sheet, row: int, column: int, depth: int) -> str:
    """A heading with the `depth` rows that continue it."""
    words = [as_text(sheet.at(row, column))]
    for below in (sheet.at(row + 1 + i, column) for i in range(depth)):
        if is_label(below):
            text = as_text(below)
            words.append(f"({text.strip('()[]')})" if is_unit(text) else text)
    return " ".join(words)


def _depth(sheet: Sheet, row: int, columns: list[int]) -> int:
    """How many rows under a heading belong to it: its units, and a second line of words."""
    depth = 0
    for step in (1, 2):
        under = [cell for i in columns if (cell := sheet.at(row + step, i)) is not None]
        if not under or not all(map(is_label, under)):
            break
        if any(is_unit(text) or _KIND_OF_WATER.fullmatch(text) for text in map(as_text, under)):
            depth = step
    return depth


def _banner(sheet: Sheet, row: int, column: int, first: int) -> str:
    """The text over a heading, which a merged cell holds in its first column only."""
    above = next((sheet.at(row - 1, c) for c in range(column, first - 1, -1) if sheet.at(row - 1, c)), None)
    return as_text(above) if is_label(above) else ""


def _column(sheet: Sheet, row: int, index: int, depth: int, first: int) -> FileColumn:
    """The column of a table that starts at column `first`. The text over its heading may complete it."""
    heading = _heading(sheet, row, index, depth)
    label, banner = classify(heading), _banner(sheet, row, index, first + 1)
    above = _banner(sheet, row, index, first)
    role, unit, shared = label.role, label.unit, classify(above)
    if role == "water" and len(kinds := {each.lower() for each in _KIND_OF_WATER.findall(above)}) == 1:
        role = "theta" if "volumetric" in kinds else "w"
    elif not role and index > first and shared.role in WATER_ROLES and _SPECIMEN_HEADING.fullmatch(heading):
        role, unit = shared.role, shared.unit
    if label.modelled or MODELLED.search(normalised(banner)):
        role = ""
    return FileColumn(index, heading, role, unit, unit is not None, label.branch or branch_named(banner))


def _tables_headed_at(sheet: Sheet, row: int) -> list[FileTable]:
    cells = sheet.rows[row]
    # A label with a number on its right belongs to a block of properties or parameters.
    headed = [
        i
        for i, cell in enumerate(cells)
        if is_label(cell)
        and (rough_number(sheet.at(row, i + 1)) is None or is_unit(as_text(sheet.at(row + 1, i)) or "?"))
    ]
    depth = _depth(sheet, row, [i for i in headed if classify(as_text(cells[i])).role])
    spans: list[list[FileColumn]] = []
    for i in headed:
        if not spans or (spans[-1][-1].index < i - 1 and is_complete(spans[-1])):
            spans.append([])
        spans[-1].append(_column(sheet, row, i, depth, spans[-1][0].index if spans[-1] else i))
    tables = []
    for columns in spans:
        _settle_symbols(columns)
        if is_complete(columns) or is_weighed(columns):
            title = _title(sheet, row, columns)
            modelled = bool(
                MODELLED.search(normalised(_banner(sheet, row, columns[0].index, columns[0].index)))
            )
            measured = re.search(
                "measur|observ|input|reading", normalised(title + str(sheet.at(row - 1, columns[0].index)))
            )
            first = [row + 1 + depth]
            tables.append(FileTable(sheet, row, columns, first, title, use=not modelled or bool(measured)))
    return tables


def _settle_symbols(columns: list[FileColumn]) -> None:
    """Some headings mean different things in different company."""
    for column in columns:
        roles = {other.role for other in columns if other is not column}
        if column.role == "s":  # suction in much of the literature, saturation in the rest
            pressure = column.unit not in (None, "%", "fraction")
            alone = (
                "suction" not in roles and "void_ratio" not in roles and bool(roles.intersection(WATER_ROLES))
            )
            column.role = "suction" if pressure or alone else "saturation"
        elif column.role == "water" and roles & {"void_ratio", "theta"}:
            column.role = "w"
        elif column.role == "diameter" and {"wet_mass", "thickness"} <= roles:
            column.role = "width"
        elif column.role == "diameter" and "suction" in roles:
            column.role = ""


def _title(sheet: Sheet, row: int, columns: list[FileColumn]) -> str:
    """The topmost line of lone text over a table, back to the table before it."""
    title, numeric = "", 0
    for above in range(row - 1, max(row - 40, -1), -1):
        cells = [cell for column in columns if (cell := sheet.at(above, column.index)) is not None]
        numeric += sum(rough_number(cell) is not None for cell in cells) > 1
        if numeric:
            break
        if len(cells) == 1 and is_label(cells[0]) and any(map(str.isalnum, as_text(cells[0]))):
            title = as_text(cells[0]).lstrip("# ")
    return title


def _fill(table: FileTable, end: int, progress: Progress) -> list[FileTable]:
    """Gather the rows down to `end`. A line of text between readings may start a new part, or end them."""
    sheet, parts = table.sheet, [table]
    first = table.rows.pop()
    indices = [column.index for group in groups(table) for column in group]
    lead = table.columns[0].index
    pending: list[int] = []
    for row in range(first, end):
        if row % 5000 == 0:
            progress(row, len(sheet.rows))
        cells = [cell for i in indices if (cell := sheet.at(row, i)) is not None]
        if not cells:
            continue
        labels = [classify(as_text(cell)) for cell in cells if is_label(cell)]
        if len(labels) == len(cells):
            if parts[-1].rows and parts[-1].rows[-1] == row - 1 and _restates_units(table, row):
                continue
            if parts[-1].rows and any(each.modelled or (each.role and len(cells) > 1) for each in labels):
                break
            pending.append(row)
        elif not labels or not any(each.role in (*PROPERTY_ROLES, "name") for each in labels):
            for skipped in pending:
                text = " ".join(as_text(cell) for cell in sheet.rows[skipped][lead : indices[-1] + 1] if cell)
                if branch_named(text) or _NAMED_SECTION.match(text):
                    title = text if _NAMED_SECTION.match(text) else f"{parts[-1].title}: {text}"
                    parts.append(
                        FileTable(
                            sheet, skipped, table.columns, title=title, use=table.use, heading_row=table.top
                        )
                    )
                else:
                    place = sheet.address(skipped, lead)
                    parts[-1].notes.append(
                        f"The row at {place} holds no number and was passed over: '{text[:60]}'."
                    )
            pending = []
            parts[-1].rows.append(row)
    if pending and end == len(sheet.rows):
        parts[-1].notes.append(
            f"Text under the readings was passed over, in row {listing(r + 1 for r in pending)}."
        )
    _drop_totals(parts[-1])
    return [part for part in parts if part.rows]


def _restates_units(table: FileTable, row: int) -> bool:
    """Whether this row gives only units for the readings under it. If so, the columns take them."""
    written = {
        c: text for c in table.columns if (text := as_text(table.sheet.at(row, c.index)).strip("()[]"))
    }
    if not all(
        column.role in ROLE_UNITS and unit_named(column.role, text) for column, text in written.items()
    ):
        return False
    for column, text in written.items():
        column.later_units[row] = text
    return True


def _drop_totals(table: FileTable) -> None:
    """Last rows that sum up the others. 'Total' also names a kind of suction, but then not in one row only."""
    sheet = table.sheet
    while len(table.rows) > 2:
        last, before = table.rows[-1], table.rows[-2]
        words = [
            cell
            for column in table.columns[:2]
            if _TOTAL.fullmatch(cell := as_text(sheet.at(last, column.index)))
            and cell != sheet.at(before, column.index)
        ]
        if not words:
            return
        place = sheet.address(table.rows.pop(), table.columns[0].index)
        table.notes.append(f"The row '{words[0]}' at {place} is not a reading, and was passed over.")


def _page_heading(column: FileColumn) -> tuple[int, str]:
    """A column's place and heading. The suction's unit may change with the instrument."""
    if column.role == "suction" and column.unit:
        return column.index, column.heading.replace(column.unit, "?")
    return column.index, column.heading


def _join_pages(tables: list[FileTable]) -> list[FileTable]:
    """Headings repeated in mid-table, as on a printed page, do not start a new table."""
    joined: list[FileTable] = []
    for table in tables:
        last = joined[-1] if joined else None
        same = last and list(map(_page_heading, last.columns)) == list(map(_page_heading, table.columns))
        if last and same and not table.title and table.top == last.rows[-1] + 1:
            for column, again in zip(last.columns, table.columns, strict=True):
                if again.unit and (again.unit != column.unit or column.later_units):
                    column.later_units[table.top] = again.unit
                column.later_units |= again.later_units
            last.rows += table.rows
            last.notes += table.notes
        else:
            joined.append(table)
    return joined


def _unexplained(sheet: Sheet, tables: list[FileTable]) -> list[FileTable]:
    """Blocks of three or more rows of numbers that lie in no recognised table."""
    taken = {row for table in tables for row in table.rows}
    blocks: list[list[int]] = []
    for row, cells in enumerate(sheet.rows):
        if row not in taken and sum(rough_number(cell) is not None for cell in cells) > 1:
            if (
                not blocks
                or (len(blocks[-1]) < 2 and any(map(any, sheet.rows[blocks[-1][-1] + 1 : row])))
                or _headed(sheet, row, blocks[-1])
            ):
                blocks.append([])
            blocks[-1].append(row)
    found = []
    for rows in (block for block in blocks if len(block) > 2):
        # The first block's title may stand between the headings and the readings.
        above = [sum(map(is_label, sheet.rows[row])) for row in range(rows[0] - 1, max(rows[0] - 3, -1), -1)]
        lift = 1 if above and above[0] > 1 else 2 if above[1:] and above[0] == 1 and above[1] > 1 else 0
        headed, top = bool(lift), rows[0] - lift
        every = [row for row in range(rows[0], rows[-1] + 1) if row not in taken and any(sheet.rows[row])]
        worded = {row for row in every if all(rough_number(cell) is None for cell in sheet.rows[row])}
        worded |= {
            row
            for row in set(every) - set(rows)
            if _NAMED_SECTION.match(" ".join(map(as_text, sheet.rows[row])))
        }
        # A row of units belongs to the headings over it.
        units = headed and top > 0 and sum(map(is_label, sheet.rows[top - 1])) > 1
        depth = int(units and all(is_unit(as_text(cell)) for cell in sheet.rows[top] if cell))
        top -= depth
        columns = []
        for i in range(max(len(sheet.rows[row]) for row in rows[:200])):
            heading = _heading(sheet, top, i, depth).strip() if headed else ""
            label = classify(heading)
            if any(sheet.at(row, i) is not None for row in rows[:200]):
                role = "" if label.modelled else label.role
                columns.append(FileColumn(i, heading, role, label.unit, label.unit is not None))
        _settle_symbols(columns)
        table = FileTable(sheet, top, columns, sorted({*every, *rows} - worded), use=False, recognised=False)
        for row in sorted(worded):
            text = " ".join(as_text(cell) for cell in sheet.rows[row] if cell)
            if any(map(str.isalnum, text)):
                place = sheet.address(row, columns[0].index)
                table.notes.append(f"The row at {place} holds no reading and was passed over: '{text[:60]}'.")
        found.append(table)
    for table in found if len(found) > 1 else []:
        table.title = _title(sheet, table.top, table.columns)
    return found


def _headed(sheet: Sheet, row: int, block: list[int]) -> bool:
    return row - 1 != block[-1] and sum(map(is_label, sheet.rows[row - 1])) > 1

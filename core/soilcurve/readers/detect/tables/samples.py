"""Finding a table that has a row or a column for each sample, by trying the shapes that it could have."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from soilcurve.readers.detect.columns.sample_roles import OF_ANOTHER_STATE, as_sample_table
from soilcurve.readers.detect.groups import reading_groups
from soilcurve.readers.detect.headings import classify
from soilcurve.readers.detect.tables.shaped import shaped_table
from soilcurve.readers.layout.record import SheetShape, Table
from soilcurve.readers.layout.roles import DETAIL_ROLES, INDEX_ROLES, SAMPLE_QUANTITIES, STEPPED_ROLES
from soilcurve.readers.sheets.cells import Content, Sheet, as_text, is_label, is_number, rough_number
from soilcurve.readers.sheets.views import turned

_DEEPEST_HEADINGS = 40  # rows
_MOST_HEADING_ROWS = 5
_MOST_TURNED_ROWS = 300
_TRIAL_ROWS = 60
_READING_ROLES = (*STEPPED_ROLES, "void_ratio")
_FEWEST_STEPS = 3
_MOSTLY_DIFFERENT = 0.5  # the share of rows that must have names of their own


def _filled(cells: list[Content]) -> list[Content]:
    return [cell for cell in cells if cell is not None]


def _is_title(cells: list[Content]) -> bool:
    return not _filled(cells[1:])


def _could_be_steps(cells: list[Content]) -> bool:
    """Whether a row's numbers could be headings: several in a run, all rising or all falling."""
    for is_numeric, run in groupby(cells, is_number):
        numbers = [abs(rough_number(cell) or 0.0) for cell in run]
        is_in_order = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
        if is_numeric and len(numbers) >= _FEWEST_STEPS and is_in_order:
            return True
    return False


def _are_each_headed(cells: list[Content], above: list[Content]) -> bool:
    """Whether a row's numbers mostly have different texts over them, as data do, and not a common banner."""
    headings = {heading for cell, heading in zip(cells, above, strict=False) if heading and is_number(cell)}
    return len(headings) > sum(map(is_number, cells)) / 2


def _shapes(sheet: Sheet, is_across: bool) -> Iterator[SheetShape]:
    """The shapes worth trying: rows of words down to the first row of numbers, or down to and with that row."""
    top = None
    for row, cells in enumerate(sheet.rows[:_DEEPEST_HEADINGS]):
        if _is_title(cells):
            if top is not None and row + 1 < len(sheet.rows) and any(map(is_number, sheet.rows[row + 1])):
                yield SheetShape(range(top, row), row + 1, is_across)  # a gap under the headings
            top = None
        elif not any(map(is_number, cells)):
            top = row if top is None else max(top, row + 1 - _MOST_HEADING_ROWS)
        else:
            if top is not None:
                for first in range(top, row):
                    yield SheetShape(range(first, row), row, is_across)
                    # The first samples may have nothing but words, such as NP.
                    yield SheetShape(range(first, first + 1), first + 1, is_across)
            follows_numbers = top is None and row > 0 and any(map(is_number, sheet.rows[row - 1][1:]))
            has_own_headings = top is not None and _are_each_headed(cells, sheet.rows[row - 1])
            if _could_be_steps(cells) and not follows_numbers and not has_own_headings:
                yield SheetShape(range(row if top is None else top, row + 1), row + 1, is_across)
            top = None


def _names_differ(table: Table) -> bool:
    """Whether most rows are different samples, as against the readings of a few under unknown headings."""
    # A first column that was only taken for names may just number the readings.
    names = [column for column in table.having("name", "site", "borehole", "depth") if not column.is_guess]
    # A water content or a k differs from reading to reading too, so it proves nothing.
    properties = [
        column
        for column in table.having(*SAMPLE_QUANTITIES)
        if classify(column.heading).role not in _READING_ROLES
    ]
    for columns in (names, properties):
        rows = set(zip(*(table.cells(column).contents for column in columns), strict=True))
        if len(rows) > _MOSTLY_DIFFERENT * len(table.rows):
            return True
    return False


def _lacks_its_banners(table: Table) -> bool:
    """Whether the row over the headings says that some of the columns hold other things than the rest."""
    above = table.sheet.rows[table.top - 1] if table.top else []
    if any(OF_ANOTHER_STATE.search(as_text(cell)) for cell in above[1:]):
        return True
    if not table.stepped:
        return False
    names_readings = any(classify(as_text(cell)).role in STEPPED_ROLES for cell in above)
    return names_readings and bool(_filled(above[table.stepped[0].index + 1 :]))


def _repeats_a_quantity(table: Table) -> bool:
    roles = [column.role for column in table.having(*SAMPLE_QUANTITIES)]
    return len(set(roles)) < len(roles)


def _has_names(table: Table) -> bool:
    return any(not table.cells(column).is_empty for column in table.having("name", "borehole"))


def _has_headings_for_names(table: Table) -> bool:
    """Whether the 'samples' are called such things as 'Opening (mm)', so that the table runs the other way."""
    names = [as_text(name) for column in table.having("name")[:1] for name in table.cells(column).distinct]
    headings = [name for name in names if len(name) > 3 and classify(name).role not in ("", "name")]
    return 2 * len(headings) >= len(names) > 0


def _says_enough(table: Table, quantities: int) -> bool:
    """Whether enough of a table is understood to rule out readings under unknown headings."""
    if quantities > 1:
        return True
    is_named = any(not column.is_guess for column in table.having("name", "borehole"))
    is_mostly_known = len(table.having("")) < len(table.columns) / 2
    if not is_named or table.having("natural_w"):
        return False
    if quantities:
        return is_mostly_known or not table.is_across
    return len(table.having("borehole", "depth", "site")) > 1 and not table.is_across


def _score(table: Table) -> int:
    """How much of a table is understood if each row is a sample. It is zero if it is no such table."""
    if table.having("suction", "diameter") or reading_groups(table) or _lacks_its_banners(table):
        return 0
    holding = [*table.stepped, *table.having(*SAMPLE_QUANTITIES)]
    quantities = sum(any(map(is_number, table.cells(column).distinct)) for column in holding)
    if not _says_enough(table, quantities) or _has_headings_for_names(table):
        return 0
    if len({(column.role, column.step, column.branch) for column in table.stepped}) < len(table.stepped) / 2:
        return 0  # the same 'step' again and again is some other text
    if not table.stepped and not _names_differ(table):
        return 0
    units = sum(column.is_unit_stated for column in holding)
    return 4 * quantities + units + len(table.having("name", *DETAIL_ROLES))


def _best_shape(sheet: Sheet, is_across: bool) -> tuple[int, SheetShape | None]:
    start = Sheet(sheet.name, sheet.rows[: _DEEPEST_HEADINGS + _TRIAL_ROWS])
    best: tuple[int, SheetShape | None] = (0, None)
    for shape in dict.fromkeys(_shapes(start, is_across=False)):
        if any(len(_filled(cells)) > 1 for cells in start.rows[shape.first_row :]):
            table = replace(as_sample_table(shaped_table(start, shape)), is_across=is_across)
            # Samples across a sheet are headed by their names. A list of results names each quantity again.
            is_doubtful = is_across and (_repeats_a_quantity(table) or not _has_names(table))
            score = 0 if is_doubtful else _score(table)
            if score > best[0]:
                best = score, replace(shape, is_across=is_across)
    return best


def sample_table(sheet: Sheet) -> Table | None:
    """The sheet's table of samples, if it has one."""
    score, shape = _best_shape(sheet, is_across=False)
    if len(sheet.rows) <= _MOST_TURNED_ROWS:
        turned_score, turned_shape = _best_shape(turned(sheet), is_across=True)
        if turned_score > score:
            shape = turned_shape
    if shape is None:
        return None
    return replace(as_sample_table(shaped_table(sheet, shape)), is_recognised=True)


def with_rows_as_samples(table: Table) -> Table:
    """A 'shrinkage test' as a table of samples, if its rows have different Atterberg limits, as one soil cannot."""
    if table.having("suction", "diameter", "wet_mass"):
        return table
    for column in table.having(*INDEX_ROLES):
        if (
            column.role != "natural_w"
            and len(table.cells(column).distinct) > _MOSTLY_DIFFERENT * len(table.rows) > 1
        ):
            return as_sample_table(table)
    return table


def whole_sheet_table(sheet: Sheet) -> Table | None:
    """A sheet in which no table was found, as one table under its first row, so that the user can explain it."""
    rows = [row for row, cells in enumerate(sheet.rows[:_DEEPEST_HEADINGS]) if len(_filled(cells)) > 1]
    if len(rows) < 2 or not any(is_number(cell) for row in rows for cell in sheet.rows[row]):
        return None
    is_headed = all(is_label(cell) and as_text(cell) for cell in _filled(sheet.rows[rows[0]]))
    first = rows[0] + is_headed
    return replace(shaped_table(sheet, SheetShape(range(rows[0], first), first)), is_used=False)

"""The bench sheet of a plate load, filled in wholly or in part, as specimens."""

import re

from msgspec import structs

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import listing
from soilcurve.base.units import UNITS, Display, Unit
from soilcurve.bench.plate_load import MAX_ROUNDS, PlateLoad, Round
from soilcurve.editing.identity import name_key
from soilcurve.editing.plate_load import dated, with_step_suction
from soilcurve.readers.layout.values import core_cell
from soilcurve.readers.sheets.cells import Content, Sheet, as_text, is_missing
from soilcurve.readers.workbooks.typed_cells import read_time, without_spaces
from soilcurve.records import fields
from soilcurve.records import load_sheet as keys
from soilcurve.records.fields import Field
from soilcurve.records.project import Project
from soilcurve.records.specimen import Cell, Specimen, Weighing, edited

_MARK_ROWS, _MARK_COLUMNS = 20, 10  # how far inserted rows and columns may have moved the mark
_IN_BRACKETS = re.compile(r"\((.*)\)")
_UNIT_AT_END = re.compile(r"\([^()]*\)$")
_RESTORE = "save a new sheet, and copy the values into it"


def read_load_book(sheets: list[Sheet]) -> Project | None:
    """The specimens on the workbook's plate loads, or None if it has no such sheet."""
    marks = {sheet: mark for sheet in sheets if (mark := _find_mark(sheet))}
    if not marks:
        return None
    specimens = [each for sheet, mark in marks.items() for each in _LoadReader(sheet, *mark).read()]
    if not specimens:
        raise InputError("it is a blank bench sheet, with no specimens; fill it in and save it first")
    seen = set()
    for specimen in specimens:
        if name_key(specimen.name) in seen:
            raise InputError(f"two of its rows are named '{specimen.name}'; give each ring a name of its own")
        seen.add(name_key(specimen.name))
    if added := [f"'{sheet.name}'" for sheet in sheets if sheet not in marks and any(map(any, sheet.rows))]:
        note = f"Sheets added to the bench sheet were not read: {listing(added)}."
        specimens = [structs.replace(each, import_notes=(note,)) for each in specimens]
    return Project().added(specimens)


def _find_mark(sheet: Sheet) -> tuple[int, int] | None:
    for row, cells in enumerate(sheet.rows[:_MARK_ROWS]):
        if keys.MARK in cells[:_MARK_COLUMNS]:
            return row, cells.index(keys.MARK)
    return None


class _LoadReader:
    """Reads one sheet by its hidden keys. Rows added below the headings are rings, and columns added are weighings."""

    def __init__(self, sheet: Sheet, mark_row: int, key_column: int) -> None:
        self._sheet = sheet
        self._row_by_key: dict[str, int] = {}
        for row in range(mark_row + 1, len(sheet.rows)):
            self._row_by_key.setdefault(self._text(row, key_column), row)
        self._column_by_key: dict[str, int] = {}
        for column in range(key_column + 1, len(sheet.rows[mark_row])):
            self._column_by_key.setdefault(self._text(mark_row, column), column)
        has_its_rows = {keys.HEADINGS, keys.SUCTION, keys.TIME} <= self._row_by_key.keys()
        if not has_its_rows or keys.NAME not in self._column_by_key:
            raise InputError(f"the {sheet.title} has lost its names, headings, suctions or times; {_RESTORE}")

        self._name_column = self._column_by_key[keys.NAME]
        self._heading_row = self._row_by_key[keys.HEADINGS]
        own_columns = [
            self._column_by_key[key] for key in (keys.NAME, *keys.RING_INPUTS) if key in self._column_by_key
        ]
        columns = range(key_column + 1, max(map(len, sheet.rows)))
        rows = range(self._heading_row + 1, len(sheet.rows))
        self._ring_rows = [row for row in rows if any(self._text(row, column) for column in columns)]
        self._round_columns: list[int] = []
        self._unread_columns: list[int] = []
        for column in columns:
            is_marked = self._text(mark_row, column) == keys.WEIGHING
            has_head = any(self._text(self._row_by_key[key], column) for key in (keys.SUCTION, keys.TIME))
            has_values = any(self._text(row, column) for row in self._ring_rows)
            if column in own_columns or not (has_head or has_values):
                continue
            is_round = is_marked or (has_head and column > max(own_columns))
            (self._round_columns if is_round else self._unread_columns).append(column)

    def read(self) -> list[Specimen]:
        if len(self._round_columns) > MAX_ROUNDS:
            raise InputError(f"the {self._sheet.title} has more than {MAX_ROUNDS} weighings; divide it")
        specimens = tuple(self._specimen(row) for row in self._ring_rows)
        rounds: list[Round] = []
        for column in self._round_columns:
            rounds.append(self._round(column, rounds))
        return PlateLoad(specimens, ()).with_rounds(rounds)

    def _text(self, row: int, column: int) -> str:
        return " ".join(as_text(self._sheet.at(row, column)).split())

    def _unit(self, row: int, column: int, field: Field) -> Unit:
        """The unit at the end of a label."""
        if not field.quantity:
            return Unit("")
        stated = _UNIT_AT_END.search(without_spaces(self._sheet.at(row, column)))
        displays = [Display({field.quantity: name}) for name in UNITS.get(field.quantity, [field.quantity])]
        for display in displays:
            unit = display.unit(field.quantity)
            if stated and stated[0] in (without_spaces(keys.unit_label(field, display)), f"({unit.name})"):
                return unit
        known = listing((keys.unit_label(field, display) for display in displays), len(displays))
        raise InputError(
            f"the label at {self._sheet.address(row, column)} gives no unit that is known; end it with one of {known}"
        )

    def _value(self, content: Content, field: Field, label_at: tuple[int, int]) -> Cell:
        if is_missing(content):
            return None
        return core_cell(content, field, self._unit(*label_at, field), self._sheet.decimal_mark)

    def _labelled(self, key: str) -> tuple[Content, tuple[int, int]]:
        """What follows the label in one of the load's own rows, and the place of that label."""
        row = self._row_by_key.get(key, -1)
        width = len(self._sheet.rows[row]) if row >= 0 else 0
        filled = [column for column in range(self._name_column, width) if self._text(row, column)]
        if len(filled) < 2:
            return None, (row, self._name_column)
        return self._sheet.at(row, filled[1]), (row, filled[0])

    def _specimen(self, row: int) -> Specimen:
        name = self._text(row, self._name_column)
        if not name:
            raise InputError(
                f"{self._sheet.address(row, self._name_column)} names no specimen; type the ring's name"
            )
        specimen = edited(Specimen(name), keys.OPERATOR, as_text(self._labelled(keys.OPERATOR)[0]))
        for path, field in keys.PLATE_INPUTS.items():
            content, label_at = self._labelled(path)
            specimen = edited(specimen, path, self._value(content, field, label_at))
        for path, field in keys.RING_INPUTS.items():
            if column := self._column_by_key.get(path):
                value = self._value(self._sheet.at(row, column), field, (self._heading_row, column))
                specimen = edited(specimen, path, value)
        unread = [
            self._sheet.address(row, column) for column in self._unread_columns if self._text(row, column)
        ]
        if unread:
            caution = (
                f"A column that was added without a suction or a time is not read, so not {listing(unread)}."
            )
            specimen = structs.replace(specimen, import_cautions=(caution,))
        return specimen

    def _round(self, column: int, earlier: list[Round]) -> Round:
        suction_row = self._row_by_key[keys.SUCTION]
        suction = self._value(
            self._sheet.at(suction_row, column), fields.SUCTION, (suction_row, self._name_column)
        )
        time = dated(read_time(self._text(self._row_by_key[keys.TIME], column)), earlier)
        each = with_step_suction(Round.planned(len(self._ring_rows), suction, time), earlier)
        has_heading = bool(self._text(self._heading_row, column))
        if has_heading:
            self._unit(self._heading_row, column, fields.MASS)
        for ring, row in enumerate(self._ring_rows):
            weighing = self._weighing(self._sheet.at(row, column))
            if weighing.mass is not None:
                each = each.with_mass(ring, weighing.mass).with_record(ring, weighing)
        return each

    def _weighing(self, content: Content) -> Weighing:
        """A mass, which is left out if it is in brackets."""
        if is_missing(content):
            return Weighing()
        bracketed = _IN_BRACKETS.fullmatch(content) if isinstance(content, str) else None
        mass = core_cell(
            bracketed[1] if bracketed else content, fields.MASS, Unit("g"), self._sheet.decimal_mark
        )
        return Weighing(mass=mass, included=not bracketed)

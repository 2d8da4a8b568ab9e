"""A workbook that soilcurve exported: its embedded project, with whatever has been edited on the sheets."""

import base64
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import msgspec
from msgspec.structs import replace

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import listing
from soilcurve.bench.step_readings import with_step_masses, with_steps_listed
from soilcurve.readers.project import parse_project
from soilcurve.readers.sheets.cells import Content, Percent, Sheet, as_text
from soilcurve.readers.workbooks.tables import TableContents, locate_tables, read_table
from soilcurve.readers.workbooks.typed_cells import is_unchanged, read_number, without_spaces
from soilcurve.records.manifest import (
    BLOCK_LABEL,
    CHART_SHEET,
    EMBEDDED_SHEET,
    FORMULA,
    INTEGRAL_SHEET,
    MANIFEST_PART,
    MOST_UNPACKED_BYTES,
    PROJECT_PART,
    Block,
    InputCell,
    Manifest,
    ReadingsTable,
    fingerprint,
)
from soilcurve.records.notices import Log
from soilcurve.records.project import Project
from soilcurve.records.specimen import Cell, FitSettings, Specimen, edited, value_at

_Cells = set[tuple[int, int]]
_LABEL_COLUMN, _VALUE_COLUMN = 0, 1
_WHOLE_WORKBOOK = None  # in place of a specimen's index, for a note that every specimen gets


def block_starts(sheet: Sheet) -> list[int]:
    """The row at which each specimen's block starts."""
    return [
        row
        for row, cells in enumerate(sheet.rows)
        if cells and cells[_LABEL_COLUMN] == BLOCK_LABEL and sheet.at(row, _VALUE_COLUMN + 1) is None
    ]


def _embedded_part(sheet: Sheet, name: str) -> bytes:
    text = "".join(as_text(row[1]) for row in sheet.rows if len(row) > 1 and row[0] == name)
    stream = zlib.decompressobj()
    data = stream.decompress(base64.b64decode(text), MOST_UNPACKED_BYTES)
    if not stream.eof:
        raise zlib.error("incomplete")
    return data


def read_export(sheets: list[Sheet]) -> Project | None:
    """The exported project with the edits on its sheets, or None if the hidden sheet is missing or damaged."""
    by_name = {sheet.name: sheet for sheet in sheets}
    if EMBEDDED_SHEET not in by_name:
        return None
    try:
        project_json = _embedded_part(by_name[EMBEDDED_SHEET], PROJECT_PART)
        manifest_json = _embedded_part(by_name[EMBEDDED_SHEET], MANIFEST_PART)
    except (ValueError, zlib.error):
        return None
    project = parse_project(project_json)
    try:
        manifest = msgspec.json.decode(manifest_json, type=Manifest)
    except msgspec.DecodeError as error:
        raise InputError("it was exported by a newer soilcurve, so install the newer version") from error

    reader = _EditReader(project.specimens)
    known_names = {*manifest, EMBEDDED_SHEET, INTEGRAL_SHEET, CHART_SHEET}
    unknown_sheets = [sheet for sheet in sheets if sheet.name not in known_names]
    for name, blocks in manifest.items():
        sheet = by_name.get(name) or _pop_renamed(unknown_sheets, name)
        if sheet is None:
            reader.note(
                _WHOLE_WORKBOOK, f"The sheet '{name}' is missing, so its values are those that were exported."
            )
        else:
            reader.read_sheet(sheet, blocks)
    added = [f"'{sheet.name}'" for sheet in unknown_sheets if any(map(any, sheet.rows))]
    if added:
        reader.note(_WHOLE_WORKBOOK, f"Sheets added since the export were not read: {listing(added)}.")
    return replace(project, specimens=reader.specimens_with_notes())


def _pop_renamed(sheets: list[Sheet], name: str) -> Sheet | None:
    """Remove and return the sheet that was exported under this name, which its first cell still holds."""
    for sheet in sheets:
        if sheet.at(0, 0) == name:
            sheets.remove(sheet)
            return sheet
    return None


def _are_in_order(exported_names: list[str], current_names: list[str]) -> bool:
    """Whether each block is where it was exported. It may have a new name, but not that of another block."""
    if len(current_names) != len(exported_names):
        return False
    pairs = zip(exported_names, current_names, strict=True)
    return all(current == exported or current not in exported_names for exported, current in pairs)


def _row_fingerprint(sheet: Sheet, row: int, input_cells: _Cells, is_reading: bool) -> str:
    """The fingerprint of a row without its inputs. Beside a reading, formulas are left out too."""
    formulas = sheet.formulas or set()
    cells: list[object] = []
    for column, content in enumerate(sheet.rows[row]):
        if (row, column) in input_cells:
            continue
        if (row, column) in formulas:
            if not is_reading:
                cells.append(FORMULA)
        elif isinstance(content, Percent):
            cells.append(content.fraction)
        else:
            cells.append(content)
    return fingerprint(cells)


def _unread_changes(
    sheet: Sheet, span: range, block: Block, input_cells: _Cells, reading_rows: set[int]
) -> list[str]:
    """Notes on the changes in a block to cells that are not inputs."""
    unmatched = Counter(block.rows)
    changed = []
    for row in span:
        is_reading = row in reading_rows
        digest = _row_fingerprint(sheet, row, input_cells, is_reading)
        if not digest or (is_reading and digest in block.beside):
            continue
        if unmatched[digest] > 0:
            unmatched[digest] -= 1
        else:
            changed.append(row + 1)
    advice = "Only the yellow input cells are imported; make any other change in soilcurve."
    notes = []
    if len(changed) == 1:
        notes.append(f"A change in row {changed[0]} of {sheet.title} was not read. {advice}")
    elif changed:
        notes.append(f"A change in rows {listing(changed)} of {sheet.title} was not read. {advice}")
    if unmatched.total() > len(changed):
        notes.append(f"Rows were deleted on {sheet.title}, which has no effect. {advice}")
    return notes


class _EditReader:
    """Compares each sheet with what was written on it. Every difference is either applied or noted.

    An `index` is a specimen's place in the project, and a `span` is the rows of one block.
    """

    def __init__(self, exported: Sequence[Specimen]) -> None:
        self._exported = exported
        self._specimens = list(exported)
        self._notes: dict[int | None, list[str]] = defaultdict(list)

    def note(self, index: int | None, text: str) -> None:
        self._notes[index].append(text)

    def specimens_with_notes(self) -> tuple[Specimen, ...]:
        specimens = []
        for index, specimen in enumerate(self._specimens):
            notes = self._notes[_WHOLE_WORKBOOK] + self._notes[index]
            if notes:
                distinct = dict.fromkeys([*specimen.import_notes, *notes])
                specimen = replace(specimen, import_notes=tuple(distinct))
            specimens.append(specimen)
        return tuple(specimens)

    def read_sheet(self, sheet: Sheet, blocks: list[Block]) -> None:
        if sheet.formulas is None:
            self.note(
                _WHOLE_WORKBOOK,
                "Inputs were read, but this file format does not show changes to other cells.",
            )
        starts = block_starts(sheet)
        bounds = [0, *starts, len(sheet.rows)]
        title_span, *spans = [range(start, stop) for start, stop in pairwise(bounds)]
        title_block, *specimen_blocks = blocks
        self._read_block(sheet, title_span, title_block)

        exported_names = [without_spaces(block.slots[0].written) for block in specimen_blocks]
        current_names = [without_spaces(sheet.at(start, _VALUE_COLUMN)) for start in starts]
        # Matching by order lets a specimen be renamed. Blocks that have moved are matched by name.
        if _are_in_order(exported_names, current_names):
            for span, block in zip(spans, specimen_blocks, strict=True):
                self._read_block(sheet, span, block)
            return
        for name, block in zip(exported_names, specimen_blocks, strict=True):
            if current_names.count(name) == 1 and exported_names.count(name) == 1:
                self._read_block(sheet, spans[current_names.index(name)], block)
            else:
                self.note(
                    block.specimen,
                    f"This specimen's rows were not found on {sheet.title}, so the exported values stand.",
                )
        added = [
            sheet.address(start, _LABEL_COLUMN)
            for start, name in zip(starts, current_names, strict=True)
            if name not in exported_names
        ]
        if added:
            self.note(
                _WHOLE_WORKBOOK,
                f"A specimen added at {listing(added)} was not read. Use a bench sheet for a new one.",
            )

    def _read_block(self, sheet: Sheet, span: range, block: Block) -> None:
        input_cells: _Cells = set()
        reading_rows: set[int] = set()
        if block.specimen is not None:
            tables = self._read_tables(sheet, span, block.listings, block.specimen)
            for table in tables:
                reading_rows.update(table.rows)
                input_cells |= table.input_cells
            above_readings = range(span.start, tables[0].rows.start) if tables else span
            input_cells |= self._read_inputs(sheet, above_readings, block.slots, block.specimen)
        if sheet.formulas is not None:
            self._notes[block.specimen] += _unread_changes(sheet, span, block, input_cells, reading_rows)

    def _read_inputs(self, sheet: Sheet, span: range, inputs: Sequence[InputCell], index: int) -> _Cells:
        """Apply the edits to the labelled inputs, and return the cells of all that were found."""
        rows_by_label = defaultdict(list)
        for row in span:
            rows_by_label[without_spaces(sheet.at(row, _LABEL_COLUMN))].append(row)
        cells = set()
        for entry in inputs:
            rows = rows_by_label[without_spaces(entry.label)]
            if not rows:
                self.note(
                    index, f"'{entry.label}' was not found on {sheet.title}, so the exported value stands."
                )
                continue
            cell = (rows.pop(0), _VALUE_COLUMN)
            cells.add(cell)
            content = sheet.at(*cell)
            is_still_linked = entry.linked and (sheet.formulas is None or cell in sheet.formulas)
            if is_still_linked or is_unchanged(content, entry.written):
                continue
            if entry.parameter:
                self._fix_parameter(index, entry, content, sheet.address(*cell))
            else:
                self._set_input(index, entry, content, sheet.address(*cell))
        return cells

    def _fix_parameter(self, index: int, entry: InputCell, content: Content, address: str) -> None:
        value = _input_value(entry, content)
        if not isinstance(value, float):
            self.note(index, f"The parameter at {address} is not a number, so it is as it was exported.")
            return
        specimen = self._specimens[index]
        settings: FitSettings = value_at(specimen, entry.path)
        fixed = replace(settings.setting(entry.parameter), value=value)
        self._specimens[index] = edited(specimen, entry.path, settings.with_setting(fixed))
        self.note(index, f"{entry.label} was typed over at {address}, so it is fixed at {as_text(content)}.")

    def _set_input(self, index: int, entry: InputCell, content: Content, address: str) -> None:
        value = _input_value(entry, content)
        if entry.path == "name" and not value:
            return
        current = value_at(self._specimens[index], entry.path)
        exported = value_at(self._exported[index], entry.path)
        if current not in (value, exported):
            self.note(index, f"'{entry.label}' was changed on two sheets; the value at {address} is used.")
        self._specimens[index] = edited(self._specimens[index], entry.path, value)

    def _read_tables(
        self, sheet: Sheet, span: range, tables: Sequence[ReadingsTable], index: int
    ) -> list[TableContents]:
        """Apply a block's tables of readings, and return them from the top down."""
        located = locate_tables(sheet, span, tables)
        if located is None:
            self.note(
                index,
                f"The readings on {sheet.title} were NOT read, so the exported ones stand: their headings have "
                "been changed or repeated. Restore the headings, and import the file again.",
            )
            return []
        return [self._read_table(sheet, rows, table, index) for rows, table in located]

    def _read_table(self, sheet: Sheet, rows: range, table: ReadingsTable, index: int) -> TableContents:
        exported = value_at(self._exported[index], table.path)
        shown = exported
        if table.path == "swcc.readings":
            # A step is listed with the mass of its last weighing, which the reading itself does not hold.
            shown = with_step_masses(self._exported[index].swcc, Log()).readings
        contents = read_table(sheet, rows, table, exported, shown)
        self._specimens[index] = edited(self._specimens[index], table.path, contents.readings)
        if table.path == "swcc.weighings":
            listed = with_steps_listed(self._specimens[index].swcc, self._exported[index].swcc)
            self._specimens[index] = edited(self._specimens[index], "swcc", listed)
        self._notes[index] += contents.notes
        return contents


def _input_value(entry: InputCell, content: Content) -> Cell:
    return as_text(content) if entry.quantity is None else read_number(content, entry.quantity)

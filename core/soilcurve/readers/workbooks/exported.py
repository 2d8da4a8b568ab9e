"""A workbook that soilcurve exported: its embedded project, with whatever has been edited on the sheets."""

import base64
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import listing
from soilcurve.bench.weighings import with_step_masses
from soilcurve.readers.project import parse_project
from soilcurve.readers.sheets.cells import Percent, Sheet, as_text
from soilcurve.readers.workbooks.edits import Found, find_listing, is_same, number, read_listing, squeezed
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
    fingerprint,
)
from soilcurve.records.notices import Log
from soilcurve.records.project import Project
from soilcurve.records.specimen import FitSettings, Specimen, edited, value_at


def block_starts(sheet: Sheet) -> list[int]:
    """The row at which each specimen's block starts."""
    return [
        row
        for row, cells in enumerate(sheet.rows)
        if cells and cells[0] == BLOCK_LABEL and sheet.at(row, 2) is None
    ]


def _part(sheet: Sheet, name: str) -> bytes:
    text = "".join(as_text(row[1]) for row in sheet.rows if len(row) > 1 and row[0] == name)
    stream = zlib.decompressobj()
    data = stream.decompress(base64.b64decode(text), MOST_UNPACKED_BYTES)
    if not stream.eof:
        raise zlib.error("incomplete")
    return data


def restore(sheets: list[Sheet]) -> Project | None:
    """The project, or None if the hidden sheet is missing or damaged."""
    named = {sheet.name: sheet for sheet in sheets}
    try:
        project, described = (_part(named[EMBEDDED_SHEET], name) for name in (PROJECT_PART, MANIFEST_PART))
    except (KeyError, ValueError, zlib.error):
        return None
    exported = parse_project(project)
    try:
        manifest = msgspec.json.decode(described, type=Manifest)
    except msgspec.DecodeError as error:
        raise InputError("it was exported by a newer soilcurve, so install the newer version") from error
    reader = _Reader(list(exported.specimens))
    others = [
        sheet
        for sheet in sheets
        if sheet.name not in (*manifest, EMBEDDED_SHEET, INTEGRAL_SHEET, CHART_SHEET)
    ]
    for name, blocks in manifest.items():
        # A renamed sheet still has its title.
        if sheet := named.get(name) or next((each for each in others if each.at(0, 0) == name), None):
            others = [each for each in others if each is not sheet]
            reader.sheet(sheet, blocks)
        else:
            reader.note(None, f"The sheet '{name}' is missing, so its values are those that were exported.")
    if added := [f"'{sheet.name}'" for sheet in others if any(map(any, sheet.rows))]:
        reader.note(None, f"Sheets added since the export were not read: {listing(added)}.")
    return replace(exported, specimens=tuple(reader.finished()))


class _Reader:
    """Compares each sheet with what was written on it. Every difference is either taken or noted."""

    def __init__(self, specimens: list[Specimen]):
        self.exported, self.specimens = specimens, list(specimens)
        self.notes: dict[int | None, list[str]] = defaultdict(list)

    def note(self, specimen: int | None, text: str) -> None:
        self.notes[specimen].append(text)

    def finished(self) -> list[Specimen]:
        return [
            replace(each, import_notes=tuple(dict.fromkeys([*each.import_notes, *notes]))) if notes else each
            for index, each in enumerate(self.specimens)
            for notes in [self.notes[None] + self.notes[index]]
        ]

    def sheet(self, sheet: Sheet, blocks: list[Block]) -> None:
        starts = block_starts(sheet)
        spans = [range(*ends) for ends in zip([0, *starts], [*starts, len(sheet.rows)], strict=True)]
        if sheet.formulas is None:
            self.note(None, "Inputs were read, but this file format does not show changes to other cells.")
        self._block(sheet, spans[0], blocks[0])
        names = [squeezed(block.slots[0].written) for block in blocks[1:]]
        now = [squeezed(sheet.at(start, 1)) for start in starts]
        # Blocks are told by their order, so that a specimen can be renamed, unless they have been moved.
        in_order = len(now) == len(names) and all(
            a == b or b not in names for a, b in zip(names, now, strict=True)
        )
        for index, (name, block) in enumerate(zip(names, blocks[1:], strict=True)):
            if in_order or (now.count(name) == 1 and names.count(name) == 1):
                self._block(sheet, spans[1 + (index if in_order else now.index(name))], block)
            else:
                self.note(
                    block.specimen,
                    f"This specimen's rows were not found on {sheet.title}, so the exported values stand.",
                )
        if not in_order and (
            new := [sheet.address(s, 0) for s, n in zip(starts, now, strict=True) if n not in names]
        ):
            self.note(
                None, f"A specimen added at {listing(new)} was not read. Use a bench sheet for a new one."
            )

    def _block(self, sheet: Sheet, span: range, block: Block) -> None:
        inputs: set[tuple[int, int]] = set()
        readings: set[int] = set()
        end = span.stop
        if block.specimen is not None:
            tables = self._listings(sheet, span, block, block.specimen)
            for table in tables:
                readings.update(table.rows)
                inputs |= table.inputs
            end = min([end, *(table.rows.start for table in tables)])
            inputs |= self._slots(sheet, range(span.start, end), block.slots, block.specimen)
        if sheet.formulas is not None:
            self._compare(sheet, span, block, inputs, readings)

    def _slots(
        self, sheet: Sheet, span: range, slots: Sequence[InputCell], index: int
    ) -> set[tuple[int, int]]:
        """Take the labelled inputs, and return their cells."""
        rows = defaultdict(list)
        for row in span:
            rows[squeezed(sheet.at(row, 0))].append(row)
        cells = set()
        for slot in slots:
            if not rows[squeezed(slot.label)]:
                self.note(
                    index, f"'{slot.label}' was not found on {sheet.title}, so the exported value stands."
                )
                continue
            row = rows[squeezed(slot.label)].pop(0)
            cells.add((row, 1))
            still_linked = slot.linked and (sheet.formulas is None or (row, 1) in sheet.formulas)
            if not still_linked and not is_same(sheet.at(row, 1), slot.written):
                self._take(sheet, row, slot, index)
        return cells

    def _take(self, sheet: Sheet, row: int, slot: InputCell, index: int) -> None:
        specimen, content, place = self.specimens[index], sheet.at(row, 1), sheet.address(row, 1)
        value = as_text(content) if slot.quantity is None else number(content, slot.quantity)
        if slot.parameter and not isinstance(value, float):
            self.note(index, f"The parameter at {place} is not a number, so it is as it was exported.")
        elif slot.parameter and isinstance(value, float):
            settings: FitSettings = value_at(specimen, slot.path)
            fixed = settings.with_setting(replace(settings.setting(slot.parameter), value=value))
            self.specimens[index] = edited(specimen, slot.path, fixed)
            self.note(index, f"{slot.label} was typed over at {place}, so it is fixed at {as_text(content)}.")
        elif value or slot.path != "name":
            if value_at(specimen, slot.path) not in (value, value_at(self.exported[index], slot.path)):
                self.note(index, f"'{slot.label}' was changed on two sheets; the value at {place} is used.")
            self.specimens[index] = edited(specimen, slot.path, value)

    def _listings(self, sheet: Sheet, span: range, block: Block, index: int) -> list[Found]:
        """Take the tables of readings. Each ends where the next starts, so all must be found."""
        tops = [find_listing(sheet, span, each) for each in block.listings]
        found = sorted((top, number) for number, top in enumerate(tops) if top is not None)
        if len(found) < len(tops):
            self.note(
                index,
                f"The readings on {sheet.title} were NOT read, so the exported ones stand: their headings have "
                "been changed or repeated. Restore the headings, and import the file again.",
            )
            return []
        tables = []
        for (top, own), (below, other) in zip(found, [*found[1:], (span.stop, None)], strict=False):
            titled = other is not None and sheet.at(below - 1, 0) == block.listings[other].title
            path = block.listings[own].path
            old = value_at(self.exported[index], path)
            # A step is listed with the mass of its last weighing, which the reading itself does not hold.
            weighed = path == "swcc.readings"
            shown = with_step_masses(self.exported[index].swcc, Log()).readings if weighed else old
            table = read_listing(sheet, range(top + 1, below - titled), block.listings[own], old, shown)
            self.specimens[index] = edited(self.specimens[index], path, table.records)
            self.notes[index] += table.notes
            tables.append(table)
        return tables

    def _compare(
        self, sheet: Sheet, span: range, block: Block, inputs: set[tuple[int, int]], readings: set[int]
    ) -> None:
        """Note the changes to cells that are not inputs."""
        formulas, expected, changed = sheet.formulas or set(), Counter(block.rows), []
        for row in span:
            cells = [
                (None if row in readings else FORMULA) if (row, column) in formulas else cell
                for column, cell in enumerate(sheet.rows[row])
                if (row, column) not in inputs
            ]
            digest = fingerprint(each.fraction if isinstance(each, Percent) else each for each in cells)
            if not digest or (row in readings and digest in block.beside):
                continue
            if expected[digest] > 0:
                expected[digest] -= 1
            else:
                changed.append(row + 1)
        advice = "Only the yellow input cells are imported; make any other change in soilcurve."
        if changed:
            rows = f"row{'s' * (len(changed) > 1)} {listing(changed)}"
            self.note(block.specimen, f"A change in {rows} of {sheet.title} was not read. {advice}")
        if expected.total() > len(changed):
            self.note(block.specimen, f"Rows were deleted on {sheet.title}, which has no effect. {advice}")

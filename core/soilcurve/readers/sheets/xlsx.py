"""xlsx and xlsm, Transitional or Strict (ECMA-376), in one pass that keeps only the cells that hold something.

The two forms differ in their namespaces, so names are matched without them.
"""

import datetime
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element
from xml.parsers import expat

from defusedxml.ElementTree import fromstring
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from soilcurve.base.errors import InputError, Progress
from soilcurve.readers.sheets.cells import (
    NO_RESULT,
    Broken,
    Content,
    Sheet,
    check_size,
    clean,
    mark_uncalculated,
    stored_content,
)
from soilcurve.records.manifest import CHART_SHEET, EMBEDDED_SHEET, INTEGRAL_SHEET

_CHUNK_BYTES = 1 << 16
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # only control characters and the underscore need it
_TRUE = ("1", "true")


class _Relationship(NamedTuple):
    """A reference to another part of the archive, of a `kind` such as 'worksheet' or 'styles'."""

    kind: str
    path: str


class _Worksheet(NamedTuple):
    name: str
    hidden: bool
    path: str


@lru_cache(maxsize=256)
def _without_prefix(name: str) -> str:
    return name.rpartition(":")[2]


@lru_cache(maxsize=256)
def _is_date(number_format: str) -> bool:
    return bool(is_date_format(number_format))


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


def _relationships(archive: zipfile.ZipFile, part: str) -> dict[str, _Relationship]:
    """The parts that `part` refers to, by their ids."""
    folder, name = posixpath.split(part)
    relationships = {}
    for element in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        kind = posixpath.basename(element.attrib["Type"])
        target = element.attrib["Target"].replace("\\", "/")
        path = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        relationships[element.attrib["Id"]] = _Relationship(kind, path)
    return relationships


def _workbook_path(archive: zipfile.ZipFile) -> str:
    path_by_kind = {part.kind: part.path for part in _relationships(archive, "").values()}
    path = path_by_kind["officeDocument"]
    if path.endswith(".bin"):
        raise InputError("it is a binary workbook (.xlsb); save it as .xlsx")
    return path


def _worksheets(book: Element, relationships: dict[str, _Relationship]) -> list[_Worksheet]:
    """The sheets that hold cells, and not a chart or a macro."""
    worksheets = []
    for element in book.iterfind("{*}sheets/{*}sheet"):
        identifier = next((value for name, value in element.items() if name.endswith("}id")), "")
        relationship = relationships.get(identifier)
        if relationship is not None and relationship.kind == "worksheet":
            hidden = element.get("state", "visible") != "visible"
            worksheets.append(_Worksheet(element.attrib["name"], hidden, relationship.path))
    if not worksheets:
        raise ValueError("no sheets")
    return worksheets


def _is_option_set(book: Element, tag: str, option: str) -> bool:
    return any(element.get(option) in _TRUE for element in book.iterfind("{*}" + tag))


def _number_formats(styles: Element) -> list[str]:
    """The number format of each cell style."""
    formats = dict(BUILTIN_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[int(custom.attrib["numFmtId"])] = custom.get("formatCode", "")
    return [formats.get(int(style.get("numFmtId", 0)), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]


def _check_row_count(archive: zipfile.ZipFile, worksheets: list[_Worksheet]) -> None:
    """Refuse far too many rows before parsing any. Those that end in a value are quick to count."""
    rows = 0
    for worksheet in worksheets:
        for chunk in _chunks(archive, worksheet.path):
            rows += chunk.count(b"</v></c></row>")
    check_size(rows)


def _refuse_doctype(*_: object) -> None:
    raise ValueError("no workbook declares entities")


class _CellParser:
    """Reads the shared strings, and then each sheet into `rows` and `formulas`.

    The tags are c for a cell, v for its value, f for its formula, si for a shared string and t for text.
    """

    def __init__(self, formats: list[str], epoch: datetime.datetime) -> None:
        self.formats = formats
        self.epoch = epoch
        self.strings: list[str | None] = []
        # Counts over the whole workbook, for the limits on its size.
        self.filled_rows = 0
        self.cell_count = 0
        # The sheet being read.
        self.rows: list[list[Content]] = []
        self.formulas: set[tuple[int, int]] = set()
        # The cell or shared string being read.
        self.row = -1
        self.column = -1
        self.attributes: dict[str, str] = {}
        self.text = ""
        self.has_formula = False
        self.in_value = False
        self.in_phonetic = False

    def parse(self, chunks: Iterator[bytes], advance: Callable[[int], None]) -> None:
        """Read one part of the archive. `advance` is given the size of each chunk that is done."""
        self.rows = []
        self.formulas = set()
        self.row = -1
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        for chunk in chunks:
            parser.Parse(chunk, False)
            advance(len(chunk))
        parser.Parse(b"", True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = _without_prefix(name)
        if name in ("c", "si"):
            self.attributes = attributes
            self.text = ""
            self.has_formula = False
        elif name == "v":
            self.in_value = not self.in_phonetic and self.attributes.get("t") != "inlineStr"
        elif name == "t":
            self.in_value = not self.in_phonetic
        elif name == "row":
            self.row = int(float(attributes["r"])) - 1 if "r" in attributes else self.row + 1
            self.column = -1
        elif name == "f":
            self.has_formula = True
        elif name == "rPh":  # how a Japanese word is pronounced
            self.in_phonetic = True

    def _characters(self, text: str) -> None:
        if self.in_value:
            self.text += text

    def _end(self, name: str) -> None:
        name = _without_prefix(name)
        self.in_value = False
        if name == "c":
            letters = self.attributes.get("r", "").rstrip("0123456789")
            self.column = column_index_from_string(letters) - 1 if letters else self.column + 1
            if self.has_formula:
                self.formulas.add((self.row, self.column))
            content = self._content()
            if content is not None or self.has_formula:
                self._place(content)
        elif name == "si":
            self.strings.append(self._string())
        elif name == "rPh":
            self.in_phonetic = False

    def _string(self) -> str | None:
        return clean(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), self.text))

    def _content(self) -> Content:
        kind = self.attributes.get("t", "n")
        text = self.text
        if not text:
            # A formula that gave empty text is typed as a string; one never calculated is not.
            return NO_RESULT if self.has_formula and kind == "n" else None
        if kind == "n":
            return self._number(float(text))
        if kind == "s":
            return self.strings[int(text)]
        if kind == "e":
            return Broken(text)
        if kind == "b":
            return stored_content(text in _TRUE)
        if kind == "d":
            return stored_content(from_ISO8601(text))
        return self._string() if kind == "inlineStr" else clean(text)

    def _number(self, value: float) -> Content:
        style = int(self.attributes.get("s") or 0)
        number_format = self.formats[style] if style < len(self.formats) else ""
        if not _is_date(number_format):
            return stored_content(value, number_format)
        try:
            return stored_content(from_excel(value, self.epoch, is_timedelta_format(number_format)))
        except (OverflowError, ValueError):
            return Broken("#VALUE!")

    def _place(self, content: Content) -> None:
        """Put a cell in its row and column, with empty ones up to it."""
        missing_rows = self.row + 1 - len(self.rows)
        if missing_rows > 0:
            self.filled_rows += 1
            self.cell_count += missing_rows
            check_size(self.filled_rows, self.cell_count)
            self.rows += ([] for _ in range(missing_rows))
        cells = self.rows[self.row]
        missing_cells = self.column + 1 - len(cells)
        if missing_cells > 0:
            self.cell_count += missing_cells
            check_size(0, self.cell_count)
            cells += [None] * missing_cells
        cells[self.column] = content


def read_xlsx(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    """The sheets of a workbook. Progress is counted in unpacked bytes."""
    book_path = _workbook_path(archive)
    book = fromstring(archive.read(book_path))
    relationships = _relationships(archive, book_path)
    present = set(archive.namelist())
    path_by_kind = {kind: path for kind, path in relationships.values() if path in present}
    worksheets = _worksheets(book, relationships)
    is_export = any(worksheet.name == EMBEDDED_SHEET for worksheet in worksheets)
    if is_export:
        worksheets = [sheet for sheet in worksheets if sheet.name not in (INTEGRAL_SHEET, CHART_SHEET)]
    _check_row_count(archive, worksheets)

    strings_path = path_by_kind.get("sharedStrings")
    total = sum(archive.getinfo(worksheet.path).file_size for worksheet in worksheets)
    if strings_path is not None:
        total += archive.getinfo(strings_path).file_size
    done = 0

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress(done, total)

    formats = []
    if "styles" in path_by_kind:
        formats = _number_formats(fromstring(archive.read(path_by_kind["styles"])))
    epoch = MAC_EPOCH if _is_option_set(book, "workbookPr", "date1904") else WINDOWS_EPOCH
    parser = _CellParser(formats, epoch)
    if strings_path is not None:
        parser.parse(_chunks(archive, strings_path), advance)
    sheets = []
    for worksheet in worksheets:
        parser.parse(_chunks(archive, worksheet.path), advance)
        sheets.append(Sheet(worksheet.name, parser.rows, worksheet.hidden, formulas=parser.formulas))
    if not is_export:  # an export stores every result, and some are truly 0
        mark_uncalculated(sheets, awaits_calculation=_is_option_set(book, "calcPr", "fullCalcOnLoad"))
    return sheets

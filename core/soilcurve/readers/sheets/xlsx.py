"""xlsx and xlsm, Transitional or Strict (ECMA-376), in one pass that keeps only the cells that hold something.

The two forms differ in their namespaces, so names are matched without them.
"""

import datetime
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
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

_CHUNK = 1 << 16
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # only control characters and the underscore need it
_TRUE = ("1", "true")


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


@lru_cache(maxsize=256)
def _is_date(number_format: str) -> bool:
    return bool(is_date_format(number_format))


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `part` refers to, by its id."""
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))).lstrip("/"),
        )
        for link in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    }


def _number_formats(styles: Element) -> list[str]:
    """The number format of each cell style."""
    own = {
        int(each.attrib["numFmtId"]): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    known = {**BUILTIN_FORMATS, **own}
    return [known.get(int(each.get("numFmtId", 0)), "") for each in styles.iterfind("{*}cellXfs/{*}xf")]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("no workbook declares entities")


class _CellParser:
    """Reads the shared strings, and then each sheet."""

    def __init__(self, formats: list[str], epoch: datetime.datetime):
        self.formats, self.epoch = formats, epoch
        self.strings: list[str | None] = []
        self.rows: list[list[Content]] = []
        self.formulas: set[tuple[int, int]] = set()
        self.cell: dict[str, str] = {}
        self.text = ""
        self.row = self.column = -1
        self.filled_rows = self.cells = 0
        self.in_value = self.in_phonetic = self.has_formula = False

    def parse(self, chunks: Iterator[bytes], advance: Callable[[int], None]) -> None:
        self.rows, self.formulas, self.row = [], set(), -1
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        for chunk in chunks:
            parser.Parse(chunk, False)
            advance(len(chunk))
        parser.Parse(b"", True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = _local(name)
        if name in ("c", "si"):
            self.cell, self.text, self.has_formula = attributes, "", False
        elif name in ("v", "t"):
            self.in_value = not self.in_phonetic
            if name == "v" and self.cell.get("t") == "inlineStr":
                self.in_value = False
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
        name, self.in_value = _local(name), False
        if name == "c":
            letters = self.cell.get("r", "").rstrip("0123456789")
            self.column = column_index_from_string(letters) - 1 if letters else self.column + 1
            if self.has_formula:
                self.formulas.add((self.row, self.column))
            if (content := self._content()) is not None or self.has_formula:
                self._place(content)
        elif name == "si":
            self.strings.append(self._string())
        elif name == "rPh":
            self.in_phonetic = False

    def _string(self) -> str | None:
        return clean(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), self.text))

    def _content(self) -> Content:
        kind, text = self.cell.get("t", "n"), self.text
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
        style = int(self.cell.get("s") or 0)
        shown = self.formats[style] if style < len(self.formats) else ""
        if not _is_date(shown):
            return stored_content(value, shown)
        try:
            return stored_content(from_excel(value, self.epoch, is_timedelta_format(shown)))
        except (OverflowError, ValueError):
            return Broken("#VALUE!")

    def _place(self, content: Content) -> None:
        if (missing := self.row + 1 - len(self.rows)) > 0:
            self.filled_rows, self.cells = self.filled_rows + 1, self.cells + missing
            check_size(self.filled_rows, self.cells)
            self.rows += ([] for _ in range(missing))
        cells = self.rows[self.row]
        if (missing := self.column + 1 - len(cells)) > 0:
            self.cells += missing
            check_size(0, self.cells)
            cells += [None] * missing
        cells[self.column] = content


def read_xlsx(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    """Progress is counted in unpacked bytes."""
    main = dict(_links(archive, "").values())["officeDocument"]
    if main.endswith(".bin"):
        raise InputError("it is a binary workbook (.xlsb); save it as .xlsx")
    book, links, names = fromstring(archive.read(main)), _links(archive, main), set(archive.namelist())
    parts = {kind: path for kind, path in links.values() if path in names}
    pages = []
    for page in book.iterfind("{*}sheets/{*}sheet"):
        kind, path = links.get(next((v for k, v in page.items() if k.endswith("}id")), ""), ("", ""))
        if kind == "worksheet":
            pages.append((page.attrib["name"], page.get("state", "visible") != "visible", path))
    if not pages:
        raise ValueError("no sheets")
    if exported := any(name == EMBEDDED_SHEET for name, _, _ in pages):
        pages = [page for page in pages if page[0] not in (INTEGRAL_SHEET, CHART_SHEET)]
    paths = [path for _, _, path in pages]
    # Rows that end in a value are quick to count, so far too many are refused at once.
    check_size(sum(chunk.count(b"</v></c></row>") for path in paths for chunk in _chunks(archive, path)))

    def is_set(tag: str, option: str) -> bool:
        return any(each.get(option) in _TRUE for each in book.iterfind("{*}" + tag))

    strings = [parts["sharedStrings"]] if "sharedStrings" in parts else []
    done, total = 0, sum(archive.getinfo(path).file_size for path in strings + paths)

    def advance(size: int) -> None:
        nonlocal done
        done += size
        progress(done, total)

    parser = _CellParser(
        _number_formats(fromstring(archive.read(parts["styles"]))) if "styles" in parts else [],
        MAC_EPOCH if is_set("workbookPr", "date1904") else WINDOWS_EPOCH,
    )
    for path in strings:
        parser.parse(_chunks(archive, path), advance)
    sheets = []
    for name, hidden, path in pages:
        parser.parse(_chunks(archive, path), advance)
        sheets.append(Sheet(name, parser.rows, hidden, formulas=parser.formulas))
    if not exported:  # an export stores every result, and some are truly 0
        mark_uncalculated(sheets, is_set("calcPr", "fullCalcOnLoad"))
    return sheets

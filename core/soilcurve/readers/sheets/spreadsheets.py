"""xlsx, xlsm, xls and ods. Each reader keeps what the quicker libraries drop: errors and percent formats."""

import io
import zipfile
from typing import Any

from soilcurve.base.errors import InputError, Progress, no_progress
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
from soilcurve.records.manifest import EMBEDDED_SHEET, MOST_UNPACKED_BYTES

_PASSWORD = "it is protected by a password; save a copy without one"
_ODS_MANIFEST = "META-INF/manifest.xml"


def read_zipped(data: bytes, progress: Progress) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"it unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB; split it into smaller files"
            )
        names = archive.namelist()
        if any(entry.flag_bits & 1 for entry in archive.infolist()) or (
            _ODS_MANIFEST in names and b"encryption-data" in archive.read(_ODS_MANIFEST)
        ):
            raise InputError(_PASSWORD)
        if "content.xml" in names:
            return _read_ods(archive, progress)
        from soilcurve.readers.sheets.xlsx import read_xlsx

        return read_xlsx(archive, progress)


def read_xls(data: bytes, progress: Progress = no_progress) -> list[Sheet]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_PASSWORD)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):  # xlrd has one class for all its errors
            raise InputError(_PASSWORD) from error
        raise

    def content(cell: Any) -> Content:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return stored_content(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return stored_content(bool(cell.value))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return stored_content(cell.value, (style.format_str or "") if style else "")

    sheets, done, total = [], 0, sum(page.nrows for page in book.sheets())
    for page in book.sheets():
        rows = []
        for row in range(page.nrows):
            if done % 500 == 0:
                progress(done, total)
            done += 1
            values = page.row_values(row)
            while values and values[-1] == "":  # shaded, but empty
                values.pop()
            rows.append([content(page.cell(row, column)) for column in range(len(values))])
        sheets.append(Sheet(page.name, rows, hidden=bool(page.visibility)))
    return sheets


_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def _ods_content(cell: Any) -> Content:
    kind = cell.get(f"{_OFFICE}value-type")
    for space in cell.iter(f"{_TEXT}s"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), 1000)
    text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))
    if cell.get(_CALC_TYPE) == "error":
        return Broken(text)
    if kind in ("float", "currency", "percentage"):
        return stored_content(float(cell.get(f"{_OFFICE}value")), "%" if kind == "percentage" else "")
    if kind is None and cell.get(f"{_TABLE}formula") and cell.find(f"{_TEXT}p") is None:
        return NO_RESULT
    return clean(cell.get(f"{_OFFICE}date-value") or text)


def _read_ods(archive: zipfile.ZipFile, progress: Progress) -> list[Sheet]:
    """Runs of empty rows and cells are stored as a count, often a huge one, so only inner runs are laid out."""
    from defusedxml.ElementTree import iterparse

    sheets: list[Sheet] = []
    rows: list[list[Content]] = []
    formulas: set[tuple[int, int]] = set()
    empty_rows = cells = 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                row: list[Content] = []
                gap = 0
                for cell in element:
                    repeat = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    if (content := _ods_content(cell)) is None:
                        gap += repeat
                    else:
                        check_size(0, len(row) + gap + repeat)
                        if cell.get(f"{_TABLE}formula"):
                            formulas.add((len(rows) + empty_rows, len(row) + gap))
                        row += [None] * gap + [content] * repeat
                        gap = 0
                repeat = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if row:
                    cells += len(row) * repeat
                    check_size(len(rows) + empty_rows + repeat, cells)
                    rows += [[]] * empty_rows + [row.copy() for _ in range(repeat)]
                    progress(file.tell(), archive.getinfo("content.xml").file_size)
                empty_rows = 0 if row else empty_rows + repeat
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets.append(Sheet(element.get(f"{_TABLE}name", "Sheet"), rows, formulas=formulas))
                rows, formulas, empty_rows = [], set(), 0
    if all(sheet.name != EMBEDDED_SHEET for sheet in sheets):
        mark_uncalculated(sheets, awaits_calculation=False)
    return sheets

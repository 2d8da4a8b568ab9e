"""Opening xlsx, xlsm, ods and xls. Each reader keeps what the quicker libraries drop: errors and percent formats.

A format's reader is imported only when it is needed, since its library is slow to load.
"""

import io
import zipfile
from typing import Any

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.readers.sheets.cells import Broken, Content, Sheet, stored_content
from soilcurve.records.manifest import MOST_UNPACKED_BYTES

_PASSWORD = "it is protected by a password; save a copy without one"
_ODS_MANIFEST = "META-INF/manifest.xml"
_ZIP_ENCRYPTED_FLAG = 1
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")  # which is wrapped in the container of an xls
_ROWS_PER_REPORT = 500  # of progress


def _is_encrypted(archive: zipfile.ZipFile) -> bool:
    if any(entry.flag_bits & _ZIP_ENCRYPTED_FLAG for entry in archive.infolist()):
        return True
    return _ODS_MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_ODS_MANIFEST)


def read_zipped(data: bytes, progress: Progress) -> list[Sheet]:
    """The sheets of an xlsx, xlsm or ods file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"it unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB; split it into smaller files"
            )
        if _is_encrypted(archive):
            raise InputError(_PASSWORD)
        if "content.xml" in archive.namelist():
            from soilcurve.readers.sheets.ods import read_ods

            return read_ods(archive, progress)
        from soilcurve.readers.sheets.xlsx import read_xlsx

        return read_xlsx(archive, progress)


def _filled_width(values: list[Any]) -> int:
    """The length of a row without the cells at its end that are shaded, but empty."""
    width = len(values)
    while width > 0 and values[width - 1] == "":
        width -= 1
    return width


def read_xls(data: bytes, progress: Progress = no_progress) -> list[Sheet]:
    """The sheets of an xls file. It does not show which cells are formulas."""
    import xlrd

    if _ENCRYPTED_XLSX in data:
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
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if number_format is None:
            return stored_content(cell.value)
        return stored_content(cell.value, number_format.format_str or "")

    sheets = []
    total = sum(worksheet.nrows for worksheet in book.sheets())
    done = 0
    for worksheet in book.sheets():
        rows = []
        for row in range(worksheet.nrows):
            if done % _ROWS_PER_REPORT == 0:
                progress(done, total)
            done += 1
            width = _filled_width(worksheet.row_values(row))
            rows.append([content(worksheet.cell(row, column)) for column in range(width)])
        sheets.append(Sheet(worksheet.name, rows, hidden=bool(worksheet.visibility)))
    return sheets

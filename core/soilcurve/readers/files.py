"""Opening a file of any supported kind. The kind is told by content, since suffixes often lie."""

import re
from pathlib import Path

from soilcurve.base.errors import Cancelled, InputError, Progress, no_progress, reading
from soilcurve.readers.ags.samples import read_ags
from soilcurve.readers.ags.syntax import is_ags
from soilcurve.readers.assembly import assemble
from soilcurve.readers.gsz import read_gsz
from soilcurve.readers.layout import Layout
from soilcurve.readers.project import parse_project
from soilcurve.readers.questions import Answers, answer, open_questions
from soilcurve.readers.sheets.cells import Sheet
from soilcurve.readers.sheets.delimited import read_text
from soilcurve.readers.sheets.spreadsheets import read_xls, read_zipped
from soilcurve.readers.survey import survey
from soilcurve.readers.workbooks.bench_book import read_bench_book
from soilcurve.readers.workbooks.exported import restore
from soilcurve.readers.workbooks.salvage import is_export, salvage
from soilcurve.records.geostudio import GSZ_SUFFIX, check_project_size, is_gsz
from soilcurve.records.manifest import MOST_BYTES
from soilcurve.records.project import SUFFIX, Project

_DAMAGED = "it is damaged, or is not a workbook; save it again from the spreadsheet program"
_NO_READINGS = (
    "no readings were found; it needs a column of suctions and one of water contents, "
    "each under a heading such as 'Suction (kPa)' and 'Gravimetric water content (%)'"
)


def _sheets(data: bytes, path: Path, notes: list[str], progress: Progress) -> list[Sheet]:
    zipped, compound = data.startswith(b"PK\x03\x04"), data.startswith(b"\xd0\xcf\x11\xe0")
    if not zipped and not compound:
        if path.suffix.lower() in (".xlsx", ".xlsm", ".ods") and not re.search(rb"\d[,;\t]-?\d", data[:5000]):
            raise InputError(_DAMAGED)
        return [read_text(data, notes, progress)]
    try:
        return read_zipped(data, progress) if zipped else read_xls(data, progress)
    except (InputError, Cancelled):
        raise
    except Exception as error:  # the format libraries raise anything at all on a damaged file
        raise InputError(_DAMAGED) from error


def inspect(path: Path, progress: Progress = no_progress) -> Layout:
    """What the file holds, with any questions still open."""
    with reading(path):
        named_gsz = path.suffix.lower() == GSZ_SUFFIX
        if named_gsz:
            check_project_size(path.stat().st_size)
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
        if path.stat().st_size > MOST_BYTES or len(data) > MOST_BYTES:
            raise InputError(f"it is larger than {MOST_BYTES // 10**6} MB; split it into smaller files")
        if not data.strip():
            raise InputError("it is empty")
        if named_gsz or is_gsz(data):
            return Layout(path.stem, ready=read_gsz(data, progress))
        if path.suffix.lower() == SUFFIX or re.match(rb"(\xef\xbb\xbf)?\s*\{", data):
            return Layout(path.stem, ready=parse_project(data), is_project=True)
        if is_ags(data):
            return read_ags(path.stem, data, progress)
        notes: list[str] = []
        sheets = _sheets(data, path, notes, progress)
        if (restored := restore(sheets)) is not None:
            return Layout(path.stem, ready=restored)
        if (filled := read_bench_book(path.stem, sheets)) is not None:
            if not filled.specimens:
                raise InputError("it is a blank bench sheet, with no readings; fill it in and save it first")
            return Layout(path.stem, ready=filled)
        layout = salvage(path.stem, sheets) if is_export(sheets) else survey(path.stem, sheets, progress)
        layout.notes += notes
        if not layout.tables:
            raise InputError(_NO_READINGS)
        return layout


def read_project(path: Path, answers: Answers, progress: Progress = no_progress) -> Project:
    """The file's specimens. Anything ambiguous raises an `InputError` that names the flags that answer it."""
    layout = inspect(path, progress)
    with reading(path):
        answer(layout, answers)
        if questions := open_questions(layout):
            asked = {each.flag: each.text[0].lower() + each.text[1:] for each in reversed(questions)}
            raise InputError(
                ", and ".join(f"{text}, so give {flag}" for flag, text in reversed(asked.items()))
            )
        specimens = assemble(layout, progress)
        if not specimens:
            raise InputError(_NO_READINGS)
        return layout.ready or Project().added(specimens)

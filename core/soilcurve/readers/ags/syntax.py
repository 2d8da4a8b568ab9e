"""From the lines of an AGS4 file to its rows. Few real files keep every rule, so only ambiguity is refused."""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from soilcurve.base.errors import Progress
from soilcurve.records.ags import unescaped

_AGS4_GROUP = re.compile(rb'(^|[\r\n])\W{0,4}GROUP"? ?, ?"?\w{4}\W*[\r\n]"?HEADING')
_AGS3_GROUP = re.compile(rb'(^|[\r\n])\W{0,4}("\*\*\??[A-Z]{4}"|\*\*\??[A-Z]{4},*\s+\*\??[A-Z]{4}_)')
LINE_END = re.compile(r"\r*\n|\r")
_DESCRIPTOR = re.compile(r'\ufeff?\s*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?\s*,')
BLANKS = " \t\x1a\0"
_BYTES_SEARCHED = 8000  # for the first group
LINES_PER_REPORT = 2000  # of progress


@dataclass(frozen=True, eq=False)
class AgsRow:
    """One data row, with its cells and their units by heading. A heading that it lacks gives empty text.

    A `broken` row has too many or too few fields, so its cells may be under the wrong headings.
    `old_names` has what an AGS3 file calls the group and its headings.
    """

    group: str
    line: int
    cells: Mapping[str, str]
    units: Mapping[str, str]
    broken: bool = False
    old_names: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    def stated(self, name: str) -> str:
        """The name of the group or of a heading, as the user will find it in the file."""
        return self.old_names.get(name, name)

    def with_unit(self, heading: str) -> str:
        """A cell as the file states it, such as '50 kPa'."""
        return f"{self[heading]} {self.units.get(heading, '')}".rstrip()


Rows = Mapping[str, list[AgsRow]]
"""Rows by group. A group with no rows gives an empty list."""


def ags_edition(data: bytes) -> int | None:
    """The edition of an AGS file, 3 or 4, by its first group. None for any other file."""
    head = data[:_BYTES_SEARCHED].replace(b"\0", b"")
    matches = {3: _AGS3_GROUP.search(head), 4: _AGS4_GROUP.search(head)}
    starts = {match.start(): edition for edition, match in matches.items() if match}
    return starts[min(starts)] if starts else None


def is_ags(data: bytes) -> bool:
    return ags_edition(data) is not None


def ends_inside_quotes(line: str) -> bool:
    if line.count('"') % 2 == 1:
        return True
    if not line.startswith('"'):
        return False
    ends_with_quote = line.rstrip(", ").endswith('"')
    return not ends_with_quote or line.endswith('","')


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """The number and text of each line. A remark with line breaks in it is joined up."""
    start = 0
    parts: list[str] = []
    for number, line in enumerate(LINE_END.split(text), 1):
        if _DESCRIPTOR.match(line):
            if parts:
                yield start, " ".join(parts)
            start = number
            parts = [line.strip("\ufeff" + BLANKS)]
            continue
        content = line.strip(BLANKS)
        if not parts or not content.strip(","):
            continue
        if len(parts) > 1 or ends_inside_quotes(parts[0]):
            parts.append(content)
        else:  # a row that has lost its first field
            yield start, parts[0]
            start = number
            parts = [f'"?",{content}']
    if parts:
        yield start, " ".join(parts)


def split_line(line: str) -> tuple[list[str], bool]:
    """The fields of a line, and whether the last one is closed."""
    try:
        return next(csv.reader([line], skipinitialspace=True, strict=True)), True
    except csv.Error:  # a quote that was not doubled, as in 6" casing, or a line cut short
        is_closed = line.endswith('"') and not line.endswith('","')
        inner = line[1:-1] if is_closed else line[1:]
        return [text.replace('""', '"') for text in inner.split('","')], is_closed


def split_to_width(line: str, width: int) -> tuple[list[str], bool]:
    """The fields of a line, and whether there are `width` complete ones."""
    fields, is_closed = split_line(line)
    # A spreadsheet pads every line to the longest, with bare commas.
    padding = len(line) - len(line.rstrip(","))
    if width < len(fields) <= width + padding:
        fields = fields[:width]
    return fields, is_closed and len(fields) == width


def _fields(line: str, width: int) -> tuple[list[str], bool]:
    """The texts of a line's fields, and whether there are `width` complete ones."""
    fields, is_complete = split_to_width(line, width)
    return [unescaped(text.strip()) if "<U+" in text else text.strip() for text in fields], is_complete


def checked_headings(fields: list[str]) -> list[str]:
    """The headings of a HEADING line. A gap or a repeat leaves none, so that every row below is broken."""
    headings = [name.upper() for name in fields if name]
    has_repeat = len(set(headings)) < len(headings)
    has_gap = not all(fields[: len(headings)])
    return [] if has_repeat or has_gap else headings


def parse_rows(text: str, progress: Progress) -> dict[str, list[AgsRow]]:
    """The data rows of each group. A group may come twice, with other headings or units."""
    groups: dict[str, list[AgsRow]] = {}
    total = text.count("\n") + 1
    group = ""
    headings: list[str] = []
    units: dict[str, str] = {}
    for done, (number, line) in enumerate(_logical_lines(text)):
        if done % LINES_PER_REPORT == 0:
            progress(min(number, total), total)
        texts, is_complete = _fields(line, len(headings) + 1)
        descriptor, *fields = texts
        if descriptor == "GROUP":
            group = fields[0].upper() if fields else ""
            headings = []
            units = {}
        elif descriptor == "HEADING":
            headings = checked_headings(fields)
            units = {}
        elif descriptor == "UNIT":
            stated = fields if is_complete else ["?"] * len(headings)
            units.update(zip(headings, stated, strict=True))
        elif descriptor != "TYPE":
            cells = dict(zip(headings, fields, strict=False))
            broken = not is_complete or descriptor != "DATA"
            groups.setdefault(group, []).append(AgsRow(group, number, cells, units, broken))
    return groups

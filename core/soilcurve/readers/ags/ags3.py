"""From the lines of an AGS3 file to rows under AGS4's names, so that one reader serves both editions."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from soilcurve.base.errors import Progress
from soilcurve.base.numerals import meanings
from soilcurve.readers.ags.numbers import parse_cell
from soilcurve.readers.ags.syntax import (
    BLANKS,
    LINE_END,
    LINES_PER_REPORT,
    AgsRow,
    checked_headings,
    ends_inside_quotes,
    split_line,
    split_to_width,
)
from soilcurve.records.ags import SAMPLE_KEYS

_GROUP = re.compile(r'"?\*\*\??(?P<name>\w+)"?[\s,]*')
_NAME_MARKS = "*? "  # a heading starts with a star, and one that the user defined with a question mark too
_UNITS, _CONTINUED = "<UNITS>", "<CONT>"

_KEYS = (*SAMPLE_KEYS, "SPEC_REF", "SPEC_DPTH")
_OLD_SAMPLE_KEYS = SAMPLE_KEYS[:-1]  # AGS3 has no SAMP_ID among them


@dataclass(frozen=True)
class _Counterpart:
    """An AGS4 group, with the AGS3 heading behind each of its `results`, and of what goes `beside` them."""

    group: str
    results: Mapping[str, str]
    beside: Mapping[str, str]


_GRADING = _Counterpart("GRAT", {"GRAT_SIZE": "GRAD_SIZE", "GRAT_PERP": "GRAD_PERP"}, {})
_CLASSIFICATION = (
    _Counterpart(
        "LLPL",
        {"LLPL_LL": "CLSS_LL", "LLPL_PL": "CLSS_PL", "LLPL_PI": "CLSS_PI"},
        {"LLPL_425": "CLSS_425", "LLPL_PREP": "CLSS_PREP", "LLPL_REM": "CLSS_REM"},
    ),
    _Counterpart("LNMC", {"LNMC_MC": "CLSS_NMC"}, {"LNMC_REM": "CLSS_REM"}),
    _Counterpart(
        "LDEN",
        {"LDEN_BDEN": "CLSS_BDEN", "LDEN_DDEN": "CLSS_DDEN"},
        {"LDEN_MC": "CLSS_NMC", "LDEN_REM": "CLSS_REM"},
    ),
    _Counterpart("LPDN", {"LPDN_PDEN": "CLSS_PD"}, {"LPDN_REM": "CLSS_REM"}),
)
_CLASSIFICATION_READ = {
    old for part in _CLASSIFICATION for old in (*part.results.values(), *part.beside.values())
}
# Shrinkage, vanes and the penetrometer: the standard's other tests in CLSS.
_CLASSIFICATION_UNREAD = (
    "CLSS_SLIM",
    "CLSS_LS",
    "CLSS_HVP",
    "CLSS_HVR",
    "CLSS_PPEN",
    "CLSS_VNPK",
    "CLSS_VNRM",
)


@dataclass
class _Line:
    """The fields of a line, with those of any lines that continue it. Their spaces are still in place."""

    number: int
    fields: list[str]
    broken: bool

    def extend(self, continuation: "_Line") -> None:
        """Add each field of a <CONT> line to the end of its own. The cut may fall anywhere, even in a number."""
        self.broken = self.broken or continuation.broken or self._would_garble(continuation)
        if self.broken:
            return
        for at in range(1, len(self.fields)):
            self.fields[at] += continuation.fields[at]

    def _would_garble(self, continuation: "_Line") -> bool:
        """Whether it adds to a number that was not cut, as the <CONT> line of some other row does."""
        filled = [at for at, text in enumerate(self.fields) if text.strip()]
        uncut = [at for at in filled[:-1] if at > 0]
        return any(continuation.fields[at].strip() and meanings(self.fields[at].strip()) for at in uncut)


@dataclass
class _Group:
    """One group, as its lines are added."""

    name: str
    names: list[str] = field(default_factory=list)
    units: _Line | None = None
    rows: list[_Line] = field(default_factory=list)
    units_go_on: bool = False

    def add(self, number: int, text: str) -> None:
        fields, _ = split_line(text)
        first = fields[0].strip().upper()
        has_body = self.units is not None or bool(self.rows)
        if not self.names or (first.startswith("*") and not has_body):
            self._add_names(fields)
        elif first == _UNITS:
            self.units = _Line(number, [], broken=False)
            self._add_units(self.units, text)
        elif self.units and self.units_go_on and first != _CONTINUED:
            self._add_units(self.units, text)
        elif any(fields):
            self._add_row(number, text, is_continuation=first == _CONTINUED)

    def _add_names(self, fields: list[str]) -> None:
        self.names += [name.strip(_NAME_MARKS) for name in fields]
        while self.names and not self.names[-1]:  # a line that goes on ends with a comma
            self.names.pop()

    def _add_units(self, units: _Line, text: str) -> None:
        missing = len(self.names) - len(units.fields)
        fields, is_complete = split_to_width(text, missing)
        self.units_go_on = text.endswith('",') and len(split_line(text)[0]) <= missing
        units.fields += fields[:-1] if self.units_go_on else fields
        units.broken = self.units_go_on or not is_complete

    def _add_row(self, number: int, text: str, is_continuation: bool) -> None:
        self.units_go_on = False
        fields, is_complete = split_to_width(text, len(self.names))
        line = _Line(number, fields, broken=not is_complete)
        above = self.rows[-1] if self.rows else self.units
        if is_continuation and above:
            above.extend(line)
        else:
            self.rows.append(replace(line, broken=line.broken or is_continuation))

    def _units_by_heading(self, headings: list[str]) -> dict[str, str]:
        if self.units is None:
            return {}
        if self.units.broken:
            return dict.fromkeys(headings, "?")
        # The word <UNITS> stands in the place of the first heading's.
        return dict(zip(headings[1:], map(str.strip, self.units.fields[1:]), strict=False))

    def as_rows(self) -> Iterator[AgsRow]:
        headings = ["LOCA_ID" if name == "HOLE_ID" else name for name in checked_headings(self.names)]
        units = self._units_by_heading(headings)
        for line in self.rows:
            cells = dict(zip(headings, map(str.strip, line.fields), strict=False))
            yield AgsRow(self.name, line.number, cells, units, line.broken or not headings)


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """The number and text of each line that is not empty. A remark with line breaks in it is joined up."""
    start = 0
    parts: list[str] = []
    for number, line in enumerate(LINE_END.split(text), 1):
        content = line.strip("\ufeff" + BLANKS)
        if not content.strip(","):
            continue
        starts_a_row = content.startswith('"') and not content.startswith('","')
        if parts and not starts_a_row and ends_inside_quotes(parts[0]):
            parts.append(content)
            continue
        if parts:
            yield start, " ".join(parts)
        start = number
        parts = [content]
    if parts:
        yield start, " ".join(parts)


def _stated_rows(text: str, progress: Progress) -> list[AgsRow]:
    groups: list[_Group] = []
    total = text.count("\n") + 1
    for done, (number, line) in enumerate(_logical_lines(text)):
        if done % LINES_PER_REPORT == 0:
            progress(min(number, total), total)
        if match := _GROUP.fullmatch(line):
            groups.append(_Group(match["name"].upper()))
        elif groups:
            groups[-1].add(number, line)
    return [row for group in groups for row in group.as_rows()]


def _renamed(row: AgsRow, counterpart: _Counterpart) -> AgsRow:
    old_names = {key: key for key in _KEYS} | {**counterpart.results, **counterpart.beside}
    cells = {new: row[old] for new, old in old_names.items()}
    units = {new: row.units.get(old, "") for new, old in old_names.items()}
    old_names[counterpart.group] = row.group
    return AgsRow(counterpart.group, row.line, cells, units, row.broken, old_names)


def _classification_rows(row: AgsRow) -> Iterator[AgsRow]:
    """A row for each test in a row of CLSS. One that is not read goes under a name by which it is passed over."""
    if row.broken:
        yield _renamed(row, _CLASSIFICATION[0])
        return
    for counterpart in _CLASSIFICATION:
        if any(row[old] for old in counterpart.results.values()):
            yield _renamed(row, counterpart)
    for heading, text in row.cells.items():
        if text and heading.startswith("CLSS_") and heading not in _CLASSIFICATION_READ:
            name = heading if heading in _CLASSIFICATION_UNREAD else "other headings of CLSS"
            yield replace(row, group=name)


def _as_ags4(row: AgsRow) -> Iterator[AgsRow]:
    if row.group == "CLSS":
        yield from _classification_rows(row)
    elif row.group == "GRAD":
        yield _renamed(row, _GRADING)
    else:
        yield row


def _old_sample_key(row: AgsRow) -> tuple[object, ...]:
    hole, top, *others = (row[key] for key in _OLD_SAMPLE_KEYS)
    depth = parse_cell(top)
    return hole, top if depth is None else depth, *others


def parse_ags3_rows(text: str, progress: Progress) -> dict[str, list[AgsRow]]:
    """The data rows of each group. A sample's identifier, which only some groups give, is put in all its rows."""
    rows = _stated_rows(text, progress)
    identified = [row for row in rows if row.group == "SAMP" and row["SAMP_ID"] and not row.broken]
    identifiers = {_old_sample_key(row): row["SAMP_ID"] for row in identified}
    groups: dict[str, list[AgsRow]] = {}
    for row in rows:
        keyed = row
        if "SAMP_TOP" in row.cells and (identifiers or row["SAMP_ID"]):
            keyed = replace(row, cells={**row.cells, "SAMP_ID": identifiers.get(_old_sample_key(row), "")})
        for renamed in _as_ags4(keyed):
            groups.setdefault(renamed.group, []).append(renamed)
    return groups

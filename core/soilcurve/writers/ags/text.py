"""From rows of values to the text of an AGS4 file, with the groups that declare whatever it uses."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from soilcurve.base.numerals import as_entered
from soilcurve.records.ags import escaped
from soilcurve.records.ags_groups import AgsHeading
from soilcurve.writers.ags.dictionary import (
    CODE_NAMES,
    DEFINED_GROUPS,
    HEADINGS,
    SAMPLE_TYPE_NAMES,
    TYPE_NAMES,
    UNIT_NAMES,
)

Row = Mapping[str, float | str | None]
"""One row's values by heading, in the core's units."""

_FROM_CORE_UNITS = {"%": 100.0, "Mg/m3": 1e-3}
_NUMERIC_TYPE = re.compile(r"(?P<decimals>\d)(?P<notation>DP|SCI)")
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class _Column:
    """One heading of a group, as it is written."""

    heading: str
    unit: str
    data_type: str
    cells: list[str]


def _in_unit(value: float | str | None, unit: str) -> float | None:
    """A value in the heading's unit, or None unless it is a finite number."""
    if not isinstance(value, int | float) or not math.isfinite(value):
        return None
    return float(value) * _FROM_CORE_UNITS.get(unit, 1.0) + 0.0  # adding zero turns −0.0 into 0.0


def _formatted(value: float, data_type: str) -> str:
    if data_type.endswith("DP"):
        return f"{value:.{data_type.removesuffix('DP')}f}"
    if data_type.endswith("SCI"):
        return f"{value:.{data_type.removesuffix('SCI')}E}"
    return as_entered(value, 8)


def _widened(data_type: str, values: Sequence[float]) -> str:
    """The data type, with as many more decimals as it takes to lose nothing of these values."""
    numeric = _NUMERIC_TYPE.fullmatch(data_type)
    if not numeric:
        return data_type
    for decimals in range(int(numeric["decimals"]), _MOST_DECIMALS + 1):
        data_type = f"{decimals}{numeric['notation']}"
        if all(math.isclose(float(_formatted(value, data_type)), value) for value in values):
            break
    return data_type


def _column(name: str, heading: AgsHeading, rows: Sequence[Row]) -> _Column:
    values = [row.get(name) for row in rows]
    numbers = [_in_unit(value, heading.unit) for value in values]
    data_type = _widened(heading.data_type, [number for number in numbers if number is not None])
    cells = []
    for value, number in zip(values, numbers, strict=True):
        if number is not None:
            cells.append(_formatted(number, data_type))
        elif isinstance(value, str):
            cells.append(escaped(value))
        else:
            cells.append("")
    return _Column(name, heading.unit, data_type, cells)


def _table(group: str, rows: Sequence[Row]) -> list[_Column]:
    return [_column(name, heading, rows) for name, heading in HEADINGS[group].items()]


def _dict_rows(tables: Mapping[str, Sequence[_Column]]) -> list[Row]:
    """The rows that define each of the program's own groups in the file, and its headings."""
    rows: list[Row] = []
    for group, (parent, description) in DEFINED_GROUPS.items():
        if group not in tables:
            continue
        rows.append({"DICT_TYPE": "GROUP", "DICT_GRP": group, "DICT_DESC": description, "DICT_PGRP": parent})
        for column in tables[group]:
            heading = HEADINGS[group][column.heading]
            rows.append(
                {
                    "DICT_TYPE": "HEADING",
                    "DICT_GRP": group,
                    "DICT_HDNG": column.heading,
                    "DICT_STAT": heading.status,
                    "DICT_DTYP": column.data_type,
                    "DICT_DESC": heading.description,
                    "DICT_UNIT": column.unit,
                }
            )
    return rows


def _abbr_row(heading: str, code: str) -> Row:
    if heading == "SAMP_TYPE":
        description = SAMPLE_TYPE_NAMES.get(code, f"Sample type {code}")
    else:
        description = CODE_NAMES.get(code, code)
    return {"ABBR_HDNG": heading, "ABBR_CODE": code, "ABBR_DESC": description}


def _abbr_rows(columns: Sequence[_Column]) -> list[Row]:
    """A row for each code in the columns of type PA. One cell may join several codes with a plus."""
    used: set[tuple[str, str]] = set()
    for column in columns:
        if column.data_type == "PA":
            for cell in column.cells:
                used.update((column.heading, code) for code in cell.split("+") if code)
    return [_abbr_row(heading, code) for heading, code in sorted(used)]


def _type_description(data_type: str) -> str:
    numeric = _NUMERIC_TYPE.fullmatch(data_type)
    if not numeric:
        return TYPE_NAMES[data_type]
    if numeric["notation"] == "DP":
        return f"Value; required number of decimal places, {numeric['decimals']}"
    return f"Scientific notation; required number of decimal places, {numeric['decimals']}"


def _type_rows(columns: Sequence[_Column]) -> list[Row]:
    used = sorted({column.data_type for column in columns})
    return [{"TYPE_TYPE": data_type, "TYPE_DESC": _type_description(data_type)} for data_type in used]


def _unit_rows(columns: Sequence[_Column]) -> list[Row]:
    used = sorted({column.unit for column in columns if column.unit})
    return [{"UNIT_UNIT": unit, "UNIT_DESC": UNIT_NAMES[unit]} for unit in used]


def _group_text(group: str, columns: Sequence[_Column]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\r\n")
    writer.writerow(["GROUP", group])
    writer.writerow(["HEADING"] + [column.heading for column in columns])
    writer.writerow(["UNIT"] + [column.unit for column in columns])
    writer.writerow(["TYPE"] + [column.data_type for column in columns])
    for row in range(len(columns[0].cells)):
        writer.writerow(["DATA"] + [column.cells[row] for column in columns])
    text.write("\r\n")
    return text.getvalue()


def ags_bytes(groups: Mapping[str, Sequence[Row]]) -> bytes:
    """An AGS4 file of these groups, with the DICT, ABBR, TYPE and UNIT groups that they need."""
    tables = {group: _table(group, rows) for group, rows in groups.items() if rows}
    if definitions := _dict_rows(tables):
        tables["DICT"] = _table("DICT", definitions)
    columns = [column for table in tables.values() for column in table]
    tables["ABBR"] = _table(
        "ABBR", _abbr_rows(columns) or [_abbr_row("SAMP_TYPE", "B")]
    )  # it may not be empty
    tables["TYPE"] = _table("TYPE", _type_rows(columns))
    tables["UNIT"] = _table("UNIT", _unit_rows(columns))
    texts = [_group_text(group, tables[group]) for group in HEADINGS if group in tables]
    return "".join(texts).encode("ascii")

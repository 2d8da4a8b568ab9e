"""What the numbers themselves show about a column, checked against physics."""

import re

import numpy as np

from soilcurve.readers.labels import ROLE_UNITS, WATER_ROLES, heading_unit, is_mass
from soilcurve.readers.layout import FileColumn, FileTable, Layout, groups
from soilcurve.readers.row_units import take_unit_column
from soilcurve.readers.series import trend
from soilcurve.readers.sheets.cells import Percent, as_text, rough_number

_PRESSURES = ("kPa", "hPa", "MPa", "Pa", "bar", "pF", "atm", "psi", "psf")
_NOT_SUCTION = re.compile(r"(?i)stress|confin|load|strength|modul|cohesion|σ|sigma|cell|back")
_LIGHT_SOLIDS = 2.4  # a low Gs for a mineral soil, so that S is not overstated


def infer_unit(table: FileTable, column: FileColumn) -> None:
    """The heading's unit; or percent or fraction, where the values allow only one."""
    if not column.stated and (own := heading_unit(column.role, column.heading)):
        column.unit, column.stated = own, True
    take_unit_column(table, column)
    if column.role in ("retained", "cumulative", "tare", "wet_mass", "dry_mass"):
        column.unit = column.unit or "g"  # masses enter as ratios, to each other or to a total in g
    if column.role == "volume":
        column.unit = column.unit or "cm³"
    if column.role not in (*WATER_ROLES, "passing"):
        return
    cells = table.sheet.down(table.rows, column.index)
    plain = [cell for cell in cells if not isinstance(cell, Percent) and not as_text(cell).endswith("%")]
    values = [value for cell in plain if (value := rough_number(cell)) is not None]
    if not values:
        column.unit = column.unit or "%"
        return
    high = float(np.quantile(values, 0.9, method="lower"))  # a slip of the hand must not decide
    if column.stated:
        if column.unit == "%" and 0 < max(values) <= 1 and len(values) > 2:
            column.unit, column.stated = None, False
    elif high <= 1.05:
        column.unit = "fraction"
    elif high > (10 if column.role in ("w", "water") else 1.5):
        column.unit = "%"


def numeric_columns(table: FileTable) -> list[FileColumn]:
    rows = table.rows[:2000]
    return [
        column
        for column in table.columns
        if sum(rough_number(cell) is not None for cell in table.sheet.down(rows, column.index))
        > len(rows) / 2
    ]


def _bare_suction(first: list[float], second: list[float]) -> int | None:
    """Which of two columns with no telling heading is the suction, or None if either could be."""
    both = [[abs(value) for value in each] for each in (first, second)]
    ranks = np.argsort(np.argsort(both)).astype(float)
    if len(first) < 3 or np.corrcoef(ranks[0], ranks[1])[0, 1] > -0.2:
        return None  # water falls as suction rises
    spans = [max(each) / min(filter(None, each)) if any(each) else 1.0 for each in both]
    too_large = [max(each) > 105 or np.median(each) < 0 for each in (first, second)]
    wider = int(spans[1] > spans[0])
    if too_large[wider] and (not too_large[1 - wider] or spans[wider] > 10 * spans[1 - wider]):
        return wider
    if trend(both[0]) > 0 and max(both[1]) <= 1.05 < max(both[0]):
        return 0
    in_order = trend(both[wider]) > 0 and not too_large[1 - wider]
    return wider if in_order and spans[wider] > (2 if wider == 0 else 10) * spans[1 - wider] else None


def propose_pair(table: FileTable) -> None:
    """Suction and water among columns with unknown headings, where a unit or the numbers leave no doubt."""
    if groups(table):
        return
    numeric = numeric_columns(table)
    free = [
        c for c in numeric if not c.role and not is_mass(c.heading) and not _NOT_SUCTION.search(c.heading)
    ]
    suctions = table.with_role("suction") or [
        column for column in free if heading_unit("suction", column.heading) in _PRESSURES
    ]
    waters = table.with_role(*WATER_ROLES)
    if len(numeric) == 2 and not (suctions and waters):
        others = [column for column in free if column not in suctions]
        suctions = suctions or [
            c for c in others if heading_unit("suction", c.heading) and (waters or len(others) > 1)
        ]
        waters = waters or [c for c in others if heading_unit("water", c.heading)]
        others = [column for column in others if column not in suctions + waters]
        if len(others) == 2:
            points = [p for p in zip(*map(table.numbers, others), strict=True) if None not in p]
            at = _bare_suction([p[0] or 0.0 for p in points], [p[1] or 0.0 for p in points])
            suctions, waters = ([], []) if at is None else ([others[at]], [others[1 - at]])
        else:
            suctions, waters = suctions or others, waters or (others if suctions else [])
    if len(suctions) == 1 and waters and suctions[0] not in waters:
        for column, role in ((suctions[0], "suction"), (waters[0], "water")):
            if not column.role:
                column.role = column.guess = role


def prefer_suction_to_pressure(table: FileTable) -> None:
    """An axis-translation sheet gives the air and water pressures beside the suction, their difference."""
    columns = table.with_role("suction")
    parts = [each for each in columns if re.search(r"(?i)(air|water)\W+pressure", each.heading)]
    if len(parts) == 2 and len(columns) == 3:
        for column in parts:
            column.role = ""


def drop_repeated_suctions(table: FileTable) -> None:
    """The same suctions in a second unit, or the same again, say nothing new."""
    kept: list[np.ndarray] = []
    columns = [column for column in table.with_role("suction") if column.unit]
    for column in sorted(columns, key=lambda each: each.unit == "pF") if len(columns) > 1 else []:
        unit = ROLE_UNITS["suction"][column.unit or ""]
        values = np.abs([np.nan if v is None else unit.to_core(v) for v in table.numbers(column)])
        tolerance = (
            0.0 if all(each.unit == column.unit for each in columns) else 0.13 if unit.logarithmic else 0.03
        )
        if any(
            np.allclose(values[other != 0], other[other != 0], tolerance, equal_nan=True) for other in kept
        ):
            column.role = ""
        else:
            kept.append(values)


def stated_gs(layout: Layout, table: FileTable) -> float | None:
    """Roughly, a Gs that the file or the user gives for this table."""
    own = [value for column in table.with_role("gs") for value in table.numbers(column)]
    labelled = [rough_number(p.content) for p in (*table.properties, *layout.properties) if p.role == "gs"]
    gs = next(filter(None, [*own, *labelled, layout.gs]), None)
    return gs / 1000 if gs and gs > 500 else gs


def may_be_moisture_ratio(layout: Layout, table: FileTable, column: FileColumn) -> bool:
    """Whether a column would overfill the voids as w, and just fits them as water over solids by volume."""
    ratios = table.with_role("void_ratio")
    if not ratios:
        return False
    scale = 0.01 if column.unit == "%" else 1.0
    ratio = min(ratios, key=lambda each: abs(each.index - column.index))
    points = zip(table.numbers(column), table.numbers(ratio), strict=True)
    filled = sorted(water * scale / e for water, e in points if water and e)
    gs = stated_gs(layout, table) or _LIGHT_SOLIDS
    return len(filled) > 2 and filled[-2] * gs > 1.4 and filled[-2] < 1.15

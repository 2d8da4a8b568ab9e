"""A tab's tables: listings of readings, which an import reads back, and tables of results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.units import Display
from soilcurve.bench.instruments import METHODS
from soilcurve.bench.readings import Readings
from soilcurve.bench.reduction import is_derived
from soilcurve.chain.kinds import kind_at
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.manifest import CALCULATED, Heading, ReadingsTable, listed, written
from soilcurve.records.specimen import Cell
from soilcurve.views.tables import Column, Table
from soilcurve.writers.workbook.live import LiveFormulas
from soilcurve.writers.workbook.page import Formula, OutputCell, Page, calculated, plain
from soilcurve.writers.workbook.scope import NameScope, PlacedColumn
from soilcurve.writers.workbook.styles import SCIENTIFIC, number_format

_SPARE_ROWS = 3
_SPARE_LOOKS = {"": "formula", "time": "text input"}
_DISPLAY = Display()
_USE = "Use in fit"


def label(field: Field) -> str:
    """'Suction, ψ (kPa)'. A bare 'water content' would leave a reader in doubt of its kind."""
    title = "Gravimetric water content" if field in (fields.W, fields.WATER["w"]) else field.title
    return _DISPLAY.label(field.named(title), field.quantity)


def input_cell(cell: Cell, quantity: str) -> OutputCell:
    value = written(cell, quantity)
    return OutputCell(value, "input", SCIENTIFIC if quantity == "k" else _as_typed(value), entered=True)


def _as_typed(value: Cell) -> str:
    """The format of a reading: all of its digits, unless a conversion has given it too many."""
    if isinstance(value, float) and (0 < abs(value) < 1e-4 or len(f"{value:.12g}") > 8):
        return number_format(value, 5)
    return "General"


def shown(values: Array, quantity: str) -> list[float]:
    found: list[float] = _DISPLAY.unit(quantity).from_core(values).tolist()
    return found


def column_format(column: Column) -> str:
    if column.scale:
        return number_format(_DISPLAY.unit(column.quantity).from_core(column.scale), 5)
    sizes = np.abs(shown(column.values, column.quantity) if column.values is not None else [])
    sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
    if not len(sizes):
        return "General"
    return SCIENTIFIC if sizes.min() < sizes.max() / 1e4 else number_format(float(np.median(sizes)), 4)


@dataclass
class _Strip:
    """One column's heading and cells. An import reads it into `field`, if it has one."""

    heading: str
    cells: Sequence[OutputCell]
    field: str = ""
    quantity: str = ""


def _columns(table: Table, live: LiveFormulas) -> list[Column]:
    """The view's columns, with every raw reading that some row has, whichever method's table shows it."""
    there = {each.field.name for each in table.columns if each.field}
    hidden = [
        Column.of(each)
        for each in (kind_at(table.path).raw if table.path else ())
        if each.name not in there and any(getattr(row, each.name) is not None for row in table.records)
    ]
    inputs = [each for each in table.columns if each.field]
    inputs.sort(key=lambda each: each.field is not fields.TIME)  # only the first column is wide enough for it
    others = [each for each in table.columns if not each.field and not (table.path and each.texts)]
    return [*inputs, *hidden, *others, *live.added]


def _entered(table: Table, column: Column) -> _Strip:
    assert column.field
    name, number = column.field.name, column_format(column)
    if column.field is fields.TIME:
        times = [OutputCell(row.time, "text input", entered=True) for row in table.records]
        return _Strip(label(column.field), times, name)
    derived = [] if column.values is None else shown(column.values, column.quantity)
    cells = [
        calculated(derived[i], None, number)
        if derived and is_derived(row, name)
        else input_cell(listed(row, name), column.quantity)
        for i, row in enumerate(table.records)
    ]
    return _Strip(label(column.field), cells, name, column.quantity)


def _worked_out(column: Column, formulas: Sequence[str | None]) -> _Strip:
    heading = _DISPLAY.label(column.symbol, column.quantity)
    if column.values is None:
        return _Strip(heading, [OutputCell(text, "value") for text in column.texts or ()])
    number, values = column_format(column), shown(column.values, column.quantity)
    numbers = [_as_typed(value) if column.exact else number for value in values]
    return _Strip(heading, [calculated(*each) for each in zip(values, formulas, numbers, strict=True)])


def _use(table: Table, included: Sequence[bool], links: Sequence[str]) -> _Strip:
    words = ["yes" if each else "no" for each in included]
    if table.path:
        return _Strip(_USE, [OutputCell(word, "input", entered=True) for word in words], "included")
    return _Strip(_USE, [OutputCell(Formula(*pair), "formula") for pair in zip(links, words, strict=True)])


@dataclass(frozen=True)
class FittedReadings:
    """The `readings` behind a tab's fit, and whether the user has `included` each."""

    readings: Readings
    included: Sequence[bool]


def write_table(
    page: Page, scope: NameScope, prefix: str, table: Table, live: LiveFormulas, fitted: FittedReadings | None
) -> None:
    """With `fitted`, the table ends in the squared errors, which the tab's SSE adds up."""
    title = table.title if table.path else f"{table.title} {CALCULATED}"
    page.section(title)
    columns, count, first = _columns(table, live), len(table.indices), page.row + 1
    keys = [each.key for each in columns] + ["use"] * bool(table.path or fitted) + ["squares"] * bool(fitted)
    values = {each.key: each.values for each in columns if each.values is not None}
    methods: list[Any] = [getattr(row, "method", "") for row in table.records]
    metered = frozenset(row for row, method in enumerate(methods) if method == "chilled-mirror")
    for index, key in enumerate(keys):
        signed = metered if key == fields.SUCTION.name else frozenset()
        scope.columns[f"{prefix}:{key}"] = PlacedColumn(page.name, index, first, signed)

    def down(formula: str) -> list[str]:
        return scope.down(formula, prefix, page.name, count)

    def strip(column: Column) -> _Strip:
        if column.field:
            return _entered(table, column)
        is_live = column.key in live.columns and np.isfinite(values[column.key]).any()
        return _worked_out(column, down(live.columns[column.key]) if is_live else [None] * count)

    strips = [strip(each) for each in columns]
    if table.path:
        strips.append(_use(table, [row.included for row in table.records], []))
    elif fitted:
        strips.append(_use(table, fitted.included, down("[sw:use]")))
    if fitted:
        error = next(each for each in columns if each.key == "error")
        squares = np.square(shown(values["error"], error.quantity))
        # A row that is left out counts as zero, and so can be let in again. One that is unusable is blank.
        squares = np.where(fitted.readings.used, squares, np.where(fitted.included, np.nan, 0 * squares))
        strips.append(
            _worked_out(
                Column("squares", "Squared error", values=squares), down('IF([use]="no",0,[error]^2)')
            )
        )
        for name, key in (("readings", live.measured), ("use", "use"), ("squares", "squares")):
            page.name_cells(scope.named(f"{prefix}_{name}"), keys.index(key), first, first + count - 1)
    if any(methods):
        names = [OutputCell(METHODS[each] if each else None, "text input", entered=True) for each in methods]
        strips.append(_Strip("Method", names, "method"))

    page.headings(each.heading for each in strips)
    for row in zip(*(each.cells for each in strips), strict=True):
        page.line(*row, reading=bool(table.path))
    if table.path:
        for _ in range(_SPARE_ROWS):
            page.line(
                *(OutputCell(None, _SPARE_LOOKS.get(each.field, "input")) for each in strips), reading=True
            )
        headings = tuple(
            Heading(plain(each.heading), each.field, each.quantity) for each in strips if each.field
        )
        page.block.listings.append(ReadingsTable(plain(title), table.path, headings))

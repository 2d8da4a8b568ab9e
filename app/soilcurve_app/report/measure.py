"""The report's look: how each kind of block becomes pieces. Lengths are in pixels at 96 to the inch."""

import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPainter

from soilcurve_app.look.theme import LIGHT
from soilcurve_app.look.typeset import typeset
from soilcurve_app.report.blocks import Block, Chart, Formula, LongTable, Prose, TwoColumns
from soilcurve_app.report.layout.pieces import (
    Piece,
    kept_with_next,
    padded,
    plot,
    side_by_side,
    space,
    stacked,
)
from soilcurve_app.report.layout.tables import Column, TableLayout, TableStyle
from soilcurve_app.report.layout.text import LEFT, RIGHT, TextStyle, html_pieces

_RULE_COLOUR = "#c9ced4"
_STYLE_SHEET = f"""
h1, h2 {{ color: {LIGHT.accent} }}
h1, h2, h3, p {{ margin: 0 }}
.label {{ color: {LIGHT.muted} }}
td.label {{ padding-right: 8px }}
.headline {{ font-weight: 600; color: {LIGHT.accent} }}
.reference {{ margin-left: 16px; text-indent: -16px }}
table.ruled {{ border-collapse: collapse }}
table.ruled td, table.ruled th {{ border-bottom: 1px solid {_RULE_COLOUR}; padding: 1px 3px }}
table.ruled th {{ background: {LIGHT.calculated}; font-weight: normal }}
"""
BODY = TextStyle(10, LIGHT.text, style_sheet=_STYLE_SHEET)
_TABLE = TableStyle(
    cells=BODY,
    headings=BODY,
    heading_background=LIGHT.calculated,
    rule_colour=_RULE_COLOUR,
    muted_colour=LIGHT.muted,
    cell_padding=4,
    heading_padding=1,
    max_stretch=1.6,
)

_GAP = 3.0  # below each block
_COLUMN_GAP = 14.0
_MAX_COLUMN_HEIGHT = 0.7  # of the page; taller columns go one below the other, where a page can divide them
_FORMULA_SIZE = 11
_PLOT_REDUCTION = 1.4

_MAX_PANELS = 4
_MIN_PANEL_ROWS = 4
_MAX_PANEL_ROWS = 20  # in one piece

_HEIGHT_FOR_ONE_CHART = 200
_HEIGHT_FOR_THREE_CHARTS = 520
_MAX_WIDE_CHART = 430  # these heights include the caption
_MAX_NARROW_CHART = 270
_WIDE_CAPTION = 24
_NARROW_CAPTION = 36


def pieces_of(block: Block, page: QSizeF) -> list[Piece]:
    """The pieces of a block, on a page or in a column of this size."""
    if isinstance(block, Prose):
        return _prose(block, page)
    if isinstance(block, Formula):
        return [_formula(block, page)]
    if isinstance(block, Chart):
        return [_chart(block, page)]
    if isinstance(block, LongTable):
        return _long_table(block, page)
    if isinstance(block, TwoColumns):
        return _two_columns(block, page)
    raise TypeError(f"A {type(block).__name__} cannot stand in a column.")


def charts_that_fit(charts: Sequence[Chart], height: float) -> list[Block]:
    """The first chart across the page and the next two below it, or as much of that as this height holds."""
    if len(charts) >= 3 and height > _HEIGHT_FOR_THREE_CHARTS:
        wide_height = min(0.58 * height, _MAX_WIDE_CHART) - _WIDE_CAPTION
        narrow_height = min(0.42 * height, _MAX_NARROW_CHART) - _NARROW_CAPTION
        left = replace(charts[1], height=narrow_height)
        right = replace(charts[2], height=narrow_height)
        return [replace(charts[0], height=wide_height), TwoColumns([left], [right])]
    if charts and height > _HEIGHT_FOR_ONE_CHART:
        return [replace(charts[0], height=min(height, _MAX_WIDE_CHART) - _WIDE_CAPTION)]
    return []


def _prose(prose: Prose, page: QSizeF) -> list[Piece]:
    pieces = [padded(piece, below=_GAP) for piece in html_pieces(prose.html, page, BODY)]
    if prose.is_heading:
        return [kept_with_next(piece) for piece in [space(2 * _GAP), *pieces]]
    return pieces


def _formula(formula: Formula, page: QSizeF) -> Piece:
    box = typeset(formula.notation, _FORMULA_SIZE, page.width())

    def paint(painter: QPainter) -> None:
        BODY.apply(painter)
        box.draw(painter, 0, box.above)

    return padded(Piece(box.height, paint), _GAP, 2 * _GAP)


def _chart(chart: Chart, page: QSizeF) -> Piece:
    pieces = [plot(chart.drawing, QSizeF(page.width(), chart.height), _PLOT_REDUCTION), space(_GAP)]
    if chart.caption:
        pieces += _prose(Prose(f'<p class="label" align="center">{chart.caption}</p>'), page)
    return stacked(pieces)


def _long_table(table: LongTable, page: QSizeF) -> list[Piece]:
    columns = []
    for index, heading in enumerate(table.headings):
        cells = [row[index] for row in table.rows]
        has_words = any(cell[:1].isalpha() for cell in cells)
        unit_on_second_line = heading.replace(" (", "<br>(")
        columns.append(Column(unit_on_second_line, cells, LEFT if has_words else RIGHT))
    row_count = len(table.rows)
    max_panels = min(row_count // _MIN_PANEL_ROWS, _MAX_PANELS)
    layout = TableLayout(columns, page.width(), _TABLE, max_panels)

    piece_count = math.ceil(row_count / (_MAX_PANEL_ROWS * layout.panels))
    rows_per_piece = math.ceil(row_count / piece_count)
    pieces = []
    for first in range(0, row_count, rows_per_piece):
        rows = layout.rows[first : first + rows_per_piece]
        pieces.append(padded(layout.piece(rows), below=_GAP))
    return pieces


def _pieces_of_all(blocks: Sequence[Block], page: QSizeF) -> list[Piece]:
    return [piece for block in blocks for piece in pieces_of(block, page)]


def _two_columns(columns: TwoColumns, page: QSizeF) -> list[Piece]:
    left_width = (page.width() - _COLUMN_GAP) * columns.left_share
    right_width = page.width() - _COLUMN_GAP - left_width
    left = stacked(_pieces_of_all(columns.left, QSizeF(left_width, page.height())))
    right = stacked(_pieces_of_all(columns.right, QSizeF(right_width, page.height())))
    both = side_by_side([(0, left), (left_width + _COLUMN_GAP, right)])
    if both.height < _MAX_COLUMN_HEIGHT * page.height():
        return [padded(both, below=_GAP)]
    return _pieces_of_all([*columns.left, *columns.right], page)

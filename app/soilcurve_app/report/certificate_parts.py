"""The certificate's look: each of its parts as pieces. Lengths are in pixels at 96 to the inch."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage

from soilcurve import __version__
from soilcurve.views.certificate.content import ITEMS_TESTED, SUBJECT, TITLE, Certificate
from soilcurve.views.certificate.elements import FurtherTest, Particular, ReadingList
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.report.layout.pieces import (
    Piece,
    kept_with_next,
    line_by_line,
    on_background,
    padded,
    plot,
    rectangle,
    side_by_side,
    space,
    stacked,
)
from soilcurve_app.report.layout.tables import Column, TableLayout, TableStyle
from soilcurve_app.report.layout.text import LEFT, RIGHT, TextStyle, text_lines

_INK = "#15191e"
_GREY = "#555d66"
_LIGHT_GREY = "#c3c9d0"
_PALE_BLUE = "#eef2f6"
_NAVY = "#1b3d63"
_AMBER = "#fdf0d5"
_BROWN = "#7a4300"

_BODY = TextStyle(11, _INK, families=("Arial", "Helvetica", "Liberation Sans"), line_spacing=1.35)
_LABEL = replace(_BODY, colour=_GREY)
_SMALL_PRINT = replace(_LABEL, size=9)
_STRONG = replace(_BODY, colour=_NAVY, bold=True)
_HEADING = replace(_STRONG, size=12)
_TABLE = TableStyle(
    cells=replace(_BODY, size=10),
    headings=replace(_BODY, size=10, bold=True),
    heading_background=_PALE_BLUE,
    rule_colour=_LIGHT_GREY,
    muted_colour=_GREY,
    cell_padding=6,
    heading_padding=3,
    max_text_width=330,
)

_THIN_RULE = 0.7
_THICK_RULE = 1.5
_LABEL_WIDTH = 96
_COLUMN_GAP = 18
_MAX_LOGO = QSizeF(140, 58)
_LOGO_GAP = 14
_TITLE_WIDTH = 225
_TITLE_GAP = 10
_BANNER_INDENT = 10
_MAX_STATE_COLUMN_WIDTH = 130
_MIN_PANEL_ROWS = 4
_PLOT_REDUCTION = 1.25
_FURTHER_PLOT_HEIGHT = 215
_MAX_HEIGHT_BESIDE_PLOT = 300

_BOLD_PARTICULARS = ("name", "air_entry", "shrinkage_limit")
_COLUMNS_OF_WORDS = ("state", "method", "time", "source", "note")


def _text(html: str, width: float, style: TextStyle) -> Piece:
    return stacked(text_lines(html, width, style))


def _rule(width: float, thickness: float, colour: str, top: float, height: float) -> Piece:
    """A blank piece of this height, with a line across it at `top`."""
    line = padded(rectangle(width, thickness, colour), above=top)
    return replace(line, height=height)


def _one_line(text: str, width: float, style: TextStyle) -> str:
    """The user's text as rich text, cut short to this width."""
    return plain(style.elided(" ".join(text.split()), width))


def _split(
    particulars: Sequence[Particular], keys: Collection[str]
) -> tuple[list[Particular], list[Particular]]:
    """The particulars that have one of these keys, and the others."""
    matching = [particular for particular in particulars if particular.key in keys]
    others = [particular for particular in particulars if particular.key not in keys]
    return matching, others


def _labelled_lines(particulars: Sequence[Particular], width: float) -> list[Piece]:
    lines = []
    for particular in particulars:
        html = rich(particular.text) if particular.has_symbols else plain(particular.text)
        style = replace(_BODY, bold=particular.key in _BOLD_PARTICULARS)
        label = text_lines(particular.label, _LABEL_WIDTH, _LABEL)
        value = text_lines(html, width - _LABEL_WIDTH, style)
        lines += line_by_line([(0, label), (_LABEL_WIDTH, value)])
    return lines


def _table_columns(table: ReadingList) -> list[Column]:
    columns = []
    for key, heading in table.headings.items():
        cells = [row[key] for row in table.rows]
        align = LEFT if key in _COLUMNS_OF_WORDS else RIGHT
        columns.append(Column(rich(heading).replace("\n", "<br>"), cells, align))
    return columns


def _table_layout(table: ReadingList, width: float) -> TableLayout:
    max_panels = max(math.ceil(len(table.rows) / _MIN_PANEL_ROWS), 2)
    return TableLayout(_table_columns(table), width, _TABLE, max_panels, table.left_out)


@dataclass(frozen=True)
class LongTable:
    """A table that may run over pages, and what goes above and below its rows on each of them."""

    layout: TableLayout
    first_head: Piece
    later_head: Piece
    legend: Piece

    def piece(self, rows: range) -> Piece:
        head = self.later_head if rows.start else self.first_head
        return stacked([head, self.layout.piece(rows), self.legend])


def _logo(contents: bytes) -> tuple[Piece, float]:
    """The laboratory's logo, and the width that it takes from the letterhead."""
    image = QImage.fromData(contents)
    if image.isNull():
        return space(0), 0.0
    size = QSizeF(image.size()).scaled(_MAX_LOGO, Qt.AspectRatioMode.KeepAspectRatio)
    logo = Piece(size.height(), lambda painter: painter.drawImage(QRectF(QPointF(), size), image))
    return logo, size.width() + _LOGO_GAP


class CertificateParts:
    """The parts of one certificate, for pages with text of this width."""

    def __init__(self, certificate: Certificate, width: float) -> None:
        self._certificate = certificate
        self._width = width

    def opening(self) -> list[Piece]:
        """Everything above the plots."""
        return [
            *self._letterhead(),
            *self._provisional_banner(),
            *self._job_and_sample(),
            *self._test(),
            *self._specimen(),
            self._heading("Results"),
            *_labelled_lines(self._certificate.results, self._width),
            space(4),
        ]

    def plots(self, height: float) -> Piece:
        drawings = self._certificate.drawings
        size = QSizeF(self._width / len(drawings), height)
        columns = []
        for index, drawing in enumerate(drawings):
            columns.append((index * size.width(), plot(drawing, size, _PLOT_REDUCTION)))
        return kept_with_next(side_by_side(columns))

    def caption(self) -> Piece:
        return _text(rich(self._certificate.caption), self._width, _SMALL_PRINT)

    def readings(self) -> LongTable:
        """The drying test's readings, between their heading and their legend."""
        certificate = self._certificate
        title = "Readings of the drying test" if certificate.further_tests else "Readings"
        layout = _table_layout(certificate.readings, self._width)
        legend = self._legend(certificate.legend, self._width)
        return LongTable(layout, self._heading(title), self._heading(f"{title}, continued"), legend)

    def further_test(self, test: FurtherTest) -> Piece | LongTable:
        """A test's section. Its readings go beside its plot if they have room there, and otherwise below."""
        heading = self._heading(test.title)
        if test.drawing is None:
            top = stacked(_labelled_lines(test.particulars, self._width))
        else:
            width = (self._width - _COLUMN_GAP) / 2
            figure = plot(test.drawing, QSizeF(width, _FURTHER_PLOT_HEIGHT), _PLOT_REDUCTION)
            layout = _table_layout(test.readings, width)
            table = stacked([space(4), layout.piece(layout.rows), self._legend(test.legend, width)])
            if layout.needed_width <= width and table.height <= _MAX_HEIGHT_BESIDE_PLOT:
                lines = _labelled_lines(test.particulars, self._width)
                beside = side_by_side([(0, figure), (width + _COLUMN_GAP, table)])
                return stacked([heading, *lines, space(4), beside])
            lines = _labelled_lines(test.particulars, width)
            top = side_by_side([(0, figure), (width + _COLUMN_GAP, padded(stacked(lines), above=4))])
        return LongTable(
            _table_layout(test.readings, self._width),
            stacked([heading, top, space(4)]),
            self._heading(f"{test.title}, continued"),
            self._legend(test.legend, self._width),
        )

    def closing(self) -> list[Piece]:
        """Everything below the readings: the remarks, the signatures and the statements."""
        certificate = self._certificate
        pieces = []
        if certificate.remarks:
            pieces.append(self._heading("Remarks"))
            pieces += _labelled_lines(certificate.remarks, self._width)
        ending = _text(f"{ITEMS_TESTED} End of the certificate.", self._width, _SMALL_PRINT)
        statement = text_lines(plain(certificate.laboratory.statement), self._width, _SMALL_PRINT)
        pieces.append(kept_with_next(padded(self._signatures(), below=6)))
        pieces += [*statement, ending]
        return pieces

    def running_head(self) -> list[Piece]:
        """The top of every page but the first."""
        width = self._width
        name = _one_line(self._certificate.laboratory.name, 0.55 * width, _STRONG)
        if self._certificate.provisional:
            title = _text(f"{TITLE}, provisional", width, replace(_STRONG, colour=_BROWN, align=RIGHT))
        else:
            title = _text(TITLE, width, replace(_STRONG, align=RIGHT))
        line = side_by_side([(0, _text(name, width, _STRONG)), (0, title)])
        return [line, _rule(width, _THICK_RULE, _NAVY, top=3, height=8)]

    def identity(self) -> str:
        """The report number and the specimen's name, for the footer."""
        return " · ".join(filter(None, [self._certificate.number, self._certificate.name]))

    def footer(self, identity: str, number: int, page_count: int) -> Piece:
        width = self._width
        left = _one_line(identity, 0.52 * width, replace(_SMALL_PRINT, bold=True))
        right = f"Made with soilcurve {__version__} · <b>Page {number} of {page_count}</b>"
        line = side_by_side(
            [
                (0, _text(left, width, _SMALL_PRINT)),
                (0, _text(right, width, replace(_SMALL_PRINT, align=RIGHT))),
            ]
        )
        return stacked([_rule(width, _THIN_RULE, _LIGHT_GREY, top=10, height=14), line])

    def _heading(self, title: str) -> Piece:
        rule = _rule(self._width, _THIN_RULE, _LIGHT_GREY, top=0, height=5)
        return kept_with_next(stacked([space(9), _text(title, self._width, _HEADING), rule]))

    def _legend(self, text: str, width: float) -> Piece:
        return padded(_text(rich(text), width, _SMALL_PRINT), above=3)

    def _in_columns(self, groups: Sequence[Sequence[Particular]]) -> list[Piece]:
        pitch = (self._width + _COLUMN_GAP) / len(groups)
        columns = []
        for index, group in enumerate(groups):
            columns.append((index * pitch, _labelled_lines(group, pitch - _COLUMN_GAP)))
        return line_by_line(columns)

    def _letterhead(self) -> list[Piece]:
        laboratory = self._certificate.laboratory
        logo, sender_left = _logo(laboratory.logo)
        title_left = self._width - _TITLE_WIDTH
        sender_width = title_left - _TITLE_GAP - sender_left
        address = "\n".join(filter(None, [laboratory.address, laboratory.contact]))
        sender = [
            _text(plain(laboratory.name), sender_width, replace(_STRONG, size=14)),
            _text(plain(address), sender_width, replace(_LABEL, size=10)),
        ]
        subtitle_style = replace(_BODY, align=RIGHT)
        title = [
            _text(TITLE, _TITLE_WIDTH, replace(_STRONG, size=21, align=RIGHT)),
            _text(SUBJECT, _TITLE_WIDTH, subtitle_style),
        ]
        if number := self._certificate.number:
            title.append(_text(f"Report number <b>{plain(number)}</b>", _TITLE_WIDTH, subtitle_style))
        title.append(
            _text(f"Date of issue {plain(self._certificate.issue.date)}", _TITLE_WIDTH, subtitle_style)
        )
        return [
            side_by_side([(0, logo), (sender_left, stacked(sender)), (title_left, stacked(title))]),
            _rule(self._width, _THICK_RULE, _NAVY, top=6, height=9),
        ]

    def _provisional_banner(self) -> list[Piece]:
        reason = self._certificate.provisional
        if not reason:
            return []
        html = f"<b>PROVISIONAL: not a final result.</b> {rich(reason)}"
        text = _text(html, self._width - 2 * _BANNER_INDENT, replace(_BODY, colour=_BROWN))
        banner = side_by_side([(_BANNER_INDENT, padded(text, 6, 6))])
        return [space(5), on_background(banner, self._width, _AMBER)]

    def _job_and_sample(self) -> list[Piece]:
        job = self._certificate.job
        full_width, identifiers = _split(self._certificate.sample, ("description", "preparation"))
        return [
            self._heading("Job and sample" if job else "Sample"),
            *self._in_columns([group for group in (job, identifiers) if group]),
            *_labelled_lines(full_width, self._width),
        ]

    def _test(self) -> list[Piece]:
        sentences, others = _split(self._certificate.test, ("paper", "datum", "deviations"))
        conditions, method = _split(others, ("date", "temperature"))
        groups = [method, conditions] if conditions else [method]
        return [self._heading("Test"), *self._in_columns(groups), *_labelled_lines(sentences, self._width)]

    def _specimen(self) -> list[Piece]:
        particulars = self._certificate.specimen
        states = self._certificate.states
        if not particulars and not states.rows:
            return []
        pieces = [self._heading("Specimen")]
        pieces += self._in_columns([particulars[0::3], particulars[1::3], particulars[2::3]])
        if states.rows:
            width = min(self._width, _MAX_STATE_COLUMN_WIDTH * len(states.headings))
            table = TableLayout(_table_columns(states), width, _TABLE, muted_rows=states.left_out)
            pieces += [space(4), table.piece(table.rows)]
        return pieces

    def _signatures(self) -> Piece:
        signatories = self._certificate.signatures
        pitch = (self._width + _COLUMN_GAP) / len(signatories)
        width = pitch - _COLUMN_GAP
        signature = _text("Signature", width, _SMALL_PRINT)
        date = _text("Date", 0.3 * pitch, _SMALL_PRINT)
        line_to_sign_on = stacked(
            [
                _rule(width, _THIN_RULE, _GREY, top=23, height=25),
                side_by_side([(0, signature), (0.68 * pitch, date)]),
            ]
        )
        names = []
        lines = []
        for index, signatory in enumerate(signatories):
            role = text_lines(signatory.label, width, _STRONG)
            name = text_lines(plain(signatory.text), width, _BODY) or [space(_BODY.line_height())]
            names.append((index * pitch, stacked([*role, *name])))
            lines.append((index * pitch, line_to_sign_on))
        return stacked([space(14), side_by_side(names), side_by_side(lines)])

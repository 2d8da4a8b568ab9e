"""Setting a certificate out on pages: how high its plots are, and where its readings break."""

import math
from bisect import bisect_right

from PySide6.QtCore import QMarginsF

from soilcurve.views.certificate.content import Certificate
from soilcurve_app.report.certificate_parts import CertificateParts, LongTable
from soilcurve_app.report.layout.pages import Paginator
from soilcurve_app.report.layout.pieces import Piece, total_height

# Lengths are in pixels at 96 to the inch.
_MARGINS = QMarginsF(62, 46, 62, 66)  # left, top, right, bottom
_MIN_PLOT_HEIGHT = 170
_MAX_PLOT_HEIGHT = 360
_MAX_PAIRED_PLOT_HEIGHT = 288
_ROUNDING_ALLOWANCE = 1
_RUNNING_HEAD_ALLOWANCE = 30
_MIN_LINES = 4  # of readings on either side of a page break


def _height(section: Piece | LongTable) -> float:
    if isinstance(section, LongTable):
        return section.piece(section.layout.rows).height
    return section.height


class CertificatePages:
    """The pages of one certificate: its particulars, results, plots, readings, further tests and signatures."""

    def __init__(self, certificate: Certificate, paper: str) -> None:
        self._certificate = certificate
        self.paginator = Paginator(paper, _MARGINS, self._footer)
        self._parts = CertificateParts(certificate, self.paginator.body.width())
        self._lay_out()

    def _lay_out(self) -> None:
        paginator = self.paginator
        opening = self._parts.opening()
        caption = self._parts.caption()
        closing = self._parts.closing()
        readings = self._parts.readings()
        further = [self._parts.further_test(test) for test in self._certificate.further_tests]
        sections = [readings, *further]
        above_readings = total_height([*opening, caption])
        from_readings_on = sum(_height(section) for section in sections) + total_height(closing)
        plots = self._parts.plots(self._plot_height(above_readings, from_readings_on))

        paginator.running_head = self._parts.running_head()
        paginator.start_page(self._parts.identity())
        paginator.add([*opening, plots, caption])
        fits_this_page = from_readings_on <= paginator.height_left
        if self._fits_a_page(from_readings_on) and not fits_this_page:
            paginator.turn_page()
        for section in sections:
            self._add_section(section, total_height(closing) if section is sections[-1] else 0.0)
        paginator.add(closing)
        paginator.finish()

    def _plot_height(self, above_readings: float, from_readings_on: float) -> float:
        """What the whole certificate leaves of one page, or if that is too little, what its opening leaves."""
        height = self.paginator.body.height() - above_readings - _ROUNDING_ALLOWANCE
        if height - from_readings_on >= _MIN_PLOT_HEIGHT:
            height -= from_readings_on
        has_one_plot = len(self._certificate.drawings) == 1
        max_height = _MAX_PLOT_HEIGHT if has_one_plot else _MAX_PAIRED_PLOT_HEIGHT
        return min(max(height, _MIN_PLOT_HEIGHT), max_height)

    def _fits_a_page(self, height: float) -> bool:
        return height < self.paginator.body.height() - _RUNNING_HEAD_ALLOWANCE

    def _add_section(self, section: Piece | LongTable, closing_height: float) -> None:
        """Add a section, after which come signatures of this height. They are not left alone on a page."""
        if isinstance(section, LongTable):
            self._add_table(section, closing_height)
            return
        with_closing = section.height + closing_height
        if with_closing > self.paginator.height_left and self._fits_a_page(with_closing):
            self.paginator.turn_page()
        self.paginator.add([section])

    def _add_table(self, table: LongTable, closing_height: float) -> None:
        rows = table.layout.rows
        is_new_page = False
        while rows:
            lines = self._lines_for_this_page(table, rows, closing_height)
            if is_new_page and not lines:  # another page would have no more room
                lines = max(self._lines_that_fit(table, rows), 1)
            row_count = lines * table.layout.panels
            if row_count:
                self.paginator.add([table.piece(rows[:row_count])])
                rows = rows[row_count:]
            if rows:
                self.paginator.turn_page()
                is_new_page = True

    def _lines_that_fit(self, table: LongTable, rows: range) -> int:
        """How many lines of the table this page has room for. A line is a row of each panel, and may wrap."""
        panels = table.layout.panels
        counts = range(1, math.ceil(len(rows) / panels) + 1)
        room = self.paginator.height_left
        return bisect_right(counts, room, key=lambda lines: table.piece(rows[: lines * panels]).height)

    def _lines_for_this_page(self, table: LongTable, rows: range, closing_height: float) -> int:
        """How many lines of the table to print here. Some are held back if the signatures would stand alone."""
        lines_needed = math.ceil(len(rows) / table.layout.panels)
        lines_that_fit = self._lines_that_fit(table, rows)
        if lines_that_fit < lines_needed:
            lines = min(lines_that_fit, lines_needed - _MIN_LINES)
            return lines if lines >= _MIN_LINES else 0
        with_closing = table.piece(rows).height + closing_height
        if with_closing <= self.paginator.height_left:
            return lines_needed
        if lines_needed > 2 * _MIN_LINES:
            return lines_needed - _MIN_LINES
        return 0 if self._fits_a_page(with_closing) else lines_needed

    def _footer(self, title: str, number: int, page_count: int) -> Piece:
        return self._parts.footer(title, number, page_count)

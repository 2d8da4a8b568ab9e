"""Setting a certificate out on pages: how high its plots are, and where its readings break."""

import math

from PySide6.QtCore import QMarginsF

from soilcurve.views.certificate.content import Certificate
from soilcurve_app.report.certificate_parts import CertificateParts
from soilcurve_app.report.layout.pages import Paginator
from soilcurve_app.report.layout.pieces import Piece, total_height

# Lengths are in pixels at 96 to the inch.
_MARGINS = QMarginsF(62, 46, 62, 66)  # left, top, right, bottom
_MIN_PLOT_HEIGHT = 200
_MAX_PLOT_HEIGHT = 360
_MAX_PAIRED_PLOT_HEIGHT = 288
_ROUNDING_ALLOWANCE = 1
_RUNNING_HEAD_ALLOWANCE = 30
_MIN_LINES = 4  # of readings on either side of a page break


class CertificatePages:
    """The pages of one certificate: its particulars and results, plots, readings, remarks and signatures."""

    def __init__(self, certificate: Certificate, paper: str) -> None:
        self._certificate = certificate
        self.paginator = Paginator(paper, _MARGINS, self._footer)
        self._parts = CertificateParts(certificate, self.paginator.body.width())
        self._table = self._parts.readings_table()
        self._lay_out()

    def _lay_out(self) -> None:
        paginator = self.paginator
        opening = self._parts.opening()
        caption = self._parts.caption()
        closing = self._parts.closing()
        above_readings = total_height([*opening, caption])
        from_readings_on = self._readings(self._table.rows).height + total_height(closing)
        plots = self._parts.plots(self._plot_height(above_readings, from_readings_on))

        paginator.running_head = self._parts.running_head()
        paginator.start_page(self._parts.identity())
        paginator.add([*opening, plots, caption])
        fits_this_page = from_readings_on <= paginator.height_left
        fits_next_page = from_readings_on < paginator.body.height() - _RUNNING_HEAD_ALLOWANCE
        if fits_next_page and not fits_this_page:
            paginator.turn_page()
        self._add_readings(total_height(closing))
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

    def _readings(self, rows: range) -> Piece:
        return self._parts.readings(self._table.piece(rows), continued=rows.start > 0)

    def _add_readings(self, closing_height: float) -> None:
        rows = self._table.rows
        while rows:
            row_count = self._lines_for_this_page(rows, closing_height) * self._table.panels
            if row_count:
                self.paginator.add([self._readings(rows[:row_count])])
                rows = rows[row_count:]
            if rows:
                self.paginator.turn_page()

    def _lines_for_this_page(self, rows: range, closing_height: float) -> int:
        """How many lines of the table to print here. Some are held back if the signatures would stand alone."""
        line_height = self._table.row_height
        lines_needed = math.ceil(len(rows) / self._table.panels)
        height_after_first_line = self.paginator.height_left - self._readings(rows[:1]).height
        lines_that_fit = 1 + int(height_after_first_line // line_height)
        if lines_that_fit < min(lines_needed, _MIN_LINES):
            return 0
        table_fits = lines_needed <= lines_that_fit
        closing_fits_too = lines_needed + closing_height / line_height <= lines_that_fit
        if table_fits and not closing_fits_too and lines_needed > 2 * _MIN_LINES:
            return lines_needed - _MIN_LINES
        return lines_that_fit

    def _footer(self, title: str, number: int, page_count: int) -> Piece:
        return self._parts.footer(title, number, page_count)

"""Setting the engineering report out on pages."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from PySide6.QtCore import QMarginsF, QRectF
from PySide6.QtGui import QPainter

from soilcurve import __version__
from soilcurve_app.look.theme import LIGHT
from soilcurve_app.report import content
from soilcurve_app.report.blocks import FillingCharts, NewPage
from soilcurve_app.report.layout.pages import Paginator
from soilcurve_app.report.layout.pieces import Piece, padded
from soilcurve_app.report.layout.text import LEFT, RIGHT
from soilcurve_app.report.measure import BODY, charts_that_fit, pieces_of
from soilcurve_app.report.subjects import Report

_MARGINS = QMarginsF(64, 48, 56, 60)  # left, top, right, bottom
_FOOTER = replace(BODY, colour=LIGHT.muted)
_FOOTER_GAP = 14
_FOOTER_HEIGHT = 20
_FOOTER_TITLE_WIDTH = 420
_NEARLY_EMPTY = 0.05  # of the page's height


class ReportPages:
    """A report's pages, which are laid out as `steps` is run through.

    Each step is short, so that a window can respond between two. It gives the count of specimens done.
    """

    def __init__(self, report: Report, paper: str = "a4", sections: Collection[str] | None = None) -> None:
        self.paginator = Paginator(paper, _MARGINS, self._footer)
        self.steps = self._lay_out(report, content.section_keys(sections))

    def _lay_out(self, report: Report, section_keys: list[str]) -> Iterator[int]:
        paginator = self.paginator
        specimens_done = 0
        for block in content.report_blocks(report, section_keys):
            if isinstance(block, NewPage):
                paginator.start_page(block.title)
                specimens_done = block.specimens_done
            elif isinstance(block, FillingCharts):
                self._fill_page(block)
            else:
                paginator.add(pieces_of(block, paginator.body.size()))
            yield specimens_done
        paginator.finish()
        self._absorb_short_last_page()

    def _fill_page(self, filling: FillingCharts) -> None:
        paginator = self.paginator
        blocks = charts_that_fit(filling.charts, paginator.height_left)
        for block in blocks:
            paginator.add(pieces_of(block, paginator.body.size()))
        if blocks:
            paginator.close_page()

    def _absorb_short_last_page(self) -> None:
        """Move a last page of a few lines onto the one before, which is then printed a little smaller."""
        pages = self.paginator.pages
        if len(pages) <= 2:
            return
        previous, last = pages[-2:]
        is_short = last.used_height < _NEARLY_EMPTY * self.paginator.body.height()
        if is_short and previous.title == last.title:
            previous.pieces += last.pieces
            pages.pop()

    def _footer(self, title: str, number: int, page_count: int) -> Piece:
        def paint(painter: QPainter) -> None:
            box = QRectF(0, 0, self.paginator.body.width(), _FOOTER_HEIGHT)
            _FOOTER.apply(painter)
            painter.drawText(box, LEFT, _FOOTER.elided(title, _FOOTER_TITLE_WIDTH))
            painter.drawText(box, RIGHT, f"soilcurve {__version__} · page {number} of {page_count}")

        return padded(Piece(_FOOTER_HEIGHT, paint), above=_FOOTER_GAP)

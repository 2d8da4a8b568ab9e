"""Pouring a report's pieces onto pages, which the PDF and the preview both paint."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPageSize, QPainter

from soilcurve import __version__
from soilcurve.base.errors import InputError
from soilcurve_app.look.theme import LIGHT
from soilcurve_app.report import content
from soilcurve_app.report.blocks import FillingCharts, NewPage, Report
from soilcurve_app.report.pieces import Piece, filling, font, measured

DPI = 96
PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}


@dataclass
class ReportPage:
    """Its pieces by their tops, which fill it to the depth `used`."""

    footer: str
    pieces: list[tuple[float, Piece]] = field(default_factory=list)
    used: float = 0.0


class Pagination:
    """`pages` grows as `steps` is run through. Each step is short, and gives the count of specimens done."""

    def __init__(self, report: Report, paper: str = "a4", sections: Collection[str] | None = None) -> None:
        if paper not in PAPERS:
            raise InputError(f"There is no paper '{paper}'; choose one of {', '.join(PAPERS)}.")
        self.paper = QPageSize(PAPERS[paper])
        self.size = QSizeF(self.paper.sizePixels(DPI))
        self.text = QRectF(64, 48, self.size.width() - 120, self.size.height() - 108)
        self.pages: list[ReportPage] = []
        self.steps = self._pour(report, content.chosen(sections))

    def _pour(self, report: Report, keys: list[str]) -> Iterator[int]:
        room, done, waiting, closed = self.text.size(), 0, list[Piece](), False
        for block in content.blocks(report, keys):
            parts = [block]
            if isinstance(block, NewPage):
                self._place(waiting, closed)
                self.pages.append(ReportPage(block.footer))
                done, waiting, closed = block.done, [], False
            elif isinstance(block, FillingCharts):
                parts = filling(block.charts, room.height() - self.pages[-1].used)
            for piece in (piece for part in parts for piece in measured(part, room)):
                waiting.append(piece)
                if not piece.leads:
                    self._place(waiting, closed)
                    waiting, closed = [], False
            closed = closed or (isinstance(block, FillingCharts) and bool(parts))
            yield done
        self._place(waiting, closed)
        self._take_back()

    def _take_back(self) -> None:
        """A last page of a few lines joins the one before, which is then printed a little smaller."""
        if len(self.pages) > 2 and self.pages[-1].used < 0.05 * self.text.height():
            before, last = self.pages[-2:]
            if before.footer == last.footer:
                before.pieces += [(before.used + top, each) for top, each in last.pieces]
                before.used += self.pages.pop().used

    def _place(self, pieces: list[Piece], afresh: bool) -> None:
        if not pieces:
            return
        page = self.pages[-1]
        if page.used and (afresh or page.used + sum(each.height for each in pieces) > self.text.height()):
            self.pages.append(page := ReportPage(page.footer))
        for each in pieces:
            page.pieces.append((page.used, each))
            page.used += each.height

    def paint(self, painter: QPainter, index: int) -> None:
        page, text = self.pages[index], self.text
        painter.save()
        painter.translate(text.topLeft())
        if page.used > text.height():  # smaller is better than cut off
            painter.scale(text.height() / page.used, text.height() / page.used)
        for top, piece in page.pieces:
            piece.draw(painter, 0, top)
        painter.restore()
        foot = QRectF(text.left(), text.bottom() + 14, text.width(), 20)
        painter.setFont(font())
        painter.setPen(QColor(LIGHT.muted))
        name = QFontMetricsF(font()).elidedText(page.footer, Qt.TextElideMode.ElideRight, 420)
        painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, name)
        number = f"soilcurve {__version__} · page {index + 1} of {len(self.pages)}"
        painter.drawText(foot, Qt.AlignmentFlag.AlignRight, number)

    def image(self, index: int, scale: float) -> QImage:
        image = QImage((self.size * scale).toSize(), QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            self.paint(painter, index)
        return image

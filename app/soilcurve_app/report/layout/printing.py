"""Sending pages to a printer."""

from collections.abc import Iterable

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPainter
from PySide6.QtPrintSupport import QPrinter

from soilcurve.base.errors import Cancelled, InputError
from soilcurve.records.laboratory import PAPERS
from soilcurve_app.report.layout.pages import DPI, Paginator, paper_size


def new_printer(title: str, paper: str) -> QPrinter:
    """The default printer, set up for a document of this title on "a4" or "letter"."""
    printer = QPrinter()
    printer.setDocName(title)
    printer.setPageSize(paper_size(paper))
    return printer


def loaded_paper(printer: QPrinter, otherwise: str) -> str:
    """The paper that was chosen for the printer, if pages can be laid out for it."""
    chosen = printer.pageLayout().pageSize()
    return next((paper for paper in PAPERS if paper_size(paper).isEquivalentTo(chosen)), otherwise)


def print_pages(printer: QPrinter, paper: str, pages: Iterable[tuple[Paginator, int]]) -> None:
    """Print these pages, which were laid out for `paper`. They are scaled to fit any other sheet."""
    printer.setFullPage(True)
    printer.setResolution(DPI)  # a plot's lines are so many of the device's dots wide
    sheet = printer.pageLayout().fullRectPixels(printer.resolution())
    page = QSizeF(paper_size(paper).sizePixels(DPI))
    scale = min(sheet.width() / page.width(), sheet.height() / page.height())
    failure = InputError("The pages could not be printed. Check the printer, or save a PDF and print that.")
    painter = QPainter()
    if not painter.begin(printer):
        raise failure
    try:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.scale(scale, scale)
        for pages_printed, (document, index) in enumerate(pages):
            if pages_printed and not printer.newPage():
                raise failure
            document.paint(painter, index)
    except Cancelled:
        printer.abort()
        raise
    finally:
        painter.end()
    if printer.printerState() == QPrinter.PrinterState.Error:
        raise failure

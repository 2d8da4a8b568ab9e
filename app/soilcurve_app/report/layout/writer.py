"""Writing pages to a PDF file, with their text, plots and equations as vectors."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPainter, QPdfWriter

from soilcurve import __version__
from soilcurve.writers.atomic import write_file
from soilcurve_app.report.layout.pages import DPI, Paginator, paper_size


def write_pdf(path: Path, title: str, paper: str, pages: Iterable[tuple[Paginator, int]]) -> None:
    """Write these pages, each given by its document and its index there.

    `pages` may be a generator that reports progress. If it raises, as on Cancel, no file is written.
    """
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(paper_size(paper))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(DPI)
    writer.setTitle(title)
    writer.setCreator(f"soilcurve {__version__}")
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for pages_written, (document, index) in enumerate(pages):
            if pages_written:
                writer.newPage()
            document.paint(painter, index)
    write_file(path, bytes(buffer.data().data()))

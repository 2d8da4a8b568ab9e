"""The engineering report as a PDF, with its text, plots and equations as vectors."""

from collections.abc import Collection, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPainter, QPdfWriter

from soilcurve import Analysis, __version__
from soilcurve.base.errors import Progress, no_progress
from soilcurve.records.project import Project
from soilcurve.views.elements import Context
from soilcurve.writers.atomic import write_file
from soilcurve_app.report.blocks import Report, ReportSpecimen
from soilcurve_app.report.pages import DPI, Pagination


def write_report(
    subjects: Sequence[tuple[Analysis, Context]],
    path: Path,
    progress: Progress = no_progress,
    *,
    paper: str = "a4",
    sections: Collection[str] | None = None,
    project: Project | None = None,
) -> None:
    """Needs a QApplication, but no display.

    `paper` is "a4" or "letter", `sections` are keys of `content.SECTIONS`, and `project` gives the job.
    """
    report = Report([ReportSpecimen(*each) for each in subjects], project or Project())
    laid, count = Pagination(report, paper, sections), len(subjects)
    for done in laid.steps:
        progress(done * 30 // count, 100)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(laid.paper)
    writer.setPageMargins(QMarginsF())
    writer.setResolution(DPI)
    writer.setTitle(report.title)
    writer.setCreator(f"soilcurve {__version__}")
    with QPainter(writer) as painter:
        for index in range(len(laid.pages)):
            progress(30 + index * 70 // len(laid.pages), 100)
            if index:
                writer.newPage()
            laid.paint(painter, index)
    write_file(path, bytes(buffer.data().data()))

"""Certificates as a PDF file, on paper, and as pictures for the preview. All need a QApplication, but no display."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrinter

from soilcurve.base.errors import Progress, no_progress
from soilcurve.views.certificate.content import TITLE, Certificate
from soilcurve_app.report.certificate_pages import CertificatePages
from soilcurve_app.report.layout.pages import Paginator
from soilcurve_app.report.layout.printing import loaded_paper, print_pages
from soilcurve_app.report.layout.writer import write_pdf

_MAX_PREVIEW_PAGES = 6


def _pages(
    certificates: Sequence[Certificate], paper: str, progress: Progress
) -> Iterator[tuple[Paginator, int]]:
    for certificates_done, certificate in enumerate(certificates):
        paginator = CertificatePages(certificate, paper).paginator
        for index in range(len(paginator.pages)):
            progress(certificates_done, len(certificates))
            yield paginator, index


def write_certificates(
    certificates: Sequence[Certificate], path: Path, paper: str = "a4", progress: Progress = no_progress
) -> None:
    """Write the certificates to one file. Each starts on a new page, and numbers its own pages."""
    title = f"{TITLE}: {certificates[0].name}" if len(certificates) == 1 else f"{TITLE}s"
    write_pdf(path, title, paper, _pages(certificates, paper, progress))


def print_certificates(
    certificates: Sequence[Certificate], printer: QPrinter, paper: str, progress: Progress = no_progress
) -> None:
    """Print the certificates as one job. They are laid out for the printer's A4 or Letter, or else for `paper`."""
    paper = loaded_paper(printer, paper)
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    print_pages(printer, paper, _pages([*certificates] * copies, paper, progress))


def preview_pages(certificate: Certificate, paper: str, pixel_ratio: float) -> tuple[list[QImage], int]:
    """Pictures of the certificate's first pages, and the count of all its pages."""
    paginator = CertificatePages(certificate, paper).paginator
    page_count = len(paginator.pages)
    images = [paginator.image(index, pixel_ratio) for index in range(min(page_count, _MAX_PREVIEW_PAGES))]
    return images, page_count

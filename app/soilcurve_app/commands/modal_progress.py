"""Progress of work that cannot go to the worker. A PDF is drawn on the window's thread, since plots are widgets."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from soilcurve.base.errors import Cancelled, Progress


@contextmanager
def modal_progress(parent: QWidget, title: str) -> Iterator[Progress]:
    """Show a progress dialog, and give the function that moves it. That raises `Cancelled` after Cancel."""
    dialog = QProgressDialog(title, "Cancel", 0, 100, parent)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.show()

    def progress(done: int, total: int) -> None:
        dialog.setValue(100 * done // total)
        QApplication.processEvents()  # setting the same value again would not let Cancel through
        if dialog.wasCanceled():
            raise Cancelled

    try:
        yield progress
    finally:
        dialog.reset()
        dialog.deleteLater()

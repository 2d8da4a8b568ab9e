"""The project's page: one table with a row for each specimen."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from soilcurve.views.overview import summary_table
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.worker import Worker
from soilcurve_app.widgets.table import TableView


class ProjectPage(QWidget):
    """All the project's specimens in one table."""

    specimen_opened = Signal(int)  # its index in the project

    def __init__(self, document: Document, worker: Worker, preferences: Preferences) -> None:
        super().__init__()
        self._document = document
        self.table = TableView()
        self.table.doubleClicked.connect(lambda index: self.specimen_opened.emit(index.row()))
        self.setFocusProxy(self.table)
        QVBoxLayout(self).addWidget(self.table)
        self.refresh()

    def refresh(self) -> None:
        """Show the document as it now is."""
        document = self._document
        analyses = [document.analysis(specimen) for specimen in document.specimens]
        self.table.show_table(summary_table(analyses), document.display)

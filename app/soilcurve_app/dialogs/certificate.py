"""A certificate as it will be printed, beside the ways to fill it in."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPalette, QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import count, listing
from soilcurve.records.laboratory import PAPERS
from soilcurve.records.project import Project
from soilcurve.views.certificate.content import Certificate, certificate
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.dialogs.details import DetailsDialog, JobDialog
from soilcurve_app.dialogs.export_scopes import scopes
from soilcurve_app.dialogs.laboratory import LaboratoryDialog
from soilcurve_app.look.markup import plain
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.results import label

PreviewPages = Callable[[Certificate, str, float], tuple[list[QImage], int]]
"""Takes a certificate, the paper and the pixel ratio. Gives pictures of the first pages, and the count of all."""

_SIDE_PANEL_WIDTH = 240
_MAX_UNSTATED_LISTED = 12


class CertificateDialog(Dialog):
    """The certificate's preview. `save` takes the specimens to certify, and says whether a file was chosen."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        preferences: Preferences,
        preview_pages: PreviewPages,
        save: Callable[[Project], bool],
    ) -> None:
        super().__init__(parent, "Test certificate", (1130, 900), "Close")
        self._document = document
        self._preferences = preferences
        self._preview_pages = preview_pages
        self._save = save

        scope_titles = {key: title for key, (title, _) in scopes(document).items()}
        self.paper = choices(QComboBox(), PAPERS, preferences.paper)
        self.scope = choices(QComboBox(), scope_titles)
        self.status = label(wrap=True)
        self.preview = named(QScrollArea(widgetResizable=True), "Preview of the certificate")
        self.preview.setBackgroundRole(QPalette.ColorRole.Dark)
        row = QHBoxLayout()
        row.addWidget(self._build_side_panel())
        row.addWidget(self.preview, 1)
        self.body.addLayout(row)
        self.save_button = self.button("Save as PDF…", self._write, default=True)

        self.paper.currentIndexChanged.connect(self._choose_paper)
        self.scope.currentIndexChanged.connect(self._refresh)
        self._refresh()

    def _build_side_panel(self) -> QWidget:
        panel = QWidget()
        panel.setFixedWidth(_SIDE_PANEL_WIDTH)
        column = QVBoxLayout(panel)
        column.setContentsMargins(0, 0, 6, 0)
        editors: dict[str, Callable[[], Dialog]] = {
            "Laboratory and logo…": lambda: LaboratoryDialog(self, self._preferences),
            "Job and client…": lambda: JobDialog(self, self._document),
            "Sample, test and names…": lambda: DetailsDialog(self, self._document),
        }
        for title, make_editor in editors.items():
            column.addWidget(self._editor_button(title, make_editor))
        form = QFormLayout()
        form.addRow("Paper", self.paper)
        form.addRow("Specimens", self.scope)
        form.setRowVisible(self.scope, self.scope.count() > 1)
        column.addLayout(form)
        column.addWidget(self.status)
        column.addStretch()
        return panel

    def _editor_button(self, title: str, make_editor: Callable[[], Dialog]) -> QPushButton:
        def open_editor() -> None:
            editor = make_editor()
            editor.accepted.connect(self._refresh)
            editor.open()

        button = QPushButton(title, autoDefault=False)
        button.clicked.connect(open_editor)
        return button

    def _choose_paper(self) -> None:
        self._preferences.set("paper", self.paper.currentData())
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        laboratory = self._preferences.laboratory
        try:
            current = certificate(document.analysis(), document.context(), document.project.job, laboratory)
        except InputError as error:
            self._show([], [plain(str(error))])
            return
        images, page_count = self._preview_pages(current, self.paper.currentData(), self.devicePixelRatio())
        self._show(images, _status_paragraphs(current, page_count, len(images)))

    def _show(self, pages: list[QImage], paragraphs: list[str]) -> None:
        saves_several = self.scope.currentData() != "current"
        if saves_several:
            paragraphs = [*paragraphs, "Each specimen gets its own certificate, all in one file."]
        self.status.setText("".join(f"<p>{paragraph}</p>" for paragraph in paragraphs))
        self.save_button.setEnabled(saves_several or bool(pages))

        pictures = QWidget()
        column = QVBoxLayout(pictures)
        for page in pages:
            column.addWidget(QLabel(pixmap=QPixmap.fromImage(page)), 0, Qt.AlignmentFlag.AlignHCenter)
        self.preview.setWidget(pictures)

    def _write(self) -> None:
        _, project = scopes(self._document)[self.scope.currentData()]
        if self._save(project):
            self.accept()


def _status_paragraphs(shown: Certificate, page_count: int, pages_shown: int) -> list[str]:
    name = plain(shown.name)
    pages = count(page_count, "page")
    if pages_shown < page_count:
        paragraphs = [f"<b>{name}</b>: {pages}, of which the first {pages_shown} are shown."]
    else:
        paragraphs = [f"<b>{name}</b>: {pages}."]
    if shown.unstated:
        unstated = listing(shown.unstated, _MAX_UNSTATED_LISTED).lower()
        paragraphs.append(f"Not yet stated: {unstated}.")
    return paragraphs

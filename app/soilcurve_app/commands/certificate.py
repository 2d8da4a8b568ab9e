"""The command that previews test certificates, and writes them."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QWidget

from soilcurve import Analysis
from soilcurve.base.errors import Cancelled, InputError
from soilcurve.records.project import Project
from soilcurve.views.certificate.content import certificates
from soilcurve_app.commands.files import Files
from soilcurve_app.commands.modal_progress import modal_progress
from soilcurve_app.dialogs.certificate import CertificateDialog
from soilcurve_app.report.certificate import preview_pages, write_certificates
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.widgets import prompts


@dataclass(frozen=True)
class CertificateCommand:
    window: QWidget
    document: Document
    files: Files
    preferences: Preferences

    def preview(self) -> None:
        """Open the current specimen's certificate, once its results are worked out."""
        self.files.analysed([self.document.specimen], lambda _: self._open_dialog())

    def _open_dialog(self) -> None:
        CertificateDialog(self.window, self.document, self.preferences, preview_pages, self._save).open()

    def _save(self, project: Project) -> bool:
        """Ask for a file and start to write it. Returns whether one was chosen."""
        if len(project.specimens) > 1:
            stem = f"{self.files.stem} certificates"
        else:
            stem = f"{project.specimens[0].name} certificate"
        folder = self.preferences.folder
        path = prompts.file_to_save(self.window, "Save the certificate", folder, stem, ".pdf")
        if path is None:
            return False
        self.files.analysed(project.specimens, lambda analyses: self._write(analyses, path))
        return True

    def _write(self, analyses: list[Analysis], path: Path) -> None:
        subjects = [(analysis, self.document.context(analysis.specimen)) for analysis in analyses]
        job = self.document.project.job
        skipped: list[str] = []
        try:
            with modal_progress(self.window, "Writing the certificate") as progress:
                to_write, skipped = certificates(subjects, job, self.preferences.laboratory)
                write_certificates(to_write, path, self.preferences.paper, progress)
        except Cancelled:
            self.files.status_message.emit("The certificate was cancelled.")
            return
        except InputError as error:
            prompts.tell(self.window, str(error), "\n".join(skipped))
            return
        self.files.status_message.emit(f"Wrote {path.name} in {path.parent}.")
        if skipped:
            message = "Some specimens can have no certificate. The rest were written."
            prompts.tell(self.window, message, "\n".join(skipped))

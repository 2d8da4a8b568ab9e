"""The commands that hand results over, or that take long enough to need the worker."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from soilcurve import Analysis, Specimen, bootstrap, compare_equations
from soilcurve.base.errors import Cancelled, Progress
from soilcurve.base.numerals import listing
from soilcurve.chain.comparison import Candidate, Stage
from soilcurve.records.project import Project
from soilcurve_app.commands.files import Files
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.worker import Worker
from soilcurve_app.widgets import prompts


class Outputs:
    """Each command loads its dialog and writer on first use, to keep start-up quick."""

    def __init__(
        self, window: QWidget, document: Document, worker: Worker, files: Files, preferences: Preferences
    ) -> None:
        self._window, self._document, self._worker = window, document, worker
        self._files, self._preferences = files, preferences
        self._units: QWidget | None = None

    def intervals(self) -> None:
        analysis = self._document.analysis()
        self._worker.submit(
            "Working out the intervals",
            lambda progress: bootstrap(analysis, progress=progress),
            lambda found: self._document.adopt_intervals(analysis.specimen, found),
        )

    def compare(self, stage: Stage) -> None:
        from soilcurve_app.dialogs.compare import CompareDialog

        analysis = self._document.analysis()

        def show(candidates: list[Candidate]) -> None:
            if analysis.specimen is self._document.specimen:
                CompareDialog(self._window, self._document, stage, candidates).open()

        self._worker.submit(
            "Fitting every equation", lambda progress: compare_equations(analysis, stage, progress), show
        )

    def summary(self) -> None:
        from soilcurve_app.dialogs.summary import SummaryDialog

        folder = self._preferences.folder
        self._files.analysed(
            self._document.specimens,
            lambda found: SummaryDialog(self._window, self._document, found, folder).open(),
        )

    def soil_units(self) -> None:
        from soilcurve_app.dialogs.units import UnitsWindow

        self._units = self._units or UnitsWindow(
            self._window,
            self._document,
            self._files.analysed,
            lambda: self._preferences.folder,
            self.finite_element,
        )
        self._units.show()
        self._units.raise_()
        self._units.activateWindow()

    def finite_element(self, unit: str = "") -> None:
        """It opens on the soil unit of this name, if one is given."""
        from soilcurve.writers import fe
        from soilcurve_app.dialogs.export import ExportDialog

        def save(specimens: list[Specimen], target: str, options: fe.Options, path: Path) -> None:
            def write(analyses: list[Analysis], progress: Progress) -> tuple[list[Path], list[str]]:
                made = fe.export(analyses, target, options, progress)
                return made.save(path), list(made.skipped)

            self._write(specimens, write)

        def save_units(
            soils: list[Analysis], skipped: list[str], target: str, options: fe.Options, path: Path
        ) -> None:
            def write(progress: Progress) -> tuple[list[Path], list[str]]:
                made = fe.export(soils, target, options, progress)
                return made.save(path), [*skipped, *made.skipped]

            self._worker.submit("Exporting", write, self._written)

        ExportDialog(self._window, self._document, self._preferences, save, save_units, unit).open()

    def workbook(self) -> None:
        from soilcurve.writers.workbook import write_workbook

        if asked := self._ask("Export a workbook", ".xlsx"):
            project, path = asked

            def write(analyses: list[Analysis], progress: Progress) -> tuple[list[Path], list[str]]:
                write_workbook(analyses, path, progress, project)
                return [path], []

            self._write(project.specimens, write)

    def ags(self) -> None:
        from soilcurve.writers.ags import write_ags

        if asked := self._ask("Export an AGS4 file", ".ags"):
            project, path = asked

            def written(notes: list[str]) -> None:
                self._written(([path], []))
                if notes:
                    prompts.tell(
                        self._window,
                        "\n\n".join([f"{path.name} was written.", *notes[:6]]),
                        "\n".join(notes[6:]),
                    )

            self._files.analysed(
                project.specimens,
                lambda found: self._worker.submit(
                    "Exporting", lambda progress: write_ags(found, path, project.job, progress), written
                ),
            )

    def template(self) -> None:
        from soilcurve.writers.workbook import write_template

        if path := prompts.file_to_save(
            self._window, "Save a blank bench sheet", self._preferences.folder, "Bench sheet", ".xlsx"
        ):
            self._worker.submit(
                "Writing", lambda _: write_template(path), lambda _: self._written(([path], []))
            )

    def report(self) -> None:
        from soilcurve_app.commands.report_dialog import ReportDialog
        from soilcurve_app.report.blocks import Report, ReportSpecimen
        from soilcurve_app.report.pdf import write_report

        title = "Write a report"
        if (project := self._scope(title)) is None:
            return

        def preview(analyses: list[Analysis]) -> None:
            subjects = [(each, self._document.context(each.specimen)) for each in analyses]

            def save(paper: str, sections: list[str]) -> bool:
                path = self._destination(dialog, title, project, ".pdf")
                write = partial(write_report, subjects, paper=paper, sections=sections, project=project)
                return path is not None and self._draw(dialog, path, write)

            report = Report([ReportSpecimen(*each) for each in subjects], project)
            dialog: ReportDialog = ReportDialog(self._window, report, self._preferences, save)
            dialog.open()

        self._files.analysed(project.specimens, preview)

    def _draw(self, parent: QWidget, path: Path, write: Callable[[Path, Progress], None]) -> bool:
        """Whether it was written. On the window's thread, since the plots are widgets."""
        dialog = QProgressDialog("Writing the report", "Cancel", 0, 100, parent)
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
        dialog.show()

        def progress(done: int, total: int) -> None:
            dialog.setValue(100 * done // total)
            QApplication.processEvents()  # setting the same value again would not let Cancel through
            if dialog.wasCanceled():
                raise Cancelled

        try:
            write(path, progress)
        except Cancelled:
            self._files.told.emit("The report was cancelled.")
            return False
        finally:
            dialog.reset()
            dialog.deleteLater()
        self._written(([path], []))
        return True

    def _scope(self, title: str) -> Project | None:
        from soilcurve_app.dialogs.export import scopes

        found, answer = scopes(self._document), "current"
        if len(found) > 1:
            titles = {key: text for key, (text, _) in found.items()}
            answer = prompts.ask(self._window, f"{title} of which specimens?", **titles, cancel="Cancel")
        return None if answer == "cancel" else found[answer][1]

    def _destination(self, parent: QWidget, title: str, project: Project, suffix: str) -> Path | None:
        stem = project.specimens[0].name if len(project.specimens) == 1 else self._files.stem
        return prompts.file_to_save(parent, title, self._preferences.folder, stem, suffix)

    def _ask(self, title: str, suffix: str) -> tuple[Project, Path] | None:
        if (project := self._scope(title)) is None:
            return None
        path = self._destination(self._window, title, project, suffix)
        return (project, path) if path else None

    def _write(
        self,
        specimens: Sequence[Specimen],
        write: Callable[[list[Analysis], Progress], tuple[list[Path], list[str]]],
    ) -> None:
        self._files.analysed(
            specimens,
            lambda found: self._worker.submit(
                "Exporting", lambda progress: write(found, progress), self._written
            ),
        )

    def _written(self, outcome: tuple[list[Path], list[str]]) -> None:
        paths, skipped = outcome
        self._files.told.emit(f"Wrote {listing(path.name for path in paths)} in {paths[0].parent}.")
        if skipped:
            prompts.tell(
                self._window, "Some specimens could not be exported. The rest were.", "\n".join(skipped)
            )

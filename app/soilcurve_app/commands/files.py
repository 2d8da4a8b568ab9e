"""New, open, import and save, with the questions that keep work from being lost."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

import soilcurve
from soilcurve import Analysis, InputError, Specimen
from soilcurve.base.errors import Progress
from soilcurve.base.numerals import count
from soilcurve.editing.transfer import with_tests
from soilcurve.records.project import SUFFIX, Project
from soilcurve.writers.project import save_project
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.recovery import Autosave
from soilcurve_app.state.worker import Worker
from soilcurve_app.widgets import prompts

if TYPE_CHECKING:  # the readers load on first use, after the window is up
    from soilcurve.readers.answers.given import Answers
    from soilcurve.readers.layout.record import Layout
    from soilcurve.readers.review import Review
    from soilcurve_app.dialogs.importing import PendingImport

Stamp = tuple[int, int]
"""A file's time of last change and its size, which together show that it has changed."""


def _stamp(path: Path | None) -> Stamp | None:
    try:
        return (path.stat().st_mtime_ns, path.stat().st_size) if path else None
    except OSError:
        return None


class Files(QObject):
    """The File menu's commands. `loaded` follows the arrival of new specimens, and `status_message` has a line."""

    status_message = Signal(str)
    loaded = Signal()

    def __init__(self, window: QWidget, document: Document, worker: Worker, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._worker, self._preferences = window, document, worker, preferences
        self._stamp: Stamp | None = None

    @property
    def stem(self) -> str:
        return self._document.path.stem if self._document.path else self._document.specimens[0].name

    def may_discard(self) -> bool:
        prompts.finish_typing()
        if not self._document.modified:
            return True
        answer = prompts.ask(
            self._window, "Save the changes to this project?", save="Save", discard="Discard", cancel="Cancel"
        )
        return self.save() if answer == "save" else answer == "discard"

    def new(self) -> None:
        if self.may_discard():
            self._document.reset()

    def open_example(self, name: str = "regina-clay") -> None:
        prompts.finish_typing()
        document, answer = self._document, "alone"
        if not document.is_blank or document.modified or document.path:
            question = "Open the example on its own, or add it to the specimens of this project?"
            answer = prompts.ask(
                self._window, question, alone="Open on its own", add="Add to this project", cancel="Cancel"
            )
        if answer == "add":
            document.add("add the example", [soilcurve.example(name)])
        elif answer == "alone" and self.may_discard():
            document.reset(Project().added([soilcurve.example(name)]))
        else:
            return
        self.loaded.emit()

    def choose(self, preview: bool = False) -> None:
        if path := prompts.file_to_open(
            self._window, "Import" if preview else "Open", self._preferences.folder
        ):
            self.open(path, preview)

    def open(self, path: Path, preview: bool = False, answers: "Answers | None" = None) -> None:
        """A project replaces this one, unless it is imported with `preview`. Readings are added to it.

        Every file but our own is reviewed first.
        """
        from soilcurve.readers.answers.given import Answers

        read = partial(
            self._read, path, _stamp(path), preview, answers or Answers(), self._preferences.layouts
        )
        self._worker.submit(f"Reading {path.name}", read, lambda proceed: proceed())

    def _read(
        self,
        path: Path,
        stamp: Stamp | None,
        preview: bool,
        given: "Answers",
        memories: dict[str, str],
        progress: Progress,
    ) -> Callable[[], object]:
        """Read a file in the worker, and return what is to be done next on the window's thread."""
        from soilcurve.readers.ags.samples import AgsFile
        from soilcurve.readers.files import CompleteFile, answered_project, inspect
        from soilcurve_app.dialogs.ags import pick_samples
        from soilcurve_app.dialogs.importing import PendingImport

        contents = inspect(path, progress)
        if isinstance(contents, CompleteFile):
            project = answered_project(contents.project, given)
            if contents.is_project and not preview:
                return partial(self._open_project, path, stamp, project)
            return partial(self._import_project, path, project)

        def import_chosen(chosen: Project) -> None:
            self._import_project(path, answered_project(chosen, given))

        if isinstance(contents, AgsFile):
            return partial(pick_samples, self._window, path.name, contents, import_chosen)
        pending = PendingImport(path.name, contents, given).recalling(memories)
        first = pending.reviewed({}, progress)
        if contents.is_salvaged and first.specimens and not preview:
            return partial(self._add, path, first.specimens, "new")
        return partial(self._review, pending, first, partial(self._add, path))

    def review_pasted(self, layout: "Layout") -> None:
        from soilcurve_app.dialogs.importing import PendingImport

        pending = PendingImport(layout.name.lower(), layout).recalling(self._preferences.layouts)

        def show(first: "Review") -> None:
            into = "new" if len(first.specimens) > 1 else "current"
            self._review(pending, first, partial(self._place, "paste"), into)

        self._worker.submit("Reading the paste", partial(pending.reviewed, {}), show)

    def _review(
        self,
        pending: "PendingImport",
        first: "Review",
        done: Callable[[list[Specimen], str], object],
        into: str = "new",
    ) -> None:
        from soilcurve_app.dialogs.importing import ImportDialog

        dialog = ImportDialog(
            self._window, pending, first, self._worker, self._preferences, self._document.display, done
        )
        dialog.destination.setCurrentIndex(dialog.destination.findData(into))
        dialog.open()

    def _open_project(self, path: Path, stamp: Stamp | None, project: Project) -> None:
        """Replace this project with one that was read from a file with this stamp."""
        if not self.may_discard():
            return
        if _stamp(path) != stamp:  # as when the project just saved is the one being opened
            self.open(path)
            return
        self._document.reset(project, path)
        self._stamp = stamp
        self._arrived(path, f"Opened {path.name}.")

    def _import_project(self, path: Path, project: Project) -> None:
        """Add a file's specimens. A blank project takes the file's job too."""
        if self._document.is_blank:
            self._document.change_project("import", project, 0)
            self._arrived(path, f"Imported {count(len(project.specimens), 'specimen')} from {path.name}.")
        else:
            self._add(path, list(project.specimens), "new")

    def _add(self, path: Path, specimens: list[Specimen], destination: str) -> None:
        from soilcurve.views.overview import contents

        if not specimens:
            raise InputError(f"No readings were found in {path.name}.")
        if self._place("import", specimens, destination):
            imported = count(len(specimens), "specimen")
            self._arrived(path, f"Imported {imported} from {path.name}. {contents(specimens[0])}")

    def _place(self, action: str, specimens: list[Specimen], destination: str) -> bool:
        """Put imported specimens into the project, and return whether that was done."""
        prompts.finish_typing()
        if destination == "new":
            self._document.add(action, specimens)
            return True
        try:
            joined = with_tests(self._document.specimen, specimens[0], destination == "wetting")
        except InputError as error:
            prompts.tell(self._window, str(error))
            return False
        self._document.change(action, joined)
        return True

    def _arrived(self, path: Path, message: str) -> None:
        self._preferences.remember(path)
        self.loaded.emit()
        self.status_message.emit(message)
        if len(self._document.specimens) > 1:
            self.analysed(self._document.specimens, lambda _: None)

    def analysed(self, specimens: Sequence[Specimen], done: Callable[[list[Analysis]], object]) -> None:
        """Hand these specimens' results to `done`, working out in the background any that are missing."""

        def work(progress: Progress) -> list[Analysis]:
            found = []
            for index, specimen in enumerate(specimens):
                progress(index, len(specimens))
                found.append(self._document.known(specimen) or soilcurve.analyse(specimen))
            return found

        def finish(found: list[Analysis]) -> None:
            self._document.adopt(found)
            done(found)

        self._worker.submit("Fitting", work, finish)

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (None, self._stamp):
            question = (
                f"{path.name} has changed on disk since it was opened. Overwriting it loses those changes."
            )
            answer = prompts.ask(
                self._window, question, save_as="Save as…", overwrite="Overwrite", cancel="Cancel"
            )
            if answer == "cancel":
                return False
            if answer != "overwrite":
                return self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        path = prompts.file_to_save(
            self._window, "Save the project", self._preferences.folder, self.stem, SUFFIX
        )
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        try:
            save_project(self._document.project, path)
        except InputError as error:
            prompts.tell(
                self._window, f"{error}\n\nYour work is still here. Use Save As to put it somewhere else."
            )
            return False
        self._document.path, self._stamp = path, _stamp(path)
        self._document.undo_stack.setClean()
        self._document.changed.emit()
        self._preferences.remember(path)
        self.status_message.emit(f"Saved {path}.")
        return True

    def offer_recovery(self, autosave: Autosave) -> bool:
        """Whether some unsaved work was taken up."""
        for work in autosave.leftovers():
            from soilcurve.readers.answers.given import Answers
            from soilcurve.readers.files import read_project

            origin = work.origin
            when = f"{work.time:%d %B %Y at %H:%M}"
            if origin:
                question = f"Unsaved work on {origin.name} was found, from {when}."
            else:
                question = f"Unsaved work was found, from {when}."
            answer = prompts.ask(
                self._window, question, recover="Recover", discard="Discard", later="Decide later"
            )
            if answer == "discard":
                work.discard()
            elif answer == "recover":
                try:
                    self._document.reset(read_project(work.file, Answers()), origin)
                except InputError as error:
                    prompts.tell(self._window, str(error))
                    continue
                saved = _stamp(origin)
                autosaved = _stamp(work.file)
                is_unchanged_since = saved and autosaved and saved[0] <= autosaved[0]
                self._stamp = saved if is_unchanged_since else None
                self._document.undo_stack.resetClean()
                if autosave.save():
                    work.discard()
                self.loaded.emit()
                return True
        return False

"""The project's own file: new, open, save and recover, with the questions that keep work from being lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from soilcurve import InputError
from soilcurve.records.project import SUFFIX, Project
from soilcurve.writers.project import save_project
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.recovery import Autosave
from soilcurve_app.widgets import prompts

Stamp = tuple[int, int]
"""A file's time of last change and its size, which together show that it has changed."""


def stamp_of(path: Path | None) -> Stamp | None:
    try:
        return (path.stat().st_mtime_ns, path.stat().st_size) if path else None
    except OSError:
        return None


class ProjectFile(QObject):
    """The commands on the project's file. `read` reads a project afresh, and hands it to `take_up`."""

    status_message = Signal(str)
    recovered = Signal()

    def __init__(
        self, window: QWidget, document: Document, preferences: Preferences, read: Callable[[Path], object]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences, self._read = window, document, preferences, read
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

    def take_up(self, path: Path, stamp: Stamp | None, project: Project) -> bool:
        """Replace this project with one that was read from a file with this stamp, and return whether that was done."""
        if not self.may_discard():
            return False
        if stamp_of(path) != stamp:  # as when the project just saved is the one being opened
            self._read(path)
            return False
        self._document.reset(project, path)
        self._stamp = stamp
        return True

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if stamp_of(path) not in (None, self._stamp):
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
        self._document.path, self._stamp = path, stamp_of(path)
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
                saved = stamp_of(origin)
                autosaved = stamp_of(work.file)
                is_unchanged_since = saved and autosaved and saved[0] <= autosaved[0]
                self._stamp = saved if is_unchanged_since else None
                self._document.undo_stack.resetClean()
                if autosave.save():
                    work.discard()
                self.recovered.emit()
                return True
        return False

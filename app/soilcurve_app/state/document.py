"""The open project: its specimens, their results, and the undo stack through which every edit goes."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from soilcurve import Analysis, InputError, Specimen, edited
from soilcurve.base.units import Display
from soilcurve.chain.uncertainty import Intervals, interval_inputs
from soilcurve.editing import typing_in
from soilcurve.records.fields import Field
from soilcurve.records.project import BandKind, Project
from soilcurve.records.specimen import unique_name
from soilcurve.views.elements import Context

_BLANK = Project().added([Specimen("Specimen 1")])
_NO_GESTURE = -1  # Qt never merges commands that have this id


class _Edit(QUndoCommand):
    """One undo step. A project is immutable, so the step need only hold the one before and the one after."""

    def __init__(self, document: "Document", text: str, project: Project, index: int, gesture: int) -> None:
        super().__init__(text)
        self._document = document
        self._gesture = gesture
        self._before = (document.project, document.index)
        self._after = (project, index)

    def id(self) -> int:
        return self._gesture

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document.restore(*self._after)

    def undo(self) -> None:
        self._document.restore(*self._before)


class Document(QObject):
    """The open project, and which of its specimens is shown. An edit's `text` names it in the Undo menu."""

    changed = Signal()  # anything that alters what is shown
    edited = Signal()  # only a change in the data
    refused = Signal(str)  # why an edit was not made
    offered = Signal(object)  # a pasted `Layout`, to be reviewed as an import

    def __init__(self, display: Display) -> None:
        super().__init__()
        self.project = _BLANK
        self.index = 0  # of the current specimen
        self.selected: tuple[int, ...] = ()
        self.hidden: frozenset[int] = frozenset()  # by the filter of the list
        self.path: Path | None = None
        self.display = display
        self.undo_stack = QUndoStack(self)
        self._view_options: dict[str, str] = {}
        # By identity, since hashing a specimen walks all its readings. Each entry keeps its specimen alive.
        self._analyses: dict[int, Analysis] = {}
        self._intervals: dict[object, Intervals] = {}

    @property
    def specimens(self) -> tuple[Specimen, ...]:
        return self.project.specimens

    @property
    def specimen(self) -> Specimen:
        return self.specimens[self.index]

    @property
    def is_blank(self) -> bool:
        return self.specimens == _BLANK.specimens

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def chosen_indices(self) -> list[int]:
        """The index of the current specimen, then those of any others that are selected."""
        return list(dict.fromkeys([self.index, *self.selected]))

    @property
    def chosen(self) -> list[Specimen]:
        """The current specimen, then any others that are selected."""
        return [self.specimens[index] for index in self.chosen_indices]

    def known(self, specimen: Specimen) -> Analysis | None:
        """The specimen's analysis, if all of it has been worked out."""
        analysis = self._analyses.get(id(specimen))
        if analysis and analysis.is_complete:
            return analysis
        return None

    def analysis(self, specimen: Specimen | None = None) -> Analysis:
        """The analysis of this specimen, or of the current one. Each result is worked out when first used."""
        specimen = specimen or self.specimen
        if id(specimen) not in self._analyses:
            self._analyses[id(specimen)] = Analysis(specimen)
        return self._analyses[id(specimen)]

    def context(self, specimen: Specimen | None = None) -> Context:
        """The units, view options and bootstrap intervals with which to show this specimen, or the current one."""
        intervals = None
        if self._intervals:  # the look-up hashes the readings, so it is skipped when it must fail
            intervals = self._intervals.get(interval_inputs(specimen or self.specimen))
        return Context(self.display, self._view_options, intervals)

    def adopt_intervals(self, specimen: Specimen, intervals: Intervals) -> None:
        """Keep bootstrap intervals. They are shown for as long as the inputs that they rest on are the same."""
        self._intervals[interval_inputs(specimen)] = intervals
        self.changed.emit()

    def adopt(self, analyses: Iterable[Analysis]) -> None:
        """Take results from the worker, dropping those of specimens that were edited meanwhile."""
        present = self._specimen_identities()
        for analysis in analyses:
            if id(analysis.specimen) in present:
                self._analyses[id(analysis.specimen)] = analysis
        self.changed.emit()

    def look(self, display: Display | None = None, **options: str) -> None:
        """Change the display units or the view options. That is no edit, and cannot be undone."""
        self.display = display or self.display
        self._view_options |= options
        self.changed.emit()

    def select(self, index: int, selected: Iterable[int] = ()) -> None:
        """Make the specimen at `index` the current one, and select those at `selected`."""
        if index != self.index:
            self._view_options = {}
        self.index = index
        self.selected = tuple(sorted(selected))
        self.changed.emit()

    def restore(self, project: Project, index: int) -> None:
        """Show this project and specimen without an undo step. The undo stack calls it."""
        if project.ids != self.project.ids or index != self.index:
            self.selected = ()
            self._view_options = {}
        self.project = project
        self.index = index
        present = self._specimen_identities()
        self._analyses = {key: analysis for key, analysis in self._analyses.items() if key in present}
        self.edited.emit()
        self.changed.emit()

    def reset(self, project: Project = _BLANK, path: Path | None = None) -> None:
        """Start afresh on this project, with nothing to undo."""
        self.path = path
        self.selected = ()
        self._view_options = {}
        self._intervals = {}
        self.undo_stack.clear()
        self.restore(_with_a_specimen(project), 0)

    def change_project(
        self, text: str, project: Project, index: int | None = None, gesture: int = _NO_GESTURE
    ) -> None:
        """Replace the project in one undo step. Consecutive steps of one `gesture`, such as a drag, merge."""
        project = _with_a_specimen(project)
        if project == self.project:
            return
        if index is None:
            index = self.index
        index = min(index, len(project.specimens) - 1)
        self.undo_stack.push(_Edit(self, text, project, index, gesture))

    def change(self, text: str, specimen: Specimen, gesture: int = _NO_GESTURE) -> None:
        """Replace the current specimen."""
        self.change_project(text, self.project.changed({self.index: specimen}), gesture=gesture)

    def change_each(self, text: str, indices: Iterable[int], change: Callable[[Specimen], Specimen]) -> None:
        """Change the specimens at these indices, in one undo step."""
        replacements = {index: change(self.specimens[index]) for index in indices}
        self.change_project(text, self.project.changed(replacements))

    def attempt(self, text: str, changed: Callable[[], Specimen], gesture: int = _NO_GESTURE) -> bool:
        """Replace the current specimen by what `changed` returns. If it raises, emit `refused` and return False."""
        try:
            self.change(text, changed(), gesture)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True

    def set(self, text: str, path: str, value: object) -> None:
        """Set the value at this dotted path in the current specimen."""
        self.change(text, edited(self.specimen, path, value))

    def enter(self, path: str, field: Field, text: str) -> None:
        """Take in text typed into a form. A Gs or ks goes to every selected specimen, in one undo step."""
        replacements = {}
        for index in self.chosen_indices:
            replacements[index] = typing_in.with_entry(self.specimens[index], path, field, text, self.display)
        current = replacements[self.index]
        if not typing_in.is_for_all(current, path, field):
            replacements = {self.index: current}
        self.change_project(field.title.lower(), self.project.changed(replacements))

    def add(self, text: str, new: Iterable[Specimen], keep_blank: bool = False) -> None:
        """Add specimens under unique names, and show the first. They replace a lone blank one by default."""
        project = self.project
        if self.is_blank and not keep_blank:
            project = project.only(())
        names = {specimen.name for specimen in project.specimens}
        additions = []
        for specimen in new:
            name = unique_name(specimen.name, names)
            names.add(name)
            if name != specimen.name:
                specimen = edited(specimen, "name", name)
            additions.append(specimen)
        self.change_project(text, project.added(additions), len(project.specimens))

    def rename(self, name: str) -> None:
        """Rename the current specimen. An empty name is ignored, and one in use is made unique."""
        name = " ".join(name.split())
        if name and name != self.specimen.name:
            names = {specimen.name for specimen in self.specimens}
            self.set("rename", "name", unique_name(name, names))

    def choose_band(self, band: BandKind) -> None:
        """Say what the bounds of the project's soil units are to hold."""
        self.change_project("band of the soil units", edited(self.project, "band", band))

    def _specimen_identities(self) -> frozenset[int]:
        return frozenset(id(specimen) for specimen in self.specimens)


def _with_a_specimen(project: Project) -> Project:
    """The project, with a blank specimen if it has none, since the window always shows one."""
    return project if project.specimens else project.added(_BLANK.specimens)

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


class _Edit(QUndoCommand):
    """A project is immutable, so a command need only hold the one before and the one after."""

    def __init__(self, document: "Document", text: str, project: Project, index: int, gesture: int) -> None:
        super().__init__(text)
        self._document, self._gesture = document, gesture
        self._before, self._after = (document.project, document.index), (project, index)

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
    """`changed` follows anything that alters what is shown, and `edited` only a change in the data."""

    changed = Signal()
    edited = Signal()
    refused = Signal(str)
    offered = Signal(object)  # a pasted `Layout`, to be reviewed as an import

    def __init__(self, display: Display) -> None:
        super().__init__()
        self.project = _BLANK
        self.index = 0
        self.selected: tuple[int, ...] = ()
        self.hidden: frozenset[int] = frozenset()  # by the filter of the list
        self.path: Path | None = None
        self.display = display
        self.undo_stack = QUndoStack(self)
        self._options: dict[str, str] = {}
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

    def known(self, specimen: Specimen) -> Analysis | None:
        """Its analysis, if all of that has been worked out."""
        found = self._analyses.get(id(specimen))
        return found if found and found.is_complete else None

    def analysis(self, specimen: Specimen | None = None) -> Analysis:
        """Each of its results is worked out when it is first used."""
        specimen = specimen or self.specimen
        if id(specimen) not in self._analyses:
            self._analyses[id(specimen)] = Analysis(specimen)
        return self._analyses[id(specimen)]

    def context(self, specimen: Specimen | None = None) -> Context:
        intervals = (
            self._intervals.get(interval_inputs(specimen or self.specimen)) if self._intervals else None
        )
        return Context(self.display, self._options, intervals)

    def adopt_intervals(self, specimen: Specimen, intervals: Intervals) -> None:
        """They are shown for as long as the inputs that they rest on are the same."""
        self._intervals[interval_inputs(specimen)] = intervals
        self.changed.emit()

    def adopt(self, analyses: Iterable[Analysis]) -> None:
        """Take results from the worker, dropping those of specimens that were edited meanwhile."""
        present = set(map(id, self.specimens))
        for analysis in (each for each in analyses if id(each.specimen) in present):
            self._analyses[id(analysis.specimen)] = analysis
        self.changed.emit()

    def look(self, display: Display | None = None, **options: str) -> None:
        self.display = display or self.display
        self._options |= options
        self.changed.emit()

    def choose_band(self, band: BandKind) -> None:
        """Say what the bounds of the project's soil units are to hold."""
        self.change_project("band of the soil units", edited(self.project, "band", band))

    def select(self, index: int, selected: Iterable[int] = ()) -> None:
        self._options = self._options if index == self.index else {}
        self.index, self.selected = index, tuple(sorted(selected))
        self.changed.emit()

    @property
    def chosen_indices(self) -> list[int]:
        """Of the current specimen, then of any others that are selected."""
        return list(dict.fromkeys([self.index, *self.selected]))

    @property
    def chosen(self) -> list[Specimen]:
        return [self.specimens[index] for index in self.chosen_indices]

    def restore(self, project: Project, index: int) -> None:
        if project.ids != self.project.ids or index != self.index:
            self.selected, self._options = (), {}
        self.project, self.index = project, index
        present = set(map(id, project.specimens))
        self._analyses = {key: each for key, each in self._analyses.items() if key in present}
        self.edited.emit()
        self.changed.emit()

    def reset(self, project: Project = _BLANK, path: Path | None = None) -> None:
        self.path, self.selected, self._options = path, (), {}
        self._intervals = {}
        self.undo_stack.clear()
        self.restore(_with_a_specimen(project), 0)

    def change_project(
        self, text: str, project: Project, index: int | None = None, gesture: int = -1
    ) -> None:
        """One undo step. Steps that follow each other with the same `gesture` merge."""
        project = _with_a_specimen(project)
        if project != self.project:
            index = min(self.index if index is None else index, len(project.specimens) - 1)
            self.undo_stack.push(_Edit(self, text, project, index, gesture))

    def change(self, text: str, specimen: Specimen, gesture: int = -1) -> None:
        self.change_project(text, self.project.changed({self.index: specimen}), gesture=gesture)

    def change_each(self, text: str, indices: Iterable[int], change: Callable[[Specimen], Specimen]) -> None:
        """Change the specimens at these indices, in one undo step."""
        self.change_project(text, self.project.changed({at: change(self.specimens[at]) for at in indices}))

    def attempt(self, text: str, changed: Callable[[], Specimen], gesture: int = -1) -> bool:
        """A change that may be `refused`, with the reason."""
        try:
            self.change(text, changed(), gesture)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True

    def set(self, text: str, path: str, value: object) -> None:
        self.change(text, edited(self.specimen, path, value))

    def enter(self, path: str, field: Field, text: str) -> None:
        """Text typed into a form. A Gs or ks goes to every selected specimen, in one undo step."""
        typed = {
            index: typing_in.with_entry(self.specimens[index], path, field, text, self.display)
            for index in self.chosen_indices
        }
        if not typing_in.is_for_all(typed[self.index], path, field):
            typed = {self.index: typed[self.index]}
        self.change_project(field.title.lower(), self.project.changed(typed))

    def add(self, text: str, new: Iterable[Specimen], keep_blank: bool = False) -> None:
        project = self.project.only(()) if self.is_blank and not keep_blank else self.project
        named, taken = [], {each.name for each in project.specimens}
        for specimen in new:
            name = unique_name(specimen.name, taken)
            taken.add(name)
            named.append(specimen if name == specimen.name else edited(specimen, "name", name))
        self.change_project(text, project.added(named), len(project.specimens))

    def rename(self, name: str) -> None:
        name = " ".join(name.split())
        if name and name != self.specimen.name:
            self.set("rename", "name", unique_name(name, {each.name for each in self.specimens}))


def _with_a_specimen(project: Project) -> Project:
    return project if project.specimens else project.added(_BLANK.specimens)

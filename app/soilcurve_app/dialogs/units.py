"""The window of the soil units, which stays open beside the project and follows its edits."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from soilcurve import Analysis, Specimen
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import listing
from soilcurve.chain.design import HOLDS, SAFE_SIDE, DesignCurve, design_curve
from soilcurve.editing.grouping import unit_members, unit_renamed
from soilcurve.views.units import unit_figures, unit_values
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.dialogs.grouping import GroupingDialog, RenameUnitDialog
from soilcurve_app.look.markup import plain, tip
from soilcurve_app.state.document import Document
from soilcurve_app.widgets.figure_panel import FigurePanel
from soilcurve_app.widgets.results import grid_html, label
from soilcurve_app.widgets.unit_notes import UnitNotes

Analysed = Callable[[Sequence[Specimen], Callable[[list[Analysis]], object]], None]
_MOST_AT_ONCE = 2  # specimens to fit; more go to the worker
_NO_UNITS = "There are no soil units yet. Select the specimens of one soil in the list, then press Group."
_HOLDS_TIP = (
    "One more specimen: where nine in ten further specimens would lie. The unit's mean: the narrower, cautious "
    "estimate of the average, for a problem that involves much of the layer"
)


class UnitsWindow(Dialog):
    """It shows the unit of the current specimen, until another is chosen."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        analysed: Analysed,
        folder: Callable[[], Path],
        export: Callable[[str], object],
    ) -> None:
        super().__init__(parent, "Soil units", (1060, 600), "Close")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self._document, self._analysed = document, analysed
        self.design: DesignCurve | None = None
        self._followed: tuple[int, str] | None = None
        self._fitted: dict[int, Specimen] = {}
        self._awaited: list[Specimen] = []
        self.unit, self.holds = QComboBox(), QComboBox()
        self.unit.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for key, title in HOLDS.items():
            self.holds.addItem(title, key)
        self.holds.setToolTip(tip(_HOLDS_TIP))
        self.values, self.reason = label(), label(wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes, self.figures = UnitNotes(document), FigurePanel(folder)
        self.button("Group…", lambda: GroupingDialog(self, document).open())
        self._for_a_unit = [
            self.button("Rename…", lambda: RenameUnitDialog(self, document, self._name).open()),
            self.button("Dissolve", self._dissolve),
        ]
        self._export = self.button("FE export…", lambda: export(self._name))
        self._arrange()
        # The edit is drawn in the main window first, and a burst of edits is drawn here once.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        document.changed.connect(self._soon.start)
        self.unit.activated.connect(self._ask_again)
        self.holds.activated.connect(lambda: document.choose_band(self.holds.currentData()))
        QShortcut(QKeySequence.StandardKey.Undo, self, document.undo_stack.undo)
        QShortcut(QKeySequence("Ctrl+Y"), self, document.undo_stack.redo)

    def _arrange(self) -> None:
        form, side, both = QFormLayout(), QWidget(), QHBoxLayout()
        form.addRow("Soil unit", self.unit)
        form.addRow("90 % band for", self.holds)
        left = QVBoxLayout(side)
        left.setContentsMargins(0, 0, 0, 0)
        left.addLayout(form)
        left.addWidget(self.values)
        left.addWidget(self.notes, 1)
        side.setFixedWidth(26 * self.fontMetrics().height())
        both.addWidget(side)
        both.addWidget(self.figures, 1)
        both.addWidget(self.reason, 1)
        self.body.addLayout(both)

    @property
    def _name(self) -> str:
        return self.unit.currentData() or ""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._ask_again()

    def _ask_again(self) -> None:
        self._awaited = []  # the fitting may have been cancelled
        self.refresh()

    def _dissolve(self) -> None:
        document = self._document
        document.change_project("dissolve soil unit", unit_renamed(document.project, self._name, ""))

    def _list_units(self) -> list[Specimen]:
        """It returns the specimens of the one in view."""
        document, name, row = self._document, self._name, self.unit.currentIndex()
        units, current = unit_members(document.project), (document.index, document.specimen.unit.strip())
        if current != self._followed and current[1]:
            name = current[1]
        elif name not in units and 0 <= row < len(units):
            name = list(units)[row]  # it was renamed
        self._followed = current
        choices(self.unit, {each: f"{each} ({len(members)})" for each, members in units.items()}, name)
        self.holds.setCurrentIndex(self.holds.findData(document.project.band))
        for button in self._for_a_unit:
            button.setEnabled(bool(units))
        return [document.specimens[at] for at in units.get(self._name, ())]

    def refresh(self) -> None:
        if not self.isVisible():
            return
        document, members = self._document, self._list_units()
        fresh = [each for each in members if id(each) not in self._fitted and not document.known(each)]
        if not members:
            self._show(None, _NO_UNITS)
        elif len(fresh) > _MOST_AT_ONCE:
            self._show(None, "Fitting the specimens…")
            if fresh != self._awaited:
                self._awaited = fresh
                self._analysed(fresh, lambda _: self._adopt(fresh))
        else:
            self._fitted, self._awaited = {id(each): each for each in members}, []
            try:
                self._show(self._design(list(map(document.analysis, members))))
            except CannotRun as error:
                self._show(None, str(error))

    def _design(self, analyses: list[Analysis]) -> DesignCurve:
        """The last one if it still holds, since it keeps its pooled curves."""
        last, holds = self.design, self._document.project.band
        if last and (last.name, list(last.members), last.holds) == (self._name, analyses, holds):
            return last
        return design_curve(analyses, self._name, holds)

    def _adopt(self, specimens: list[Specimen]) -> None:
        self._fitted |= {id(each): each for each in specimens}
        self._soon.start()

    def _show(self, design: DesignCurve | None, reason: str = "") -> None:
        self.design = design
        self.reason.setText(plain(reason))
        self.reason.setVisible(design is None)
        self._export.setEnabled(design is not None)
        self.values.setText(grid_html(unit_values(design, self._document.display)) if design else "")
        if design is None:
            self.notes.show_notes([], [])
            self.figures.hide()
            return
        names = listing((each.specimen.name for each in design.members), len(design.members))
        self.notes.show_notes(design.notices, [design.basis, SAFE_SIDE, f"Specimens: {names}."])
        self.figures.show_figures(unit_figures(design, self._document.display), self._document.display)

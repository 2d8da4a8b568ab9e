"""The window of the soil units, which stays open beside the project and follows its edits."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from soilcurve import Analysis, Specimen
from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import listing
from soilcurve.chain.design import BAND_TITLES, SAFE_SIDE, DesignCurve, design_curve
from soilcurve.editing.grouping import unit_members, unit_renamed
from soilcurve.views.units import unit_figures, unit_values
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.dialogs.grouping import GroupingDialog, RenameUnitDialog
from soilcurve_app.look.markup import plain, tip
from soilcurve_app.state.document import Document
from soilcurve_app.widgets.figure_panel import FigurePanel
from soilcurve_app.widgets.results import grid_html, label
from soilcurve_app.widgets.unit_notes import UnitNotes

BackgroundAnalysis = Callable[[Sequence[Specimen], Callable[[list[Analysis]], object]], None]
_MAX_FITS_WITHOUT_WORKER = 2  # more would freeze the window for too long
_NO_UNITS = "There are no soil units yet. Select the specimens of one soil in the list, then press Group."
_BAND_TIP = (
    "One more specimen: where nine in ten further specimens would lie. The unit's mean: the narrower, cautious "
    "estimate of the average, for a problem that involves much of the layer"
)


class UnitsWindow(Dialog):
    """A soil unit's design curves. It shows the unit of the current specimen, until another is chosen.

    `analyse_in_background` fits specimens on the worker and then calls its second argument.
    `export` opens the finite-element export on the unit of that name.
    """

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        analyse_in_background: BackgroundAnalysis,
        folder: Callable[[], Path],
        export: Callable[[str], object],
    ) -> None:
        super().__init__(parent, "Soil units", (1060, 600), "Close")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self._document = document
        self._analyse_in_background = analyse_in_background
        self.design: DesignCurve | None = None
        self._last_followed: tuple[int, str] | None = None  # the current specimen's index and unit
        self._fitted: dict[int, Specimen] = {}  # by identity; holding a specimen keeps its id from reuse
        self._being_fitted: list[Specimen] = []

        self.unit = QComboBox()
        self.unit.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.holds = QComboBox()
        for band, title in BAND_TITLES.items():
            self.holds.addItem(title, band)
        self.holds.setToolTip(tip(_BAND_TIP))
        self.values = label()
        self.reason = label(wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes = UnitNotes(document)
        self.figures = FigurePanel(folder)
        self.button("Group…", lambda: GroupingDialog(self, document).open())
        self._rename_button = self.button("Rename…", self._rename)
        self._dissolve_button = self.button("Dissolve", self._dissolve)
        self._export_button = self.button("FE export…", lambda: export(self._unit_name))
        self._arrange()

        # The edit is drawn in the main window first, and a burst of edits is drawn here once.
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self.refresh)
        document.changed.connect(self._refresh_timer.start)
        self.unit.activated.connect(self._retry)
        self.holds.activated.connect(lambda: document.choose_band(self.holds.currentData()))
        QShortcut(QKeySequence.StandardKey.Undo, self, document.undo_stack.undo)
        QShortcut(QKeySequence("Ctrl+Y"), self, document.undo_stack.redo)

    def _arrange(self) -> None:
        form = QFormLayout()
        form.addRow("Soil unit", self.unit)
        form.addRow("90 % band for", self.holds)
        side = QWidget()
        side.setFixedWidth(26 * self.fontMetrics().height())
        side_layout = QVBoxLayout(side)
        side_layout.setContentsMargins(0, 0, 0, 0)
        side_layout.addLayout(form)
        side_layout.addWidget(self.values)
        side_layout.addWidget(self.notes, 1)
        row = QHBoxLayout()
        row.addWidget(side)
        row.addWidget(self.figures, 1)
        row.addWidget(self.reason, 1)
        self.body.addLayout(row)

    @property
    def _unit_name(self) -> str:
        return self.unit.currentData() or ""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._retry()

    def _retry(self) -> None:
        """Refresh, and ask again for any fits that are awaited, since they may have been cancelled."""
        self._being_fitted = []
        self.refresh()

    def _rename(self) -> None:
        RenameUnitDialog(self, self._document, self._unit_name).open()

    def _dissolve(self) -> None:
        dissolved = unit_renamed(self._document.project, self._unit_name, "")
        self._document.change_project("dissolve soil unit", dissolved)

    def refresh(self) -> None:
        """Show the document's soil units, and the design curves of the chosen one."""
        if not self.isVisible():
            return
        document = self._document
        units = unit_members(document.project)
        self._list_units(units)
        members = [document.specimens[index] for index in units.get(self._unit_name, ())]
        if not members:
            self._show_reason(_NO_UNITS)
            return
        unfitted = [specimen for specimen in members if not self._is_fitted(specimen)]
        if len(unfitted) > _MAX_FITS_WITHOUT_WORKER:
            self._show_reason("Fitting the specimens…")
            self._fit_in_background(unfitted)
            return
        self._fitted = {id(specimen): specimen for specimen in members}
        self._being_fitted = []
        try:
            self._show_design(self._design_of(members))
        except CannotRun as error:
            self._show_reason(str(error))

    def _list_units(self, units: Mapping[str, list[int]]) -> None:
        document = self._document
        chosen = self._unit_to_show(list(units))
        self._last_followed = document.index, document.specimen.unit.strip()
        titles = {name: f"{name} ({len(members)})" for name, members in units.items()}
        choices(self.unit, titles, chosen)
        self.holds.setCurrentIndex(self.holds.findData(document.project.band))
        self._rename_button.setEnabled(bool(units))
        self._dissolve_button.setEnabled(bool(units))

    def _unit_to_show(self, names: list[str]) -> str:
        """The current specimen's unit if that has just changed, or else the unit that was in view."""
        specimen_unit = self._document.specimen.unit.strip()
        if specimen_unit and (self._document.index, specimen_unit) != self._last_followed:
            return specimen_unit
        row = self.unit.currentIndex()
        was_renamed = self._unit_name not in names and 0 <= row < len(names)
        return names[row] if was_renamed else self._unit_name

    def _is_fitted(self, specimen: Specimen) -> bool:
        return id(specimen) in self._fitted or self._document.known(specimen) is not None

    def _fit_in_background(self, specimens: list[Specimen]) -> None:
        def finish(_: list[Analysis]) -> None:
            self._fitted |= {id(specimen): specimen for specimen in specimens}
            self._refresh_timer.start()

        if specimens != self._being_fitted:
            self._being_fitted = specimens
            self._analyse_in_background(specimens, finish)

    def _design_of(self, members: list[Specimen]) -> DesignCurve:
        """The unit's design curve. The last one is used again if nothing changed, as it keeps its pooled curves."""
        analyses = [self._document.analysis(specimen) for specimen in members]
        band = self._document.project.band
        last = self.design
        if last and last.name == self._unit_name and list(last.members) == analyses and last.holds == band:
            return last
        return design_curve(analyses, self._unit_name, band)

    def _show_reason(self, reason: str) -> None:
        """Say why there is no design curve, in its place."""
        self.design = None
        self.reason.setText(plain(reason))
        self.reason.show()
        self._export_button.setEnabled(False)
        self.values.setText("")
        self.notes.show_notes([], [])
        self.figures.hide()

    def _show_design(self, design: DesignCurve) -> None:
        display = self._document.display
        self.design = design
        self.reason.setText("")
        self.reason.hide()
        self._export_button.setEnabled(True)
        self.values.setText(grid_html(unit_values(design, display)))
        names = [analysis.specimen.name for analysis in design.members]
        remarks = [design.basis, SAFE_SIDE, f"Specimens: {listing(names, len(names))}."]
        self.notes.show_notes(design.notices, remarks)
        self.figures.show_figures(unit_figures(design, display), display)

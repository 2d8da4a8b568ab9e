"""The summary: one table of all the specimens, and one of the soil units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QTabBar, QWidget

from soilcurve import Analysis
from soilcurve.chain.design import DesignCurve
from soilcurve.editing.grouping import unit_members
from soilcurve.views.overview import summary_table
from soilcurve.views.tables import Table
from soilcurve.views.units import unit_designs, units_table
from soilcurve.writers.table import csv_bytes
from soilcurve_app.dialogs.base import Dialog
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.state.document import Document
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.results import label
from soilcurve_app.widgets.table import TableView

_SPECIMENS_PAGE = 0
_UNSORTED = -1  # the column of a header that shows no sort arrow
_MAX_CAUTION_LINES = 6
_SPECIMENS_GUIDE = (
    "Parameters are those of the S-SWCC. Click a heading to sort. Double-click a row to go to its specimen."
)
_UNITS_GUIDE = (
    "The air-entry value (AEV) and k_s are geometric means, and their spread is a factor. "
    "Click a heading to sort. Double-click a row to go to its specimens."
)


@dataclass(frozen=True)
class _Page:
    """One of the dialog's two tables, and the rich text above it."""

    title: str
    table: Table
    guide: str


def _units_guide(designs: Sequence[DesignCurve], reasons: Mapping[str, str]) -> str:
    """The text above the soil units, with their cautions. `reasons` say why a unit has no design curve."""
    cautions = list(reasons.items())
    cautions += [(design.name, " ".join(design.cautions)) for design in designs if design.cautions]
    lines = [f"<b>⚠ {plain(unit)}:</b> {plain(text)}" for unit, text in cautions]
    if len(lines) > _MAX_CAUTION_LINES:
        lines = lines[: _MAX_CAUTION_LINES - 1]
        lines.append(f"{len(cautions) - len(lines)} more units have cautions. See them under Soil units.")
    return "<br>".join([rich(_UNITS_GUIDE), *lines])


class SummaryDialog(Dialog):
    """The main results of every specimen, and of every soil unit, to sort, copy or save in `folder`."""

    def __init__(
        self, parent: QWidget, document: Document, analyses: Sequence[Analysis], folder: Path
    ) -> None:
        super().__init__(parent, "Summary of specimens", (1280, 560), "Close")
        self._document = document
        self._folder = folder
        self._summary = summary_table(analyses)  # the table in view, as it is sorted
        designs, reasons = unit_designs(analyses, document.project.band)
        self._unit_names = [design.name for design in designs]
        self._pages = [
            _Page("Specimens", self._summary, _SPECIMENS_GUIDE),
            _Page("Soil units", units_table(designs), _units_guide(designs, reasons)),
        ]

        self.table = TableView()
        self.table.show_table(self._summary, document.display)
        self.table.doubleClicked.connect(self._go_to_specimens)
        header = self.table.horizontalHeader()
        header.setSortIndicator(_UNSORTED, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._sort)
        self.choice = QTabBar(drawBase=False, expanding=False)
        for page in self._pages:
            self.choice.addTab(page.title)
        self.choice.currentChanged.connect(self._show_page)
        self.guide = label(_SPECIMENS_GUIDE, wrap=True)

        self.body.addWidget(self.choice)
        self.choice.setVisible(bool(designs or reasons))
        self.body.addWidget(self.guide)
        self.body.addWidget(self.table, 1)
        self.button("Copy all", self._copy_all)
        self.button("Save as CSV…", self._save)

    def _show_page(self, number: int) -> None:
        page = self._pages[number]
        self._summary = page.table
        self.guide.setText(page.guide)
        self.table.horizontalHeader().setSortIndicator(_UNSORTED, Qt.SortOrder.AscendingOrder)
        self.table.show_table(self._summary, self._document.display)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        if column != _UNSORTED:
            self._summary = self._summary.sorted_by(column, order == Qt.SortOrder.DescendingOrder)
        self.table.show_table(self._summary, self._document.display)
        self.table.clearSelection()

    def _go_to_specimens(self, index: QModelIndex) -> None:
        """Select the specimen of this row, or all the specimens of its soil unit, and close."""
        document = self._document
        unsorted_row = self._summary.indices[index.row()]
        if self.choice.currentIndex() == _SPECIMENS_PAGE:
            # Specimens may have been deleted while the worker was fitting them.
            document.select(min(unsorted_row, len(document.specimens) - 1))
        elif members := unit_members(document.project).get(self._unit_names[unsorted_row]):
            document.select(members[0], members)
        self.accept()

    def _copy_all(self) -> None:
        self.table.selectAll()
        self.table.copy(headings=True)

    def _save(self) -> None:
        contents = partial(csv_bytes, self._summary, self._document.display)
        prompts.save_as(self, "Save the summary", self._folder, self._summary.title, ".csv", contents)

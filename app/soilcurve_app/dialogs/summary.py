"""One table of all the specimens."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QTabBar, QWidget

from soilcurve import Analysis
from soilcurve.editing.grouping import unit_members
from soilcurve.views.overview import summary_table
from soilcurve.views.units import unit_designs, units_table
from soilcurve.writers.table import csv_bytes
from soilcurve_app.dialogs.base import Dialog
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.state.document import Document
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.results import label
from soilcurve_app.widgets.table import TableView

_HOW = "Click a heading to sort. Double-click a row to go to its specimen"


class SummaryDialog(Dialog):
    def __init__(
        self, parent: QWidget, document: Document, analyses: Sequence[Analysis], folder: Path
    ) -> None:
        super().__init__(parent, "Summary of specimens", (1280, 560), "Close")
        self._document, self._folder, self._summary = document, folder, summary_table(analyses)
        self.table = TableView()
        self.table.show_table(self._summary, document.display)
        self.table.doubleClicked.connect(self._go)
        header = self.table.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._sort)
        designs, reasons = unit_designs(analyses, document.project.band)
        self._units = [each.name for each in designs]
        told = [
            rich("The air-entry value (AEV) and k_s are geometric means, and their spread is a factor.")
            + f" {_HOW}s.",
            *(f"<b>⚠ {plain(name)}:</b> {plain(reason)}" for name, reason in reasons.items()),
            *(
                f"<b>⚠ {plain(one.name)}:</b> {plain(' '.join(one.cautions))}"
                for one in designs
                if one.cautions
            ),
        ]
        if len(told) > 7:
            told[6:] = [f"{len(told) - 6} more units have cautions. See them under Soil units."]
        self._pages = [
            (self._summary, f"Parameters are those of the S-SWCC. {_HOW}."),
            (units_table(designs), "<br>".join(told)),
        ]
        self.choice, self.told = QTabBar(drawBase=False, expanding=False), label(self._pages[0][1], wrap=True)
        self.choice.addTab("Specimens")
        self.choice.addTab("Soil units")
        self.choice.currentChanged.connect(self._turn)
        self.body.addWidget(self.choice)
        self.choice.setVisible(bool(designs or reasons))
        self.body.addWidget(self.told)
        self.body.addWidget(self.table, 1)
        self.button("Copy all", self._copy)
        self.button("Save as CSV…", self._save)

    def _turn(self, page: int) -> None:
        self._summary, told = self._pages[page]
        self.told.setText(told)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.show_table(self._summary, self._document.display)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        if column >= 0:
            self._summary = self._summary.sorted_by(column, order == Qt.SortOrder.DescendingOrder)
        self.table.show_table(self._summary, self._document.display)
        self.table.clearSelection()

    def _go(self, index: QModelIndex) -> None:
        document, row = self._document, self._summary.indices[index.row()]
        if not self.choice.currentIndex():
            document.select(min(row, len(document.specimens) - 1))
        elif members := unit_members(document.project).get(self._units[row]):
            document.select(members[0], members)
        self.accept()

    def _copy(self) -> None:
        self.table.selectAll()
        self.table.copy(headings=True)

    def _save(self) -> None:
        contents = partial(csv_bytes, self._summary, self._document.display)
        prompts.save_as(self, "Save the summary", self._folder, self._summary.title, ".csv", contents)

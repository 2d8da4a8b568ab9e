"""The review of an import: what was understood of a file, for the user to accept or correct."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from soilcurve import Specimen
from soilcurve.base.errors import Cancelled, Progress
from soilcurve.base.numerals import count
from soilcurve.base.units import Display
from soilcurve.readers.choices import Choices, Choosable
from soilcurve.readers.layout import Layout
from soilcurve.readers.questions import Answers
from soilcurve.readers.remembered import memory, recall, signature
from soilcurve.readers.review import Review, review
from soilcurve.views.overview import reading_figures
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.dialogs.import_cells import FileCells
from soilcurve_app.dialogs.import_findings import findings_html
from soilcurve_app.dialogs.import_questions import QuestionList
from soilcurve_app.look.markup import plain
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.worker import Worker
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.figure_panel import FigurePanel
from soilcurve_app.widgets.results import label

_DESTINATIONS = {
    "new": "New specimens",
    "current": "The current specimen, replacing the same tests",
    "wetting": "The current specimen, as wetting readings",
}


@dataclass(frozen=True)
class PendingImport:
    """A file's layout as it was found, with the command line's answers and those remembered from `source`."""

    name: str
    found: Layout
    given: Answers = field(default_factory=Answers)
    remembered: Choices = field(default_factory=dict)
    source: str = ""

    def recalling(self, memories: dict[str, str]) -> "PendingImport":
        """Answers on the command line take the place of remembered ones."""
        if self.given != Answers():
            return self
        remembered, source = recall(self.found, memories.get(signature(self.found), ""))
        return replace(self, remembered=remembered, source=source)

    def reviewed(self, chosen: Choices, progress: Progress) -> Review:
        return review(self.found, self.given, chosen, self.remembered, progress)


class ImportDialog(Dialog):
    """It starts from the `first` review, and calls `done` with the specimens and their destination."""

    def __init__(
        self,
        parent: QWidget,
        arrival: PendingImport,
        first: Review,
        worker: Worker,
        preferences: Preferences,
        display: Display,
        done: Callable[[list[Specimen], str], object],
    ) -> None:
        super().__init__(parent, f"Import {arrival.name}", (1240, 660))
        self._arrival, self._review, self._display, self._done = arrival, first, display, done
        self._worker, self._preferences = worker, preferences
        self._chosen: dict[Choosable, str] = {}
        self._turn = 0  # a review that was begun in an earlier turn is abandoned
        self.headline, self.recollection = label(), label(wrap=True)
        self.questions, self.cells = QuestionList(), FileCells()
        self.tables = named(QListWidget(), "Tables in the file")
        self.specimens = named(QListWidget(), "Specimens found")
        self.figures, self.findings = (
            FigurePanel(),
            named(QTextBrowser(openLinks=False), "What was understood"),
        )
        self.destination = choices(QComboBox(), _DESTINATIONS)
        self._no_plot = label("The readings are plotted here once the questions are answered.")
        self.progress = QProgressBar()
        self._form = QFormLayout()
        self.forget = self.button("Forget these answers", self._forget)
        self.proceed = self.button("Import", self.accept, default=True)
        self._arrange()
        for table in arrival.found.tables:
            where = (
                f"{table.title or table.sheet.title}: {count(len(table.rows), 'row')} from {table.address}"
            )
            QListWidgetItem(where[0].upper() + where[1:], self.tables)
        self.tables.setCurrentRow(next((i for i, table in enumerate(first.layout.tables) if table.use), 0))
        self.tables.currentRowChanged.connect(self._show_table)
        self.tables.itemChanged.connect(self._tick)
        self.specimens.currentRowChanged.connect(self._show_specimen)
        self.questions.chosen.connect(self._choose)
        self.cells.chosen.connect(self._choose)
        self.findings.anchorClicked.connect(self._go_to)
        worker.progressed.connect(self._progress)
        self.finished.connect(self._finish)
        self._show(first)

    def _arrange(self) -> None:
        count_shown = min(len(self._arrival.found.tables), 4)
        self.tables.setFixedHeight(count_shown * (self.fontMetrics().height() + 4) + 8)
        self.specimens.setFixedWidth(170)
        self.specimens.setUniformItemSizes(True)
        self.specimens.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.specimens.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.figures.reset.hide()
        self._form.addRow("Import into", self.destination)
        top, left, right, plots, both = (
            QHBoxLayout(),
            QVBoxLayout(),
            QVBoxLayout(),
            QHBoxLayout(),
            QHBoxLayout(),
        )
        top.addWidget(self.headline, 1)
        top.addWidget(self.progress)
        self.progress.setFixedSize(260, self.fontMetrics().height() + 2)
        left.addWidget(self.recollection)
        left.addWidget(self.questions)
        several = len(self._arrival.found.tables) > 1
        hint = (
            "To change how a column is read, use the boxes over it."
            + " Only ticked tables are read." * several
        )
        left.addWidget(label(hint, wrap=True))
        left.addWidget(self.tables)
        left.addWidget(self.cells, 1)
        plots.addWidget(self.specimens)
        plots.addWidget(self.figures, 1)
        plots.addWidget(self._no_plot, 1, Qt.AlignmentFlag.AlignCenter)
        right.addLayout(plots, 3)
        right.addWidget(self.findings, 2)
        right.addLayout(self._form)
        both.addLayout(left, 1)
        both.addLayout(right, 1)
        self.body.addLayout(top)
        self.body.addLayout(both, 1)
        self.tables.setVisible(several)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.questions.fit()
        self.proceed.setFocus()
        self.questions.focus_first_open(self._review.asks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.questions.fit()

    def _show(self, shown: Review) -> None:
        self._review, specimens = shown, shown.specimens
        self.progress.hide()
        self.proceed.setEnabled(bool(specimens))
        if specimens:
            headline = f"{count(len(specimens), 'specimen')} found"
        else:
            headline = "The file leaves something open" if not shown.problems else "Nothing to import yet"
        self.headline.setText(f'<span style="font-size:large; font-weight:600">{headline}</span>')
        self.recollection.setText(
            f"Answers are remembered from {plain(self._arrival.source)}, which had the same headings. "
            "Check that they hold for this file."
        )
        for widget in (self.recollection, self.forget):
            widget.setVisible(bool(shown.recalled))
        self.questions.show_asks(shown.asks)
        row = self.specimens.currentRow()
        for view in (self.tables, self.specimens):
            view.blockSignals(True)
        for number, table in enumerate(shown.layout.tables[: self.tables.count()]):
            self.tables.item(number).setCheckState(
                Qt.CheckState.Checked if table.use else Qt.CheckState.Unchecked
            )
        self.specimens.clear()
        self.specimens.addItems(["⚠ " * bool(each.import_cautions) + each.name for each in specimens])
        self.specimens.setCurrentRow(row if 0 <= row < len(specimens) else 0)
        for view in (self.tables, self.specimens):
            view.blockSignals(False)
        self.specimens.setVisible(len(specimens) > 1)
        self._form.setRowVisible(self.destination, len(specimens) == 1)
        if len(specimens) > 1:
            self.destination.setCurrentIndex(0)
        self._show_table(self.tables.currentRow())
        self._show_specimen(self.specimens.currentRow())

    def _show_table(self, number: int) -> None:
        self.cells.show_table(number, self._review.layout.tables[number], self._arrival.found.tables[number])

    def _show_specimen(self, row: int) -> None:
        specimen = self._review.specimens[row] if row >= 0 else None
        self.figures.show_figures(reading_figures(specimen) if specimen else [], self._display)
        self._no_plot.setVisible(specimen is None)
        self.findings.setHtml(findings_html(self._review, self._arrival.found, specimen))

    def _go_to(self, link: QUrl) -> None:
        table, column = map(int, link.fragment().split("/"))
        self.tables.setCurrentRow(table)
        self.cells.go_to(column)

    def _tick(self, item: QListWidgetItem) -> None:
        ticked = item.checkState() == Qt.CheckState.Checked
        self._choose(Choosable("use", self.tables.row(item)), "yes" if ticked else "no")

    def _choose(self, slot: Choosable, value: str) -> None:
        self._chosen[slot] = value
        if slot.what == "role" and value and not self._review.layout.tables[slot.table].use:
            self._chosen[Choosable("use", slot.table)] = "yes"
        self._begin_review()

    def _forget(self) -> None:
        self._preferences.keep_layout(signature(self._arrival.found), "")
        self._arrival = replace(self._arrival, remembered={})
        self._begin_review()

    def _begin_review(self) -> None:
        self._turn += 1
        turn, arrival, chosen = self._turn, self._arrival, dict(self._chosen)

        def work(progress: Progress) -> Review | None:
            def step(done: int, total: int) -> None:
                if turn != self._turn:
                    raise Cancelled
                progress(done, total)

            try:
                step(0, 0)
                return arrival.reviewed(chosen, step)
            except Cancelled:
                return None

        def finish(found: Review | None) -> None:
            if found and turn == self._turn:
                self._show(found)

        self.proceed.setEnabled(False)  # what is imported is always what is shown
        self._worker.submit(f"Reading {arrival.name}", work, finish)

    def _progress(self, _: str, done: int, total: int) -> None:
        if self._worker.busy and not self.proceed.isEnabled():
            self.progress.setRange(0, total)
            self.progress.setValue(done)
            self.progress.show()

    def _finish(self, result: int) -> None:
        self._turn += 1
        if result != Dialog.DialogCode.Accepted:
            return
        arrival = self._arrival
        if self._chosen:
            # A remembered choice gives way to a new one in every table with the same headings.
            kept = {slot: arrival.remembered[slot] for slot in self._review.recalled}
            text = memory(arrival.found, {**self._chosen, **kept}, arrival.name)
            self._preferences.keep_layout(signature(arrival.found), text)
        self._done(self._review.specimens, self.destination.currentData())

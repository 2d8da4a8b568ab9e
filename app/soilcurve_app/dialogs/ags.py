"""Picking the samples of an AGS file, and the tests that they may borrow from their neighbours."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from soilcurve.base.numerals import count, listing
from soilcurve.readers.ags.kinds import AGS_KINDS
from soilcurve.readers.ags.neighbours import REACH, BorrowedTest, borrowable_tests, with_borrowed_tests
from soilcurve.readers.ags.samples import AgsFile, AgsSample
from soilcurve.records.project import Project
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.look.markup import plain

_ON, _OFF = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_FEW = 10  # so few samples start ticked


def pick_samples(parent: QWidget, name: str, file: AgsFile, proceed: Callable[[Project], object]) -> None:
    """Let the user choose among several samples, and `proceed` with a project of the chosen ones."""
    if len(file.samples) == 1:
        proceed(file.project)
    else:
        AgsDialog(parent, name, file, proceed).open()


def _list(name: str, headings: Sequence[str]) -> QTreeWidget:
    made = QTreeWidget()
    made.setAccessibleName(name)
    made.setHeaderLabels(headings)
    made.setRootIsDecorated(False)
    made.setUniformRowHeights(True)
    made.setAlternatingRowColors(True)
    return made


def _item(owner: QTreeWidget, cells: Sequence[str], ticked: bool) -> QTreeWidgetItem:
    item = QTreeWidgetItem(list(cells))
    item.setCheckState(0, _ON if ticked else _OFF)
    item.setToolTip(len(cells) - 1, cells[-1] and f"<p>{plain(cells[-1])}</p>")
    owner.addTopLevelItem(item)
    return item


def _fit(table: QTreeWidget) -> None:
    for column in range(table.columnCount() - 1):
        table.resizeColumnToContents(column)
        table.setColumnWidth(column, min(table.columnWidth(column) + 12, 300))


def _button(title: str, command: Callable[[], object]) -> QPushButton:
    made = QPushButton(title)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: command())
    return made


def _row(*widgets: QWidget) -> QHBoxLayout:
    """The first takes the spare room."""
    row = QHBoxLayout()
    for at, widget in enumerate(widgets):
        row.addWidget(widget, int(at == 0))
    return row


class AgsDialog(Dialog):
    def __init__(
        self, parent: QWidget, name: str, file: AgsFile, proceed: Callable[[Project], object]
    ) -> None:
        super().__init__(parent, f"Import samples from {name}", (1200, 680))
        self._file, self._proceed = file, proceed
        self._loans = borrowable_tests(file.samples)
        self._offered: list[tuple[BorrowedTest, QTreeWidgetItem]] = []
        self._accepted: set[BorrowedTest] = set()
        kinds = {
            key: kind.title
            for key, kind in AGS_KINDS.items()
            if any(key in each.tests for each in file.samples)
        }
        self.search = QLineEdit(
            placeholderText="Filter by hole, depth or description", clearButtonEnabled=True
        )
        self.search.setAccessibleName("Filter")
        titles = {key: f"With {title.lower()}" for key, title in kinds.items()}
        self.kind = choices(QComboBox(), {"": "With any test", **titles})
        self.kind.setAccessibleName("Test")
        self.samples = _list("Samples", ["Sample", "Reference", *kinds.values(), "Description"])
        self._items = {
            each: _item(self.samples, self._cells(each, list(kinds)), len(file.samples) <= _FEW)
            for each in file.samples
        }
        _fit(self.samples)
        self.reach = QDoubleSpinBox(prefix="Within ", suffix=" m", maximum=5.0, singleStep=0.25, value=REACH)
        self.reach.setAccessibleName("Greatest distance to a neighbour")
        self.offers = _list("Tests to borrow", ["For", "Test", "Result", "From", "Which is", "Described as"])
        self.status, self._offer = QLabel(), QLabel()
        ticks = (
            _button("&Tick all shown", lambda: self._tick(True)),
            _button("&Untick all", lambda: self._tick(False)),
        )
        self.body.addLayout(_row(self.search, self.kind, *ticks))
        self.body.addWidget(self.samples, 5)
        self.body.addWidget(self.status)
        self.body.addSpacing(6)
        self._all = _button("&Borrow all", self._borrow_all)
        self.body.addLayout(_row(self._offer, self.reach, self._all))
        self.body.addWidget(self.offers, 2)
        unread = [f"Tests that are not read: {listing(file.passed_over, 20)}."] if file.passed_over else []
        if told := " ".join([*file.notes, *unread]):
            self.body.addWidget(QLabel(told, textFormat=Qt.TextFormat.PlainText, wordWrap=True))
        self._import = self.button("Import", self._finish, default=True)
        self.search.textChanged.connect(self._filter)
        self.kind.currentIndexChanged.connect(self._filter)
        self.samples.itemChanged.connect(self._list_offers)
        self.offers.itemChanged.connect(self._note_offers)
        self.reach.valueChanged.connect(self._reach_changed)
        self._list_offers()
        self.search.setFocus()

    @staticmethod
    def _cells(sample: AgsSample, kinds: Sequence[str]) -> list[str]:
        results = (sample.tests[key].summary if key in sample.tests else "" for key in kinds)
        details = sample.specimen.details
        return [sample.specimen.name, details.sample, *results, details.description]

    @property
    def _chosen(self) -> list[AgsSample]:
        return [sample for sample, item in self._items.items() if item.checkState(0) == _ON]

    def _filter(self) -> None:
        words, kind = self.search.text().casefold().split(), self.kind.currentData()
        for sample, item in self._items.items():
            details = sample.specimen.details
            text = f"{sample.specimen.name} {details.sample} {details.description}".casefold()
            item.setHidden(not all(word in text for word in words) or bool(kind and kind not in sample.tests))
        self._tell()

    def _tick(self, ticked: bool) -> None:
        self.samples.blockSignals(True)
        for item in self._items.values():
            if not (ticked and item.isHidden()):
                item.setCheckState(0, _ON if ticked else _OFF)
        self.samples.blockSignals(False)
        self._list_offers()

    def _reach_changed(self) -> None:
        self._loans = borrowable_tests(self._file.samples, self.reach.value())
        self._list_offers()

    def _list_offers(self) -> None:
        chosen = set(self._chosen)
        self._offered = []
        self.offers.clear()
        for loan in self._loans:
            if loan.borrower in chosen:
                lender, result = loan.lender.specimen, loan.lender.tests[loan.kind].summary
                cells = [loan.borrower.specimen.name, AGS_KINDS[loan.kind].title, result, lender.name]
                cells += [loan.where, lender.details.description]
                self._offered.append((loan, _item(self.offers, cells, loan in self._accepted)))
        _fit(self.offers)
        self._note_offers()

    def _note_offers(self) -> None:
        self._accepted = {loan for loan, item in self._offered if item.checkState(0) == _ON}
        self._tell()

    def _borrow_all(self) -> None:
        self._accepted = {loan for loan, _ in self._offered}
        self._list_offers()

    def _tell(self) -> None:
        chosen, shown = self._chosen, sum(not item.isHidden() for item in self._items.values())
        hidden = sum(self._items[each].isHidden() for each in chosen)
        self.status.setText(
            f"{shown} of {count(len(self._items), 'sample')} shown. {len(chosen)} ticked"
            + (f", of which the filter hides {hidden}." if hidden else ".")
        )
        self._offer.setText(
            f"Tests that can be borrowed from a neighbour in the same hole and stratum: "
            f"{len(self._accepted)} of {len(self._offered)} ticked."
            if self._offered
            else "No neighbour has a test that the ticked samples lack."
            if chosen
            else "Tick the samples to import. Any test that they can borrow from a neighbour is offered here."
        )
        self._all.setEnabled(len(self._accepted) < len(self._offered))
        self._import.setText(f"Import {count(len(chosen), 'sample')}" if chosen else "Import")
        self._import.setEnabled(bool(chosen))

    def _finish(self) -> None:
        accepted = [loan for loan in self._loans if loan in self._accepted]
        project = Project(job=self._file.job).added(
            with_borrowed_tests(each, accepted) for each in self._chosen
        )
        self.accept()
        self._proceed(project)

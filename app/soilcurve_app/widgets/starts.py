"""The ways to begin, which an empty project offers."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QWidget

from soilcurve.bench.instruments import MENU_TITLES
from soilcurve_app.widgets.results import label


class StartButtons(QWidget):
    """A button for each way to begin, with a line on what it is for."""

    bench_chosen = Signal(str, str)  # the key of the tab, and the kind of raw table to show on it
    load_asked = Signal()
    file_asked = Signal()
    example_asked = Signal()
    published_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bench = QPushButton("Enter a test from the bench")
        self.tests = self._menu_of_tests()
        self.bench.setMenu(self.tests)
        self.file = QPushButton("Open a file…")
        self.file.clicked.connect(self.file_asked)
        self.example = QPushButton("See an example")
        self.example.clicked.connect(self.example_asked)
        self.published = QPushButton("Type published parameters…")
        self.published.clicked.connect(self.published_asked)
        self._arrange()

    def _menu_of_tests(self) -> QMenu:
        menu = QMenu(self.bench)
        for method, title in MENU_TITLES.items():
            if method:  # the empty key is for readings that are already reduced
                menu.addAction(title, partial(self.bench_chosen.emit, "swcc", method))
        menu.addSeparator()
        menu.addAction("Shrinkage", partial(self.bench_chosen.emit, "shrinkage", "disc"))
        menu.addSeparator()
        menu.addAction("A plate load of several rings…", self.load_asked.emit)
        return menu

    def _arrange(self) -> None:
        meanings = {
            self.bench: "Type masses and dimensions as you measure them. The curve grows as the test runs.",
            self.file: "A project, a spreadsheet, a CSV file or AGS. You can also drop it on this window.",
            self.published: "A curve from a paper or a database, in the source's units.",
            self.example: "Regina clay, from its readings to its permeability function.",
        }
        grid = QGridLayout(self)
        grid.setContentsMargins(40, 8, 40, 8)
        grid.setSpacing(16)
        grid.setRowStretch(0, 1)  # empty rows above and below keep the buttons in the middle
        for row, (button, meaning) in enumerate(meanings.items(), 1):
            button.setMinimumSize(button.sizeHint().width() + 24, 2 * button.sizeHint().height())
            grid.addWidget(button, row, 0, Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(label(meaning, wrap=True), row, 1)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(meanings) + 1, 1)

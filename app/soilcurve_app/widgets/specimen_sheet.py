"""A sheet with a row for each specimen, whose names stay in view: the project's table, and a plate load."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelectionRange, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QPaintEvent
from PySide6.QtWidgets import QFrame

from soilcurve_app.widgets.grid import GridView, Index
from soilcurve_app.widgets.sheet import SheetView

_MAX_NAMES_SHARE = 0.5  # of the table's width: wider names would leave no room to scroll in


class _Names(GridView):
    """The column of names, which lies over the table's left edge while the table is scrolled to the right."""

    def __init__(self, table: "SpecimenSheet") -> None:
        super().__init__()
        self.setParent(table)
        self.setModel(table.model())
        self.setSelectionModel(table.selectionModel())
        self.setFocusProxy(table)
        self.setEditTriggers(GridView.EditTrigger.NoEditTriggers)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAutoScroll(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Names")
        self.verticalHeader().hide()
        self.horizontalScrollBar().valueChanged.connect(lambda: self.horizontalScrollBar().setValue(0))
        self.hide()


class SpecimenSheet(SheetView):
    """A sheet whose first column holds names. It changes nothing itself, but says what the user asked for."""

    takes_blocks = True
    paste_asked = Signal(str)
    fill_asked = Signal()
    clear_asked = Signal()
    touched = Signal()  # the user is scrolling or typing

    def __init__(self, model: QAbstractItemModel) -> None:
        super().__init__()
        self.setModel(model)
        self.names = _Names(self)
        self.horizontalHeader().sectionResized.connect(self._follow_width)
        self.names.verticalScrollBar().valueChanged.connect(self._follow_names)
        self.verticalScrollBar().valueChanged.connect(self._on_scroll)
        self.horizontalScrollBar().valueChanged.connect(self._on_scroll)

    @property
    def is_being_typed_in(self) -> bool:
        return self.state() == GridView.State.EditingState

    # The selection, by its ranges: Qt's list of its cells is too slow for thousands of rows

    def _selected_ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count())]

    def selected_rows(self) -> list[int]:
        parts = self._selected_ranges()
        return sorted({row for part in parts for row in range(part.top(), part.bottom() + 1)})

    def selected_columns(self) -> list[int]:
        parts = self._selected_ranges()
        return sorted({column for part in parts for column in range(part.left(), part.right() + 1)})

    def selected_cells(self) -> list[tuple[int, int]]:
        cells = set()
        for part in self._selected_ranges():
            columns = range(part.left(), part.right() + 1)
            cells |= {(row, column) for row in range(part.top(), part.bottom() + 1) for column in columns}
        return sorted(cells)

    # Commands and keys

    def paste(self) -> None:
        if text := QGuiApplication.clipboard().text():
            self.paste_asked.emit(text)

    def fill_down(self) -> None:
        self.fill_asked.emit()

    def clear(self) -> None:
        self.clear_asked.emit()

    def event(self, event: QEvent) -> bool:
        """Keep the table's own keys from the menus, where Ctrl+D would duplicate a specimen."""
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and self.command_for(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.is_being_typed_in and self.command_for(event):
            return  # the open cell passed it on, and its text is not yet in the table
        super().keyPressEvent(event)

    # The names that stay in view

    def repaint_cells(self) -> None:
        for view in (self, self.names, self.verticalHeader()):
            view.viewport().update()

    def _follow_width(self, column: int) -> None:
        if column == 0:
            self._place_names()

    def _on_scroll(self) -> None:
        self.touched.emit()
        self._place_names()

    def _follow_names(self, row: int) -> None:
        if self.names.underMouse():
            self.verticalScrollBar().setValue(row)

    def _place_names(self) -> None:
        area = self.viewport().geometry()
        width = self.columnWidth(0)
        is_needed = self.horizontalScrollBar().value() > 0 and width < _MAX_NAMES_SHARE * area.width()
        self.names.setVisible(is_needed)
        if is_needed:
            heading_height = self.horizontalHeader().height()
            self.names.setColumnWidth(0, width)
            self.names.horizontalHeader().setFixedHeight(heading_height)
            self.names.setGeometry(
                area.left(), area.top() - heading_height, width, area.height() + heading_height
            )
            self.names.updateGeometries()
            self.names.verticalScrollBar().setValue(self.verticalScrollBar().value())

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if hasattr(self, "names"):  # Qt calls this while the table is still being made
            self._place_names()

    def scrollTo(self, index: Index, hint: GridView.ScrollHint = GridView.ScrollHint.EnsureVisible) -> None:
        """Bring a cell into view, and out from under the names."""
        super().scrollTo(index, hint)
        if self.names.isVisible() and index.column() > 0:
            covered = self.names.width() - self.columnViewportPosition(index.column())
            if covered > 0:
                bar = self.horizontalScrollBar()
                bar.setValue(bar.value() - covered)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint from within Python. Otherwise each of Qt's thousands of questions would wait for the worker."""
        super().paintEvent(event)

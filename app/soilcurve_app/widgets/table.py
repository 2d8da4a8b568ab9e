"""A table that behaves like a spreadsheet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QAbstractItemDelegate, QMenu, QWidget

from soilcurve.base.units import Display
from soilcurve.editing import typing_in
from soilcurve.views.tables import Table
from soilcurve_app.state.document import Document
from soilcurve_app.widgets.grid import ENTER_KEYS, GridView, RichHeader
from soilcurve_app.widgets.table_model import TableModel

_Hint = QAbstractItemDelegate.EndEditHint
_Move = GridView.CursorAction
_MAX_ROWS_MEASURED = 60  # more than a screen holds
_MAX_CHARACTERS_MEASURED = 50
_MAX_INPUTS_UNSTACKED = 7  # input columns whose headings fit on one line beside the plot
_ROOM_TO_TYPE = "000000"
_CELL_PADDING = 12  # pixels


@dataclass(frozen=True)
class TableCommand:
    """A command on a table's selection. One that `edits` is offered only in a table of inputs."""

    title: str
    keys: QKeySequence
    run: "Callable[[TableView], None]"
    edits: bool = True


COMMANDS = {
    "cut": TableCommand("Cut", QKeySequence("Ctrl+X"), lambda table: table.cut()),
    "copy": TableCommand("Copy", QKeySequence("Ctrl+C"), lambda table: table.copy(), edits=False),
    "copy_headings": TableCommand(
        "Copy with headings",
        QKeySequence("Ctrl+Shift+C"),
        lambda table: table.copy(headings=True),
        edits=False,
    ),
    "paste": TableCommand("Paste", QKeySequence("Ctrl+V"), lambda table: table.paste()),
    "clear": TableCommand("Clear", QKeySequence("Del"), lambda table: table.clear()),
    "insert": TableCommand("Insert rows", QKeySequence("Ctrl++"), lambda table: table.insert_rows()),
    "delete": TableCommand("Delete rows", QKeySequence("Ctrl+-"), lambda table: table.delete_rows()),
    "toggle": TableCommand("Leave out or use", QKeySequence("Ctrl+L"), lambda table: table.toggle_rows()),
}


def _pressed_keys(event: QKeyEvent) -> QKeySequence:
    """The keys of a press as `COMMANDS` writes them, whether + came from the keypad or needed Shift."""
    modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
    if event.key() == Qt.Key.Key_Plus:
        modifiers &= ~Qt.KeyboardModifier.ShiftModifier
    return QKeySequence(modifiers.value | event.key())


class TableView(GridView):
    """A table of inputs or of results. One of inputs needs the `document`, to which its edits go.

    Enter moves down. Tab moves along the inputs, and Enter then goes back to where the row began.
    """

    def __init__(self, document: Document | None = None) -> None:
        super().__init__()
        self._document = document
        self._structure: object = None
        self._row_start_column: int | None = None  # where a run of Tab presses began
        self._content_widths: list[int] = []
        self.source: TableModel
        self.pressed.connect(self._forget_row_start)
        self.verticalScrollBar().valueChanged.connect(lambda: self._fit_columns())

    def show_table(self, table: Table, display: Display, flags: Mapping[str, str] | None = None) -> None:
        """Show `table`. `flags` has the warning for each cell at fault, by its path."""
        headings = [table.heading(column, display) for column in range(len(table.columns))]
        structure = table.key, headings
        if structure != self._structure:
            self._structure = structure
            self._replace_model(table, display)
        self.source.show_table(table, display, flags or {})
        self._fit_columns()

    def _replace_model(self, table: Table, display: Display) -> None:
        self._content_widths = []
        self.source = TableModel(table, display, self._document)
        self.first_data_column = self.source.offset
        self.takes_blocks = self.source.has_inputs
        header = self.horizontalHeader()
        if isinstance(header, RichHeader):
            input_columns = [column for column in table.columns if column.field]
            header.stacked = len(input_columns) > _MAX_INPUTS_UNSTACKED
        self.setModel(self.source)
        self.setAccessibleName(table.title)
        self.setTabKeyNavigation(self.source.has_inputs)
        self.verticalHeader().setVisible(self.source.has_inputs)

    # Column widths

    def _fit_columns(self) -> None:
        """Widen the columns for the rows in view. They never shrink, and other rows count as they scroll in."""
        table = self.source.table
        first_row = max(self.rowAt(0), 0)
        rows = range(first_row, min(first_row + _MAX_ROWS_MEASURED, len(table.indices)))
        widths = []
        for section in range(self.source.columnCount()):
            width = self.horizontalHeader().sectionSizeHint(section)
            if section >= self.source.offset:
                width = max(width, self._text_width(rows, section - self.source.offset))
            if self._content_widths:
                width = max(width, self._content_widths[section])
            widths.append(width)
        if widths != self._content_widths:
            self._content_widths = widths
            self._spread_columns()

    def _text_width(self, rows: range, column: int) -> int:
        """The width in pixels of a column's longest text. Qt's own measuring costs more than the fits do."""
        longest = max((self.source.text(row, column) for row in rows), key=len, default="")
        longest = longest[:_MAX_CHARACTERS_MEASURED]
        spec = self.source.table.columns[column]
        is_always_typed = spec.field is not None and spec.values is None
        if is_always_typed and len(longest) < len(_ROOM_TO_TYPE):
            longest = _ROOM_TO_TYPE
        return self.fontMetrics().horizontalAdvance(longest) + _CELL_PADDING

    def _spread_columns(self) -> None:
        """Give each column its content's width, and share any spare width among the columns of data."""
        share = 0
        if self.isVisible():  # a hidden table's width is stale, and the tab would make room for it
            spare = max(self.viewport().width() - sum(self._content_widths), 0)
            data_columns = len(self._content_widths) - self.first_data_column
            share = spare // max(data_columns, 1)
        for column, width in enumerate(self._content_widths):
            if column >= self.first_data_column:
                width += share
            self.setColumnWidth(column, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread_columns()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._spread_columns()

    # The cursor

    def move_to(self, row: int, column: int) -> None:
        """Put the cursor on a cell. `column` does not count the Use column."""
        self.setCurrentIndex(self.source.index(row, self.source.offset + column))

    def _forget_row_start(self) -> None:
        self._row_start_column = None

    def moveCursor(self, action: GridView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        is_tab_key = action in (_Move.MoveNext, _Move.MovePrevious)
        if not (is_tab_key and self.source.has_inputs):
            self._forget_row_start()
            return super().moveCursor(action, modifiers)
        current = self.currentIndex()
        if not current.isValid():
            return self.source.index(0, self.source.offset)
        target = self._adjacent_input(current, forwards=action == _Move.MoveNext)
        if target is None:
            return current  # Qt then passes the focus on, out of the table
        if target.row() != current.row():
            self._row_start_column = target.column()
        elif self._row_start_column is None:
            self._row_start_column = current.column()
        return target

    def _adjacent_input(self, current: QModelIndex, forwards: bool) -> QModelIndex | None:
        """The next or previous input in reading order. Tab goes no further than the first empty row."""
        model = self.source
        column_count = model.columnCount()
        start = current.row() * column_count + current.column()  # counting the cells in reading order
        later = range(start + 1, model.rowCount() * column_count)
        earlier = range(start - 1, -1, -1)
        last_row = max(current.row(), len(model.table.indices))
        for position in later if forwards else earlier:
            row, column = divmod(position, column_count)
            if row > last_row:
                break
            if model.is_input(row, column):
                return model.index(row, column)
        return None

    def _move_to_next_row(self) -> None:
        current = self.currentIndex()
        row = min(current.row() + 1, self.source.rowCount() - 1)
        column = current.column() if self._row_start_column is None else self._row_start_column
        self._forget_row_start()
        self.setCurrentIndex(self.source.index(row, column))

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        """Move on after Enter or Tab. Left to Qt, Tab would also open the next cell's editor."""
        super().closeEditor(editor, _Hint.NoHint)
        if hint == _Hint.SubmitModelCache:
            self._move_to_next_row()
        elif hint == _Hint.EditNextItem:
            self.setCurrentIndex(self.moveCursor(_Move.MoveNext, Qt.KeyboardModifier.NoModifier))
        elif hint == _Hint.EditPreviousItem:
            self.setCurrentIndex(self.moveCursor(_Move.MovePrevious, Qt.KeyboardModifier.NoModifier))

    # Commands

    @property
    def commands(self) -> dict[str, TableCommand]:
        """The entries of `COMMANDS` that this table offers."""
        if self.source.has_inputs:
            return COMMANDS
        return {key: command for key, command in COMMANDS.items() if not command.edits}

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for command in self.commands.values():
            menu.addAction(command.title, command.keys, lambda command=command: command.run(self))
        menu.popup(event.globalPos())

    def _command_for(self, event: QKeyEvent) -> TableCommand | None:
        pressed = _pressed_keys(event)
        for command in self.commands.values():
            if command.keys == pressed:
                return command
        return None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and self.source.has_inputs:
            if self.state() != GridView.State.EditingState:  # or closing the editor moves on
                self._move_to_next_row()
        elif event.key() == Qt.Key.Key_Backspace and self.source.has_inputs:
            self.clear()
        elif command := self._command_for(event):
            command.run(self)
        else:
            super().keyPressEvent(event)

    def _selected_rows(self) -> list[int]:
        """The rows that have a selected cell, or else the cursor's row."""
        rows = sorted({index.row() for index in self.selectedIndexes()})
        return rows or [max(self.currentIndex().row(), 0)]

    def paste(self) -> None:
        """Paste from the selection's top left corner. A single value fills the whole selection."""
        text = QGuiApplication.clipboard().text()
        if not text:
            return
        cells = self.selectedIndexes() or [self.source.index(0, 0)]
        rows = [index.row() for index in cells]
        columns = [index.column() for index in cells]
        first_column = max(min(columns), self.source.offset)
        destination = self.source.table.columns[first_column - self.source.offset].field
        block = typing_in.clipboard_block(text, destination)
        is_single_value = len(block) == 1 and len(block[0]) == 1
        if is_single_value:
            width = max(max(columns) - first_column + 1, 1)
            height = max(rows) - min(rows) + 1
            block = [block[0] * width for _ in range(height)]
        self.source.paste(min(rows), min(columns), block)

    def clear(self) -> None:
        offset = self.source.offset
        selected = [index for index in self.selectedIndexes() if index.column() >= offset]
        cells = [(index.row(), index.column() - offset) for index in selected]
        self.source.edit("clear cells", typing_in.cleared, cells)

    def cut(self) -> None:
        self.copy()
        self.clear()

    def insert_rows(self) -> None:
        """Insert as many empty rows as are selected, above the first of them."""
        rows = self._selected_rows()
        self.source.edit("insert rows", typing_in.with_rows_inserted, rows[0], len(rows))

    def delete_rows(self) -> None:
        self.source.edit("delete rows", typing_in.without_rows, self._selected_rows())

    def toggle_rows(self) -> None:
        """Leave the selected readings out if the first of them is in use, or else use them all."""
        rows = self._selected_rows()
        first_is_used = self.source.table.record(rows[0]).included
        self.source.edit("leave out or use", typing_in.with_rows_used, rows, not first_is_used)

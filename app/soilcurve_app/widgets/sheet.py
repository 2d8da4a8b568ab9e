"""The keys and commands of a spreadsheet, which the tables of readings and the project's table share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QMenu, QWidget

from soilcurve_app.widgets.grid import ENTER_KEYS, GridView

_Hint = QAbstractItemDelegate.EndEditHint
_Move = GridView.CursorAction


@dataclass(frozen=True)
class TableCommand:
    """A command on a table's selection. One that `edits` is offered only in a table of inputs."""

    title: str
    keys: QKeySequence
    run: Callable[[Any], None]  # on a table that offers it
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
    "fill": TableCommand("Fill down", QKeySequence("Ctrl+D"), lambda table: table.fill_down()),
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


class SheetView(GridView):
    """A table that behaves like a spreadsheet. It has inputs if it `takes_blocks`.

    Enter moves down. Tab moves along the inputs, and Enter then goes back to where the row began.
    """

    def __init__(self) -> None:
        super().__init__()
        self._row_start_column: int | None = None  # where a run of Tab presses began
        self.pressed.connect(self._forget_row_start)

    # What each kind of table says for itself

    @property
    def commands(self) -> dict[str, TableCommand]:
        """The entries of `COMMANDS` that this table offers."""
        raise NotImplementedError

    @property
    def first_spare_row(self) -> int:
        raise NotImplementedError

    def is_input(self, row: int, column: int) -> bool:
        raise NotImplementedError

    def clear(self) -> None:
        """Empty the selected inputs."""
        raise NotImplementedError

    # The cursor

    def _forget_row_start(self) -> None:
        self._row_start_column = None

    def moveCursor(self, action: GridView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        is_tab_key = action in (_Move.MoveNext, _Move.MovePrevious)
        if not (is_tab_key and self.takes_blocks):
            self._forget_row_start()
            return super().moveCursor(action, modifiers)
        current = self.currentIndex()
        if not current.isValid():
            return self.model().index(0, self.first_data_column)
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
        model = self.model()
        column_count = model.columnCount()
        start = current.row() * column_count + current.column()  # counting the cells in reading order
        later = range(start + 1, model.rowCount() * column_count)
        earlier = range(start - 1, -1, -1)
        last_row = max(current.row(), self.first_spare_row)
        for position in later if forwards else earlier:
            row, column = divmod(position, column_count)
            if row > last_row:
                break
            if self.is_input(row, column):
                return model.index(row, column)
        return None

    def _move_to_next_row(self) -> None:
        current = self.currentIndex()
        row = min(current.row() + 1, self.model().rowCount() - 1)
        column = current.column() if self._row_start_column is None else self._row_start_column
        self._forget_row_start()
        self.setCurrentIndex(self.model().index(row, column))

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

    def cut(self) -> None:
        self.copy()
        self.clear()

    def context_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for command in self.commands.values():
            menu.addAction(command.title, command.keys, lambda command=command: command.run(self))
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.context_menu().popup(event.globalPos())

    def command_for(self, event: QKeyEvent) -> TableCommand | None:
        pressed = _pressed_keys(event)
        for command in self.commands.values():
            if command.keys == pressed:
                return command
        return None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS and self.takes_blocks:
            if self.state() != GridView.State.EditingState:  # or closing the editor moves on
                self._move_to_next_row()
        elif event.key() == Qt.Key.Key_Backspace and self.takes_blocks:
            self.clear()
        elif command := self.command_for(event):
            command.run(self)
        else:
            super().keyPressEvent(event)

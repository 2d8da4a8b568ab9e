"""The top of one table in a file, under boxes that say what each column holds and in which unit."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from soilcurve.base.numerals import letter
from soilcurve.readers.choices import Choosable, stated_unit
from soilcurve.readers.labels import ROLE_UNITS, ROLES
from soilcurve.readers.layout import FileTable
from soilcurve.readers.sheets.cells import as_text
from soilcurve_app.dialogs.base import choices
from soilcurve_app.dialogs.import_questions import AnswerBox
from soilcurve_app.look import theme

_SHOWN_ROWS = 100


class FileCells(QTableWidget):
    chosen = Signal(object, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Cells")
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.roles: list[QComboBox] = []
        self.units: list[QComboBox] = []
        self._number = -1

    def _fill(self, number: int, table: FileTable) -> None:
        rows, columns = table.rows[:_SHOWN_ROWS], table.columns
        self.clear()
        self.setRowCount(len(rows) + 2)
        self.setColumnCount(len(columns))
        own = not columns[0].rearranged  # a rearranged table has no letters or row numbers in the file
        self.setVerticalHeaderLabels(["Holds", "Unit", *(str(row + 1) * own for row in rows)])
        titles = (f"{letter(c.index)}: " * own + " ".join(c.heading.split())[:28] for c in columns)
        self.setHorizontalHeaderLabels([title.removesuffix(": ") for title in titles])
        self.roles, self.units, self._number = [], [], number
        for position, column in enumerate(columns):
            role = Choosable("role", number, position)
            for row, (slot, boxes) in enumerate(
                ((role, self.roles), (replace(role, what="unit"), self.units))
            ):
                box = AnswerBox()
                box.activated.connect(lambda index, s=slot, b=box: self.chosen.emit(s, b.itemData(index)))
                box.setAccessibleName(f"{('Contents', 'Unit')[row]} of {column}")
                self.setCellWidget(row, position, box)
                boxes.append(box)
            view = choices(self.roles[-1], ROLES).view()
            view.setMinimumWidth(view.sizeHintForColumn(0) + 30)
            for row, source in enumerate(rows, 2):
                self.setItem(row, position, QTableWidgetItem(as_text(table.sheet.at(source, column.index))))

    def show_table(self, number: int, table: FileTable, found: FileTable) -> None:
        """`found` is the same table before any choice. Columns that are passed over are grey."""
        if (number, len(table.columns)) != (self._number, len(self.roles)):
            self._fill(number, table)
        colours = theme.current()
        for position, (column, original) in enumerate(zip(table.columns, found.columns, strict=False)):
            role, unit = self.roles[position], self.units[position]
            role.setCurrentIndex(role.findData(column.role))
            names = ROLE_UNITS.get(column.role, {})
            unit.setPlaceholderText("Choose…" if names else " ")
            choices(unit, {name: name for name in names}).setCurrentIndex(unit.findData(column.unit))
            stated = column.unit is not None and column.unit == stated_unit(original, column.role)
            unit.setEnabled(bool(names) and not stated)
            unit.setToolTip("The file states this unit. To change it, correct the file." * stated)
            unit.setStyleSheet(
                f"QComboBox {{ background: {colours.warning} }}" if names and not column.unit else ""
            )
            ink = QColor(colours.text if column.role and table.use else colours.muted)
            for row in range(2, self.rowCount()):
                if item := self.item(row, position):
                    item.setForeground(ink)
            wanted = self.fontMetrics().horizontalAdvance(role.currentText()) + 34
            self.setColumnWidth(position, max(wanted, self.horizontalHeader().sectionSizeHint(position), 105))

    def go_to(self, position: int) -> None:
        self.scrollTo(self.model().index(0, position))
        self.roles[position].setFocus()

"""The list of specimens. Selecting several overlays them."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QItemSelection, QItemSelectionModel, QModelIndex, QSize, Qt
from PySide6.QtGui import QAction, QColor, QPainter, QPalette
from PySide6.QtWidgets import (
    QGridLayout,
    QLineEdit,
    QListView,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from soilcurve import Analysis, Specimen
from soilcurve.records.notices import cautions
from soilcurve.views.tabs import specimen_badge
from soilcurve_app.look import theme
from soilcurve_app.look.badges import badge_icon
from soilcurve_app.look.markup import plain
from soilcurve_app.state.document import Document
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.grid import EDITABLE, Index, Role
from soilcurve_app.widgets.results import label

UNIT_ROLE = Role.UserRole  # the name of the specimen's soil unit
_ROOT = QModelIndex()
_MAX_CAUTIONS_IN_TIP = 4
_BUTTONS_PER_ROW = 2


def _tooltip(specimen: Specimen, analysis: Analysis) -> str:
    """The specimen's name with its first cautions, or else with why it has no air-entry value."""
    messages = [notice.message for notice in cautions(analysis.warnings)[:_MAX_CAUTIONS_IN_TIP]]
    if not messages and (reason := analysis.reason("air_entry")):
        messages = [reason]
    lines = [f"<b>{plain(specimen.name)}</b>"] + [plain(message) for message in messages]
    return f"<qt>{'<br>'.join(lines)}</qt>"


def _matches(specimen: Specimen, filter_text: str) -> bool:
    """Whether every word of the filter is in the specimen's name, soil unit, borehole, depth or description."""
    details = specimen.details
    searched = [specimen.name, specimen.unit, details.borehole, details.depth, details.description]
    text = " ".join(searched).casefold()
    return all(word in text for word in filter_text.casefold().split())


class _SpecimenModel(QAbstractListModel):
    """The specimens' names. One gets its badge and tooltip only once it has been analysed, as painting fits nothing."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.specimens: tuple[Specimen, ...] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.specimens)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        specimen = self.specimens[index.row()]
        if role in (Role.DisplayRole, Role.EditRole):
            return specimen.name
        if role == UNIT_ROLE:
            return specimen.unit.strip()
        analysis = self._document.known(specimen)
        if role == Role.DecorationRole:
            return badge_icon(specimen_badge(analysis) if analysis else None)
        if analysis is None:
            return None
        if role == Role.ToolTipRole:
            return _tooltip(specimen, analysis)
        if role == Role.ForegroundRole and not analysis.air_entry:
            return QColor(theme.current().muted)
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if index.row() == self._document.index:
            self._document.rename(value)
        return True


class _SpecimenDelegate(QStyledItemDelegate):
    """The painter of a row. Once any specimen is in a soil unit, every row has a second line for the unit."""

    has_second_line = False

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        size = super().sizeHint(option, index)
        if self.has_second_line:
            size.setHeight(size.height() + option.fontMetrics.height())
        return size

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if index.data(UNIT_ROLE):
            option.displayAlignment = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        unit = index.data(UNIT_ROLE)
        if not unit:
            return
        if option.state & QStyle.StateFlag.State_Selected:
            colour = option.palette.color(QPalette.ColorRole.HighlightedText)
        else:
            colour = QColor(theme.current().muted)
        indent = option.decorationSize.width() + 16
        area = option.rect.adjusted(indent, 0, -2, -1)
        text = option.fontMetrics.elidedText(unit, Qt.TextElideMode.ElideMiddle, area.width())
        painter.save()
        painter.setPen(colour)
        painter.drawText(area, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom, text)
        painter.restore()


class SpecimenList(QWidget):
    """The panel on the left of the window: a filter, the list, and buttons. Its selection is the document's."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._model = _SpecimenModel(document)
        self._is_refreshing = False  # a change of selection is then the document's, and not the user's
        self._title = label()
        self._title.setToolTip("Select several with Ctrl or Shift to overlay them on the plot")
        self.filter = named(QLineEdit(placeholderText="Filter", clearButtonEnabled=True), "Filter specimens")
        self.list = named(QListView(uniformItemSizes=True), "Specimens")
        self.list.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.list.setIconSize(QSize(10, 10))
        self.list.setModel(self._model)
        self._delegate = _SpecimenDelegate(self.list)
        self.list.setItemDelegate(self._delegate)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setEditTriggers(QListView.EditTrigger.DoubleClicked | QListView.EditTrigger.EditKeyPressed)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._buttons = QGridLayout()

        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 0, 6)
        for widget in (self._title, self.filter, self.list):
            layout.addWidget(widget)
        layout.addLayout(self._buttons)
        self.filter.textChanged.connect(self._on_filter)
        self.list.selectionModel().selectionChanged.connect(self._on_selection)
        document.changed.connect(self.refresh)
        self.refresh()

    def add_button(self, action: QAction) -> None:
        button = QToolButton()
        button.setDefaultAction(action)
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        row, column = divmod(self._buttons.count(), _BUTTONS_PER_ROW)
        self._buttons.addWidget(button, row, column)

    def rename(self) -> None:
        """Open the current specimen's name for typing."""
        self.list.setFocus()
        self.list.edit(self._model.index(self._document.index))

    def refresh(self) -> None:
        """Show the document's specimens and its selection."""
        self._is_refreshing = True
        self._show_specimens(self._document.specimens)
        if self.filter.text():
            self._apply_filter(self.filter.text())
        self._show_selection()
        self.list.viewport().update()
        self._is_refreshing = False

    def _show_specimens(self, specimens: tuple[Specimen, ...]) -> None:
        if len(specimens) == len(self._model.specimens):
            self._model.specimens = specimens
        else:
            self._model.beginResetModel()
            self._model.specimens = specimens
            self._model.endResetModel()
            self.filter.clear()  # or it might hide a specimen that was just added
            self._title.setText(f"<b>Specimens</b> ({len(specimens)})")
        has_units = any(specimen.unit.strip() for specimen in specimens)
        if self._delegate.has_second_line != has_units:
            self._delegate.has_second_line = has_units
            self.list.doItemsLayout()

    def _show_selection(self) -> None:
        selection_model = self.list.selectionModel()
        rows = set(self._document.chosen_indices)
        if rows == {index.row() for index in selection_model.selectedIndexes()}:
            return
        selection = QItemSelection()
        for row in rows:
            selection.select(self._model.index(row), self._model.index(row))
        current = self._model.index(self._document.index)
        selection_model.setCurrentIndex(current, QItemSelectionModel.SelectionFlag.NoUpdate)
        selection_model.select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _apply_filter(self, text: str) -> None:
        hidden = set()
        for row, specimen in enumerate(self._model.specimens):
            if not _matches(specimen, text):
                hidden.add(row)
            self.list.setRowHidden(row, row in hidden)
        self._document.hidden = frozenset(hidden)

    def _on_filter(self, text: str) -> None:
        """Filter the list. What it hides leaves the selection, so that no command reaches it unseen."""
        self._apply_filter(text)
        document = self._document
        if document.hidden.isdisjoint(document.chosen_indices):
            return
        still_selected = [row for row in document.chosen_indices if row not in document.hidden]
        listed = [row for row in range(len(document.specimens)) if row not in document.hidden]
        candidates = still_selected or listed or [document.index]
        document.select(candidates[0], still_selected)

    def _on_selection(self) -> None:
        """Pass the user's selection to the document. The current specimen stays so while it is selected."""
        if self._is_refreshing:
            return
        rows = [index.row() for index in self.list.selectedIndexes()]
        cursor_row = self.list.currentIndex().row()
        if self._document.index in rows or not rows:
            current = self._document.index
        elif cursor_row in rows:
            current = cursor_row
        else:
            current = rows[0]
        self._document.select(current, rows)

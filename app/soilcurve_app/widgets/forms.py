"""A tab's inputs. The widgets are rebuilt only when the inputs themselves change, not their values."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from soilcurve.records.specimen import Specimen, value_at
from soilcurve.views.decimals import as_typed
from soilcurve.views.elements import Choice, Entry, Grid, Group, Input, MultipleChoice, Toggle
from soilcurve_app.look import theme
from soilcurve_app.look.markup import rich, tip
from soilcurve_app.state.document import Document
from soilcurve_app.widgets.grid import RIGHT
from soilcurve_app.widgets.results import grid_html, label


def _input_shape(shown: Input) -> object:
    """All that an input's widget is built from, which is everything but its value."""
    if isinstance(shown, Entry):
        return shown.path, shown.field
    if isinstance(shown, Toggle):
        return shown
    return type(shown), shown.path, shown.title, shown.help, list(shown.choices.items())


def _shape(group: Group | Grid) -> object:
    """All that a group's widgets are built from. Two groups of one shape differ only in their values."""
    if isinstance(group, Grid):
        return group.key, group.title
    inputs = [_input_shape(each) for each in group.inputs]
    outputs = [(fact.key, fact.label, fact.help) for fact in group.outputs]
    return group.key, group.title, group.folded, inputs, outputs


class Forms(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._theme = document, theme.current()
        self._structure: object = None
        self._inputs: dict[str, Input] = {}
        self._widgets: dict[str, QWidget] = {}
        self._outputs: list[QLabel] = []
        self._order: list[QWidget] = []
        self._folds: dict[str, tuple[QToolButton, list[QWidget]]] = {}
        self._opened: dict[str, bool] = {}
        self._body = QWidget()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._body)

    def show_groups(self, groups: Sequence[Group | Grid], flags: Mapping[str, str]) -> bool:
        """Whether the widgets were rebuilt."""
        structure = [*map(_shape, groups), dict(self._document.display.chosen)]
        self._inputs = {
            each.path: each for group in groups if isinstance(group, Group) for each in group.inputs
        }
        if rebuilt := structure != self._structure:
            self._structure = structure
            self._build(groups)
        for path, each in self._inputs.items():
            self._fill(each, self._widgets[path], flags.get(path, ""))
        texts = [
            text
            for group in groups
            for text in (
                [grid_html(group.rows)] if isinstance(group, Grid) else [each.text for each in group.outputs]
            )
        ]
        for output, text in zip(self._outputs, texts, strict=True):
            output.setText(text)
        for group in groups:
            if isinstance(group, Group) and group.folded:
                self._unfold(group.key, self._opened.get(group.key, self._is_in_use(group, flags)))
        return rebuilt

    def _is_in_use(self, group: Group, flags: Mapping[str, str]) -> bool:
        """What has been changed, or is at fault, is not hidden."""
        specimen, blank = self._document.specimen, Specimen()
        return any(
            each.path in flags or value_at(specimen, each.path) != value_at(blank, each.path)
            for each in group.inputs
        )

    def _unfold(self, key: str, is_open: bool) -> None:
        button, members = self._folds[key]
        button.setChecked(is_open)
        button.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        for widget in members:
            widget.setVisible(is_open)

    def _choose_fold(self, key: str, is_open: bool) -> None:
        self._opened[key] = is_open
        self._unfold(key, is_open)

    def go_to(self, path: str) -> bool:
        """Whether the input is here."""
        if widget := self._widgets.get(path):
            for key, (_, members) in self._folds.items():
                if widget in members:
                    self._choose_fold(key, True)
            widget.setFocus()
        return widget is not None

    @property
    def widgets(self) -> list[QWidget]:
        """In the order of the Tab key."""
        return self._order

    def _build(self, groups: Sequence[Group | Grid]) -> None:
        focused = next(
            (path for path, each in self._widgets.items() if each is QApplication.focusWidget()), ""
        )
        paths = list(self._widgets)
        onward = paths[paths.index(focused) :] if focused else []
        old, self._body, self._widgets, self._outputs = self._body, QWidget(), {}, []
        self._folds, self._order = {}, []
        grid = QGridLayout(self._body)
        grid.setContentsMargins(0, 0, 0, 2)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(3, 1)
        for group in groups:
            top = grid.rowCount()
            if isinstance(group, Group) and group.folded:
                self._add_folded(grid, top, group)
                continue
            grid.addWidget(label(f"<b>{group.title}</b>"), top, 0, 1, 4)
            if isinstance(group, Grid):
                self._outputs.append(label())
                grid.addWidget(self._outputs[-1], top + 1, 0, 1, 4)
                continue
            for row, each in enumerate(group.inputs, top + 1):
                self._add(grid, row, each)
            for row, fact in enumerate(group.outputs, top + 1):
                name, value = label(f"&nbsp;&nbsp;{rich(fact.label)}", fact.help), label("", fact.help)
                grid.addWidget(name, row, 2)
                grid.addWidget(value, row, 3)
                self._outputs.append(value)
        self._layout.replaceWidget(old, self._body)
        self._body.show()  # now, or Enter would find no input to move on to
        if kept := [path for path in onward if path in self._widgets]:
            self._widgets[kept[0]].setFocus()
        for child in old.findChildren(QWidget):
            child.blockSignals(True)
            child.setObjectName("")
        old.hide()
        old.deleteLater()

    def _add_folded(self, grid: QGridLayout, top: int, group: Group) -> None:
        button = QToolButton(autoRaise=True)
        button.setText(group.title)
        button.setCheckable(True)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setIconSize(QSize(9, 9))
        button.clicked.connect(lambda on: self._choose_fold(group.key, on))
        grid.addWidget(button, top, 0, 1, 4, Qt.AlignmentFlag.AlignLeft)
        self._order.append(button)
        members = [
            one for row, each in enumerate(group.inputs, top + 1) for one in self._add(grid, row, each)
        ]
        self._folds[group.key] = button, members

    def _add(self, grid: QGridLayout, row: int, each: Input) -> list[QWidget]:
        """The widgets of the row."""
        widget = self._widgets[each.path] = self._widget(each)
        self._order.append(widget)
        widget.setObjectName(each.path)
        if isinstance(each, Entry):
            field = each.field
            title, meaning = self._document.display.label(field.named(), field.quantity), field.help
        else:
            title, meaning = each.title, each.help
        widget.setToolTip(tip(meaning))
        widget.setAccessibleName(title)
        if isinstance(each, Toggle):
            grid.addWidget(widget, row, 0, 1, 4)
            return [widget]
        caption = label(rich(title), meaning)
        grid.addWidget(caption, row, 0)
        grid.addWidget(widget, row, 1, 1, 1 if isinstance(each, Entry) else 3)
        return [caption, widget]

    def _widget(self, each: Input) -> QWidget:
        path = each.path
        if isinstance(each, Entry):
            edit = QLineEdit(alignment=RIGHT)
            edit.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 9) + 14)
            edit.editingFinished.connect(lambda: self._typed(path, edit))
            edit.installEventFilter(self)
            edit.setAcceptDrops(False)  # a dropped file is for the window to open
            return edit
        if isinstance(each, Choice):
            box = QComboBox(maxVisibleItems=20, minimumContentsLength=12)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            for value, title in each.choices.items():
                box.addItem(title, value)
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
            box.activated.connect(lambda: self._chose(path, box.currentData()))
            box.installEventFilter(self)
            return box
        if isinstance(each, Toggle):
            check = QCheckBox(each.title)
            check.clicked.connect(lambda on: self._document.set(each.title.lower(), path, on))
            return check
        button = QPushButton()
        menu = QMenu(button)
        for value, title in each.choices.items():
            action = menu.addAction(title)
            action.setCheckable(True)
            action.setData(value)

        def pick() -> None:
            self._document.set(
                each.title.lower(), path, tuple(one.data() for one in menu.actions() if one.isChecked())
            )

        menu.triggered.connect(pick)
        button.setMenu(menu)
        return button

    def _fill(self, each: Input, widget: QWidget, fault: str) -> None:
        if isinstance(each, Choice) and isinstance(widget, QComboBox):
            widget.setCurrentIndex(widget.findData(each.value))
            return
        value = value_at(self._document.specimen, each.path)
        if isinstance(each, Entry) and isinstance(widget, QLineEdit):
            text = as_typed(
                self._document.specimen, each.path, value, each.field.quantity, self._document.display, 8
            )
            widget.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, ("0" * 9, text[:20]))) + 14)
            if not widget.isModified() and widget.text() != text:
                widget.setText(text)
                widget.setCursorPosition(0)
            widget.setPlaceholderText(each.default)
            widget.setToolTip(tip(fault or each.field.help))
            palette = widget.palette()
            palette.setColor(
                QPalette.ColorRole.Base, QColor(self._theme.fault if fault else self._theme.base)
            )
            palette.setColor(QPalette.ColorRole.Text, QColor(self._theme.entered))
            widget.setPalette(palette)
        elif isinstance(widget, QCheckBox):
            widget.setChecked(value)
        elif isinstance(each, MultipleChoice) and isinstance(widget, QPushButton):
            titles = [title for name, title in each.choices.items() if name in value]
            widget.setText(f"{len(titles)} methods" if len(titles) > 1 else "".join(titles) or "None")
            for action in widget.menu().actions():
                action.setChecked(action.data() in value)

    def _typed(self, path: str, edit: QLineEdit) -> None:
        entry = self._inputs.get(path)
        if isinstance(entry, Entry) and edit.isModified():
            edit.setModified(False)
            self._document.enter(path, entry.field, edit.text())

    def _chose(self, path: str, value: str) -> None:
        choice = self._inputs[path]
        assert isinstance(choice, Choice)
        if choice.option:
            if choice.setter:
                self._document.change(choice.title.lower(), choice.setter(self._document.specimen, value))
            self._document.look(None, **{path: value})
        elif choice.for_all:
            chosen = self._document.chosen_indices
            self._document.change_each(choice.title.lower(), chosen, lambda each: choice.applied(each, value))
        elif value != choice.value:
            self._document.change(choice.title.lower(), choice.applied(self._document.specimen, value))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:  # scrolling past a list must not change the equation
            return True
        if not (isinstance(event, QKeyEvent) and isinstance(watched, QLineEdit)):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            # With nothing half typed, undo is the project's and not the box's.
            undoing = event.matches(QKeySequence.StandardKey.Undo) or event.matches(
                QKeySequence.StandardKey.Redo
            )
            return undoing and not watched.isModified()
        if event.type() == QEvent.Type.KeyPress and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._typed(watched.objectName(), watched)
            self.focusNextChild()
            self._pass_lists()
            return True
        return False

    def _pass_lists(self) -> None:
        """A list between two boxes would swallow the next number typed. Tab still stops at it."""
        shown, focused = [each for each in self._order if each.isVisible()], QApplication.focusWidget()
        if isinstance(focused, QComboBox) and focused in shown:
            onward = (each for each in shown[shown.index(focused) :] if not isinstance(each, QComboBox))
            if isinstance(box := next(onward, None), QLineEdit):
                box.setFocus(Qt.FocusReason.TabFocusReason)

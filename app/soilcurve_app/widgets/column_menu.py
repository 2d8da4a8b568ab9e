"""The choice of the columns of the project's table, which is remembered."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from soilcurve.views.project.columns import COLUMNS, NAME, USUAL_KEYS
from soilcurve_app.state.preferences import Preferences

_SETTING = "table/columns"  # the keys of those that are not as usual, so that a later release's columns show


class ColumnMenu(QMenu):
    """A tick for each column. It stays open while several are ticked."""

    changed = Signal()

    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self.keys = USUAL_KEYS ^ set(preferences.get(_SETTING).split())
        self.addAction("The usual columns", lambda: self._choose(USUAL_KEYS))
        self._ticks: dict[str, QAction] = {}
        for is_input, title in ((True, "Inputs"), (False, "Results")):
            submenu = _StayingMenu(title, self)
            self.addMenu(submenu)
            for column in COLUMNS:
                if column.is_input == is_input and column is not NAME:
                    action = submenu.addAction(column.title, self._on_tick)
                    action.setCheckable(True)
                    action.setChecked(column.key in self.keys)
                    self._ticks[column.key] = action

    def include(self, keys: Iterable[str]) -> None:
        """Show these columns too."""
        self._choose(self.keys | set(keys))

    def _on_tick(self) -> None:
        ticked = {key for key, action in self._ticks.items() if action.isChecked()}
        self._choose(frozenset({NAME.key, *ticked}))

    def _choose(self, keys: frozenset[str]) -> None:
        if keys == self.keys:
            return
        self.keys = keys
        for key, action in self._ticks.items():
            action.setChecked(key in keys)
        self._preferences.set(_SETTING, " ".join(sorted(keys ^ USUAL_KEYS)))
        self.changed.emit()


class _StayingMenu(QMenu):
    """A menu that a click or the space bar does not close."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if action := self.actionAt(event.position().toPoint()):
            action.trigger()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        action = self.activeAction()
        if action and event.key() == Qt.Key.Key_Space:
            action.trigger()
        else:
            super().keyPressEvent(event)

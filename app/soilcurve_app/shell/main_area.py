"""The main area of the window, which shows the project's table, a soil unit's page or a specimen's tabs."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QStackedWidget

from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.worker import Worker
from soilcurve_app.widgets.tab_stack import TabStack

if TYPE_CHECKING:  # these pages load on first use, to keep start-up quick
    from soilcurve_app.widgets.project_page import ProjectPage
    from soilcurve_app.widgets.unit_page import UnitPage


class MainArea(QStackedWidget):
    """One page for each level of the document. `actions` gives the menus' commands that a page has buttons for."""

    hovered = Signal(str)  # the values under the pointer

    def __init__(
        self,
        document: Document,
        worker: Worker,
        preferences: Preferences,
        tabs: TabStack,
        actions: Callable[[], Mapping[str, QAction]],
    ) -> None:
        super().__init__()
        self._document = document
        self._worker = worker
        self._preferences = preferences
        self._tabs = tabs
        self._actions = actions
        self._project_page: ProjectPage | None = None
        self._unit_page: UnitPage | None = None
        self.addWidget(tabs)

    @property
    def project_page(self) -> "ProjectPage":
        if self._project_page is None:
            from soilcurve_app.widgets.project_page import ProjectPage

            self._project_page = ProjectPage(self._document, self._worker, self._preferences)
            self._project_page.specimen_opened.connect(self._document.show_specimens)
            self._project_page.grouping_asked.connect(self._actions()["group"].trigger)
            self.addWidget(self._project_page)
        return self._project_page

    @property
    def unit_page(self) -> "UnitPage":
        if self._unit_page is None:
            from soilcurve_app.widgets.unit_page import UnitPage

            preferences = self._preferences
            self._unit_page = UnitPage(
                self._document, self._worker, lambda: preferences.folder, self._actions()
            )
            self._unit_page.hovered.connect(self.hovered)
            self.addWidget(self._unit_page)
        return self._unit_page

    def refresh(self) -> None:
        """Redraw the page in view. The others are redrawn when they come into view."""
        level = self._document.level
        had_focus = self._has_focus_within()
        try:
            if level == "specimen":
                self.setCurrentWidget(self._tabs)
                self._tabs.current_page().refresh()
            else:
                page = self.project_page if level == "project" else self.unit_page
                self.setCurrentWidget(page)
                page.refresh()
        except Exception:
            # A page that was drawn only in part would show the last one's results under this one's name.
            self.discard_pages()
            raise
        if had_focus and not self._has_focus_within():  # or the next key would go into the list's filter
            self.currentWidget().setFocus()

    def _has_focus_within(self) -> bool:
        focused = self.window().focusWidget()
        return focused is not None and self.isAncestorOf(focused)

    def discard_pages(self) -> None:
        """Have every page built anew when it is next needed."""
        self._tabs.discard_pages()
        for page in (self._project_page, self._unit_page):
            if page:
                self.removeWidget(page)
                page.deleteLater()
        self._project_page = None
        self._unit_page = None

"""The window's row of tabs, with their badges."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from soilcurve.chain.analysis import Analysis
from soilcurve.views.tabs import TABS, Tab, badge
from soilcurve_app.look.badges import BADGE_TIPS, badge_icon
from soilcurve_app.widgets.tab import TabPage


class _PageHolder(QWidget):
    """The place of one tab's page.

    It sizes the page itself. Through a layout, each new result would lay out and repaint the whole window.
    """

    page: TabPage | None = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.page:
            self.page.resize(self.size())

    def hold(self, page: TabPage) -> None:
        self.page = page
        page.setParent(self)
        page.resize(self.size())
        page.show()

    def discard_page(self) -> None:
        page = self.page
        self.page = None
        if page:
            page.hide()
            page.deleteLater()


class TabStack(QTabWidget):
    """One tab for each of `TABS`. `build_page` makes a tab's page when it is first needed."""

    def __init__(self, build_page: Callable[[Tab], TabPage]) -> None:
        super().__init__()
        self._build_page = build_page
        self._tabs = list(TABS.values())
        self._holders = [_PageHolder() for _ in self._tabs]
        for holder, tab in zip(self._holders, self._tabs, strict=True):
            self.addTab(holder, badge_icon(None), tab.title)
        self.setIconSize(QSize(10, self.fontMetrics().height() + 2))  # a lower one clips the titles
        self.setMinimumSize(820, 500)

    def current_page(self) -> TabPage:
        index = self.currentIndex()
        page = self._holders[index].page
        if page is None:
            page = self._build_page(self._tabs[index])
            self._holders[index].hold(page)
        return page

    def discard_pages(self) -> None:
        for holder in self._holders:
            holder.discard_page()

    def show_stage(self, stage: str) -> bool:
        """Turn to the tab that shows this stage of the analysis, and return whether there is one."""
        for index, tab in enumerate(self._tabs):
            if stage in tab.stages:
                self.setCurrentIndex(index)
                return True
        return False

    def show_badges(self, analysis: Analysis) -> None:
        """Mark each tab with its gravest notice. This works out every stage of the analysis."""
        for index, tab in enumerate(self._tabs):
            level = badge(tab, analysis)
            self.setTabIcon(index, badge_icon(level))
            self.setTabToolTip(index, BADGE_TIPS.get(level, ""))

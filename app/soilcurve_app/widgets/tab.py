"""The one shape that every tab has: inputs on the left; the plot, results and warnings on the right."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QSplitter,
    QStyle,
    QTabWidget,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from soilcurve.bench.reduction import PROVISIONAL
from soilcurve.records.specimen import unique_name, value_at
from soilcurve.views.elements import View
from soilcurve.views.figures import Figure, overlays
from soilcurve.views.tabs import Tab
from soilcurve_app.look import theme
from soilcurve_app.look.markup import rich, tip
from soilcurve_app.state.document import Document
from soilcurve_app.widgets import results
from soilcurve_app.widgets.figure_panel import FigurePanel
from soilcurve_app.widgets.forms import Forms
from soilcurve_app.widgets.notices import NoticeStrip
from soilcurve_app.widgets.parameters import ParameterTable
from soilcurve_app.widgets.starts import StartButtons
from soilcurve_app.widgets.table import TableView

MOST_OVERLAID = 12
_INTERVALS = (
    "Repeat the whole analysis on 200 simulated tests, for 95 % limits on the air-entry value and the curves"
)


class TabPage(QWidget):
    hovered = Signal(str)
    compare_asked = Signal(str)
    intervals_asked = Signal()
    followed = Signal(object)

    def __init__(self, tab: Tab, document: Document, folder: Callable[[], Path]) -> None:
        super().__init__()
        self._tab, self._document, self._theme = tab, document, theme.current()
        self.view = View()
        self.forms, self.figures, self.parameters = (
            Forms(document),
            FigurePanel(folder),
            ParameterTable(document),
        )
        self.tables: dict[str, TableView] = {}
        self.table_tabs = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self.reason, self.facts = results.label(wrap=True), results.label(wrap=True)
        self.statistics, self.equation = results.label(wrap=True), results.label(wrap=True)
        self.starts, self.selection = StartButtons(), results.label(wrap=True)
        self.notices = NoticeStrip(document)
        self.compare, self.intervals = QPushButton("Compare equations…"), QPushButton("95 % intervals")
        self.reset = QPushButton("Reset parameters")
        self._arrange()
        theme.outline_ticks(self)
        self.figures.toggled.connect(self._toggle)
        self.figures.choice.currentChanged.connect(self._match_residuals)
        self.table_tabs.currentChanged.connect(lambda: QTimer.singleShot(0, self, self._make_room))
        self.figures.hovered.connect(self.hovered)
        self.compare.clicked.connect(lambda: self.compare_asked.emit(self.view.compares))
        self.intervals.clicked.connect(self.intervals_asked)
        self.statistics.linkActivated.connect(
            lambda: QToolTip.showText(QCursor.pos(), self.statistics.toolTip())
        )
        self.reset.clicked.connect(self._reset)
        self.notices.followed.connect(self.followed)

    def _arrange(self) -> None:
        self.compare.setToolTip(tip("Fit every equation to these readings, and rank them"))
        self.intervals.setToolTip(tip(_INTERVALS))
        self.reset.setToolTip(tip("Clear the values and bounds that were typed or fixed in this fit"))
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reason.setMargin(8)
        self.reason.setStyleSheet(f"QLabel {{ background: {self._theme.base}; font-size: 11pt }}")
        self.statistics.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # Or Tab would stop short, passing the focus to a bar that is hidden while there is one table.
        self.table_tabs.setFocusProxy(None)  # type: ignore[arg-type]
        self.table_tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table_tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)

        left, right = QWidget(), QWidget()
        inputs, buttons = QVBoxLayout(left), QHBoxLayout()
        inputs.setContentsMargins(8, 2, 2, 6)
        inputs.addWidget(self.selection)
        inputs.addWidget(self.forms)
        inputs.addWidget(self.table_tabs, 1)
        inputs.addLayout(buttons)
        for button in (self.compare, self.intervals, self.reset):
            buttons.addWidget(button)
        buttons.addStretch()
        told, fit, outputs = QVBoxLayout(), QVBoxLayout(), QVBoxLayout(right)
        told.addWidget(self.facts, 1)
        fit.setSpacing(2)
        fit.addWidget(self.parameters)
        fit.addWidget(self.equation)
        fit.addStretch()
        self._under = QHBoxLayout()
        self._under.addLayout(told, 1)
        self._under.addLayout(fit, 2)
        self._outputs = outputs
        outputs.setContentsMargins(2, 4, 8, 6)
        outputs.setSpacing(4)
        outputs.addWidget(self.reason)
        outputs.addWidget(self.starts, 1)
        outputs.addWidget(self.figures, 1)
        outputs.addWidget(self.statistics)
        outputs.addLayout(self._under)
        outputs.addWidget(self.notices)
        splitter = self._splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(left)
        splitter.addWidget(right)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([self.fontMetrics().horizontalAdvance("0") * 56, 1])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def refresh(self) -> None:
        document = self._document
        analysis, context = document.analysis(), document.context()
        view = self.view = self._tab.view(analysis, context)
        # An input that a running test still awaits is not at fault.
        faulted = {
            at for each in view.notices + view.upstream if each.code != PROVISIONAL for at in each.places
        }
        flags = {place: text for place, text in view.flags.items() if place in faulted}
        rebuilt = self.forms.show_groups(view.groups, flags)
        if self._show_tables(view, flags) or rebuilt:
            chain = [
                *self.forms.widgets,
                self.table_tabs.tabBar(),
                *self.tables.values(),
                self.compare,
                self.intervals,
                self.reset,
            ]
            for first, second in pairwise([*chain, self.figures.choice, self.parameters]):
                QWidget.setTabOrder(first, second)
        QTimer.singleShot(0, self, self._make_room)  # a new table has no width until it is laid out
        figures, alone = self._figures(view), len(document.chosen) == 1
        self.selection.setText(results.selection_html([each.name for each in document.chosen]))
        self.selection.setVisible(not alone)
        self.figures.show_figures(figures, document.display, view.residuals if alone else None)
        is_start = document.is_blank and not context.options
        self.reason.setText(rich(view.reason))
        self.reason.setVisible(bool(view.reason))
        self.starts.setVisible(is_start)
        self._outputs.setStretch(0, not (figures or is_start))
        self.facts.setText(results.facts_html(view.facts, self._theme))
        self.facts.setToolTip(
            "".join(
                f"<p><b>{rich(each.label)}:</b> {rich(each.help)}</p>" for each in view.facts if each.help
            )
        )
        self._show_fit(view, is_start)
        self._match_residuals()
        self.figures.setVisible(bool(figures) and not is_start)
        own = list(view.notices)
        if "permeability" in self._tab.stages and analysis.specimen.swcc.from_model:
            # This is where k is compared with that of the project it came from.
            own += [each for each in analysis.notices("import") if each.level == "caution"]
        self.notices.show_notices(own, view.upstream)
        self.compare.setVisible(view.compares is not None)
        self.compare.setEnabled(bool(view.compares is not None and analysis.inputs.swcc.used.any()))
        self.intervals.setVisible(view.banded)
        self.intervals.setEnabled(
            view.banded and analysis.air_entry is not None and context.intervals is None
        )

    def _match_residuals(self) -> None:
        """Residuals belong only under a plot with their own x axis."""
        residuals, shown = self.view.residuals, self.figures.plot.drawing
        if residuals and shown and len(self._document.chosen) == 1:
            self.figures.residuals.setVisible(shown.x.axis.key == residuals.x.key)

    def _make_room(self) -> None:
        """Widen the inputs for a table that would scroll sideways. The plot gives way as far as it can."""
        bar = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent)
        wanted = (
            bar
            + 14
            + max(
                (
                    each.horizontalHeader().length() + each.verticalHeader().sizeHint().width()
                    for each in self.tables.values()
                    if each.source.table.path and each.horizontalHeader().length() > each.viewport().width()
                ),
                default=0,
            )
        )
        left, right = self._splitter.sizes()
        if self.isVisible() and left < wanted:
            self._splitter.setSizes([wanted, max(left + right - wanted, 1)])

    def _figures(self, view: View) -> list[Figure]:
        document = self._document
        if len(chosen := document.chosen[:MOST_OVERLAID]) == 1:
            return view.figures
        views = {chosen[0].name: view}
        for each in chosen[1:]:  # a project written by a script may repeat a name
            views[unique_name(each.name, views)] = self._tab.view(
                document.analysis(each), document.context(each)
            )
        beyond = [each.name for each in document.chosen[MOST_OVERLAID:]]
        return overlays({name: each.figures for name, each in views.items()}, beyond)

    def _show_tables(self, view: View, flags: dict[str, str]) -> bool:
        """Whether the set of tables changed."""
        titles = {each.key: each.title for each in view.tables}
        if changed := list(titles) != list(self.tables):
            shown = self.table_tabs.currentWidget()
            for key in set(self.tables) - set(titles):
                self.tables.pop(key).deleteLater()
            self.tables = {key: self.tables.get(key) or TableView(self._document) for key in titles}
        for table in view.screen_tables:
            self.tables[table.key].show_table(table, self._document.display, flags)
        if changed:
            for index in reversed(range(self.table_tabs.count())):
                if self.table_tabs.widget(index) not in self.tables.values():
                    self.table_tabs.removeTab(index)
            for index, (key, widget) in enumerate(self.tables.items()):
                if self.table_tabs.indexOf(widget) < 0:
                    self.table_tabs.insertTab(index, widget, titles[key])
            if shown not in self.tables.values():
                self.table_tabs.setCurrentIndex(0)
        return changed

    def _show_fit(self, view: View, is_start: bool) -> None:
        table = None if is_start else view.parameters
        if table and table.path == "swcc.fit" and self._document.analysis().estimator:
            table = None  # they are the estimate's, so typing over them would change nothing
        for widget in (self.parameters, self.statistics, self.equation):
            widget.setVisible(table is not None)
        self._under.setStretch(1, 2 if table else 0)
        self.reset.setVisible(
            table is not None and bool(value_at(self._document.specimen, table.path).parameters)
        )
        if table:
            self.parameters.show_parameters(table)
            correlations = table.correlations()
            correlated = ' · <a href="#">correlations</a>' if correlations else ""
            self.statistics.setText(rich(table.statistics(self._document.display)) + correlated)
            self.statistics.setToolTip(results.grid_html(correlations) if correlations else "")
            self.equation.setText(
                f'<span style="color:{self._theme.muted}">{results.equation_html(table)}</span>'
            )
            self.equation.setToolTip(tip(table.source))

    def go_to(self, place: str) -> bool:
        """Put the cursor on the input at this path, if it is on this tab."""
        if self.forms.go_to(place):
            return True
        path, _, cell = place.rpartition(".")[0].rpartition(".")
        for view in self.tables.values():
            table = view.source.table
            if table.path == path and cell.isdigit() and int(cell) in table.indices:
                row = list(table.indices).index(int(cell))
                columns = [at for at in range(len(table.columns)) if table.place(row, at) == place]
                self.table_tabs.setCurrentWidget(view)
                view.setCurrentIndex(view.source.index(row, 1 + (columns or [0])[0]))
                view.setFocus()
                return True
        return False

    def _toggle(self, path: str, row: int) -> None:
        used = not value_at(self._document.specimen, f"{path}.{row}.included")
        self._document.set("use reading" if used else "leave out reading", f"{path}.{row}.included", used)
        for table in self.tables.values():
            shown = table.source.table
            if shown.path == path and row in shown.indices:
                table.setCurrentIndex(table.source.index(list(shown.indices).index(row), 1))

    def _reset(self) -> None:
        assert self.view.parameters
        self._document.change("reset parameters", self.view.parameters.reset(self._document.specimen))

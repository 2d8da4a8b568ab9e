"""The main window: specimens on the left, and the tabs."""

import logging
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QProgressBar,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from soilcurve.base.errors import CannotRun, InputError
from soilcurve.chain.kinds import KINDS
from soilcurve.records.notices import Notice
from soilcurve.views.tabs import TABS, badge, shrinkage
from soilcurve_app.commands.files import Files
from soilcurve_app.commands.outputs import Outputs
from soilcurve_app.commands.specimens import SpecimenCommands
from soilcurve_app.look import theme
from soilcurve_app.look.badges import BADGE_TIPS, badge_icon
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.shell.menus import Menus
from soilcurve_app.state.document import Document
from soilcurve_app.state.preferences import Preferences
from soilcurve_app.state.recovery import Autosave
from soilcurve_app.state.worker import Worker
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.identity import Identity
from soilcurve_app.widgets.results import label
from soilcurve_app.widgets.specimens import SpecimenList
from soilcurve_app.widgets.tab import TabPage
from soilcurve_resources import ICON

LOG = "soilcurve.log"
_BADGE_DELAY_MS = 150


class _Holder(QWidget):
    """A tab's place. It has no layout, through which each new result would lay out and repaint the whole window."""

    page: TabPage | None = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.page:
            self.page.resize(self.size())

    def hold(self, page: TabPage) -> None:
        self.page = page
        page.setParent(self)
        page.resize(self.size())
        page.show()

    def empty(self) -> None:
        if self.page:
            page, self.page = self.page, None
            page.hide()
            page.deleteLater()


class Window(QMainWindow):
    """`home` is the folder for preferences, recovery files and the log. Only the tab in view is redrawn."""

    def __init__(self, home: Path) -> None:
        super().__init__()
        self.preferences = Preferences(home)
        QApplication.setPalette(theme.chosen(self.preferences.get("theme")).palette())
        self.document, self.worker = Document(self.preferences.display), Worker(self)
        self.autosave = Autosave(self.document, home / "recovery")
        self.files = Files(self, self.document, self.worker, self.preferences)
        self.outputs = Outputs(self, self.document, self.worker, self.files, self.preferences)
        self.specimens, self.tabs = SpecimenList(self.document), QTabWidget()
        self.refusal, self.status, self.readout = label(wrap=True), label(), label()
        self.progress, self.cancel = QProgressBar(), QPushButton("Cancel")
        self._holders = [_Holder() for _ in TABS]
        self._reporting = False
        # Badges need every stage, so they wait until the tab in view is drawn and the typing pauses.
        self._badges = QTimer(self, singleShot=True, interval=_BADGE_DELAY_MS)
        self._arrange()
        commands = SpecimenCommands(self, self.document, self._show_curve)
        self._menus = Menus(
            self,
            self.document,
            self.preferences,
            self.files,
            self.outputs,
            commands,
            self.specimens,
            self.tabs,
            self.set_theme,
        )
        self._menus.build()
        self.identity = Identity()
        self.identity.linkActivated.connect(lambda: commands.details())
        bar = self.addToolBar("Specimen")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.addWidget(self.identity)
        self._connect()
        self._refresh()
        self.page.forms.widgets[0].setFocus()

    def _arrange(self) -> None:
        self.setWindowIcon(QIcon(str(ICON)))
        self.setAcceptDrops(True)
        for holder, tab in zip(self._holders, TABS.values(), strict=True):
            self.tabs.addTab(holder, badge_icon(None), tab.title)
        self.tabs.setIconSize(QSize(10, self.fontMetrics().height() + 2))  # a lower one clips the titles
        self.tabs.setMinimumSize(820, 500)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.specimens)
        splitter.addWidget(self.tabs)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([160, 1])
        self.setCentralWidget(QWidget())
        layout = QVBoxLayout(self.centralWidget())
        layout.setContentsMargins(0, 2, 2, 0)
        layout.addWidget(splitter, 1)
        self.refusal.setParent(self.centralWidget())  # over the tab, so that nothing moves when it shows
        self.refusal.setMargin(6)
        self.progress.setFixedWidth(320)
        self.status.setMinimumWidth(1)
        self.statusBar().addWidget(self.status, 1)
        for widget in (self.readout, self.progress, self.cancel):
            self.statusBar().addPermanentWidget(widget)
        self.statusBar().setFixedHeight(self.cancel.sizeHint().height() + 2)
        self._idle()
        self.resize(self.screen().availableSize().boundedTo(QSize(1500, 920)))

    def _connect(self) -> None:
        self.document.changed.connect(self._refresh)
        self.document.edited.connect(lambda: self.status.setText(""))
        self.document.undo_stack.cleanChanged.connect(self._retitle)
        self.document.refused.connect(self._refuse)
        self.document.offered.connect(self.files.review_pasted)
        self.autosave.failed.connect(self._refuse)
        self.tabs.currentChanged.connect(self._refresh)
        self.files.told.connect(self._tell)
        self.files.loaded.connect(self._go_to_readings)
        self.worker.progressed.connect(self._progress)
        self.worker.idle.connect(self._idle)
        self.worker.failed.connect(self._fail)
        self._badges.timeout.connect(self._show_badges)
        self.cancel.clicked.connect(self.worker.cancel)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    @property
    def page(self) -> TabPage:
        """The tab in view, which is built when it is first seen."""
        index = self.tabs.currentIndex()
        if (page := self._holders[index].page) is None:
            page = TabPage(list(TABS.values())[index], self.document, lambda: self.preferences.folder)
            page.hovered.connect(self._read_out)
            page.compare_asked.connect(self.outputs.compare)
            page.intervals_asked.connect(self.outputs.intervals)
            page.starts.bench_chosen.connect(self._start_at_bench)
            page.starts.file_asked.connect(self.files.choose)
            page.starts.example_asked.connect(self.files.open_example)
            page.starts.published_asked.connect(self._menus.specimens.add_published)
            page.followed.connect(self._follow)
            self._holders[index].hold(page)
        return page

    def _refresh(self) -> None:
        self.refusal.hide()
        self._retitle()
        self.identity.show_specimen(self.document.specimen)
        try:
            self.page.refresh()
        except Exception:
            # A tab that was drawn only in part would show the last specimen's results under this one's name.
            self._holders[self.tabs.currentIndex()].empty()
            raise
        self._badges.start()
        if self.tabs.currentWidget().hasFocus():  # the tab was still empty when the focus moved to it
            self.focusNextChild()

    def _show_badges(self) -> None:
        analysis = self.document.analysis()
        for index, tab in enumerate(TABS.values()):
            level = badge(tab, analysis)
            self.tabs.setTabIcon(index, badge_icon(level))
            self.tabs.setTabToolTip(index, BADGE_TIPS.get(level, ""))
        self.specimens.list.viewport().update()

    def _retitle(self) -> None:
        self.setWindowTitle(f"{self.document.path.name if self.document.path else 'Untitled'}[*] – soilcurve")
        self.setWindowModified(self.document.modified)

    def _start_at_bench(self, tab: str, entry: str) -> None:
        self.document.change("start a test", shrinkage.for_entry(self.document.specimen, "disc"))
        self.document.look(None, **{f"{tab}.entry": entry})
        self.tabs.setCurrentIndex(list(TABS).index(tab))
        self.page.forms.widgets[0].setFocus()

    def _show_curve(self) -> None:
        self.tabs.setCurrentIndex(list(TABS).index("swcc"))

    def _go_to_readings(self) -> None:
        first = next((kind.tab for kind in KINDS.values() if kind.rows(self.document.specimen)), None)
        if first and (self.page.view.reason or not self.page.view.figures):
            self.tabs.setCurrentIndex(list(TABS).index(first))

    def _follow(self, notice: Notice) -> None:
        """Go to the input at fault, or else to the tab that the notice is about."""
        if any(map(self.page.go_to, notice.places[:1])):
            return
        for stage in (*(place.partition(".")[0] for place in notice.places[:1]), notice.stage):
            if found := [index for index, tab in enumerate(TABS.values()) if stage in tab.stages]:
                self.tabs.setCurrentIndex(found[0])
                break
        for place in notice.places[:1]:
            self.page.go_to(place)

    def _tell(self, message: str) -> None:
        self.status.setText(plain(message))

    def _read_out(self, text: str) -> None:
        self.readout.setText(rich(text))

    def _refuse(self, message: str) -> None:
        self.refusal.setStyleSheet(f"QLabel {{ background: {theme.current().fault} }}")
        self.refusal.setText(f"<b>⚠</b> {rich(message)}")
        room = self.centralWidget().rect()
        height = self.refusal.heightForWidth(room.width())
        self.refusal.setGeometry(0, room.height() - height, room.width(), height)
        self.refusal.raise_()
        self.refusal.show()

    def _fail(self, message: str) -> None:
        prompts.tell(self, message)

    def _progress(self, title: str, done: int, total: int) -> None:
        if self.worker.busy:
            self.progress.setFormat(f"{title}: %p %")
            self.progress.setRange(0, max(total, 1))
            self.progress.setValue(done)
            self.progress.show()
            self.cancel.show()

    def _idle(self) -> None:
        self.progress.hide()
        self.cancel.hide()

    def set_theme(self, name: str) -> None:
        self.preferences.set("theme", name)
        QApplication.setPalette(theme.chosen(name).palette())
        for holder in self._holders:
            holder.empty()
        self._refresh()

    def _follow_system(self) -> None:
        self.set_theme(self.preferences.get("theme"))

    def report_fault(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """For `sys.excepthook`: keep the work, log the fault and show it. Bad input is no fault of ours."""
        if isinstance(error, InputError | CannotRun):
            QTimer.singleShot(0, self, lambda: self._fail(str(error)))
            return
        logging.getLogger("soilcurve").error("Unexpected fault", exc_info=(kind, error, trace))
        self.autosave.save()
        if self._reporting:
            return
        self._reporting = True
        message = (
            "soilcurve met a fault of its own, so what is on screen may be out of date. Your work is still here: "
            f"undo the last step, and save. Please report it, with the log at {self.preferences.home / LOG}."
        )

        def show() -> None:
            prompts.tell(self, message, "".join(traceback.format_exception(kind, error, trace)))
            self._reporting = False

        QTimer.singleShot(0, self, show)  # not from inside a paint or a key press

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in event.mimeData().urls():
            if url.isLocalFile():
                self.files.open(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        wait = (
            self.worker.busy
            and prompts.ask(self, "A job is still running.", stop="Stop it", cancel="Cancel") == "cancel"
        )
        if wait or not self.files.may_discard():
            event.ignore()
        else:
            self.worker.stop()
            self._badges.stop()
            self.autosave.close()
            self.document.undo_stack.blockSignals(True)  # it signals as it is destroyed, after the menus are

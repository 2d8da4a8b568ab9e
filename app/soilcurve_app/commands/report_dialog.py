"""Choosing a report's sections and paper, beside a preview of its pages."""

import time
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from soilcurve.chain.design import soil_units
from soilcurve.records.laboratory import PAPERS
from soilcurve.views.tabs import TABS
from soilcurve_app.dialogs.base import Dialog, choices
from soilcurve_app.report.content import SECTIONS
from soilcurve_app.report.report_pages import ReportPages
from soilcurve_app.report.subjects import Report
from soilcurve_app.state.preferences import Preferences

_TIME_SLICE = 0.05  # seconds of laying out between two looks at the mouse and keys


def _has_content(section_key: str, report: Report) -> bool:
    if section_key in TABS:
        return any(TABS[section_key].is_used(analysis) for analysis in report.analyses)
    if section_key == "overlay":
        return not report.has_one_specimen
    if section_key == "units":
        return not report.has_one_specimen and bool(soil_units(report.analyses))
    return True


class ReportDialog(Dialog):
    """The report's options and preview. `save` takes the paper and the sections, and says whether it wrote."""

    def __init__(
        self,
        parent: QWidget,
        report: Report,
        preferences: Preferences,
        save: Callable[[str, list[str]], bool],
    ) -> None:
        super().__init__(parent, "Engineering report", (1120, 900), "Close")
        self._report = report
        self._preferences = preferences
        self._save = save
        self._pages: ReportPages | None = None
        self._page_index = 0
        self._layout_timer = QTimer(self, interval=0)
        self._layout_timer.timeout.connect(self._continue_layout)
        self.finished.connect(self._layout_timer.stop)

        columns = QHBoxLayout()
        columns.addLayout(self._build_options())
        columns.addLayout(self._build_preview(), 1)
        self.body.addLayout(columns)
        self._save_button = self.button("Save PDF…", self._write, default=True)
        self._start_layout()

    def _build_options(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.addWidget(QLabel("<b>Sections</b>"))
        self.boxes: dict[str, QCheckBox] = {}
        for key, section in SECTIONS.items():
            if not _has_content(key, self._report):
                continue
            box = QCheckBox(section.title)
            remembered = self._preferences.get(f"report/{key}")
            box.setChecked(remembered == "True" if remembered else section.by_default)
            box.toggled.connect(self._start_layout)
            column.addWidget(box)
            self.boxes[key] = box
        column.addWidget(QLabel("Cautions are always printed."))
        column.addSpacing(12)

        self.paper = choices(QComboBox(), PAPERS, self._preferences.paper)
        self.paper.setAccessibleName("Paper")
        self.paper.currentIndexChanged.connect(self._start_layout)
        column.addWidget(QLabel("<b>Paper</b>"))
        column.addWidget(self.paper)
        column.addStretch()
        return column

    def _build_preview(self) -> QVBoxLayout:
        self.page_picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.status = QLabel()
        self._scroll_area = QScrollArea(widgetResizable=True)
        self._scroll_area.setBackgroundRole(QPalette.ColorRole.Mid)
        self._scroll_area.setAccessibleName("Preview")
        self._scroll_area.setWidget(self.page_picture)
        self._previous = QPushButton("Previous page", autoDefault=False)
        self._previous.clicked.connect(lambda: self._show_page(self._page_index - 1))
        self._next = QPushButton("Next page", autoDefault=False)
        self._next.clicked.connect(lambda: self._show_page(self._page_index + 1))

        navigation = QHBoxLayout()
        navigation.addWidget(self._previous)
        navigation.addWidget(self.status, 1, Qt.AlignmentFlag.AlignCenter)
        navigation.addWidget(self._next)
        column = QVBoxLayout()
        column.addLayout(navigation)
        column.addWidget(self._scroll_area, 1)
        return column

    def _ticked_sections(self) -> list[str]:
        return [key for key, box in self.boxes.items() if box.isChecked()]

    def _start_layout(self) -> None:
        sections = self._ticked_sections()
        if sections:
            self._pages = ReportPages(self._report, self.paper.currentData(), sections)
            self.status.setText("Laying out the pages…")
        else:
            self._pages = None
            self.status.setText("Tick at least one section.")
        self._save_button.setEnabled(bool(sections))
        self._previous.setEnabled(False)
        self._next.setEnabled(False)
        self.page_picture.clear()
        self._layout_timer.start()

    def _continue_layout(self) -> None:
        deadline = time.monotonic() + _TIME_SLICE
        if self._pages is not None:
            for _ in self._pages.steps:
                if time.monotonic() > deadline:
                    return
        self._layout_timer.stop()
        self._show_page(self._page_index)

    def _show_page(self, index: int) -> None:
        if self._pages is None:
            return
        paginator = self._pages.paginator
        page_count = len(paginator.pages)
        self._page_index = min(index, page_count - 1)
        image = paginator.image(self._page_index, self.devicePixelRatioF())
        self.page_picture.setPixmap(QPixmap.fromImage(image))
        self._scroll_area.verticalScrollBar().setValue(0)
        self.status.setText(f"Page {self._page_index + 1} of {page_count}")
        self._previous.setEnabled(self._page_index > 0)
        self._next.setEnabled(self._page_index < page_count - 1)

    def _write(self) -> None:
        self._preferences.set("paper", self.paper.currentData())
        for key, box in self.boxes.items():
            self._preferences.set(f"report/{key}", str(box.isChecked()))
        if self._save(self.paper.currentData(), self._ticked_sections()):
            self.accept()

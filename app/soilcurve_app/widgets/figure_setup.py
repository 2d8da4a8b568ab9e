"""The dialog that sets a figure for a paper, beside its preview."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QSize, Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from soilcurve.base.errors import InputError
from soilcurve.views.figures import Drawing
from soilcurve.views.paper import PaperStyle
from soilcurve_app.look.markup import plain, rich
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.figure_files import figure_bytes, figure_preview
from soilcurve_app.widgets.results import label

_PREVIEW_SIZE = QSize(640, 460)
_PREVIEW_DELAY_MS = 150  # after the last key
_MAX_TITLE_LENGTH = 150


class FigureSetup(QDialog):
    """Sets a figure's title, limits and size, and saves it. It starts with the size and font of `previous`."""

    def __init__(self, parent: QWidget, drawing: Drawing, folder: Path, previous: PaperStyle) -> None:
        super().__init__(parent)
        self.setWindowTitle("Figure for a paper")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._drawing = drawing
        self._folder = folder
        self._preview_timer = QTimer(self, singleShot=True, interval=_PREVIEW_DELAY_MS)
        self._preview_timer.timeout.connect(self._update_preview)

        self._form = QFormLayout()
        self.title = self._line_edit("Title", "none")
        self.title.setMaxLength(_MAX_TITLE_LENGTH)
        self._form.addRow("Title", self.title)
        self.x_limits = self._add_limits(drawing.x.label)
        self.y_limits = self._add_limits(drawing.y.label)
        self.width_mm = self._add_number("Width (mm)", previous.width, 40, 420)
        self.height_mm = self._add_number("Height (mm)", previous.height, 30, 420)
        self.font_size = self._add_number("Font size (pt)", previous.font, 5, 36)
        self.dpi = self._add_number("PNG resolution (dpi)", previous.dpi, 72, 1200, decimals=0)

        self.preview = label(wrap=True)
        self.preview.setFixedSize(_PREVIEW_SIZE)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = QDialogButtonBox()
        buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        self._save_buttons = [
            self._add_save_button(buttons, "Save as PNG…", ".png"),
            self._add_save_button(buttons, "Save as SVG…", ".svg"),
            self._add_save_button(buttons, "Save as PDF…", ".pdf"),
        ]

        layout = QGridLayout(self)
        layout.addLayout(self._form, 0, 0)
        layout.addWidget(self.preview, 0, 1)
        layout.addWidget(buttons, 1, 0, 1, 2)
        self._update_preview()

    def _line_edit(self, name: str, placeholder: str) -> QLineEdit:
        edit = named(QLineEdit(placeholderText=placeholder), name)
        edit.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        edit.textChanged.connect(lambda: self._preview_timer.start())
        return edit

    def _add_limits(self, axis_label: str) -> tuple[QLineEdit, QLineEdit]:
        low = self._line_edit(f"{axis_label} from", "auto")
        high = self._line_edit(f"{axis_label} to", "auto")
        row = QHBoxLayout()
        for widget in (low, label("to"), high):
            row.addWidget(widget)
        self._form.addRow(label(rich(axis_label)), row)
        return low, high

    def _add_number(
        self, name: str, value: float, minimum: float, maximum: float, decimals: int = 1
    ) -> QDoubleSpinBox:
        box = named(QDoubleSpinBox(decimals=decimals, minimum=minimum, maximum=maximum), name)
        box.setLocale(QLocale.c())
        box.setValue(value)
        box.valueChanged.connect(lambda: self._preview_timer.start())
        self._form.addRow(name, box)
        return box

    def _add_save_button(self, buttons: QDialogButtonBox, title: str, suffix: str) -> QPushButton:
        button = buttons.addButton(title, QDialogButtonBox.ButtonRole.ActionRole)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: self._save(suffix))
        return button

    @property
    def paper_style(self) -> PaperStyle:
        """The style that the form describes."""
        x_low, x_high = self.x_limits
        y_low, y_high = self.y_limits
        return PaperStyle(
            title=self.title.text().strip(),
            width=self.width_mm.value(),
            height=self.height_mm.value(),
            font=self.font_size.value(),
            dpi=round(self.dpi.value()),
            x_limits=(x_low.text(), x_high.text()),
            y_limits=(y_low.text(), y_high.text()),
        )

    def _update_preview(self) -> bool:
        """Show the figure, or why it cannot be drawn. Returns whether it can."""
        try:
            image = figure_preview(self._drawing, self.paper_style, _PREVIEW_SIZE)
        except InputError as error:
            self.preview.setText(f"<b>⚠</b> {plain(str(error))}")
            can_be_drawn = False
        else:
            self.preview.setPixmap(QPixmap.fromImage(image))
            can_be_drawn = True
        for button in self._save_buttons:
            button.setEnabled(can_be_drawn)
        return can_be_drawn

    def _save(self, suffix: str) -> None:
        if self._update_preview():
            style = self.paper_style
            contents = partial(figure_bytes, self._drawing, style, suffix)
            stem = style.title or self._drawing.title
            prompts.save_as(self, "Save the figure", self._folder, stem, suffix, contents)

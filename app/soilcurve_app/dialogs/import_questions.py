"""An import's questions, each with its answer box beside it."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QLabel, QLineEdit, QScrollArea, QWidget

from soilcurve.readers.answers.choices import Setting
from soilcurve.readers.review import Prompt
from soilcurve_app.dialogs.base import choices
from soilcurve_app.look import theme
from soilcurve_app.look.markup import plain
from soilcurve_app.widgets.results import label

_BOX_WIDTH = 290
_MOST_HEIGHT = 250


def _style(background: str) -> str:
    return f"QLabel {{ background: {background}; padding: 3px }}"


class AnswerBox(QComboBox):
    """A list of answers that scrolling past it never changes."""

    def __init__(self) -> None:
        super().__init__(maxVisibleItems=24)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class QuestionList(QScrollArea):
    """The prompts of a review. A box keeps its place once it is shown, so that typing is not disturbed."""

    chosen = Signal(object, str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._page = QWidget()
        self._grid = QGridLayout(self._page)
        self._grid.setContentsMargins(0, 0, 4, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(0, 1)
        self.setWidget(self._page)
        self.boxes: dict[Setting, QComboBox | QLineEdit] = {}
        self.labels: dict[Setting, QLabel] = {}
        self._leads: dict[Setting, QLabel] = {}

    def _add(self, prompt: Prompt) -> None:
        setting = prompt.setting
        row = 2 * len(self.boxes)
        box = AnswerBox() if prompt.options else QLineEdit()
        if isinstance(box, QLineEdit):
            box.textEdited.connect(lambda text: self.chosen.emit(setting, text))
        else:
            box.setPlaceholderText("Choose…")
            box.activated.connect(lambda index: self.chosen.emit(setting, box.itemData(index)))
        box.setFixedWidth(_BOX_WIDTH)
        self._leads[setting] = label(wrap=True)
        self.labels[setting] = label(wrap=True)
        self._grid.addWidget(self._leads[setting], row, 0, 1, 2)
        self._grid.addWidget(self.labels[setting], row + 1, 0)
        self._grid.addWidget(box, row + 1, 1)
        if self.boxes:
            self.setTabOrder(list(self.boxes.values())[-1], box)
        self.boxes[setting] = box

    def _show_words(self, prompt: Prompt, is_only_box: bool, is_first_box: bool) -> None:
        """A question stands beside its only box, or over the first of several."""
        colours = theme.current()
        question = f"<b>{plain(prompt.question)}.</b>"
        lead = self._leads[prompt.setting]
        lead.setText(question)
        lead.setStyleSheet(_style(colours.warning))
        lead.setVisible(is_first_box and not is_only_box)
        words = question if is_only_box else plain(prompt.title)
        if prompt.is_remembered:
            words += f' <i style="color:{colours.accent}">(remembered)</i>'
        self.labels[prompt.setting].setText(words)
        self.labels[prompt.setting].setStyleSheet(_style(colours.warning if is_only_box else "transparent"))

    def _show_box(self, prompt: Prompt) -> None:
        box = self.boxes[prompt.setting]
        box.setAccessibleName(prompt.title)
        if isinstance(box, QLineEdit):
            box.setPlaceholderText(prompt.hint)
            if (
                box.text() != (prompt.value or "") and not box.hasFocus()
            ):  # a remembered one, or none any more
                box.setText(prompt.value or "")
            return
        if [box.itemData(row) for row in range(box.count())] != list(prompt.options):
            choices(box, prompt.options)
        box.setCurrentIndex(-1 if prompt.value is None else box.findData(prompt.value))

    def show_prompts(self, prompts: Sequence[Prompt]) -> None:
        shown = {prompt.setting: prompt for prompt in prompts}
        for prompt in prompts:
            if prompt.setting not in self.boxes:
                self._add(prompt)
        boxes_per_question = Counter(prompt.question for prompt in prompts if prompt.question)
        unasked = set(boxes_per_question)
        for setting, box in self.boxes.items():
            box.setVisible(setting in shown)
            self.labels[setting].setVisible(setting in shown)
            if setting not in shown:
                self._leads[setting].hide()
                continue
            prompt = shown[setting]
            self._show_words(prompt, boxes_per_question[prompt.question] == 1, prompt.question in unasked)
            self._show_box(prompt)
            unasked.discard(prompt.question)
        self.setVisible(bool(prompts))
        self.fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():  # the questions wrap differently
            self.fit()

    def fit(self) -> None:
        self._grid.invalidate()
        self.setFixedHeight(max(0, min(self._grid.totalHeightForWidth(self.width()) + 4, _MOST_HEIGHT)))

    def focus_first_open(self, prompts: Sequence[Prompt]) -> None:
        if prompt := next((each for each in prompts if each.question and not each.value), None):
            self.boxes[prompt.setting].setFocus()
            self.ensureWidgetVisible(self.boxes[prompt.setting])

"""The table of a laboratory's plates, in its details."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QLineEdit, QScrollArea, QWidget

from soilcurve.base.units import Display
from soilcurve.editing.plates import plate_headings, plate_texts, typed_plates
from soilcurve.records.laboratory import Plate
from soilcurve_app.widgets.results import label

_EXAMPLES = ("Such as 5 bar, no. 2", "", "")
_MAX_CHARACTERS = 60
_HEIGHT = 140  # pixels


class PlatesTable(QScrollArea):
    """A row of `boxes` for each plate. There is always an empty row at the end, for one more."""

    def __init__(self, plates: Sequence[Plate], display: Display) -> None:
        super().__init__(widgetResizable=True)
        self.setMinimumHeight(_HEIGHT)
        self._display = display
        self.boxes: list[list[QLineEdit]] = []
        body = QWidget()
        self._grid = QGridLayout(body)
        self._grid.setVerticalSpacing(3)
        for column, heading in enumerate(plate_headings(display)):
            self._grid.addWidget(label(heading), 0, column)
        self._grid.setColumnStretch(0, 1)
        self.setWidget(body)
        for plate in plates:
            self._add_row(plate_texts(plate, display))
        self._add_row(["", "", ""])
        self.setFocusProxy(self.boxes[0][0])

    def _add_row(self, texts: Sequence[str]) -> None:
        row = len(self.boxes) + 1
        previous = self.boxes[-1][-1] if self.boxes else None
        self.boxes.append([])
        for column, heading in enumerate(plate_headings(self._display)):
            box = QLineEdit(texts[column], maxLength=_MAX_CHARACTERS, placeholderText=_EXAMPLES[column])
            box.setAccessibleName(f"{heading} of plate {row}")
            box.textEdited.connect(self._keep_empty_row)
            self._grid.addWidget(box, row, column)
            self.boxes[-1].append(box)
            if previous:
                QWidget.setTabOrder(previous, box)
            previous = box
        self._grid.setRowStretch(row, 0)
        self._grid.setRowStretch(row + 1, 1)

    def _keep_empty_row(self) -> None:
        if any(box.text() for box in self.boxes[-1]):
            self._add_row(["", "", ""])

    def entered(self) -> tuple[Plate, ...]:
        """The plates as they stand. An `InputError` names any value that cannot be used."""
        return typed_plates([[box.text() for box in row] for row in self.boxes], self._display)

"""The strip that says why an edit was refused."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from soilcurve_app.look import theme
from soilcurve_app.look.markup import rich


class Banner(QLabel):
    """A warning that lies over the foot of `parent`. It is in no layout, so that nothing moves when it shows."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.RichText, wordWrap=True, margin=6)
        self._covered = parent

    def show_message(self, message: str) -> None:
        self.setStyleSheet(f"QLabel {{ background: {theme.current().fault} }}")
        self.setText(f"<b>⚠</b> {rich(message)}")
        area = self._covered.rect()
        height = self.heightForWidth(area.width())
        self.setGeometry(0, area.height() - height, area.width(), height)
        self.raise_()
        self.show()

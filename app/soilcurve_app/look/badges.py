"""The marks on tabs and specimens that need a look. They differ in shape, and not in colour alone."""

from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap, QPolygonF

from soilcurve.records.notices import Level

BADGE_TIPS: dict[Level | None, str] = {
    "caution": "A caution can change these results",
    "error": "An error stops a result",
}
_SIZE = 40  # drawn large, to stay sharp on any screen


@cache
def badge_icon(level: Level | None) -> QIcon:
    """The mark for a level. With nothing to mark it is blank, and still takes its room so that no label moves."""
    picture = QPixmap(_SIZE, _SIZE)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if level == "caution":
            painter.setBrush(QColor("#e69f00"))
            painter.drawPolygon(QPolygonF([QPointF(_SIZE / 2, 0), QPointF(_SIZE, _SIZE), QPointF(0, _SIZE)]))
        elif level == "error":
            painter.setBrush(QColor("#d7301f"))
            painter.drawEllipse(picture.rect())
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon

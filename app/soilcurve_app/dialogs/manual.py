"""The manual, offline."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from soilcurve_app.dialogs.base import Dialog
from soilcurve_resources import MANUAL

_PICTURE_WIDTH = 860


class ManualDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "soilcurve manual", (960, 700), "Close")
        self.browser = QTextBrowser(openExternalLinks=True)
        self.browser.document().setDocumentMargin(18)
        self.browser.sourceChanged.connect(self._fit_pictures)
        self.body.addWidget(self.browser)
        self.button("Back", self.browser.backward)
        self.button("Contents", self.browser.home)
        self.browser.setSource(QUrl.fromLocalFile(MANUAL / "README.md"))

    def _fit_pictures(self) -> None:
        document = self.browser.document()
        cursor = document.find("\ufffc")
        while not cursor.isNull():
            picture = cursor.charFormat().toImageFormat()
            # Qt's own scaling of a picture drops pixels, which makes a screenshot unreadable.
            image = QImage(str(MANUAL / picture.name()))
            sharp = image.scaledToWidth(
                round(_PICTURE_WIDTH * self.devicePixelRatio()), Qt.TransformationMode.SmoothTransformation
            )
            picture.setName(f"scaled:{picture.name()}")
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), sharp)
            picture.setWidth(_PICTURE_WIDTH)
            cursor.setCharFormat(picture)
            cursor = document.find("\ufffc", cursor)

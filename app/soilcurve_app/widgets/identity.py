"""The line on the toolbar that says which specimen or soil unit is in view."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from soilcurve.base.numerals import count
from soilcurve.records.specimen import Specimen
from soilcurve_app.look.markup import plain
from soilcurve_app.state.document import Document

_INVITATION = '<a href="#">Add the borehole, sample and depth…</a>'


def _details_html(specimen: Specimen) -> str:
    """The details that say where the specimen came from, on one line. It is empty if there are none."""
    details = specimen.details
    parts = [details.borehole]
    if details.sample:
        parts.append(f"sample {details.sample}")
    if details.depth:
        parts.append(f"depth {details.depth}")
    parts += [details.project, details.description]
    return " · ".join(plain(" ".join(part.split())) for part in parts if part)


class Identity(QLabel):
    """The current specimen's name and details. The name is a link, for opening the details."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, indent=8)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(1)
        self.setAccessibleName("Specimen in view")

    def sizeHint(self) -> QSize:
        return QSize(120, super().sizeHint().height())  # or a long description would push it off the toolbar

    def show_place(self, document: Document) -> None:
        """Name the soil unit in view, or else the current specimen."""
        if document.unit:
            members = count(len(document.units[document.unit]), "specimen")
            self.setText(f"<b>{plain(document.unit)}</b> &nbsp;Soil unit of {members}")
            self.setToolTip("")
        else:
            self._show_specimen(document.specimen)

    def _show_specimen(self, specimen: Specimen) -> None:
        name = f'<a href="#"><b>{plain(specimen.name)}</b></a>'
        details = _details_html(specimen)
        self.setText(f"{name} &nbsp;{details or _INVITATION}")
        self.setToolTip(f"<qt>{details}</qt>" if details else "")

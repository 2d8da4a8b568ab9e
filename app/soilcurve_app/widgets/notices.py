"""A tab's notices, in a strip that keeps its size so that nothing moves as they come and go."""

from collections.abc import Sequence

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from soilcurve.records.notices import LEVELS, STAGES, Fix, Notice
from soilcurve_app.look import theme
from soilcurve_app.look.markup import tip
from soilcurve_app.state.document import Document
from soilcurve_app.widgets import prompts
from soilcurve_app.widgets.access import named
from soilcurve_app.widgets.results import notice_html

_LINES, _MOST_BUTTONS = 4, 3
_DISMISS = Fix("Dismiss import notes", (("import_notes", ()), ("import_cautions", ())))


class NoticeStrip(QWidget):
    """The gravest come first. `followed` carries a notice whose link was clicked."""

    followed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._theme = document, theme.current()
        self._shown: list[tuple[Notice, bool]] | None = None
        self._fixes: list[Fix] = []
        self.text = named(QTextBrowser(openLinks=False), "Notices")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setStyleSheet("QTextBrowser { background: transparent }")
        self.text.document().setDocumentMargin(0)
        self.text.anchorClicked.connect(self._follow)
        self.buttons = [QPushButton() for _ in range(_MOST_BUTTONS)]
        layout, column = QHBoxLayout(self), QVBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text, 1)
        layout.addLayout(column)
        for number, button in enumerate(self.buttons):
            button.clicked.connect(lambda _=False, at=number: self._apply(self._fixes[at]))
            column.addWidget(button)
        column.setSpacing(1)
        column.addStretch()
        # Every line has one height, subscripts or not, so that the strip ends between two lines.
        self._pitch = self.fontMetrics().height() + 3
        self.setFixedHeight(_LINES * self._pitch)

    def show_notices(self, own: Sequence[Notice], upstream: Sequence[Notice]) -> None:
        shown = [*((each, False) for each in own), *((each, True) for each in upstream)]
        shown.sort(key=lambda each: -LEVELS.index(each[0].level))
        if shown == self._shown:
            return
        self._shown = shown
        lines = [self._line(number, *each) for number, each in enumerate(shown)]
        self.text.setHtml("".join(lines))
        offered: list[tuple[Fix, str]] = []
        for notice, _ in shown:
            # A question's answers are offered together, or not yet.
            if len(offered) + len(notice.fixes) <= _MOST_BUTTONS:
                offered += [(fix, notice.message) for fix in notice.fixes]
        if any(each.stage == "import" for each in own):
            offered.append((_DISMISS, "Remove the notes that the import left on this specimen"))
        self._fixes = [fix for fix, _ in offered]
        for number, button in enumerate(self.buttons):
            button.setVisible(number < len(offered))
            if number < len(offered):
                button.setText(offered[number][0].title)
                button.setToolTip(tip(offered[number][1]))

    def _line(self, number: int, notice: Notice, is_upstream: bool) -> str:
        link = f"On {STAGES[notice.stage]}" if is_upstream else "Show" if notice.places else ""
        colour = self._theme.muted if notice.level == "note" else self._theme.text
        style = (
            f"margin:0; line-height:{self._pitch}px; -qt-line-height-type:fixed; "
            f"color:{colour}; background:{self._theme.ground(notice.level)}"
        )
        anchor = f' <a href="{number}">{link}</a>' if link else ""
        return f'<p style="{style}">{notice_html(notice)}{anchor}</p>'

    def _follow(self, link: QUrl) -> None:
        assert self._shown
        self.followed.emit(self._shown[int(link.toString())][0])

    def _apply(self, fix: Fix) -> None:
        indices = self._answered_for(fix) if fix.for_many else [self._document.index]
        self._document.change_each(fix.title[0].lower() + fix.title[1:], indices, fix.applied)

    def _answered_for(self, fix: Fix) -> list[int]:
        """Ask which specimens get this answer, if others have the same question open."""
        document = self._document
        still_open = [at for at, each in enumerate(document.specimens) if fix.is_open_for(each)]
        if len(still_open) < 2:
            return [document.index]
        unit = document.specimen.unit.strip()
        in_unit = [at for at in still_open if document.specimens[at].unit.strip() == unit]
        scopes = {"all": (f"All {len(still_open)}", still_open)}
        if unit and 1 < len(in_unit) < len(still_open):
            scopes["unit"] = f"The {len(in_unit)} of this soil unit", in_unit
        scopes |= {"one": ("Only this one", [document.index]), "cancel": ("Cancel", [])}
        question = (
            f"{len(still_open)} specimens have this question open. For which is the answer “{fix.title}”?"
        )
        answer = prompts.ask(self, question, **{key: title for key, (title, _) in scopes.items()})
        return scopes[answer][1]

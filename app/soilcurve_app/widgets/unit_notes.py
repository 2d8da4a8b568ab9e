"""A soil unit's cautions, with links that answer one for all the specimens that raised it."""

from collections.abc import Sequence

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QTextBrowser

from soilcurve.chain.unit_notices import UnitNotice
from soilcurve_app.look import theme
from soilcurve_app.look.markup import plain, with_symbols
from soilcurve_app.state.document import Document


class UnitNotes(QTextBrowser):
    def __init__(self, document: Document) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Notes")
        self._document = document
        self._notices: Sequence[UnitNotice] = ()
        self.anchorClicked.connect(self._answer)

    def show_notes(self, notices: Sequence[UnitNotice], remarks: Sequence[str]) -> None:
        """The cautions come first, and then the `remarks` in plain text."""
        self._notices, colours = notices, theme.current()
        lines = [
            f'<p style="margin:4px; background:{colours.warning}">{self._caution(number, notice)}</p>'
            for number, notice in enumerate(notices)
        ]
        lines += [f'<p style="margin:6px 4px; color:{colours.muted}">{plain(each)}</p>' for each in remarks]
        self.setHtml("".join(lines))

    def _caution(self, number: int, notice: UnitNotice) -> str:
        links = [f'<a href="{number}.{at}">{plain(fix.title)}</a>' for at, fix in enumerate(notice.fixes)]
        text = f"<b>⚠</b> {with_symbols(notice.text)}"
        return f"{text}<br>{' · '.join(links)}" if links else text

    def _answer(self, link: QUrl) -> None:
        number, at = map(int, link.toString().split("."))
        notice, document = self._notices[number], self._document
        title = notice.fixes[at].title
        answered = {id(before): after for before, after in notice.answered(title)}
        indices = [index for index, each in enumerate(document.specimens) if id(each) in answered]
        document.change_each(title[0].lower() + title[1:], indices, lambda each: answered[id(each)])

"""The manual, offline."""

from collections.abc import Iterator
from urllib.parse import unquote

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import (
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTextBrowser,
    QTextEdit,
    QWidget,
)

from soilcurve_app.dialogs import manual_pages
from soilcurve_app.dialogs.base import Dialog
from soilcurve_app.look.typeset import equation_image
from soilcurve_app.widgets.results import label
from soilcurve_resources import MANUAL

# In pixels.
_PICTURE_WIDTH = 860
_LIST_WIDTH = 250
_EQUATION_FONT_SIZE = 17

_ADDRESS_ROLE = Qt.ItemDataRole.UserRole
_PICTURE_CHARACTER = "\ufffc"  # stands for a picture in a document's text


def _occurrences(document: QTextDocument, text: str) -> Iterator[QTextCursor]:
    """A cursor that selects each occurrence of `text` in turn."""
    cursor = document.find(text)
    while not cursor.isNull():
        yield cursor
        cursor = document.find(text, cursor)


def _format_heading(block: QTextBlock) -> None:
    """Give a heading the anchor that links lead to, and space around it."""
    cursor = QTextCursor(block)
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    anchor = QTextCharFormat()
    anchor.setAnchor(True)
    anchor.setAnchorNames([manual_pages.anchor(block.text())])
    cursor.mergeCharFormat(anchor)
    spacing = block.blockFormat()
    spacing.setTopMargin(16)
    spacing.setBottomMargin(6)
    cursor.setBlockFormat(spacing)


def _centre_equations(document: QTextDocument) -> None:
    """Set each equation's picture level with the middle of its line of text."""
    centred = QTextCharFormat()
    centred.setVerticalAlignment(QTextCharFormat.VerticalAlignment.AlignMiddle)
    for picture in _occurrences(document, _PICTURE_CHARACTER):
        address = picture.charFormat().toImageFormat().name()
        if address.startswith(manual_pages.EQUATION_SCHEME):
            picture.mergeCharFormat(centred)


def _pad_tables(document: QTextDocument) -> None:
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table_format = frame.format()
            table_format.setCellPadding(4)
            frame.setFormat(table_format)


class ManualBrowser(QTextBrowser):
    """The viewer of the manual's pages. It adds what Qt's Markdown lacks: anchors at headings, and equations."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.page = ""  # `source()` is still the last page while `sourceChanged` is sent
        self.document().setDocumentMargin(18)
        self.anchorClicked.connect(self._follow_link)
        self.sourceChanged.connect(self._format_page)

    def loadResource(self, kind: int, url: QUrl | str) -> object:
        url = QUrl(url)
        if url.scheme() == manual_pages.EQUATION_SCHEME:
            notation = unquote(url.path(QUrl.ComponentFormattingOption.FullyEncoded))
            colour = self.palette().text().color().name()
            return equation_image(notation, _EQUATION_FONT_SIZE, colour, self.devicePixelRatio())
        if kind == QTextDocument.ResourceType.ImageResource.value:
            return self._picture(url.fileName())
        return manual_pages.markdown(url.fileName())

    def _picture(self, file_name: str) -> QImage:
        """A picture at the page's width. Qt's own scaling drops pixels, which makes a screenshot unreadable."""
        ratio = self.devicePixelRatio()
        image = QImage(str(MANUAL / "images" / file_name))
        image = image.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image

    def go_to(self, address: str) -> None:
        """Show 'page.md', 'page.md#anchor', or '#anchor' on the page in view."""
        page, _, anchor = address.partition("#")
        url = QUrl.fromLocalFile(MANUAL / (page or self.page))
        if anchor:
            url.setFragment(anchor)
        self.setSource(url)

    def _follow_link(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.go_to(f"{url.fileName()}#{url.fragment()}")

    def _format_page(self, url: QUrl) -> None:
        self.page = url.fileName()
        self.setExtraSelections([])
        document = self.document()
        editing = QTextCursor(document)
        editing.beginEditBlock()  # one layout for all the changes
        for block in manual_pages.text_blocks(document):
            if block.blockFormat().headingLevel():
                _format_heading(block)
        _centre_equations(document)
        _pad_tables(document)
        editing.endEditBlock()
        document.pageCount()  # finishes the layout, without which a late heading is out of reach
        self.scrollToAnchor(url.fragment())

    def highlight(self, words: list[str]) -> None:
        """Highlight these words wherever they are on the page, and no others."""
        colours = QTextCharFormat()
        colours.setBackground(Qt.GlobalColor.yellow)
        colours.setForeground(Qt.GlobalColor.black)
        highlights = []
        for word in words:
            for cursor in _occurrences(self.document(), word):
                highlight = QTextEdit.ExtraSelection()
                highlight.cursor = cursor
                highlight.format = colours
                highlights.append(highlight)
        self.setExtraSelections(highlights)


def _search_results(query: str) -> dict[str, str]:
    """The title of each section that the query finds, by its address, the best first."""
    page_titles = manual_pages.pages()
    titles = {}
    for section in manual_pages.search(query):
        page_title = page_titles[section.page]
        if section.heading == page_title:
            titles[section.address] = page_title
        else:
            titles[section.address] = f"{page_title}: {section.heading}"
    return titles


class ManualDialog(Dialog):
    """The manual's window. The list on the left holds the pages, or the sections that a search found."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "soilcurve manual", (1220, 760), "Close")
        self.query = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.query.setAccessibleName("Search the manual")
        self.count = label(wrap=True)
        self.list = QListWidget()
        self.list.setAccessibleName("Pages")
        self.list.setSpacing(2)
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.browser = ManualBrowser()
        grid = QGridLayout()
        for row, widget in enumerate((self.query, self.count, self.list)):
            widget.setFixedWidth(_LIST_WIDTH)
            grid.addWidget(widget, row, 0)
        grid.addWidget(self.browser, 0, 1, 3, 1)
        self.body.addLayout(grid)
        back = self.button("Back", self.browser.backward)
        back.setEnabled(False)

        self.browser.backwardAvailable.connect(back.setEnabled)
        self.browser.sourceChanged.connect(self._select_page_in_view)
        self.query.textChanged.connect(self._fill_list)
        self.query.returnPressed.connect(self._go_to_next_result)
        self.list.currentItemChanged.connect(self._open_item)
        self.list.itemClicked.connect(self._open_item)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._start_search)
        self._fill_list()

    def show_tab(self, key: str) -> None:
        """Come to the front, at the help for the tab with this key."""
        self.query.clear()
        self.show()
        self.raise_()
        self.activateWindow()
        self.browser.go_to(manual_pages.TAB_HELP[key])
        self._start_search()

    @property
    def _search_words(self) -> list[str]:
        return manual_pages.words_of(self.query.text())

    def _start_search(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _fill_list(self) -> None:
        if self._search_words:
            titles = _search_results(self.query.text())
            self.count.setText(f"{len(titles)} found" if titles else "Nothing found. Try fewer words.")
        else:
            titles = manual_pages.pages()
        self.count.setVisible(bool(self._search_words))
        with QSignalBlocker(self.list):
            self.list.clear()
            for address, title in titles.items():
                QListWidgetItem(title, self.list).setData(_ADDRESS_ROLE, address)
        self._select_page_in_view()

    def _select_page_in_view(self) -> None:
        if self._search_words:
            return
        pages = list(manual_pages.pages())
        row = pages.index(self.browser.page) if self.browser.page in pages else -1
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(row)

    def _go_to_next_result(self) -> None:
        if self._search_words and self.list.count():
            self.list.setCurrentRow((self.list.currentRow() + 1) % self.list.count())

    def _open_item(self, item: QListWidgetItem | None) -> None:
        if item:
            self.browser.go_to(item.data(_ADDRESS_ROLE))
            self.browser.highlight(self._search_words)

"""The manual's text: its pages, their sections, and the search through them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from urllib.parse import quote

from PySide6.QtGui import QTextBlock, QTextDocument

from soilcurve.models import EQUATIONS, Equation
from soilcurve_app.look.markup import rich
from soilcurve_resources import MANUAL

CONTENTS = "README.md"
EQUATION_SCHEME = "equation"
_CHAIN_HELP = "methods.md#from-two-tests-to-the-air-entry-value"
# The address in the manual that F1 opens, by the key of the tab in view.
TAB_HELP = {
    "shrinkage": "entering.md#the-shrinkage-test",
    "swcc": "entering.md#the-drying-test",
    "blend": _CHAIN_HELP,
    "e_cc": _CHAIN_HELP,
    "s_swcc": _CHAIN_HELP,
    "permeability": "methods.md#permeability",
    "storage": _CHAIN_HELP,
    "strength": "methods.md#strength",
    "hysteresis": "methods.md#hysteresis-and-in-situ-suction",
    "grading": "index-tests.md",
    "estimate": "estimates.md",
}
_PAGE_LINK = re.compile(r"\[([^]]+)\]\(([\w-]+\.md)\)")  # [title](page.md)
_EQUATION_ON_ITS_OWN_LINE = re.compile(r"^`(.+ = .+)`$", re.MULTILINE)
_EQUATION_WITH_POWER = re.compile(r"`(\w+ = [^`\n]*\^[^`\n]*)`")


@dataclass(frozen=True)
class ManualSection:
    """The part of a page from one heading to the next. `text` is plain, and starts with the heading."""

    page: str
    heading: str
    text: str

    @property
    def address(self) -> str:
        return f"{self.page}#{anchor(self.heading)}"


def anchor(heading: str) -> str:
    """A heading's anchor, made as Markdown viewers make it, so that one link serves them and Help."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _equation_picture(notation: str) -> str:
    """Markdown for a picture whose address holds the equation, which the browser typesets."""
    return f"![equation]({EQUATION_SCHEME}:{quote(notation, safe='')})"


def _with_equation_pictures(text: str, equations: re.Pattern[str]) -> str:
    return equations.sub(lambda match: _equation_picture(match[1]), text)


def _equation_section(equation: Equation) -> str:
    """Markdown that describes a retention equation, from its record."""
    parameters = [
        f"- {rich(parameter.symbol)}: {rich(parameter.meaning)}" for parameter in equation.parameters
    ]
    residual = "It has a residual value." if equation.has_residual else "It has no residual value."
    paragraphs = [
        f"## {equation.title}",
        _equation_picture(f"f = {equation.formula}"),
        "\n".join(parameters),
        f"{residual} Source: {equation.source}. In scripts: `{equation.name}`.",
    ]
    return "\n\n".join(paragraphs)


def markdown(page: str) -> str:
    """A page as Help shows it. A page that is missing says so."""
    if not (MANUAL / page).is_file():
        return f"# Not in the manual\n\nThere is no page `{page}`. See the [contents]({CONTENTS})."
    text = (MANUAL / page).read_text(encoding="utf-8")
    if page == "equations.md":
        for equation in EQUATIONS.values():
            text += "\n\n" + _equation_section(equation)
        return _with_equation_pictures(text, _EQUATION_ON_ITS_OWN_LINE)
    if page == "methods.md":
        return _with_equation_pictures(text, _EQUATION_WITH_POWER)
    return text


def pages() -> dict[str, str]:
    """Each page's title by its file name, in the order of the contents."""
    titles = {CONTENTS: "Contents"}
    for title, page in _PAGE_LINK.findall(markdown(CONTENTS)):
        titles[page] = title
    return titles


def text_blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    """A document's headings, paragraphs and table cells, in order."""
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


@cache
def sections(page: str) -> tuple[ManualSection, ...]:
    """A page's sections. Any text before its first heading is in none."""
    document = QTextDocument()
    document.setMarkdown(markdown(page))
    lines_by_section: list[list[str]] = []
    for block in text_blocks(document):
        if block.blockFormat().headingLevel():
            lines_by_section.append([block.text()])
        elif lines_by_section:
            lines_by_section[-1].append(block.text())
    return tuple(ManualSection(page, lines[0], " ".join(lines)) for lines in lines_by_section)


def words_of(query: str) -> list[str]:
    """A query's words in lower case. Hyphens part words, so that "air entry" and "air-entry" find the same."""
    return query.lower().replace("-", " ").split()


def _relevance(section: ManualSection, words: list[str]) -> tuple[int, int]:
    """How many of the words are in the heading, and how often the section uses the rarest of them."""
    in_heading = sum(word in section.heading.lower() for word in words)
    fewest_uses = min(section.text.lower().count(word) for word in words)
    return in_heading, fewest_uses


def search(query: str) -> list[ManualSection]:
    """The sections that hold every word: first those with it in the heading, then those that use it most."""
    words = words_of(query)
    if not words:
        return []
    matches = []
    for page in pages():
        if page == CONTENTS:
            continue
        for section in sections(page):
            if all(word in section.text.lower() for word in words):
                matches.append(section)
    return sorted(matches, key=lambda section: _relevance(section, words), reverse=True)

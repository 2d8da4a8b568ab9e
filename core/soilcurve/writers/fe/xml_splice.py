"""Adding items to a list in a GeoStudio model's XML. They are spliced in as text, so the rest keeps its bytes."""

import re
from xml.etree.ElementTree import Element, indent, tostring

from soilcurve.records.geostudio import ModelTree

_OPENING_TAG = re.compile(rb"""<(?:[^"'>]|"[^"]*"|'[^']*')*>""")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")


def append_to_list(model: ModelTree, path: str, items: list[Element]) -> bytes:
    """The model's XML, with `items` at the end of the list at `path`. Any missing part of the path is made."""
    names = path.split("/")
    parent, missing = _deepest_existing(model.root, names)
    depth = 1 + len(names) - len(missing)
    children = _wrapped(items, missing)

    xml = model.xml
    newline = b"\r\n" if b"\r\n" in xml else b"\n"
    parent_start = model.starts[parent]
    opening = next(_OPENING_TAG.finditer(xml, parent_start))
    opening_tag = opening[0]
    if opening_tag.endswith(b"/>"):
        # An empty element needs a closing tag before it can hold anything.
        opening_tag = opening_tag[:-2].rstrip() + b">"
        closing_tag = newline + b"  " * (depth - 1) + f"</{parent.tag}>".encode()
        before = b""
        after = closing_tag + xml[opening.end() :]
    else:
        position = _alphabetical_position(model, parent, missing[0]) if missing else model.ends[parent]
        before = xml[opening.end() : position].rstrip()
        after = xml[opening.end() + len(before) :]
    if not missing:
        opening_tag = _with_length(opening_tag, len(parent) + len(children))
    inserted = _indented_text(children, depth).encode().replace(b"\n", newline)
    return xml[:parent_start] + opening_tag + before + inserted + after


def _deepest_existing(root: Element, names: list[str]) -> tuple[Element, list[str]]:
    """The last element that exists along a path, and the names of those that are missing below it."""
    element = root
    for index, name in enumerate(names):
        child = element.find(name)
        if child is None:
            return element, names[index:]
        element = child
    return element, []


def _wrapped(items: list[Element], names: list[str]) -> list[Element]:
    """Nest the items in new elements, whose `names` run from the outermost to the list itself."""
    for name in reversed(names):
        wrapper = Element(name)
        if name == names[-1]:
            wrapper.set("Len", str(len(items)))
        wrapper.extend(items)
        items = [wrapper]
    return items


def _alphabetical_position(model: ModelTree, parent: Element, tag: str) -> int:
    """The offset at which a new child belongs. Children are in alphabetical order, apart from FileInfo."""
    for child in parent:
        if child.tag != "FileInfo" and child.tag > tag:
            return model.starts[child]
    return model.ends[parent]


def _with_length(opening_tag: bytes, length: int) -> bytes:
    """Set the Len attribute of a list's opening tag."""
    without_length = _ATTRIBUTE.sub(lambda match: b"" if match[1] == b"Len" else match[0], opening_tag)
    return without_length[:-1].rstrip() + b' Len="%d">' % length


def _indented_text(elements: list[Element], depth: int) -> str:
    text = ""
    for element in elements:
        indent(element, level=depth)
        text += "\n" + "  " * depth + tostring(element, encoding="unicode")
    return text

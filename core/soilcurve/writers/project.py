"""Writing project files: JSON with one reading to a line."""

import json
from pathlib import Path

import msgspec

from soilcurve.base.version import __version__
from soilcurve.records.project import FORMAT, VERSION, Envelope, Project
from soilcurve.writers.atomic import write_file

_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _laid_out(node: object, indent: str = "") -> str:
    """JSON with a line for each item, but only one for an object of plain values or a list of whole numbers."""
    inner = indent + "  "
    if isinstance(node, dict) and any(isinstance(value, dict | list) for value in node.values()):
        lines = [f"{inner}{_one_line(key)}: {_laid_out(value, inner)}" for key, value in node.items()]
        opening, closing = "{", "}"
    elif isinstance(node, list) and not all(isinstance(item, int) for item in node):
        lines = [inner + _laid_out(item, inner) for item in node]
        opening, closing = "[", "]"
    else:
        return _one_line(node)
    body = ",\n".join(lines)
    return f"{opening}\n{body}\n{indent}{closing}"


def project_bytes(project: Project, readable: bool = True) -> bytes:
    """The contents of a project file. The compact form, which is not `readable`, is many times quicker to make."""
    fields = msgspec.to_builtins(Envelope(FORMAT, VERSION, f"soilcurve {__version__}"))
    fields["specimens"] = ()  # defaults are left out, but an empty project has this key too
    fields.update(msgspec.to_builtins(project))
    compact = msgspec.json.encode(fields)
    if not readable:
        return compact
    text = _laid_out(msgspec.json.decode(compact))
    return f"{text}\n".encode()


def save_project(project: Project, path: Path) -> None:
    """Write a project file. If that fails, `InputError` says why and any old file is intact."""
    write_file(path, project_bytes(project))

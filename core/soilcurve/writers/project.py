"""Writing project files: JSON with one reading to a line."""

import json
from datetime import datetime
from pathlib import Path

import msgspec

from soilcurve.base.errors import InputError
from soilcurve.base.version import __version__
from soilcurve.records.project import FORMAT, VERSION, Envelope, Project
from soilcurve.writers.atomic import read_before_replacing, write_file
from soilcurve.writers.project_lock import ProjectLock, holder_of
from soilcurve.writers.versions import keep_version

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


def _time_saved(path: Path) -> datetime:
    try:
        return datetime.fromtimestamp(path.stat().st_mtime)
    except (OSError, ValueError, OverflowError):
        return datetime.now()


def save_project(
    project: Project,
    path: Path,
    own_lock: ProjectLock | None = None,
    is_overwrite: bool = False,
    keeps_version: bool = True,
) -> None:
    """Write a project file, and keep the version that it replaces. On an `InputError`, any old file is intact.

    It is refused if a window holds the project, other than by `own_lock`. `is_overwrite` says that the file has
    changes which the caller has not seen.
    """
    data = project_bytes(project)
    old_data = read_before_replacing(path)
    holder = own_lock.rival() if own_lock else holder_of(path)
    if holder and not holder.is_silent:
        raise InputError(f"{holder.sentence(path)} Close it there first, or save under another name.")
    if keeps_version and old_data and old_data != data:
        keep_version(path, old_data, _time_saved(path), is_overwrite)
    write_file(path, data)

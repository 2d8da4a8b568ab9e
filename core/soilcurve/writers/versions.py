"""The versions of a project that saves have replaced. They are ordinary projects, in a folder beside it."""

import os
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from soilcurve.base.errors import InputError
from soilcurve.records.project import SUFFIX
from soilcurve.writers.atomic import write_file

_LATEST_KEPT = 10
_DAYS_KEPT = 10
_FOLDER_ENDING = " (earlier versions)"
_TIME_FORMAT = "%Y-%m-%d %H.%M.%S"
_OVERWRITTEN = " overwritten"
_NAME = re.compile(
    rf"(?P<time>\d{{4}}-\d\d-\d\d \d\d\.\d\d\.\d\d)"
    rf"(?: \((?P<number>\d+)\))?(?P<overwritten>{_OVERWRITTEN})?{re.escape(SUFFIX)}"
)


class VersionNotKept(InputError):
    """A save was not made, because the version that it would replace could not be kept."""


@dataclass(frozen=True, order=True)
class Version:
    """A kept version.

    Attributes:
        saved: When it was saved, to the second.
        number: Its place among those that were saved in the same second, from 1.
        was_overwritten: Whether it was replaced by someone who had not seen it.
    """

    saved: datetime
    number: int
    was_overwritten: bool
    file: Path


def versions_folder(project: Path) -> Path:
    target = Path(os.path.realpath(project))
    name = target.stem if target.suffix == SUFFIX else target.name
    return target.with_name(name + _FOLDER_ENDING)


def _version(file: Path) -> Version | None:
    if match := _NAME.fullmatch(file.name):
        with suppress(ValueError):
            saved = datetime.strptime(match["time"], _TIME_FORMAT)
            return Version(saved, int(match["number"] or 1), bool(match["overwritten"]), file)
    return None


def project_of_version(file: Path) -> Path | None:
    """The project of which this file is a kept version, if it is one."""
    folder = file.absolute().parent
    if folder.name.endswith(_FOLDER_ENDING) and _version(file):
        return folder.with_name(folder.name.removesuffix(_FOLDER_ENDING) + SUFFIX)
    return None


def earlier_versions(project: Path) -> list[Version]:
    """The kept versions, the latest first. A file that someone has renamed is not among them."""
    try:
        found = [_version(file) for file in versions_folder(project).iterdir()]
    except OSError:
        return []
    return sorted((version for version in found if version), reverse=True)


def _surplus(versions: list[Version]) -> set[Version]:
    """Of these, which run from the latest, the ones that need not be kept.

    The overwritten are counted apart, so that a busy hour of saving does not push out a colleague's work.
    """
    ordinary = [version for version in versions if not version.was_overwritten]
    overwritten = [version for version in versions if version.was_overwritten]
    last_of_day = {version.saved.date(): version for version in reversed(ordinary)}
    daily = sorted(last_of_day.values(), reverse=True)
    return set(versions) - {*ordinary[:_LATEST_KEPT], *overwritten[:_LATEST_KEPT], *daily[:_DAYS_KEPT]}


def _write_version(project: Path, file: Path, data: bytes) -> None:
    """Write a version, with the same permissions as the project and its folder have."""
    folder = file.parent
    if not folder.is_dir():
        folder.mkdir(exist_ok=True)
        with suppress(OSError):
            shutil.copymode(folder.parent, folder)
    write_file(file, data)
    with suppress(OSError):
        shutil.copymode(project, file)


def keep_version(project: Path, data: bytes, saved: datetime, was_overwritten: bool = False) -> None:
    """Keep `data` as the version that was saved at this time, and drop any surplus. Raises `VersionNotKept`."""
    saved = saved.replace(microsecond=0)
    versions = earlier_versions(project)
    same_second = [version for version in versions if version.saved == saved]
    number = 1 + max((version.number for version in same_second), default=0)
    name = f"{saved:{_TIME_FORMAT}}"
    if number > 1:
        name += f" ({number})"
    if was_overwritten:
        name += _OVERWRITTEN
    file = versions_folder(project) / (name + SUFFIX)
    failure = f"The version of {project.name} that is on disk could not be kept."
    try:
        if any(version.file.read_bytes() == data for version in same_second):
            return
        _write_version(project, file, data)
    except InputError as error:
        raise VersionNotKept(f"{failure} {error}") from error
    except OSError as error:
        cause = (error.strerror or "it failed").lower()
        raise VersionNotKept(
            f"{failure} Cannot write in {file.parent}: {cause}; save the project under another name."
        ) from error
    for version in _surplus(earlier_versions(project)):
        if version.file != file:
            with suppress(OSError):
                version.file.unlink()

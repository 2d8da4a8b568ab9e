"""Putting specimens into soil units. A unit is no more than the name that its specimens share."""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from soilcurve.records.project import Project

DETAILS = ("borehole", "site", "description", "depth", "sample", "preparation", "project")
"""The details by which specimens can be grouped."""


def unit_members(project: Project) -> dict[str, list[int]]:
    """The indices of each unit's specimens, by its name."""
    units: dict[str, list[int]] = {}
    for index, specimen in enumerate(project.specimens):
        name = specimen.unit.strip()
        if name:
            units.setdefault(name, []).append(index)
    return units


def grouped(project: Project, names: Mapping[int, str]) -> Project:
    """Put the specimen at each index in the unit of that name, or in none if the name is empty.

    Names that differ only in case or spacing are one unit, under the spelling that came first.
    """
    spellings = {}
    for index, specimen in enumerate(project.specimens):
        if index not in names:
            name = specimen.unit.strip()
            spellings[name.casefold()] = name

    moved = {}
    for index, typed_name in names.items():
        name = " ".join(typed_name.split())
        name = spellings.setdefault(name.casefold(), name)
        specimen = project.specimens[index]
        if name != specimen.unit:
            moved[index] = replace(specimen, unit=name)
    return project.changed(moved)


def names_by_detail(project: Project, detail: str, indices: Iterable[int]) -> dict[int, str]:
    """Name each specimen's unit after one of its details, for `grouped`. One that lacks the detail is left out."""
    names = {}
    for index in sorted(indices):
        name = getattr(project.specimens[index].details, detail)
        if name.strip():
            names[index] = name
    return names


def unit_renamed(project: Project, old: str, new: str) -> Project:
    """Rename a unit. An empty name dissolves it, and another unit's name merges the two."""
    members = unit_members(project).get(old, [])
    return grouped(project, dict.fromkeys(members, new))

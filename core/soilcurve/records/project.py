"""A project: the job's details, and its specimens with ids that outlive any edit or renaming."""

from collections.abc import Iterable
from typing import Literal

from msgspec.structs import replace

from soilcurve.records.specimen import Record, Specimen

SUFFIX = ".soilcurve"
FORMAT = "soilcurve-project"
VERSION = 3

BandKind = Literal["specimen", "mean"]
"""What the bounds of a soil unit are to hold: one more specimen of the unit, or the unit's mean."""


class Job(Record, frozen=True):
    """What all of a project's specimens have in common."""

    title: str = ""
    number: str = ""
    client: str = ""
    site: str = ""


JOB_TITLES = {"title": "Job", "number": "Job number", "client": "Client", "site": "Site"}


class Project(Record, frozen=True):
    """`ids` has one for each specimen. They stand apart, so that two specimens with the same inputs are equal.

    `last_id` is the highest that was ever given, so that none is given twice. `band` applies to every soil unit.
    """

    specimens: tuple[Specimen, ...] = ()
    ids: tuple[int, ...] = ()
    last_id: int = 0
    job: Job = Job()
    band: BandKind = "specimen"

    def added(self, specimens: Iterable[Specimen]) -> "Project":
        new = tuple(specimens)
        ids = tuple(range(self.last_id + 1, self.last_id + 1 + len(new)))
        return replace(
            self, specimens=self.specimens + new, ids=self.ids + ids, last_id=self.last_id + len(new)
        )

    def changed(self, specimens: dict[int, Specimen]) -> "Project":
        """With other specimens at these indices, under the same ids."""
        return replace(
            self, specimens=tuple(specimens.get(at, each) for at, each in enumerate(self.specimens))
        )

    def only(self, indices: Iterable[int]) -> "Project":
        kept = list(indices)
        specimens, ids = tuple(self.specimens[at] for at in kept), tuple(self.ids[at] for at in kept)
        return replace(self, specimens=specimens, ids=ids)


class Envelope(Record, frozen=True):
    """A project file: these fields, beside the project's own."""

    format: str = ""
    version: int = 0
    program: str = ""

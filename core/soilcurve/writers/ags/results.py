"""An AGS4 file of a project: the job, its samples, and each specimen's rows under its sample's keys."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from soilcurve.base.errors import Progress, no_progress
from soilcurve.base.numerals import listing
from soilcurve.base.units import LENGTHS
from soilcurve.base.version import __version__
from soilcurve.chain.analysis import Analysis
from soilcurve.records.ags import JOB_HEADINGS, NOT_STATED, escaped, sample_keys
from soilcurve.records.project import Job
from soilcurve.records.specimen import Specimen
from soilcurve.writers.ags.specimen import specimen_rows
from soilcurve.writers.ags.text import Row, ags_bytes
from soilcurve.writers.atomic import write_file

_DEPTH = re.compile(
    r"(?P<top>\d+(?:[.,]\d\d?|\.\d+)?) ?"  # a comma before three digits could separate thousands
    r"(?:(?:m|ft)? ?(?:-|–|to) ?[\d.,]+ ?)?"  # the bottom of a range
    r"(?P<unit>m|cm|mm|ft)(?: ?bgl)?",
    re.IGNORECASE,
)


class _Sample(NamedTuple):
    """The keys that name a sample in every group. `top` is its depth in m."""

    location: str
    top: float | None
    reference: str
    sample_type: str
    identifier: str

    def as_row(self) -> Row:
        return {
            "LOCA_ID": self.location,
            "SAMP_TOP": self.top,
            "SAMP_REF": self.reference,
            "SAMP_TYPE": self.sample_type,
            "SAMP_ID": self.identifier,
        }


def _top_depth(text: str) -> float | None:
    """The top of the sample in m. None without a unit, since a bare number could be in feet."""
    match = _DEPTH.fullmatch(text.strip())
    if not match:
        return None
    top = float(match["top"].replace(",", "."))
    return round(top * LENGTHS[match["unit"].lower()], 2)


def _sample_of(specimen: Specimen) -> _Sample:
    details = specimen.details
    reference, sample_type, identifier = sample_keys(details.sample.strip() or specimen.name)
    return _Sample(
        location=escaped(details.borehole) or NOT_STATED,
        top=_top_depth(details.depth),
        reference=escaped(reference),
        sample_type=sample_type,
        identifier=escaped(identifier),
    )


def _project_row(job: Job) -> Row:
    row = {heading: getattr(job, name).strip() for heading, name in JOB_HEADINGS.items()}
    row["PROJ_ID"] = row["PROJ_ID"] or NOT_STATED
    return row


def _transmission_row(job: Job) -> Row:
    return {
        "TRAN_ISNO": "1",
        "TRAN_DATE": date.today().isoformat(),
        "TRAN_PROD": f"soilcurve {__version__}",
        "TRAN_STAT": "Draft",
        "TRAN_AGS": "4.1.1",
        "TRAN_RECV": job.client.strip() or NOT_STATED,
        "TRAN_DLIM": "|",
        "TRAN_RCON": "+",
    }


class _Contents:
    """The rows of a file by group, as specimens are added, with `notes` on what was not written as entered."""

    def __init__(self, job: Job) -> None:
        self.groups: dict[str, list[Row]] = defaultdict(list)
        self.groups["PROJ"].append(_project_row(job))
        self.groups["TRAN"].append(_transmission_row(job))
        self.notes: list[str] = []
        self.with_unread_depth: list[str] = []
        self._locations: set[str] = set()
        self._specimen_counts: Counter[_Sample] = Counter()
        self._sample_by_identifier: dict[str, _Sample] = {}

    def add(self, analysis: Analysis) -> None:
        sample = self._add_sample(analysis.specimen)
        keys = {**sample.as_row(), "SPEC_REF": str(self._specimen_counts[sample])}
        for group, row in specimen_rows(analysis, self.notes):
            self.groups[group].append({**keys, **row})

    def _add_sample(self, specimen: Specimen) -> _Sample:
        """Count the specimen under its sample, and list the sample and its location if they are new."""
        sample = _sample_of(specimen)
        if sample.identifier:
            owner = self._sample_by_identifier.setdefault(sample.identifier, sample)
            if owner != sample:
                self.notes.append(
                    f"{specimen.name}: another sample has its identifier, so that was left out."
                )
                sample = sample._replace(identifier="")

        remark = ""
        depth = specimen.details.depth.strip()
        if depth and sample.top is None:
            remark = f"Depth: {depth}"
            self.with_unread_depth.append(specimen.name)

        if sample.location not in self._locations:
            self._locations.add(sample.location)
            self.groups["LOCA"].append({"LOCA_ID": sample.location})
        if sample not in self._specimen_counts:
            description = specimen.details.description
            self.groups["SAMP"].append({**sample.as_row(), "SAMP_REM": remark, "SAMP_DESC": description})
        self._specimen_counts[sample] += 1
        return sample


def write_ags(
    analyses: Sequence[Analysis], path: Path, job: Job, progress: Progress = no_progress
) -> list[str]:
    """Write the specimens' tests and results, and return notes on what could not be written as it was entered."""
    contents = _Contents(job)
    for done, analysis in enumerate(analyses):
        progress(done, len(analyses))
        contents.add(analysis)
    write_file(path, ags_bytes(contents.groups))
    notes = contents.notes
    if contents.with_unread_depth:
        notes.append(
            f"The depth of {listing(contents.with_unread_depth)} was written only as a remark. "
            "Give it with its unit in the specimen's details, such as 2.50 m."
        )
    return notes

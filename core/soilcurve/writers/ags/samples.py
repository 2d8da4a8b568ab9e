"""The keys of a sample: from a specimen's details, or as a laboratory delivered them."""

import re
from typing import NamedTuple

from soilcurve.base.units import LENGTHS
from soilcurve.records.ags import NOT_STATED, escaped, sample_keys, sample_label
from soilcurve.records.specimen import Specimen
from soilcurve.writers.ags.text import Row

_DEPTH = re.compile(
    r"(?P<top>\d+(?:[.,]\d\d?|\.\d+)?) ?"  # a comma before three digits could separate thousands
    r"(?:(?:m|ft)? ?(?:-|–|to) ?[\d.,]+ ?)?"  # the bottom of a range
    r"(?P<unit>m|cm|mm|ft)(?: ?bgl)?",
    re.IGNORECASE,
)


class Sample(NamedTuple):
    """The keys that name a sample in every group. `top` is its depth in m."""

    location: str
    top: float | None
    reference: str
    sample_type: str
    identifier: str

    @property
    def label(self) -> str:
        return sample_label(self.reference, self.sample_type, self.identifier)

    def as_row(self) -> Row:
        return {
            "LOCA_ID": self.location,
            "SAMP_TOP": self.top,
            "SAMP_REF": self.reference,
            "SAMP_TYPE": self.sample_type,
            "SAMP_ID": self.identifier,
        }


def key_depth(value: float | str | None) -> float | None:
    """A depth in m to the standard's two decimals, so that it is spelled alike in every group."""
    return round(value, 2) if isinstance(value, int | float) else None


def _top_depth(text: str) -> float | None:
    """The top of the sample in m. None without a unit, since a bare number could be in feet."""
    match = _DEPTH.fullmatch(text.strip())
    if not match:
        return None
    top = float(match["top"].replace(",", "."))
    return key_depth(top * LENGTHS[match["unit"].lower()])


def sample_in(row: Row) -> Sample:
    """The sample that a delivered row names."""
    location, reference, sample_type, identifier = (
        escaped(str(row.get(heading) or "")) for heading in ("LOCA_ID", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
    )
    return Sample(location or NOT_STATED, key_depth(row.get("SAMP_TOP")), reference, sample_type, identifier)


def sample_of(specimen: Specimen, delivered: list[Sample]) -> Sample:
    """The sample that the details name. If it is one of those `delivered`, it has exactly that one's keys."""
    details = specimen.details
    location = escaped(details.borehole) or NOT_STATED
    top = _top_depth(details.depth)
    for sample in delivered:
        if (sample.location, sample.top, sample.label) == (location, top, escaped(details.sample)):
            return sample
    reference, sample_type, identifier = sample_keys(details.sample.strip() or specimen.name)
    return Sample(location, top, escaped(reference), sample_type, escaped(identifier))

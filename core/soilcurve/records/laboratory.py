"""The laboratory that signs, and what a specimen's details are called on its documents."""

from soilcurve.records.record import Record

PAPERS = {"a4": "A4", "letter": "Letter"}


class Plate(Record, frozen=True):
    """One of a laboratory's ceramic plates, with its permeability `k` (m/s) and its `thickness` (mm)."""

    name: str
    k: float
    thickness: float


class Laboratory(Record, frozen=True):
    """The laboratory's letterhead, its order of day and month, and its plates.

    `statement` is its own small print, such as its accreditation. `logo` holds the bytes of a PNG file.
    """

    name: str = ""
    address: str = ""
    contact: str = ""
    statement: str = ""
    logo: bytes = b""
    date_order: str = ""
    plates: tuple[Plate, ...] = ()


DETAIL_TITLES = {
    "project": "Project",
    "site": "Site",
    "borehole": "Borehole",
    "sample": "Sample",
    "depth": "Depth",
    "description": "Description",
    "preparation": "Preparation",
    "sampled": "Date sampled",
    "received": "Date received",
    "notes": "Notes",
    "standard": "Standard",
    "apparatus": "Apparatus",
    "temperature": "Temperature",
    "date": "Date of test",
    "deviations": "Deviations",
    "report_number": "Report number",
    "issued": "Date of issue",
    "operator": "Tested by",
    "checked_by": "Checked by",
    "approved_by": "Approved by",
}

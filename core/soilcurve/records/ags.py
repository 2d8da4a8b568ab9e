"""What the AGS4 reader and writer agree on: a sample's keys, and the groups that soilcurve defines."""

import re
from typing import NamedTuple

SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
NOT_STATED = "Not stated"
OWN_REFERENCE = "soilcurve "
"""The start of each SPEC_REF that soilcurve gives, so that none is ever a laboratory's."""
CAUTION_MARK = "Caution on import:"
"""What stands before each caution in a sample's remark."""
JOB_HEADINGS = {"PROJ_ID": "number", "PROJ_NAME": "title", "PROJ_LOC": "site", "PROJ_CLNT": "client"}
"""The field of `Job` that each heading of the PROJ group holds."""

_SAMPLE_LABEL = re.compile(
    r"(?P<reference>.*?) ?"
    r"\((?P<kind>[A-Z][A-Z\d+/&_-]{0,9}|(?=;))"  # the type's code, which may be empty if an identifier follows
    r"(?:; (?P<identifier>.+))?\)"
)
_NOT_PRINTABLE_ASCII = re.compile(r"[^ -~]")
_ESCAPE = re.compile(r"<U\+([0-9A-F]{4,5})>")


class AgsInput(NamedTuple):
    """A heading of the SWCG group. It holds the specimen's input at `path`, in the AGS `unit`."""

    path: str
    unit: str
    description: str


INPUTS = {
    "SWCG_PDEN": AgsInput("swcc.initial.gs", "", "Specific gravity"),
    "SWCG_MCI": AgsInput("swcc.initial.w", "%", "Initial water content"),
    "SWCG_BDEN": AgsInput("swcc.initial.density", "Mg/m3", "Initial bulk density"),
    "SWCG_PORO": AgsInput("swcc.porosity", "%", "Porosity, in place of an initial state"),
    "SWCG_MCS": AgsInput("swcc.soaked_w", "%", "Water content after soaking"),
    "SWCG_BDES": AgsInput("swcc.soaked_density", "Mg/m3", "Bulk density after soaking"),
    "SWCG_SPDN": AgsInput("shrinkage.initial.gs", "", "Specific gravity of the shrinkage specimen"),
    "SWCG_SMCI": AgsInput("shrinkage.initial.w", "%", "Initial water content of the shrinkage specimen"),
    "SWCG_SBDN": AgsInput(
        "shrinkage.initial.density", "Mg/m3", "Initial bulk density of the shrinkage specimen"
    ),
}
WATER_HEADINGS = {"w": "SWCT_MC", "theta": "SWCT_VWC", "saturation": "SWCT_SAT"}
"""The heading of the SWCT group for each measure of water."""


def sample_label(reference: str, kind: str, identifier: str) -> str:
    """Join SAMP_REF, SAMP_TYPE and SAMP_ID as a specimen's details hold them: '10 (B)' or '10 (B; S1234)'."""
    if identifier:
        return f"{reference} ({kind}; {identifier})".lstrip()
    if kind:
        return f"{reference} ({kind})".lstrip()
    return reference


def sample_keys(label: str) -> tuple[str, str, str]:
    """Split a `sample_label` into SAMP_REF, SAMP_TYPE and SAMP_ID. Any other text is all SAMP_REF."""
    match = _SAMPLE_LABEL.fullmatch(label)
    if match is None:
        return label, "", ""
    return match["reference"], match["kind"], match["identifier"] or ""


def escaped(text: str) -> str:
    """Put text on one line and in ASCII, as the format requires: é is written <U+00E9>."""
    one_line = " ".join(text.split())
    return _NOT_PRINTABLE_ASCII.sub(lambda match: f"<U+{ord(match[0]):04X}>", one_line)


def unescaped(text: str) -> str:
    """Restore the characters that `escaped` wrote as codes, unless they cannot be printed."""

    def restore(match: re.Match[str]) -> str:
        character = chr(int(match[1], 16))
        return character if character.isprintable() else match[0]

    return _ESCAPE.sub(restore, text)

"""What a new specimen takes over from an earlier one, and what a copy leaves behind."""

import re
from collections.abc import Sequence

from soilcurve.editing.identity import name_key
from soilcurve.records.specimen import Method, Specimen, edited, value_at
from soilcurve.views.tabs.swcc_readings import default_method

_CARRIED_OVER = (
    "swcc.ring_diameter",
    "swcc.ring_height",
    "swcc.plate_k",
    "swcc.plate_thickness",
    "details.project",
)
"""What the next specimen is likely to share. Each ring has its own tare."""
_OF_ONE_CERTIFICATE = ("details.report_number", "details.issued")


def following(last: Specimen, name: str, unit: str = "") -> Specimen:
    """A new specimen with the ring, the plate and the project of the `last` one."""
    decimals = tuple(typed for typed in last.decimals if typed.path in _CARRIED_OVER)
    specimen = Specimen(name, unit=unit, decimals=decimals)
    for path in _CARRIED_OVER:
        specimen = edited(specimen, path, value_at(last, path))
    return specimen


def new_rings(specimens: Sequence[Specimen], stem: str, number: int) -> list[Specimen]:
    """So many specimens to follow these, as 'Ring 1' and so on. The numbers go on from any that are taken."""
    stem = " ".join(stem.split())
    numbered = re.compile(re.escape(name_key(stem)) + r" ?([0-9]{1,9})")
    matches = [numbered.fullmatch(name_key(specimen.name)) for specimen in specimens]
    first = 1 + max((int(match[1]) for match in matches if match), default=0)
    last = specimens[-1] if specimens else Specimen()
    return [following(last, f"{stem} {count}".strip()) for count in range(first, first + number)]


def inherited_method(specimens: Sequence[Specimen], index: int) -> Method:
    """For a specimen with no drying readings yet, the method of the last one before it that has some."""
    test = specimens[index].swcc
    if test.readings or test.weighings:
        return ""
    earlier = (specimen.swcc for specimen in reversed(specimens[:index]))
    return next((default_method(each) for each in earlier if each.readings or each.weighings), "")


def duplicated(specimen: Specimen) -> Specimen:
    """A copy without what belongs to the original's certificate alone."""
    for path in _OF_ONE_CERTIFICATE:
        specimen = edited(specimen, path, "")
    return specimen

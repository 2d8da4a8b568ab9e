"""Whether a specimen's values are still those that a laboratory delivered.

Nothing that edits a specimen has to know of deliveries: a value that changes no longer has its digest.
"""

import hashlib
from collections.abc import Iterable

from msgspec.structs import replace

from soilcurve.records.delivered import DeliveredTest
from soilcurve.records.specimen import Specimen

_DIGITS = 10  # which a workbook keeps, whatever program saves it


def _values(specimen: Specimen, kind: str) -> list[object]:
    """The inputs that decide the result of one kind of test. Leaving a reading out of a fit changes none."""
    index = specimen.index
    if kind == "grading":
        sieves = [cell for row in specimen.grading.readings for cell in (row.diameter, row.passing)]
        return [*sieves, specimen.grading.entry, len(index.hydrometer.readings)]
    if kind == "limits":
        trials = len(index.trials) + len(index.threads) if index.device else 0
        return [index.liquid_limit, index.plastic_limit, index.non_plastic, trials]
    if kind == "suction":
        points = [cell for row in specimen.swcc.readings for cell in (row.suction, row.water)]
        return [*points, specimen.swcc.water]
    single = {
        "water": index.w,
        "density": index.dry_density,
        "solids": index.gs,
        "permeability": specimen.permeability.ks,
    }
    return [single.get(kind)]


def digest_of(specimen: Specimen, kind: str) -> str:
    """A digest of the specimen's values for one kind of test."""
    values = _values(specimen, kind)
    texts = [f"{value:.{_DIGITS}g}" if isinstance(value, int | float) else repr(value) for value in values]
    return hashlib.blake2s(" ".join(texts).encode(), digest_size=6).hexdigest()


def unchanged_tests(specimen: Specimen) -> dict[str, DeliveredTest]:
    """The delivered tests whose values the specimen still has, by kind."""
    return {test.kind: test for test in specimen.delivered if test.digest == digest_of(specimen, test.kind)}


def with_deliveries(specimen: Specimen, offered: Iterable[DeliveredTest]) -> Specimen:
    """The specimen with each offered test whose values it has, in place of any other of that kind."""
    tests = {test.kind: test for test in specimen.delivered}
    for test in offered:
        if test.digest == digest_of(specimen, test.kind):
            tests[test.kind] = test
    return replace(specimen, delivered=tuple(tests.values()))

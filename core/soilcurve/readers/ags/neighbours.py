"""Borrowing a test from a nearby sample, since the tests on one soil are usually on different samples."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from soilcurve.readers.ags.kinds import AGS_KINDS
from soilcurve.readers.ags.specimens import AgsSample, with_remarks, with_test
from soilcurve.records.deliveries import with_deliveries
from soilcurve.records.specimen import Specimen, edited

DEFAULT_REACH = 0.5  # m


@dataclass(frozen=True)
class BorrowedTest:
    """A `kind` of test that `lender` has and `borrower` lacks. The lender is `offset` m deeper."""

    borrower: AgsSample
    lender: AgsSample
    kind: str
    offset: float

    @property
    def where(self) -> str:
        """The lender's place as seen from the borrower, such as '0.30 m above'."""
        if self.offset > 0:
            return f"{self.offset:.2f} m below"
        if self.offset < 0:
            return f"{-self.offset:.2f} m above"
        return "at the same depth"


def _may_share_stratum(first: AgsSample, second: AgsSample) -> bool:
    return first.stratum is None or second.stratum is None or first.stratum == second.stratum


def _neighbours(
    sample: AgsSample, depths: dict[AgsSample, float], reach: float
) -> list[tuple[AgsSample, float]]:
    """The samples of one hole that are within `reach` m, nearest first, and how much deeper each is."""
    neighbours = []
    for other, depth in depths.items():
        offset = round(depth - depths[sample], 4)
        if abs(offset) <= reach and _may_share_stratum(sample, other):
            neighbours.append((other, offset))
    return sorted(neighbours, key=lambda neighbour: abs(neighbour[1]))


def _nearest_tests(sample: AgsSample, neighbours: list[tuple[AgsSample, float]]) -> list[BorrowedTest]:
    missing = [key for key, kind in AGS_KINDS.items() if kind.can_be_borrowed and key not in sample.tests]
    tests = []
    for kind in missing:
        for neighbour, offset in neighbours:
            if kind in neighbour.tests:
                tests.append(BorrowedTest(sample, neighbour, kind, offset))
                break
    return tests


def borrowable_tests(samples: Sequence[AgsSample], reach: float = DEFAULT_REACH) -> list[BorrowedTest]:
    """The nearest test of each kind that a sample lacks, in the same hole and within `reach` m.

    Where the log places both samples, they must be in the same stratum.
    """
    depths_by_hole: dict[str, dict[AgsSample, float]] = defaultdict(dict)
    for sample in samples:
        hole = sample.specimen.details.borehole
        if hole and sample.depth is not None:
            depths_by_hole[hole][sample] = sample.depth
    tests = []
    for depths in depths_by_hole.values():
        for sample in depths:
            tests += _nearest_tests(sample, _neighbours(sample, depths, reach))
    return tests


def with_borrowed_tests(sample: AgsSample, accepted: Iterable[BorrowedTest]) -> Specimen:
    """The sample's specimen with the accepted tests that it borrows, each named in a caution."""
    specimen = sample.specimen
    for borrowed in accepted:
        if borrowed.borrower is not sample:
            continue
        test = borrowed.lender.tests[borrowed.kind]
        lender = borrowed.lender.specimen.name
        caution = (
            f"Borrowed from {lender}, {borrowed.where}, and not measured on this sample: "
            f"{AGS_KINDS[borrowed.kind].title.lower()} {test.summary}."
        )
        specimen = with_remarks(specimen, cautions=[caution])
        specimen = with_test(specimen, test, prefix=f"{lender}: ")
        lent = [
            delivered for delivered in borrowed.lender.specimen.delivered if delivered.kind == borrowed.kind
        ]
        specimen = with_deliveries(specimen, lent)  # which keep the lender's keys
        # The import's remarks can be dismissed, but the details stay.
        specimen = edited(specimen, "details.notes", f"{specimen.details.notes}\n{caution}".strip())
    return specimen

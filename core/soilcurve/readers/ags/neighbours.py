"""Tests on one soil are usually on different samples, so a sample may borrow what it lacks from one nearby."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from soilcurve.readers.ags.kinds import AGS_KINDS
from soilcurve.readers.ags.numbers import AgsTest
from soilcurve.readers.ags.samples import AgsSample, with_test
from soilcurve.records.specimen import Specimen, edited

REACH = 0.5  # m


@dataclass(frozen=True)
class BorrowedTest:
    """A `kind` of test that `lender` has and `borrower` lacks. The lender is `drop` m deeper."""

    borrower: AgsSample
    lender: AgsSample
    kind: str
    drop: float

    @property
    def where(self) -> str:
        if not self.drop:
            return "at the same depth"
        return f"{abs(self.drop):.2f} m {'below' if self.drop > 0 else 'above'}"


def borrowable_tests(samples: Sequence[AgsSample], reach: float = REACH) -> list[BorrowedTest]:
    """The nearest test of each missing kind, in the same hole and within `reach` m.

    Where the log places both samples, they must be in the same stratum.
    """
    holes = defaultdict(list)
    for sample in samples:
        if sample.depth is not None and sample.specimen.details.borehole:
            holes[sample.specimen.details.borehole].append((sample.depth, sample))
    found = []
    for hole in holes.values():
        for depth, sample in hole:
            near = [
                (drop, other)
                for at, other in hole
                if abs(drop := round(at - depth, 4)) <= reach
                and (sample.stratum == other.stratum or None in (sample.stratum, other.stratum))
            ]
            near.sort(key=lambda pair: abs(pair[0]))
            for key, kind in AGS_KINDS.items():
                if kind.lent and key not in sample.tests:
                    found += [
                        BorrowedTest(sample, other, key, drop) for drop, other in near if key in other.tests
                    ][:1]
    return found


def with_borrowed_tests(sample: AgsSample, accepted: Iterable[BorrowedTest]) -> Specimen:
    """The sample's specimen with those of the loans that are to it, each named in a caution."""
    specimen = sample.specimen
    for loan in accepted:
        if loan.borrower is sample:
            test, lender = loan.lender.tests[loan.kind], loan.lender.specimen.name
            named = (
                f"Borrowed from {lender}, {loan.where}, and not measured on this sample: "
                f"{AGS_KINDS[loan.kind].title.lower()} {test.summary}."
            )
            specimen = with_test(with_test(specimen, AgsTest(cautions=[named])), test, f"{lender}: ")
            # The import's remarks can be dismissed, but the details stay.
            specimen = edited(specimen, "details.notes", f"{specimen.details.notes}\n{named}".strip())
    return specimen

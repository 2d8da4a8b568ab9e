"""A soil unit's cautions: its own, and those of its specimens that bear on it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from soilcurve.base.numerals import listing
from soilcurve.chain.analysis import EXPORTED, Analysis
from soilcurve.chain.pooling import outlier, positions
from soilcurve.chain.unit_flow import UnitFlow
from soilcurve.chain.unit_water import LOGS, UnitWater
from soilcurve.records.notices import Notice, cautions
from soilcurve.records.specimen import Specimen

_FEW = 4  # specimens
_FAR_BEYOND = 100.0  # times the highest k_s of a specimen
_OTHER_POSITION = 0.5  # log cycles
_OTHER_LEVEL = 0.05  # of θ


@dataclass(frozen=True)
class UnitNotice(Notice):
    """A notice about a soil unit. `raised` has each specimen that it comes from, with that specimen's own notice."""

    raised: tuple[tuple[Specimen, Notice], ...] = ()

    def answered(self, title: str) -> list[tuple[Specimen, Specimen]]:
        """Each specimen before and after its own fix of this title, so that one click answers for all."""
        return [
            (specimen, fix.applied(specimen))
            for specimen, notice in self.raised
            for fix in notice.fixes
            if fix.title == title
        ]


def unit_caution(code: str, message: str, remedy: str = "") -> UnitNotice:
    return UnitNotice("unit", "caution", code, message, remedy)


def names(members: Sequence[Analysis]) -> str:
    return listing(sorted(each.specimen.name for each in members))


def inherited(members: Sequence[Analysis]) -> list[UnitNotice]:
    """One notice for each kind of caution that the specimens have, in the words of the first by name."""
    raised: dict[tuple[str, str], dict[Analysis, Notice]] = defaultdict(dict)
    for member in sorted(members, key=lambda each: each.specimen.name):
        for notice in cautions(member.notices(*EXPORTED)):
            raised[notice.stage, notice.code].setdefault(member, notice)
    found = []
    for stage, code in sorted(raised, key=lambda key: (EXPORTED.index(key[0]), key[1])):
        own = raised[stage, code]
        member, first = next(iter(own.items()))
        member_name, others = member.specimen.name, list(own)[1:]
        if len({each.message for each in own.values()}) > 1:
            message = f"{member_name}: {first.message} Much the same holds for {names(others)}."
        elif len(own) == len(members) > 2:
            message = f"All {len(members)} specimens: {first.message}"
        else:
            message = f"{names(list(own))}: {first.message}"
        sources = tuple((each.specimen, notice) for each, notice in own.items())
        found.append(UnitNotice(stage, first.level, code, message, first.remedy, (), first.fixes, sources))
    return found


def about_size(members: Sequence[Analysis], is_one_soil: bool) -> list[UnitNotice]:
    """A caution if the specimens are too few to show the soil's spread."""
    if is_one_soil and members[0].estimated:
        message = "The unit rests on one estimate, so its bounds show that estimate's error, and not the soil's spread."
    elif is_one_soil:
        message = "The unit rests on one test, so its bounds show that test's uncertainty, and not the soil's spread."
    elif len(members) < _FEW:
        message = f"With only {len(members)} specimens the spread is hardly known, so the bounds are wide."
    else:
        return []
    return [unit_caution("few-specimens", message, "Test more specimens.")]


def about_flow(members: Sequence[Analysis], flow: UnitFlow | None) -> list[UnitNotice]:
    """Cautions on the specimens that the unit's k leaves out, or that were treated differently."""
    if flow is None or not flow.is_absolute:
        return []
    found = []
    if lacking := [each for each in members if each not in flow.members]:
        message = f"The unit's k leaves out {names(lacking)}, for want of a permeability function."
        found.append(
            unit_caution("k-left-out", message, "Enter k_s on the Permeability tab, and read its cautions.")
        )
    if len(members) > 1 and sum(each.ks is not None for each in flow.flows) == 1:
        found.append(unit_caution("one-ks", "Only one specimen has k_s, so the bounds leave out its spread."))
    upper_ks = float(flow.at("upper", 0.0))
    if upper_ks > _FAR_BEYOND * flow.highest_ks:
        message = (
            f"The upper bound of k_s, {upper_ks:.1e} m/s, is far above that of any specimen. "
            "They are too few and too different to give useful bounds of k."
        )
        found.append(
            unit_caution("k-bounds-wide", message, "Add specimens, divide the unit, or use the mean.")
        )
    if len({each.specimen.permeability.condition for each in members} - {""}) > 1:
        message = "The specimens were prepared in different ways, which widens the bounds of k."
        found.append(unit_caution("preparations-differ", message, "Check that they stand for one soil."))
    shrinking = [each for each in flow.members if each.functions and each.functions.shrinks]
    lawless = [each for each in shrinking if each.specimen.permeability.void_ratio_law == "none"]
    if 0 < len(lawless) < len(shrinking):
        message = (
            f"There is no k(e) law for {names(lawless)}, though the other specimens that shrink have one."
        )
        found.append(unit_caution("k-laws-differ", message, "Choose one on the Permeability tab."))
    return found


def about_oversize(members: Sequence[Analysis]) -> list[UnitNotice]:
    """A caution if only some specimens are corrected for oversize particles."""
    corrected = [each for each in members if each.oversize]
    if len(corrected) in (0, len(members)):
        return []
    message = f"The correction for oversize particles is made for {names(corrected)}, and not for the other specimens."
    return [
        unit_caution("oversize-differs", message, "Check on the Index tests tab that the others had none.")
    ]


def about_outliers(water: UnitWater) -> list[UnitNotice]:
    """A caution for a specimen whose curve is far from all the others."""
    middle_range = (LOGS > 0) & (LOGS < 3)
    by_position = outlier(positions(LOGS, water.each_theta), _OTHER_POSITION)
    by_level = outlier(water.each_theta[:, middle_range].mean(axis=1), _OTHER_LEVEL)
    messages = {
        by_level: "{} may not belong: it holds a very different amount of water from the others.",
        by_position: "{} may not belong: it drains at a very different suction from the others.",
    }
    return [
        unit_caution("may-not-belong", message.format(water.members[at].specimen.name))
        for at, message in messages.items()
        if at is not None
    ]

"""From the options to the soil units that a command works on."""

from argparse import Namespace
from collections.abc import Sequence

from soilcurve import Analysis, CannotRun, InputError
from soilcurve.base.numerals import listing
from soilcurve.chain.design import EVERY, soil_units
from soilcurve.chain.pooling import Bound
from soilcurve.records.project import BandKind
from soilcurve.writers.design import designs


def grouped(analyses: Sequence[Analysis], detail: str | None) -> tuple[dict[str, list[Analysis]], list[str]]:
    """The file's units, or those that a `detail` gives, or else one of them all; and a note of any left over."""
    units = {} if detail else soil_units(analyses)
    if detail:
        for each in analyses:
            if name := getattr(each.specimen.details, detail).strip():
                units.setdefault(name, []).append(each)
        if not units:
            raise InputError(f"No specimen gives its {detail}; group by another detail, or omit --group-by.")
    units = units or {EVERY: list(analyses)}
    placed = {id(each) for members in units.values() for each in members}
    rest = [each.specimen.name for each in analyses if id(each) not in placed]
    return units, [f"In no soil unit, and so left out: {listing(rest)}."] if rest else []


def wants_units(options: Namespace) -> bool:
    if options.unit or options.all_units:
        return True
    for name in ("bound", "k_bound", "band", "group_by"):
        if getattr(options, name):
            raise InputError(f"--{name.replace('_', '-')} is for soil units; add --unit NAME or --all-units.")
    return False


def _bound_pairs(options: Namespace) -> list[tuple[Bound, Bound]]:
    """Each bound of θ that was asked for, with each bound of k."""
    bounds = options.bound or ["mean"]
    return list(dict.fromkeys((bound, k_bound) for bound in bounds for k_bound in options.k_bound or [bound]))


def design_soils(
    analyses: Sequence[Analysis], holds: BandKind, options: Namespace
) -> tuple[list[Analysis], list[str]]:
    """A material for each unit and bound, and notes. Only --all-units passes over one that cannot be had."""
    units, notes = grouped(analyses, options.group_by)
    if options.unit:
        if missing := [name for name in options.unit if name not in units]:
            known = listing([f"'{name}'" for name in units], len(units))
            raise InputError(f"There is no soil unit '{missing[0]}'; the file has {known}.")
        units, notes = {name: units[name] for name in options.unit}, []
    soils, failures = [], []
    for name, design in designs(units, holds).items():
        if isinstance(design, CannotRun):
            failures.append(f"{name}: {design}")
            continue
        for pair in _bound_pairs(options):
            try:
                soils.append(design.soil(*pair))
            except CannotRun as reason:
                failures.append(str(reason))
    if failures and (options.unit or not soils):
        raise InputError(failures[0])
    return soils, [*notes, *(f"Skipped. {each}" for each in failures)]

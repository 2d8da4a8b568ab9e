"""A later record of a test that is still being weighed, such as a bench sheet that comes back with more masses."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from soilcurve.bench.burette import timed_as
from soilcurve.bench.instruments import CELL_METHODS
from soilcurve.bench.plate_load import (
    MAX_ROUNDS,
    MassRecord,
    RingEntry,
    Round,
    is_bare,
    is_in_cell,
    merged_rounds,
    ring_entries,
    with_entries,
)
from soilcurve.records.specimen import Cell, Specimen, SwccTest

TABLES = ("swcc.readings", "swcc.weighings")
_OLD, _NEW = 0, 1


class Continuation(NamedTuple):
    """The new record with the rows of both in its `TABLES`, and whether that alters any of the old rows."""

    specimen: Specimen
    is_conflict: bool


def _is_same(first: Cell, second: Cell) -> bool:
    if isinstance(first, float | int) and isinstance(second, float | int):
        return math.isclose(first, second, rel_tol=1e-9)
    return first == second


def _holds_only_masses(test: SwccTest) -> bool:
    if not test.readings or len(test.readings) + len(test.weighings) > 2 * MAX_ROUNDS:
        return False
    if not all(map(is_in_cell, test.readings)):
        return False
    records: list[MassRecord] = [*test.readings, *test.weighings]
    return all(is_bare(replace(record, mass=None, included=True)) for record in records)


def _could_go_on(old: SwccTest, new: SwccTest) -> bool:
    """Whether the old test is on the same scale, and has no curve from the cell that masses would repeat."""
    tares_differ = old.tare is not None and new.tare is not None and not _is_same(old.tare, new.tare)
    if tares_differ or old.water != new.water or old.from_model or len(old.weighings) > MAX_ROUNDS:
        return False
    if timed_as(old) != "mass":
        return False
    from_cell = [reading for reading in old.readings if reading.method in ("", *CELL_METHODS)]
    is_reduced = any(reading.water is not None or reading.outflow is not None for reading in from_cell)
    return bool(old.readings or old.weighings) and not is_reduced


def continuation(old: Specimen, new: Specimen) -> Continuation | None:
    """Both records' masses as one test, if most of those that both have agree, or the ring is the same."""
    if not _holds_only_masses(new.swcc) or not _could_go_on(old.swcc, new.swcc):
        return None
    old_entries = ring_entries(old.swcc)
    rounds = merged_rounds([old_entries, ring_entries(new.swcc)])
    in_both = [each for each in rounds if each.mass(_OLD) is not None and each.mass(_NEW) is not None]
    agreeing = sum(_is_same(each.mass(_OLD), each.mass(_NEW)) for each in in_both)
    if in_both:
        is_same_test = 2 * agreeing >= len(in_both)
    else:
        is_only_planned = bool(old_entries) and all(is_bare(entry.record) for entry in old_entries)
        trimmed = old.swcc.trimmed_mass
        is_same_test = is_only_planned or (trimmed is not None and _is_same(trimmed, new.swcc.trimmed_mass))
    if not is_same_test:
        return None

    superseded = [each for each in rounds if _is_superseded(each, rounds)]
    entries = [_joined_entry(each) for each in rounds if each not in superseded]
    test = old.swcc if entries == old_entries else with_entries(old.swcc, entries)
    tables = replace(new.swcc, readings=test.readings, weighings=test.weighings)
    zeros = tuple(typed for typed in old.decimals if typed.path.startswith(TABLES))
    loses_a_row = any(each.time or each.is_weighed for each in superseded)
    joined = replace(new, swcc=tables, decimals=(*zeros, *new.decimals))
    return Continuation(joined, is_conflict=agreeing < len(in_both) or loses_a_row)


def _is_superseded(each: Round, rounds: tuple[Round, ...]) -> bool:
    """Whether a row of the old record is one that the new record has filled in, or given another time.

    Left beside it, a planned time would count as the start of the step, and a mass would count twice.
    """
    if each.records[_NEW] is not None:
        return False
    only_new = [other for other in rounds if other.records[_OLD] is None]
    in_step = [other for other in only_new if other.key[0] == each.key[0]]
    if not each.is_weighed:
        return bool(in_step)
    is_retimed = any(_is_same(other.mass(_NEW), each.mass(_OLD)) for other in in_step)
    is_resuctioned = any(
        other.time == each.time and _is_same(other.mass(_NEW), each.mass(_OLD)) for other in only_new
    )
    return is_retimed or is_resuctioned


def _joined_entry(each: Round) -> RingEntry:
    old, new = each.records
    record = old or new
    assert record is not None
    if old is not None and new is not None and new.mass is not None and not _is_same(old.mass, new.mass):
        record = replace(old, mass=new.mass, included=new.included)
    return RingEntry(each.suction, each.time, record)

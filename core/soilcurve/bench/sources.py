"""Leading a notice from a value that was worked out to the typed cells that gave it, where a mistake can be mended."""

from collections.abc import Iterator
from dataclasses import replace

from soilcurve.bench.inputs import Inputs
from soilcurve.bench.reduction import SOURCES, is_derived
from soilcurve.bench.step_readings import with_step_masses
from soilcurve.bench.weighings import PATH as WEIGHINGS_PATH
from soilcurve.bench.weighings import suction_steps
from soilcurve.records import fields
from soilcurve.records.notices import Log, Notice
from soilcurve.records.specimen import ShrinkageReading, Specimen, SuctionReading, value_at

_NOT_MISTAKES = ("reduction-waiting",)  # the raw readings are sound, and something else is missing
_PAPER_MASSES = tuple(entry.name for entry in fields.FIRST_PAPER + fields.SECOND_PAPER)
_ROW_SOURCES = {
    **SOURCES,
    "void_ratio": ("mass", *SOURCES["void_ratio"]),  # a wrong w also puts a reading off the shrinkage curve
    "water": (*SOURCES["water"], "tare"),
    "suction": ("humidity", "temperature", *_PAPER_MASSES),
}
_STATE_SOURCES = {
    "swcc.initial.w": ("swcc.trimmed_mass", "swcc.dry_mass", "swcc.tare"),
    "swcc.initial.density": ("swcc.trimmed_mass", "swcc.ring_diameter", "swcc.ring_height", "swcc.tare"),
    "shrinkage.initial.w": ("shrinkage.readings.0.mass", "shrinkage.dry_mass", "shrinkage.tare"),
    "shrinkage.initial.density": tuple(f"shrinkage.readings.0.{name}" for name in _ROW_SOURCES["void_ratio"]),
}


def with_sources(notices: list[Notice], specimen: Specimen, inputs: Inputs) -> list[Notice]:
    """The notices, with the typed cells behind each worked-out place put first among their places."""
    if not any(notice.places for notice in notices):
        return notices
    tracer = _Tracer(specimen, inputs)
    return [notice if notice.code in _NOT_MISTAKES else tracer.traced(notice) for notice in notices]


class _Tracer:
    """Finds the typed cells behind the worked-out values of one specimen."""

    def __init__(self, specimen: Specimen, inputs: Inputs) -> None:
        self._specimen = specimen
        self._rows: dict[str, tuple[ShrinkageReading | SuctionReading, ...]] = {
            "shrinkage": specimen.shrinkage.readings,
            "swcc": with_step_masses(specimen.swcc, Log()).readings,
        }
        self._worked_out = {f"shrinkage.initial.{name}" for name in inputs.shrinkage_state.worked_out}
        self._worked_out |= {f"swcc.initial.{name}" for name in inputs.swcc_state.worked_out}

    def traced(self, notice: Notice) -> Notice:
        is_impossible = notice.code == "unusable-value"
        sources = [source for place in notice.places for source in self._sources(place, is_impossible)]
        if not sources:
            return notice
        # An empty box holds no mistake. A table's worked-out cell stays, since some tables show nothing else.
        kept = [place for place in notice.places if place not in self._worked_out or self._is_typed(place)]
        return replace(notice, places=tuple(dict.fromkeys(sources + kept)))

    def _is_typed(self, place: str) -> bool:
        return value_at(self._specimen, place) is not None

    def _sources(self, place: str, is_impossible: bool) -> Iterator[str]:
        if place in self._worked_out:
            yield from filter(self._is_typed, _STATE_SOURCES[place])
            return
        match place.split("."):
            case [test, "readings", row, name] if test in self._rows:
                yield from self._row_sources(test, int(row), name, is_impossible)

    def _row_sources(self, test: str, index: int, name: str, is_impossible: bool) -> Iterator[str]:
        rows = self._rows[test]
        if index >= len(rows) or not is_derived(rows[index], name):
            return
        row = rows[index]
        is_entered = index < len(value_at(self._specimen, f"{test}.readings"))
        for source in _ROW_SOURCES[name]:
            place = f"{test}.readings.{index}.{source}"
            if is_entered and self._is_typed(place):
                yield place
            elif isinstance(row, SuctionReading) and getattr(row, source) is not None:
                yield from self._last_weighing(row, source)
        # Only an impossible water content casts doubt on the dry mass that every row shares.
        shares_dry_mass = name in ("w", "water") and row.mass is not None
        if is_impossible and shares_dry_mass and self._is_typed(f"{test}.dry_mass"):
            yield f"{test}.dry_mass"

    def _last_weighing(self, row: SuctionReading, name: str) -> Iterator[str]:
        """The cell among the weighings that gave this step its mass or its outflow."""
        for step in suction_steps(self._specimen.swcc, Log()):
            if step.suction == row.suction and len(step.rows):
                yield f"{WEIGHINGS_PATH}.{step.rows[-1]}.{name}"

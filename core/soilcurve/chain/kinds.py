"""The kinds of test. The readers, the workbook, the overview and the transfer of tests follow this list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from soilcurve.bench.inputs import checked_inputs
from soilcurve.bench.readings import Readings, plain_readings
from soilcurve.properties.grading import sieve_readings
from soilcurve.properties.hysteresis import DEPTH
from soilcurve.properties.index import hydrometer, limits
from soilcurve.properties.strength import STRENGTH
from soilcurve.records import fields
from soilcurve.records import specimen as records
from soilcurve.records.fields import Field
from soilcurve.records.notices import Log
from soilcurve.records.specimen import Specimen, value_at


@dataclass(frozen=True)
class KindOfTest:
    """Readings of `y` against `x`, kept as `record`s at `path` and shown on the `tab`.

    Without a `y` they are amounts of water, in the measure of the drying test. `raw` are the values from which they
    may be worked out instead, by `reduce`. `own` are the paths of the inputs that belong with the readings, and
    `shared` of those that may come without any. In a file, a column beside the suction is `y` if its
    heading matches `heading`.
    """

    key: str
    noun: str
    tab: str
    path: str
    record: type[Any]
    x: Field
    y: Field | None = None
    raw: tuple[Field, ...] = ()
    reduce: Callable[[Specimen, Log], Readings] | None = None
    own: tuple[str, ...] = ()
    shared: tuple[str, ...] = ()
    heading: str = ""

    def rows(self, specimen: Specimen) -> tuple[Any, ...]:
        rows: tuple[Any, ...] = value_at(specimen, self.path)
        return rows

    def ordinate(self, specimen: Specimen) -> Field:
        return self.y or fields.WATER[specimen.swcc.water]

    def readings(self, specimen: Specimen) -> Readings:
        """As checked numbers, without the wait for a fit."""
        if self.reduce:
            return self.reduce(specimen, Log())
        return plain_readings(self.rows(specimen), self.path, self.x, self.ordinate(specimen), Log())


def _under(record: str, *names: str) -> tuple[str, ...]:
    return tuple(f"{record}.{name}" for name in names)


_STATE = ("initial.gs", "initial.w", "initial.density", "tare", "dry_mass")
_SUCTION_RAW = (
    *(fields.MASS, fields.OUTFLOW, fields.TARE, fields.WET_MASS, fields.DRY_MASS, fields.HUMIDITY),
    *(fields.TEMPERATURE, fields.PAPER_TARE, fields.PAPER_WET, fields.PAPER_DRY, fields.WEIGHT),
)

KINDS = {
    kind.key: kind
    for kind in (
        KindOfTest(
            "shrinkage",
            "shrinkage",
            "shrinkage",
            "shrinkage.readings",
            records.ShrinkageReading,
            fields.W,
            fields.VOID_RATIO,
            raw=(fields.MASS, fields.DIAMETER, fields.THICKNESS, fields.VOLUME, fields.WEIGHT),
            reduce=lambda specimen, log: checked_inputs(specimen, log).shrinkage,
            own=("shrinkage.from_first_row",),
            shared=_under("shrinkage", *_STATE),
        ),
        KindOfTest(
            "swcc",
            "drying",
            "swcc",
            "swcc.readings",
            records.SuctionReading,
            fields.SUCTION,
            raw=_SUCTION_RAW,
            reduce=lambda specimen, log: checked_inputs(specimen, log).swcc,
            own=_under(
                "swcc", "theta_basis", "soaking", "soaked_w", "soaked_density", "osmotic", "weighings"
            ),
            shared=_under("swcc", *_STATE, "porosity", "final_w", *(each.name for each in fields.RING)),
        ),
        KindOfTest(
            "wetting",
            "wetting",
            "hysteresis",
            "hysteresis.readings",
            records.SuctionReading,
            fields.SUCTION,
            raw=_SUCTION_RAW,
        ),
        KindOfTest("profile", "depth", "hysteresis", "hysteresis.profile", records.DepthReading, DEPTH),
        KindOfTest(
            "k",
            "permeability",
            "permeability",
            "permeability.readings",
            records.PermeabilityReading,
            fields.SUCTION,
            fields.K,
            shared=("permeability.ks",),
        ),
        KindOfTest(
            "oedometer",
            "oedometer",
            "permeability",
            "permeability.oedometer",
            records.OedometerReading,
            fields.VOID_RATIO,
            fields.K,
        ),
        KindOfTest(
            "strength",
            "strength",
            "strength",
            "strength.readings",
            records.StrengthReading,
            fields.SUCTION,
            STRENGTH,
            heading=r"(peak )?(shear )?strength( τ)?|τ ?f?",
        ),
        KindOfTest(
            "sieve",
            "sieve",
            "grading",
            "grading.readings",
            records.SieveReading,
            fields.OPENING,
            fields.PASSING,
            raw=(fields.PASSING, fields.RETAINED),
            reduce=lambda specimen, log: sieve_readings(specimen.grading, log),
            own=_under("grading", "entry", "total_mass"),
        ),
    )
}


DECLARED = {kind.key: kind for kind in KINDS.values() if kind.heading and kind.y}
"""The kinds that the readers know only from this list: one more column, under its key, against suction."""


WEIGHINGS = KindOfTest(
    "weighings",
    "weighing",
    "swcc",
    "swcc.weighings",
    records.Weighing,
    fields.SUCTION,
    fields.MASS,
    raw=(fields.TIME,),
)
"""A table within the drying test, and no test of its own."""


_TINS = (*limits.MASSES, limits.TRIAL_W)
_INDEX_TABLES = (
    KindOfTest(
        "hydrometer", "hydrometer", "grading", hydrometer.PATH, records.HydrometerReading, hydrometer.MINUTES
    ),
    KindOfTest(
        "trials", "liquid limit", "grading", limits.TRIALS, records.LimitTrial, limits.BLOWS, raw=_TINS
    ),
    KindOfTest(
        "threads", "plastic limit", "grading", limits.THREADS, records.LimitTrial, limits.TRIAL_W, raw=_TINS
    ),
)
"""Tables that are typed or pasted, and read back only from the program's own files."""


REVERSALS = KindOfTest(
    "reversals", "reversal", "hysteresis", "hysteresis.reversals", records.Reversal, fields.SUCTION
)


def kind_at(path: str) -> KindOfTest:
    return next(kind for kind in (*KINDS.values(), WEIGHINGS, REVERSALS, *_INDEX_TABLES) if kind.path == path)

"""The public functions that read and write. Each loads its machinery on first use, to keep start-up quick."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array
from soilcurve.base.errors import InputError
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.curves import curves
from soilcurve.chain.uncertainty import Intervals
from soilcurve.properties.estimates.calibrated import RetentionEstimate
from soilcurve.properties.estimates.checks import checked_estimate
from soilcurve.records.coercion import coerced
from soilcurve.records.project import Project
from soilcurve.records.specimen import Specimen

FilePath = str | PathLike[str]


def load(path: FilePath, **answers: Any) -> list[Specimen]:
    """Read the specimens in a project, workbook or text file. `InputError` says what is wrong or left open.

    The answers are named as on the command line: `suction_unit`, `water`, `columns` and so on.
    """
    from soilcurve.readers.answers.given import Answers
    from soilcurve.readers.files import read_project

    known = Answers.__dataclass_fields__
    for name in answers:
        if name not in known:
            raise InputError(f"There is no answer '{name}'; use {', '.join(known)}.")
    project = read_project(Path(path), Answers(**answers))
    return list(project.specimens)


def example(name: str = "regina-clay") -> Specimen:
    """Load an example: Regina clay, or one of three invented soils: 'slurry', 'bimodal-silt' and 'sand'."""
    from soilcurve.readers.project import parse_project
    from soilcurve_resources import EXAMPLES, FOLDER

    if name not in EXAMPLES:
        raise InputError(f"There is no example '{name}'; choose one of {', '.join(EXAMPLES)}.")
    path = FOLDER / f"{name}.soilcurve"
    return parse_project(path.read_bytes()).specimens[0]


def save(specimens: Iterable[Specimen], path: FilePath) -> None:
    """Save a project. If that fails, `InputError` says why and any old file is intact."""
    from soilcurve.writers.project import save_project

    checked = [coerced(specimen, to_save=True) for specimen in specimens]
    save_project(Project().added(checked), Path(path))


def tabulate(analysis: Analysis, suction: ArrayLike | None = None) -> dict[str, Array | None]:
    """Evaluate every function at these suctions (kPa), under the names that `soilcurve analyse --json` gives."""
    return curves(analysis, suction)


def estimate_retention(
    sizes: ArrayLike, passing: ArrayLike, dry_density: float, readings: Iterable[tuple[float, float]] = ()
) -> RetentionEstimate:
    """Estimate θ against suction, with a 90 % band, from a grading and the dry density (kg/m³).

    `passing` has the fraction that passes each of the `sizes` (mm). Any `readings` of suction (kPa) and θ
    sharpen the estimate. It is calibrated on natural soils.
    """
    return checked_estimate(sizes, passing, dry_density, readings)


def summary(analysis: Analysis, intervals: Intervals | None = None) -> dict[str, Any]:
    """The results of one specimen, as `soilcurve analyse --json` prints them. `intervals` come from `bootstrap`."""
    from soilcurve.writers.summary import analysis_summary

    return analysis_summary(analysis, intervals)


def write_workbook(analyses: Iterable[Analysis], path: FilePath) -> None:
    """Write the inputs and results as an Excel workbook."""
    from soilcurve.writers import workbook

    workbook.write_workbook(list(analyses), Path(path))


def export(analyses: Iterable[Analysis], target: str, path: FilePath, **options: Any) -> tuple[str, ...]:
    """Write a finite-element program's files, and return the notes that go with them."""
    from soilcurve.writers import fe

    exported = fe.export(list(analyses), target, fe.Options(**options))
    exported.save(Path(path))
    return exported.notes

"""The public functions that read and write. Each loads its machinery on first use, to keep start-up quick."""

import codecs
import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array
from soilcurve.base.errors import InputError, reading
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.curves import curves
from soilcurve.chain.uncertainty import Intervals
from soilcurve.properties.estimates.calibrated import RetentionEstimate
from soilcurve.properties.estimates.checks import checked_estimate
from soilcurve.records.coercion import coerced
from soilcurve.records.project import SUFFIX, Project
from soilcurve.records.specimen import Specimen

FilePath = str | PathLike[str]


def load(path: FilePath | Iterable[FilePath], **answers: Any) -> list[Specimen]:
    """Read the specimens in a project, workbook or text file. `InputError` says what is wrong or left open.

    The answers are named as on the command line: `suction_unit`, `water`, `columns` and so on.
    A list of files is joined by specimen name. Where they conflict, the earlier file stands, with a warning.
    """
    from soilcurve.readers.answers.given import Answers
    from soilcurve.readers.several import read_joined

    known = Answers.__dataclass_fields__
    for name in answers:
        if name not in known:
            raise InputError(f"There is no answer '{name}'; use {', '.join(known)}.")
    paths = [path] if isinstance(path, str | PathLike) else path
    project, conflicts, _ = read_joined([Path(each) for each in paths], Answers(**answers))
    for conflict in conflicts:
        warnings.warn(conflict, stacklevel=2)
    return list(project.specimens)


def example(name: str = "regina-clay") -> Specimen:
    """Load an example: Regina clay, or one of three invented soils: 'slurry', 'bimodal-silt' and 'sand'."""
    from soilcurve.readers.project import parse_project
    from soilcurve_resources import EXAMPLES, FOLDER

    if name not in EXAMPLES:
        raise InputError(f"There is no example '{name}'; choose one of {', '.join(EXAMPLES)}.")
    path = FOLDER / f"{name}.soilcurve"
    return parse_project(path.read_bytes()).specimens[0]


def load_project(path: FilePath) -> Project:
    """Read a saved project whole: its `specimens`, its `job` and its `band`. For any other file, use `load`."""
    from soilcurve.readers.project import parse_project

    file = Path(path)
    with reading(file):
        if not file.is_file():
            raise InputError("there is no such file")
        data = file.read_bytes()
        is_json = data.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{")
        if not is_json and file.suffix.lower() != SUFFIX:
            raise InputError("it is not a saved project; read its specimens with load")
        return parse_project(data)


def save_project(project: Project, path: FilePath) -> None:
    """Save a project, and keep the version that it replaces in a folder beside it.

    If that fails, or a window has the project open, `InputError` says so and any old file is intact.
    """
    from soilcurve.writers import project as writer

    if not isinstance(project, Project):
        raise InputError("A project is needed, as load_project gives. To save a list of specimens, use save.")
    writer.save_project(coerced(project, to_save=True), Path(path))


def save(specimens: Iterable[Specimen], path: FilePath) -> None:
    """Save these specimens as `save_project` does. A project that is already at `path` keeps all but its specimens."""
    checked = [coerced(specimen, to_save=True) for specimen in specimens]
    try:
        project = load_project(path)
    except InputError:  # whatever is there is kept as an earlier version
        project = Project()
    save_project(project.refilled(checked), path)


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

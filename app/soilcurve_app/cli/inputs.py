"""From the options to the specimens that a command works on."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path

from soilcurve import Specimen, edited, example
from soilcurve.base.errors import InputError
from soilcurve.base.numerals import listing
from soilcurve.models import DEFAULT
from soilcurve.readers.answers.given import Answers
from soilcurve.readers.several import read_joined
from soilcurve.records.project import Project
from soilcurve.volume_mass.swcc import with_equation
from soilcurve_app.cli.out_file import protect_inputs
from soilcurve_app.cli.printing import print_remarks

_PATHS = {
    "ks": "permeability.ks",
    "permeability": "permeability.method",
    "porosity": "swcc.porosity",
    "estimate": "grading.estimator",
    "dry_density": "index.dry_density",
    "condition": "permeability.condition",
    "rigid": "shrinkage.rigid",
    "oversize": "oversize.correction",
    "soaking": "swcc.soaking",
    "osmotic": "swcc.osmotic",
    "k_minimum": "permeability.minimum",
    "water_content": "hysteresis.natural_water",
}


def answers(options: Namespace) -> Answers:
    return Answers(
        **{each.name: getattr(options, each.name) for each in fields(Answers) if each.name in options}
    )


def _overridden(specimen: Specimen, options: Namespace) -> Specimen:
    for name, path in _PATHS.items():
        if (value := getattr(options, name, None)) is not None:
            specimen = edited(specimen, path, value)
    if options.model and options.model != (specimen.swcc.fit.model or DEFAULT.name):
        specimen = edited(specimen, "swcc.fit", with_equation(specimen.swcc.fit, options.model))
        specimen = edited(specimen, "s_swcc", with_equation(specimen.s_swcc, ""))
    if getattr(options, "estimate", None):
        specimen = edited(specimen, "grading.use_as_curve", True)
    if "soil" in options:
        for name, value in (("method", "shift"), ("soil", options.soil), ("shift", None)):
            specimen = edited(specimen, f"hysteresis.{name}", value)
    return specimen


def project(options: Namespace) -> Project:
    """Only the specimens that were asked for, with the settings that the options give."""
    return chosen(whole_project(options), options)


def whole_project(options: Namespace) -> Project:
    """Everything in the files, as it is there."""
    out: Path | None = getattr(options, "out", None)
    if options.example:
        found = Project().added([example(options.example)])
    else:
        found, _, remarks = read_joined(options.files, answers(options))  # conflicts are printed as cautions
        print_remarks(remarks)
    if out:
        protect_inputs([out], options.files)
    return found


def chosen(found: Project, options: Namespace) -> Project:
    """The specimens of `found` that were asked for, with the settings that the options give."""
    names = [each.name for each in found.specimens]
    if missing := [name for name in options.specimen or () if name not in names]:
        holders = "the files have" if len(options.files) > 1 else "the file has"
        raise InputError(f"There is no specimen '{missing[0]}'; {holders} {listing(names)}.")
    found = found.only(
        at for at, name in enumerate(names) if not options.specimen or name in options.specimen
    )
    if getattr(options, "logger", None):
        from soilcurve_app.cli.logger import with_logger_file

        if out := getattr(options, "out", None):
            protect_inputs([out], [options.logger])
        found = with_logger_file(found, options)
    if getattr(options, "band", None):
        found = edited(found, "band", options.band)
    return found.changed({at: _overridden(each, options) for at, each in enumerate(found.specimens)})

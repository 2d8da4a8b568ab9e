"""Soil property functions in the forms that finite-element programs take."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from soilcurve.base.errors import CannotRun, InputError, Progress, no_progress
from soilcurve.base.numerals import listing
from soilcurve.chain.analysis import Analysis
from soilcurve.writers.fe.equivalent import ASK_FOR_RANGE, own_parameters
from soilcurve.writers.fe.material import Material
from soilcurve.writers.fe.request import Options
from soilcurve.writers.fe.result import Export, ExportFile, PreviewTrace
from soilcurve.writers.fe.target import MaterialText, Target
from soilcurve.writers.fe.targets import (
    abaqus,
    comsol,
    hydrus,
    opengeosys,
    plain_csv,
    plaxis,
    plaxis_commands,
    rs2,
    rs2_script,
    seepw,
)

__all__ = ["TARGETS", "Export", "ExportFile", "Options", "PreviewTrace", "Target", "export"]

TARGETS: dict[str, Target] = {
    module.TARGET.name: module.TARGET
    for module in (
        plain_csv,
        seepw,
        plaxis,
        plaxis_commands,
        abaqus,
        hydrus,
        opengeosys,
        comsol,
        rs2,
        rs2_script,
    )
}
TAKE_WATER_WEIGHT = (plaxis.TARGET.name, plaxis_commands.TARGET.name)
TAKE_MATERIAL = (plaxis_commands.TARGET.name,)


def export(
    analyses: Sequence[Analysis],
    target: str,
    options: Options = Options(),  # noqa: B008 (immutable)
    progress: Progress = no_progress,
) -> Export:
    """The files for one program, not yet written. A specimen that cannot be exported is named in the notes."""
    if target not in TARGETS:
        raise InputError(f"There is no target '{target}'; choose one of {', '.join(TARGETS)}.")
    program = TARGETS[target].adapted(options)
    request = program.request(options)
    _check_plaxis_options(program, options, len(analyses))
    parts: list[MaterialText] = []
    skipped: dict[str, list[str]] = defaultdict(list)
    for done, analysis in enumerate(analyses):
        progress(done, len(analyses))
        material = Material(analysis, request.carry, len(parts) + 1)
        try:
            if len(parts) == program.material_limit:
                raise CannotRun(
                    f"{program.title} takes {len(parts)} materials at most; export the rest apart.",
                    "too-many-materials",
                )
            parts.append(program.prepare(material, request))
        except CannotRun as reason:
            skipped[str(reason)].append(material.name)
    progress(len(analyses), len(analyses))
    if not parts:
        raise InputError(_nothing(program, skipped))

    left_out = tuple(f"Skipped {listing(names, len(names))}. {reason}" for reason, names in skipped.items())
    preface = [*program.preface(request.units), *left_out]
    if options.last is None and any(map(_has_fitted_parameters, parts)):
        preface.append(ASK_FOR_RANGE)
    notes = list(preface)
    clips: dict[str, str] = {}
    for part in parts:
        owner = f"{part.material.number}. {part.material.name}: " if len(analyses) > 1 else ""
        notes += [owner + note for note in part.notes]
        clips |= {owner + title: text for title, text in part.clips.items()}
    return Export(tuple(program.assemble(parts, preface)), tuple(notes), clips, parts[0].preview, left_out)


def _check_plaxis_options(program: Target, options: Options, specimens: int) -> None:
    if options.water_weight is not None and program.name not in TAKE_WATER_WEIGHT:
        raise InputError(f"The {program.title} export takes no unit weight of water; leave it out.")
    if options.material and program.name not in TAKE_MATERIAL:
        raise InputError("Only PLAXIS commands can change an existing material; leave out its name.")
    if options.material and specimens > 1:
        raise InputError("An existing material takes one specimen; choose one, or make new materials.")


def _has_fitted_parameters(part: MaterialText) -> bool:
    return any(trace.kind == "equivalent" for trace in part.preview) and not own_parameters(part.material)


def _nothing(program: Target, skipped: Mapping[str, Sequence[str]]) -> str:
    if not skipped:
        return "There is nothing to export; choose at least one specimen."
    causes = [
        f"Cannot export {listing(names, 3)} to {program.title}. {why}" for why, names in skipped.items()
    ]
    return " ".join(causes[:3])

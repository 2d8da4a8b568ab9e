"""One function for each command. Results go to standard output, and the rest to standard error."""

import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import soilcurve
from soilcurve import Analysis, CannotRun, InputError
from soilcurve.base.numerals import significant
from soilcurve.chain.design import SAFE_SIDE, DesignCurve
from soilcurve.chain.uncertainty import Intervals
from soilcurve.models import EQUATIONS
from soilcurve.properties.hysteresis import CRUDE
from soilcurve.records.notices import STAGES, Notice
from soilcurve.records.project import SUFFIX, Job, Project
from soilcurve.records.specimen import GradingInputs
from soilcurve.views.elements import Context
from soilcurve.views.text import as_text
from soilcurve.writers import summary
from soilcurve.writers.design import design_summary, design_text, designs
from soilcurve.writers.summary import Summary
from soilcurve_app.cli.inputs import project
from soilcurve_app.cli.units import design_soils, grouped, wants_units

T = TypeVar("T")


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _counted(items: Sequence[T]) -> Iterator[T]:
    shown = len(items) > 5 and sys.stderr.isatty()
    for done, item in enumerate(items):
        if shown:
            print(f"{done} of {len(items)}", end="\r", file=sys.stderr)
        yield item
    if shown:
        print(" " * 20, end="\r", file=sys.stderr)


def _require_one(results: Sequence[Summary]) -> None:
    if all("error" in each for each in results):
        first = results[0]
        others = f"None of the {len(results)} specimens gave a result. " if len(results) > 1 else ""
        unused = [each["text"] for each in first["notices"] if each["code"] == "unusable-value"][:1]
        raise InputError(" ".join([f"{others}{first['name']}: {first['error']}", *unused]))


def _line(notice: Summary) -> str:
    flags = f" ({' or '.join(notice['flags'])})" if "flags" in notice else ""
    return f"{notice['level']}: {STAGES[notice['stage']]}: {notice['text']}{flags}"


def _warn(results: Sequence[Summary]) -> None:
    for each in results:
        lines = [*map(_line, each["notices"])]
        if "error" in each and not any(each["error"] in line for line in lines):
            lines.insert(0, f"error: {each['error']}")
        _tell(f"{each['name']}: {line}" for line in lines)


def _print(options: Namespace, results: Sequence[Summary], text: Callable[[int, Summary], str]) -> None:
    if options.json:
        print(json.dumps(results, allow_nan=False))
    _require_one(results)
    if not options.json:
        print("\n\n".join(text(index, each) for index, each in enumerate(results) if "error" not in each))
    _warn(results)


def _require_suffix(path: Path, *suffixes: str) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"The name of {path} must end in {' or '.join(suffixes)}.")


def _is_delivery(path: Path) -> bool:
    """Whether this is an AGS file that another program made."""
    if path.suffix.lower() != ".ags" or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return not re.search(rb'"DATA","1","[\d-]+","soilcurve \d', file.read(8000))
    except OSError:
        return True


def _protect(options: Namespace, typed_into: bool = False) -> None:
    """Results can be made again, but not what people type into: a project, a template or a laboratory's AGS."""
    kept = typed_into or options.out.suffix.lower() == SUFFIX or _is_delivery(options.out)
    if kept and options.out.exists() and not options.force:
        raise InputError(
            f"{options.out} exists and may hold readings; give another name, or --force to replace it."
        )


def _analysed(project: Project) -> list[Analysis]:
    return [soilcurve.analyse(each) for each in _counted(project.specimens)]


def _with_intervals(analysis: Analysis, options: Namespace) -> tuple[Intervals | None, Summary]:
    """The intervals if they are asked for and can be had, and what is to be said of the specimen."""
    told = summary.outcome(analysis)
    try:
        return soilcurve.bootstrap(analysis) if getattr(options, "intervals", False) else None, told
    except CannotRun as reason:
        return None, summary.outcome(
            analysis, Notice("air_entry", "error", reason.code, f"Intervals: {reason}")
        )


def analyse(options: Namespace) -> None:
    if options.out:
        _require_suffix(options.out, ".xlsx", ".ags", SUFFIX)
        _protect(options)
    read = project(options)
    analyses = _analysed(read)
    intervals, results = zip(*(_with_intervals(each, options) for each in analyses), strict=True)
    if options.out and options.out.suffix.lower() == SUFFIX:
        from soilcurve.writers.project import save_project

        save_project(read, options.out)
    elif options.out and options.out.suffix.lower() == ".ags":
        from soilcurve.writers.ags import write_ags

        _require_one(results)
        _tell(write_ags(analyses, options.out, read.job))
    elif options.out:
        from soilcurve.writers.workbook import write_workbook

        _require_one(results)
        write_workbook(analyses, options.out, project=read)
    if options.json:
        asked = {"air_entry_interval_kpa": None} if options.intervals else {}
        results = tuple(
            {"name": told["name"]} | asked | summary.analysis_summary(each, found) | told
            for each, found, told in zip(analyses, intervals, results, strict=True)
        )
    _print(options, results, lambda index, _: as_text(analyses[index], Context(intervals=intervals[index])))


def fit(options: Namespace) -> None:
    equation = EQUATIONS[options.model]
    units = {each.name: " kPa" for each in equation.parameters if each.quantity == "suction"}

    def text(_: int, result: Summary) -> str:
        lines = [
            f"{result['name']}: {equation.title}, {result['points']} readings of {result['water']} as a fraction"
        ]
        for name, value in result["parameters"].items():
            error = result["standard_errors"].get(name)
            spread = " (fixed)" if error is None else f" ± {significant(error, 2)}"
            lines.append(f"  {name} = {significant(value, 5)}{units.get(name, '')}{spread}")
        lines += [f"  {equation.conventions(result['parameters'])}"] if equation.conventions else []
        return "\n".join([*lines, f"  SSE = {significant(result['sse'])}"])

    _print(
        options,
        [summary.fit_summary(each, options.model) for each in _counted(project(options).specimens)],
        text,
    )


def models(options: Namespace) -> None:
    width = max(map(len, EQUATIONS)) + 2
    for name, equation in EQUATIONS.items():
        names = (each.name + (" [kPa]" if each.quantity == "suction" else "") for each in equation.parameters)
        print(f"{name:<{width}}{equation.title}: {', '.join(names)}")


def suction(options: Namespace) -> None:
    def text(_: int, result: Summary) -> str:
        low, median, high = (
            significant(result[f"{name}_kpa"], 3) for name in ("wetting", "median", "drying")
        )
        return f"{result['name']}: {low} < [{median}] < {high} kPa, a change of {result['change']:.1%}"

    _print(
        options,
        [summary.suction_summary(soilcurve.analyse(each)) for each in _counted(project(options).specimens)],
        text,
    )
    _tell([CRUDE])


def estimate(options: Namespace) -> None:
    entered = GradingInputs(d60=options.d60, cu=options.cu, surface_tension=options.surface_tension)
    analysis = soilcurve.analyse(soilcurve.Specimen(grading=entered))
    if analysis.estimate is None:
        raise InputError(analysis.reasons["estimate"])
    result, warnings = (
        summary.estimate_summary(analysis.estimate, options.phi),
        [each.text for each in analysis.warnings],
    )
    if result["peak_cohesion_kpa"] is None:
        warnings.append(
            "The strength has no peak unless n is above 2."
            if options.phi
            else "Give --phi for the peak strengths."
        )
    lines = (f"{name} = {significant(value, 5)}" for name, value in result.items() if value is not None)
    print(json.dumps(result | {"warnings": warnings}, allow_nan=False) if options.json else "\n".join(lines))
    _tell(warnings)


def _import_remarks(analyses: Sequence[Analysis]) -> Iterator[str]:
    for each in analyses:
        for note in (*each.specimen.import_cautions, *each.specimen.import_notes):
            yield f"{each.specimen.name}: {note}"


def design(options: Namespace) -> None:
    read = project(options)
    analyses = _analysed(read)
    units, notes = grouped(analyses, options.group_by)
    found = designs(units, read.band)
    results = [design_summary(name, units[name], each) for name, each in found.items()]
    curves = [each for each in found.values() if isinstance(each, DesignCurve)]
    if options.json:
        print(json.dumps(results, allow_nan=False))
    if not curves:
        others = f"None of the {len(results)} soil units has a curve. " if len(results) > 1 else ""
        raise InputError(f"{others}{results[0]['name']}: {results[0]['error']}")
    if not options.json:
        print("\n\n".join([*map(design_text, curves), SAFE_SIDE]))
    _tell([*_import_remarks(analyses), *notes])
    for each in results:
        _tell([f"{each['name']}: error: {each['error']}"] if "error" in each else [])
        _tell(f"{each['name']}: caution: {text}" for text in each["warnings"])
    _tell_answers(notice for each in curves for notice in each.notices)


def _tell_answers(notices: Iterable[Notice]) -> None:
    """Name the flags that answer these cautions, once for each question."""
    choices = (" or ".join(fix.flag for fix in notice.fixes if fix.flag) for notice in notices)
    _tell(f"A caution above can be answered with {flags}." for flags in dict.fromkeys(choices) if flags)


def _with_flags(text: str) -> str:
    """The core names the window's remedies only."""
    from soilcurve.writers.fe.material import NO_KS, NO_POROSITY

    for message, flag in ((NO_KS, "--ks"), (NO_POROSITY, "--porosity")):
        text = text.replace(message, f"{message.removesuffix('.')}, or give {flag}.")
    return text


def export(options: Namespace) -> None:
    from soilcurve.writers import fe

    _protect(options)
    by_unit = wants_units(options)
    read = project(options)
    analyses = _analysed(read)
    _require_one([*map(summary.outcome, analyses)])
    materials, notes = design_soils(analyses, read.band, options) if by_unit else (analyses, [])
    first, last = options.range or (None, None)
    units = {f"{kind}_unit": getattr(options, f"{kind}_unit") for kind in ("pressure", "length", "time")}
    own = {name: getattr(options, name) for name in ("rows", "carry", "into", "water_weight", "material")}
    try:
        made = fe.export(materials, options.to, fe.Options(first=first, last=last, **own, **units))
    except InputError as error:
        raise InputError(_with_flags(str(error))) from None
    print("\n".join(map(str, made.save(options.out))))
    _tell([*_import_remarks(analyses), *notes, *map(_with_flags, made.notes)])
    _tell_answers(notice for each in materials for notice in each.warnings)


def _certify(subjects: list[tuple[Analysis, Context]], job: Job, options: Namespace) -> None:
    from soilcurve.views.certificate.content import certificates
    from soilcurve_app.report.certificate import write_certificates
    from soilcurve_app.state.preferences import Preferences, usual_home

    preferences = Preferences(usual_home())
    made, skipped = certificates(subjects, job, preferences.laboratory)
    write_certificates(made, options.out, options.paper or preferences.paper)
    _tell(skipped)
    if not preferences.laboratory.name:
        _tell(["The certificate names no laboratory. Enter it once in the window: File, Laboratory details."])


def report(options: Namespace) -> None:
    from soilcurve_app.shell.launch import drawing_application

    _require_suffix(options.out, ".pdf")
    read = project(options)
    analyses = _analysed(read)
    intervals, results = zip(*(_with_intervals(each, options) for each in analyses), strict=True)
    subjects = [(each, Context(intervals=found)) for each, found in zip(analyses, intervals, strict=True)]
    if options.certificate:  # readings can be certified even if they are too few to fit
        drawing_application()
        _certify(subjects, read.job, options)
    else:
        _require_one(results)
        drawing_application()
        from soilcurve_app.report.pdf import write_report
        from soilcurve_app.state.preferences import Preferences, usual_home

        write_report(
            subjects,
            options.out,
            paper=options.paper or Preferences(usual_home()).paper,
            sections=options.sections,
            project=read,
        )
    print(options.out)
    _warn(results)


def template(options: Namespace) -> None:
    from soilcurve.writers.workbook import write_template

    _require_suffix(options.out, ".xlsx")
    _protect(options, typed_into=True)
    write_template(options.out)
    print(options.out)

"""A bench sheet that has been filled in, wholly or in part, as a project."""

from collections import defaultdict
from typing import Any

from msgspec.structs import replace

from soilcurve.base.numerals import listing
from soilcurve.bench.instruments import CELL_METHODS
from soilcurve.bench.reduction import is_derived
from soilcurve.bench.step_readings import with_steps_listed
from soilcurve.chain.kinds import kind_at
from soilcurve.readers.sheets.cells import Sheet
from soilcurve.readers.workbooks.bench_pages import FilledPage, is_bench_page, read_page
from soilcurve.readers.workbooks.typed_cells import without_spaces
from soilcurve.records.project import Job, Project
from soilcurve.records.specimen import (
    Method,
    Specimen,
    SuctionReading,
    Weighing,
    edited,
    unique_name,
    value_at,
)


def read_bench_book(default_name: str, sheets: list[Sheet]) -> Project | None:
    """The specimens on a bench sheet, or None if no sheet is one of its pages."""
    pages = [read_page(sheet) for sheet in sheets if is_bench_page(sheet)]
    if not pages:
        return None
    pages = [page for page in pages if not page.is_blank]
    notes = []
    added = [f"'{sheet.name}'" for sheet in sheets if not is_bench_page(sheet) and any(map(any, sheet.rows))]
    if added:
        notes.append(f"Sheets added to the bench sheet were not read: {listing(added)}.")
    specimens: list[Specimen] = []
    for group in _group_by_specimen(pages):
        name = next((page.texts["name"] for page in group if "name" in page.texts), default_name)
        taken = [specimen.name for specimen in specimens]
        specimens.append(_build_specimen(unique_name(name, taken), group, notes))
    job = Job(**_merged_texts(pages, "job."))
    return Project(job=job).added(specimens)


def _repeats_test(page: FilledPage, group: list[FilledPage]) -> bool:
    """Whether this is a second copy of a form that asks for a tare or the like.

    Such a copy cannot continue the first, since its masses mean something else.
    """
    return bool(page.form.values) and any(other.form is page.form for other in group)


def _group_by_specimen(pages: list[FilledPage]) -> list[list[FilledPage]]:
    """The pages of each specimen. A page with no name goes with the first that has one.

    A page whose specimen is in doubt is given a caution.
    """
    names = [without_spaces(page.texts.get("name")).casefold() for page in pages]
    first_name = next((name for name in names if name), "")
    groups: dict[tuple[str, int], list[FilledPage]] = defaultdict(list)
    for name, page in zip(names, pages, strict=True):
        owner = name or first_name
        copy = 0
        while _repeats_test(page, groups[owner, copy]):
            copy += 1
        groups[owner, copy].append(page)
        if copy > 0:
            page.cautions.append(f"The {page.sheet.title} repeats a test, so it is a specimen of its own.")
    for name, page in zip(names, pages, strict=True):
        if not name and len(groups) > 1:
            page.cautions.append(
                f"The {page.sheet.title} names no specimen, and the file holds several. Check that it belongs here."
            )
    return list(groups.values())


def _merged_texts(pages: list[FilledPage], prefix: str) -> dict[str, str]:
    """The texts whose keys start with `prefix`. Pages may differ, as in their dates, so every answer is kept."""
    answers = defaultdict(list)
    for page in pages:
        for key, text in page.texts.items():
            if key.startswith(prefix):
                answers[key.removeprefix(prefix)].append(text)
    return {name: "; ".join(dict.fromkeys(texts)) for name, texts in answers.items()}


def _weighings(page: FilledPage) -> list[Weighing]:
    """The weighings on a page. One with no suction has that of the row above."""
    weighings: list[Weighing] = []
    for row in page.rows:
        weighing = Weighing(**row)
        if weighings and "suction" not in row:
            weighing = replace(weighing, suction=weighings[-1].suction)
        weighings.append(weighing)
    return weighings


def _suction_readings(page: FilledPage) -> list[SuctionReading]:
    method = page.form.method or page.choices.get("method", "")
    readings = []
    for row in page.rows:
        reading = SuctionReading(**row)
        # Water that was worked out elsewhere need not have come from the cell.
        has_only_water = reading.water is not None and reading.mass is None and reading.outflow is None
        readings.append(reading if has_only_water else replace(reading, method=method))
    return readings


def _readings(page: FilledPage) -> list[Any]:
    if page.form.path == "swcc.weighings":
        return _weighings(page)
    if page.form.path == "swcc.readings":
        return _suction_readings(page)
    return [kind_at(page.form.path).record(**row) for row in page.rows]


def _with_page(specimen: Specimen, page: FilledPage) -> Specimen:
    for path, value in page.values.items():
        specimen = edited(specimen, path, value)
    if any("water" in row for row in page.rows):
        specimen = edited(specimen, "swcc.water", page.choices.get("swcc.water", "w"))
    earlier = value_at(specimen, page.form.path)
    return edited(specimen, page.form.path, (*earlier, *_readings(page)))


def _with_shrinkage_start(specimen: Specimen) -> Specimen:
    """The specimen, set to take a missing initial density from the first measurement of its disc."""
    test = specimen.shrinkage
    if test.initial.density is None and test.readings and is_derived(test.readings[0], "void_ratio"):
        return edited(specimen, "shrinkage.from_first_row", True)
    return specimen


def _with_sieve_entry(specimen: Specimen, cautions: list[str]) -> Specimen:
    """The specimen, set to use the masses retained unless more sieves give a fraction passing."""
    sieves = specimen.grading.readings
    masses = sum(sieve.mass is not None for sieve in sieves)
    fractions = sum(sieve.passing is not None for sieve in sieves)
    if not masses:
        return specimen
    if fractions > masses:
        cautions.append("The sieve analysis has both masses and fractions passing. The fractions are used.")
        return specimen
    if fractions:
        cautions.append("The sieve analysis has both masses and fractions passing. The masses are used.")
    return edited(specimen, "grading.entry", "retained")


def _named_method(pages: list[FilledPage]) -> Method:
    """The pressure cell's method, if a page names it."""
    named = [page.choices.get("method") for page in pages]
    return next((method for method in CELL_METHODS if method in named), "")


def _build_specimen(name: str, pages: list[FilledPage], file_notes: list[str]) -> Specimen:
    specimen = Specimen(name)
    remarks = []
    notes = []
    cautions = []
    for page in pages:
        specimen = _with_page(specimen, page)
        remarks += page.remarks
        notes += page.notes
        cautions += page.cautions
    if any(page.form.path == "swcc.readings" for page in pages):  # or the steps belong to a test elsewhere
        specimen = edited(specimen, "swcc", with_steps_listed(specimen.swcc, method=_named_method(pages)))
    specimen = _with_shrinkage_start(specimen)
    specimen = _with_sieve_entry(specimen, cautions)
    return replace(
        specimen,
        details=replace(specimen.details, notes="\n".join(remarks), **_merged_texts(pages, "details.")),
        import_notes=tuple(notes + file_notes),
        import_cautions=tuple(dict.fromkeys(cautions)),
    )

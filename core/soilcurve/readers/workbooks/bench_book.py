"""A bench sheet that has been filled in, wholly or in part, as a project."""

from typing import Any

from msgspec.structs import replace

from soilcurve.base.numerals import listing
from soilcurve.bench.reduction import is_derived
from soilcurve.chain.kinds import kind_at
from soilcurve.readers.sheets.cells import Sheet
from soilcurve.readers.workbooks.bench_pages import FilledPage, is_bench_page, read_page
from soilcurve.readers.workbooks.edits import squeezed
from soilcurve.records.project import Job, Project
from soilcurve.records.specimen import Specimen, Weighing, edited, unique_name, value_at


def read_bench_book(name: str, sheets: list[Sheet]) -> Project | None:
    """None if no sheet is a page of a bench sheet. `name` is for a specimen that has none."""
    pages = [read_page(sheet) for sheet in sheets if is_bench_page(sheet)]
    if not pages:
        return None
    used = [each for each in pages if each.texts or each.values or each.rows or each.remarks or each.cautions]
    others = [f"'{each.name}'" for each in sheets if not is_bench_page(each) and any(map(any, each.rows))]
    notes = [f"Sheets added to the bench sheet were not read: {listing(others)}."] if others else []
    specimens: list[Specimen] = []
    for group in _groups(used):
        own = next((each.texts["name"] for each in group if "name" in each.texts), name)
        specimens.append(_specimen(unique_name(own, [each.name for each in specimens]), group, notes))
    return Project(job=Job(**_texts(used, "job."))).added(specimens)


def _groups(pages: list[FilledPage]) -> list[list[FilledPage]]:
    """The pages of each specimen. A page with no name goes with the first that has one.

    A copy of a page that holds a tare or the like is another specimen, since its masses mean something else.
    """
    names = [squeezed(each.texts.get("name")).casefold() for each in pages]
    first = next(filter(None, names), "")
    groups: dict[tuple[str, int], list[FilledPage]] = {}
    for name, page in zip(names, pages, strict=True):
        copy = 0
        while page.page.values and any(
            each.page is page.page for each in groups.get((name or first, copy), ())
        ):
            copy += 1
        groups.setdefault((name or first, copy), []).append(page)
        if copy:
            page.cautions.append(f"The {page.sheet.title} repeats a test, so it is a specimen of its own.")
    if len(groups) > 1:
        for page in (page for name, page in zip(names, pages, strict=True) if not name):
            page.cautions.append(
                f"The {page.sheet.title} names no specimen, and the file holds several. Check that it belongs here."
            )
    return list(groups.values())


def _texts(pages: list[FilledPage], prefix: str) -> dict[str, str]:
    """Pages may differ, as in their dates and apparatus, so every answer is kept."""
    found: dict[str, dict[str, None]] = {}
    for page in pages:
        for key, text in page.texts.items():
            if key.startswith(prefix):
                found.setdefault(key.removeprefix(prefix), {})[text] = None
    return {key: "; ".join(texts) for key, texts in found.items()}


def _records(filled: FilledPage) -> list[Any]:
    page = filled.page
    if page.path == "swcc.weighings":
        weighings: list[Weighing] = []
        for row in filled.rows:
            above: dict[str, Any] = {"suction": weighings[-1].suction} if weighings else {}
            weighings.append(Weighing(**(above | row)))
        return weighings
    records = [kind_at(page.path).record(**row) for row in filled.rows]
    if page.path != "swcc.readings":
        return records
    # Water that was worked out elsewhere need not have come from the cell.
    method = page.method or filled.choices.get("method", "")
    return [
        each
        if each.water is not None and each.mass is None and each.outflow is None
        else replace(each, method=method)
        for each in records
    ]


def _specimen(name: str, pages: list[FilledPage], notes: list[str]) -> Specimen:
    specimen = Specimen(name)
    cautions = [text for page in pages for text in page.cautions]
    for page in pages:
        for path, value in page.values.items():
            specimen = edited(specimen, path, value)
        if any("water" in row for row in page.rows):
            specimen = edited(specimen, "swcc.water", page.choices.get("swcc.water", "w"))
        specimen = edited(specimen, page.page.path, (*value_at(specimen, page.page.path), *_records(page)))
    discs = specimen.shrinkage
    if discs.initial.density is None and discs.readings and is_derived(discs.readings[0], "void_ratio"):
        specimen = edited(specimen, "shrinkage.from_first_row", True)
    sieves = specimen.grading.readings
    masses, passing = (sum(getattr(row, key) is not None for row in sieves) for key in ("mass", "passing"))
    if masses and masses >= passing:
        specimen = edited(specimen, "grading.entry", "retained")
    if masses and passing:
        used = "masses" if masses >= passing else "fractions"
        cautions.append(f"The sieve analysis has both masses and fractions passing. The {used} are used.")
    remarks = "\n".join(text for page in pages for text in page.remarks)
    return replace(
        specimen,
        details=replace(specimen.details, notes=remarks, **_texts(pages, "details.")),
        import_notes=(*(text for page in pages for text in page.notes), *notes),
        import_cautions=tuple(dict.fromkeys(cautions)),
    )

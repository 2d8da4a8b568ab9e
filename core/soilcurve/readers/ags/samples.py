"""The samples of a site investigation, and the specimens made of them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from soilcurve.base.errors import InputError, Progress
from soilcurve.base.numerals import count, listing
from soilcurve.readers.ags.kinds import AGS_KINDS, GROUPS_READ
from soilcurve.readers.ags.numbers import AgsTest
from soilcurve.readers.ags.own import OWN_GROUPS, read_own
from soilcurve.readers.ags.syntax import AgsRow, parse_rows
from soilcurve.readers.sheets.cells import check_size
from soilcurve.readers.sheets.delimited import decode, line_count
from soilcurve.records.ags import JOB_HEADINGS, NOT_STATED, SAMPLE_KEYS, sample_label
from soilcurve.records.project import Job, Project
from soilcurve.records.specimen import Details, Specimen, edited, unique_name

_Rows = defaultdict[str, list[AgsRow]]
_NOT_TESTS = ("SAMP", "LBST")  # the sample itself, and the schedule of testing
_READ = (*GROUPS_READ, *OWN_GROUPS)


@dataclass(frozen=True, eq=False)
class AgsSample:
    """`depth` is in m, and `stratum` the line of GEOL that holds it. `tests` has only those with a result."""

    specimen: Specimen
    depth: float | None
    stratum: int | None
    tests: Mapping[str, AgsTest]


@dataclass(frozen=True)
class AgsFile:
    """The samples of an AGS4 file. `passed_over` names the groups of which nothing was read."""

    samples: list[AgsSample]
    job: Job
    notes: list[str]
    passed_over: list[str]

    @property
    def project(self) -> Project:
        """Every sample, with nothing borrowed."""
        return Project(job=self.job).added(sample.specimen for sample in self.samples)


def with_test(specimen: Specimen, test: AgsTest, source: str = "") -> Specimen:
    """`source` goes before each remark on the test."""
    for path, value in test.values.items():
        specimen = edited(specimen, path, value)
    for path, remarks in (("import_notes", test.notes), ("import_cautions", test.cautions)):
        told = (*getattr(specimen, path), *(source + each for each in remarks))
        specimen = edited(specimen, path, tuple(dict.fromkeys(told)))
    return specimen


def _depth(row: AgsRow, heading: str = "SAMP_TOP") -> float | None:
    return AgsTest().number(row, heading, "m")


def _key(row: AgsRow) -> tuple[object, ...]:
    """1.5 and 1.50 are one depth."""
    depth = _depth(row)
    return tuple(
        round(depth, 4) if each == "SAMP_TOP" and depth is not None else row[each] for each in SAMPLE_KEYS
    )


def _specimen_key(row: AgsRow) -> tuple[str, float | None]:
    return row["SPEC_REF"], _depth(row, "SPEC_DPTH")


def _divided(rows: _Rows) -> Iterator[tuple[str, _Rows]]:
    """One part for each grading or retention test, so that two are never merged. Other tests go with each."""
    leading = rows["SWCG"] or rows["GRAT"]
    keys = {_specimen_key(row): row["SPEC_REF"] or row["SPEC_DPTH"] for row in leading}
    if len(keys) < 2:
        yield "", rows
        return
    parts: dict[object, _Rows] = {key: defaultdict(list) for key in keys}
    for group, members in rows.items():
        for row in members:
            # Laboratories number the specimens of each test afresh, so only our own numbers join groups.
            own = parts.get(_specimen_key(row)) if rows["SWCG"] or group in ("GRAG", "GRAT") else None
            for part in parts.values() if own is None else [own]:
                part[group].append(row)
    for key, label in keys.items():
        yield label, parts[key]


def _stratum(strata: list[AgsRow], depth: float | None) -> AgsRow | None:
    for row in strata:
        top, base = _depth(row, "GEOL_TOP"), _depth(row, "GEOL_BASE")
        if depth is not None and top is not None and base is not None and top <= depth < base:
            return row
    return None


def _sample(rows: _Rows, part: str, strata: list[AgsRow]) -> AgsSample | None:
    """None if it has nothing that is read, and nothing that failed to be."""
    every = [row for members in rows.values() for row in members]
    first, tests, rest = every[0], {key: AgsTest() for key in AGS_KINDS}, AgsTest()
    for key, kind in AGS_KINDS.items():
        kind.read(rows, tests[key])
    if rows["SWCG"]:
        read_own(rows, tests["suction"])
    if not any(test.values or test.cautions for test in tests.values()):
        return None
    depth = rest.number(first, "SAMP_TOP", "m")
    stratum = _stratum(strata, depth)
    descriptions = [row[each] for each in ("SAMP_DESC", "SPEC_DESC") for row in every]
    description = next(filter(None, descriptions), stratum["GEOL_DESC"] if stratum else "")
    details = Details(
        borehole="" if first["LOCA_ID"] == NOT_STATED else first["LOCA_ID"],
        depth="" if depth is None else f"{depth:.2f} m",
        sample=sample_label(first["SAMP_REF"], first["SAMP_TYPE"], first["SAMP_ID"]),
        description=" ".join(description.split()),
    )
    label = sample_label(first["SAMP_REF"] or first["SAMP_ID"], first["SAMP_TYPE"], "")
    name = " ".join(filter(None, (details.borehole, details.depth, label, part and f"specimen {part}")))
    if rows["SWCG"]:
        name = rows["SWCG"][0]["SWCG_NAME"] or name
    elif part:
        rest.notes.append(
            "The sample has several gradings. Each is a specimen, with the sample's other tests."
        )
    held = {key: test for key, test in tests.items() if test.summary}
    if held:
        told = "; ".join(f"{AGS_KINDS[key].title.lower()} {test.summary}" for key, test in held.items())
        rest.notes.insert(0, f"Read from the AGS file: {told}.")
    if unread := [group for group, members in rows.items() if members and group not in (*_READ, *_NOT_TESTS)]:
        rest.notes.append(f"Passed over: the sample's rows in {listing(unread, 20)}.")
    if rows["SUCT"] and "index.gs" in tests["solids"].values:
        rest.values["swcc.initial.gs"] = tests["solids"].values["index.gs"]
    specimen = Specimen(name or "Sample", details=details)
    for test in (rest, *tests.values()):
        specimen = with_test(specimen, test)
    return AgsSample(specimen, depth, stratum.line if stratum else None, held)


def _place(sample: AgsSample) -> str:
    """Name enough for most samples, and short enough for the list of specimens."""
    return f"{sample.specimen.details.borehole} {sample.specimen.details.depth}".strip()


def _damage(rows: list[AgsRow]) -> str:
    lines = listing(f"{row.line} ({row.group})" for row in rows)
    return (
        f"{count(len(rows), 'line')} of the file did not match the HEADING line above, and could not be read: "
        f"{lines}. Mend the file, or ask its sender for another."
    )


def read_ags(data: bytes, progress: Progress) -> AgsFile:
    check_size(line_count(data), data.count(b","))
    guessed: list[str] = []
    groups = parse_rows(decode(data, guessed), progress)
    by_sample: dict[object, _Rows] = defaultdict(lambda: defaultdict(list))
    strata: _Rows = defaultdict(list)
    broken = []
    for group, members in groups.items():
        for row in members:
            if row.broken:
                broken += [row] if group in _READ else []
            elif group == "GEOL":
                strata[row["LOCA_ID"]].append(row)
            elif group in _READ or "SAMP_TOP" in row.cells:
                by_sample[_key(row)][group].append(row)
    found: list[tuple[object, AgsSample]] = []
    for done, (key, rows) in enumerate(by_sample.items()):
        progress(done, len(by_sample))
        hole = next(iter(rows.values()))[0]["LOCA_ID"]
        found += [(key, each) for part, own in _divided(rows) if (each := _sample(own, part, strata[hole]))]
    if not found:
        if broken:
            raise InputError(_damage(broken).replace(". Mend", "; mend").rstrip("."))
        raise InputError(
            "it is an AGS4 file with no gradings, limits, water contents, densities, permeabilities or "
            f"suctions (its groups are {listing(groups, 12) or 'empty'}); ask for the laboratory's results"
        )
    if "SWCG" not in groups:
        found.sort(key=lambda pair: (pair[1].specimen.details.borehole, pair[1].depth or 0.0))
    project = next((row for row in groups.get("PROJ", []) if not row.broken), None)
    job = {own: project[heading] for heading, own in JOB_HEADINGS.items()} if project else {}
    stated_job = Job(**{own: text for own, text in job.items() if text != NOT_STATED})
    samples = []
    notes = ["The file is not in UTF-8, so check any accented letters in its names."] if guessed else []
    file_notes = [*notes, *([_damage(broken)] if broken else [])]
    passed_over = sorted(
        {group for rows in by_sample.values() for group in rows if rows[group]} - {*_READ, *_NOT_TESTS}
    )
    known, taken = {key for key, _ in found}, set[str]()
    owners = [(owner if (owner := _key(row)) in known else None, row) for row in broken]
    places = Counter(_place(sample) for _, sample in found)
    for key, sample in found:
        # A damaged line that names no known sample may belong to any.
        lost = [row for owner, row in owners if owner in (key, None)]
        is_alone = places[_place(sample)] == 1 and sample.depth is not None and "SWCG" not in groups
        own_name = unique_name(_place(sample) if is_alone else sample.specimen.name, taken)
        taken.add(own_name)
        told = AgsTest({"name": own_name}, notes=notes, cautions=[_damage(lost)] if lost else [])
        specimen = with_test(sample.specimen, told)
        samples.append(AgsSample(specimen, sample.depth, sample.stratum, sample.tests))
    return AgsFile(samples, stated_job, file_notes, passed_over)

"""Write down everything that the program gives for the shared files, to show that a change moved nothing.

    python tests/benchmarks/same_results.py before.json    # with the old code on PYTHONPATH
    python tests/benchmarks/same_results.py after.json --against before.json

Set PYTHONHASHSEED for both runs, since a workbook lists some sets.
`--parts` chooses among: read, analyse (every specimen), cases (the invented ones), tabs, exports and workbook.
"""

import argparse
import dataclasses
import json
import math
import sys
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import msgspec
import numpy as np

import soilcurve
from soilcurve.views.elements import Context
from soilcurve.views.tabs import TABS
from soilcurve.writers import fe
from soilcurve.writers.design import design_summary

ROOT = Path(__file__).resolve().parents[2]
SHARED = (ROOT.parent / "shared").resolve()
EXAMPLES = ("regina-clay", "slurry", "bimodal-silt", "sand")
ANSWERS = {
    "suction_unit": "kPa",
    "water": "theta",
    "water_unit": "fraction",
    "k_unit": "m/s",
    "size_unit": "mm",
}
TOLERANCE = 1e-9


def attempt(work, *arguments, **options):
    try:
        return work(*arguments, **options)
    except (soilcurve.InputError, soilcurve.CannotRun) as reason:
        return str(reason)


def files(*folders):
    found = sorted(path for folder in folders for path in (SHARED / folder).rglob("*") if path.is_file())
    return [path for path in found if path.suffix not in (".md", ".py", ".pyc", "")]


@cache
def loaded(path):
    """The specimens of a file, or its refusal: as it stands, and then with the usual questions answered."""
    first = attempt(soilcurve.load, path)
    return [first, attempt(soilcurve.load, path, **ANSWERS)] if isinstance(first, str) else [first]


def specimens(path):
    found = loaded(path)[-1]
    return [] if isinstance(found, str) else found


@cache
def cases():
    """The analyses of each invented project, and of the examples."""
    paths = [path for path in files("cases") if path.suffix == ".soilcurve"]
    found = {path.name: specimens(path) for path in [*paths, ROOT / "tests/data/format-3.soilcurve"]}
    found |= {name: [soilcurve.example(name)] for name in EXAMPLES}
    return {name: [soilcurve.analyse(each) for each in members] for name, members in found.items()}


def read():
    return {
        str(path.relative_to(SHARED)): msgspec.to_builtins(loaded(path)) for path in files("cases", "data")
    }


def analyse():
    return {
        str(path.relative_to(SHARED)): [
            soilcurve.summary(soilcurve.analyse(each)) for each in specimens(path)
        ]
        for path in files("cases", "data")
    }


def summaries():
    found = {name: [soilcurve.summary(each) for each in members] for name, members in cases().items()}
    for name, members in cases().items():
        design = attempt(soilcurve.design_curve, members)
        found[name].append(design if isinstance(design, str) else design_summary(name, members, design))
    regina = cases()["regina-clay"][0]
    found["interval"] = soilcurve.summary(regina, soilcurve.bootstrap(regina))
    return found


def plain(value):
    """A view's texts and numbers, without the names of its fields."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return [plain(getattr(value, field.name)) for field in dataclasses.fields(value)]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value if isinstance(value, str | int | float) else None


def tabs():
    return {
        f"{name}/{key}": plain(tab.view(members[0], Context()))
        for name, members in cases().items()
        for key, tab in TABS.items()
    }


def exported(members, target):
    made = fe.export(members, target)
    return [[each.text for each in made.files], list(made.notes)]


def exports():
    chosen = list(cases().items())[-9:]
    return {
        f"{name}/{key}": attempt(exported, members, key) for name, members in chosen for key in fe.TARGETS
    }


def workbook():
    found = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.xlsx"
        for name, members in list(cases().items())[-10:]:
            soilcurve.write_workbook(members, path)
            with zipfile.ZipFile(path) as book:
                parts = [part for part in book.namelist() if part.startswith("xl/")]
                found[name] = {part: book.read(part).decode(errors="replace").split("<") for part in parts}
    return found


PARTS = {
    "read": read,
    "analyse": analyse,
    "cases": summaries,
    "tabs": tabs,
    "exports": exports,
    "workbook": workbook,
}


def differences(before, after, place):
    if isinstance(before, dict) and isinstance(after, dict) and before.keys() == after.keys():
        for key in before:
            yield from differences(before[key], after[key], f"{place}/{key}")
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for number, pair in enumerate(zip(before, after, strict=True)):
            yield from differences(*pair, f"{place}/{number}")
    elif isinstance(before, float) and isinstance(after, float):
        both_missing = math.isnan(before) and math.isnan(after)
        if not (both_missing or math.isclose(before, after, rel_tol=TOLERANCE)):
            yield f"{place}: {before} became {after}"
    elif before != after:
        yield f"{place}: {str(before)[:400]} became {str(after)[:400]}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    text = json.dumps({part: PARTS[part]() for part in options.parts})
    options.out.write_text(text)
    if options.against:
        before, after = json.loads(options.against.read_text()), json.loads(text)
        found = [line for part in after for line in differences(before[part], after[part], part)]
        print(*found[:20], f"{len(found)} differences in {', '.join(after)}", sep="\n")
        sys.exit(bool(found))


if __name__ == "__main__":
    main()

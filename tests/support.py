"""Data that several tests and benchmarks share."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "data"
DATA = ROOT / "tests" / "data"


def unsoda_rows(name):
    with (SHARED / "unsoda" / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def unsoda_curves(name, least=0):
    """{soil: (x, y)} from one of UNSODA's three-column tables."""
    soils = defaultdict(list)
    for row in unsoda_rows(name):
        soil, x, y = row.values()
        soils[soil].append((float(x), float(y)))
    return {soil: tuple(np.array(rows).T) for soil, rows in soils.items() if len(rows) >= least}


def drying_specimen(suction, water, measure="theta", model="", **others):
    """A specimen that has a drying test and, unless `others` add to it, nothing else."""
    from soilcurve.specimen import FitSettings, Specimen, SuctionReading, SwccTest

    rows = tuple(SuctionReading(float(x), float(y)) for x, y in zip(suction, water, strict=True))
    return Specimen(swcc=SwccTest(readings=rows, water=measure, fit=FitSettings(model)), **others)


def regina_clay():
    import soilcurve_resources
    from soilcurve.readers.files import read_specimens
    from soilcurve.readers.questions import Answers

    return read_specimens(soilcurve_resources.EXAMPLE, Answers())[0]


def with_edits(specimen, edits):
    """The specimen with each value of `edits` at its dotted path."""
    from soilcurve.specimen import edited

    for path, value in edits.items():
        specimen = edited(specimen, path, value)
    return specimen

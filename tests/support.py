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

"""Import and analyse an invented batch of 572 specimens and a tenth of it, then the 156 Montana specimens
(target: 10 s) and ten times that. Hohenbrink's drying.csv is read beside a bare csv.reader. Times are CPU seconds.
"""

import csv
import gc
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import xlsxwriter

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from soilcurve.chain.analysis import analyse
from soilcurve.readers.answers.given import Answers
from support import SHARED, read_specimens

MONTANA = SHARED / "lab-files" / "montana-many-soils.csv"


def measure(path):
    start = time.process_time()
    specimens = read_specimens(path, Answers())
    read = time.process_time()
    fitted = sum(analyse(each).swcc is not None for each in specimens)
    end = time.process_time()
    print(
        f"{len(specimens)} specimens, {sum(len(each.swcc.readings) for each in specimens):,} rows, {fitted} fitted: "
        f"import {read - start:.1f} s + analysis {end - read:.1f} s = {end - start:.1f} s"
    )


def write_batch(path, specimens):
    """Van Genuchten curves with noise, of 196 readings each."""
    random = np.random.default_rng(0)
    rows = [("Specimen", "Suction (kPa)", "Volumetric water content (%)")]
    for number in range(specimens):
        a, n = 10 ** random.uniform(0.5, 2), random.uniform(1.2, 2.5)
        suction = np.sort(10 ** random.uniform(-1, 4, 196))
        theta = 5 + 40 * (1 + (suction / a) ** n) ** (1 / n - 1) + random.normal(0, 0.3, 196)
        rows += [(f"BH{number}", *pair) for pair in np.column_stack([suction, theta]).round(4).tolist()]
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows))
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)


def measure_import(path):
    """Cancel is noticed at each report of progress, so the longest gap between two is the longest wait."""
    times = [time.process_time()]
    specimens = read_specimens(path, Answers(), lambda *_: times.append(time.process_time()))
    times.append(time.process_time())
    tracemalloc.start()
    read_specimens(path, Answers())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{path.suffix}, {len(specimens)} specimens: import {times[-1] - times[0]:.2f} s, "
        f"peak {peak / 1e6:.1f} MB, Cancel within {np.diff(times).max():.2f} s"
    )


def against_bare_csv():
    """The best of seven runs of each, in turn. What is kept between reads is cleared before each."""
    path = SHARED / "hohenbrink" / "drying.csv"

    def bare():
        with path.open(newline="") as file:
            rows = csv.reader(file)
            next(rows)
            return [(soil, float(suction), float(theta), method) for soil, suction, theta, method in rows]

    def ours():
        return read_specimens(path, Answers())

    times = {bare: [], ours: []}
    for _ in range(7):
        for work, own in times.items():
            for cached in gc.get_objects():
                if type(cached).__name__ == "_lru_cache_wrapper" and "soilcurve" in cached.__module__:
                    cached.cache_clear()
            gc.collect()
            start = time.process_time()
            work()
            own.append(time.process_time() - start)
    best, least = min(times[ours]), min(times[bare])
    print(
        f"Hohenbrink's drying.csv: {best:.3f} s, {best / least:.1f} times csv.reader with float ({least:.3f} s)"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name in ("batch.xlsx", "batch.csv"):
            path = Path(folder) / name
            write_batch(path, 1)
            analyse(read_specimens(path, Answers())[0])  # loads the libraries
            for specimens in (57, 572):
                write_batch(path, specimens)
                measure_import(path)
                if path.suffix == ".csv":
                    measure(path)
    if not MONTANA.exists():
        sys.exit(f"The rest of this benchmark needs {MONTANA}.")
    against_bare_csv()
    measure(MONTANA)
    headings, *rows = MONTANA.read_text().splitlines()
    with tempfile.TemporaryDirectory() as folder:
        larger = Path(folder) / "ten-times.csv"
        larger.write_text("\n".join([headings, *(f"copy{copy}-{row}" for copy in range(10) for row in rows)]))
        measure(larger)


if __name__ == "__main__":
    main()

"""Time the import of a logger's file of 100,000 rows, an edit after it, and the refusal of a longer file."""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from logged import clock, record, written
from soilcurve import Analysis, InputError, Specimen, SwccTest
from soilcurve.readers.logger.importing import with_logger
from soilcurve.readers.logger.layout import open_logger, proposed_layout
from soilcurve.views.elements import Context
from soilcurve.views.tabs import TABS


def timed(title, work):
    began = time.process_time()
    result = work()
    print(f"{title}: {time.process_time() - began:.3f} s")
    return result


def refusal(path):
    try:
        return open_logger(path)
    except InputError as error:
        return error


def main():
    with tempfile.TemporaryDirectory() as folder:
        seconds, pressures, volumes = record(100_000, noise=0.01)
        headings = "Time,Pressure (kPa),Outflow (mL)"
        path = written(Path(folder, "log.csv"), headings, clock(seconds), pressures, volumes)
        file = timed("Reading the file", lambda: open_logger(path))
        specimen = Specimen(swcc=SwccTest(tare=50.0, dry_mass=150.0, final_w=0.2))
        layout = replace(proposed_layout(file), kind="rising")
        found = timed("Finding its steps and thinning them", lambda: with_logger(specimen, file, layout))
        print(*found.notes)
        timed("Working out tab 2", lambda: TABS["swcc"].view(Analysis(found.specimen), Context()))
        path.write_text(path.read_text() * 5)
        print(timed("Refusing 500,000 rows", lambda: refusal(path)))


if __name__ == "__main__":
    main()

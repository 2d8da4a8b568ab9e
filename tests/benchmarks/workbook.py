"""Export a workbook (target: 2 s for one specimen), and import it again. Times are CPU seconds.

The first export includes loading XlsxWriter.
"""

import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from soilcurve.chain.analysis import analyse
from soilcurve.readers.answers.given import Answers
from soilcurve.writers.workbook import write_workbook
from support import SHARED, read_specimens, regina_clay, with_every_tab

MONTANA = SHARED / "lab-files" / "montana-many-soils.csv"


def measure(title, specimens, path):
    analyses = [analyse(each) for each in specimens]
    start = time.process_time()
    write_workbook(analyses, path)
    written = time.process_time()
    whole = read_specimens(path, Answers()) == specimens
    print(
        f"{title}: export {written - start:.2f} s, {path.stat().st_size / 1e6:.2f} MB; "
        f"import {time.process_time() - written:.2f} s, {'identical' if whole else 'DIFFERENT'}"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.xlsx"
        measure("Regina clay", [regina_clay()], path)
        measure("Regina clay with inputs on every tab", [with_every_tab(regina_clay())], path)
        if MONTANA.exists():
            measure("156 Montana specimens", read_specimens(MONTANA, Answers()), path)


if __name__ == "__main__":
    main()

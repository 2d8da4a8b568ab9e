"""The project's table with 2,000 specimens: how long the window takes to answer, while results are filling in.

Needs a display; on a server, run it under `xvfb-run -s "-screen 0 1366x768x24"`. With `--fill`, it also waits
for every result.
"""

import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soilcurve import Specimen, SuctionReading, SwccTest
from soilcurve.records.project import Project
from soilcurve.records.specimen import Details
from soilcurve.views.project import columns
from soilcurve_app.shell.window import Window

SPECIMENS = 2000
CTRL = Qt.KeyboardModifier.ControlModifier


def invented_project():
    random = np.random.default_rng(1)
    suction = np.geomspace(0.1, 1e4, 14)
    specimens = []
    for number in range(SPECIMENS):
        theta = 0.4 * (1 + (suction / random.uniform(3, 100)) ** 1.6) ** -0.375 + random.normal(0, 0.002, 14)
        test = SwccTest(
            readings=tuple(map(SuctionReading, suction.tolist(), np.abs(theta).tolist())), water="theta"
        )
        details = Details(borehole=f"BH{number // 10}", depth=f"{random.uniform(0, 20):.1f} m")
        specimens.append(Specimen(f"S{number}", swcc=test, details=details, unit=f"Unit {number % 6}"))
    return Project().added(specimens)


def run_until(is_done):
    """Run the event loop, and return the longest time for which it did not answer."""
    loop, ticks = QEventLoop(), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if is_done():
            loop.quit()

    timer = QTimer(interval=10)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def rest(seconds):
    end = time.perf_counter() + seconds
    return run_until(lambda: time.perf_counter() > end)


def measure(title, act, repeats, between=0.03):
    times = []
    for step in range(repeats):
        began = time.perf_counter()
        act(step)
        for _ in range(3):  # layout and painting each take a turn
            QApplication.processEvents()
        times.append(time.perf_counter() - began)
        rest(between)
    print(f"{title}: median {statistics.median(times) * 1000:.0f} ms, longest {max(times) * 1000:.0f} ms")


def work_the_table(page):
    table = page.table
    ks = page.model.columns.index(columns.KS)

    def type_ks(step):
        QTest.keyClick(table, "1")
        editor = table.indexWidget(table.currentIndex())
        QTest.keyClicks(editor, f".{step}e-7")
        QTest.keyClick(editor, Qt.Key.Key_Return)

    def fill_down(step):
        table.select_rows([step], step, ks)
        type_ks(step)
        QApplication.processEvents()
        table.select_rows(range(step, SPECIMENS), step, ks)
        QTest.keyClick(table, Qt.Key.Key_D, CTRL)

    measure("Scroll by a page", lambda step: table.verticalScrollBar().setValue(30 * (step + 1)), 30)
    table.select_rows([900], 900, ks)
    measure("Move the cursor", lambda step: QTest.keyClick(table, Qt.Key.Key_Down), 20)
    measure("Type a ks, with all its keys", type_ks, 10, between=0.5)
    measure("Sort by depth", lambda step: table.sort_asked.emit(4, step % 2 == 0), 4)
    measure("Filter", lambda step: page.filter.setText("" if step % 2 else "bh1"), 4)
    measure("Fill ks down every row", fill_down, 2)


def main():
    application = QApplication([])
    application.setStyle("Fusion")
    with tempfile.TemporaryDirectory() as home:
        window = Window(Path(home))
        window.resize(1366, 740)
        window.show()
        window.activateWindow()
        window.document.reset(invented_project())
        rest(0.3)
        measure("Open the table", lambda step: window.document.show_project(), 1, between=0)
        page = window.main_area.project_page
        began = time.perf_counter()
        run_until(lambda: all(page.model.rows[row].results for row in page.table.rows_in_sight()))
        print(f"Results of the rows in sight: {time.perf_counter() - began:.1f} s")
        work_the_table(page)

        page.plot_button.click()
        began, pending = time.perf_counter(), page.rows.pending
        longest = run_until(lambda: not page.rows.pending) if "--fill" in sys.argv else rest(4)
        rate = (pending - page.rows.pending) / (time.perf_counter() - began)
        print(
            f"Filling in, with the plot shown: {rate:.0f} specimens a second, longest pause {longest * 1000:.0f} ms"
        )
        window.document.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()

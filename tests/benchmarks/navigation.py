"""The time that the window takes to answer with 2,000 specimens in seven soil units, painting included.

Needs a display; on a server, run it under `xvfb-run -s "-screen 0 1366x768x24"`.
"""

import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from soilcurve import edited, example
from soilcurve.records.project import Project
from soilcurve_app.shell.window import Window

SPECIMENS = 2000
UNITS = 7


def timed(title, action):
    began = time.perf_counter()
    action()
    for _ in range(3):  # layout and painting each take a turn
        QApplication.processEvents()
    print(f"{title}: {(time.perf_counter() - began) * 1000:.0f} ms")


def main():
    application = QApplication([])
    application.setStyle("Fusion")
    sand = example("sand")
    specimens = [edited(edited(sand, "name", f"S{at}"), "unit", f"U{at % UNITS}") for at in range(SPECIMENS)]
    with tempfile.TemporaryDirectory() as home:
        window = Window(Path(home))
        window.show()
        document = window.document
        timed("Show the project", lambda: document.reset(Project().added(specimens)))
        timed("Edit a specimen", lambda: document.set("edit", "permeability.ks", 1e-5))
        timed("Select another", lambda: document.show_specimens(900))
        timed("Move it to another unit", lambda: document.move_to_unit("U1"))
        timed("Undo", document.undo_stack.undo)
        timed("Filter", lambda: window.specimens.filter.setText("S9"))
        timed("Clear the filter", window.specimens.filter.clear)
        timed("Select all", window.specimens.list.selectAll)
        timed("Turn to a soil unit, whose curves then follow", lambda: document.show_unit("U0"))
        window.worker.cancel()
        while window.worker.busy:
            QApplication.processEvents()
        document.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()

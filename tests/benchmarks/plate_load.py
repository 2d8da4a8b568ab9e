"""Times one entry in the grid of a large plate load: the edit, and every cell of the grid anew."""

import time

from soilcurve.base.units import Display
from soilcurve.bench.plate_load import PlateLoad
from soilcurve.editing.plate_load import Typed, with_typed
from soilcurve.records.specimen import Specimen, SwccTest, Weighing
from soilcurve.views.plate_load import FIRST_RING_ROW, LoadGrid

RINGS, STEPS, WEIGHINGS_PER_STEP, ENTRIES = 12, 10, 10, 5


def ring(number):
    weighings = tuple(
        Weighing(10.0 * (step + 1), f"2026-03-{step + 1:02} {hour + 8:02}:00", 170 - step - hour / 10)
        for step in range(STEPS)
        for hour in range(WEIGHINGS_PER_STEP)
    )
    return Specimen(f"Ring {number}", swcc=SwccTest(tare=45.0, weighings=weighings))


def main():
    grid = LoadGrid(PlateLoad.of(map(ring, range(RINGS))), Display())
    start = time.process_time()
    for entry in range(ENTRIES):
        edit = with_typed(grid, [Typed(FIRST_RING_ROW + entry, grid.spare_column - 1, "160.05")])
        grid = LoadGrid(PlateLoad.of(edit.specimens), Display())
        assert not grid.flagged
    milliseconds = 1000 * (time.process_time() - start) / ENTRIES
    print(f"{RINGS} rings, {STEPS * WEIGHINGS_PER_STEP} weighings: {milliseconds:.0f} ms for an entry")


if __name__ == "__main__":
    main()

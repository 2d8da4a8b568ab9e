"""The invented pressure-cell tests of `outflow`, as specimens with timed weighings."""

from datetime import datetime, timedelta

import numpy as np

from soilcurve import InitialState, Specimen, SuctionReading, SwccTest
from soilcurve.records.specimen import PermeabilityInputs, Weighing
from truth import outflow

BEGAN = datetime(2026, 3, 2, 9)
VOLUME = np.pi * outflow.DIAMETER**2 / 4 * outflow.HEIGHT / 1000  # cm³
GS, TARE = 2.7, 50.0


def weighing(suction, hours, mass=None):
    return Weighing(float(suction), (BEGAN + timedelta(hours=hours)).strftime("%Y-%m-%d %H:%M"), mass)


def specimen_of(soil, rows, plate_k=outflow.PLATE_K, ks=None, volume=VOLUME):
    """A rigid specimen whose weighings are these rows of (suction, hours, outflow)."""
    porosity = float(soil.theta(0.0))
    solids = GS * (1 - porosity) * volume
    first_mass = round(TARE + solids + float(soil.theta(rows[0][0])) * volume, 2)
    test = SwccTest(
        initial=InitialState(GS),
        readings=tuple(
            SuctionReading(float(suction), method="pressure-plate")
            for suction in sorted({row[0] for row in rows})
        ),
        tare=TARE,
        dry_mass=TARE + solids,
        ring_diameter=outflow.DIAMETER,
        ring_height=outflow.HEIGHT,
        trimmed_mass=TARE + solids + porosity * volume,
        weighings=tuple(
            weighing(suction, hours, round(first_mass - grams, 2)) for suction, hours, grams in rows
        ),
        plate_k=plate_k,
        plate_thickness=outflow.PLATE_THICKNESS,
    )
    return Specimen(name=soil.kind, swcc=test, permeability=PermeabilityInputs(ks))

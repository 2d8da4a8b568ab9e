"""The invented pressure-cell tests of `outflow`, as specimens with timed weighings."""

from datetime import datetime, timedelta

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from soilcurve import (
    InitialState,
    ShrinkageReading,
    ShrinkageTest,
    Specimen,
    SuctionReading,
    SwccTest,
    edited,
)
from soilcurve.records.specimen import PermeabilityInputs, Weighing
from truth import outflow

BEGAN = datetime(2026, 3, 2, 9)
VOLUME = np.pi * outflow.DIAMETER**2 / 4 * outflow.HEIGHT / 1000  # cm³
GS, TARE = 2.7, 50.0


def weighing(suction, hours, mass=None):
    mass = None if mass is None else float(mass)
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


def steady_rows(
    k, total=2.0, suctions=(100, 200), plate_k=outflow.PLATE_K, hours=outflow.FIRST_DAY, loss=0.0
):
    """Rows for steps of constant diffusivity, by Kunze and Kirkham's series. Each gives `total` g, and has its own `k`.

    `loss` is a steady one, in g a day.
    """
    height, area = outflow.HEIGHT / 1000, VOLUME * 1e-6 / (outflow.HEIGHT / 1000)
    rows = [(suctions[0], 0.0, 0.0)]
    for start, end, step_k in zip(suctions, suctions[1:], np.atleast_1d(k), strict=False):
        a = step_k / height * outflow.PLATE_THICKNESS / 1000 / plate_k
        x = np.array(
            [
                brentq(lambda x, a=a: a * x * np.sin(x) - np.cos(x), n * np.pi, (n + 0.5) * np.pi)
                for n in range(200)
            ]
        )
        diffusivity = step_k * (end - start) / outflow.KPA_PER_M / (total * 1e-6 / (area * height))
        _, began, before = rows[-1]
        for hour in hours:
            terms = (
                2
                * np.exp(-(x**2) * diffusivity * hour * 3600 / height**2)
                / (x**2 * (a + 1 / np.sin(x) ** 2))
            )
            rows.append((end, began + hour, before + total * (1 - terms.sum()) + loss * hour / 24))
    return rows


def steady_specimen(k, ks=None, **options):
    return specimen_of(
        outflow.random_soil(0), steady_rows(k, **options), options.get("plate_k", outflow.PLATE_K), ks
    )


def shrinking_test(seed, isotropic):
    """A saturated clay that loses as much volume as water: the specimen, and its true k against suction.

    Darcy's law is solved in slices of the solids, each with its own height and area.
    """
    random = np.random.default_rng(seed)
    top, scale = random.uniform(1.0, 1.6), 10 ** random.uniform(1.0, 1.6)
    ks, power = 10 ** random.uniform(-9.7, -9.0), random.uniform(3, 5)
    steps, slices = (12, 25, 50, 100, 200, 400), 16

    def void_ratio(suction):
        return top * (1 + suction / scale) ** -0.2

    def k(suction):
        return ks * (void_ratio(suction) / top) ** power

    solids = VOLUME * 1e-6 / (1 + top)  # m³
    area = VOLUME * 1e-6 / (outflow.HEIGHT / 1000)

    def rates(_, suction, applied):
        shrunk = (1 + void_ratio(suction)) / (1 + top)
        areas = area * shrunk ** (2 / 3 if isotropic else 0)
        half = solids / slices * (1 + void_ratio(suction)) / areas**2 / 2 / k(suction)
        plate = outflow.PLATE_THICKNESS / 1000 / outflow.PLATE_K / areas[0]
        down = -np.diff(np.r_[applied, suction]) / outflow.KPA_PER_M / (np.r_[plate, half[:-1]] + half)
        storage = solids / slices * 0.2 * void_ratio(suction) / (scale + suction)
        return (down - np.r_[down[1:], 0]) / storage

    state, rows = np.full(slices, float(steps[0])), [(steps[0], 0.0, 0.0)]
    seconds = 3600.0 * np.array(outflow.FIRST_DAY)
    for applied in steps[1:]:
        run = solve_ivp(rates, (0, seconds[-1]), state, "LSODA", seconds, args=(applied,), rtol=1e-6)
        state, began = run.y[:, -1], rows[-1][1]
        grams = (void_ratio(steps[0]) - void_ratio(run.y).mean(axis=0)) * solids * 1e6
        grams += random.normal(0, 0.01, len(grams))
        rows += [(applied, began + hour, each) for hour, each in zip(outflow.FIRST_DAY, grams, strict=True)]

    soil = outflow.Soil("slurry", scale, lambda suction: void_ratio(suction) / (1 + top), k)
    specimen = specimen_of(soil, rows)
    w = np.linspace(top / GS, 0, 10)
    e = 0.35 * ((w * GS / 0.35) ** 12 + 1) ** (1 / 12)
    initial = InitialState(GS, top / GS, 1000 * (GS + top) / (1 + top))
    shrinkage = ShrinkageTest(initial, tuple(map(ShrinkageReading, w.tolist(), e.tolist())))
    return edited(specimen, "shrinkage", shrinkage), k

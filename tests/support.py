"""Data that several tests and benchmarks share."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "data"
DATA = ROOT / "tests" / "data"


def unsoda_rows(name):
    return shared_rows("unsoda", name)


def shared_rows(source, name):
    with (SHARED / source / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def shared_curves(source, name, x, y):
    """Each soil's two columns, by rising x."""
    found = defaultdict(list)
    for row in shared_rows(source, name):
        found[row["soil"]].append((float(row[x]), float(row[y])))
    return {soil: np.array(sorted(pairs)).T for soil, pairs in found.items()}


def unsoda_curves(name, least=0):
    """{soil: (x, y)} from one of UNSODA's three-column tables."""
    soils = defaultdict(list)
    for row in unsoda_rows(name):
        soil, x, y = row.values()
        soils[soil].append((float(x), float(y)))
    return {soil: tuple(np.array(rows).T) for soil, rows in soils.items() if len(rows) >= least}


def drying_specimen(suction, water, measure="theta", model="", **others):
    """A specimen that has a drying test and, unless `others` add to it, nothing else."""
    from soilcurve.records.specimen import FitSettings, Specimen, SuctionReading, SwccTest

    rows = tuple(SuctionReading(float(x), float(y)) for x, y in zip(suction, water, strict=True))
    return Specimen(swcc=SwccTest(readings=rows, water=measure, fit=FitSettings(model)), **others)


def shared_sites(source):
    """The specimens of each site of a HYPROP data set, with any ks and their measured k. Each site is a soil unit."""
    from soilcurve.records.specimen import PermeabilityInputs, PermeabilityReading

    drying = shared_curves(source, "drying", "suction_kpa", "theta")
    measured = shared_curves(source, "conductivity", "suction_kpa", "k_m_per_s")
    sites = defaultdict(list)
    for row in shared_rows(source, "soils"):
        name, site = row["soil"], row["site"]
        suction, theta = drying[name]
        pairs = measured[name].T.tolist() if name in measured else []
        readings = tuple(PermeabilityReading(at, k) for at, k in pairs if at > 0 and k > 0)
        flow = PermeabilityInputs(float(row.get("ksat_m_per_s") or 0) or None, readings=readings)
        sites[site].append(
            drying_specimen(suction[theta > 0], theta[theta > 0], name=name, unit=site, permeability=flow)
        )
    return dict(sites)


def piedmont_soils():
    """Each of Tang, Borden and Gabr's soils as a specimen of index tests, with θ(ψ) by their Fredlund-Xing fit."""
    from soilcurve.records.specimen import GradingInputs, IndexTests, SieveReading, Specimen

    for row in shared_rows("piedmont-residual", "soils"):
        value = {key: float(text) for key, text in row.items() if key not in ("tube", "uscs", "aashto")}
        fines, clay = value["passing_0.075_percent"] / 100, value["passing_0.002_percent"] / 100
        liquid = value["liquid_limit_percent"] / 100
        plastic = liquid - value["plasticity_index_percent"] / 100
        index = IndexTests(liquid, plastic, dry_density=1000 * value["dry_density"], gs=value["gs"])
        sieves = SieveReading(2.0, 1.0), SieveReading(0.075, fines), SieveReading(0.002, clay)

        def theta(suction, value=value):
            correction = 1 - np.log1p(suction / 3000) / np.log1p(1e6 / 3000)
            return (
                value["theta_s"]
                * correction
                / np.log(np.e + (suction / value["a_kpa"]) ** value["n"]) ** value["m"]
            )

        yield Specimen(row["tube"], grading=GradingInputs(sieves), index=index), theta


def utrecht_clay(last_suction=np.inf):
    """Hiruma's soft clay as a specimen, and its suctions, moisture ratios and void ratios."""
    from soilcurve.records.specimen import InitialState, ShrinkageReading, ShrinkageTest

    columns = np.array([[*map(float, row.values())] for row in shared_rows("utrecht-clay", "drying")]).T
    suction, moisture_ratio, void_ratio = columns
    gs, given = 2.32, suction <= last_suction
    w = moisture_ratio / gs
    shrinkage = ShrinkageTest(InitialState(gs), tuple(map(ShrinkageReading, w.tolist(), void_ratio.tolist())))
    return drying_specimen(suction[given], w[given], "w", shrinkage=shrinkage), columns


def regina_clay():
    import soilcurve

    return soilcurve.example()


def as_published():
    """Regina clay with ψr held at 1000 kPa, as the paper has it."""
    from soilcurve.records.specimen import ParameterSetting

    return with_edits(regina_clay(), {"swcc.fit.parameters": (ParameterSetting("psi_r", 1000.0),)})


def with_edits(specimen, edits):
    """The specimen with each value of `edits` at its dotted path."""
    from soilcurve.records.specimen import edited

    for path, value in edits.items():
        specimen = edited(specimen, path, value)
    return specimen


def with_every_tab(specimen):
    """Regina clay with invented inputs on all of the later tabs."""
    from soilcurve.records import specimen as records

    suctions = (20.0, 100.0, 300.0, 1000.0, 3000.0)
    return with_edits(
        specimen,
        {
            "permeability": records.PermeabilityInputs(
                1e-9,
                readings=tuple(
                    map(records.PermeabilityReading, suctions, (8e-10, 3e-10, 6e-11, 4e-12, 2e-13))
                ),
                oedometer=tuple(map(records.OedometerReading, (0.9, 0.7, 0.55), (1e-9, 3e-10, 1e-10))),
            ),
            "strength": records.StrengthInputs(
                5.0,
                22.0,
                50.0,
                readings=tuple(map(records.StrengthReading, suctions, (33.0, 60.0, 100.0, 150.0, 200.0))),
            ),
            "hysteresis": records.HysteresisInputs(
                readings=tuple(map(records.SuctionReading, suctions, (0.26, 0.17, 0.11, 0.075, 0.055))),
                natural_water=0.15,
                profile=tuple(map(records.DepthReading, (1.0, 2.0), (0.12, 0.14))),
            ),
            "grading.readings": tuple(
                map(
                    records.SieveReading,
                    (2.0, 0.5, 0.1, 0.02),
                    (1.0, 0.7, 0.2, 0.05),
                    (0.0, 30.0, 50.0, 15.0),
                )
            ),
        },
    )


def libreoffice_converted(path, folder, suffix="xlsx"):
    """`path` as headless LibreOffice saves it in `folder`. Without LibreOffice, skips; in CI, fails."""
    import os
    import shutil
    import subprocess

    import pytest

    program = shutil.which("soffice")
    if program is None:
        give_up = pytest.fail if os.environ.get("SOILCURVE_CI") else pytest.skip
        give_up("LibreOffice (soffice) is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return folder / f"{path.stem}.{suffix}"


def read_specimens(path, answers, *progress):
    from soilcurve.readers.files import read_project

    return list(read_project(path, answers, *progress).specimens)

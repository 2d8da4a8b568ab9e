"""Real plastic soils that took no part in any calibration: twelve residual silts, and one soft clay.

The residual soils are given as Fredlund-Xing fits to tests that reached 480 kPa, so those fits stand for the readings.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import soilcurve
from soilcurve.base.errors import CannotRun
from soilcurve.properties.estimates.in_use import own_estimate
from soilcurve.properties.estimates.named import ESTIMATORS
from support import SHARED, piedmont_soils, utrecht_clay

SUCTIONS = np.geomspace(1, 480, 12)  # kPa


def residual_soils():
    misses, inside = {key: [] for key in ("calibrated", *ESTIMATORS)}, []
    for specimen, measured in piedmont_soils():
        analysis, theta = soilcurve.analyse(specimen), measured(SUCTIONS)
        soil = analysis.index_soil
        own = own_estimate(soil, analysis.as_entered).curve
        misses["calibrated"].append(own.theta(SUCTIONS) - theta)
        inside.append((own.lower(SUCTIONS) <= theta) & (theta <= own.upper(SUCTIONS)))
        for key, estimator in ESTIMATORS.items():
            try:
                found = estimator.estimate(soil)
            except CannotRun:
                continue
            misses[key].append((found.porosity or soil.porosity) * found.saturation(SUCTIONS) - theta)
    print("Piedmont residual soils: median RMSE and bias, in points of θ")
    for key, found in misses.items():
        if found:
            errors = np.sqrt(np.mean(np.square(found), axis=1))
            error, bias = 100 * np.median(errors), 100 * np.median(np.mean(found, axis=1))
            print(f"  {key:<17}{len(found):>3}{error:>6.1f}{bias:>+6.1f}")
    print(f"  The calibrated estimate's 90 % band holds {np.mean(inside):.0%}")


def caution_codes(analysis):
    return [each.code for each in analysis.warnings if each.level != "note"]


def soft_clay():
    for title, last in (("all readings", np.inf), ("suctions up to 92 kPa", 92.0)):
        specimen, (suction, moisture_ratio, void_ratio) = utrecht_clay(last)
        analysis = soilcurve.analyse(specimen)
        print(f"Utrecht clay, {title}: {caution_codes(analysis)}")
        if analysis.air_entry is None:
            print(f"  {analysis.reasons['air_entry']}")
            continue
        found, given = soilcurve.tabulate(analysis, suction), suction <= last
        misses = np.array([found["void_ratio"] - void_ratio, found["w"] * 2.32 - moisture_ratio])[:, given]
        print(f"  RMSE in e and in the moisture ratio: {np.sqrt(np.mean(misses**2, axis=1)).round(3)}")
        print(
            f"  air entry {analysis.air_entry.suction:.0f} kPa, extrapolated: {analysis.air_entry.extrapolated}"
        )
    rigid = soilcurve.analyse(soilcurve.edited(utrecht_clay()[0], "shrinkage", soilcurve.ShrinkageTest()))
    print(f"Without its shrinkage: {rigid.air_entry.suction:.0f} kPa, {caution_codes(rigid)}")


if __name__ == "__main__":
    if not SHARED.exists():
        sys.exit(f"This benchmark needs the data sets in {SHARED}.")
    residual_soils()
    soft_clay()

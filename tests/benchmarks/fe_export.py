"""FE exports: time for one specimen, errors in OpenGeoSys, and table errors on UNSODA.

Run as `python tests/benchmarks/fe_export.py`. It exits with 1 if a target is missed.
"""

import platform
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.writers.fe import column, decks
from core.writers.fe.soils import ENOUGH_ROWS, SOILS, TABLE_TARGETS, analysed
from soilcurve.chain.analysis import analyse
from soilcurve.models import EQUATIONS
from soilcurve.records.specimen import PermeabilityInputs
from soilcurve.writers.fe import TARGETS, Options, export
from support import SHARED, drying_specimen, unsoda_curves


def timed(analysis, target, rows=None):
    start = time.process_time()
    exported = export([analysis], target, Options(rows=rows))
    return exported, time.process_time() - start


def export_times():
    print("CPU time of one export, in ms: slowest of the test soils, with and without a limit of 20 rows")
    slowest = {
        target: max(timed(analysed(soil), target, rows)[1] for soil in SOILS for rows in (None, 20))
        for target in TARGETS
    }
    print(*(f"  {target:12}{1000 * seconds:6.0f}" for target, seconds in slowest.items()), sep="\n")
    return max(slowest.values()) <= 0.2


def solver_errors():
    if not find_spec("ogs"):
        print("OpenGeoSys is not installed, so its runs are left out.")
        return True
    print("OpenGeoSys: hydrostatic S, steady suction (%), water balance (%)")
    met = True
    for soil in SOILS:
        analysis = analysed(soil)
        still = max(
            column.hydrostatic_error(analysis, carry) for carry in ("theta-initial", "theta", "saturation")
        )
        steady = max(column.steady_error(analysis, inflow) for inflow in (0.3, 0.01))
        balance = column.balance_error(analysis)
        print(f"  {soil:26}{still:9.5f}{100 * steady:7.2f}{100 * balance:7.2f}")
        met &= still <= 0.005 and max(steady, abs(balance)) <= 0.01
    kaolin = analysed("Kaolin, flexible")
    for start in (0.10, 0.25, 0.90):
        balance = column.balance_error(kaolin, float(kaolin.s_swcc.curve.suction(start)))
        print(f"  {f'Flexible, from S = {start:.0%}':42}{100 * balance:7.2f}")
        met &= abs(balance) <= 0.01
    return met


def unsoda_errors():
    """Each soil with the default equation, and with one of all the equations in turn. k_s is invented."""
    if not SHARED.exists():
        print("The UNSODA data are not here, so they are left out.")
        return True
    models, soils = list(EQUATIONS), unsoda_curves("drying", 6).values()
    analyses = [
        analyse(drying_specimen(suction, theta, model=model, permeability=PermeabilityInputs(1e-5)))
        for index, (suction, theta) in enumerate(soils)
        for model in ("", models[index % len(models)])
    ]
    analyses = [each for each in analyses if each.permeability]
    print(f"UNSODA, {len(analyses)} fits of {len(soils)} soils: largest error in S and log10 k, rows and ms")
    met = True
    for target in TABLE_TARGETS:
        results = []
        for analysis in analyses:
            exported, seconds = timed(analysis, target, ENOUGH_ROWS.get(target))
            deck, errors = decks.measured_errors(exported, analysis, target, TARGETS[target].default_carry)
            results.append([*errors, max(deck.water.shape[1], deck.k.shape[1]), seconds])
        in_s, in_k, rows, seconds = np.max(results, axis=0)
        print(f"  {target:12}{in_s:9.5f}{in_k:8.4f}{rows:6.0f}{1000 * seconds:6.0f}")
        met &= in_s <= 0.002 and in_k <= 0.02 and seconds <= 0.2
    return met


if __name__ == "__main__":
    print(platform.platform(), "Python", platform.python_version())
    sys.exit(0 if all([export_times(), solver_errors(), unsoda_errors()]) else 1)

"""How well the recommended permeability function predicts the k that it was not given.

Each soil is predicted with the matrix estimate's constants and errors calibrated on other sites only. An error is
the median over soils of the root-mean-square error in log10 k, at the readings that were held back.
"""

import sys
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from permeability import FOLDS, SHARES, calibrate, folds, load, load_classic, load_hyprop, rmse

from soilcurve.properties.permeability import matrix
from soilcurve.properties.permeability.evidence import MATRIX_ERRORS, MatrixErrors
from soilcurve.properties.permeability.kriging import READING_ERROR, binned
from soilcurve.properties.permeability.structure import CRACKS_DRAINED
from soilcurve.records.notices import Log
from soilcurve.records.specimen import PermeabilityReading
from support import SHARED

THINNED = 8  # readings of a soil in the calibration
FREEDOM = 8
GIVEN = {
    "nothing": lambda count: [],
    "the middle reading": lambda count: [count // 2],
    "the driest reading": lambda count: [count - 1],
    "three readings": lambda count: [0, count // 2, count - 1],
}


def residuals(soil, constants):
    """log10 ψ and the misses of the matrix estimate at a few readings beyond the cracks, padded with NaN."""
    drained = soil.suction > CRACKS_DRAINED
    logs, misses = binned(soil.suction[drained], (soil.k / soil.estimated(constants))[drained])
    kept = np.unique(np.linspace(0, len(logs) - 1, THINNED).round().astype(int)) if len(logs) else []
    return [np.pad(each[kept], (0, THINNED - len(kept)), constant_values=np.nan) for each in (logs, misses)]


def calibrate_errors(soils, constants):
    """By maximum likelihood, under Student's t."""
    logs, misses = np.transpose([residuals(soil, constants) for soil in soils], (1, 0, 2))
    used = np.isfinite(logs)
    logs, misses, counts = np.nan_to_num(logs), np.nan_to_num(misses), used.sum(axis=1)
    is_dense = np.array([soil.is_dense for soil in soils])
    sources = [soil.source for soil in soils]
    shares = np.array([SHARES[source] / sources.count(source) for source in sources])
    centred, distance = logs - 1.3, np.abs(logs[:, :, None] - logs[:, None, :])

    def cost(values):
        errors = MatrixErrors(*values)
        signal = errors.level**2 + errors.slope**2 * centred[:, :, None] * centred[:, None, :]
        signal = signal + errors.local**2 * np.exp(-((distance / errors.reach) ** 1.5) / 2)
        signal *= np.where(is_dense, errors.dense**2, 1.0)[:, None, None] * (
            used[:, :, None] & used[:, None, :]
        )
        covariance = signal + np.eye(THINNED) * np.where(used, READING_ERROR**2, 1.0)[:, :, None]
        left = (misses - errors.tilt * (np.clip(logs, -1, 3) - 1.3)) * used
        surprise = (left * np.linalg.solve(covariance, left[..., None])[..., 0]).sum(axis=1)
        return shares @ (np.linalg.slogdet(covariance)[1] + (FREEDOM + counts) * np.log1p(surprise / FREEDOM))

    limits = [(0.05, 2)] * 4 + [(-1, 1), (0.1, 2)]
    return MatrixErrors(*minimize(cost, [0.5, 0.5, 0.5, 1.0, 0.0, 1.0], bounds=limits).x)


def trial(soil, given, condition, calibration, with_ks=True):
    """The error at the readings held back, the share of them inside the band, and the error that is stated."""
    order = np.argsort(soil.suction, kind="stable")
    shown = order[GIVEN[given](len(order))]
    hidden = np.setdiff1d(order, shown)
    readings = tuple(map(PermeabilityReading, soil.suction[shown].tolist(), soil.k[shown].tolist()))
    permeability = soil.analysis(
        ks=soil.ks if with_ks else None, readings=readings, condition=condition
    ).permeability
    constants, errors = calibration
    evidence = replace(permeability.predictor.evidence, constants=constants, errors=errors)
    flow = replace(permeability.predictor, evidence=evidence).recommended(Log())
    suction, k = soil.suction[hidden], soil.k[hidden]
    lower, upper = flow.band(suction)
    return rmse(np.log10(k / flow.k(suction))), np.mean((lower <= k) & (k <= upper)), flow.typical_error


def report(title, soils, calibrations, cases, with_ks=True):
    found = {
        case: np.array([trial(soil, *case, calibrations[soil], with_ks) for soil in soils]) for case in cases
    }
    for (given, condition), results in found.items():
        errors, inside, stated = results.T
        worse = errors - found[cases[0]][:, 0] > 1
        label = f"{title}, {given} as {condition}" if condition else f"{title}, {given}"
        print(
            f"{label:<56}{len(soils):>6}{np.median(errors):>8.2f}"
            f"{np.quantile(errors, 0.9):>7.2f}{np.median(stated):>8.2f}{inside.mean():>8.1%}{worse.sum():>7}"
        )


def main():
    soils = [*load(), *load_hyprop("hohenbrink"), *load_hyprop("montana")]
    fold, by_fold = folds(soils), []
    for out in range(FOLDS):
        others = [soil for soil in soils if fold[soil] != out]
        constants = calibrate(others)
        by_fold.append((constants, calibrate_errors(others, constants)))
    calibrations = {soil: by_fold[fold[soil]] for soil in soils}
    cases = [("nothing", "undisturbed"), *((given, "") for given in GIVEN)]
    print(f"{'Given':<56}{'soils':>6}{'median':>8}{'90 %':>7}{'stated':>8}{'in band':>8}{'worse':>7}")
    for source in SHARES:
        own = [soil for soil in soils if soil.source == source]
        if with_ks := [soil for soil in own if soil.ks]:
            report(f"{source}, ks", with_ks, calibrations, cases)
        report(f"{source}, no ks", own, calibrations, [cases[0], *cases[3:]], with_ks=False)
    for soil in load_classic():
        if soil.ks:
            report(soil.site, [soil], {soil: (matrix.CONSTANTS, MATRIX_ERRORS)}, [cases[0], cases[3]])
    print("'worse' counts soils whose error is over 1 above that of the group's first row.")
    fitted = calibrate_errors(soils, matrix.CONSTANTS)
    print("MatrixErrors", np.round(astuple(fitted), 2), "in use", astuple(MATRIX_ERRORS))


if __name__ == "__main__":
    if not SHARED.exists():
        sys.exit(f"This benchmark needs the data sets in {SHARED}.")
    main()

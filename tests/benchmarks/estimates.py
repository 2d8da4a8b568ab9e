"""Calibrate the estimate of θ from grading and density, and measure it against Rosetta 3 on sites left out.

python tests/benchmarks/estimates.py            the errors
python tests/benchmarks/estimates.py --write    also rewrite the shipped constants, from all the soils
"""

import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import msgspec
import numpy as np
from rosetta import rosetta
from scipy.optimize import minimize

sys.path.insert(0, str(Path(__file__).parents[1]))

from soilcurve.properties.estimates import calibrated
from soilcurve.properties.estimates.calibrated import LOGS, SIZES, Calibration, basis, bounded, features
from support import shared_curves, shared_rows

SETS = ("unsoda", "hohenbrink")
FOLDS = 8
RIDGES = np.array([1e-4, *[0.2] * 7, *[3.0] * 10])  # on the constant, the linear terms and the quadratic ones
ROUGHNESS = 5.0  # the same on differences between knots, as a multiple
ERRORS_FROM = (0.02, 0.03, 3.0, 0.01, 0.1, 0.7, 100.0, 1.5, 0.015, 3.0)


@dataclass(eq=False)
class Soil:
    source: str
    site: str
    density: float
    sizes: np.ndarray
    passing: np.ndarray
    suction: np.ndarray
    theta: np.ndarray

    def passes(self, sizes):
        found = np.interp(np.log([*sizes, 2.0]), np.log(self.sizes), self.passing)
        return found[:-1] / found[-1]


def thinned(suction, theta):
    """One median for each quarter of a log cycle."""
    quarter = np.floor(4 * np.log10(suction))
    return np.array(
        [[np.median(each[quarter == at]) for at in np.unique(quarter)] for each in (suction, theta)]
    )


def soils(source):
    """Those with six readings, a dry density and a grading down to clay."""
    drying = shared_curves(source, "drying", "suction_kpa", "theta")
    gradings = shared_curves(source, "grading", "diameter_mm", "fraction_passing")
    for row in shared_rows(source, "soils"):
        name = row["soil"]
        if not (row["bulk_density"] and name in drying and name in gradings):
            continue
        (suction, theta), (sizes, passing) = drying[name], gradings[name][:, gradings[name][0] > 0]
        if len(suction) >= 6 and sizes[0] <= 0.0021:
            passing = np.minimum(np.maximum.accumulate(passing), 1.0)
            readings = thinned(np.maximum(suction, 0.01), theta)
            site = row.get("site") or name[:-1]
            yield Soil(source, site, 1000 * float(row["bulk_density"]), sizes, passing, *readings)


def folds(every):
    sites = sorted({each.site for each in every})
    return np.array([sites.index(each.site) % FOLDS for each in every])


def regression(own, every):
    """Each soil counts once, a site by the root of its soils, and a soil that fits badly less."""
    designs = [np.column_stack([np.interp(np.log10(s.suction), LOGS, b) for b in basis().T]) for s in every]
    normals = np.array([(each.T @ each / len(each)).ravel() for each in designs])
    sums = np.array([each.T @ s.theta / len(each) for each, s in zip(designs, every, strict=True)])
    terms, knots, sizes = own.shape[1], sums.shape[1], Counter(each.site for each in every)
    steps = np.diff(np.eye(knots), axis=0)
    penalty = np.kron(np.diag(RIDGES), np.eye(knots) + ROUGHNESS * steps.T @ steps)
    weights = by_site = np.array([sizes[each.site] ** -0.5 for each in every])
    for _ in range(2):
        weighted = own * (weights / weights.mean())[:, None]
        normal = (weighted[:, :, None] * own[:, None, :]).reshape(len(own), -1).T @ normals
        normal = normal.reshape(terms, terms, knots, knots).transpose(0, 2, 1, 3).reshape(penalty.shape)
        found = np.linalg.solve(normal + penalty, (weighted.T @ sums).ravel()).reshape(terms, knots)
        misses = [
            np.mean((d @ at - s.theta) ** 2) for d, at, s in zip(designs, own @ found, every, strict=True)
        ]
        weights = by_site / (1 + np.array(misses) / 0.04**2)
    return found


def error_constants(every, means):
    """By the greatest likelihood of at most eight readings of each soil."""
    logs, theta, fall, misses = np.zeros((4, len(every), 8))
    logs += 6  # a soil with fewer is filled up at the dry end, where there is no error
    for at, (soil, mean) in enumerate(zip(every, means, strict=True)):
        kept = np.unique(np.linspace(0, len(soil.theta) - 1, 8).round().astype(int))
        x, place = np.log10(soil.suction[kept]), (at, slice(len(kept)))
        logs[place], theta[place] = x, np.interp(x, LOGS, mean)
        fall[place], misses[place] = (
            np.interp(x, LOGS, -np.gradient(mean, LOGS)),
            soil.theta[kept] - theta[place],
        )

    def cost(constants):
        spread = calibrated.covariance(logs, theta, fall, np.exp(constants))
        spread += calibrated.READING_ERROR**2 * np.eye(8)
        squares = misses * np.linalg.solve(spread, misses[..., None])[..., 0]
        return (np.linalg.slogdet(spread)[1].sum() + squares.sum()) / len(every)

    return np.exp(minimize(cost, np.log(ERRORS_FROM), method="L-BFGS-B", options={"ftol": 1e-5}).x)


def calibrate(every):
    """The errors are those of sites left out in turn, since a regression flatters its own soils."""
    raw = np.array([calibrated.properties(each.passes(SIZES), each.density) for each in every])
    clay, fines = np.array([each.passes(SIZES[[0, 3]]) for each in every]).T
    powers = np.log(clay[clay > 0] / fines[clay > 0]) / np.log(SIZES[0] / SIZES[3])
    scales = [
        each.round(4).tolist()
        for each in (*np.quantile(raw, [0.005, 0.995], axis=0), raw.mean(0), raw.std(0))
    ]
    constants = Calibration(
        *scales, [], [], (round(float(np.median(powers)), 4), round(float(powers.std()), 4))
    )
    own, fold = np.array([features(each, constants) for each in raw]), folds(every)
    means = np.zeros((len(every), len(LOGS)))
    for out in range(FOLDS):
        found = regression(
            own[fold != out], [each for each, at in zip(every, fold, strict=True) if at != out]
        )
        means[fold == out] = own[fold == out] @ found @ basis().T
    means = [bounded(mean, 1 - each.density / 2650) for mean, each in zip(means, every, strict=True)]
    coefficients, errors = regression(own, every).round(6), error_constants(every, means).round(5)
    return msgspec.structs.replace(constants, coefficients=coefficients.tolist(), errors=errors.tolist())


def rosetta_theta(soil):
    clay, fines = 100 * soil.passes([0.002, 0.05])
    dry, wet, alpha, n, *_ = rosetta(3, [[100 - fines, fines - clay, clay, soil.density / 1000]])[0][0]
    return dry + (wet - dry) * (1 + (alpha * soil.suction / 0.0980665) ** n) ** (1 / n - 1)


def scored(soil, constants, near, sieves, peer):
    """Our RMSE, Rosetta's, and the share inside the band. The readings that were given are not scored.

    `sieves` are the sizes that are given, or the finest of them.
    """
    given = np.isin(
        np.arange(len(soil.theta)), [np.abs(np.log(soil.suction / each)).argmin() for each in near]
    )
    sizes = np.array(sieves) if isinstance(sieves, tuple) else np.unique(np.maximum(soil.sizes, sieves))
    passing = np.interp(np.log(sizes), np.log(soil.sizes), soil.passing)
    found = calibrated.calibrated_estimate(
        sizes, passing, soil.density, soil.suction[given], soil.theta[given], constants=constants
    )
    suction, theta = soil.suction[~given], soil.theta[~given]
    inside = (found.lower(suction) <= theta) & (theta <= found.upper(suction))
    return *(
        np.sqrt(np.mean((each - theta) ** 2)) for each in (found.theta(suction), peer[~given])
    ), inside.mean()


def main():
    every = [soil for source in SETS for soil in soils(source)]
    fold, peers = folds(every), [rosetta_theta(each) for each in every]
    left_out = [
        calibrate([s for s, at in zip(every, fold, strict=True) if at != out]) for out in range(FOLDS)
    ]
    print(f"{len(every)} soils from {len({each.site for each in every})} sites; median RMSE in points of θ")
    for title, near, finest in (
        ("No reading", (), 0),
        ("No reading, sieves only", (), 0.063),
        ("No reading, three sizes", (), (0.002, 0.075, 2.0)),
        ("One, near 33 kPa", (33,), 0),
        ("Two, near 6 and 300 kPa", (6, 300), 0),
    ):
        scores = np.array(
            [
                scored(s, left_out[at], near, finest, peer)
                for s, at, peer in zip(every, fold, peers, strict=True)
            ]
        )
        for source in SETS:
            ours, theirs, inside = scores[[each.source == source for each in every]].T
            ours, theirs = 100 * np.median(ours), 100 * np.median(theirs)
            print(
                f"{title:<26}{source:<12}{ours:.2f} against {theirs:.2f}: "
                f"{1 - ours / theirs:.0%} below Rosetta; the band holds {inside.mean():.1%}"
            )
    began = time.process_time()
    for soil, peer in zip(every, peers, strict=True):
        scored(soil, left_out[0], (33,), 0, peer)
    print(f"One estimate, with its band: {(time.process_time() - began) / len(every) * 1000:.1f} ms")
    if "--write" in sys.argv:
        text = msgspec.json.encode(calibrate(every)).replace(b',"', b',\n"').replace(b"],[", b"],\n[")
        (Path(calibrated.__file__).parent / "calibration.json").write_bytes(text + b"\n")


if __name__ == "__main__":
    main()

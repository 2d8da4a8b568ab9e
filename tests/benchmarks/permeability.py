"""Calibrates the matrix estimate, and measures each permeability method's error on UNSODA.

An error is the median over soils of the root-mean-square error in log10 k. For the matrix estimate, each soil
is predicted with constants from other sites. `--matrix` leaves out the other methods.
"""

import csv
import sys
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from soilcurve.chain.analysis import Analysis
from soilcurve.properties.permeability import matrix
from soilcurve.properties.permeability.inputs import DEFAULT_MINIMUM
from soilcurve.properties.permeability.methods import INTEGRAL_BAND, METHODS
from soilcurve.records.specimen import PermeabilityInputs
from support import SHARED, drying_specimen, unsoda_curves, unsoda_rows

FOLDS = 5
SHARES = {"unsoda": 4, "hohenbrink": 1, "montana": 1}
"""Each set's weight in the calibration. UNSODA has the most laboratories, and the widest range of suction."""
MOST_READINGS = 10  # of a soil's k in the calibration; every reading is scored


@dataclass(eq=False)
class Soil:
    site: str
    drying: tuple
    suction: np.ndarray
    k: np.ndarray
    ks: float | None
    source: str = "unsoda"

    def analysis(self, model="", **inputs):
        return Analysis(drying_specimen(*self.drying, model=model, permeability=PermeabilityInputs(**inputs)))

    @cached_property
    def fitted(self):
        return self.analysis()

    @cached_property
    def terms(self):
        """ψ, θ and I at saturation and then at each reading."""
        psi, theta, integral = matrix.matrix_terms(self.fitted.functions)
        at = np.append(psi[0], self.suction)
        logs = (np.interp(np.log(at), np.log(psi), np.log(each + 1e-300)) for each in (theta, integral))
        return np.array([at, *map(np.exp, logs)])

    @property
    def is_dense(self):
        return len(self.drying[0]) >= matrix.DENSE_READINGS

    def estimated(self, constants):
        return np.maximum(matrix.matrix_k(*self.terms, constants)[1:], DEFAULT_MINIMUM)

    def misses(self, predicted):
        return np.log10(self.k / predicted)


def load():
    """Soils with six retention readings, and four of k with k > 0 and 0 < ψ < 1e5 kPa."""
    drying = unsoda_curves("drying", 6)
    ks = {row["soil"]: float(row["ksat_m_per_s"] or 0) for row in unsoda_rows("soils")}
    soils = []
    for code, (suction, k) in sorted(unsoda_curves("conductivity").items()):
        usable = (k > 0) & (suction > 0) & (suction < 1e5)
        if code in drying and usable.sum() >= 4:
            soils.append(Soil(code[:-1], drying[code], suction[usable], k[usable], ks[code] or None))
    return soils


def table(source, name):
    with (SHARED / source / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def by_soil(rows, *columns):
    soils = defaultdict(list)
    for each in rows:
        soils[each["soil"]].append([float(each[column] or "nan") for column in columns])
    return {soil: tuple(np.array(values).T) for soil, values in soils.items()}


def load_hyprop(source):
    drying = by_soil(table(source, "drying"), "suction_kpa", "theta")
    measured = by_soil(table(source, "conductivity"), "suction_kpa", "k_m_per_s")
    soils = []
    for each in table(source, "soils"):
        suction, k = measured[each["soil"]]
        if (usable := (k > 0) & (suction > 0)).sum() >= 4:
            ks = float(each.get("ksat_m_per_s") or 0) or None
            soils.append(Soil(each["site"], drying[each["soil"]], suction[usable], k[usable], ks, source))
    return soils


def rmse(misses):
    return np.sqrt(np.mean(misses**2))


def calibrate(soils):
    """Reweighted least squares. Each soil counts once, and less if it is far off, since the median is judged."""
    picks = [
        np.argsort(soil.suction)[((np.arange(MOST_READINGS) + 0.5) / MOST_READINGS * len(soil.k)).astype(int)]
        for soil in soils
    ]
    terms = np.stack([soil.terms[:, np.append(0, 1 + at)] for soil, at in zip(soils, picks, strict=True)], -1)
    measured = np.log10(np.stack([soil.k[at] for soil, at in zip(soils, picks, strict=True)], -1))
    sources = [soil.source for soil in soils]
    shares = np.array([SHARES[source] / sources.count(source) for source in sources])

    def weighted(constants, weights):
        return (weights * (measured - np.log10(matrix.matrix_k(*terms, constants)[1:]))).ravel()

    # The start is Mualem's exponents and a film term of the usual slope. The bounds keep k from rising.
    constants, weights = np.array([-3.0, 2.5, 2.0, 0.1, -8.0, 1.0, 1.5]), 1.0
    lowest = [-np.inf, 0, 0, 0, -np.inf, 0, 0]
    for _ in range(5):
        root = np.sqrt(weights * shares)
        constants = least_squares(weighted, constants, bounds=(lowest, np.inf), args=(root,)).x
        weights = 1 / (0.05 + np.mean(weighted(constants, 1.0).reshape(measured.shape) ** 2, axis=0))
    return tuple(constants)


def band_of(misses, tail=0.05):
    """The percentiles that leave out so much at each end, with each soil counted once."""
    weights = np.concatenate([np.full(len(each), 1 / len(each)) for each in misses])
    return tuple(
        np.quantile(np.concatenate(misses), [tail, 1 - tail], weights=weights, method="inverted_cdf")
    )


def row(title, misses):
    errors, bias = [rmse(each) for each in misses], np.median([-each.mean() for each in misses])
    median, ninth = np.quantile(errors, [0.5, 0.9])
    print(f"{title:<58}{len(errors):>6}{median:>8.3f}{ninth:>8.2f}{bias:>+8.2f}")


def folds(soils):
    """Each soil's fold. All the soils of a site share one."""
    sites = {source: sorted({soil.site for soil in soils if soil.source == source}) for source in SHARES}
    return {soil: sites[soil.source].index(soil.site) % FOLDS for soil in soils}


def cross_validate(soils):
    fold = folds(soils)
    constants = [calibrate([soil for soil in soils if fold[soil] != out]) for out in range(FOLDS)]
    misses = {soil: soil.misses(soil.estimated(constants[fold[soil]])) for soil in soils}
    for source in SHARES:
        own = [soil for soil in soils if soil.source == source]
        sites = len({soil.site for soil in own})
        row(f"Matrix estimate, no ks, {source}, {sites} sites", [misses[soil] for soil in own])
    constants = calibrate(soils)
    print("  CONSTANTS", np.round(constants, 3), "in use", matrix.CONSTANTS)
    return constants


def load_classic():
    """Soils that take no part in any calibration. A k given against θ is placed by the fitted curve."""
    paths = [each for each in table("classic", "retention") if each["path"] == "drying"]
    drying = by_soil(paths, "suction_kpa", "theta")
    measured = by_soil(table("classic", "conductivity"), "suction_kpa", "theta", "k_m_per_s")
    ks = {each["soil"]: float(each["ksat_m_per_s"] or 0) or None for each in table("classic", "soils")}
    soils = []
    for name, (suction, theta, k) in measured.items():
        psi, curve, _ = matrix.matrix_terms(Analysis(drying_specimen(*drying[name])).functions)
        suction = np.where(np.isnan(suction), np.exp(np.interp(-theta, -curve, np.log(psi))), suction)
        usable = (k > 0) & (suction > 0)
        soils.append(Soil(name, drying[name], suction[usable], k[usable], ks[name], "classic"))
    return soils


def dry_end(constants):
    for soil in load_classic():
        misses = soil.misses(soil.estimated(constants))
        row(f"{soil.site}, all readings", [misses])
        if (dry := soil.suction > 1000).any():
            row(f"{soil.site}, {dry.sum()} readings beyond 1000 kPa", [misses[dry]])


def measure_methods(soils):
    cases = {
        f"{method.title}, times ks": {"method": name}
        for name, method in METHODS.items()
        if name != "van-genuchten-mualem"
    }
    cases["Mualem on van Genuchten's curve, times ks"] = {"method": "mualem", "model": "van-genuchten-mualem"}
    found = {}
    for soil in soils:
        for title, inputs in cases.items():
            if result := soil.analysis(ks=soil.ks, **inputs).permeability:
                found.setdefault(title, []).append(soil.misses(result.chosen.k(soil.suction)))
    for title, misses in found.items():
        row(title, misses)
    band = band_of(found[f"{METHODS['fredlund'].title}, times ks"], 0.025)
    print("  INTEGRAL_BAND", np.round(band, 2), "in use", INTEGRAL_BAND)


def main():
    soils = [*load(), *load_hyprop("hohenbrink"), *load_hyprop("montana")]
    print(f"{'Orders of magnitude':<58}{'soils':>6}{'median':>8}{'90 %':>8}{'bias':>8}")
    if "--matrix" not in sys.argv:
        measure_methods([soil for soil in soils if soil.ks and soil.source == "unsoda"])
    dry_end(cross_validate(soils))
    spans = {
        "theta_s": [soil.terms[1, 0] for soil in soils],
        "air_entry": [soil.fitted.air_entry.suction for soil in soils if soil.fitted.air_entry],
        "suction": np.concatenate([soil.suction for soil in soils if not soil.is_dense]),
    }
    for name, values in spans.items():
        low, high = np.quantile(values, [0.01, 0.99])
        print(
            f"  {name}, 1st to 99th percentile: {low:.2g} to {high:.2g}, in use",
            getattr(matrix.Coverage, name),
        )


if __name__ == "__main__":
    if not SHARED.exists():
        sys.exit(f"This benchmark needs the data sets in {SHARED}.")
    main()

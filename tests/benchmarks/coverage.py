"""How often the bootstrap's 95 % interval covers the air-entry value of known, invented soils.

Each trial adds normal noise to a soil's exact readings, and runs `analyse` and `bootstrap` as a user would.
The truth is the tangent construction on the soil's exact S(ψ), worked out here and not by the program.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from soilcurve.analysis import analyse
from soilcurve.errors import CannotRun
from soilcurve.specimen import InitialState, ShrinkageReading, ShrinkageTest
from soilcurve.uncertainty import bootstrap
from support import drying_specimen, with_edits

GS = 2.7
VOID_RATIO_NOISE = 0.008


def fredlund_xing(top, a, n, m):
    return lambda psi: top * (1 - np.log1p(psi / 1e3) / np.log1p(1e3)) / np.log(np.e + (psi / a) ** n) ** m


def van_genuchten(top, residual, a, n):
    return lambda psi: residual + (top - residual) * (1 + (psi / a) ** n) ** (1 / n - 1)


def water_at(saturation, a, c, most):
    """w(ψ) of a soil with this S(ψ) and shrinkage curve, whose S tends to `most` when wet."""
    return lambda psi: a * most / GS * ((most / saturation(psi)) ** c - 1) ** (-1 / c)


@dataclass
class Soil:
    """`water` gives w if there is a `shrinkage` curve (a_sh, c_sh, S_0), and otherwise θ."""

    title: str
    water: object
    suctions: list
    noise: float
    shrinkage: tuple | None = None
    model: str = ""

    def void_ratio(self, w):
        a, c, saturation = self.shrinkage
        return a * ((w * GS / (a * saturation)) ** c + 1) ** (1 / c)

    def air_entry(self):
        log = np.linspace(np.log(1e-3), np.log(1e5), 200_001)
        water = self.water(np.exp(log))
        saturation = water * GS / self.void_ratio(water) if self.shrinkage else water
        slope = np.gradient(saturation, log)
        steepest = slope.argmin()
        return np.exp(log[steepest] + (saturation[0] - saturation[steepest]) / slope[steepest])

    def specimen(self, random):
        def scattered(values, noise):
            return np.maximum(values + random.normal(0, noise, len(values)), 0.0)

        def state(w):
            return InitialState(GS, w, 1000 * GS * (1 + w) / (1 + w * GS / self.shrinkage[2]))

        suction = np.array(self.suctions, dtype=float)
        water = scattered(self.water(suction), self.noise)
        if not self.shrinkage:
            return drying_specimen(suction, water, model=self.model)
        top = float(self.water(0.0))
        w = np.linspace(1.25 * top, 0, 8)
        e = scattered(self.void_ratio(w), VOID_RATIO_NOISE)
        test = ShrinkageTest(state(1.25 * top), tuple(map(ShrinkageReading, w.tolist(), e.tolist())))
        return with_edits(drying_specimen(suction, water, "w", shrinkage=test), {"swcc.initial": state(top)})


WIDE = [0.1, 1, 2, 4.5, 10, 50, 100, 200, 500, 1000, 1e4, 4e4, 1.5e5]
SOILS = (
    Soil(
        "Shrinking clay like Regina clay",
        fredlund_xing(0.315, 74, 1.57, 0.735),
        WIDE,
        0.003,
        (0.5, 5.3, 0.94),
    ),
    Soil(
        "Shrinking soft clay",
        fredlund_xing(0.6, 40, 1.1, 0.8),
        [1, 5, 10, 20, 50, 100, 200, 400, 800, 1500, 3000, 1e4, 3e4, 1e5, 3e5],
        0.005,
        (0.55, 8, 0.99),
    ),
    Soil(
        "Shrinking clay, S on the equation",
        water_at(fredlund_xing(0.92, 250, 2.4, 0.39), 0.5, 5.3, 0.94),
        WIDE,
        0.003,
        (0.5, 5.3, 0.94),
    ),
    Soil("Rigid silt", fredlund_xing(0.42, 30, 2, 0.9), [1, 3, 10, 20, 33, 50, 100, 300, 500, 1500], 0.006),
    Soil(
        "Rigid sand, van Genuchten",
        van_genuchten(0.36, 0.04, 4, 4),
        [0.2, 1, 2, 3, 4, 5, 7, 10, 20, 50, 100],
        0.008,
        model="van-genuchten-mualem",
    ),
    Soil("Rigid loam, 7 readings", fredlund_xing(0.45, 8, 1.2, 0.7), [0.5, 3, 10, 33, 100, 500, 1500], 0.005),
)


def report(title, sides):
    """`sides` are −1, 0 or 1 as the interval lies below, around or above the truth, or None if there was none."""
    covered = sides.count(0) / len(sides)
    error = np.sqrt(covered * (1 - covered) / len(sides))
    counts = "".join(f"{sides.count(side):>7}" for side in (-1, 1, None))
    print(f"{title:<34}{len(sides):>7}{covered:>9.1%} ± {error:.1%}{counts}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=150, help="for each soil")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print(f"{'Soil':<34}{'trials':>7}{'covered ± s.e.':>16}{'below':>7}{'above':>7}{'none':>7}")
    every = []
    for number, soil in enumerate(SOILS):
        truth, random, sides = soil.air_entry(), np.random.default_rng([options.seed, number]), []
        for trial in range(options.trials):
            try:
                low, high = bootstrap(analyse(soil.specimen(random)), seed=trial).air_entry
                sides.append(int(low > truth) - int(high < truth))
            except CannotRun:
                sides.append(None)
        report(soil.title, sides)
        every += sides
    report("All", every)


if __name__ == "__main__":
    main()

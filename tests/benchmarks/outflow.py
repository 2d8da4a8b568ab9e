"""How well k from outflow finds the known k of invented soils, with the plate's k 20 % in error.

    python tests/benchmarks/outflow.py [soils]

Errors are in log10 k.
"""

import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from soilcurve import edited
from soilcurve.chain.analysis import Analysis
from truth import outflow
from truth.pressure_cell import shrinking_test, specimen_of

FIRST_SEED = 2001


def report(name, cases):
    """`cases` are of a kind of soil, a specimen and its true k against suction."""
    steps, measured = Counter(), Counter()
    errors, within, wrong_limits, seconds, leaks = [], [], [], [], 0
    for kind, specimen, true_k in cases:
        analysis = Analysis(specimen)
        assert analysis.workflow
        began = time.process_time()
        result = analysis.outflow
        seconds.append(time.process_time() - began)
        leaks += any(notice.code == "steady-loss" for notice in analysis.notices("permeability"))
        for step in result.steps[1:]:
            steps[kind] += 1
            if step.status == "measured":
                measured[kind] += 1
                errors.append(abs(np.log10(step.k / true_k(step.suction))))
                within.append(10 ** errors[-1] <= step.error_factor)
            elif step.status == "at-least":
                wrong_limits.append(step.k > true_k(step.suction))
    shares = ", ".join(f"{kind} {measured[kind]} of {steps[kind]}" for kind in steps)
    print(
        f"{name}: measured {shares}\n"
        f"  error: median {np.median(errors):.3f}, 90th percentile {np.quantile(errors, 0.9):.3f}, "
        f"over 0.5 in {sum(error > 0.5 for error in errors)}; within the stated factor {np.mean(within):.0%}\n"
        f"  lower limits above the truth: {sum(wrong_limits)} of {len(wrong_limits)}; "
        f"a loss reported in {leaks} of {len(seconds)}; {np.median(seconds):.3f} s a specimen"
    )


def main(count):
    seeds = range(FIRST_SEED, FIRST_SEED + count)
    soils = {seed: outflow.random_soil(seed) for seed in seeds}
    tests = {
        seed: outflow.weighings(soil, outflow.steps_for(soil), seed=seed) for seed, soil in soils.items()
    }

    def plate_k(seed):
        return outflow.PLATE_K * (1.2 if seed % 2 else 0.8)

    def cases(rows_of, plate_times=1):
        for seed, soil in soils.items():
            specimen = specimen_of(soil, rows_of(seed), plate_times * plate_k(seed), float(soil.k(0.0)))
            yield soil.kind, specimen, soil.k

    def other_test(seed, every=1, **options):
        return outflow.weighings(soils[seed], outflow.steps_for(soils[seed])[::every], seed=seed, **options)

    def leaking(seed):
        return [(suction, hours, grams + 0.05 * hours / 24) for suction, hours, grams in tests[seed]]

    def shrinking(isotropic):
        for seed in seeds[::3]:
            specimen, true_k = shrinking_test(seed, isotropic)
            yield "slurry", edited(specimen, "swcc.plate_k", plate_k(seed)), true_k

    report("Five readings on the first day", cases(tests.get))
    report("Daily readings", cases(lambda seed: [row for row in tests[seed] if row[1] % 24 == 0]))
    report("A leak of 0.05 g a day", cases(leaking))
    report("Steps cut short after a day", cases(lambda seed: other_test(seed, hours=outflow.FIRST_DAY[:6])))
    report("The suction raised fourfold", cases(lambda seed: other_test(seed, every=2)))
    report("Shrinking in all directions", shrinking(isotropic=True))
    report("Shrinking in height alone", shrinking(isotropic=False))
    report("The plate's k entered 70 times too high", cases(tests.get, plate_times=70))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 90)

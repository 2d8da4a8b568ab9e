"""Cautions on k from outflow. k is in m/s."""

from core.thresholds.pairs import Pair, check, each_of
from soilcurve import analyse
from support import with_edits
from truth.pressure_cell import steady_specimen, weighing

K = 1e-11


def losing(grams):
    """Two steps of a week each, which lose this much besides their drainage."""
    return steady_specimen((3 * K, K), suctions=(100, 200, 400), loss=grams / 14)


def above_ks_by(times):
    return steady_specimen(K, ks=K / times)


def function_under_the_limit_by(times):
    """The plate governs each step, and so sets its limit. The function is k_s there, since air has not entered."""
    specimen = steady_specimen([1e-7] * 4, suctions=(2, 4, 8, 16, 32), total=0.3)
    highest_limit = max(step.k for step in analyse(specimen).outflow.with_status("at-least"))
    edits = {
        "permeability.ks": highest_limit / times,
        "permeability.method": "fredlund",
        "permeability.start": 50.0,
    }
    return with_edits(specimen, edits)


def plate_entered_as(plate_k):
    """2 g leave within 15 minutes. At 200 kPa, a plate of 1.08e-10 would pass half of that less 0.2 g."""
    return with_edits(steady_specimen(1e-6, plate_k=1e-6), {"swcc.plate_k": plate_k})


def ending_at(suction):
    specimen = steady_specimen((3 * K, K), suctions=(100, 200, 400))
    last = weighing(suction, 400, specimen.swcc.weighings[-1].mass)
    return with_edits(specimen, {"swcc.weighings": (*specimen.swcc.weighings, last)})


PAIRS = [
    Pair("plate-too-tight", "over twice its flow", plate_entered_as, 1.13e-10, 1.03e-10),
    Pair("step-revisited", "an earlier suction comes again", ending_at, 400, 200),
    Pair("steady-loss", "over 0.5 g in all", losing, 0.35, 0.7),
    Pair("outflow-above-ks", "over 3 times", above_ks_by, 2.6, 3.4),
    Pair("k-below-outflow", "over 10 times", function_under_the_limit_by, 9.5, 10.5),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

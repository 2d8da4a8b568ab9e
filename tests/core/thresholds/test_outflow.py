"""Cautions on k from outflow. k is in m/s."""

from core.thresholds.pairs import Pair, check, each_of
from soilcurve import analyse
from support import with_edits
from truth.pressure_cell import steady_specimen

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


PAIRS = [
    Pair("steady-loss", "over 0.5 g in all", losing, 0.35, 0.7),
    Pair("outflow-above-ks", "over 3 times", above_ks_by, 2.6, 3.4),
    Pair("k-below-outflow", "over 10 times", function_under_the_limit_by, 9.5, 10.5),
]


@each_of(PAIRS)
def test_caution_starts_at_its_threshold(pair):
    check(pair)

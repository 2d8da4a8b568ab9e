"""What must hold of every permeability function, whatever is known of the soil."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from soilcurve import PermeabilityReading, analyse
from soilcurve.properties.permeability import kriging
from soilcurve.properties.permeability.methods import METHODS
from soilcurve.records.specimen import PermeabilityInputs
from support import drying_specimen, shared_curves, shared_rows, shared_sites, with_edits
from truth.soils import SOILS
from truth.specimens import measured

PSI = np.append(0.0, np.geomspace(1e-5, 1e6, 4401))
CONDITIONS = ("", "undisturbed", "compacted", "slurry")


@cache
def specimen(name):
    return measured(SOILS[name])


def function(name, **inputs):
    found = analyse(with_edits(specimen(name), {"permeability": PermeabilityInputs(**inputs)})).permeability
    return found and found.chosen


def assert_sound(flow, ks):
    k, (lower, upper) = flow.k(PSI), flow.band(PSI)
    for curve in (k, lower, upper):
        assert np.diff(np.log10(curve)).max() < 1e-9, "it rises"
    assert np.diff(np.log10(k)).min() > -0.5, "it jumps"
    assert np.all((lower <= k) & (k <= upper))
    if ks:
        assert k[0] == pytest.approx(ks) and upper.max() <= ks * (1 + 1e-9)
    assert flow.typical_error >= kriging.READING_ERROR


@settings(max_examples=150)
@given(
    st.sampled_from(list(SOILS)),
    st.sampled_from(CONDITIONS),
    st.just("auto") | st.sampled_from(list(METHODS)),
    st.booleans(),
    st.none() | st.floats(-2, 2),
    st.lists(st.tuples(st.floats(-1.5, 2), st.floats(-2.5, 1.5)), max_size=5),
    st.sampled_from(["none", "scaled"]),
)
def test_it_is_continuous_never_rises_and_never_exceeds_ks(
    name, condition, method, match, ks_off, offsets, law
):
    soil = SOILS[name]
    ks = None if ks_off is None else soil.ks * 10**ks_off
    suctions = [min(soil.air_entry * 10**cycles, 5e5) for cycles, _ in offsets]
    k = [
        soil.ks * max(float(soil.k_relative(at)), 1e-8) * 10**off
        for at, (_, off) in zip(suctions, offsets, strict=True)
    ]
    readings = tuple(map(PermeabilityReading, suctions, k))
    inputs = {"ks": ks, "method": method, "match": match, "condition": condition, "void_ratio_law": law}
    flow = function(name, readings=readings, **inputs)
    if flow and flow.saturated:
        assert_sound(flow, ks)


@pytest.mark.parametrize("method", ["auto", "fredlund", "mualem", "matrix"])
@pytest.mark.parametrize("condition", ["compacted", "slurry"])
@pytest.mark.parametrize("name", ["loess", "uniform_sand", "stiff_clay", "tailings_80", "compacted_soaked"])
def test_a_soil_without_cracks_keeps_ks_up_to_air_entry(name, condition, method):
    soil = SOILS[name]
    at = 10 * soil.air_entry
    reading = PermeabilityReading(at, soil.ks * float(soil.k_relative(at)) / 30)
    flow = function(
        name, ks=soil.ks, condition=condition, method=method, match=True, readings=(reading,), minimum=1e-20
    )
    # Shrinkage lowers k before air enters, and the reading may be a sign of that.
    assert flow.k(soil.air_entry / (1000 if soil.compression else 5)) > 0.5 * soil.ks
    assert abs(np.log10(flow.k(at) / reading.k)) < 0.2


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("name", [each for each in SOILS if each not in ("bentonite_110", "saline_clay")])
def test_true_readings_never_make_it_grossly_worse(name, condition):
    soil = SOILS[name]
    at = soil.air_entry * np.geomspace(0.1, 30, 12)
    truth = soil.ks * soil.k_relative(at)
    at, truth = at[truth > 1e-6 * soil.ks], truth[truth > 1e-6 * soil.ks]

    def error(*given_at):
        readings = tuple(PermeabilityReading(float(at[each]), float(truth[each])) for each in given_at)
        flow = function(name, ks=soil.ks, condition=condition, readings=readings, minimum=1e-20)
        return np.sqrt(np.mean(np.log10(flow.k(at) / truth) ** 2))

    assert max(error(-1), error(len(at) // 2)) < error() + 0.7
    assert error(0, len(at) // 2, -1) < max(error(), 0.35)


def test_a_reading_corrects_near_its_own_suction_and_narrows_the_band_there():
    before = function("loess", ks=2e-5, condition="undisturbed")
    after = function(
        "loess",
        ks=2e-5,
        condition="undisturbed",
        readings=(PermeabilityReading(300.0, float(before.k(300)) / 10),),
    )
    moved = np.log10(after.k([0.0, 2.0, 300.0]) / before.k([0.0, 2.0, 300.0]))
    assert moved[0] == 0 and abs(moved[1]) < 0.5 and moved[2] == pytest.approx(-1, abs=0.05)
    lower, upper = after.band([2.0, 300.0])
    assert upper[1] / lower[1] < 4 and upper[0] / lower[0] > 30


def test_readings_before_air_entry_can_show_cracks_in_a_compacted_soil():
    readings = (PermeabilityReading(2.0, 1e-10), PermeabilityReading(10.0, 8e-11))
    flow = function("compacted_soaked", ks=1e-7, condition="compacted", readings=readings)
    assert flow.k([2.0, 10.0]) == pytest.approx([1e-10, 8e-11], rel=0.2)


def test_k_at_zero_suction_is_ks():
    assert function("loess", readings=(PermeabilityReading(0.0, 3e-6),)).k(0) == pytest.approx(3e-6)


@pytest.mark.parametrize(("slip", "is_cautioned"), [(1.5, False), (1e5, True)])
def test_a_reading_that_no_falling_curve_can_meet_is_pointed_out(slip, is_cautioned):
    readings = tuple(map(PermeabilityReading, (10.0, 30.0, 100.0), (1e-8, 1e-9, 1e-10 * slip)))
    analysis = analyse(
        with_edits(specimen("loess"), {"permeability.readings": readings, "permeability.ks": 1e-4})
    )
    assert ("k-reading-missed" in [each.code for each in analysis.warnings]) == is_cautioned


def test_the_correction_is_the_conditional_of_students_t():
    logs, at, values = np.linspace(0, 3, 7), [1, 4], np.array([0.8, -0.5])
    prior = kriging.Prior(logs, np.zeros(7), (np.full(7, 0.3),), np.full(7, 0.6), 0.8)
    covariance = 0.09 + 0.36 * np.exp(-((np.abs(logs[:, None] - logs) / 0.8) ** 1.5) / 2)
    noisy = covariance[np.ix_(at, at)] + kriging.READING_ERROR**2 * np.eye(2)
    found, at_prior = (kriging.corrected(prior, logs[at], each) for each in (values, 0 * values))
    assert found.mean == pytest.approx(covariance[:, at] @ np.linalg.solve(noisy, values))
    density = stats.multivariate_t(shape=noisy, df=8).logpdf
    assert found.log_likelihood - at_prior.log_likelihood == pytest.approx(density(values) - density([0, 0]))


@pytest.mark.parametrize(
    ("name", "condition", "driest_given", "most"),
    [
        ("touchet-silt-loam", "undisturbed", False, 1.0),
        ("hygiene-sandstone", "undisturbed", False, 1.0),
        ("silt-loam-ge3", "", True, 0.5),
    ],
)
def test_uniform_real_soils(shared, name, condition, driest_given, most):
    ks = next(float(row["ksat_m_per_s"]) for row in shared_rows("classic", "soils") if row["soil"] == name)
    suction, theta = shared_curves("classic", "retention", "suction_kpa", "theta")[name]
    rows = [row for row in shared_rows("classic", "conductivity") if row["soil"] == name]
    # A k that is given against θ is placed by the retention readings themselves.
    at = np.array(
        [float(row["suction_kpa"] or np.interp(-float(row["theta"]), -theta, suction)) for row in rows]
    )
    k = np.array([float(row["k_m_per_s"]) for row in rows])
    readings = (PermeabilityReading(float(at.max()), float(k[at.argmax()])),) * driest_given
    inputs = PermeabilityInputs(ks, readings=readings, condition=condition)
    flow = analyse(drying_specimen(suction, theta, permeability=inputs)).permeability.chosen
    assert np.sqrt(np.mean(np.log10(flow.k(at) / k) ** 2)) < most


def test_real_specimens_with_all_their_measured_k(shared):
    for each in [one for site in shared_sites("hohenbrink").values() for one in site][::6]:
        analysis = analyse(each)
        assert_sound(analysis.permeability.chosen, each.permeability.ks)
        if "k-above-ks" not in [notice.code for notice in analysis.warnings]:
            assert analysis.permeability.chosen.error < 0.3

"""Invented soils whose k, unit or headline was once wrong. Expected values are from the soils' closed forms."""

import numpy as np
import pytest
from pytest import approx

import soilcurve
from soilcurve import ParameterSetting, ShrinkageTest, SieveReading, analyse, design_curve, summary, tabulate
from soilcurve.views.common import air_entry_title
from soilcurve.writers import fe
from support import DATA, drying_specimen, piedmont_soils, regina_clay, shared_curves, with_edits
from truth.soils import SOILS
from truth.specimens import measured


def case(number):
    return soilcurve.load(next((DATA / "flow").glob(f"{number}-*")))


def units(number):
    specimens = case(number)
    names = dict.fromkeys(each.unit for each in specimens)
    return [design_curve([analyse(each) for each in specimens if each.unit == name], name) for name in names]


def cautions(analysis):
    return {each.code: each for each in analysis.warnings if each.level != "note"}


def remedied(specimen, code, fix=0):
    fixed = analyse(cautions(analyse(specimen))[code].fixes[fix].applied(specimen))
    assert code not in cautions(fixed)
    return fixed


def k(analysis, suction):
    return analysis.permeability.chosen.k(suction)


def test_one_reading_does_not_cut_the_saturated_k():
    for specimen, at_1_kpa in zip(case(19), (1e-4, 1e-4, 1e-4, 1.9e-6), strict=True):
        analysis = analyse(specimen)
        assert k(analysis, 1.0) == approx(at_1_kpa, rel=0.1)
        for reading in specimen.permeability.readings:
            assert k(analysis, reading.suction) == approx(reading.k, rel=0.15)
        assert analysis.permeability.chosen.typical_error > np.log10(2)


def test_a_units_bounds_are_in_order_and_exported_as_shown():
    for design in units(20):
        assert design.k(1.0, "lower") < 1.9e-8 and design.k(1.0, "upper") > 4.5e-7
        for bound in ("lower", "mean", "upper"):
            assert k(design.soil(bound), 0.0) == approx(getattr(design.ks, bound))


@pytest.mark.parametrize(
    ("number", "suction", "expected"),
    [(21, [30, 100, 300], [1.8e-8, 4.2e-10, 9.0e-12]), (22, [10, 100, 1000], [7.3e-10, 7.2e-11, 6.2e-12])],
)
def test_a_unit_keeps_its_measured_k_and_its_oedometer_law(number, suction, expected):
    (design,) = units(number)
    assert k(design.soil(), suction) == approx(expected, rel=0.05)


def test_abaqus_gets_a_units_k_through_its_own_law():
    (design,) = units(22)
    soil, at = design.soil(), np.array([10.0, 100.0, 1000.0, 5000.0])
    by_law = soil.permeability.law(soil.functions.void_ratio(at)) * soil.permeability.chosen.relative(at)
    assert soil.permeability.law.exponent == approx(6, abs=0.3) and by_law == approx(design.k(at), rel=0.15)


def test_the_order_of_a_unit_changes_nothing():
    forward, backward = units(23)
    assert forward.k(1000.0) == approx(backward.k(1000.0)) and 3.4e-10 < forward.k(1000.0) < 2 * 3.4e-10


def test_a_unit_repeats_its_specimens_cautions():
    for design, code in zip(units(24), ("theta-basis-unknown", "two-pore-modes"), strict=True):
        (notice,) = [each for each in design.notices if each.code == code]
        assert any(notice.text in note for note in fe.export([design.soil("lower")], "seepw").notes)
        assert "clay-taken-as-rigid" not in [each.code for each in design.notices]


def test_a_sand_is_offered_the_equation_that_suits_it():
    default, chosen = case(25)
    assert "better-equation" not in cautions(analyse(chosen))
    assert k(remedied(default, "better-equation"), 9.5) == approx(1e-9, rel=0.3)
    assert "better-equation" not in cautions(analyse(regina_clay()))


def test_an_undisturbed_uniform_silt_keeps_its_ks():
    assert k(analyse(case(26)[0]), [0, 1, 5, 10]) == approx(3e-5, rel=0.05)


@pytest.mark.parametrize("correction", ["gravel", "density"])
def test_oversize_particles_take_up_room(correction):
    (till,) = case(27)
    assert "oversize-not-corrected" in cautions(analyse(till))
    whole = analyse(with_edits(till, {"oversize.correction": correction}))
    found = tabulate(whole, [0, 100])
    assert found["theta"] == approx([0.250, 0.112], abs=0.002)
    assert found["k_m_per_s"][0] == approx(0.5e-6, rel=0.02)  # by Bouwer and Rice's ratio of void ratios
    assert whole.air_entry.suction == analyse(till).air_entry.suction
    assert any("oversize" in note for note in fe.export([whole], "seepw").notes)


def test_a_shrinking_soils_oversize_keeps_the_set_consistent():
    edits = {"oversize.correction": "gravel", "oversize.share": 0.3, "oversize.gs": 3.0}
    at = np.array([0.0, 99.9, 100.0, 100.1, 1e4])
    fine, whole = (tabulate(analyse(with_edits(regina_clay(), each)), at) for each in ({}, edits))
    voids, solids = 0.7 / 2.7 * fine["void_ratio"], 0.7 / 2.7 + 0.3 / 3.0  # per unit of dry mass
    assert whole["w"] == approx(0.7 * fine["w"]) and whole["void_ratio"] == approx(voids / solids)
    assert whole["storage_per_kpa"][2] == approx((whole["theta"][1] - whole["theta"][3]) / 0.2, rel=1e-3)


@pytest.mark.parametrize(
    ("edits", "code"),
    [
        ({"index.dry_density": 1600.0}, None),
        ({"index.dry_density": None}, "oversize-not-corrected"),
        ({"oversize.share": 0.14}, None),
        ({"oversize.share": 0.16}, "oversize-not-corrected"),
        ({"oversize.correction": "none"}, None),
        ({"oversize.correction": "density", "index.dry_density": 1500.0}, "oversize-unusable"),
        ({"oversize.correction": "gravel", "grading.readings": ()}, "oversize-unusable"),
        ({"oversize.correction": "gravel", "oversize.share": 0.69}, None),
        ({"oversize.correction": "gravel", "oversize.share": 0.71}, "oversize-dominates"),
    ],
)
def test_the_cautions_about_oversize(edits, code):
    found = [
        each for each in cautions(analyse(with_edits(case(27)[0], edits))) if each.startswith("oversize")
    ]
    assert found == ([code] if code else [])


def test_a_typed_parameter_governs_all_that_is_exported():
    fitted, typed, with_smooth = map(analyse, case(30))
    for analysis in (typed, with_smooth):
        assert tabulate(analysis, [100, 1000])["w"] == approx([0.277, 0.148], abs=0.002)
        assert analysis.air_entry.suction > 2 * fitted.air_entry.suction
    assert "smooth-curve-unused" in [each.code for each in with_smooth.warnings]


def test_regina_clay_keeps_the_papers_equation_and_a_slurry_does_not():
    assert analyse(regina_clay()).workflow.smooth_swcc is None
    assert analyse(measured(SOILS["tailings_80"])).workflow.smooth_swcc is not None


def without_shrinkage(name, seed=0):
    return with_edits(measured(SOILS[name], "plate", seed), {"shrinkage": ShrinkageTest()})


def test_the_air_entry_value_is_true_only_if_the_volume_change_is_known():
    stiff = without_shrinkage("stiff_clay")
    said_rigid = remedied(stiff, "clay-taken-as-rigid")
    for analysis, basis in (
        (analyse(regina_clay()), "shrinkage"),
        (analyse(stiff), "assumed-rigid"),
        (said_rigid, "rigid"),
    ):
        assert summary(analysis)["air_entry_basis"] == basis
        assert air_entry_title(analysis).startswith("True") == (basis != "assumed-rigid")


@pytest.mark.parametrize(
    "name",
    [
        "stiff_clay",
        "compacted_dry",
        "swelling_soaked",
        "uniform_sand",
        "loess",
        "bimodal_silt",
        "weakly_bimodal_silt",
        "waste_rock",
    ],
)
def test_a_clay_without_a_shrinkage_test_is_cautioned_and_sands_and_silts_are_not(name):
    for seed in range(5):
        assert ("clay-taken-as-rigid" in cautions(analyse(without_shrinkage(name, seed)))) == bool(
            SOILS[name].compression
        )


@pytest.mark.parametrize(
    ("name", "edits", "is_clay"),
    [
        ("loess", {"index.liquid_limit": 0.36, "index.plastic_limit": 0.20}, True),
        ("loess", {"index.liquid_limit": 0.34, "index.plastic_limit": 0.20}, False),
        ("loess", {"grading.readings": (SieveReading(0.075, 0.95), SieveReading(0.002, 0.45))}, True),
        ("stiff_clay", {"index.non_plastic": True}, False),
    ],
)
def test_index_tests_say_more_of_a_clay_than_the_readings(name, edits, is_clay):
    assert ("clay-taken-as-rigid" in cautions(analyse(with_edits(without_shrinkage(name), edits)))) == is_clay


def test_readings_from_the_dry_end_alone_measure_no_air_entry():
    analysis = analyse(case(37)[0])
    assert summary(analysis)["air_entry_status"] == "extrapolated" and "top-not-measured" in cautions(
        analysis
    )


def test_no_real_theta_s_is_far_above_the_readings_in_silence(shared):
    curves = shared_curves("hohenbrink", "drying", "suction_kpa", "theta")
    far = 0
    for suction, theta in curves.values():
        analysis = soilcurve.Analysis(drying_specimen(suction, theta))
        if analysis.swcc.curve.top > theta.max() + 0.05:
            far += 1
            assert {"top-above-readings", "top-not-measured"} & set(cautions(analysis))
    assert far < 0.1 * len(curves)
    with_porosity = with_edits(drying_specimen(*curves["FSUJ_005"]), {"swcc.porosity": 0.45})
    assert analyse(with_porosity).swcc.curve.top <= 0.45
    freed = with_edits(
        drying_specimen(*curves["FSUJ_005"]),
        {"swcc.fit.parameters": (ParameterSetting("theta_s", upper=0.6),)},
    )
    assert analyse(freed).swcc.curve.top == approx(0.493, abs=0.002)


def test_a_sparse_grading_widens_the_estimates_band():
    few = np.array([0.002, 0.075, 2.0]), np.array([0.1, 0.5, 1.0])
    sizes = np.geomspace(0.002, 2.0, 13)
    sparse = soilcurve.estimate_retention(*few, 1500)
    dense = soilcurve.estimate_retention(sizes, np.interp(np.log(sizes), np.log(few[0]), few[1]), 1500)
    assert sparse.theta(10) == approx(dense.theta(10), abs=0.002)
    assert sparse.upper(10) - sparse.lower(10) > 1.05 * (dense.upper(10) - dense.lower(10))


def test_the_estimate_is_cautioned_on_plastic_soils(shared):
    for specimen, _ in piedmont_soils():
        analysis = analyse(
            with_edits(specimen, {"grading.use_as_curve": True, "grading.estimator": "calibrated"})
        )
        assert "plastic" in cautions(analysis)["estimate-out-of-range"].text

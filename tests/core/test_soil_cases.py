"""Invented soils on which the paper's steps go wrong. Every expected value is the generator's exact one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import soilcurve
from soilcurve import ParameterSetting, SuctionReading, analyse, bootstrap, compare_equations, tabulate
from support import DATA, as_published, regina_clay, with_edits
from truth.soils import PROGRAMMES, SOILS
from truth.specimens import FAMILIES, measured


def case(number, index=0, **answers):
    return soilcurve.load(next((DATA / "soils").glob(f"{number:02}-*")), **answers)[index]


def cautions(analysis):
    return {each.code: each for each in analysis.warnings if each.level != "note"}


def remedied(specimen, code):
    """The analysis after the caution's first button."""
    fixed = analyse(cautions(analyse(specimen))[code].fixes[0].applied(specimen))
    assert code not in cautions(fixed)
    return fixed


def at(analysis, suction, *names):
    found = tabulate(analysis, [suction])
    return [found[name].item() for name in names]


def test_theta_on_the_rings_volume():
    assert analyse(case(1)).air_entry.suction < 400  # the project keeps the meaning that it had
    for analysis in (remedied(case(1), "theta-basis-unknown"), analyse(case(1, theta_basis="initial"))):
        assert analysis.air_entry.suction == approx(7037, rel=0.15)
        assert at(analysis, 100, "w", "void_ratio") == approx([0.493, 1.39], rel=0.01)


@pytest.mark.parametrize(("index", "millimetres"), [(0, 136), (1, 511)])
def test_a_fixed_mesh_releases_the_true_water(index, millimetres):
    water = tabulate(analyse(case(2, index)), [0, 100])["theta_initial"]
    assert 1000 * (water[0] - water[1]) == approx(millimetres, rel=0.03)


def test_regina_clay_releases_113_mm():
    assert -1000 * np.diff(tabulate(analyse(regina_clay()), [0, 100])["theta_initial"]) == approx(
        113, rel=0.03
    )


@pytest.mark.parametrize(
    ("number", "index", "truth", "extrapolated"),
    [
        (3, 0, 7037, True),
        (3, 1, 7037, False),
        (3, 2, 30592, False),
        (3, 3, 1992, False),
        (5, 0, 448, False),
        (6, 0, 13.1, False),
        (11, 0, 168, False),
        (17, 0, 4853, False),
        (17, 1, 4853, True),
        (18, 0, 157, False),
    ],
)
def test_air_entry_values(number, index, truth, extrapolated):
    analysis = analyse(with_edits(case(number, index), {"permeability.ks": None}))
    assert abs(np.log(analysis.air_entry.suction / truth)) < np.log(1.2)
    assert set(cautions(analysis)) == ({"air-entry-beyond-readings"} if extrapolated else set())
    assert soilcurve.summary(analysis)["air_entry_status"] == ("extrapolated" if extrapolated else "measured")


@pytest.mark.parametrize("path", ["swcc.fit", "s_swcc"])
def test_a_residual_suction_held_too_low_is_named(path):
    held = with_edits(case(3, 2), {f"{path}.parameters": (ParameterSetting("psi_r", 1000.0),)})
    assert remedied(held, "psi-r-decides").air_entry.suction == approx(30592, rel=0.2)


def test_a_rigid_soil_with_a_high_air_entry_value():
    soil, psi = SOILS["regina_slurry"], np.geomspace(10, 2e5, 12)
    rows = tuple(map(SuctionReading, psi.tolist(), soil.saturation(psi).tolist()))
    analysis = analyse(soilcurve.Specimen(swcc=soilcurve.SwccTest(readings=rows, water="saturation")))
    assert analysis.air_entry.suction == approx(soil.air_entry, rel=0.2)


def test_two_pore_modes():
    analysis = remedied(case(4), "two-pore-modes")
    assert analysis.air_entry.suction == approx(1.14, rel=0.1)
    assert np.log10(tabulate(analysis, [10, 50])["k_relative"]) == approx(
        np.log10([0.0044, 0.0032]), abs=0.15
    )


@pytest.mark.parametrize("programme", PROGRAMMES)
@pytest.mark.parametrize("name", ["uniform_sand", "loess", "peat", "compacted_soaked"])
def test_sound_tests_raise_no_alarm(name, programme):
    """The user has said what the readings cannot tell, and has taken the equation that suits a sand."""
    said = {"permeability.condition": "compacted", "shrinkage.rigid": name == "compacted_soaked"}
    if name == "uniform_sand":
        said["swcc.fit.model"] = "van-genuchten-mualem"
    for seed in range(5):
        analysis = analyse(with_edits(measured(SOILS[name], programme, seed), said))
        assert not cautions(analysis)
        assert abs(np.log(analysis.air_entry.suction / SOILS[name].air_entry)) < np.log(1.5)


@pytest.mark.parametrize(("number", "start"), [(5, [0.98, 1.05]), (18, [0.93, 0.91])])
@pytest.mark.parametrize(
    "edits", [{}, {"swcc.fit.parameters": ()}, {"swcc.fit.parameters": (), "swcc.soaking": "soaked"}]
)
def test_soaking_needs_no_trick(number, start, edits):
    analysis = analyse(with_edits(case(number), edits))
    assert at(analysis, 0, "saturation", "void_ratio") == approx(start, abs=0.015)
    assert not cautions(analysis) and "soaked" in {each.code for each in analysis.warnings}


def test_a_soaked_state_that_was_measured_stands():
    state = {"swcc.soaking": "soaked", "swcc.soaked_w": 0.315, "swcc.soaked_density": 1863.6}
    soaked = with_edits(as_published(), {"swcc.initial.w": 0.2, "swcc.initial.density": 1750.0, **state})
    assert analyse(soaked).air_entry.suction == approx(156.81, abs=0.01)


def test_a_swelling_soil_without_a_shrinkage_test():
    analysis = analyse(with_edits(case(5), {"shrinkage": soilcurve.ShrinkageTest()}))
    assert "swells-but-taken-as-rigid" in cautions(analysis)
    assert at(analysis, 0, "saturation") == approx([1.0])


def test_a_soil_that_takes_in_air_while_it_shrinks():
    analysis = analyse(case(6))
    assert at(analysis, 0, "saturation", "void_ratio") == approx([1.0, 1.1], abs=0.01)
    assert at(analysis, 100, "k_relative") == approx([0.020], rel=0.25)
    assert analyse(with_edits(case(6), {"shrinkage.smoothing": "equation"})).air_entry.suction > 1.5 * 13.1


@pytest.mark.parametrize("index", [0, 1])
def test_a_clean_sand_loses_its_strength_with_either_equation(index):
    assert analyse(case(7, index)).strength.capillary_cohesion([1500, 1e4, 1e5]) == approx(0, abs=0.1)


def test_a_strength_that_never_peaks():
    assert "strength-never-peaks" in cautions(analyse(with_edits(case(7), {"strength.residual": 0.0})))


def test_a_clays_strength_does_not_rest_on_the_equation_unsaid():
    first, second = (analyse(case(8, index)) for index in (0, 1))
    at_1500 = [each.strength.capillary_cohesion(1500) for each in (first, second)]
    assert at_1500[0] == approx(at_1500[1], rel=0.25)
    assert all("strength-rests-on-residual" in cautions(each) for each in (first, second))


def test_the_columns_agree():
    assert at(analyse(case(9)), 15000, "w", "theta", "saturation") == approx([0.0523, 0.088, 0.283], rel=0.04)


def test_volume_change_counts_from_the_initial_state():
    change = analyse(case(10)).volume_change
    assert change.total == approx(0.509, abs=0.005) and change.start == approx(0.18, rel=0.3)


def test_the_interval_allows_for_gs():
    low, high = bootstrap(analyse(case(11)), 60).air_entry
    assert low < 168 < high
    exact = with_edits(case(11), {f"uncertainties.{name}": 0.0 for name in ("gs", "w", "density")})
    doubtful = with_edits(case(11), {"uncertainties.density": 0.03})
    narrow, wide = (np.diff(np.log(bootstrap(analyse(each), 60).air_entry)) for each in (exact, doubtful))
    assert wide > 1.5 * narrow


def test_an_air_entry_value_beyond_the_readings_has_no_upper_limit():
    low, high = bootstrap(analyse(case(17, 1)), 40).air_entry
    assert 1000 < low < 4853 and high == 1e6


def test_the_band_on_k_holds_the_methods_error():
    band = bootstrap(analyse(regina_clay()), 20).bands["k_relative"]
    assert (band.high / band.low > 34**2).all()


def test_each_equation_has_its_air_entry_value():
    found = {each.equation.name: each.air_entry for each in compare_equations(analyse(case(4)))}
    assert (
        found["van-genuchten-bimodal"].suction == approx(1.14, rel=0.1)
        and found["fredlund-xing"].suction > 10
    )


def test_a_shrinkage_test_that_stops_early():
    specimen = case(12)
    analysis = analyse(specimen)
    assert "shrinkage-stops-early" in cautions(analysis) and analysis.air_entry.unbounded
    rows = (*specimen.shrinkage.readings, soilcurve.ShrinkageReading(0.0, 0.506))
    completed = analyse(with_edits(specimen, {"shrinkage.readings": rows}))
    assert not cautions(completed) and completed.air_entry.suction == approx(168, rel=0.3)


def test_total_suction_in_a_saline_soil():
    for analysis in (
        remedied(case(13), "osmotic-step"),
        analyse(with_edits(case(13), {"swcc.osmotic": 2500.0})),
    ):
        assert at(analysis, 1e4, "saturation", "theta") == approx([0.211, 0.071], rel=0.08)


def test_a_lower_limit_that_swallows_k():
    k = tabulate(remedied(case(14), "k-limit-too-high"), [500, 1500, 1e4])["k_m_per_s"]
    assert np.log10(k) == approx(np.log10([7.0e-15, 2.7e-16, 1.1e-18]), abs=0.2)


def test_a_slurry_is_not_told_to_free_its_top():
    assert not cautions(analyse(case(15)))
    assert at(remedied(case(15, 1), "top-runs-away"), 0, "w", "void_ratio") == approx([0.8, 1.96], rel=0.005)


def test_storage_is_bounded_at_zero_suction():
    assert analyse(case(16)).storage([0, 1e-6, 1e-3]) == approx(0.053, rel=0.2)
    equation = analyse(with_edits(case(16), {"swcc.smoothing": "equation"}))
    assert equation.swcc.parameters["n"] < 1 and equation.storage(0) < 3 * 0.053


@given(st.sampled_from(list(FAMILIES)), st.integers(0, 10**6), st.sampled_from(PROGRAMMES))
def test_any_clay_gets_one_consistent_falling_set(family, seed, programme):
    soil, psi = FAMILIES[family](seed), np.append(0.0, np.geomspace(1e-3, 1e6, 2000))
    analysis = analyse(measured(soil, programme, seed))
    found = tabulate(analysis, psi)
    w, e, saturation = found["w"], found["void_ratio"], found["saturation"]
    assert saturation == approx(w * soil.gs / e, abs=1e-9)
    assert found["theta"] == approx(w * soil.gs / (1 + e), abs=1e-9)
    assert all((np.diff(each) <= 1e-12).all() for each in (w, e, saturation, found["k_relative"]))
    drained = np.trapezoid(analysis.storage.unfloored(psi), psi)
    assert drained == approx(found["theta"][0] - found["theta"][-1], rel=1e-3)

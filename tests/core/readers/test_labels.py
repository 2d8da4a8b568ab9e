import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilcurve.readers.detect.headings import classify
from soilcurve.readers.layout.roles import ROLES
from soilcurve.readers.layout.units import ROLE_UNITS, unit_named


@pytest.mark.parametrize(
    ("heading", "role", "unit"),
    [
        ("suction_kpa", "suction", "kPa"),
        ("SuctionKPa", "suction", "kPa"),
        ("Suction (K Pa)", "suction", "kPa"),
        ("Total suction (M Pa)", "suction", "MPa"),
        ("(ua-uw) kN/m²", "suction", "kPa"),
        ("pF [-]", "suction", "pF"),
        ("log10 h (cm)", "suction", "log cm"),
        ("Pressure head (-cm water)", "suction", "cm"),
        ("psi", "suction", None),
        ("Suction (psi)", "suction", "psi"),
        ("Saugspannung [hPa]", "suction", "hPa"),
        ("基质吸力 (kPa)", "suction", "kPa"),
        ("theta [-]", "theta", "fraction"),
        ("θ (m3 m−3)", "theta", "fraction"),
        ("Water Content [Vol%]", "theta", "%"),
        ("Moisture content (%, cm3/cm3)", "theta", "%"),
        ("Wassergehalt [Vol.-%]", "theta", "%"),
        ("Teneur en eau volumique (%)", "theta", "%"),
        ("theta 2", "theta", None),
        ("Water Content [Mass%]", "w", "%"),
        ("Water content (g/g)", "w", "fraction"),
        ("Water content (%)", "water", "%"),
        ("Water (g)", "", None),
        ("Grado de saturación (%)", "saturation", "%"),
        ("Effective saturation", "", None),
        ("Void ratio, e", "void_ratio", None),
        ("log 10 K [cm/d]", "k", "log cm/day"),
        ("Electrical conductivity", "", None),
        ("Total density, ρ (kg/m³) =", "density", "kg/m³"),
        ("Dry unit weight (kN/m3)", "dry_density", "kN/m³"),
        ("Initial w (%) =", "initial_w", "%"),
    ],
)
def test_headings(heading, role, unit):
    assert (classify(heading).role, classify(heading).unit) == (role, unit)


@pytest.mark.parametrize(
    "heading",
    [
        "Suction (10 kPa)",
        "Suction (0.1 MPa)",
        "k (10⁻⁹ m/s)",
        "k x10-7 (cm/s)",
        "Suction (cm Hg)",
        "ln h (cm)",
    ],
)
def test_a_scaled_unit_is_not_taken_for_the_plain_one(heading):
    assert classify(heading).unit is None


@pytest.mark.parametrize("heading", ["Predicted w (%)", "theta_fit", "Error squared", "θ std"])
def test_results_are_not_readings(heading):
    assert classify(heading).is_modelled


def test_units_as_the_user_types_them():
    assert [unit_named("suction", text) for text in ("KPA", "cm H2O", "mbar", "m/s")] == [
        "kPa",
        "cm",
        "hPa",
        None,
    ]


@given(
    st.text(max_size=40) | st.lists(st.sampled_from([*ROLES, "(", ")", "%", "kPa", "-", "log"])).map(" ".join)
)
def test_any_heading_gets_a_known_role_and_one_of_its_units(heading):
    label = classify(heading)
    assert label.role in (*ROLES, "s")
    assert label.role in ("s", "gs") or label.unit in (None, *ROLE_UNITS.get(label.role, ()))

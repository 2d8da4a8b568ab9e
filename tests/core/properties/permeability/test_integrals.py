import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilcurve.models import DEFAULT, EQUATIONS, Curve
from soilcurve.volume_mass.air_entry import construct
from soilcurve.volume_mass.integrals import relative_permeability


def fredlund_xing(*values):
    return Curve(DEFAULT, dict(zip(("a", "n", "m", "psi_r"), values, strict=True)))


@pytest.mark.parametrize(
    ("values", "suction", "expected"),
    [
        ((2.77, 11.2, 0.45, 300), (4, 100), (6.4673e-2, 1.4135e-6)),
        ((100, 1.5, 1, 1500), (100, 1000), (2.5810e-1, 3.2274e-4)),
        ((100, 0.8, 1, 1500), (100, 1000), (9.8203e-2, 6.2314e-4)),
    ],
)
def test_values_from_adaptive_quadrature(values, suction, expected):
    curve = fredlund_xing(*values)
    np.testing.assert_allclose(
        relative_permeability(curve, construct(curve).suction)(suction), expected, 1e-3
    )


def summation(curve, suction, top=None):
    """The sum of Zhai and Rahardjo (2015), which uses no derivative."""
    psi = np.geomspace(suction, 1e6, 60_000)
    drained = ((top or curve(suction)) - curve(psi)) ** 2
    return np.sum(np.diff(drained) / (psi[1:] * psi[:-1]))


def test_the_value_that_geotecha_gives():
    """That library measures its denominator from full saturation, not from S at the lower limit."""
    curve = fredlund_xing(2.77, 11.2, 0.45, 300)
    conversion = summation(curve, 1.0) / summation(curve, 1.0, top=1.0)
    assert relative_permeability(curve, 1.0)(4) * conversion == pytest.approx(0.0520, 1e-3)


@given(st.floats(-1, 3.5), st.floats(0.7, 20), st.floats(0.2, 3), st.floats(0.001, 2))
def test_agrees_with_the_summation_form(log_a, n, m, cycles):
    curve = fredlund_xing(10**log_a, n, m, 1000)
    start = 0.5 * 10**log_a
    suction = start * 10**cycles
    expected = summation(curve, suction) / summation(curve, start)
    np.testing.assert_allclose(relative_permeability(curve, start)(suction), expected, rtol=1e-3)


@pytest.mark.parametrize("tortuosity", [0, 1.5])
def test_closed_form_on_a_brooks_corey_curve(tortuosity):
    """J is proportional to ψ^−(2 + 2λ), and S to ψ^−λ."""
    curve, psi = Curve(EQUATIONS["brooks-corey"], {"a": 5, "n": 0.6}), np.geomspace(0.1, 1e4, 30)
    expected = np.minimum(psi**-1 * 5, 1) ** (2 + (2 + tortuosity) * 0.6)
    np.testing.assert_allclose(relative_permeability(curve, 5, tortuosity)(psi), expected, rtol=1e-3)

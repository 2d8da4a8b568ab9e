import numpy as np
import pytest
from scipy import stats
from scipy.optimize import curve_fit

from soilcurve.models import EQUATIONS
from soilcurve.volume_mass.retention import MEASURES, fit_retention

PSI = np.geomspace(0.3, 3000, 16)


def van_genuchten(psi, a, n, saturated, residual):
    return residual + (saturated - residual) * (1 + (psi / a) ** n) ** (1 / n - 1)


TRUE = (12, 1.9, 0.42, 0.08)
THETA = van_genuchten(PSI, *TRUE) + np.random.default_rng(1).normal(0, 0.005, len(PSI))


def fitted(theta=THETA, weights=None, points=None):
    equation = EQUATIONS["van-genuchten-mualem"]
    return fit_retention(equation, MEASURES["theta"], PSI[:points], theta[:points], weights).fit


@pytest.mark.parametrize("weights", [np.ones(16), np.linspace(1, 9, 16)], ids=["equal", "weighted"])
def test_errors_intervals_and_correlations_are_those_of_curve_fit(weights):
    fit = fitted(weights=weights)
    values, covariance = curve_fit(van_genuchten, PSI, THETA, TRUE, sigma=weights**-0.5)
    errors = np.sqrt(np.diag(covariance))
    np.testing.assert_allclose(list(fit.parameters.values()), values, rtol=1e-4)
    np.testing.assert_allclose(list(fit.standard_errors.values()), errors, rtol=1e-3)
    np.testing.assert_allclose(fit.correlations, covariance / np.outer(errors, errors), atol=1e-3)
    expected = np.transpose(stats.t.interval(0.95, 12, values, errors))
    np.testing.assert_allclose(list(fit.intervals.values()), expected, rtol=1e-3)


def test_goodness_of_fit():
    fit = fitted()
    sse = np.sum((THETA - van_genuchten(PSI, *fit.parameters.values())) ** 2)
    assert fit.sse == pytest.approx(sse)
    assert fit.rmse == pytest.approx((sse / 16) ** 0.5)
    assert fit.r_squared == pytest.approx(1 - sse / np.sum((THETA - THETA.mean()) ** 2))
    assert fit.aicc == pytest.approx(16 * np.log(sse / 16) + 2 * 5 * 16 / (16 - 5 - 1))


def test_statistics_that_do_not_exist_are_none():
    assert fitted(points=6).aicc is None
    assert fitted(np.full(16, 0.3)).r_squared is None

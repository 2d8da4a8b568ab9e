"""The ways to predict how k falls with suction, one record each."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from soilcurve.base.arrays import Array, OfSuction, log_grid
from soilcurve.base.errors import CannotRun
from soilcurve.base.literature import Source, source
from soilcurve.base.numerals import significant
from soilcurve.base.units import DRY_SUCTION
from soilcurve.fitting import Model, Parameter, fit_model
from soilcurve.models import Curve, cornered
from soilcurve.models.curve import above_zero
from soilcurve.models.equation import log_power, softplus
from soilcurve.models.pdi import PDI
from soilcurve.properties.permeability import matrix
from soilcurve.properties.permeability.capillary_film import CONNECTIVITY, CapillaryFilm
from soilcurve.properties.permeability.joint import fit_together
from soilcurve.properties.storage import Storage
from soilcurve.records.notices import Log
from soilcurve.volume_mass.functions import SoilFunctions
from soilcurve.volume_mass.integrals import (
    SMALLEST,
    Tabulated,
    from_saturation,
    pore_model,
    relative_permeability,
)
from soilcurve.volume_mass.retention import MEASURES, RetentionFit, evidence, fit_retention, refit

AUTO, INTEGRAL, MATRIX = "auto", "fredlund", "matrix"
INTEGRAL_BAND = (-4.14, 0.96)
"""log10 of measured over predicted k for the default method: its 2.5th and 97.5th percentiles on UNSODA."""


@dataclass(frozen=True, eq=False)
class FlowBasis:
    """What a method may use. `k` is measured at `suction`, less any effect of the void ratio."""

    s_swcc: RetentionFit
    air_entry: float | None
    functions: SoilFunctions
    storage: Storage | None
    start: float | None
    tortuosity: float
    suction: Array
    k: Array
    ks: float | None

    @cached_property
    def integral(self) -> OfSuction:
        """k_r of Fredlund, Xing and Huang. Raises `CannotRun` if there is no suction to start from."""
        return relative_permeability(self.s_swcc.curve, _start(self), self.tortuosity)


@dataclass(frozen=True, eq=False)
class FlowShape:
    """k_r, and the k at zero suction if the method gives its own. `detail` says what the method used."""

    relative: OfSuction
    level: float | None = None
    detail: str = ""


@dataclass(frozen=True, eq=False)
class FlowMethod:
    """`error` is the median error on UNSODA in orders of magnitude, from `tests/benchmarks/permeability.py`.

    It is for a Fredlund-Xing curve and no measured k but ks. A method meant to be fitted to k has none.
    A method that `is_integral` is Fredlund, Xing and Huang's, with a lower limit and a tortuosity. One that works
    `from_theta` already counts the volume change, and takes no k(e) law.
    """

    name: str
    title: str
    source: Source
    shape: Callable[[FlowBasis, Log], FlowShape]
    error: float | None = None
    is_integral: bool = False
    from_theta: bool = False


def _start(basis: FlowBasis) -> float:
    start = basis.start or basis.air_entry
    if start is None:
        raise CannotRun(
            "The integral starts at the air-entry value, and there is none. Enter a lower limit.",
            "no-air-entry",
        )
    return start


def _fredlund(basis: FlowBasis, log: Log) -> FlowShape:
    start = _start(basis)
    if basis.air_entry and start < 0.99 * basis.air_entry:
        log.caution(
            "integral-starts-early",
            "The integral starts below the air-entry value, which can make k far too low.",
            "Clear the lower limit to follow the published protocol.",
        )
    return FlowShape(basis.integral, detail=f"integral from {significant(start, 3)} kPa")


def _pores(power: float, outer: float, connectivity: float) -> Callable[[FlowBasis, Log], FlowShape]:
    """k_r = Se^connectivity (∫ dS/ψ^power, as a share of the whole)^outer."""

    def shape(basis: FlowBasis, log: Log) -> FlowShape:
        curve, start = basis.s_swcc.curve, None
        found = pore_model(curve, power)
        if found is None:
            start = _start(basis)
            found = pore_model(curve, power, start)
        if found is None:
            raise CannotRun(
                "The fitted curve does not fall beyond the lower limit. Check the limit.",
                "curve-does-not-fall",
            )
        psi, share = found
        saturation = curve.effective(psi) / curve.effective(start or curve.corner or 0.0)
        detail = (
            f"from {significant(start)} kPa, since from zero this curve's integral is infinite"
            if start
            else ""
        )
        if start and curve.equation is PDI:  # which ends dry, but has no slope at zero suction
            detail = f"from {significant(start)} kPa"
        relative = from_saturation(psi, saturation**connectivity * share**outer)
        if basis.air_entry and not start and (left := float(relative(basis.air_entry))) < 0.01:
            log.caution(
                "k-falls-before-air-entry",
                f"k_r has fallen to {significant(left, 2)} before air enters, as it does on a very gentle curve.",
                "Compare with Fredlund, Xing and Huang's integral, which starts at the air-entry value.",
            )
        return FlowShape(relative, detail=detail)

    return shape


def _brooks_corey(basis: FlowBasis, log: Log) -> FlowShape:
    values = refit(basis.s_swcc, cornered.BROOKS_COREY).parameters
    a, index = values["a"], values["n"]
    return FlowShape(
        lambda psi: np.maximum((a / np.maximum(above_zero(psi), a)) ** (2 + 3 * index), SMALLEST),
        detail=f"k_r = (ψ/{significant(a)} kPa)^−(2 + 3λ), λ = {significant(index)}",
    )


def _log_gardner(psi: Array, half: Array, n: Array, level: Array) -> Array:
    return level - softplus(log_power(psi, half, n)) / math.log(10)


def _gardner(basis: FlowBasis, log: Log) -> FlowShape:
    """k_r = 1/(1 + a ψ^n) has no link to the retention curve, so it is fitted to something that has k."""
    measured = len(np.unique(basis.suction)) > 3
    if measured:
        psi, k, held = basis.suction, basis.k, basis.ks and float(np.log10(basis.ks))
    else:
        start = _start(basis)
        psi = log_grid(start / 10, DRY_SUCTION, 20)
        k, held = relative_permeability(basis.s_swcc.curve, start)(psi), 0.0
        psi, k = psi[k > 1e-7], k[k > 1e-7]
    parameters = (
        Parameter("half", "", "", 1e-4, 1e7, ""),
        Parameter("n", "", "", 0.1, 60.0, "", (1.0, 2.5, 6.0)),
        Parameter("level", "", "", -16.0, 1.0, "", (float(np.log10(k.max())),), held, origin=None),
    )
    half, n, level = fit_model(
        Model(_log_gardner, parameters), above_zero(psi), np.log10(k)
    ).parameters.values()
    source = "the measured k" if measured else "Fredlund, Xing and Huang's integral"
    return FlowShape(
        lambda at: (
            10 ** np.maximum(_log_gardner(above_zero(at), np.array(half), np.array(n), np.zeros(())), -30)
        ),
        10**level if measured else None,
        f"k_r = 1/[1 + (ψ/{significant(half)} kPa)^{significant(n)}], fitted to {source}",
    )


def _matrix(basis: FlowBasis, log: Log) -> FlowShape:
    if basis.storage is None:
        raise CannotRun(
            "The matrix estimate needs θ. Enter the initial state or a porosity on the w-SWCC tab.",
            "volume-unknown",
        )
    psi, theta, integral = matrix.matrix_terms(basis.functions)
    k = matrix.matrix_k(psi, theta, integral, matrix.CONSTANTS)
    covered, outside = matrix.Coverage(), []
    if not covered.theta_s[0] <= theta[0] <= covered.theta_s[1]:
        outside.append(f"θ_s is not within {covered.theta_s[0]:.0%} to {covered.theta_s[1]:.0%}")
    if basis.air_entry and not covered.air_entry[0] <= basis.air_entry <= covered.air_entry[1]:
        outside.append("the air-entry value is not within {:g} to {:g} kPa".format(*covered.air_entry))
    if basis.storage.functions.shrinks:
        outside.append("it shrinks")
    if outside:
        log.caution(
            "matrix-out-of-range",
            f"This soil is unlike the natural soils on which the matrix estimate is calibrated: {'; '.join(outside)}.",
            "Its error may exceed the band. Measure k, or use Fredlund, Xing and Huang's integral.",
        )
    detail = "calibrated on natural soils from {:g} to {:g} kPa, not on compacted fill".format(
        *covered.suction
    )
    return FlowShape(Tabulated.of(psi, k / k[0]), float(k[0]), detail)


def _joint(basis: FlowBasis, log: Log) -> FlowShape:
    if len(basis.k) < 3:
        raise CannotRun(
            f"The joint fit needs 3 measured values of k, has {len(basis.k)}. Enter them.", "too-few-k"
        )
    psi, saturation, _ = evidence(basis.s_swcc)
    top = basis.s_swcc.curve.top
    fit = fit_together((psi, saturation / top), (basis.suction, basis.k), (0.02, 0.3), free_level=True)
    rmse = top * float(np.sqrt(np.mean((fit.retention(psi) - saturation / top) ** 2)))
    values = {
        "a": f"{significant(fit.a)} kPa",
        "n": significant(fit.n),
        "l": significant(fit.connectivity, 3),
    }
    values |= {"S_r": significant(fit.residual * top, 3), "RMSE in S": significant(rmse, 2)}
    return FlowShape(
        fit.relative, fit.level, ", ".join(f"{name} = {value}" for name, value in values.items())
    )


def _pdi_curve(basis: FlowBasis, with_shrinkage: bool) -> Curve:
    """θ by the PDI equation, through the readings of whichever equation was chosen."""
    if basis.storage is None:
        raise CannotRun(
            "Flow in films needs θ. Enter the initial state or a porosity on the w-SWCC tab.",
            "volume-unknown",
        )
    functions = basis.storage.functions
    if with_shrinkage and functions.shrinks:
        psi, _, weights = evidence(basis.s_swcc)
        return fit_retention(PDI, MEASURES["theta"], psi, functions.theta(psi), weights).curve
    curve = refit(basis.s_swcc, PDI).curve
    return curve.scaled(float(functions.theta(0.0)) / curve.top)


def _pdi(basis: FlowBasis, log: Log) -> FlowShape:
    terms = CapillaryFilm.along(_pdi_curve(basis, with_shrinkage=False))
    if len(np.unique(basis.suction)) > 2 or (len(basis.k) and not basis.ks):
        level, connectivity = terms.fitted(basis.suction, basis.k)
        k = terms.capillary(level, connectivity) + terms.film
        if terms.film[0] > level and not basis.ks:
            log.caution(
                "k-below-film-flow",
                "The measured k is no more than PDI's film flow, which is not fitted, so k at zero suction is unsure.",
                "Enter k_s, or match the function to the measured k.",
            )
        detail = (
            f"k_sc = {significant(level, 3)} m/s and λ = {significant(connectivity, 3)}, from the measured k"
        )
        return FlowShape(from_saturation(terms.psi, k / k[0]), float(k[0]), detail)
    if not basis.ks:
        raise CannotRun(
            "The PDI function needs k_s or measured k. Enter either, or choose Peters's prediction.",
            "too-few-k",
        )
    # The film term does not depend on k_s, and in a tight soil it alone could exceed it.
    film = terms.film * min(1.0, basis.ks / 2 / max(terms.film[0], SMALLEST))
    k = terms.capillary(basis.ks - film[0]) + film
    cut = "; film flow is cut to half of k_s" if film[0] < terms.film[0] else ""
    return FlowShape(from_saturation(terms.psi, k / k[0]), detail=f"from k_s, with λ = {CONNECTIVITY}{cut}")


def _peters(basis: FlowBasis, log: Log) -> FlowShape:
    terms = CapillaryFilm.along(_pdi_curve(basis, with_shrinkage=True))
    k = terms.capillary(terms.predicted) + terms.film
    detail = "from a PDI curve alone; calibrated on natural soils, not on compacted fill"
    return FlowShape(from_saturation(terms.psi, k / k[0]), float(k[0]), detail)


METHODS = {
    method.name: method
    for method in (
        FlowMethod(
            "fredlund",
            "Fredlund, Xing and Huang",
            source("fredlund-huang-1994", "zhang-2015"),
            _fredlund,
            1.49,
            is_integral=True,
        ),
        FlowMethod(
            "matrix",
            "Matrix estimate",
            source("peters-2023", remark="whose idea is calibrated here on natural soils"),
            _matrix,
            0.59,
            from_theta=True,
        ),
        FlowMethod("mualem", "Mualem", source("mualem-1976"), _pores(1, 2, 0.5), 1.45),
        FlowMethod("burdine", "Burdine", source("burdine-1953"), _pores(2, 1, 2), 1.41),
        FlowMethod("brooks-corey", "Brooks-Corey", source("brooks-1964"), _brooks_corey, 1.10),
        FlowMethod("gardner", "Gardner", source("gardner-1958"), _gardner),
        FlowMethod(
            "van-genuchten-mualem", "van Genuchten-Mualem, joint fit", source("van-genuchten-1980"), _joint
        ),
        FlowMethod("pdi", "PDI, capillary and film", PDI.source, _pdi),
        FlowMethod("peters", "Peters's prediction", source("peters-2023"), _peters, 0.69, from_theta=True),
    )
}

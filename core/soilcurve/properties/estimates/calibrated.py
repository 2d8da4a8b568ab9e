"""The program's own estimate of θ from the grading and the dry density, which any suction readings sharpen.

The mean is a spline on log ψ whose coefficients are quadratic in the soil's properties. A real soil departs from
it by a normal error that is correlated along log ψ, so one reading moves the whole curve and narrows its band
(kriging). `tests/benchmarks/estimates.py` makes the constants, and measures the errors on sites left out.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import combinations_with_replacement

import msgspec
import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array, falling
from soilcurve.base.errors import CannotRun
from soilcurve.base.units import DRY_SUCTION, WATER_DENSITY
from soilcurve.fitting.student import Z_90
from soilcurve.properties.estimates.soil import USUAL_GS

SIZES = np.array([0.002, 0.0063, 0.02, 0.063, 0.2, 0.63])  # mm
GRAVEL = 2.0  # mm: the calibration soils were sieved here
SOLID_DENSITY = USUAL_GS * WATER_DENSITY  # kg/m³, where Gs is not known
KNOTS = np.array([-2, -0.7, 0, 0.35, 0.7, 1.05, 1.5, 2, 2.6, 3.2, 4.2, 6])  # log ψ; θ is zero at the last
LOGS = np.linspace(-2, 6, 81)  # log ψ, where the curve is worked out
_PAIRS = list(combinations_with_replacement([0, 3, 4, 6], 2))  # clay, fines, passing 0.2 mm and density
_FINEST_SIEVE = 0.08  # mm
_WIDE_GAP = (
    0.55,
    1.0,
)  # log cycles between two sieves: the calibration soils' own, and one that hides the shape
_GAP_ERROR = (
    0.27  # of the mass between two such sieves: how far those soils are from a straight line, halfway
)


class Calibration(msgspec.Struct, frozen=True):
    """`coefficients` has a row for each feature and a column for each knot but the last.

    Properties are held between `least` and `most`, and scaled by `centre` and `spread`. `errors` are the constants
    of `covariance`. Below its finest sieve a grading falls as a power of the size: `tail` has its mean and spread.
    """

    least: list[float]
    most: list[float]
    centre: list[float]
    spread: list[float]
    coefficients: list[list[float]]
    errors: list[float]
    tail: tuple[float, float]


@cache
def shipped() -> Calibration:
    return msgspec.json.decode((files(__package__) / "calibration.json").read_bytes(), type=Calibration)


@cache
def basis() -> Array:
    """A column for each knot: its hat function at `LOGS`, with the corners rounded."""
    blur = np.exp(-(((LOGS[:, None] - LOGS) / 0.12) ** 2) / 2)
    hats = np.column_stack([np.interp(LOGS, KNOTS, unit) for unit in np.eye(len(KNOTS))[:-1]])
    rounded: Array = blur @ hats / blur.sum(axis=1, keepdims=True)
    rounded[-1] = 0.0
    return rounded


def properties(passing: Array, dry_density: float) -> Array:
    """From the fractions passing `SIZES`. The first few percent of fines count most, hence the roots."""
    return np.concatenate([np.sqrt(passing[:3]), passing[3:], [dry_density / 1000]])


def features(own: Array, constants: Calibration) -> Array:
    z = (np.clip(own, constants.least, constants.most) - as_array(constants.centre)) / as_array(
        constants.spread
    )
    return np.concatenate([[1.0], z, [z[i] * z[j] for i, j in _PAIRS]])


def bounded(theta: Array, porosity: float) -> Array:
    """Falling along `LOGS`, from no more than the porosity to zero."""
    return np.append(np.clip(falling(theta)[:-1], 0.0, porosity), 0.0)


def covariance(logs: Array, theta: Array, fall: Array, errors: Iterable[float]) -> Array:
    """Of the soil's departure from a mean `theta`, which loses `fall` in a log cycle. Leading axes are soils.

    One part lasts along the whole curve, and a shorter one is largest where the curve is steep.
    Two suctions lie further apart if much water leaves between them, as it does in a sand.
    """
    floor, by_theta, length, short, by_fall, short_length, peak, width, hump, stretch = errors
    along = logs - stretch * theta
    gaps = np.abs(along[..., :, None] - along[..., None, :]) * np.sqrt(3)
    taper = np.clip((6 - logs) / 1.5, 0.0, 1.0)
    bell = np.exp(-(((logs - np.log10(peak)) / width) ** 2) / 2)

    def matern(size: Array, reach: float) -> Array:
        return as_array(size[..., :, None] * size[..., None, :] * (1 + gaps / reach) * np.exp(-gaps / reach))

    lasting = taper * (floor + by_theta * theta + hump * bell)
    return matern(lasting, length) + matern(taper * (short + by_fall * fall), short_length)


READING_ERROR = 0.006  # of θ


@dataclass(frozen=True, eq=False)
class RetentionEstimate:
    """θ against suction in kPa, with a 90 % band. `mean` and `spread` are its normal distribution at `LOGS`."""

    mean: Array
    spread: Array
    porosity: float
    readings: int = 0

    def _at(self, suction: ArrayLike, z: float) -> Array:
        theta = bounded(self.mean + z * np.sqrt(np.maximum(self.spread.diagonal(), 0.0)), self.porosity)
        return as_array(np.interp(np.log10(np.maximum(as_array(suction), 1e-30)), LOGS, theta))

    def theta(self, suction: ArrayLike) -> Array:
        return self._at(suction, 0.0)

    def lower(self, suction: ArrayLike) -> Array:
        return self._at(suction, -Z_90)

    def upper(self, suction: ArrayLike) -> Array:
        return self._at(suction, Z_90)

    def draws(self, count: int) -> Array:
        """As many curves at `LOGS` that the soil may have. They come in opposite pairs, and are always the same."""
        variances, shapes = np.linalg.eigh(self.spread)
        root = shapes * np.sqrt(np.maximum(variances, 0.0)) @ shapes.T
        half = np.random.default_rng(0).standard_normal((count // 2, len(LOGS))) @ root
        return np.array([bounded(self.mean + each, self.porosity) for each in (*half, *-half)])


def _gap_errors(sizes: Array, passing: Array) -> list[Array]:
    """For each wide gap between two sieves, the standard deviation of the fractions passing `SIZES` and `GRAVEL`."""
    wanted, logs, found = np.log10(np.append(SIZES, GRAVEL)), np.log10(sizes), []
    for finer, coarser, mass in zip(logs[:-1], logs[1:], np.diff(passing), strict=True):
        hidden = np.interp(coarser - finer, _WIDE_GAP, (0.0, 1.0))
        if hidden and mass:
            across = np.clip((wanted - finer) / (coarser - finer), 0.0, 1.0)
            found.append(hidden * _GAP_ERROR * mass * 4 * across * (1 - across))
    return found


def _fine_earth(sizes: Array, passing: Array, power: float, error: Array | float) -> tuple[Array, float]:
    """The fractions of the soil under 2 mm that pass `SIZES`, and its share of the whole, with an `error` added."""
    if sizes[0] > _FINEST_SIEVE and passing[0] > 0.1:
        raise CannotRun(
            f"The grading stops at {sizes[0]:g} mm, which {passing[0]:.0%} passes. It needs sieves down to 0.075 mm.",
            "grading-too-short",
        )
    if sizes[-1] < GRAVEL:
        if passing[-1] < 0.85:
            raise CannotRun(
                f"Only {passing[-1]:.0%} passes the coarsest sieve. The grading needs sieves up to 2 mm.",
                "grading-too-short",
            )
        sizes, passing = np.append(sizes, GRAVEL), np.append(passing, 1.0)
    wanted = np.append(SIZES, GRAVEL)
    found = np.interp(np.log(wanted), np.log(sizes), passing) * np.minimum(wanted / sizes[0], 1.0) ** power
    if found[-1] < 0.1:
        raise CannotRun(
            "Under a tenth of the soil passes 2 mm, so it is too coarse for the estimate.", "too-coarse"
        )
    found = np.maximum(found + error, 0.0)
    return found[:-1] / found[-1], float(found[-1])


def _sharpened(mean: Array, spread: Array, suction: Array, theta: Array) -> tuple[Array, Array]:
    """Crowded readings count as one for each tenth of a log cycle, since their errors are not independent."""
    logs = np.log10(np.clip(suction, 10 ** LOGS[0], DRY_SUCTION))
    _, group, sizes = np.unique(np.rint(10 * logs), return_inverse=True, return_counts=True)
    logs, theta = np.bincount(group, logs) / sizes, np.bincount(group, theta) / sizes
    hats = np.maximum(1 - np.abs(logs[:, None] - LOGS) / (LOGS[1] - LOGS[0]), 0.0)
    gain = np.linalg.solve(hats @ spread @ hats.T + READING_ERROR**2 * np.eye(len(logs)), hats @ spread).T
    return mean + gain @ (theta - hats @ mean), spread - gain @ hats @ spread


def calibrated_estimate(
    sizes: Array,
    passing: Array,
    dry_density: float,
    suction: Array,
    theta: Array,
    solid_density: float = SOLID_DENSITY,
    constants: Calibration | None = None,
) -> RetentionEstimate:
    """Rising `sizes` in mm, densities in kg/m³, and any readings of θ. Gravel takes up room and holds no water."""
    constants = constants or shipped()
    porosity = 1 - dry_density / solid_density
    if porosity < 0.02:
        raise CannotRun("The dry density leaves no room for pores. Check it, its unit and G_s.", "no-pores")

    def mean_for(power: float, error: Array | float = 0.0) -> tuple[Array, float]:
        fractions, share = _fine_earth(sizes, passing, max(power, 0.0), error)
        room = 1 - (1 - share) * dry_density / solid_density
        own = features(properties(fractions, share * dry_density / room), constants)
        return bounded(room * basis() @ (own @ as_array(constants.coefficients)), porosity), room

    power, doubt = constants.tail
    mean, room = mean_for(power)
    unseen = (mean_for(power - doubt)[0] - mean_for(power + doubt)[0]) / 2  # zero if the fines were measured
    fine = mean / room
    spread = room**2 * covariance(LOGS, fine, -np.gradient(fine, LOGS), constants.errors) + np.outer(
        unseen, unseen
    )
    for error in _gap_errors(sizes, passing):
        hidden = (mean_for(power, error)[0] - mean_for(power, -error)[0]) / 2
        spread += np.outer(hidden, hidden)
    if len(suction):
        mean, spread = _sharpened(mean, spread, suction, theta)
    scatter = READING_ERROR * np.clip(6 - LOGS, 0.0, 1.0)
    shared = np.exp(-(((LOGS[:, None] - LOGS) / 0.5) ** 2) / 2)
    return RetentionEstimate(mean, spread + np.outer(scatter, scatter) * shared, porosity, len(suction))

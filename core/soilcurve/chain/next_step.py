"""Which suction to measure next, so as to narrow the air-entry value most.

Several thousand Fredlund-Xing curves of S are weighed by how well they meet the readings so far. A step is worth
the variance of ln(air-entry value) that its reading is expected to remove: Bayesian design, after Chaloner and
Verdinelli (1995). `tests/benchmarks/next_step.py` measures the steps that it saves.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.chain.analysis import Analysis
from soilcurve.records.fields import Field
from soilcurve.records.notices import Log
from soilcurve.volume_mass.blending import ShrinkingSoil

LOWEST = Field("lowest", "Lowest step", "ψ_min", "suction", 0.0, 1e4, True, "That the apparatus can hold")
HIGHEST = Field("highest", "Highest step", "ψ_max", "suction", 0.0, 1e5, True, "Of the highest ceramic")
_METER = "Of the chilled mirror or the salt solutions. Enter 0 as the end if there are none"
TOTAL_FROM = Field("total_from", "Total suction from", "From", "suction", 0.0, 1e6, True, _METER)
TOTAL_TO = Field("total_to", "Total suction to", "Upto", "suction", 0.0, 1e6, help=_METER)
USUAL_REACH = {LOWEST: 1.0, HIGHEST: 1500.0, TOTAL_FROM: 2000.0, TOTAL_TO: 3e5}

_ROUND_SUCTIONS = np.outer(10.0 ** np.arange(-2, 6), [1, 1.5, 2, 3, 5, 7]).ravel()
_LOG_ENTRIES = np.arange(np.log(0.3), np.log(1e5), 0.08)
_OFFSETS = np.linspace(-8, 16, 601)  # ln of the suction over the air-entry value
_LONGEST_STEP = 5.0  # as a ratio of suctions: the w curve has to be drawn too
_LONGEST_RIGID_STEP = 3.0  # a uniform sand or silt can empty within this ratio
_LEAP = 0.3  # of S: a step that loses more hides the fall, and a drying test cannot go back
_RISK = 0.05  # the chance of such a leap that is accepted
_DRY = 0.25  # of S: below it water is adsorbed, and tells nothing of the pores in which air enters
_LEAST_READINGS = 6
_OTHER_DOUBT = (
    0.12  # in ln ψ: what Gs, the initial state and the choice of equation leave, whatever is measured
)
_WORTHWHILE = 0.1  # the share by which a step must narrow the interval
_MOST_CURVES = 500


@dataclass(frozen=True)
class NextStep:
    """The next `suction` in kPa, which is None if more steps would add little.

    `is_total` says that it is for the total-suction instrument. `narrowing` is the share by which the best reading
    within reach would narrow the interval of the air-entry value. `out_of_reach` says that air enters beyond them all.
    """

    suction: float | None
    narrowing: float
    is_total: bool = False
    out_of_reach: bool = False


@cache
def _shapes() -> Array:
    """S over its top at `_OFFSETS`, for a range of n and m."""
    x = np.linspace(-20, 26, 4601)
    shapes = []
    for n in np.geomspace(1.0, 8.0, 8):
        for m in np.geomspace(0.3, 2.5, 6):
            share = np.logaddexp(1.0, n * x) ** -m
            fall = -np.gradient(share, x)
            at = int(fall.argmax())
            entry = x[at] - (1 - share[at]) / fall[at]
            shapes.append(np.interp(_OFFSETS + entry, x, share))
    return np.array(shapes)


def _shares(shape: Array, entry: Array, suction: Array) -> Array:
    """One row for each curve, which is given by the index of its `shape` and ln of its air-entry value."""
    offsets = np.log(np.maximum(suction, 1e-9)) - entry[:, None]
    places = np.clip(np.rint((offsets - _OFFSETS[0]) / (_OFFSETS[1] - _OFFSETS[0])), 0, len(_OFFSETS) - 1)
    shares: Array = _shapes()[shape.astype(int)[:, None], places.astype(int)]
    return shares


def _scatter(share: Array) -> Array:
    """Of S over its top. The drier the soil, the less its shape says of the air entry."""
    return 0.015 + 0.04 * (1 - np.clip(share, 0.0, 1.0))


def _readings(analysis: Analysis) -> tuple[Array, Array]:
    """Suction and S over its top. Crowded readings count as one for each fifth of a log cycle."""
    suction, water, _ = analysis.inputs.swcc.to_fit
    if not len(suction):
        return suction, water
    if isinstance(soil := analysis.blend, ShrinkingSoil):
        saturation = soil(water).saturation
        share = np.zeros(len(water)) if saturation is None else saturation / soil.top_saturation
    else:
        share = water / max(analysis.swcc.curve.top if analysis.swcc else water.max(), 1e-9)
    logs = np.log10(np.maximum(suction, 1e-6))
    _, group, sizes = np.unique(np.rint(5 * logs), return_inverse=True, return_counts=True)
    return 10 ** (np.bincount(group, logs) / sizes), np.bincount(group, share) / sizes


def _plausible(analysis: Analysis) -> tuple[Array, Array, Array]:
    """The shapes and ln air-entry values of the curves that the readings allow, and the chance of each."""
    grid = np.meshgrid(np.arange(float(len(_shapes()))), _LOG_ENTRIES)
    shape, entry = grid[0].ravel(), grid[1].ravel()
    suction, share = _readings(analysis)
    misses = ((_shares(shape, entry, suction) - share) / _scatter(share)) ** 2
    logs = -3.0 * np.log1p(misses / 5).sum(axis=1)  # Student's t, so that one slip rules nothing out
    found = analysis.air_entry
    if found and isinstance(analysis.blend, ShrinkingSoil) and found.suction > suction.max(initial=0.0):
        # The shrinkage curve gives the w at which air enters, and the trend of the readings its suction.
        beyond = np.log(found.suction / max(suction.max(initial=0.0), 1e-3))
        logs -= ((entry - np.log(found.suction)) / (0.4 + 0.4 * beyond)) ** 2 / 2
    chances = np.exp(logs - logs.max())
    evenly = (np.arange(_MOST_CURVES) + 0.5) / _MOST_CURVES
    kept, counts = np.unique(np.searchsorted(np.cumsum(chances) / chances.sum(), evenly), return_counts=True)
    return shape[kept], entry[kept], counts / _MOST_CURVES


def _narrowing(shares: Array, entry: Array, chances: Array) -> Array:
    """For each column of `shares`, the share by which its reading is expected to narrow the interval."""
    outcomes = np.linspace(-0.05, 1.05, 45)[:, None, None]
    spread = _scatter(shares)
    joint = chances[:, None] * np.exp(-(((outcomes - shares) / spread) ** 2) / 2) / spread
    centred = entry - chances @ entry
    total, moment = joint.sum(axis=1), centred @ joint
    removed = (moment**2 / (total + 1e-300)).sum(axis=0) / total.sum(axis=0)
    before = chances @ centred**2 + _OTHER_DOUBT**2
    narrowing: Array = 1 - np.sqrt(np.maximum(before - removed, 0.0) / before)
    return narrowing


def _reach(analysis: Analysis) -> list[float]:
    given = {field: Log().number(analysis.specimen.reach, "reach", field) for field in USUAL_REACH}
    return [USUAL_REACH[field] if value is None else value for field, value in given.items()]


def next_step(analysis: Analysis) -> NextStep:
    """A specimen in a cell only gets drier. Total suctions are read on other pieces of soil, so in any order."""
    lowest, highest, total_from, total_to = _reach(analysis)
    readings = analysis.inputs.swcc
    done = readings.x[np.isfinite(readings.x)]
    if not len(done):
        return NextStep(lowest, 1.0)
    last = max(done[done <= highest * 1.05].max(initial=0.0), lowest / _LONGEST_STEP)
    steps = np.union1d(_ROUND_SUCTIONS, [highest])
    in_cell = steps[(steps > 1.2 * last) & (steps >= lowest) & (steps <= highest)]
    totals = steps[(steps >= total_from) & (steps <= total_to) & (steps > highest)]
    totals = totals[np.abs(np.log(totals[:, None] / np.maximum(done, 1e-9))).min(axis=1) > 0.2]
    choices = np.append(in_cell, totals)
    shape, entry, chances = _plausible(analysis)
    shares = _shares(shape, entry, choices)
    narrowing = np.where(chances @ shares > _DRY, _narrowing(shares, entry, chances), 0.0)
    best, found = float(narrowing.max(initial=0.0)), analysis.air_entry
    is_enough = readings.used.sum() >= _LEAST_READINGS and found is not None
    if not len(choices) or (best < _WORTHWHILE and is_enough):
        return NextStep(None, best, out_of_reach=bool(found and found.unbounded))
    leaps = _shares(shape, entry, np.array([last])) - shares > _LEAP
    longest = _LONGEST_STEP if isinstance(analysis.blend, ShrinkingSoil) else _LONGEST_RIGID_STEP
    allowed = (chances @ leaps < _RISK) & (choices <= min(longest * last, highest))
    allowed[0] = True
    if narrowing[: len(in_cell)].max(initial=0.0) < _WORTHWHILE and (is_enough or not len(in_cell)):
        allowed[:] = True  # the cell has told what it can
    chosen = float(choices[np.where(allowed, narrowing, -1.0).argmax()])
    return NextStep(chosen, best, is_total=chosen > highest)

"""Scanning paths: the water that a soil holds between its main drying and wetting curves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, OfSuction, as_array
from soilcurve.base.literature import Source, source

_PER_LEG = 60


@dataclass(frozen=True, eq=False)
class MainCurves:
    """Water against suction in kPa. Both curves fall from `top` toward `residual`."""

    drying: OfSuction
    wetting: OfSuction
    top: float
    residual: float = 0.0

    def between(self, suction: Array, water: Array) -> Array:
        return np.clip(water, self.wetting(suction), self.drying(suction))


def _ratio(part: Array, whole: Array) -> Array:
    """Within 0 and 1, and 1 where there is nothing to share."""
    return np.clip(np.where(whole > 1e-14, part / np.maximum(whole, 1e-14), 1.0), 0.0, 1.0)


def _mualem(main: MainCurves, turns: Sequence[float], suction: Array) -> Array:
    """Model II. Of the pores that a wetting filled, a share H = (D − W)/(1 − W) outlasts drying to ψ.

    Going back through the turns, each earlier and wetter one adds its pores, at the highest suction since.
    """

    def kept(psi: Array) -> Array:
        wetting = main.wetting(psi)
        return _ratio(main.drying(psi) - wetting, main.top - wetting)

    water = filled = main.wetting(suction)
    highest = suction
    for turn in reversed(turns):
        highest = np.maximum(highest, turn)
        wettest = np.maximum(filled, main.wetting(as_array(turn)))
        water, filled = water + (wettest - filled) * kept(highest), wettest
    return main.between(suction, water + (main.top - filled) * kept(highest))


def _kool_parker(main: MainCurves, turns: Sequence[float], suction: Array) -> Array:
    """The main curve of the same direction, scaled to pass through the last turn. No air is trapped."""
    start, water = as_array(0.0), as_array(main.top)
    for end in (*map(as_array, turns), suction):
        left = _ratio(main.drying(end) - main.residual, main.drying(start) - main.residual)
        empty = _ratio(main.top - main.wetting(end), main.top - main.wetting(start))
        dried = water - np.maximum(water - main.residual, 0.0) * (1 - left)
        wetted = main.top - (main.top - water) * empty
        start, water = end, main.between(end, np.where(end >= start, dried, wetted))
    return water


@dataclass(frozen=True, eq=False)
class ScanningMethod:
    """`water` takes the suctions of the earlier turns, and then those reached since the last."""

    name: str
    title: str
    source: Source
    water: Callable[[MainCurves, Sequence[float], Array], Array]
    remark: str


SCANNING_METHODS = {
    method.name: method
    for method in (
        ScanningMethod("mualem", "Mualem", source("mualem-1974"), _mualem, "Its loops close"),
        ScanningMethod(
            "kool-parker",
            "Kool and Parker",
            source("kool-parker-1987"),
            _kool_parker,
            "As in HYDRUS. Its loops do not close, so repeated cycles drift",
        ),
    )
}


@dataclass(frozen=True, eq=False)
class ScanningCurve:
    """From `start` to `end` in kPa, after the `turns`. Call it for the water at suctions on the way."""

    method: ScanningMethod
    main: MainCurves
    turns: tuple[float, ...]
    start: float
    end: float

    def __call__(self, suction: ArrayLike) -> Array:
        return self.method.water(self.main, self.turns, as_array(suction))

    @property
    def dries(self) -> bool:
        return self.end > self.start

    def suctions(self, least: float, count: int = _PER_LEG) -> Array:
        """From start to end, even on a log axis. A leg that touches zero has no others below `least`."""
        low, high = sorted((self.start, self.end))
        psi = np.geomspace(low or min(least, high / 10), high, count - (not low))
        psi = psi if low else np.append(0.0, psi)
        return psi if self.dries else psi[::-1]


def scanning_path(
    method: ScanningMethod, main: MainCurves, suctions: Sequence[float]
) -> tuple[ScanningCurve, ...]:
    """One leg to each suction in turn, from saturation. A suction passed on the way is no turn."""
    legs: list[ScanningCurve] = []
    start, dries, turns = 0.0, True, tuple[float, ...]()
    for end in suctions:
        if end != start and (end > start) != dries:
            dries, turns = not dries, (*turns, start)
        legs.append(ScanningCurve(method, main, turns, start, end))
        start = end
    return tuple(legs)

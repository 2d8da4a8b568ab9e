"""A soil unit's design curves: θ and k pooled from its specimens' own functions, each with two bounds."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import msgspec
import numpy as np
from numpy.typing import ArrayLike

from soilcurve.base.arrays import Array, as_array
from soilcurve.base.errors import CannotRun, InputError
from soilcurve.base.numerals import count, listing
from soilcurve.base.units import DRY_SUCTION
from soilcurve.chain import unit_notices
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.design_soil import UnitSoil, stand_in
from soilcurve.chain.pooling import BOUNDS, Bound, Pooled, pooled
from soilcurve.chain.unit_flow import UnitFlow, unit_flow
from soilcurve.chain.unit_notices import UnitNotice, unit_caution
from soilcurve.chain.unit_water import LOGS, UnitWater
from soilcurve.properties.permeability.function import Permeability
from soilcurve.properties.storage import M_V
from soilcurve.records.notices import Log, Notice
from soilcurve.records.origin import Origin
from soilcurve.records.project import BandKind
from soilcurve.volume_mass.functions import InterpolatedCurve, SoilFunctions

HOLDS: dict[BandKind, str] = {"specimen": "One more specimen", "mean": "The unit's mean"}
EVERY = "All specimens"
SAFE_SIDE = (
    "Which bound is safe depends on the problem. The lower θ with the upper k wets fastest, "
    "and the upper θ with the lower k drains slowest. Run more than one."
)
_BOUND_NAMES: dict[Bound, str] = {"mean": "mean", "lower": "lower bound", "upper": "upper bound"}
_ESTIMATED = 0.25  # the weight of an estimated specimen: its error is about twice the spread within a site
_POSSIBLE_THETA_S = (0.02, 0.97)


def _in_order(bound: Bound, values: Array, mean: Array) -> Array:
    """A bound's values, kept on their own side of the mean."""
    if bound == "mean":
        return mean
    return np.minimum(values, mean) if bound == "lower" else np.maximum(values, mean)


@dataclass(frozen=True, eq=False)
class DesignCurve:
    """θ and k against suction in kPa, with 90 % limits for what it `holds`. `left_out` has a caution for the rest."""

    name: str
    members: tuple[Analysis, ...]
    weights: Array
    holds: BandKind
    left_out: tuple[UnitNotice, ...] = ()

    @cached_property
    def water(self) -> UnitWater:
        return UnitWater(self.members, self.weights, self.holds)

    @cached_property
    def flow(self) -> UnitFlow | None:
        return unit_flow(self.members, self.weights, self.holds)

    @cached_property
    def _only_curve(self) -> Analysis | None:
        """The specimen of a unit that has only one, or copies of one. Its own curve is then the mean, exactly."""
        curves = self.water.each_theta
        return self.members[0] if (curves == curves[0]).all() else None

    @cached_property
    def _only_flow(self) -> Permeability | None:
        """The same for the permeability."""
        if self.flow is None or self._only_curve is None:
            return None
        curves = self.flow.each_log_k
        return self.flow.members[0].permeability if (curves == curves[0]).all() else None

    def at(self, bound: Bound, suction: ArrayLike) -> Array:
        """θ over the current volume."""
        values = InterpolatedCurve(LOGS, self.water.theta[bound])(suction)
        return _in_order(bound, values, self.water.sets[0].theta(suction)) if self._only_curve else values

    def initial_at(self, bound: Bound, suction: ArrayLike) -> Array:
        """θ over the initial volume."""
        values = InterpolatedCurve(LOGS, self.water.theta_initial[bound])(suction)
        return (
            _in_order(bound, values, self.water.sets[0].theta_initial(suction))
            if self._only_curve
            else values
        )

    def theta(self, suction: ArrayLike) -> Array:
        return self.at("mean", suction)

    def lower(self, suction: ArrayLike) -> Array:
        return self.at("lower", suction)

    def upper(self, suction: ArrayLike) -> Array:
        return self.at("upper", suction)

    def k(self, suction: ArrayLike, bound: Bound = "mean") -> Array:
        """k in m/s; NaN if no specimen gives it."""
        if self.flow is None or not self.flow.is_absolute:
            return np.full(np.shape(suction), np.nan)
        values = self.flow.at(bound, suction)
        if self._only_flow is None:
            return values
        own = self._only_flow.chosen
        return _in_order(bound, values, own.levelled(own.total_relative(suction)))

    def _pooled(self, values: Iterable[float | None]) -> Pooled | None:
        return pooled(as_array([each or np.nan for each in values]), self.weights, self.holds)

    @cached_property
    def air_entry(self) -> Pooled | None:
        """The specimens' own air-entry values, pooled, in kPa."""
        found = self._pooled(each.air_entry.suction if each.air_entry else None for each in self.members)
        return replace(found, upper=min(found.upper, DRY_SUCTION)) if found else None

    @property
    def ks(self) -> Pooled | None:
        """The unit's k at zero suction, in m/s."""
        return self.flow.ks if self.flow else None

    @property
    def m_v(self) -> float | None:
        """The geometric mean of the compressibilities that were entered, in 1/kPa."""
        found = self._pooled(Log().number(each.specimen, "", M_V) for each in self.members)
        return float(f"{found.mean:.12g}") if found else None

    @property
    def basis(self) -> str:
        """A sentence or two on the kinds of specimen that the unit rests on."""
        kinds = Counter(each.origin.key for each in self.members)
        counted = listing(count(kinds[kind], f"{kind} specimen") for kind in sorted(kinds, reverse=True))
        told = [f"It rests on {counted}."]
        if 0 < kinds["estimated"] < len(self.members):
            told.append("An estimate counts as a quarter of a measurement.")
        if all(each.oversize for each in self.members):
            told.append("Its θ and k are already corrected for oversize particles.")
        return " ".join(told)

    @cached_property
    def notices(self) -> list[UnitNotice]:
        """The unit's own cautions, and then each caution of its specimens that bears on it."""
        return [
            *self.left_out,
            *unit_notices.about_size(self.members, self._only_curve is not None),
            *unit_notices.about_flow(self.members, self.flow),
            *unit_notices.about_oversize(self.members),
            *unit_notices.about_outliers(self.water),
            *unit_notices.inherited(self.members),
        ]

    @property
    def cautions(self) -> list[str]:
        return [each.text for each in self.notices]

    @cached_property
    def _soils(self) -> dict[tuple[Bound, Bound], Analysis]:
        return {}

    def soil(self, bound: Bound = "mean", k_bound: Bound | None = None) -> Analysis:
        """This bound of θ, with the same or another bound of k, as an analysis that can be exported."""
        key = bound, k_bound or bound
        if unknown := [each for each in key if each not in BOUNDS]:
            raise InputError(f"There is no bound '{unknown[0]}'; choose one of {', '.join(BOUNDS)}.")
        if key not in self._soils:
            self._soils[key] = self._made_soil(*key)
        return self._soils[key]

    def _made_soil(self, bound: Bound, k_bound: Bound) -> UnitSoil:
        name = soil_name(self.name, bound, k_bound)
        functions: SoilFunctions
        if self._only_curve and bound == "mean":
            specimen = msgspec.structs.replace(self._only_curve.specimen, name=name)
            functions = self.water.sets[0]
        elif _POSSIBLE_THETA_S[0] < self.at(bound, 0.0) < _POSSIBLE_THETA_S[1]:
            specimen = stand_in(name, lambda suction: self.at(bound, suction), self.members)
            functions = self.water.functions(bound, self.air_entry)
        else:
            raise CannotRun(
                f"{name} is no possible soil: its specimens are too few and too different. "
                "Add specimens, or divide the unit.",
                "bound-impossible",
            )
        air_entry = getattr(self.air_entry, bound) if self.air_entry else None
        permeability = self._only_flow if k_bound == "mean" else None
        if permeability is None and self.flow:
            permeability = self.flow.permeability(k_bound, functions, air_entry)
        notices: list[Notice] = [*self.notices]
        if not functions.shrinks:
            notices.append(Notice("blend", "note", "rigid", "The design curve is exported as a rigid soil."))
        origin = self._origin(bound, k_bound)
        return UnitSoil(specimen, origin, functions, permeability, air_entry, self.m_v, notices)

    def _origin(self, bound: Bound, k_bound: Bound) -> Origin:
        if bound == k_bound:
            title, told = str(bound), [f"This is the {_BOUND_NAMES[bound]} of the soil unit {self.name}."]
        else:
            title = f"{bound} θ, {k_bound} k"
            told = [
                f"This is the {_BOUND_NAMES[bound]} of θ with the {_BOUND_NAMES[k_bound]} of k, "
                f"for the soil unit {self.name}."
            ]
        told.append(self.basis)
        if (bound, k_bound) != ("mean", "mean"):
            told += [band_meaning(self.holds), SAFE_SIDE]
        is_estimated = all(each.estimated for each in self.members)
        return Origin("estimated" if is_estimated else "design", f"Design curve, {title}", " ".join(told))


def band_meaning(holds: BandKind) -> str:
    return f"The bounds are 90 % limits for {HOLDS[holds].lower()}."


def soil_name(unit: str, bound: Bound, k_bound: Bound) -> str:
    """The name of the material that has these bounds of a unit's θ and k."""
    if bound != k_bound:
        return f"{unit}, {bound} water content, {k_bound} k"
    return unit if bound == "mean" else f"{unit}, {bound} bound"


def _left_out(every: Sequence[Analysis], members: Sequence[Analysis]) -> list[UnitNotice]:
    found = []
    if curveless := [each for each in every if not each.functions]:
        message = f"Left out, for want of a retention curve: {unit_notices.names(curveless)}."
        found.append(unit_caution("left-out", message))
    if without_volume := [each for each in every if each.functions and each not in members]:
        names = unit_notices.names(without_volume)
        message = f"Left out, for want of a porosity or an initial state to give θ: {names}."
        found.append(unit_caution("left-out", message))
    return found


def design_curve(
    analyses: Iterable[Analysis], name: str = EVERY, holds: BandKind = "specimen"
) -> DesignCurve:
    """The design curves of these specimens. Each counts once, however many readings it has.

    Raises `CannotRun` if none of them gives θ.
    """
    if holds not in HOLDS:
        raise InputError(f"There is no band '{holds}'; choose one of {', '.join(HOLDS)}.")
    every = list(analyses)
    members = tuple(each for each in every if each.functions and each.functions.has_volume)
    left_out = _left_out(every, members)
    if not members:
        told = [
            "A design curve needs a specimen that gives θ, and there is none.",
            *(each.text for each in left_out),
        ]
        raise CannotRun(" ".join(told), "too-few-specimens")
    weights = as_array([_ESTIMATED if each.estimated else 1.0 for each in members])
    return DesignCurve(name, members, weights, holds, tuple(left_out))


def soil_units(analyses: Sequence[Analysis]) -> dict[str, list[Analysis]]:
    """The specimens of each unit, by its name. It is empty if no specimen is in one."""
    units: dict[str, list[Analysis]] = {}
    for each in analyses:
        if name := each.specimen.unit.strip():
            units.setdefault(name, []).append(each)
    return units

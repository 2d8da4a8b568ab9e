"""A bound of a soil unit as an analysis, which can be tabulated and exported like that of any specimen."""

from collections.abc import Sequence
from dataclasses import replace

import msgspec
import numpy as np

from soilcurve.base.arrays import OfSuction
from soilcurve.base.units import WATER_DENSITY
from soilcurve.chain.analysis import Analysis, in_stage_order
from soilcurve.models import van_genuchten
from soilcurve.properties.estimates.in_use import SUCTIONS, equation_through, held
from soilcurve.properties.permeability.function import Permeability
from soilcurve.properties.storage import DEFAULT_M_V, Storage
from soilcurve.records.notices import Notice
from soilcurve.records.origin import Origin
from soilcurve.records.specimen import InitialState, ShrinkageReading, ShrinkageTest, Specimen, SwccTest
from soilcurve.volume_mass.air_entry import AirEntry
from soilcurve.volume_mass.blending import ShrinkingSoil
from soilcurve.volume_mass.functions import SoilFunctions
from soilcurve.volume_mass.retention import RetentionFit, refit

_MOST_RESIDUAL = 0.015  # in θ: a larger one calls for two modes
_LEAST_SSE_RATIO = 4  # the SSE about one mode over that about two, if two are to be used
_MOST_RIGID_POROSITY = 0.99
_MOST_SHRINKING_POROSITY = 0.98
_W_SHARES = np.linspace(0.0, 1.0, 41) ** 1.5  # of the initial w: closer at the dry end, where the curve bends


def _equation_along(theta: OfSuction, theta_s: float) -> RetentionFit:
    """The usual equation fitted to a curve of θ, or the bimodal one if that is needed and far better."""
    unimodal = equation_through(theta(SUCTIONS), theta_s, "theta")
    if np.abs(unimodal.fit.residuals).max() > _MOST_RESIDUAL:
        bimodal = refit(unimodal, van_genuchten.BIMODAL)
        if _LEAST_SSE_RATIO * bimodal.sse < unimodal.sse:
            return bimodal
    return unimodal


def _mean_shrinkage_test(soils: Sequence[ShrinkingSoil], theta_s: float, saturation: float) -> ShrinkageTest:
    """The soils' mean curve of e against w, scaled to start at this θ and degree of saturation."""
    gs = float(np.mean([soil.gs for soil in soils]))
    porosity = min(theta_s / saturation, _MOST_SHRINKING_POROSITY)
    dry_density = gs * WATER_DENSITY * (1 - porosity)
    initial_w = theta_s * WATER_DENSITY / dry_density
    density = dry_density + theta_s * WATER_DENSITY
    log_void_ratios = [np.log(soil.curve(_W_SHARES * soil.zero_suction_w)) for soil in soils]
    e = np.exp(np.mean(log_void_ratios, axis=0))
    initial_e = initial_w * gs / saturation
    e *= initial_e / e[-1]
    w = _W_SHARES * initial_w
    readings = tuple(map(ShrinkageReading, w.tolist(), e.tolist()))
    return ShrinkageTest(InitialState(gs, initial_w, density), readings)


def stand_in(name: str, theta: OfSuction, members: Sequence[Analysis]) -> Specimen:
    """A specimen with no drying readings, whose equation follows this θ. It serves scripts that ask for parameters."""
    theta_s = float(theta(0.0))
    settings = held(_equation_along(theta, theta_s))
    saturations = [member.s_swcc.curve.top for member in members if member.s_swcc]
    saturation = min(float(np.mean(saturations)), 1.0)
    shrinking = [member.blend for member in members if isinstance(member.blend, ShrinkingSoil)]
    if not shrinking:
        porosity = min(theta_s / saturation, _MOST_RIGID_POROSITY)
        return Specimen(name, swcc=SwccTest(water="theta", fit=settings, porosity=porosity))
    shrinkage = _mean_shrinkage_test(shrinking, theta_s, saturation)
    swcc = SwccTest(shrinkage.initial, water="theta", fit=settings, theta_basis="current")
    return Specimen(name, shrinkage, swcc)


class UnitSoil(Analysis):
    """The analysis of one bound of a soil unit.

    Its θ, S, e, k, storage, air-entry value (kPa) and notices are the unit's own. `m_v` is in 1/kPa.
    Only the fitted equations, and what rests on them alone, come from the `specimen` that stands in for it.
    """

    def __init__(
        self,
        specimen: Specimen,
        origin: Origin,
        functions: SoilFunctions,
        permeability: Permeability | None,
        air_entry: float | None,
        m_v: float | None,
        notices: Sequence[Notice],
    ) -> None:
        super().__init__(msgspec.structs.replace(specimen, m_v=m_v), origin)
        self._unit_air_entry = air_entry
        self._unit_notices = notices
        self.functions = functions
        self._set_result("storage", Storage(functions, m_v or DEFAULT_M_V))
        if permeability:
            self._set_result("permeability", permeability)

    @property
    def air_entry(self) -> AirEntry | None:
        """The stand-in's construction, with the unit's value in place of its own."""
        constructed = self.workflow.air_entry
        if constructed is None or self._unit_air_entry is None:
            return constructed
        return replace(constructed, suction=self._unit_air_entry)

    def notices(self, *stages: str) -> list[Notice]:
        """The unit's notices of these stages. Those of the stand-in are left out."""
        self._run_stages(*stages)  # callers count on the stages being worked out, as for any analysis
        return in_stage_order(self._unit_notices, stages)

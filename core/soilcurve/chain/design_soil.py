"""A bound of a soil unit as an analysis, which can be tabulated and exported like that of any specimen."""

from collections.abc import Sequence
from dataclasses import replace

import msgspec
import numpy as np

from soilcurve.base.arrays import OfSuction
from soilcurve.base.units import WATER_DENSITY
from soilcurve.chain.analysis import Analysis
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
from soilcurve.volume_mass.retention import refit

_CLOSE = 0.015  # of θ: a larger miss calls for two modes


def _state(gs: float, theta: float, saturation: float) -> InitialState:
    porosity = min(theta / saturation, 0.98)
    dry = gs * WATER_DENSITY * (1 - porosity)
    return InitialState(gs, theta * WATER_DENSITY / dry, dry + theta * WATER_DENSITY)


def _shrinkage(soils: Sequence[ShrinkingSoil], top: float, saturation: float) -> ShrinkageTest:
    """The members' mean curve of e against w, scaled so that it starts where this curve of θ does."""
    gs = float(np.mean([each.gs for each in soils]))
    state = _state(gs, top, saturation)
    assert isinstance(state.w, float)
    shares = np.linspace(0.0, 1.0, 41) ** 1.5
    e = np.exp(np.mean([np.log(each.curve(shares * each.top_w)) for each in soils], axis=0))
    e *= state.w * gs / saturation / e[-1]
    return ShrinkageTest(state, tuple(map(ShrinkageReading, (shares * state.w).tolist(), e.tolist())))


def stand_in(name: str, theta: OfSuction, members: Sequence[Analysis]) -> Specimen:
    """A specimen with no readings, whose equation follows this θ. It serves scripts that ask for parameters."""
    top = float(theta(0.0))
    fitted = equation_through(theta(SUCTIONS), top, "theta")
    if np.abs(fitted.fit.residuals).max() > _CLOSE:
        bimodal = refit(fitted, van_genuchten.BIMODAL)
        fitted = bimodal if 4 * bimodal.sse < fitted.sse else fitted
    saturation = min(float(np.mean([each.s_swcc.curve.top for each in members if each.s_swcc])), 1.0)
    soils = [each.blend for each in members if isinstance(each.blend, ShrinkingSoil)]
    if not soils:
        return Specimen(
            name, swcc=SwccTest(water="theta", fit=held(fitted), porosity=min(top / saturation, 0.99))
        )
    shrinkage = _shrinkage(soils, top, saturation)
    return Specimen(
        name, shrinkage, SwccTest(shrinkage.initial, (), "theta", held(fitted), theta_basis="current")
    )


class UnitSoil(Analysis):
    """Its θ, S, e, k, storage, air-entry value (kPa) and notices are the unit's own. `m_v` is in 1/kPa.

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
        self._air_entry, self._notices = air_entry, notices
        self.functions = functions
        self._settle("storage", Storage(functions, m_v or DEFAULT_M_V))
        if permeability:
            self._settle("permeability", permeability)

    @property
    def air_entry(self) -> AirEntry | None:
        constructed = self.workflow.air_entry
        if constructed is None or self._air_entry is None:
            return constructed
        return replace(constructed, suction=self._air_entry)

    def notices(self, *stages: str) -> list[Notice]:
        super().notices(*stages)  # which works out the stages, and so their reasons
        return [each for stage in stages for each in self._notices if each.stage == stage]

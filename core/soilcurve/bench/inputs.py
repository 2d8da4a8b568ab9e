"""Both tests of a specimen as checked numbers."""

from dataclasses import dataclass

from soilcurve import fields
from soilcurve.bench.readings import Readings
from soilcurve.bench.reduction import shrinkage_readings, swcc_readings
from soilcurve.bench.state import State, initial_state
from soilcurve.notices import Log
from soilcurve.specimen import Specimen, Water


@dataclass(frozen=True)
class Inputs:
    shrinkage_state: State
    shrinkage: Readings
    swcc_state: State
    swcc: Readings
    water: Water
    porosity: float | None

    @property
    def rigid_porosity(self) -> float | None:
        """From the SWCC specimen's initial state, or else as entered."""
        e = self.swcc_state.void_ratio
        return self.porosity if e is None else e / (1 + e)


def checked_inputs(specimen: Specimen, log: Log) -> Inputs:
    shrinkage, swcc = specimen.shrinkage, specimen.swcc
    shrinkage_gs, swcc_gs = (Log().number(test.initial, "", fields.GS) for test in (shrinkage, swcc))
    log.stage = "shrinkage"
    shrinkage_state = initial_state(shrinkage.initial, "shrinkage.initial", log, swcc_gs)
    void_ratios = shrinkage_readings(shrinkage, shrinkage_state.gs, log)
    log.stage = "swcc"
    swcc_state = initial_state(swcc.initial, "swcc.initial", log, shrinkage_gs)
    porosity = log.number(swcc, "swcc", fields.POROSITY)
    return Inputs(shrinkage_state, void_ratios, swcc_state, swcc_readings(swcc, log), swcc.water, porosity)

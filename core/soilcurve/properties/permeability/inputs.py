"""The inputs of the permeability function, as checked numbers."""

from dataclasses import dataclass

import numpy as np

from soilcurve.bench.readings import Readings, plain_readings
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.notices import Log, rows_named
from soilcurve.records.specimen import PermeabilityInputs

DEFAULT_MINIMUM = 1e-14  # m/s: below this, vapour carries more (Ebrahimi-Birang et al. 2004)

START = Field("start", "Integral from", "ψ", "suction", 1e-6, 5e5, True, "Empty is the air-entry value")
TORTUOSITY = Field("tortuosity", "Tortuosity exponent", "q", "", 0.0, 10.0, help="k_r is multiplied by S^q")
MINIMUM = Field("minimum", "Lower limit of k", "k_min", "k", 1e-30, 1.0, True, "k never falls below this")


@dataclass(frozen=True, eq=False)
class PermeabilityData:
    """The checked inputs, which are shown even where no function can be worked out. k is in m/s."""

    ks: float | None
    minimum: float
    start: float | None
    tortuosity: float
    readings: Readings
    oedometer: Readings

    @property
    def measured_ks(self) -> float | None:
        """k_s as entered, or else the geometric mean of any k that was measured at zero suction."""
        suction, k, _ = self.readings.to_fit
        if self.ks or not (suction == 0).any():
            return self.ks
        return float(np.exp(np.log(k[suction == 0]).mean()))


def checked_permeability(entered: PermeabilityInputs, log: Log) -> PermeabilityData:
    log.stage = path = "permeability"
    ks = log.number(entered, path, fields.KS)
    minimum = log.number(entered, path, MINIMUM)
    start = log.number(entered, path, START)
    tortuosity = log.number(entered, path, TORTUOSITY)
    readings = plain_readings(entered.readings, f"{path}.readings", fields.SUCTION, fields.K, log)
    oedometer = plain_readings(entered.oedometer, f"{path}.oedometer", fields.VOID_RATIO, fields.K, log)
    if ks and (above := np.flatnonzero(readings.used & (readings.y > ks * 1.0001)).tolist()):
        log.caution(
            "k-above-ks",
            f"The measured k in {rows_named(above)} is above k_s, which is impossible for one specimen.",
            "Check both and their units, or leave the reading out.",
            readings.places(above, "k"),
        )
    return PermeabilityData(ks, minimum or DEFAULT_MINIMUM, start, tortuosity or 0.0, readings, oedometer)

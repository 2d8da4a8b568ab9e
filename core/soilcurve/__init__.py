"""Unsaturated soil property functions from a shrinkage curve and a soil-water characteristic curve.

The names listed here are the public API, and later releases keep them working. Suction is in kPa, water
contents and saturation are fractions, k is in m/s and density is in kg/m³.
"""

from soilcurve.analysis import Analysis, analyse
from soilcurve.api import example, export, load, save, summary, tabulate, write_workbook
from soilcurve.comparison import compare_equations
from soilcurve.errors import CannotRun, InputError
from soilcurve.specimen import (
    DepthReading,
    InitialState,
    OedometerReading,
    ParameterSetting,
    PermeabilityReading,
    ShrinkageReading,
    ShrinkageTest,
    SieveReading,
    Specimen,
    StrengthReading,
    SuctionReading,
    SwccTest,
    edited,
)
from soilcurve.uncertainty import bootstrap
from soilcurve.version import __version__

__all__ = [
    "Analysis",
    "CannotRun",
    "DepthReading",
    "InitialState",
    "InputError",
    "OedometerReading",
    "ParameterSetting",
    "PermeabilityReading",
    "ShrinkageReading",
    "ShrinkageTest",
    "SieveReading",
    "Specimen",
    "StrengthReading",
    "SuctionReading",
    "SwccTest",
    "__version__",
    "analyse",
    "bootstrap",
    "compare_equations",
    "edited",
    "example",
    "export",
    "load",
    "save",
    "summary",
    "tabulate",
    "write_workbook",
]

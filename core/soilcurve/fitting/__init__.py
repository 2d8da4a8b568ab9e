"""Bounded least squares with no starting guess. It knows nothing of soils."""

from soilcurve.fitting.model import Model, Parameter
from soilcurve.fitting.result import Fit
from soilcurve.fitting.search import fit_model

__all__ = ["Fit", "Model", "Parameter", "fit_model"]

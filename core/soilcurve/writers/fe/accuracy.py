"""How far an export is from the soil's curves, and how far it may be."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from soilcurve.base.arrays import Array, as_array
from soilcurve.writers.fe.columns import Conductivity, Water
from soilcurve.writers.fe.interpolation import Axes
from soilcurve.writers.fe.result import Panel, PreviewTrace, TraceKind

MIN_FLOWING_K_RELATIVE = 1e-6
"""Below this k/k_s hardly any water moves, so k neither steers nor counts against van Genuchten parameters."""


class MaxError(NamedTuple):
    """The largest differences between two sets of curves, in S and in log10 k."""

    saturation: float
    log_k: float

    def is_within(self, limit: "MaxError") -> bool:
        return self.saturation <= limit.saturation and self.log_k <= limit.log_k


CLOSE_MATCH = MaxError(Water.tolerance, Conductivity.tolerance)
FAIR_MATCH = MaxError(0.05, 0.5)
"""Beyond this, an export is too far from the curves to design with."""


def max_error(
    traces: Sequence[PreviewTrace], kind: TraceKind, axes: Sequence[Axes] = ("log",)
) -> MaxError | None:
    """The largest errors of the traces of one kind against the soil's curves. None if there is no such trace.

    A trace is read by straight lines on each of `axes`, and the worst reading counts.
    """
    if not any(trace.kind == kind for trace in traces):
        return None
    return MaxError(
        saturation=_panel_error(traces, "retention", kind, axes),
        log_k=_panel_error(traces, "permeability", kind, axes),
    )


def _panel_error(
    traces: Sequence[PreviewTrace], panel: Panel, kind: TraceKind, axes: Sequence[Axes]
) -> float:
    curves = [trace for trace in traces if trace.panel == panel and trace.kind == "curve"]
    exported = [trace for trace in traces if trace.panel == panel and trace.kind == kind]
    largest = 0.0
    # Drying comes before wetting in both lists.
    for curve, trace in zip(curves, exported, strict=False):
        suction = curve.suction
        if panel == "permeability" and kind == "equivalent":
            suction = _flowing_suctions(curve)
        exact = _interpolate(curve, suction, "log")
        for reading_axes in axes:
            difference = _interpolate(trace, suction, reading_axes) - exact
            largest = max(largest, float(np.abs(difference).max()) / curve.saturated_value)
    return largest


def _flowing_suctions(k_curve: PreviewTrace) -> Array:
    """The suctions at which water still moves, and k is above its lower limit. There are at least two."""
    k = k_curve.values
    threshold = max(k[0] * MIN_FLOWING_K_RELATIVE, k[-1])
    count = max(np.count_nonzero(k > threshold), 2)
    return k_curve.suction[:count]


def _interpolate(trace: PreviewTrace, suction: Array, axes: Axes) -> Array:
    """Read a trace between its points by straight lines on these axes. k is returned as log10 k."""
    is_k = trace.panel == "permeability"
    if axes == "log":
        values = np.log10(trace.values) if is_k else trace.values
        return as_array(np.interp(np.log(suction), np.log(trace.suction), values))
    values = as_array(np.interp(suction, trace.suction, trace.values))
    return np.log10(values) if is_k else values

"""A specimen's initial volume-mass state."""

from dataclasses import dataclass

from soilcurve import fields
from soilcurve.errors import CannotRun
from soilcurve.notices import Log
from soilcurve.specimen import InitialState
from soilcurve.units import WATER_DENSITY

MOST_SATURATION = 1.05  # up to here, an excess over 100 % is put down to measurement
_LEAST_SATURATION = 5e-4  # a drying test cannot start from an oven-dry soil


@dataclass(frozen=True)
class State:
    """Densities in kg/m³, the rest as fractions; None where the inputs do not give a value.

    `fault` says why the inputs contradict each other or cannot be read.
    """

    gs: float | None = None
    w: float | None = None
    density: float | None = None
    dry_density: float | None = None
    void_ratio: float | None = None
    theta: float | None = None
    saturation: float | None = None
    fault: str | None = None

    def require_sound(self) -> None:
        if self.fault:
            raise CannotRun(self.fault)


def initial_state(entered: InitialState, path: str, log: Log, other_gs: float | None = None) -> State:
    """ρd = ρ/(1 + w), e = Gs ρw/ρd − 1, θ = w ρd/ρw, S = w Gs/e. An empty Gs is the other test's."""
    gs, w, density = (log.number(entered, path, each) for each in fields.INITIAL)
    test = "shrinkage" if path.startswith("shrinkage") else "SWCC"
    remedy = "Check G_s, the initial water content and the total density, with their units."
    fault = None
    if any(each.fault(getattr(entered, each.name)) for each in fields.INITIAL):
        fault = f"An initial property of the {test} specimen is not usable. {remedy}"
    gs = other_gs if entered.gs is None else gs
    if w is None or density is None:
        return State(gs, w, density, fault=fault)
    dry_density = density / (1 + w)
    theta = w * dry_density / WATER_DENSITY
    if gs is None:
        return State(gs, w, density, dry_density, theta=theta, fault=fault)
    void_ratio = gs * WATER_DENSITY / dry_density - 1
    places = [f"{path}.{each.name}" for each in fields.INITIAL]
    if void_ratio <= 0:
        message = f"The {test} specimen is denser than its own solids."
        log.warn(message, remedy, places)
        return State(gs, w, density, dry_density, fault=f"{message} {remedy}")
    saturation = w * gs / void_ratio
    message = f"The initial degree of saturation of the {test} specimen is {saturation * 100:.1f} %"
    if not _LEAST_SATURATION <= saturation <= MOST_SATURATION:
        log.warn(f"{message}, which is impossible.", remedy, places)
        fault = f"{message}, which is impossible. {remedy}"
    elif saturation > 1.005:
        log.warn(f"{message}; it is used as it is.", remedy)
    return State(gs, w, density, dry_density, void_ratio, theta, saturation, fault)

"""A specimen's initial volume-mass state."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from soilcurve.base.errors import CannotRun
from soilcurve.base.units import WATER_DENSITY, Display
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.notices import Log
from soilcurve.records.specimen import InitialState, Uncertainties

MOST_SATURATION = 1.05  # up to here, an excess over 100 % is put down to measurement
_LEAST_SATURATION = 5e-4  # a drying test cannot start from an oven-dry soil
_AGREEMENT = {"w": 0.1, "density": 0.02}  # as shares: the water content of trimmings is only a guide
_REMEDY = "Check G_s, the initial water content and the total density, with their units."


@dataclass(frozen=True)
class State:
    """Densities in kg/m³, the rest as fractions; None where the inputs do not give a value.

    `fault` says why the inputs contradict each other or cannot be read.
    `worked_out` names those of `w` and `density` that come from the test's own masses and dimensions.
    """

    gs: float | None = None
    w: float | None = None
    density: float | None = None
    dry_density: float | None = None
    void_ratio: float | None = None
    theta: float | None = None
    saturation: float | None = None
    fault: str | None = None
    worked_out: tuple[str, ...] = ()

    def require_sound(self) -> None:
        if self.fault:
            raise CannotRun(self.fault, "state-unusable")


def state_of(gs: float | None, w: float | None, density: float | None) -> State:
    """ρd = ρ/(1 + w), e = Gs ρw/ρd − 1, θ = w ρd/ρw and S = w Gs/e, as far as the values allow."""
    if w is None or density is None:
        return State(gs, w, density)
    dry_density = density / (1 + w)
    theta = w * dry_density / WATER_DENSITY
    void_ratio = None if gs is None else gs * WATER_DENSITY / dry_density - 1
    if gs is None or void_ratio is None or void_ratio <= 0:
        return State(gs, w, density, dry_density, theta=theta)
    return State(gs, w, density, dry_density, void_ratio, theta, w * gs / void_ratio)


def state_at(gs: float, w: float, void_ratio: float) -> State:
    return state_of(gs, w, gs * WATER_DENSITY * (1 + w) / (1 + void_ratio))


def _compare(typed: float | None, found: float, entry: Field, path: str, log: Log) -> None:
    if typed is None or abs(typed / found - 1) < 1e-6:
        return
    told, used = (Display().text(each, entry.quantity) for each in (typed, found))
    message = f"{entry.title} is {used} by the specimen's own readings, which is used, and {told} as typed."
    if abs(typed / found - 1) > _AGREEMENT[entry.name]:
        log.caution("state-disagrees", message, "Check both, and the tare.", [f"{path}.{entry.name}"])
    else:
        log.note("state-worked-out", message)


def initial_state(
    entered: InitialState,
    path: str,
    log: Log,
    other_gs: float | None = None,
    found: Mapping[str, float] | None = None,
) -> State:
    """An empty Gs is the other test's. A 'w' or 'density' `found` from the readings replaces a typed one."""
    gs, w, density = (log.number(entered, path, each) for each in fields.INITIAL)
    test = "shrinkage" if path.startswith("shrinkage") else "SWCC"
    found = found or {}
    for typed, entry in ((w, fields.INITIAL_W), (density, fields.DENSITY)):
        if entry.name in found:
            _compare(typed, found[entry.name], entry, path, log)
    state = state_of(other_gs if entered.gs is None else gs, found.get("w", w), found.get("density", density))
    state = replace(state, worked_out=tuple(found))
    if any(each.fault(getattr(entered, each.name)) for each in fields.INITIAL):
        state = replace(state, fault=f"An initial property of the {test} specimen is not usable. {_REMEDY}")
    return reviewed(state, f"{test} specimen", [f"{path}.{each.name}" for each in fields.INITIAL], log)


def reviewed(state: State, specimen: str, places: list[str], log: Log) -> State:
    """The state, with a fault if no soil can be in it."""
    if state.gs is None or state.dry_density is None:
        return state
    if state.saturation is None:
        message = f"The {specimen} is denser than its own solids."
    else:
        message = f"The initial degree of saturation of the {specimen} is {state.saturation * 100:.1f} %"
        if _LEAST_SATURATION <= state.saturation <= MOST_SATURATION:
            if state.saturation > 1.005:
                log.note("saturation-above-full", f"{message}; it is used as it is.", _REMEDY)
            return state
        message += ", which is impossible."
    log.error("state-impossible", message, _REMEDY, places)
    return replace(state, fault=f"{message} {_REMEDY}")


@dataclass(frozen=True)
class StateUncertainty:
    """Standard uncertainties of an initial state: of Gs, and of w and the density as shares of each."""

    gs: float = 0.02
    w: float = 0.01
    density: float = 0.005


def checked_doubt(entered: Uncertainties, log: Log) -> StateUncertainty:
    log.stage = "air_entry"
    values = {each.name: log.number(entered, "uncertainties", each) for each in fields.UNCERTAINTIES}
    return StateUncertainty(**{name: value for name, value in values.items() if value is not None})

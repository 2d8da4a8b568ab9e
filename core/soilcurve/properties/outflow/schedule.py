"""When to take the readings of the next pressure step, so that it gives a k."""

from dataclasses import dataclass

from soilcurve.properties.outflow.steps import Outflow
from soilcurve.properties.outflow.verdict import MOST_IMPEDANCE

_MINUTES = (1, 2, 5, 15, 60, 120, 240, 420)  # the last fits into a working day
_COUNT = 5
_FIRST_SHARE = 0.1  # of the last step's time constant, by which the first reading is due
_PLATE_WILL_GOVERN = 10 * MOST_IMPEDANCE  # one more step seldom lowers k by more than ten times


@dataclass(frozen=True)
class Schedule:
    """The `minutes` after raising the pressure at which to read, before going on daily.

    `plate_may_govern` says that the step will probably give only a lower limit, whenever it is read.
    """

    minutes: tuple[int, ...]
    plate_may_govern: bool = False


def next_schedule(outflow: Outflow | None) -> Schedule:
    """The schedule that suits the latest step that was fitted. A drier step is seldom faster."""
    usual = _MINUTES[-_COUNT:]
    steps = outflow.steps if outflow else ()
    fits = [step.fit for step in steps if step.fit and step.status != "none"]
    if not fits:
        return Schedule(usual)
    latest = fits[-1]
    first_due = _FIRST_SHARE * latest.time_constant / 60
    first = max((index for index, minutes in enumerate(_MINUTES) if minutes <= first_due), default=0)
    first = min(first, len(_MINUTES) - _COUNT)
    return Schedule(_MINUTES[first:], latest.impedance > _PLATE_WILL_GOVERN)

"""How a figure is set for a paper: its title, size, lettering and limits."""

import math
from dataclasses import dataclass, replace

from soilcurve.base.errors import InputError
from soilcurve.base.numerals import meanings
from soilcurve.views.figures import Drawing, Scale
from soilcurve.views.placement import MARGIN

MM_PER_INCH = 25.4
_POINTS_PER_INCH = 72
# The smallest figure, in heights of its lettering, that has room for the axes' labels and some plot between.
_MIN_WIDTH_EMS = 22
_MIN_HEIGHT_EMS = 14
_MAX_PIXELS = 80e6
_MAX_LIMIT = 1e30


@dataclass(frozen=True)
class PaperStyle:
    """The settings of a figure for a paper. Lengths are in mm and `font` is in points.

    Limits are typed texts in the axes' units; an empty one is automatic.
    """

    title: str = ""
    width: float = 140.0
    height: float = 95.0
    font: float = 9.0
    dpi: int = 600
    x_limits: tuple[str, str] = ("", "")
    y_limits: tuple[str, str] = ("", "")

    @property
    def pixels(self) -> tuple[int, int]:
        return round(self.width / MM_PER_INCH * self.dpi), round(self.height / MM_PER_INCH * self.dpi)

    def canvas(self, em: float) -> tuple[float, float]:
        """The width and height at which lettering `em` high is in the right proportion to the figure."""
        width_ems = self.width / MM_PER_INCH * _POINTS_PER_INCH / self.font
        height_ems = self.height / MM_PER_INCH * _POINTS_PER_INCH / self.font
        if width_ems < _MIN_WIDTH_EMS or height_ems < _MIN_HEIGHT_EMS:
            raise InputError(
                "The lettering leaves no room for the plot. Use a smaller font or a larger size."
            )
        if math.prod(self.pixels) > _MAX_PIXELS:
            raise InputError("The picture would be too large. Use a lower resolution or a smaller size.")
        return width_ems * em, height_ems * em

    def limited(self, drawing: Drawing) -> Drawing:
        """The drawing with the typed limits. Raises `InputError` for a limit that cannot be used."""
        x_margin, y_margin = MARGIN
        x_scale = _limited_scale(drawing.x, self.x_limits, x_margin)
        y_scale = _limited_scale(drawing.y, self.y_limits, y_margin)
        return replace(drawing, x=x_scale, y=y_scale)


def _parse_limit(scale: Scale, text: str) -> float:
    values = meanings(text)
    has_ambiguous_comma = len(values) > 1 and "," in text
    if not values or has_ambiguous_comma or abs(values[0]) > _MAX_LIMIT:
        raise InputError(f"{scale.label}: '{text}' cannot be a limit. Type a number such as 1500 or 1e-9.")
    return values[0]


def _limit_position(scale: Scale, text: str, automatic: float) -> float:
    """The position of a typed limit on the scale, or `automatic` if nothing is typed."""
    if not text.strip():
        return automatic
    limit = _parse_limit(scale, text)
    if not scale.log:
        return limit
    if limit == 0 and scale.zero is not None:
        return min(scale.zero, automatic)
    if limit <= 0:
        raise InputError(f"{scale.label} is on a log scale, so its limits must be above zero.")
    position = math.log10(limit)
    if scale.zero is not None and position <= scale.zero:
        raise InputError(
            f"{scale.label}: zero is drawn at {10**scale.zero:g}. Type 0, or a limit above that."
        )
    return position


def _limited_scale(scale: Scale, limits: tuple[str, str], margin: float) -> Scale:
    """The scale whose frame falls on the limits. The plot adds its margin to a scale, so that is taken off here."""
    low_text, high_text = limits
    automatic_margin = margin * (scale.high - scale.low)
    low = _limit_position(scale, low_text, scale.low - automatic_margin)
    high = _limit_position(scale, high_text, scale.high + automatic_margin)
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-30):
        raise InputError(f"{scale.label}: the first limit must be below the second.")
    inset = (high - low) * (margin / (1 + 2 * margin) - 1e-7)  # a hair wider, to keep a tick on the limit
    return replace(scale, low=low + inset, high=high - inset)

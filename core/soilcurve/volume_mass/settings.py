"""Applying the user's parameter settings to a model."""

import math
from collections.abc import Sequence
from dataclasses import replace

from soilcurve.base.errors import CannotRun
from soilcurve.base.numerals import listing
from soilcurve.fitting import Parameter
from soilcurve.records.notices import Fix, Log
from soilcurve.records.specimen import FitSettings


def configured(parameter: Parameter, settings: FitSettings) -> Parameter:
    """The parameter, held, freed or bounded as the settings ask."""
    if not settings.parameters:
        return parameter
    setting = settings.setting(parameter.name)
    lower = parameter.lower if setting.lower is None else setting.lower
    upper = parameter.upper if setting.upper is None else setting.upper
    held = setting.value if setting.value is not None else None if setting.free else parameter.held
    if held is None and not lower < upper:
        raise CannotRun(
            f"The lower bound of {parameter.symbol} is not below its upper bound. Change or clear it.",
            "bounds-crossed",
        )
    for value in (lower, upper) if held is None else (held,):
        if fault := impossible(parameter, value):
            raise CannotRun(f"{fault} Type another value, or let it be fitted.", "parameter-impossible")
    return replace(parameter, lower=lower, upper=upper, held=held)


def review_setting_names(settings: FitSettings, known: Sequence[Parameter], path: str, log: Log) -> None:
    """Caution for each setting at `path` that names none of the `known` parameters, and so has no effect."""
    names = [parameter.name for parameter in known]
    unknown = [setting.name for setting in settings.parameters if setting.name not in names]
    if not unknown:
        return
    kept = tuple(setting for setting in settings.parameters if setting.name in names)
    log.caution(
        "parameter-unknown",
        f"This equation has no parameter named {listing(map(repr, unknown))}, so that setting is not used.",
        f"Its parameters are {listing(map(repr, names), len(names))}. Correct the name, or remove the setting.",
        fixes=[Fix("Remove the setting", ((f"{path}.parameters", kept),))],
    )


def impossible(parameter: Parameter, value: float) -> str | None:
    """Why the equation cannot take this value, or None. The default search bounds may be exceeded."""
    if parameter.origin is None:
        most = 1.0 if parameter.starts else 50.0  # a share, or a level such as w_s
        return None if 0 <= value <= most else f"{parameter.symbol} must be between 0 and {most:g}."
    if not value > parameter.origin:
        return f"{parameter.symbol} must be above {parameter.origin:g}."
    least, most = (parameter.lower, parameter.upper) if parameter.corner else (0.0, math.inf)
    least = max(least, parameter.origin + (parameter.lower - parameter.origin) / 1000)
    most = min(most, parameter.upper * 1000)
    return None if least <= value <= most else f"{parameter.symbol} must be between {least:g} and {most:g}."

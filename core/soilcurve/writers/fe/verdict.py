"""Whether an export stands for the soil, what to enter, and what to beware of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.errors import InputError
from soilcurve.base.numerals import listing, significant
from soilcurve.chain.analysis import Analysis
from soilcurve.records.notices import cautions
from soilcurve.writers.fe import TARGETS, Export, Options, PreviewTrace, export
from soilcurve.writers.fe.columns import Conductivity, Water, saturation_column
from soilcurve.writers.fe.entries import Entries, entries
from soilcurve.writers.fe.equivalent import FLOWING, POOR, own_parameters
from soilcurve.writers.fe.material import Material

Miss = tuple[float, float]
"""The largest difference from the soil's curves, in S and in log10 k."""

_CLOSE: Miss = (Water.tolerance, Conductivity.tolerance)
_LINEAR, _LOG = (False,), (True,)
_AXES = {"seepw": _LOG, "hydrus": _LINEAR, "abaqus": _LINEAR, "opengeosys": _LINEAR, "comsol": _LINEAR}
"""Whether a program reads its tables on log axes. Where that is not known, the worse of the two counts."""


@dataclass(frozen=True)
class Finding:
    """`key` is "table" or "equivalent". One that is not `sound` is too far from the curves to design with."""

    key: str
    sound: bool
    miss: Miss
    headline: str
    detail: str


@dataclass(frozen=True)
class Verdict:
    """The `findings` hold for the worst of the materials, and `entries` are listed by material.

    `directions` say how to use the export in the program, starting with the units.
    """

    findings: tuple[Finding, ...]
    directions: tuple[str, ...]
    entries: tuple[tuple[str, tuple[Entries, ...]], ...]
    cautions: tuple[str, ...]


def _read(trace: PreviewTrace, suction: Array, logarithmic: bool) -> Array:
    """Between its points by straight lines; k as log10 k."""
    is_k = trace.panel == "permeability"
    if logarithmic:
        values = np.log10(trace.values) if is_k else trace.values
        return np.asarray(np.interp(np.log(suction), np.log(trace.suction), values))
    found = np.asarray(np.interp(suction, trace.suction, trace.values))
    return np.log10(found) if is_k else found


def largest_miss(
    traces: Sequence[PreviewTrace], kind: str, axes: Sequence[bool] = _LOG, full: float = 1.0
) -> Miss | None:
    """Of the traces of this kind, each from the curve in the same place in its panel. None if there are none.

    `full` is the value of a retention trace at S = 1.
    """
    if not any(each.kind == kind for each in traces):
        return None
    worst = {"retention": 0.0, "permeability": 0.0}
    for panel in worst:
        curves, others = ([t for t in traces if (t.panel, t.kind) == (panel, k)] for k in ("curve", kind))
        for curve, other in zip(curves, others, strict=False):
            suction, values = curve.suction, curve.values
            if (panel, kind) == ("permeability", "equivalent"):
                # The lower limit of k is no part of the curve's shape.
                suction = suction[: max(np.count_nonzero(values > max(values[0] * FLOWING, values[-1])), 2)]
            exact = _read(curve, suction, True)
            for logarithmic in axes:
                gap = float(np.abs(_read(other, suction, logarithmic) - exact).max())
                worst[panel] = max(worst[panel], gap)
    return worst["retention"] / full, worst["permeability"]


def _full(material: Material, traces: Sequence[PreviewTrace]) -> float:
    shares = ("S", saturation_column(material).label)
    is_theta = any(each.panel == "retention" and each.quantity not in shares for each in traces)
    return material.porosity if is_theta else 1.0


def _within(miss: Miss, limit: Miss) -> bool:
    return miss[0] <= limit[0] and miss[1] <= limit[1]


def _finding(key: str, misses: Sequence[Miss], has_table: bool, own: bool) -> Finding:
    miss = max(each[0] for each in misses), max(each[1] for each in misses)
    sound = _within(miss, POOR)
    amounts = zip(miss, ("S", "log10 k"), strict=True)
    by = listing(f"{significant(value, 2)} in {name}" for value, name in amounts if value) or "0"
    if key == "equivalent" and own:
        detail = "The program's k agrees with yours."
        if miss[1] > _CLOSE[1]:
            detail = (
                f"The program works out Mualem's k from them, which differs from yours by up to "
                f"{significant(miss[1], 2)} in log10 k. To keep your k, use a table; the notes say why they differ."
            )
        return Finding(key, sound, miss, "The van Genuchten values are the curve's own.", detail)
    if key == "equivalent":
        headline = f"The van Genuchten values are a {'fair' if sound else 'poor'} match."
        if _within(miss, _CLOSE):
            headline = "The van Genuchten values follow the curves."
        remedy = (
            f" {'Use the tables, or narrow' if has_table else 'Narrow'} the suctions to those in your model."
        )
    else:
        headline = "The tables are a fair match." if sound else "The tables are too coarse."
        if _within(miss, _CLOSE):
            headline = "The tables follow the curves."
        remedy = " Narrow the suctions, or allow more rows if the program takes them."
    return Finding(key, sound, miss, headline, f"They miss by up to {by}.{'' if sound else remedy}")


def _cautions(material: Material, usual_carry: str, alone: Export, first: float | None) -> list[str]:
    analysis = material.analysis
    found = [analysis.origin.caveat] if analysis.origin.caveat and analysis.origin.key != "design" else []
    # The export's notes quote the notices that bear on it.
    found += [str(each) for each in cautions(analysis.warnings) if any(str(each) in n for n in alone.notes)]
    if material.shrinks and material.carry != usual_carry:
        found.append(material.carried())
    if first and (fall := float(material.saturation(0.0) - material.saturation(first))) > Water.tolerance:
        found.append(
            f"S has already fallen by {significant(fall, 2)} at the lowest suction, and the export does not "
            "follow the curve below it. Start lower, unless your model never gets wetter."
        )
    return found


def judge(analyses: Sequence[Analysis], target: str, options: Options, made: Export) -> Verdict:
    """Of the export that was `made` from the same arguments."""
    program = TARGETS[target].adapted(options)
    request = program.request(options)
    misses: dict[str, list[Miss]] = {"table": [], "equivalent": []}
    values, owners = [], dict[str, list[str]]()
    kinds = {each.kind for each in made.preview}  # a project gets no equivalent parameters
    own = True
    for analysis in analyses:
        material = Material(analysis, request.carry, 1)
        try:
            alone = made if len(analyses) == 1 else export([analysis], target, replace(options, into=None))
        except InputError:
            continue  # `made.skipped` says why
        traces = [each for each in alone.preview if each.kind in kinds]
        for key, axes in (("table", _AXES.get(target, _LINEAR + _LOG)), ("equivalent", _LOG)):
            if miss := largest_miss(traces, key, axes, _full(material, traces)):
                misses[key].append(miss)
        own = own and "equivalent" in kinds and own_parameters(material) is not None
        if options.into is None and (found := entries(material, target, alone)):
            values.append((material.name, tuple(found)))
        for text in _cautions(material, program.carry, alone, request.first):
            owners.setdefault(text, []).append(material.name)
    warned = (f"{listing(names)}: {text}" if len(analyses) > 1 else text for text, names in owners.items())
    return Verdict(
        tuple(_finding(key, each, bool(misses["table"]), own) for key, each in misses.items() if each),
        tuple(program.preface(request.units)),
        tuple(values),
        (*made.skipped, *warned),
    )

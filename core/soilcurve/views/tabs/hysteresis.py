"""The wetting curve, scanning paths, and suction in the ground."""

from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.numerals import significant
from soilcurve.base.units import DRY_SUCTION, Display
from soilcurve.chain.analysis import Analysis
from soilcurve.properties.hysteresis import (
    CRUDE,
    DEPTH,
    DISTANCE,
    REVERSAL,
    SHIFT,
    SLOPE_RATIO,
    Hysteresis,
    natural_water,
)
from soilcurve.properties.scanning import SCANNING_METHODS, ScanningCurve
from soilcurve.properties.wetting import METHODS, SHIFTS, SOIL_CLASSES
from soilcurve.records import fields
from soilcurve.records.fields import Field
from soilcurve.records.specimen import DepthReading, Reversal, SuctionReading
from soilcurve.views import common
from soilcurve.views.elements import Choice, Context, Entry, Fact, Group, Input, View
from soilcurve.views.figures import Axis, Figure, Series, guide, mark
from soilcurve.views.tables import Column, Table, aligned, results

_SUCTIONS = {"wetting": "Wetting", "median": "Median", "drying": "Drying"}
_TABULATED = 9  # suctions on each leg of a scanning path


def _inputs(analysis: Analysis, display: Display) -> Group:
    entered, path = analysis.specimen.hysteresis, "hysteresis"
    titles = {name: each.title for name, each in METHODS.items()}
    inputs: list[Input] = [
        Choice(f"{path}.method", "Method", titles, entered.method, "How the wetting curve is found")
    ]
    if entered.method == "shift":
        soils = {
            name: f"{name.capitalize()}: {shift * 100:.0f} % of a log cycle" for name, shift in SHIFTS.items()
        }
        soils = {"auto": f"As the curve suggests: {analysis.likely_soil}", **soils}
        shift = SHIFTS.get(entered.soil, SHIFTS[analysis.likely_soil])
        inputs.append(Choice(f"{path}.soil", "Soil", soils, entered.soil, "It sets the typical shift"))
        inputs.append(Entry(path, SHIFT, display.entry(shift, "percent")))
    elif entered.method in METHODS and not METHODS[entered.method].fitted:
        classes = {name: each.title for name, each in SOIL_CLASSES.items()}
        inputs.append(
            Choice(f"{path}.soil_class", "Soil", classes, entered.soil_class, "It sets the typical values")
        )
        if entered.method != "satyanaga-typical" and (soil := SOIL_CLASSES.get(entered.soil_class)):
            inputs += [
                Entry(path, DISTANCE, f"{soil.distance:g}"),
                Entry(path, SLOPE_RATIO, f"{soil.slope_ratio:g}"),
            ]
    return Group(
        "wetting_curve", "Wetting curve", (*inputs, Entry(path, natural_water(analysis.inputs.water)))
    )


def _scanning_inputs(analysis: Analysis) -> list[Group]:
    entered = analysis.specimen.hysteresis
    titles = {name: each.title for name, each in SCANNING_METHODS.items()}
    choice = Choice(
        "hysteresis.scanning", "Method", titles, entered.scanning, "For the path between the curves"
    )
    return [Group("scanning_path", "Scanning path", (choice,))] if entered.reversals else []


def _legs(found: Hysteresis | None) -> dict[int, ScanningCurve]:
    """Those that go somewhere."""
    return {row: leg for row, leg in (found.path if found else {}).items() if leg.start != leg.end}


def _direction(leg: ScanningCurve) -> str:
    return "Drying" if leg.dries else "Wetting"


def _scanning_tables(analysis: Analysis) -> list[Table]:
    specimen, found = analysis.specimen, analysis.hysteresis
    symbol, rows = fields.WATER[analysis.inputs.water].symbol, range(len(specimen.hysteresis.reversals))
    path, legs = found.path if found else {}, _legs(found)
    reached = np.array([float(path[row](path[row].end)) if row in path else np.nan for row in rows])
    columns: list[Field | Column] = [
        REVERSAL,
        Column(
            "direction", "Reached by", texts=[_direction(legs[row]) if row in legs else "" for row in rows]
        ),
        aligned("reached", symbol, "water", "Predicted at this point of the path", reached),
    ]
    tables = [common.input_table("Reversals", specimen, "hysteresis.reversals", Reversal(), columns)]
    if legs:
        least = common.suction_axis(analysis).low or 1.0
        steps = {row: leg.suctions(least, _TABULATED) for row, leg in legs.items()}
        names = [f"{_direction(legs[row])} to row {row + 1}" for row, psi in steps.items() for _ in psi]
        water = np.concatenate([legs[row](psi) for row, psi in steps.items()])
        tables.append(
            results(
                "scanning_path",
                "Path",
                Column("leg", "Leg", texts=names),
                Column("suction", "ψ", "suction", "Suction", values=np.concatenate(list(steps.values()))),
                aligned("water", symbol, "water", "Predicted on the scanning path", water),
            )
        )
    return tables


def _scanning_figure(analysis: Analysis, found: Hysteresis, psi: Array) -> Figure:
    """The axis closes in on the path, whose loops are slim beside the whole curve."""
    legs, axis = list(_legs(found).values()), common.suction_axis(analysis)
    ends = np.array([leg.end for leg in legs])
    low = min(axis.low or 1.0, 10 ** np.floor(np.log10(max(ends[ends > 0].min(), 1e-9))))
    high = min(10 ** np.ceil(np.log10(max(3 * ends.max(), 10 * low))), DRY_SUCTION)
    steps = [leg.suctions(low) for leg in legs]
    water = [leg(each) for leg, each in zip(legs, steps, strict=True)]
    series = (
        Series("drying", "Drying", psi, found.chosen.drying(psi), "dashed"),
        Series("wetting", "Wetting", psi, found.chosen(psi), "dashed", 1),
        Series("path", "Scanning path", np.concatenate(steps), np.concatenate(water), colour=2, main=True),
        Series("reversals", "Reversals", ends, np.array([each[-1] for each in water]), "points", 2),
    )
    y = common.WATER_AXES[analysis.inputs.water]
    return Figure("scanning", "Scanning path", replace(axis, low=low, high=high), y, series)


def _tables(analysis: Analysis) -> list[Table]:
    specimen, data, found = analysis.specimen, analysis.checked.hysteresis, analysis.hysteresis
    water = fields.WATER[analysis.inputs.water]
    predicted = common.evaluated(found.chosen if found else None, data.readings.x)
    columns: list[Field | Column] = [
        fields.SUCTION,
        water,
        *common.predicted_columns(water.symbol, "water", data.readings.y, predicted),
    ]
    suctions = found.profile if found else (np.full(len(data.profile.x), np.nan),) * 3
    ranges = [
        Column(key, name, "suction", f"Suction on the {name.lower()} curve", values=values)
        for (key, name), values in zip(_SUCTIONS.items(), suctions, strict=True)
    ]
    tables = [
        common.input_table("Wetting readings", specimen, data.readings.path, SuctionReading(), columns),
        common.input_table(
            "Depth profile", specimen, data.profile.path, DepthReading(), [DEPTH, water, *ranges]
        ),
    ]
    tables += _scanning_tables(analysis)
    if found and found.compared:
        scores = ["" if each.r_squared is None else f"{each.r_squared:.4f}" for each in found.compared]
        names = Column("method", "Method", texts=[each.method.title for each in found.compared])
        tables.append(
            results(
                "methods",
                "Methods",
                names,
                Column("r_squared", "R²", help="At the wetting readings", texts=scores),
            )
        )
    return tables


def _curves(analysis: Analysis, found: Hysteresis, psi: Array, display: Display) -> Figure:
    wetting, drying = found.chosen, found.chosen.drying(psi)
    series = [
        common.line("drying", "Drying", psi, wetting.drying),
        Series("median", "Median", wetting.suctions(drying)[1], drying, "dashed", -1),
        common.line("wetting", "Wetting", psi, wetting, 1, main=True),
        common.points("drying_readings", "", analysis.inputs.swcc),
        common.points(
            "wetting_readings", "Wetting readings", analysis.checked.hysteresis.readings, colour=1, symbol=1
        ),
    ]
    if _legs(found):
        path = next(each for each in _scanning_figure(analysis, found, psi).series if each.key == "path")
        series.append(replace(path, main=False))
    if site := found.in_situ:
        series.append(guide("water", [1e-9, site.drying], [site.water] * 2, colour=2))
        series += [
            guide(f"drop_{key}", [getattr(site, key)] * 2, [0.0, site.water], colour=2) for key in _SUCTIONS
        ]
        series += [
            mark(f"in_situ_{key}", "", getattr(site, key), site.water, 2) for key in ("wetting", "median")
        ]
        series.append(mark("in_situ_drying", _range(found, display), site.drying, site.water, 2))
    return Figure(
        "curves",
        "Curves",
        common.suction_axis(analysis),
        common.WATER_AXES[analysis.inputs.water],
        tuple(series),
    )


def _range(found: Hysteresis, display: Display) -> str:
    assert found.in_situ
    low, median = (
        display.number(each, "suction", 3) for each in (found.in_situ.wetting, found.in_situ.median)
    )
    return f"{low} < [{median}] < {display.text(found.in_situ.drying, 'suction', 3)}"


def _profile(analysis: Analysis, found: Hysteresis) -> Figure:
    depth = analysis.checked.hysteresis.profile.x
    order = np.argsort(depth)
    wetting, median, drying = (each[order] for each in found.profile)
    series = (
        Series("wetting", "Wetting", wetting, depth[order], "line", 1),
        Series("median", "Median", median, depth[order], "dashed", -1, main=True),
        Series("drying", "Drying", drying, depth[order]),
        *(
            Series(f"depths_{colour}", "", each, depth[order], "points", colour)
            for colour, each in ((1, wetting), (-1, median), (0, drying))
        ),
    )
    return Figure(
        "suction_profile",
        "Suction profile",
        Axis("suction", "Suction, ψ", "suction", True),
        Axis("depth", "Depth", "m", low=0.0, downward=True),
        series,
    )


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "hysteresis")
    display, found = context.display, analysis.hysteresis
    view.groups, view.tables = [_inputs(analysis, display), *_scanning_inputs(analysis)], _tables(analysis)
    if found is None:
        return view
    view.upstream = common.rests_on(analysis, "swcc")
    wetting, profiled = found.chosen, bool(np.isfinite(found.profile[2]).any())
    view.figures = [_curves(analysis, found, common.plot_suctions(analysis), display)]
    view.figures += [_profile(analysis, found)] if profiled else []
    if legs := list(_legs(found).values()):
        last, method = legs[-1], legs[-1].method
        view.figures.append(_scanning_figure(analysis, found, common.plot_suctions(analysis)))
        text = f"{display.text(float(last(last.end)), 'water', 3)} at {display.text(last.end, 'suction', 3)}"
        view.facts.append(
            Fact("path_end", "The scanning path ends with", text, f"{method.source}. {method.remark}")
        )
    if found.in_situ:
        view.facts += [
            Fact(
                "in_situ_suction",
                "In situ suction",
                _range(found, display),
                "Wetting < [median] < drying",
                headline=True,
            ),
            Fact("change", "Change from drying to wetting", display.text(found.in_situ.change, "percent", 3)),
        ]
    parameters = ", ".join(f"{name} = {significant(value, 3)}" for name, value in wetting.parameters.items())
    if wetting.shift is not None:
        parameters = f"ξ = {display.text(wetting.shift, 'percent', 3)} of a log cycle"
    view.facts.append(
        Fact(
            "method", wetting.method.title, parameters, str(wetting.method.source), headline=not found.in_situ
        )
    )
    view.facts += (
        []
        if wetting.r_squared is None
        else [Fact("r_squared", "R² at the wetting readings", f"{wetting.r_squared:.4f}")]
    )
    view.facts += [Fact("caution", "Caution", CRUDE)] if found.in_situ or profiled else []
    return view

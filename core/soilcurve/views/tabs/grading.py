"""Index tests: the grading, the Atterberg limits, the density and the soil's groups."""

from dataclasses import replace

from soilcurve.base.units import Display
from soilcurve.chain.analysis import Analysis
from soilcurve.properties import oversize
from soilcurve.properties.grading import TOTAL_MASS
from soilcurve.properties.index import hydrometer
from soilcurve.properties.index.sample import DRY_DENSITY, NATURAL_W, measured_gs
from soilcurve.records import fields
from soilcurve.records.notices import Notice
from soilcurve.records.specimen import HydrometerReading, IndexTests, SieveReading
from soilcurve.views import common
from soilcurve.views.elements import Choice, Context, Entry, Fact, Group, Input, View
from soilcurve.views.figures import Figure, Series, mark
from soilcurve.views.plasticity import add_limits
from soilcurve.views.tables import Column, aligned

_ENTRY = {
    "passing": "Percent passing",
    "retained": "Mass retained on each sieve",
    "cumulative": "Cumulative mass retained",
}
_OVERSIZE = {
    "": "Not stated",
    "none": "None: the specimen was the whole soil",
    "gravel": "From the gravel content",
    "density": "From the dry density in the field",
}
_SCALES = {"": "None", "152H": "152H, in g/L", "151H": "151H, as 1.030", "iso": "ISO or BS, as 30.0"}


def is_used(analysis: Analysis) -> bool:
    specimen = analysis.specimen
    has_grading = bool(specimen.grading.readings or specimen.grading.total_mass)
    return has_grading or specimen.index != IndexTests() or bool(specimen.oversize.correction)


def _add_sieves(view: View, analysis: Analysis) -> None:
    specimen, sieves = analysis.specimen, analysis.sieves
    entry, scale = specimen.grading.entry, specimen.index.hydrometer.scale
    inputs: list[Input] = [Choice("grading.entry", "Sieves", _ENTRY, entry, "What the table holds")]
    columns = [
        Column.of(fields.OPENING),
        Column.of(fields.PASSING if entry == "passing" else fields.RETAINED),
    ]
    if entry != "passing":
        inputs.append(Entry("grading", TOTAL_MASS))
        columns.append(aligned("passing", "Passing", "percent", "By dry mass", sieves.y))
    inputs.append(
        Choice(f"{hydrometer.TEST}.scale", "Hydrometer", _SCALES, scale, "Choose it to enter its readings")
    )
    view.groups.append(Group("sieve_analysis", "Grading", tuple(inputs)))
    view.tables.append(common.input_table("Sieves", specimen, sieves.path, SieveReading(), columns))


def _add_hydrometer(view: View, analysis: Analysis, scale: str) -> None:
    test, found = hydrometer.TEST, analysis.hydrometer
    inputs = (
        Entry(test, hydrometer.DRY_MASS),
        Entry(test, hydrometer.SIEVE, "" if analysis.sieves.begun else "whole soil"),
        Entry(test, hydrometer.MENISCUS[scale], "0"),
    )
    depths = tuple(Entry(test, each, "" if scale == "iso" else "nominal") for each in hydrometer.DEPTHS)
    view.groups += [
        Group("hydrometer", "Hydrometer", inputs),
        Group("calibration", "Hydrometer calibration", depths, folded=scale != "iso"),
    ]
    read = (hydrometer.MINUTES, hydrometer.READING[scale], hydrometer.BLANK[scale], hydrometer.TEMPERATURE)
    columns = [
        *map(Column.of, read),
        Column("diameter", "d", "mm", "By Stokes' law", values=found.x),
        aligned("passing", "Passing", "percent", "Of the whole soil", found.y),
    ]
    view.tables.append(
        common.input_table("Hydrometer", analysis.specimen, found.path, HydrometerReading(), columns)
    )


def _add_curve(view: View, analysis: Analysis, display: Display) -> None:
    series = [common.points("sieves", "Sieves", analysis.sieves)]
    if analysis.hydrometer.used.any():
        series.append(
            replace(common.points("hydrometer", "Hydrometer", analysis.hydrometer), colour=2, symbol=1)
        )
    if grading := analysis.grading:
        series.insert(0, Series("curve", "", grading.sizes, grading.passing, main=True))
        for percent in (10, 30, 60):
            key, label, size = f"d{percent}", f"d_{percent}", grading.size_at(percent / 100)
            series += [mark(key, label, size, percent / 100)] if size else []
            view.facts.append(Fact(key, label, display.text(size, "mm", 3), f"Size at {percent} % passing"))
        view.facts += [
            Fact("c_u", "C_u", display.text(grading.cu, "", 3), "Coefficient of uniformity"),
            Fact("c_c", "C_c", display.text(grading.cc, "", 3), "Coefficient of curvature"),
            Fact("fines", "Fines", display.text(grading.passing_at(0.075), "percent", 3), "Passing 0.075 mm"),
        ]
    if any(((each.y >= 0) & (each.x > 0)).any() for each in (analysis.sieves, analysis.hydrometer)):
        figure = Figure(
            "grading_curve", "Grading curve", common.SIZE_AXIS, common.PASSING_AXIS, tuple(series)
        )
        view.figures.insert(0, figure)


def _add_groups(view: View, analysis: Analysis) -> None:
    meaning = "For the soil finer than 75 mm, taken as inorganic"
    for key, title, group in (("uscs", "USCS", analysis.uscs), ("aashto", "AASHTO", analysis.aashto)):
        if group.symbol:
            view.facts.append(Fact(key, title, group.symbol, meaning, headline=True))
        elif analysis.grading or analysis.limits.pi is not None:
            view.notices.append(
                Notice("index", "note", f"no-{key}", f"There is no {title} group.", group.reason)
            )


def _density(analysis: Analysis, display: Display) -> Group:
    soil = analysis.index_soil
    gs = measured_gs(analysis.specimen)
    inputs = (
        Entry("index", DRY_DENSITY, display.number(soil.dry_density, "density") if soil.dry_density else ""),
        Entry("index", fields.GS, f"{gs:g}" if gs else ""),
        Entry("index", NATURAL_W),
    )
    return Group("density", "Density and water", inputs)


def _oversize(analysis: Analysis, display: Display) -> Group:
    entered, found = analysis.specimen.oversize, analysis.oversize
    meaning = (
        "For a specimen from which the gravel was removed. θ, storage and k are then those of the whole soil"
    )
    inputs: list[Input] = [
        Choice("oversize.correction", "Correction", _OVERSIZE, entered.correction, meaning)
    ]
    if entered.correction != "density" or entered.share is not None:
        share = display.number(found.mass_share, "percent", 3) if found else ""
        inputs += [
            Entry("oversize", oversize.SIZE, f"{oversize.USUAL_SIZE:g}"),
            Entry("oversize", oversize.SHARE, share),
        ]
    inputs.append(Entry("oversize", oversize.COARSE_GS, f"{analysis.index_soil.gs:g}"))
    return Group("oversize", "Oversize particles", tuple(inputs), folded=True)


def view(analysis: Analysis, context: Context) -> View:
    view = common.start(analysis, "grading", "index", "oversize", "import")
    _add_groups(view, analysis)
    _add_sieves(view, analysis)
    if scale := analysis.specimen.index.hydrometer.scale:
        _add_hydrometer(view, analysis, scale)
    add_limits(view, analysis)
    view.groups.append(_density(analysis, context.display))
    view.groups.append(_oversize(analysis, context.display))
    _add_curve(view, analysis, context.display)
    if not analysis.grading and not analysis.sieves.begun:
        view.reason = (
            "" if view.facts or view.figures else "Enter two sieves or more, or the Atterberg limits."
        )
    return view

"""Views of many things at once: the project's specimens, and the equations compared."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from soilcurve.base.arrays import Array
from soilcurve.base.numerals import count, listing
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.comparison import Candidate, Stage
from soilcurve.chain.kinds import KINDS
from soilcurve.properties.index.limits import whole_percent
from soilcurve.records.fields import Field
from soilcurve.records.notices import cautions
from soilcurve.records.specimen import Specimen
from soilcurve.views import common
from soilcurve.views.figures import Axis, Figure, Series
from soilcurve.views.tables import Column, Table, results
from soilcurve.volume_mass.air_entry import AirEntry


def _air_entry(entry: AirEntry | None) -> float | None:
    if entry is None:
        return None
    return float(f"{entry.suction:.2g}") if entry.extrapolated else entry.suction


def _reported(limit: float | None) -> float | None:
    return None if limit is None else whole_percent(limit) / 100


def summary_table(analyses: Sequence[Analysis]) -> Table:
    """One row for each specimen. A column that is empty for all of them is left out."""

    def numbers(
        key: str, symbol: str, quantity: str, meaning: str, get: Callable[[Analysis], float | None]
    ) -> Column:
        values = np.array(
            [np.nan if (value := get(each)) is None else value for each in analyses], dtype=float
        )
        return Column(key, symbol, quantity, meaning, values=values if np.isfinite(values).any() else None)

    def texts(key: str, title: str, get: Callable[[Analysis], str]) -> Column:
        found = [get(each) for each in analyses]
        return Column(key, title, texts=found if any(found) or key == "specimen" else None)

    # One name can be a suction in one equation and a plain number in another.
    values = [
        {(p.symbol, p.quantity): fit.parameters[p.name] for p in fit.shown} if (fit := each.s_swcc) else {}
        for each in analyses
    ]
    parameters = [
        Column(
            ":".join(key), *key, "Of the S-SWCC", values=np.array([each.get(key, np.nan) for each in values])
        )
        for key in dict.fromkeys(key for each in values for key in each)
    ]
    return results(
        "summary",
        "Summary",
        texts("specimen", "Specimen", lambda each: each.specimen.name),
        texts("unit", "Soil unit", lambda each: each.specimen.unit),
        texts("borehole", "Borehole", lambda each: each.specimen.details.borehole),
        texts("depth", "Depth", lambda each: each.specimen.details.depth),
        texts("uscs", "USCS", lambda each: each.uscs.symbol or ""),
        texts("aashto", "AASHTO", lambda each: each.aashto.symbol or ""),
        replace(
            numbers("liquid_limit", "LL", "percent", "Liquid limit", lambda a: _reported(a.limits.liquid)),
            exact=True,
        ),
        replace(
            numbers("plastic_limit", "PL", "percent", "Plastic limit", lambda a: _reported(a.limits.plastic)),
            exact=True,
        ),
        texts("plasticity_index", "PI", lambda a: "NP" if a.limits.non_plastic else str(a.limits.pi or "")),
        texts("readings", "Readings", lambda each: str(each.inputs.swcc.used.sum())),
        replace(
            numbers(
                "air_entry", "Air entry", "suction", "From the S-SWCC", lambda a: _air_entry(a.air_entry)
            ),
            exact=True,
            digits=3,
        ),
        texts(
            "air_entry_status",
            "Air entry is",
            lambda a: "extrapolated" if a.air_entry and a.air_entry.extrapolated else "",
        ),
        numbers(
            "residual",
            "Residual",
            "suction",
            "Residual suction",
            lambda a: a.air_entry.residual_suction if a.air_entry else None,
        ),
        numbers(
            "theta_s",
            "θ_s",
            "water",
            "θ at zero suction",
            lambda a: float(a.storage.theta(0.0)) if a.storage else None,
        ),
        numbers(
            "shrinkage_limit",
            "Shrinkage limit",
            "water",
            "",
            lambda a: a.shrinkage.limit if a.shrinkage else None,
        ),
        numbers(
            "volume_change",
            "Volume change",
            "percent",
            "",
            lambda a: a.volume_change.total if a.volume_change else None,
        ),
        numbers(
            "ks",
            "k(0)",
            "k",
            "k at zero suction",
            lambda a: a.permeability.chosen.saturated if a.permeability else None,
        ),
        texts(
            "equation",
            "S-SWCC",
            lambda a: a.origin.title or (a.s_swcc.equation.title if a.s_swcc else ""),
        ),
        *parameters,
        numbers(
            "r_squared", "R²", "", "Of the S-SWCC", lambda a: a.s_swcc.fit.r_squared if a.s_swcc else None
        ),
        texts("cautions", "Cautions", lambda a: str(len(cautions(a.warnings)))),
        texts("reason", "No result because", lambda each: each.reason("air_entry") or ""),
    )


def ranking_table(candidates: Sequence[Candidate]) -> Table:
    fits = [each.result.fit if each.result else None for each in candidates]

    def fixed(values: Sequence[float | None], decimals: int) -> list[str]:
        return ["" if value is None else f"{value:.{decimals}f}" for value in values]

    rmse: Array = np.array([np.nan if fit is None or fit.rmse is None else fit.rmse for fit in fits])
    notes = [
        each.reason
        or ("Too few readings to rank" if each.delta is None else "")
        or ("Air entry extrapolated" if each.air_entry and each.air_entry.extrapolated else "")
        for each in candidates
    ]
    entries = np.array([_air_entry(each.air_entry) or np.nan for each in candidates])
    delta = "AICc above the best. Within 2 is as good; above 10 is clearly worse"
    return results(
        "equations",
        "Equations",
        Column("equation", "Equation", texts=[each.equation.title for each in candidates]),
        Column(
            "free",
            "Free",
            help="Parameters fitted",
            texts=[str(len(fit.model.free)) if fit else "" for fit in fits],
        ),
        Column(
            "aicc",
            "AICc",
            help="Akaike's criterion: lower is better",
            texts=fixed([fit.aicc if fit else None for fit in fits], 1),
        ),
        Column("delta", "ΔAICc", help=delta, texts=fixed([each.delta for each in candidates], 1)),
        Column(
            "air_entry",
            "Air entry",
            "suction",
            "The air-entry value that it gives",
            values=entries,
            exact=True,
            digits=3,
        ),
        Column("rmse", "RMSE", "water", "Root-mean-square error", values=rmse),
        Column("r_squared", "R²", texts=fixed([fit.r_squared if fit else None for fit in fits], 5)),
        Column("note", "Note", texts=notes if any(notes) else None),
    )


def ranking_figure(analysis: Analysis, stage: Stage, candidates: Sequence[Candidate]) -> Figure:
    readings, psi = analysis.inputs.swcc, common.plot_suctions(analysis)
    measured = analysis.blend(readings.y).saturation if stage == "s_swcc" and analysis.blend else readings.y
    curves = [
        Series(
            each.equation.name,
            each.equation.title,
            psi,
            each.result.curve(psi),
            "dashed" if number else "line",
            number,
        )
        for number, each in enumerate(candidates)
        if each.result
    ]
    axis = common.S_AXIS if stage == "s_swcc" else common.WATER_AXES[analysis.inputs.water]
    series = *curves, Series("readings", "Readings", readings.x, measured, "points", -1, used=readings.used)
    return Figure("equations", "Equations", common.suction_axis(analysis), axis, series)


def contents(specimen: Specimen) -> str:
    """What was read for one specimen, in a sentence."""
    counts = (
        count(len(rows), f"{kind.noun} reading") for kind in KINDS.values() if (rows := kind.rows(specimen))
    )
    return f"{specimen.name} has {listing(counts) or 'no readings'}."


def _axis(entry: Field) -> Axis:
    return Axis(entry.name, entry.named(), entry.quantity, log=entry.quantity in ("suction", "k", "mm"))


def reading_figures(specimen: Specimen) -> list[Figure]:
    """Each test's readings alone, without the wait for a fit. Tests on the same axes share a figure."""
    figures: dict[tuple[Field, Field], Figure] = {}
    for kind in sorted(KINDS.values(), key=lambda each: each.y is not None):  # retention first
        if kind.rows(specimen) and (readings := kind.readings(specimen)).used.any():
            axes, title = (kind.x, kind.ordinate(specimen)), kind.noun.capitalize()
            figure = figures.get(axes) or Figure(kind.key, title, _axis(axes[0]), _axis(axes[1]), ())
            look = len(figure.series)
            points = Series(kind.key, title, readings.x, readings.y, "points", look, look, used=readings.used)
            figures[axes] = replace(figure, series=(*figure.series, points))
    return list(figures.values())

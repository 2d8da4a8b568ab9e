"""One specimen's tests and results, as rows of AGS4 groups."""

import unicodedata
from collections.abc import Iterator

import numpy as np

from soilcurve.base.units import WATER_DENSITY
from soilcurve.bench.inputs import Inputs
from soilcurve.bench.readings import Readings
from soilcurve.chain.analysis import Analysis
from soilcurve.chain.curves import curves
from soilcurve.records.ags import INPUTS, WATER_HEADINGS
from soilcurve.records.specimen import Cell, Specimen, value_at
from soilcurve.writers.ags.text import Row
from soilcurve.writers.summary import Summary, analysis_summary

GroupRows = Iterator[tuple[str, Row]]
"""Rows without the specimen's keys, each after the name of its group."""

_FITTED_CURVES = ("shrinkage", "w_swcc", "theta_swcc", "e_cc", "s_swcc")
_FUNCTION_SUCTIONS = [float(f"{suction:.3g}") for suction in np.logspace(-2, 6, 81)]  # kPa
_VOLUME_MASS_HEADINGS = {
    "w": "SWCF_MC",
    "theta": "SWCF_VWC",
    "saturation": "SWCF_SAT",
    "void_ratio": "SWCF_VOID",
}
_PERMEABILITY_HEADINGS = {"k_relative": "SWCF_KREL", "k_m_per_s": "SWCF_K"}
_SIZE_DECIMALS = 6  # of a mm
_SYMBOLS = {
    "θ": "theta",
    "ψ": "psi",
    "ρ": "rho",
    "σ": "sigma",
    "φ": "phi",
    "κ": "kappa",
    "±": "+/-",
    "×": "x",
    "–": "-",
    "−": "-",
    "’": "'",
    "‘": "'",
    "′": "'",
}


def specimen_rows(analysis: Analysis, notes: list[str]) -> GroupRows:
    """All of a specimen's rows. A sentence is added to `notes` for anything that cannot be written as entered."""
    remark = _remark(analysis.specimen)
    yield from _grading_rows(analysis, remark, notes)
    yield from _index_rows(analysis, remark)

    summary = analysis_summary(analysis)
    inputs = analysis.as_entered if analysis.estimated else analysis.inputs  # only what was measured
    yield "SWCG", _general_row(analysis, inputs, summary)
    yield from _reading_rows("SWCT", "SWCT_SUCT", WATER_HEADINGS[inputs.water], inputs.swcc)
    yield from _reading_rows("SWCS", "SWCS_MC", "SWCS_VOID", inputs.shrinkage)
    yield from _parameter_rows(summary)
    if analysis.swcc:
        yield from _function_rows(analysis)
    yield from _caution_rows(analysis)


def _spelled_out(text: str) -> str:
    """A text with its symbols spelled out, so that it reads well in ASCII."""
    return unicodedata.normalize("NFKC", text.translate(str.maketrans(_SYMBOLS)))


def _to_digits(value: float | None, digits: int) -> float | None:
    """Round to so many significant digits."""
    return None if value is None else float(f"{value:.{digits}g}")


def _number(cell: Cell) -> float | None:
    """A cell's number, or None if it is empty or mistyped."""
    return None if isinstance(cell, str) else cell


def _remark(specimen: Specimen) -> str:
    """The import's cautions and the notes. Every test has them, so a borrowed one never passes for the sample's."""
    lines = [*specimen.import_cautions, *specimen.details.notes.splitlines()]
    without_repeats = dict.fromkeys(lines)
    return _spelled_out(" ".join(without_repeats))


def _passing_by_size(analysis: Analysis, notes: list[str]) -> dict[float, float]:
    """The fraction passing each size (mm): the sieves as entered, and below them the hydrometer's curve."""
    passing: dict[float, float] = {}
    sizes, fractions, _ = analysis.sieves.to_fit
    for size, fraction in sorted(zip(sizes, fractions, strict=True)):
        if size <= 0:  # the pan
            continue
        written = passing.setdefault(round(float(size), _SIZE_DECIMALS), float(fraction))
        if written != fraction:
            name = analysis.specimen.name
            notes.append(f"{name}: AGS takes one reading at {size:g} mm, so only the lower was written.")
    if analysis.grading and analysis.hydrometer.begun:
        finest_sieve = min(passing, default=np.inf)
        for size, fraction in zip(analysis.grading.sizes, analysis.grading.passing, strict=True):
            rounded_size = round(float(size), _SIZE_DECIMALS)
            if rounded_size < finest_sieve:
                passing.setdefault(rounded_size, float(fraction))
    return passing


def _grading_rows(analysis: Analysis, remark: str, notes: list[str]) -> GroupRows:
    passing = _passing_by_size(analysis, notes)
    if passing:
        yield "GRAG", {"GRAG_REM": remark}
    for size, fraction in sorted(passing.items()):
        yield "GRAT", {"GRAT_SIZE": size, "GRAT_PERP": round(fraction, 5)}


def _index_rows(analysis: Analysis, remark: str) -> GroupRows:
    """A row for each of the limits, water content, dry density, particle density and k_s that was entered."""
    limits = analysis.limits
    liquid = _to_digits(limits.liquid, 4)
    plastic = "NP" if limits.non_plastic else _to_digits(limits.plastic, 4)
    if liquid or plastic:
        yield "LLPL", {"LLPL_LL": liquid, "LLPL_PL": plastic, "LLPL_REM": remark}
    index = analysis.specimen.index
    if (w := _number(index.w)) is not None:
        yield "LNMC", {"LNMC_MC": w, "LNMC_REM": remark}
    if (dry_density := _number(index.dry_density)) is not None:
        yield "LDEN", {"LDEN_DDEN": _to_digits(dry_density, 5), "LDEN_REM": remark}
    if (gs := _number(index.gs)) is not None:
        yield "LPDN", {"LPDN_PDEN": gs * WATER_DENSITY, "LPDN_REM": remark}
    if (ks := _number(analysis.specimen.permeability.ks)) is not None:
        yield "PTST", {"PTST_TESN": "1", "PTST_K": ks, "PTST_REM": remark}


def _general_row(analysis: Analysis, inputs: Inputs, summary: Summary) -> Row:
    specimen = analysis.specimen
    row: dict[str, float | str | None] = {
        "SWCG_NAME": specimen.name,
        "SWCG_VOLB": specimen.swcc.theta_basis,
        "SWCG_SOAK": specimen.swcc.soaking,
        "SWCG_MODL": analysis.swcc.equation.name if analysis.swcc else specimen.swcc.fit.model,
        "SWCG_ORIG": summary["origin"] if analysis.swcc else None,
        "SWCG_AEV": _to_digits(summary["air_entry_kpa"], 4),
        "SWCG_AEVS": summary["air_entry_status"],
        "SWCG_RESS": _to_digits(summary["residual_suction_kpa"], 3),
    }
    # These may have been worked out from masses, and then are not in the specimen itself.
    reduced = {
        "swcc.initial.w": inputs.swcc_state.w,
        "swcc.initial.density": inputs.swcc_state.density,
        "shrinkage.initial.w": inputs.shrinkage_state.w,
        "shrinkage.initial.density": inputs.shrinkage_state.density,
    }
    for heading, entry in INPUTS.items():
        row[heading] = _number(reduced.get(entry.path) or value_at(specimen, entry.path))
    return row


def _reading_rows(group: str, x_heading: str, y_heading: str, readings: Readings) -> GroupRows:
    is_complete = np.isfinite(readings.x) & np.isfinite(readings.y)
    for index in np.flatnonzero(is_complete).tolist():
        row = {
            f"{group}_STEP": index + 1,
            x_heading: readings.x[index],
            y_heading: readings.y[index],
            f"{group}_USED": "Y" if readings.used[index] else "N",
        }
        yield group, row


def _parameter_rows(summary: Summary) -> GroupRows:
    for curve in _FITTED_CURVES:
        fit = summary[curve]
        if fit is None:
            continue
        for name, value in fit["parameters"].items():
            row = {
                "SWCP_CURV": curve,
                "SWCP_NAME": name,
                "SWCP_MODL": fit.get("model"),
                "SWCP_VAL": _to_digits(value, 6),
                "SWCP_SE": _to_digits(fit["standard_errors"].get(name), 2),
            }
            yield "SWCP", row


def _function_rows(analysis: Analysis) -> GroupRows:
    all_columns = curves(analysis, _FUNCTION_SUCTIONS)
    columns = {key: values for key, values in all_columns.items() if values is not None}
    for index, suction in enumerate(_FUNCTION_SUCTIONS):
        row: dict[str, float | None] = {"SWCF_SUCT": suction}
        for key, heading in _VOLUME_MASS_HEADINGS.items():
            if key in columns:
                row[heading] = round(columns[key][index], 4)
        for key, heading in _PERMEABILITY_HEADINGS.items():
            if key in columns:
                row[heading] = _to_digits(columns[key][index], 3)
        yield "SWCF", row


def _caution_rows(analysis: Analysis) -> GroupRows:
    cautions = [notice for notice in analysis.warnings if notice.level != "note"]
    for step, notice in enumerate(cautions, start=1):
        row: Row = {
            "SWCN_STEP": step,
            "SWCN_LEVL": notice.level,
            "SWCN_CODE": notice.code,
            "SWCN_TEXT": _spelled_out(notice.text),
        }
        yield "SWCN", row

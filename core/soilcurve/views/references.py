"""The methods behind some analyses, in words, and their literature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from soilcurve.base.literature import LITERATURE, Source, source
from soilcurve.chain.analysis import Analysis
from soilcurve.properties.estimates.in_use import CALIBRATED, NATURAL_SOILS
from soilcurve.properties.estimates.named import ESTIMATORS
from soilcurve.records.specimen import HysteresisInputs
from soilcurve.volume_mass.blending import RigidSoil, ShrinkingSoil

_NONE = source()
_CORRECTION = "C(ψ) = 1 − ln(1 + ψ/ψ_r)/ln(1 + 10^6/ψ_r)"
_PERMEABILITY = {
    "fredlund": "k_r = J(ψ)/J(ψ_0) [S(ψ)/S(ψ_0)]^q,   J(ψ) = ∫_ψ^(10^6) (S(y) − S(ψ))/y^2 S′(y) dy",
    "mualem": "k_r = √S_e [(∫_0^S dS/ψ)/(∫_0^(S_0) dS/ψ)]^2",
    "burdine": "k_r = S_e^2 (∫_0^S dS/ψ^2)/(∫_0^(S_0) dS/ψ^2)",
}
_SHEAR = "τ = c′ + (σ − u_a + χ ψ) tan φ′,   χ = "


@dataclass(frozen=True)
class _Sentence:
    """`place` orders it among the others, and `{}` in its text stands for the source."""

    place: int
    text: str
    source: Source = _NONE
    formula: str = ""


def _used(analysis: Analysis) -> Iterator[_Sentence]:
    yield _Sentence(
        0, "The analysis follows {}. Curves are fitted by least squares.", source("fredlund-workflow")
    )
    yield _Sentence(
        0, "Standard errors and intervals of parameters come from the linearised fit, and show scatter only."
    )
    if isinstance(analysis.blend, ShrinkingSoil):
        text = "The shrinkage curve of {}, adjusted to the SWCC specimen, gives e, S and θ."
        yield _Sentence(1, text, source("fredlund-2000"))
    if analysis.workflow.smooth_swcc or (analysis.shrinkage and analysis.shrinkage.smooth):
        yield _Sentence(
            1, "Where an equation cannot follow the readings, a smooth monotone curve takes its place."
        )
    if isinstance(analysis.blend, RigidSoil):
        yield _Sentence(1, "A soil without a shrinkage test is taken as rigid.")
    for fitted in filter(None, (analysis.swcc, analysis.s_swcc)):
        yield _Sentence(2, f"Retention equation: {fitted.equation.title}, from {{}}.", fitted.equation.source)
        if "C(ψ)" in fitted.equation.formula:
            text = "The correction of {} brings the curve to zero at 10⁶ kPa."
            yield _Sentence(2, text, source("fredlund-xing-1994"), _CORRECTION)
    if analysis.air_entry:
        text = "The air-entry value is by the tangent construction on S of {}."
        yield _Sentence(3, text, source("zhang-2015"))
    if flow := analysis.permeability:
        for each in (flow.chosen, *flow.overlays.values()):
            text = (
                f"Permeability: {each.method.title}, after {{}}. It is a prediction from the retention curve."
            )
            text += " The integral starts at ψ_0, and q is the tortuosity exponent." * each.method.is_integral
            yield _Sentence(4, text, each.method.source, _PERMEABILITY.get(each.method.name, ""))
        if flow.chosen.matched:
            yield _Sentence(4, "Each measured k corrects the prediction near its own suction, by kriging.")
    if analysis.oversize:
        text = "θ and k are corrected for oversize particles, after {}."
        yield _Sentence(4, text, source("bouwer-1984"))
    if analysis.strength and analysis.specimen.strength.method == "kappa":
        text = "Strength: suction acts through S^κ, after {}."
        yield _Sentence(5, text, source("fredlund-1996"), f"{_SHEAR}(S/S_0)^κ")
    elif analysis.strength:
        yield _Sentence(
            5,
            "Strength: by effective saturation, after {}.",
            source("vanapalli-1996", "lu-2010"),
            f"{_SHEAR}(S − S_r)/(S_0 − S_r)",
        )
    if analysis.hysteresis and analysis.specimen.hysteresis != HysteresisInputs():
        wetting = analysis.hysteresis.chosen.method
        yield _Sentence(6, f"Wetting curve: {wetting.title}, after {{}}.", wetting.source)
        for leg in list(analysis.hysteresis.path.values())[:1]:
            yield _Sentence(6, "Scanning path: after {}.", leg.method.source)
    if analysis.shrinkage_test is not analysis.specimen.shrinkage:
        is_dried = analysis.specimen.shrinkage.dried_void_ratio is not None
        text = "The shrinkage curve is estimated from " + (
            "one dried specimen." if is_dried else "the limits, after {}."
        )
        yield _Sentence(1, text, _NONE if is_dried else source("casagrande-shrinkage"))
    if analysis.estimator == CALIBRATED:
        text = f"The curve is estimated from the grading, the density and any readings. {NATURAL_SOILS}."
        yield _Sentence(7, text)
    elif analysis.estimator in ESTIMATORS:
        yield _Sentence(
            7, "The curve from the index tests is the estimate of {}.", ESTIMATORS[analysis.estimator].source
        )
    elif analysis.estimate:
        yield _Sentence(7, "The curve from the grading is the estimate of {}.", source("wang-2017"))


def _sentences(analyses: Sequence[Analysis]) -> list[_Sentence]:
    used = dict.fromkeys(each for analysis in analyses for each in _used(analysis))
    return sorted(used, key=lambda each: each.place)


def methods(analyses: Sequence[Analysis]) -> list[str]:
    return [each.text.format(each.source) for each in _sentences(analyses)]


def explained(analyses: Sequence[Analysis]) -> list[tuple[str, str]]:
    """The methods, each with its equation if it has one."""
    return [(each.text.format(each.source), each.formula) for each in _sentences(analyses)]


def cited(analyses: Sequence[Analysis]) -> list[str]:
    keys = {key for each in _sentences(analyses) for key in each.source.works}
    return sorted((LITERATURE[key].entry for key in keys), key=str.casefold)

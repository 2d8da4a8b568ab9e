"""The tabs, in the window's order."""

from collections.abc import Callable
from dataclasses import dataclass

from soilcurve.chain.analysis import Analysis
from soilcurve.records.notices import LEVELS, Level, cautions, gravest
from soilcurve.records.specimen import Specimen
from soilcurve.views.elements import Context, View
from soilcurve.views.tabs import (
    blending,
    e_cc,
    estimates,
    grading,
    hysteresis,
    permeability,
    s_swcc,
    shrinkage,
    storage,
    strength,
    swcc,
)
from soilcurve.volume_mass.blending import ShrinkingSoil

_NOT_BEGUN = ("no-readings", "no-sieves", "too-few-readings", "volume-unknown", "grading-too-short")
"""Reasons that only say what is still to be entered."""


def _has_run(stage: str) -> Callable[[Analysis], bool]:
    """A stage that only waits for an earlier one has nothing of its own to say."""
    return lambda analysis: not ((reason := analysis.reason(stage)) and reason.cause)


def _is_filled(record: str) -> Callable[[Analysis], bool]:
    return lambda analysis: bool(getattr(analysis.specimen, record) != getattr(Specimen(), record))


def _has_estimate(analysis: Analysis) -> bool:
    entered = analysis.specimen.grading
    return bool(analysis.grading or entered.use_as_curve or entered.d60 or entered.cu)


@dataclass(frozen=True)
class Tab:
    """`name` is the stage that it shows, and `also` any others. Only a tab that `is_used` goes into a document."""

    name: str
    title: str
    view: Callable[[Analysis, Context], View]
    is_used: Callable[[Analysis], bool]
    also: tuple[str, ...] = ()

    @property
    def stages(self) -> tuple[str, ...]:
        return self.name, *self.also


TABS = {
    tab.name: tab
    for tab in (
        Tab(
            "shrinkage",
            "1 Shrinkage",
            shrinkage.view,
            lambda a: a.inputs.shrinkage.begun or bool(a.shrinkage),
        ),
        Tab("swcc", "2 w-SWCC", swcc.view, lambda a: a.inputs.swcc.begun or bool(a.swcc)),
        Tab("blend", "3 Blending", blending.view, _has_run("blend")),
        Tab("e_cc", "4 e-CC", e_cc.view, lambda a: isinstance(a.blend, ShrinkingSoil)),
        Tab("s_swcc", "5 S-SWCC", s_swcc.view, _has_run("s_swcc"), ("air_entry",)),
        Tab("permeability", "6 Permeability", permeability.view, _has_run("permeability")),
        Tab("storage", "Storage", storage.view, lambda a: bool(a.storage) or a.specimen.m_v is not None),
        Tab("strength", "Strength", strength.view, _is_filled("strength")),
        Tab("hysteresis", "Hysteresis", hysteresis.view, _is_filled("hysteresis")),
        Tab("grading", "Index tests", grading.view, grading.is_used, ("index", "oversize")),
        Tab("estimate", "Estimates", estimates.view, _has_estimate),
    )
}


def badge(tab: Tab, analysis: Analysis) -> Level | None:
    """The gravest of the tab's cautions and errors. Notes get no badge, since every specimen has some."""
    reason, entered = analysis.reason(tab.name), analysis.specimen.grading
    if tab.name == "estimate" and entered.estimator != "wang":  # the stage is Wang's alone
        reason = None
    if reason and not reason.cause and tab.is_used(analysis) and reason.code not in _NOT_BEGUN:
        return "error"
    return gravest(cautions(analysis.notices(*tab.stages)))


def specimen_badge(analysis: Analysis) -> Level | None:
    levels: list[Level] = [level for tab in TABS.values() if (level := badge(tab, analysis))]
    if analysis.specimen.import_cautions:
        levels.append("caution")
    return max(levels, key=LEVELS.index, default=None)

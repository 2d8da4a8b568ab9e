"""Each step of an analysis runs once, and no notice of a step can go unshown."""

import sys

import pytest

from soilcurve.base.errors import CannotRun
from soilcurve.bench.inputs import checked_inputs
from soilcurve.chain.analysis import EXPORTED, Analysis, _reviewed_workflow, analyse
from soilcurve.chain.steps import optional_step, step
from soilcurve.records.notices import STAGES
from soilcurve.records.specimen import SwccTest
from support import regina_clay, with_edits, with_every_tab


@pytest.fixture
def checked_tests(monkeypatch):
    """The drying test of each call of `checked_inputs`, from whichever module."""
    calls = []

    def counted(specimen, log):
        calls.append(specimen.swcc)
        return checked_inputs(specimen, log)

    for name, module in list(sys.modules.items()):
        if name.startswith("soilcurve.") and vars(module).get("checked_inputs") is checked_inputs:
            monkeypatch.setattr(module, "checked_inputs", counted)
    _reviewed_workflow.cache_clear()
    return calls


@pytest.mark.parametrize("first", ["as_entered", "workflow", "index_soil"])
def test_the_inputs_are_checked_once_whatever_is_asked_for_first(checked_tests, first):
    analysis = Analysis(with_every_tab(regina_clay()))
    getattr(analysis, first)
    assert analysis.warnings and analysis.is_complete
    assert analysis.as_entered is analysis.inputs
    assert len(checked_tests) == 1


def test_the_index_step_takes_its_dry_density_from_the_same_check(checked_tests):
    analysis = analyse(regina_clay())
    assert analysis.index_soil.dry_density == analysis.as_entered.swcc_state.dry_density
    assert len(checked_tests) == 1


def test_an_estimate_and_the_test_that_it_replaces_are_each_checked_once(checked_tests):
    edits = {"swcc": SwccTest(), "grading.use_as_curve": True, "index.dry_density": 1400.0}
    analysis = analyse(with_edits(with_every_tab(regina_clay()), edits))
    assert analysis.estimator
    assert checked_tests == [analysis.specimen.swcc, analysis.drying_test]


def test_notices_about_the_inputs_are_given_once_by_each_analysis():
    mistyped = with_edits(regina_clay(), {"swcc.readings.2.water": "wet"})
    for _ in range(2):  # the second analysis reuses the fits of the first
        analysis = Analysis(mistyped)
        assert not analysis.as_entered.swcc.used[2]
        assert [notice.code for notice in analysis.warnings].count("unusable-value") == 1


def test_a_step_under_an_unlisted_stage_is_refused_where_it_is_written():
    for decorator in (step, optional_step):
        with pytest.raises(LookupError, match="'collapse' a title in STAGES"):
            decorator("collapse")(lambda analysis, log: None)


def test_a_notice_under_a_stage_that_its_step_does_not_declare_is_refused():
    class WithStrayNotice(Analysis):
        @step("strength")
        def stray(self, log):
            log.stage = "storage"
            log.caution("stray", "This would be missing from the Storage tab.")

    with pytest.raises(LookupError, match="'stray' under the stage 'storage'"):
        WithStrayNotice(regina_clay()).notices("strength")


def test_a_new_step_with_a_listed_stage_gives_its_notices_and_its_reason(monkeypatch):
    monkeypatch.setitem(STAGES, "collapse", "Collapse")

    class WithCollapse(Analysis):
        @optional_step("collapse")
        def collapse(self, log):
            log.caution("collapsible", "The soil may collapse.")
            raise CannotRun("Enter a collapse test.", "no-readings")

    analysis = WithCollapse(regina_clay())
    assert str(analysis.warnings[-1]) == "Collapse: The soil may collapse."
    assert analysis.collapse is None and analysis.reasons["collapse"] == "Enter a collapse test."
    assert "collapse" not in analyse(regina_clay()).reasons


def test_every_stage_is_either_exported_or_known_not_to_bear_on_a_solver():
    """A new stage goes into `EXPORTED` if it can change θ, k or storage, and otherwise into this list."""
    not_exported = ["e_cc", "strength", "hysteresis", "grading", "index", "estimate"]
    assert sorted([*EXPORTED, *not_exported]) == sorted(STAGES)

"""Faults after which the window must neither mislead nor blame itself."""

import soilcurve
from soilcurve import InputError, Specimen, edited
from soilcurve.records.project import Project
from soilcurve_app.widgets.tab import TabPage
from support import with_edits


def test_a_group_that_only_one_specimen_has_folded(user):
    first = with_edits(soilcurve.example(), {"permeability.minimum": 1e-16, "permeability.ks": 1e-9})
    second = with_edits(soilcurve.example(), {"name": "Second", "permeability.ks": 2e-8})
    user.document.reset(Project().added([first, second]))
    user.tab("Permeability")
    for index, ks in ((1, "2.00e-8"), (0, "1.00e-9"), (1, "2.00e-8")):
        user.document.select(index)
        assert user.input("permeability.minimum").isVisible() == (index == 0)
        assert ks in user.facts


def test_a_hydrometer_whose_calibration_only_one_specimen_needs(user):
    scales = ("iso", "152H")
    user.document.reset(
        Project().added(edited(Specimen(each), "index.hydrometer.scale", each) for each in scales)
    )
    user.tab("Index tests")
    for index in (1, 0, 1):
        user.document.select(index)
        assert user.input("index.hydrometer.depth_0").isVisible() == (index == 0)


def test_a_fault_in_drawing_leaves_no_other_specimen_on_screen(user, qtbot, monkeypatch):
    user.document.reset(
        Project().added([soilcurve.example(), edited(soilcurve.example("sand"), "name", "B")])
    )
    user.tab("S-SWCC")
    facts = user.page.facts
    with monkeypatch.context() as patch, qtbot.captureExceptions() as raised:
        patch.setattr(TabPage, "_show_tables", lambda *_: 1 / 0)
        user.document.select(1)
    assert raised[0][0] is ZeroDivisionError
    assert not facts.isVisible()
    user.document.select(0)
    assert "156" in user.facts


def test_wetting_readings_in_another_measure_are_refused_plainly(regina, tmp_path):
    file = tmp_path / "wetting.csv"
    file.write_text("Suction (kPa),Volumetric water content (%)\n1,40\n10,35\n100,25\n1000,15\n")
    before = regina.document.project
    dialog = regina.review(file, "Import")
    regina.choose(dialog.destination, "The current specimen, as wetting")
    regina.button("Import")
    (message,) = regina.messages
    assert "Nothing was imported" in message and "as a new specimen" in message
    assert regina.document.project == before
    assert "Imported" not in regina.window.status.text()


def test_bad_input_that_nothing_caught_is_not_called_our_fault(user, qtbot):
    user.window.report_fault(InputError, InputError("The range is empty."), None)
    qtbot.waitUntil(lambda: user.messages == ["The range is empty."])

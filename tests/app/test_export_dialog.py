"""The finite-element export dialog, on an invented van Genuchten silt."""

import zipfile

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import soilcurve
from soilcurve import Specimen
from soilcurve.records.project import Project
from soilcurve.records.specimen import PermeabilityInputs, SuctionReading, SwccTest
from soilcurve_app.cli import main

PSI = np.logspace(-1, 4, 14)


def opened(user, program, ks=(2e-6,)):
    theta = 0.05 + 0.35 / (1 + (PSI / 20) ** 2) ** 0.5
    readings = tuple(map(SuctionReading, PSI.tolist(), theta.tolist()))
    test = SwccTest(readings=readings, water="theta", porosity=0.4)
    soils = [
        Specimen(f"<b>Silt {at}", swcc=test, permeability=PermeabilityInputs(ks=k)) for at, k in enumerate(ks)
    ]
    user.document.reset(Project().added(soils))
    user.menu("Export", "To a finite")
    user.choose(user.dialog.target, program)
    return user.dialog


def copied(dialog, title):
    menu = dialog.copy.menu()
    (action,) = [each for each in menu.actions() if each.text().startswith(title)]
    menu.popup(dialog.pos())
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    return QApplication.clipboard().text()


def test_the_verdict_and_values_lead_and_the_notes_are_folded(user):
    dialog = opened(user, "SEEP/W")
    text = dialog.verdict.toPlainText()
    assert text.index("The tables follow the curves") < text.index("Values to enter for <b>Silt 0")
    assert "2e-06" in text and "The readings span" not in text and not dialog.notes.isVisible()
    user.click(dialog.details)
    assert dialog.notes.isVisible() and "The readings span" in dialog.notes.toPlainText()


def test_copy_gives_bare_values_or_one_table(user):
    dialog = opened(user, "SEEP/W")
    *_, saturated, _, ks = map(float, copied(dialog, "Values").split())
    assert ks == 2e-6 and saturated == pytest.approx(0.4, abs=0.01)
    table = np.loadtxt(copied(dialog, "Hydraulic conductivity").splitlines())
    assert table.shape[1] == 2 and table[0, 1] == pytest.approx(2e-6, rel=0.02)


def test_the_range_is_in_view_where_values_are_fitted_or_it_is_set(user):
    dialog = opened(user, "Abaqus")
    assert not dialog.options.last.isVisible() and not dialog.options.browse.isVisible()
    user.choose(dialog.target, "HYDRUS")
    whole = copied(dialog, "van Genuchten")
    user.fill(dialog.options.last, "100")
    assert copied(dialog, "van Genuchten") != whole
    user.choose(dialog.target, "Abaqus")
    assert dialog.options.last.isVisible()
    user.fill(dialog.options.last, "dry")
    assert "'dry'" in dialog.verdict.toPlainText() and not dialog.save.isEnabled()


def test_too_few_rows_and_a_late_start_are_not_folded_away(user):
    dialog = opened(user, "HYDRUS")
    user.click(dialog.options.more)
    user.fill(dialog.options.rows, "3")
    assert "too coarse" in dialog.verdict.toPlainText()
    user.fill(dialog.options.first, "50")
    assert "already fallen" in dialog.verdict.toPlainText()


def test_only_the_command_line_names_a_flag_for_a_missing_input(user, tmp_path, capsys):
    text = opened(user, "SEEP/W", (None,)).verdict.toPlainText()
    assert "Permeability tab" in text and "--" not in text
    soilcurve.save([user.specimen], path := tmp_path / "silt.soilcurve")
    assert main(["export", str(path), "--to", "seepw", "--out", str(tmp_path / "silt.txt")]) != 0
    assert "Permeability tab, or give --ks." in capsys.readouterr().err


def test_a_skipped_specimen_is_a_caution(user):
    dialog = opened(user, "SEEP/W", (2e-6, None))
    user.choose(dialog.scope, "All 2")
    assert "Skipped <b>Silt 1" in dialog.verdict.toPlainText() and dialog.save.isEnabled()


def test_plaxis_options_show_and_count_only_where_they_apply(user):
    dialog = opened(user, "PLAXIS commands")
    user.fill(dialog.options.material, "Clay")

    def g_a(weight):
        user.fill(dialog.options.water_weight, weight)
        commands = dict(
            line.split(maxsplit=2)[1:] for line in copied(dialog, "Commands for PLAXIS 2D").splitlines()
        )
        return float(commands["Clay.GenuchtenGa"])

    assert g_a("11") / g_a("10,0") == pytest.approx(1.1, rel=1e-3)
    user.fill(dialog.options.water_weight, "ten")
    assert not dialog.save.isEnabled()
    user.choose(dialog.target, "SEEP/W")
    assert dialog.save.isEnabled() and not dialog.options.material.isVisible()


def test_a_geostudio_project_is_copied_and_never_written(user, tmp_path, shared):
    before = (shared / "geostudio" / "slope-only.gsz").read_bytes()
    (original := tmp_path / "slope.gsz").write_bytes(before)
    dialog = opened(user, "SEEP/W")
    user.files += [original, tmp_path / "copy"]
    user.button("Choose")
    assert not dialog.options.units["pressure"].isVisible()
    assert "van Genuchten values" not in dialog.verdict.toPlainText()
    user.button("Save")
    with zipfile.ZipFile(tmp_path / "copy.gsz") as copy:
        assert any(b"&lt;b&gt;Silt 0" in copy.read(name) for name in copy.namelist())
    assert original.read_bytes() == before

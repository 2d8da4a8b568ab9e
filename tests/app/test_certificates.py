"""Certificates from the window and the command line, read back from the PDF. The data are invented."""

import os
import re
import subprocess
import sys

import numpy as np
import pypdf
import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

import soilcurve
from soilcurve.records.laboratory import Laboratory
from soilcurve.records.notices import Notice
from soilcurve.records.project import Job, Project
from soilcurve.records.specimen import GradingInputs, Specimen, SwccTest
from soilcurve.views.certificate.content import certificate
from soilcurve.views.elements import Context
from soilcurve.writers.project import save_project
from soilcurve_app.report.certificate import write_certificates
from soilcurve_app.state.preferences import Preferences
from support import as_published, drying_specimen, with_edits

SAND = Specimen(
    "Sand", swcc=SwccTest(porosity=0.4), grading=GradingInputs(d60=0.3, cu=3.0, use_as_curve=True)
)


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def written(analysis, folder, paper="a4"):
    write_certificates([certificate(analysis, Context(), Job(), Laboratory())], folder / "c.pdf", paper)
    return pages(folder / "c.pdf")


def loam(readings):
    suction = np.round(np.geomspace(1, 1500, readings), 3)
    return drying_specimen(suction, 0.05 + 0.38 * (1 + (suction / 8) ** 1.6) ** -0.375)


def test_details_are_typed_once_and_reach_the_certificate(regina, tmp_path):
    logo = QImage(40, 20, QImage.Format.Format_RGB32)
    logo.fill(0x336699)
    logo.save(str(tmp_path / "logo.png"))
    (tmp_path / "notes.png").write_text("no picture")
    regina.menu("File", "Laboratory details")
    regina.files.append(tmp_path / "notes.png")
    regina.button("Choose a logo")
    assert "cannot be read as a picture" in regina.messages[-1]
    regina.button("Cancel")
    regina.menu("Export", "Test certificate")
    preview = regina.dialog
    assert "laboratory" in preview.status.text()
    regina.button("Laboratory")
    regina.type("Soils & <b>Sons</b>, Ltd\t1 Quarry Road")
    regina.files.append(tmp_path / "logo.png")
    regina.button("Choose a logo")
    regina.button("OK")
    assert "laboratory" not in preview.status.text()
    regina.button("Sample")
    regina.click(QApplication.activeModalWidget().lines["standard"])
    regina.type("ISO 11274\tPlate P_2\n")
    regina.files.append(tmp_path / "c.pdf")
    regina.button("Save as PDF")
    text = " ".join(pages(tmp_path / "c.pdf"))
    for words in ("Soils & <b>Sons</b>, Ltd", "1 Quarry Road", "ISO 11274", "Plate P_2", "Approved by"):
        assert words in text
    assert not re.search("conform|accord|accredit|complies", text, re.IGNORECASE)
    assert "/XObject" in pypdf.PdfReader(tmp_path / "c.pdf").pages[0]["/Resources"]
    assert QImage.fromData(Preferences(tmp_path / "home").laboratory.logo).pixel(0, 0) == 0xFF336699


def test_the_window_offers_no_certificate_of_an_estimate(user):
    user.document.reset(Project().added([SAND]))
    user.menu("Export", "Test certificate")
    assert "estimated" in user.dialog.status.text() and not user.dialog.save_button.isEnabled()


def test_shared_particulars_fill_only_blanks_and_undo_at_once(user):
    specimens = [Specimen("A"), Specimen("B"), with_edits(Specimen("C"), {"details.standard": "Own"})]
    user.document.reset(Project().added(specimens))
    user.menu("Specimen", "Name and details")
    user.click(user.dialog.lines["standard"])
    user.type("ISO 11274")
    user.dialog.share.setFocus()
    user.type(" \n")
    assert [specimen.details.standard for specimen in user.document.specimens] == [
        "ISO 11274",
        "ISO 11274",
        "Own",
    ]
    user.menu("Edit", "Undo")
    assert list(user.document.specimens) == specimens


@pytest.mark.parametrize(
    ("readings", "paper", "max_pages"), [(8, "letter", 1), (100, "letter", 2), (100, "a4", 2), (600, "a4", 5)]
)
def test_every_reading_is_printed_on_numbered_pages(qapp, tmp_path, readings, paper, max_pages):
    specimen = loam(readings)
    texts = written(soilcurve.analyse(specimen), tmp_path, paper)
    assert len(texts) <= max_pages and "Approved by" in texts[-1]
    assert all(f"Page {number} of {len(texts)}" in page for number, page in enumerate(texts, 1))
    text = " ".join(texts)
    for number, row in enumerate(specimen.swcc.readings, 1):
        assert f"{number} {row.suction:.6g} {row.water * 100:.2f}" in text


def test_a_long_text_runs_on_and_every_page_is_marked_provisional(qapp, tmp_path, monkeypatch):
    words = [f"word{number}" for number in range(1200)]
    analysis = soilcurve.analyse(with_edits(loam(8), {"details.deviations": " ".join(words)}))
    caution = Notice("swcc", "caution", "provisional", "The specimen is not yet oven-dried.")
    monkeypatch.setattr(soilcurve.Analysis, "warnings", (caution,))
    texts = written(analysis, tmp_path)
    assert re.findall(r"word\d+", " ".join(texts)) == words
    assert len(texts) > 1 and all("provisional" in page.lower() for page in texts)


def test_the_command_line_uses_the_laboratory_and_skips_an_estimate(qapp, tmp_path):
    Preferences(tmp_path).keep_laboratory(Laboratory("Quarry Road Soils"))
    save_project(Project(job=Job(client="Roads Ltd")).added([as_published(), SAND]), tmp_path / "a.soilcurve")

    def run(*options):
        command = [sys.executable, "-m", "soilcurve_app", "report", tmp_path / "a.soilcurve", "--certificate"]
        environment = os.environ | {"SOILCURVE_HOME": str(tmp_path)}
        return subprocess.run([*command, *options], env=environment, capture_output=True, encoding="utf-8")

    done = run("--paper", "letter", "--out", tmp_path / "c.pdf")
    assert done.returncode == 0 and "Sand: The retention curve is estimated" in done.stderr
    text = " ".join(pages(tmp_path / "c.pdf"))
    assert "Quarry Road Soils" in text and "Roads Ltd" in text and "Sand" not in text
    assert list(pypdf.PdfReader(tmp_path / "c.pdf").pages[0].mediabox) == [0, 0, 8.5 * 72, 11 * 72]
    assert run("--specimen", "Sand", "--out", tmp_path / "d.pdf").returncode == 2
    assert not (tmp_path / "d.pdf").exists()

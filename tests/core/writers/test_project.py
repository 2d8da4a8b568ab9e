"""Project files, and the public API that scripts rely on."""

import json
import re

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

import soilcurve
from soilcurve.readers.answers.given import Answers
from soilcurve.readers.files import read_project
from soilcurve.records import specimen as records
from soilcurve.records.project import VERSION, Job, Project
from support import DATA, ROOT


def names(node):
    if isinstance(node, dict):
        return set(node).union(*map(names, node.values()))
    return set().union(*map(names, node)) if isinstance(node, list) else set()


def test_format_1_opens_whole(tmp_path):
    """The file is as version 1 saved it, with every field in use. It must never be changed."""
    saved = json.loads((DATA / "format-1.soilcurve").read_text("utf-8"))
    specimens = soilcurve.load(DATA / "format-1.soilcurve")
    saved["specimens"][0]["permeability"]["method"] = "fredlund"  # left out, as the defaults of their day
    saved["specimens"][0]["hysteresis"]["soil"] = "silt"
    assert json.loads(msgspec.json.encode(specimens)) == saved["specimens"]
    assert soilcurve.analyse(specimens[0]).air_entry.suction == pytest.approx(156.81, rel=0.02)


def test_format_2_opens_whole():
    """The file is as version 2 saved it. It must never be changed."""
    saved = json.loads((DATA / "format-2.soilcurve").read_text("utf-8"))
    project = read_project(DATA / "format-2.soilcurve", Answers())
    assert json.loads(msgspec.json.encode(project)) == {
        key: saved[key] for key in ("specimens", "ids", "last_id", "job")
    }


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_workbook_opens_whole(version):
    """As that version exported it."""
    assert soilcurve.load(DATA / f"format-{version}.xlsx") == soilcurve.load(
        DATA / f"format-{version}.soilcurve"
    )


def test_the_newest_formats_file_uses_every_field():
    """Until a format is released, a new field is added to its file."""
    saved = json.loads((DATA / f"format-{VERSION}.soilcurve").read_text("utf-8"))
    assert (
        json.loads(msgspec.json.encode(soilcurve.load(DATA / f"format-{VERSION}.soilcurve")))
        == saved["specimens"]
    )
    kinds = [
        each for each in vars(records).values() if isinstance(each, type) and issubclass(each, records.Record)
    ]
    kinds += [Project, Job]
    assert {name for kind in kinds for name in kind.__struct_fields__} <= names(saved)


@given(
    st.text(),
    st.lists(st.tuples(st.floats(allow_nan=False, allow_infinity=False), st.none() | st.text()), max_size=5),
)
def test_whatever_is_entered_is_saved(tmp_path_factory, name, rows):
    specimen = soilcurve.Specimen(
        name, swcc=soilcurve.SwccTest(readings=tuple(soilcurve.SuctionReading(*row) for row in rows))
    )
    path = tmp_path_factory.mktemp("project") / "a.soilcurve"
    soilcurve.save([specimen], path)
    assert soilcurve.load(path) == [specimen]


def test_the_manuals_script_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (script,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "scripting.md").read_text("utf-8"), re.DOTALL
    )
    scope = {}
    exec(script, scope)
    assert scope["curves"]["k_m_per_s"] == pytest.approx([7.503e-10, 1.318e-11], rel=1e-3)
    assert {each.suffix for each in tmp_path.iterdir()} == {".inp", ".xlsx", ".soilcurve"}

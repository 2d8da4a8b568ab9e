"""A save keeps the job and the version that it replaces, and clears away what a killed save left."""

import os
import subprocess
import sys
import time
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import soilcurve
from soilcurve import InputError, Job, Project, Specimen
from soilcurve.writers.project_lock import ProjectLock, holder_of
from soilcurve.writers.versions import earlier_versions, keep_version
from support import DATA

STALLED_SAVE = """
import os, sys, soilcurve
def stall(_):
    print("ready", flush=True)
    sys.stdin.readline()
os.fsync = stall
soilcurve.save([soilcurve.Specimen("Slow")], sys.argv[1])
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "dam.soilcurve"


def names(file):
    return [specimen.name for specimen in soilcurve.load(file)]


def age(file, days):
    os.utime(file, (time.time() - days * 86400,) * 2)


def test_saving_the_loaded_specimens_changes_nothing(path):
    path.write_bytes((DATA / "format-3.soilcurve").read_bytes())
    before = soilcurve.load_project(path)
    assert before.band == "mean" and before.job.client
    soilcurve.save(soilcurve.load(path), path)
    assert soilcurve.load_project(path) == before


def test_specimens_keep_their_ids_by_name_and_no_id_is_given_twice(path):
    job = Job("Dam", "J-7", "Water Board", "Left bank")
    soilcurve.save_project(Project(job=job).added(map(Specimen, "abcc")), path)
    soilcurve.save(map(Specimen, "cdaa"), path)
    project = soilcurve.load_project(path)
    assert (project.job, project.ids) == (job, (3, 5, 1, 6))


def test_a_script_edits_a_project_with_its_own_kinds_of_value(path):
    project = soilcurve.edited(Project().added([Specimen("a")]), "job.number", 17)
    project = soilcurve.edited(project, "specimens.0.permeability.ks", np.float64(1e-9))
    soilcurve.save_project(project, path)
    saved = soilcurve.load_project(str(path))
    assert (saved.job.number, saved.specimens[0].permeability.ks) == ("17", 1e-9)


def test_what_is_not_a_project_is_refused(path, tmp_path):
    with pytest.raises(InputError, match="use save"):
        soilcurve.save_project([Specimen("a")], path)
    with pytest.raises(InputError, match="band cannot be 'wide'"):
        soilcurve.save_project(Project(band="wide"), path)
    with pytest.raises(InputError, match="no such file"):
        soilcurve.load_project(path)
    (tmp_path / "a.csv").write_text("Suction (kPa),VWC\n1,0.4\n")
    with pytest.raises(InputError, match="with load"):
        soilcurve.load_project(tmp_path / "a.csv")


def test_each_replaced_version_is_kept_once_as_a_project(path, tmp_path):
    for name in "abbc":
        soilcurve.save([Specimen(name)], path)
    assert [names(version.file) for version in earlier_versions(path)] == [["b"], ["a"]]
    assert {each.name for each in tmp_path.iterdir()} == {"dam.soilcurve", "dam (earlier versions)"}


def test_a_file_that_cannot_be_read_is_kept_too(path):
    newer = b'{"format": "soilcurve-project", "version": 99}'
    path.write_bytes(newer)
    soilcurve.save([Specimen("a")], path)
    assert [version.file.read_bytes() for version in earlier_versions(path)] == [newer]


def test_nothing_is_replaced_unless_its_version_is_kept(path, tmp_path):
    soilcurve.save([Specimen("a")], path)
    (tmp_path / "dam (earlier versions)").write_text("in the way")
    with pytest.raises(InputError, match=r"could not be kept.*another name"):
        soilcurve.save([Specimen("b")], path)
    assert names(path) == ["a"]


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from([0, 60, 86400]), st.booleans()), min_size=25, max_size=50))
def test_versions_are_bounded_and_the_promised_ones_stay(tmp_path_factory, saves):
    path = tmp_path_factory.mktemp("versions") / "dam.soilcurve"
    own_file = path.with_name("dam (earlier versions)") / "as issued.soilcurve"
    own_file.parent.mkdir()
    own_file.touch()
    when = datetime(2026, 3, 1, 9)
    ordinary, overwritten, last_of_day = [], [], {}
    for number, (seconds, was_overwritten) in enumerate(saves):
        when += timedelta(seconds=seconds)
        data = b"%d" % number
        keep_version(path, data, when, was_overwritten)
        (overwritten if was_overwritten else ordinary).append(data)
        if not was_overwritten:
            last_of_day[when.date()] = data
    kept = {version.file.read_bytes() for version in earlier_versions(path)}
    assert kept == {*ordinary[-10:], *overwritten[-10:], *list(last_of_day.values())[-10:]}
    assert own_file.exists()


def test_a_draft_stays_while_its_save_lives_and_goes_once_it_is_killed(path, tmp_path):
    command = [sys.executable, "-c", STALLED_SAVE, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as slow:
        try:
            assert slow.stdout.readline().strip() == b"ready"
            (draft,) = tmp_path.glob(".*.tmp")
            age(draft, 30)
            soilcurve.save([Specimen("a")], path)
            assert draft.exists()
        finally:
            slow.kill()
    soilcurve.save([Specimen("b")], path)
    assert not draft.exists()


@pytest.mark.parametrize(
    ("name", "start", "days", "stays"),
    [
        (".00000000-999999-abcdef.tmp", "", 1, True),
        (".00000000-999999-abcdef.tmp", "", 3, False),
        (".0123456789ab.tmp", '{\n  "format": "soilcurve-project",', 0, True),
        (".0123456789ab.tmp", '{\n  "format": "soilcurve-project",', 3, False),
        (".0123456789ab.tmp", "another program's", 3, True),
        (".notes.tmp", "", 3, True),
    ],
)
def test_a_draft_from_elsewhere_goes_only_when_it_is_old_and_ours(path, name, start, days, stays):
    draft = path.with_name(name)
    draft.write_bytes(start.encode())
    age(draft, days)
    soilcurve.save([Specimen("a")], path)
    assert draft.exists() is stays


@pytest.mark.parametrize("contents", [b"", b"\xff\xfe", b"[1]", b'{"user": "\xff"}', b'{"since": "soon"}'])
def test_a_damaged_lock_holds_only_until_it_is_silent(path, contents):
    lock = path.with_name(".dam.soilcurve.lock")
    lock.write_bytes(contents)
    with pytest.raises(InputError, match="in use by someone"):
        soilcurve.save([Specimen("a")], path)
    age(lock, 1)
    soilcurve.save([Specimen("a")], path)
    assert names(path) == ["a"]


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_a_lock_holds_under_any_name_of_the_project_and_is_renewed(path):
    link = path.with_name("link.soilcurve")
    link.symlink_to(path)
    lock = ProjectLock(path)
    assert lock.take() is None and ProjectLock(link).take() is not None
    age(path.with_name(".dam.soilcurve.lock"), 1)
    assert holder_of(link).is_silent
    assert lock.take() is None and not holder_of(link).is_silent

"""start.py with a real venv and pip, on a stand-in project that needs no network."""

import json
import os
import shutil
import subprocess
import sys

import pytest
import start

PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import pathlib, zipfile

def build_editable(folder, *_, **__):
    root = pathlib.Path.cwd()
    with open("installs", "a") as log:
        log.write("x")
    if (root / "broken").exists():
        raise SystemExit("cannot build")
    name = "standin-1-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(folder, name), "w") as wheel:
        wheel.writestr("standin.pth", str(root / "src"))
        info = "standin-1.dist-info/"
        wheel.writestr(info + "METADATA", "Metadata-Version: 2.1\\nName: standin\\nVersion: 1\\n")
        wheel.writestr(info + "WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
        wheel.writestr(info + "RECORD", "")
    return name
"""
PROGRAM = """
import json, os, sys
print(json.dumps({"module": __file__, "arguments": sys.argv[1:], "cwd": os.getcwd()}))
sys.exit(3)
"""


def launch(root, *arguments):
    """The finished run, and how many times it installed the project."""
    log = root / "installs"
    log.write_text("")
    done = subprocess.run(
        [sys.executable, root / "installer/start.py", *arguments],
        cwd=root.parent,
        env=os.environ | {"PIP_NO_INDEX": "1"},
        capture_output=True,
        text=True,
    )
    return done, len(log.read_text())


def test_life_of_a_checkout(tmp_path):
    root = tmp_path / "my checkout"
    (root / "installer").mkdir(parents=True)
    (root / "src").mkdir()
    shutil.copy(start.__file__, root / "installer")
    (root / "pyproject.toml").write_text(PYPROJECT)
    (root / "backend.py").write_text(BACKEND)
    (root / "src/soilcurve_app.py").write_text(PROGRAM)
    (root / "src/pytest.py").write_text(PROGRAM)
    (tmp_path / "json.py").write_text("raise SystemExit('a file of the user was imported')")

    done, installs = launch(root, "analyse", "a b.xlsx", "--test")
    assert (done.returncode, installs) == (3, 1), done.stderr
    said = json.loads(done.stdout)  # nothing of pip's is mixed in
    assert said["arguments"] == ["analyse", "a b.xlsx", "--test"]
    assert tmp_path.samefile(said["cwd"])

    done, installs = launch(root)
    assert (done.returncode, installs, done.stderr) == (3, 0, "")

    # Failing to add the test tools, as with no network, leaves the program usable.
    (root / "broken").touch()
    done, _ = launch(root, "--test")
    assert (done.returncode, done.stdout) == (1, "")
    assert "The installation failed" in done.stderr
    done, installs = launch(root)
    assert (done.returncode, installs) == (3, 0)
    (root / "broken").unlink()

    done, installs = launch(root, "--test", "-k", "clay")
    said = json.loads(done.stdout)
    assert (installs, said["arguments"]) == (1, ["-k", "clay"])
    assert (root / "src/pytest.py").samefile(said["module"])
    assert root.samefile(said["cwd"])
    assert [launch(root)[1], launch(root, "--test")[1]] == [0, 0]

    (root / "pyproject.toml").write_text(PYPROJECT + "# changed\n")
    assert launch(root)[1] == 1

    (root / ".venv/installed.txt").write_text(start.UNFINISHED)
    (root / ".venv/half-written").touch()
    done, installs = launch(root)
    assert (done.returncode, installs) == (3, 1)
    assert not (root / ".venv/half-written").exists()


@pytest.mark.parametrize(("oldest", "newest"), [(98, 99), (1, 2)])
def test_an_unsuitable_python_is_named_with_what_to_install(monkeypatch, oldest, newest):
    monkeypatch.setattr(start, "OLDEST", (3, oldest))
    monkeypatch.setattr(start, "NEWEST", (3, newest))
    said = rf"3\.{oldest} to 3\.{newest}; this is 3\.{sys.version_info.minor}.*Install Python 3\.{newest}"
    with pytest.raises(SystemExit, match=said):
        start.main([])


@pytest.mark.skipif(os.name == "nt", reason="the stand-in Pythons are shell scripts")
def test_an_unsuitable_python_hands_over_to_one_that_works(monkeypatch, tmp_path):
    scripts = {
        "python3.99": "exit 127",
        "python3.98": f'[ "$1" = -c ] && exit 0; echo "$2" > {tmp_path}/ran; exit 7',
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(start, "OLDEST", (3, 98))
    monkeypatch.setattr(start, "NEWEST", (3, 99))
    assert start.main(["models"]) == 7
    assert (tmp_path / "ran").read_text() == "models\n"


def test_missing_venv_module_gives_the_remedy(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        start.environment(tmp_path / ".venv", b"", [])
    assert not (tmp_path / ".venv").exists()

"""The script that builds the installers."""

import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "installer" / "build.py"


def test_it_starts_and_says_what_the_windows_build_needs():
    run = subprocess.run([sys.executable, SCRIPT, "windows"], capture_output=True, text=True)
    assert run.returncode == 2
    assert "embeddable package" in run.stderr

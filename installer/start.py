"""Run soilcurve from this checkout, installing it in .venv first if need be.

python installer/start.py [ARGUMENTS OF soilcurve]
python installer/start.py --test [ARGUMENTS OF pytest]
"""

import hashlib
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

OLDEST = (3, 11)
ROOT = Path(__file__).resolve().parents[1]
UNFINISHED = "unfinished"


def require_python() -> None:
    if sys.version_info < OLDEST:
        sys.exit(
            f"soilcurve needs Python {OLDEST[0]}.{OLDEST[1]} or newer; this is {sys.version.split()[0]}."
        )


def environment(folder: Path, source: bytes, requirements: "list[str]", extra: str = "") -> Path:
    """The Python of a virtual environment, to which pip is applied again only if `source` has changed."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed.txt"
    had = stamp.read_text().split() if stamp.exists() and python.exists() else []
    # The path counts too: a moved or copied environment still points at the old checkout.
    wanted = [hashlib.sha256(source + bytes(ROOT)).hexdigest(), *extra.split()]
    if set(wanted) <= set(had):
        return python
    print(f"Installing in {folder}. This needs the network, and takes a few minutes.", file=sys.stderr)
    # pip would take a half-written package for a whole one, so an install that was cut off starts afresh.
    afresh = had == [UNFINISHED] or not python.exists()
    if afresh and not (find_spec("venv") and find_spec("ensurepip")):
        sys.exit("This Python lacks its venv module. On Debian or Ubuntu, run: sudo apt install python3-venv")
    folder.mkdir(parents=True, exist_ok=True)
    stamp.write_text(UNFINISHED)
    if afresh:
        try:
            subprocess.run([sys.executable, "-m", "venv", "--clear", folder], stdout=sys.stderr, check=True)
        except subprocess.CalledProcessError:
            sys.exit(f"Could not make {folder}; the reason is above.")
        finally:
            stamp.write_text(UNFINISHED)
    pip = [str(python), "-I", "-m", "pip", "install", "--disable-pip-version-check", *requirements]
    status = subprocess.call(pip, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    if status > 0 and had:  # pip gave up by itself, as with no network: what worked before still does
        stamp.write_text(" ".join(had))
    if status:
        sys.exit("The installation failed; the reason is above. Mend that, and run this command again.")
    stamp.write_text(" ".join(wanted))
    return python


def main(arguments: "list[str]") -> int:
    require_python()
    testing = arguments[:1] == ["--test"]
    requirements = ["--editable", ".[test]" if testing else "."]
    source = (ROOT / "pyproject.toml").read_bytes()
    python = environment(ROOT / ".venv", source, requirements, "test" if testing else "")
    if testing:
        os.chdir(ROOT)
    # -P: a numpy.py among the user's files must not stand in for NumPy.
    command = [str(python), "-P", "-m", "pytest" if testing else "soilcurve_app", *arguments[testing:]]
    if os.name == "posix":  # on Windows, exec neither waits nor passes the exit code on
        os.execv(python, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except OSError as error:
        sys.exit(f"soilcurve could not be set up in {ROOT}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)

"""Run soilcurve from this checkout, installing it in .venv first if need be.

python installer/start.py [ARGUMENTS OF soilcurve]
python installer/start.py --test [ARGUMENTS OF pytest]
"""

import hashlib
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

OLDEST, NEWEST = (3, 11), (3, 15)  # Qt's packages are built for no later Python
ROOT = Path(__file__).resolve().parents[1]
UNFINISHED = "unfinished"
WITHOUT_QT = ("analyse", "design", "fit", "models", "suction", "estimate", "export", "template")
ONLY_TEXT = ("-h", "--help", "--version")
ASK_FOR_MISSING = """
import sys
from soilcurve_app.shell.launch import missing_libraries
print(*sorted(set(missing_libraries(sys.argv[1]).values())))
"""


def other_python() -> "list[str] | None":
    """The command that starts the newest suitable Python on this computer, if there is one."""
    for minor in range(NEWEST[1], OLDEST[1] - 1, -1):
        for command in ([f"python3.{minor}"], ["py", f"-3.{minor}"]):
            if not shutil.which(command[0]):
                continue
            # A launcher may be there without its Python, or may start another one.
            check = f"import sys; sys.exit(sys.version_info[:2] != (3, {minor}))"
            if subprocess.run([*command, "-c", check], capture_output=True).returncode == 0:
                return command
    return None


def hand_over(arguments: "list[str]") -> int:
    """Run this script with a Python that suits, or say which to install."""
    command = other_python()
    if command is None:
        oldest, newest = (f"{major}.{minor}" for major, minor in (OLDEST, NEWEST))
        sys.exit(
            f"soilcurve needs Python {oldest} to {newest}; this is {sys.version.split()[0]}. "
            f"Install Python {newest} beside it, from python.org or your package manager, and run this command again."
        )
    return subprocess.call([*command, __file__, *arguments])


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


def missing_packages(python: Path, platform: str) -> "list[str] | None":
    """The Debian packages that Qt lacks on this platform of its, or None if the program cannot say."""
    command = [str(python), "-P", "-c", ASK_FOR_MISSING, platform]
    asked = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return None if asked.returncode else asked.stdout.split()


def install_packages(packages: "list[str]") -> None:
    """As root, or where sudo asks for no password. Otherwise it does nothing."""
    sudo = ["sudo", "-n"] if os.geteuid() else []
    if sudo and not (
        shutil.which("sudo") and subprocess.call([*sudo, "true"], stderr=subprocess.DEVNULL) == 0
    ):
        return
    print(f"Installing the system libraries that Qt lacks: {' '.join(packages)}", file=sys.stderr)
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    # One unreachable source fails the update, though the packages may well come from another.
    for step in (["update"], ["install", "-y", "--no-remove", "--no-install-recommends", *packages]):
        subprocess.call([*apt, *step], stdin=subprocess.DEVNULL, stdout=sys.stderr)


def require_libraries(python: Path, arguments: "list[str]") -> None:
    """See to Qt's system libraries, if this run needs them. Without apt, the program itself names them."""
    first = arguments[0] if arguments else ""
    if first in WITHOUT_QT or set(arguments) & set(ONLY_TEXT) or not shutil.which("apt-get"):
        return
    platform = {"report": "offscreen", "--test": "xcb"}.get(first, "")
    stamp = python.parents[1] / f"libraries-{platform or 'window'}.txt"  # asking would slow every start
    if stamp.exists():
        return
    if missing := missing_packages(python, platform):
        install_packages(missing)
        missing = missing_packages(python, platform)
    if missing:
        sudo = "sudo " if os.geteuid() else ""
        sys.exit(
            "Qt needs system libraries that are missing. Install them with this command, and start again:\n\n"
            f"    {sudo}apt-get update && {sudo}apt-get install {' '.join(missing)}\n"
        )
    if missing is not None:
        with suppress(OSError):
            stamp.write_text("found")


def main(arguments: "list[str]") -> int:
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        return hand_over(arguments)
    testing = arguments[:1] == ["--test"]
    requirements = ["--editable", ".[test]" if testing else "."]
    source = (ROOT / "pyproject.toml").read_bytes()
    python = environment(ROOT / ".venv", source, requirements, "test" if testing else "")
    if sys.platform == "linux":
        require_libraries(python, arguments)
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

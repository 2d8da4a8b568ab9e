"""Build an installer, with pinned tools in an environment of their own."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from start import NEWEST, OLDEST, ROOT, environment

HERE = Path(__file__).resolve().parent
TOOLS = {
    "windows": {"makensis": "nsis"},
    "linux": {"dpkg-deb": "dpkg", "dpkg-shlibdeps": "dpkg-dev", "objdump": "binutils"},
}


def main() -> int:
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit(f"Build with Python 3.{OLDEST[1]} to 3.{NEWEST[1]}; this is {sys.version.split()[0]}.")
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("system", choices=TOOLS)
    add("--python", type=Path, metavar="ZIP", help="for Windows: the 64-bit embeddable package of Python")
    add("--work", type=Path, default=ROOT / "build", metavar="FOLDER", help="default: build")
    add("--out", type=Path, default=ROOT / "dist", metavar="FOLDER", help="default: dist")
    options = parser.parse_args()
    windows = options.system == "windows"
    if windows and not (options.python and options.python.is_file()):
        parser.error("give --python ZIP, the 'Windows embeddable package (64-bit)' from python.org")
    for tool, package in TOOLS[options.system].items():
        if not shutil.which(tool):
            parser.error(f"{tool} is not on the PATH; on Debian it is in the package {package}")

    work, out = options.work.resolve(), options.out.resolve()
    pins = b"".join(each.read_bytes() for each in sorted(HERE.glob("*requirements.txt")))
    python = environment(work / "soilcurve-tools", pins, ["-r", str(HERE / "build-requirements.txt")])
    stage = work / f"soilcurve-{options.system}"
    if stage.exists():
        shutil.rmtree(stage)
    stage.mkdir()
    out.mkdir(parents=True, exist_ok=True)
    script = ["windows_setup.py", options.python.resolve()] if windows else ["linux_package.py"]
    return subprocess.call([python, "-E", HERE / script[0], *script[1:], stage, out])


if __name__ == "__main__":
    sys.exit(main())

"""The files that ship with the program."""

from pathlib import Path

FOLDER = Path(__file__).parent
EXAMPLE = FOLDER / "regina-clay.soilcurve"
ICON = FOLDER / "icon.svg"

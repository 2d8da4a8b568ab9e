"""The files that ship with the program."""

from pathlib import Path

FOLDER = Path(__file__).parent
EXAMPLE = FOLDER / "regina-clay.soilcurve"
ICON = FOLDER / "icon.svg"
# A built package carries a copy of the docs; a checkout has only the originals.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parents[1] / "docs"

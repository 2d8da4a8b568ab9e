import sys
from pathlib import Path

# The scripts import one another by name, as they do when run.
sys.path.append(str(Path(__file__).parents[2] / "installer"))

"""An invented logger's record: steps whose outflow is Q (1 − exp(−√(t/τ))), which starts as fast as a soil's does."""

from datetime import datetime, timedelta

import numpy as np

BEGAN = datetime(2026, 11, 5, 9)
SUCTIONS = (10.0, 20.0, 50.0, 100.0)  # kPa
VOLUME = 3.0  # cm³ in each step
TAU = 900.0  # s
STEP = 2 * 86400.0  # s


def outflow(seconds):
    """The total outflow at these times."""
    since = np.clip(np.asarray(seconds, float)[..., None] - STEP * np.arange(len(SUCTIONS)), 0, STEP)
    return (VOLUME * -np.expm1(-np.sqrt(since / TAU))).sum(axis=-1)


def record(rows=2880, noise=0.0, seed=0):
    """Seconds, pressures and outflows. `noise` is in cm³, and ten times that in kPa."""
    random = np.random.default_rng(seed)
    seconds = np.round(np.arange(rows) * STEP * len(SUCTIONS) / rows)
    pressures = np.array(SUCTIONS)[(seconds // STEP).astype(int)] + random.normal(0, 10 * noise, rows)
    return seconds, pressures, outflow(seconds) + random.normal(0, noise, rows)


def clock(seconds, form="%Y-%m-%d %H:%M:%S"):
    return [f"{BEGAN + timedelta(seconds=second):{form}}" for second in seconds]


def written(path, headings, *columns, delimiter=",", mark="."):
    texts = [
        [x if isinstance(x, str) else f"{x:.4f}".replace(".", mark) for x in column] for column in columns
    ]
    path.write_text("\n".join([headings, *map(delimiter.join, zip(*texts, strict=True))]), encoding="utf-8")
    return path

"""What the order of a column's numbers shows: its direction, repeated runs, and reversals."""

from collections.abc import Sequence
from itertools import pairwise

from soilcurve.readers.layout.record import Reversal
from soilcurve.readers.layout.values import numbers_in
from soilcurve.records.specimen import Cell

_SHORTEST_PATH = 4  # different suctions in a run, or in a path of drying or wetting
_REPEATED_SHARE = 0.5  # of one series' steps, that lie in the range of the other
_STEADY_RUN = 0.7  # the least `trend` of a run
_STEADY_PATH = 0.6  # the same for a path of a loop, which has more scatter
_RUNS_OVERLAP = (
    0.4,
    0.6,
)  # the least shares of two runs that lie in the range of both: the lesser, and the greater
_PATHS_OVERLAP = 0.25  # the same for a drying and a wetting path


def trend(values: Sequence[float]) -> float:
    """From -1 where every step falls, to 1 where every step rises."""
    steps = [1 if after > before else -1 for before, after in pairwise(values) if before != after]
    return sum(steps) / len(steps) if steps else 0.0


def _overlap(first: Sequence[float], second: Sequence[float]) -> list[float]:
    """The share of each series' different values that lie in the range of both. A single one does not count."""
    both = (set(first), set(second))
    if min(map(len, both)) < 2:
        return [0.0, 0.0]
    low = max(map(min, both))
    high = min(map(max, both))
    if low >= high:
        return [0.0, 0.0]
    shares = []
    for values in both:
        inside = sum(low <= value <= high for value in values)
        shares.append(inside / len(values) if inside > 1 else 0.0)
    return shares


def repeats(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether either series goes over the other's ground, as against carrying on from it."""
    return max(_overlap(first, second)) >= _REPEATED_SHARE


def _jumps_back(rising: list[float]) -> list[int]:
    """Where a series that mostly rises undoes half of its run in one step.

    Scatter and a wetting path go back too, but by small steps.
    """
    jumps = []
    start = 0
    for at in range(1, len(rising)):
        middle = rising[(start + at - 1) // 2]
        if at - start > 2 and rising[at] < middle < rising[at - 1]:
            jumps.append(at)
            start = at
    return jumps


def _are_replicates(runs: list[list[float]]) -> bool:
    if any(len(set(run)) < _SHORTEST_PATH or trend(run) < _STEADY_RUN for run in runs):
        return False
    for first, second in pairwise(runs):
        lesser, greater = sorted(_overlap(first, second))
        if lesser < _RUNS_OVERLAP[0] or greater < _RUNS_OVERLAP[1]:
            return False
    return True


def repeated_runs(suctions: Sequence[Cell]) -> list[slice]:
    """The runs of a series that jumps back to its start and goes the same way again. Otherwise there are none."""
    values = list(numbers_in(suctions))
    if values == sorted(values):
        return []
    if trend(values) < 0:
        values = [-value for value in values]
    jumps = _jumps_back(values)
    runs = [values[start:end] for start, end in pairwise([0, *jumps, len(values)])]
    if not jumps or not _are_replicates(runs):
        return []
    numeric = [at for at, cell in enumerate(suctions) if isinstance(cell, float)]
    edges = [0, *(numeric[jump] for jump in jumps), len(suctions)]
    return [slice(start, end) for start, end in pairwise(edges)]


def _is_loop(drying: list[float], wetting: list[float]) -> bool:
    is_long = min(len(set(drying)), len(set(wetting))) >= _SHORTEST_PATH
    if not is_long or min(_overlap(drying, wetting)) <= _PATHS_OVERLAP:
        return False
    return trend(drying) > _STEADY_PATH and trend(wetting) < -_STEADY_PATH


def _one_loop(suctions: list[float]) -> Reversal | None:
    """One path out and one back, in either order and with some scatter."""
    end = len(suctions)
    driest = suctions.index(max(suctions))
    if _is_loop(suctions[: driest + 1], suctions[driest:]):
        return Reversal(drying=range(driest + 1), wetting=range(driest + 1, end))
    wettest = suctions.index(min(suctions))
    if _is_loop(suctions[wettest:], suctions[: wettest + 1]):
        return Reversal(drying=range(wettest, end), wetting=range(wettest))
    return None


def _turns(suctions: list[float]) -> list[int]:
    """The first reading, each one at which the suction changes direction, and the last."""
    turns = [0]
    for at in range(1, len(suctions) - 1):
        so_far = suctions[at] - suctions[turns[-1]]
        next_step = suctions[at + 1] - suctions[at]
        if so_far * next_step < 0:
            turns.append(at)
    return [*turns, len(suctions) - 1]


def _has_clean_paths(suctions: list[float], turns: list[int]) -> bool:
    """Whether the series starts by drying, turns only between long paths, and truly wets on one of them."""
    paths = [suctions[start : end + 1] for start, end in pairwise(turns)]
    if len(paths) < 2 or any(len(set(path)) < _SHORTEST_PATH for path in paths):
        return False
    starts_by_wetting = paths[0][-1] < paths[0][0]
    # A tensiometer that falls back a little has not been wetted.
    falling = [path for path in paths if path[-1] < path[0]]
    is_wetted = any(_overlap(suctions, path)[0] > _PATHS_OVERLAP for path in falling)
    return is_wetted and not starts_by_wetting


def find_reversal(cells: Sequence[Cell]) -> Reversal | None:
    """The drying and the wetting readings, if the suction rises and falls in long paths.

    A reading at a new highest suction is on the main drying curve, and the descent from the highest of all is the
    wetting curve. The rest are on scanning paths, and stay among the drying readings.
    """
    suctions = list(numbers_in(cells))
    if len(suctions) != len(cells) or suctions == sorted(suctions):
        return None
    turns = _turns(suctions)
    if not _has_clean_paths(suctions, turns):
        return _one_loop(suctions)
    driest = max(turns, key=lambda turn: suctions[turn])
    wetting_end = next((turn for turn in turns if turn > driest), driest)
    wetting = range(driest + 1, wetting_end + 1)
    drying = [at for at in range(len(suctions)) if at not in wetting]
    scanning = set()
    highest = -1.0
    for at in drying:
        if suctions[at] < highest:
            scanning.add(at)
        highest = max(highest, suctions[at])
    return Reversal(tuple(drying), wetting, frozenset(scanning))

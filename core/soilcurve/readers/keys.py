"""Which specimen and which path each row belongs to. Any column that repeats the series is a key."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Literal

from soilcurve.readers.labels import PROPERTY_ROLES, branch_named, normalised, without_branch
from soilcurve.readers.layout import FileColumn, FileTable, axes
from soilcurve.readers.series import repeats, trend
from soilcurve.readers.sheets.cells import as_text, is_label, rough_number

Evidence = Literal["", "weak", "likely", "clear", "paths"]
"""How surely a column divides the readings. 'paths' is into series that run in opposite directions."""
Point = tuple[float, float]

_METHOD = re.compile(r"method|instrument|device|apparatus|techni|equipment|note|comment|remark|flag|quality")
_AMBIENT = re.compile(r"\btemp|°c|\bdate|\btime|operator|humidity")
_VAGUE_NAME = re.compile(r"treatment|series|label|code")
_DITTO = re.compile(r"""(?i)-+ ?do ?-+|do\.|ditto|idem|same as above|["”“〃]|''|,,|同上""")
_SHORT = {"d": "drying", "dry": "drying", "w": "wetting", "wet": "wetting"}


def _texts(table: FileTable, column: FileColumn) -> list[str]:
    """An empty cell repeats the one above, as a merged cell does. So does a ditto mark."""
    cells = table.sheet.down(table.rows, column.index)
    tidied = {cell: re.sub(r"^(\d+)\.0$", r"\1", " ".join(as_text(cell).split())) for cell in set(cells)}
    tidied = {cell: "" if _DITTO.fullmatch(text) else text for cell, text in tidied.items()}
    if column.role in PROPERTY_ROLES:
        tidied = {cell: as_text(rough_number(cell)) for cell in tidied}
    found = [""]
    for cell in cells:
        found.append(tidied[cell] or found[-1])
    return found[1:]


def _paths(table: FileTable, column: FileColumn) -> tuple[list[str], dict[str, str]]:
    """A branch column's labels, and the path of each. Unknown words go by the direction of the suction."""
    labels = [as_text(cell) for cell in table.sheet.down(table.rows, column.index)]
    if not any(a and a == b for a, b in pairwise(labels)):
        labels = _texts(table, column)
    paths = {text: branch_named(text) or _SHORT.get(text.lower(), "") for text in set(labels)}
    suctions: dict[str, list[float]] = defaultdict(list)
    for x in table.with_role("suction")[:1] if "wetting" not in paths.values() else []:
        for text, value in zip(labels, table.numbers(x), strict=True):
            suctions[text] += [] if value is None else [abs(value)]
    trends = {text: trend(values) for text, values in suctions.items()}
    if any(each > 0 for each in trends.values()):
        paths |= {text: "wetting" for text, each in trends.items() if each < 0 and not paths[text]}
    return labels, paths


def _rank(column: FileColumn) -> int:
    heading = normalised(column.heading)
    return 1 if re.match("rep|depth", heading) else 2 if re.search(r"number|no\.?$", heading) else 0


def key_columns(table: FileTable) -> list[FileColumn]:
    """Names first, then depths and replicates, then running numbers, then properties."""
    dividing = [column for column in table.with_role(*PROPERTY_ROLES) if column.guess == column.role]
    return sorted(table.with_role("name"), key=_rank) + dividing


def row_keys(table: FileTable) -> tuple[list[str], list[str]]:
    """Each row's specimen, and its path: 'drying', 'wetting', or empty where nothing says."""
    keys, branches = [""] * len(table.rows), [""] * len(table.rows)
    for column in key_columns(table):
        texts = _texts(table, column)
        paths = {text: branch_named(text) for text in set(texts)}
        names = {text: text for text in paths}
        if {"drying", "wetting"} <= set(paths.values()):
            branches = [paths[text] or before for text, before in zip(texts, branches, strict=True)]
            names = {text: without_branch(text) for text in paths}
        elif normalised(column.heading).startswith("rep"):
            names |= {text: f"replicate {text}" for text in paths if text.isdigit()}
        elif column.guess == column.role:
            names |= {
                text: f"{column.heading} {text}".strip() for text in paths if text and not is_label(text)
            }
        longer = [f"{key} {names[text]}".strip() for key, text in zip(keys, texts, strict=True)]
        # A running number that divides nothing further adds nothing to the name.
        if not (any(keys) and _rank(column) == 2 and len(set(longer)) == len(set(keys))):
            keys = longer
    for column in table.with_role("branch")[:1]:
        labels, paths = _paths(table, column)
        branches = [paths[text] or before for text, before in zip(labels, branches, strict=True)]
        rests = {text: "" if text.lower() in _SHORT else without_branch(text) for text in paths}
        # 'Drying 1' and 'Drying 2' of one specimen are two tests.
        tests = {
            (key, path == "wetting", rests[t]) for key, path, t in zip(keys, branches, labels, strict=True)
        }
        several = {key for (key, _), n in Counter(each[:2] for each in tests).items() if n > 1}
        keys = [
            f"{key} {rests[text]}".strip() if key in several else key
            for key, text in zip(keys, labels, strict=True)
        ]
    return keys, branches


def _roughness(points: Iterable[Point]) -> float:
    """How far y doubles back on itself as x rises."""
    ys = [y for _, y in sorted(points)]
    return sum(abs(b - a) for a, b in pairwise(ys)) - abs(ys[-1] - ys[0])


def _divides(labels: list[str], points: list[Point]) -> Evidence:
    """What one specimen's readings show of a column that has several values among them."""
    by_label: dict[str, list[Point]] = defaultdict(list)
    for label, point in zip(labels, points, strict=True):
        by_label[label].append(point)
    series = sorted((xs for each in by_label.values() if len(set(xs := [x for x, _ in each])) > 1), key=min)
    if sum(map(len, series)) < 0.7 * len(points) or not any(repeats(a, b) for a, b in pairwise(series)):
        return ""
    counts = Counter(zip(labels, (x for x, _ in points), strict=True))
    full = len(by_label) * len({x for x, _ in points})
    same_steps = len(counts) >= 0.9 * full and len(set(counts.values())) == 1
    if not same_steps and len(points) < 3 * len(by_label):
        return ""
    trends = [trend(xs) for xs in series if len(xs) > 2]
    in_blocks = sum(a != b for a, b in pairwise(labels)) < len(by_label)
    if in_blocks and trends and min(trends) < -0.7 and max(trends) > 0.7:
        return "paths"
    # A key changes where the series starts again, and not in the middle of one.
    direction = trend([x for x, _ in points])
    edges = [i for i in range(1, len(labels)) if labels[i] != labels[i - 1]]
    restarts = all((points[i][0] - points[i - 1][0]) * direction < 0 for i in edges)
    if same_steps or (in_blocks and restarts and all(abs(each) > 0.5 for each in trends)):
        return "clear"
    span = max(y for _, y in points) - min(y for _, y in points)
    within = sum(map(_roughness, by_label.values()))
    smoother = _roughness(points) > 2 * within + 0.1 * span
    return "likely" if in_blocks or smoother else "weak"


def _evidence(column: FileColumn, labels: list[str], specimens: list[dict[int, Point]]) -> Evidence:
    found = Counter(
        _divides(own, list(points.values()))
        for points in specimens
        if len(set(own := [labels[i] for i in points])) > 1
    )
    heading, half = normalised(column.heading), found.total() / 2
    sure = found["clear"] + found["paths"]
    if _METHOD.search(heading):  # two instruments may well overlap on one specimen
        return "weak" if sure and sure >= half else ""
    if sure > half:
        return "paths" if found["paths"] >= found["clear"] else "clear"
    # Whatever drifts in a laboratory cuts any series into overlapping pieces.
    ambient = _AMBIENT.search(heading)
    if sure or (found["likely"] and found["likely"] >= half):
        return "weak" if ambient else "likely"
    doubts = found["weak"] + found["likely"]
    return "weak" if doubts and doubts >= half and not ambient else ""


def _specimens(table: FileTable, x: FileColumn, y: FileColumn) -> list[dict[int, Point]]:
    """The readings of each specimen and path, by their position in the table."""
    found: dict[tuple[str, bool], dict[int, Point]] = defaultdict(dict)
    for i, (key, path, a, b) in enumerate(
        zip(*row_keys(table), table.numbers(x), table.numbers(y), strict=True)
    ):
        if a is not None and b is not None:
            found[key, path == "wetting"][i] = (a if x.unit == "pF" else abs(a), b)
    return list(found.values())


def _dividing(table: FileTable, columns: list[FileColumn]) -> Iterator[tuple[FileColumn, Evidence]]:
    """The columns that divide the specimens further. One that the caller makes a key counts from then on."""
    pair = axes(table)
    if pair is None:
        return
    labels = {column: _texts(table, column) for column in columns if not column.guess}
    likely = [column for column, texts in labels.items() if 1 < len(set(texts)) <= len(texts) / 2]

    # The outermost key changes least often, and words make better names than numbers.
    def order(column: FileColumn) -> tuple[bool, int, bool, bool]:
        texts = labels[column]
        changes = sum(a != b for a, b in pairwise(texts))
        drifts = bool(_AMBIENT.search(normalised(column.heading))) and changes >= len(set(texts))
        return drifts, changes, not is_label(texts[-1]), bool(column.role)

    likely.sort(key=order)
    specimens = None
    for column in likely:
        specimens = specimens or _specimens(table, *pair)
        if evidence := _evidence(column, labels[column], specimens):
            yield column, evidence
            specimens = None if column.guess else specimens


def _is_branch(table: FileTable, column: FileColumn) -> bool:
    texts = {as_text(cell) for cell in set(table.sheet.down(table.rows, column.index)) if is_label(cell)}
    if len(texts) > 50:
        return False
    wetting = [text for text in texts if branch_named(text) == "wetting"]
    if column.role == "name":
        return bool(wetting) and not any(map(without_branch, texts))
    if _METHOD.search(normalised(column.heading)) and not all(map(branch_named, texts)):
        return any(text.lower() == "wetting" for text in wetting)
    return any(not without_branch(text) for text in wetting) or (
        {branch_named(text) for text in texts} == {"drying", "wetting"}
    )


def find_keys(table: FileTable) -> None:
    """Make a key of each column that clearly is one. The user's own choices stand."""
    for column in (each for each in table.with_role("name", "") if not each.chosen):
        written = (
            {as_text(cell) for cell in table.sheet.down(table.rows, column.index)} if column.role else ()
        )
        if table.with_role("suction") and not table.with_role("branch") and _is_branch(table, column):
            column.role = "branch"
        elif len(table.rows) > 2 and len(written) > len(table.rows) * 0.8:
            column.role = ""  # it numbers the readings
        elif len(written) == 2 and not column.guess and _VAGUE_NAME.fullmatch(normalised(column.heading)):
            column.role = ""
            column.role = "" if dict(_dividing(table, [column])).get(column) == "paths" else "name"
    for column, evidence in _dividing(table, table.with_role("", *PROPERTY_ROLES)):
        texts = set(_texts(table, column))
        # Soil at another density is another specimen, if there are readings enough for a curve at each.
        long = len(table.rows) >= 5 * len(texts)
        named = evidence == "likely" and all(map(is_label, texts))
        paths = evidence == "paths" and bool(column.role or not table.with_role("suction"))
        if evidence == "clear" or paths or (long and (column.role or named)):
            column.role = column.guess = column.role or "name"
        elif evidence == "paths" and {text.lower() for text in texts} <= set(_SHORT):
            column.role = column.guess = "branch"


def doubtful_keys(table: FileTable) -> list[tuple[FileColumn, Evidence]]:
    """The unused columns that may divide the readings, about which the user has said nothing."""
    return list(_dividing(table, table.with_role("")))

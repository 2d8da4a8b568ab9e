"""Which specimen and which path each row of a table belongs to, by the table's key columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import TypeVar

from soilcurve.readers.detect.branches import branch_named, without_branch
from soilcurve.readers.detect.trends import trend
from soilcurve.readers.layout.record import Column, Table, once_per_table
from soilcurve.readers.layout.roles import PROPERTY_ROLES
from soilcurve.readers.layout.units import normalised
from soilcurve.readers.sheets.cells import Content, as_text, is_label, rough_number

SHORT_BRANCHES = {"d": "drying", "dry": "drying", "w": "wetting", "wet": "wetting"}
_DITTO = re.compile(r"""(?i)-+ ?do ?-+|do\.|ditto|idem|same as above|["”“〃]|''|,,|同上""")
_WHOLE_NUMBER = re.compile(r"^(\d+)\.0$")
_NAME, _DEPTH_OR_REPLICATE, _RUNNING_NUMBER = range(3)  # the order of a name's parts

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class RowKeys:
    """Each row's specimen, and its branch: 'drying', 'wetting', or empty where nothing says."""

    names: Sequence[str]
    branches: Sequence[str]


def positions_by(keys: Iterable[Key]) -> dict[Key, list[int]]:
    """The positions at which each key stands. Keys mostly come in long runs, so they are taken a run at a time."""
    positions: dict[Key, list[int]] = defaultdict(list)
    start = 0
    for key, run in groupby(keys):
        end = start + len(list(run))
        positions[key] += range(start, end)
        start = end
    return positions


def _tidied(content: Content, column: Column) -> str:
    if column.role in PROPERTY_ROLES:
        return as_text(rough_number(content))
    text = _WHOLE_NUMBER.sub(r"\1", " ".join(as_text(content).split()))
    return "" if _DITTO.fullmatch(text) else text


def _absorb_odd_values(table: Table, texts: list[str]) -> None:
    """Give a property's value that stands in one row only that of its neighbours: one reading is no specimen."""
    counts = Counter(texts)
    if len(counts) > len(texts) / 2:
        return
    steps = next((table.numbers(column) for column in table.having("suction")), [None] * len(texts))
    direction = trend([abs(step) for step in steps if step is not None])
    for position in [position for position, text in enumerate(texts) if counts[text] == 1]:
        here, before = steps[position], steps[position - 1]
        restarts = here is not None and before is not None and (abs(here) - abs(before)) * direction < 0
        starts_series = (position == 0 or restarts) and position + 1 < len(texts)
        texts[position] = texts[position + 1] if starts_series else texts[position - 1]


@once_per_table
def key_texts(table: Table, column: Column) -> Sequence[str]:
    """A column's text in each row. An empty cell repeats the one above, as a merged cell does, and so does a ditto."""
    cells = table.cells(column)
    text_of = {content: _tidied(content, column) for content in cells.distinct}
    texts = [text_of[content] for content in cells.contents]
    if "" in text_of.values():
        for position in range(1, len(texts)):
            texts[position] = texts[position] or texts[position - 1]
    if column.role in PROPERTY_ROLES:
        _absorb_odd_values(table, texts)
    return texts


def _rank(column: Column) -> int:
    heading = normalised(column.heading)
    if re.match("rep|depth", heading):
        return _DEPTH_OR_REPLICATE
    if re.search(r"number|no\.?$", heading):
        return _RUNNING_NUMBER
    return _NAME


def key_columns(table: Table) -> list[Column]:
    """The columns that name the specimens: names, depths and replicates, running numbers, and then properties."""
    if table.has_row_per_sample:
        return sorted(table.having("name"), key=_rank)
    dividing_properties = [column for column in table.having(*PROPERTY_ROLES) if column.is_guess]
    return sorted(table.having("name"), key=_rank) + dividing_properties


def _name_part(table: Table, column: Column, text: str) -> str:
    """What one key adds to a name. A bare number says what it is a number of."""
    if normalised(column.heading).startswith("rep"):
        return f"replicate {text}" if text.isdigit() else text
    if column.is_guess and text and not is_label(text) and not table.has_row_per_sample:
        return f"{column.heading} {text}".strip()
    return text


def _overlaid(branches: Sequence[str], texts: Sequence[str], branch_of: dict[str, str]) -> list[str]:
    """Each row's branch by its text, where that names one, and otherwise as it was."""
    return [branch_of[text] or branch for text, branch in zip(texts, branches, strict=True)]


def _with_name_column(keys: RowKeys, table: Table, column: Column) -> RowKeys:
    texts = key_texts(table, column)
    branch_of = {text: branch_named(text) for text in set(texts)}
    branches = keys.branches
    if {"drying", "wetting"} <= set(branch_of.values()):
        branches = _overlaid(branches, texts, branch_of)
        part_of = {text: without_branch(text) for text in branch_of}
    else:
        part_of = {text: _name_part(table, column, text) for text in branch_of}
    if not any(keys.names):
        return RowKeys([part_of[text] for text in texts], branches)
    names = [f"{name} {part_of[text]}".strip() for name, text in zip(keys.names, texts, strict=True)]
    adds_nothing = _rank(column) == _RUNNING_NUMBER and len(set(names)) == len(set(keys.names))
    return RowKeys(keys.names if adds_nothing else names, branches)


def _branch_labels(table: Table, column: Column) -> Sequence[str]:
    """A branch column's text in each row. If no two neighbours agree, each label holds until the next."""
    labels = [as_text(content) for content in table.cells(column).contents]
    if any(label and label == below for label, below in pairwise(labels)):
        return labels
    return key_texts(table, column)


def _branch_of_labels(table: Table, labels: Sequence[str]) -> dict[str, str]:
    """The branch that each label stands for. Unknown words go by the direction of the suction."""
    branch_of = {label: branch_named(label) or SHORT_BRANCHES.get(label.lower(), "") for label in set(labels)}
    suction_columns = table.having("suction")
    if "wetting" in branch_of.values() or not suction_columns:
        return branch_of
    suctions: dict[str, list[float]] = defaultdict(list)
    for label, suction in zip(labels, table.numbers(suction_columns[0]), strict=True):
        if suction is not None:
            suctions[label].append(abs(suction))
    trends = {label: trend(values) for label, values in suctions.items()}
    if any(direction > 0 for direction in trends.values()):
        for label, direction in trends.items():
            if direction < 0 and not branch_of[label]:
                branch_of[label] = "wetting"
    return branch_of


def _with_branch_column(keys: RowKeys, table: Table, column: Column) -> RowKeys:
    labels = _branch_labels(table, column)
    branch_of = _branch_of_labels(table, labels)
    branches = _overlaid(keys.branches, labels, branch_of)
    # 'Drying 1' and 'Drying 2' of one specimen are two tests, so the rest of the label joins the name.
    rest_of = {label: "" if label.lower() in SHORT_BRANCHES else without_branch(label) for label in branch_of}
    rows = set(zip(keys.names, branches, labels, strict=True))
    tests = {(name, branch == "wetting", rest_of[label]) for name, branch, label in rows}
    tests_per_path = Counter((name, is_wetting) for name, is_wetting, _ in tests)
    repeated = {name for (name, _), count in tests_per_path.items() if count > 1}
    names = [
        f"{name} {rest_of[label]}".strip() if name in repeated else name
        for name, label in zip(keys.names, labels, strict=True)
    ]
    return RowKeys(names, branches)


@once_per_table
def row_keys(table: Table) -> RowKeys:
    blank = [""] * len(table.rows)
    keys = RowKeys(blank, blank)
    for column in key_columns(table):
        keys = _with_name_column(keys, table, column)
    if branch_columns := table.having("branch"):
        keys = _with_branch_column(keys, table, branch_columns[0])
    return keys


@once_per_table
def positions_by_path(table: Table) -> dict[tuple[str, str], list[int]]:
    """The positions of the rows of each specimen and branch, in the order in which they first come."""
    keys = row_keys(table)
    if not any(keys.branches):
        return {(name, ""): positions for name, positions in positions_by(keys.names).items()}
    return positions_by(zip(keys.names, keys.branches, strict=True))

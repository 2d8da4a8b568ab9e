"""The user's edits of a layout, kept as text so that the laboratory's next file needs no questions."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator, Mapping

from soilcurve.readers.answers.choices import ANSWER_TYPES, Choices, Setting, answer_options, headings, spread
from soilcurve.readers.layout.record import Layout, SheetShape
from soilcurve.readers.layout.roles import ROLES


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]


def signature(layout: Layout) -> str:
    """A key that is the same for files with the same headings in the same columns, however many tables repeat them.

    It is empty if a table has no headings, since bare columns say nothing of where a file came from.
    """
    each_headings = sorted({headings(table) for table in layout.used})
    if each_headings and all(each_headings):
        return _digest(each_headings)
    return ""


def _stored_key(layout: Layout, setting: Setting) -> str:
    """A setting's name in the stored text, where a table is known by its headings."""
    if setting.what == "answer":
        return f"answer {setting.field}"
    return f"{setting.what} {_digest(headings(layout.tables[setting.table]))} {setting.column}"


def _carries_over(setting: Setting, value: str) -> bool:
    """Whether a choice could hold for another file. A typed answer, such as a mass, belongs to one sample."""
    if setting.what == "answer":
        return value in answer_options(setting.field)
    return setting.what != "role" or value in ROLES


def _with_like_ticks(layout: Layout, choices: dict[Setting, str]) -> dict[Setting, str]:
    """The choices with the use of each table that has the same headings as one that was ticked or unticked."""
    ticked = {headings(layout.tables[setting.table]) for setting in choices if setting.what == "use"}
    every = dict(choices)
    for number, table in enumerate(layout.tables):
        if headings(table) in ticked:
            every.setdefault(Setting("use", number), "yes" if table.is_used else "no")
    return every


def memory(
    layout: Layout, choices: Choices, source: str, shapes: Mapping[str, SheetShape] | None = None
) -> str:
    """The text that keeps the choices on which all tables with the same headings agree. It is empty for none."""
    values = defaultdict(set)
    for setting, value in _with_like_ticks(layout, spread(layout, choices)).items():
        has_key = setting.what == "answer" or headings(layout.tables[setting.table])
        if has_key and _carries_over(setting, value):
            values[_stored_key(layout, setting)].add(value)
    agreed = {key: chosen.pop() for key, chosen in values.items() if len(chosen) == 1}
    stored_shapes = {
        name: [shape.heading_rows.start, shape.heading_rows.stop, shape.first_row, shape.is_across]
        for name, shape in (shapes or {}).items()
    }
    if not agreed and not stored_shapes:
        return ""
    return json.dumps({"source": source, "choices": agreed, "shapes": stored_shapes})


def recall_shapes(text: str) -> dict[str, SheetShape]:
    """The shape of each sheet in a `memory`, by the sheet's name. A damaged one holds none."""
    try:
        return {
            name: SheetShape(range(start, stop), int(first_row), bool(is_across))
            for name, (start, stop, first_row, is_across) in json.loads(text)["shapes"].items()
        }
    except (ValueError, TypeError, KeyError, AttributeError):
        return {}


def _settings(layout: Layout) -> Iterator[Setting]:
    for field in ANSWER_TYPES:
        yield Setting("answer", field=field)
    for number, table in enumerate(layout.tables):
        yield Setting("use", number)
        for position in range(len(table.columns)):
            yield Setting("role", number, position)
            yield Setting("unit", number, position)
            yield Setting("step", number, position)


def recall(layout: Layout, text: str) -> tuple[dict[Setting, str], str]:
    """The choices that a `memory` holds for this layout, and the name of its file. A damaged one holds none."""
    try:
        stored = json.loads(text)
        values = dict(stored["choices"])
        source = str(stored["source"])
    except (ValueError, TypeError, KeyError):
        return {}, ""
    choices = {}
    for setting in _settings(layout):
        value = values.get(_stored_key(layout, setting))
        if isinstance(value, str) and _carries_over(setting, value):
            choices[setting] = value
    return choices, source

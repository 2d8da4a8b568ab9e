"""What was understood of a file: its specimens, and each question with the answers that it can take."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from soilcurve.base.errors import InputError, Progress, no_progress
from soilcurve.readers.assembly import assemble, has_reversals
from soilcurve.readers.choices import ANSWER_TYPES, Choices, Choosable, applied, likeness, typed
from soilcurve.readers.labels import ROLE_UNITS, ROLES
from soilcurve.readers.layout import FileColumn, FileTable, Layout
from soilcurve.readers.questions import Answers, Question, open_questions
from soilcurve.readers.sheets.cells import as_text
from soilcurve.records.specimen import Specimen

_MOST_QUESTIONS, _MOST_BOXES = 30, 60
_TICK = {"no": "No", "yes": "Yes"}
# Wording only: an answer that is missing here is shown under its own name.
_TITLES = {
    "split": "Split the readings where the suction reverses or starts again",
    "total_mass": "Total dry mass of the sieved sample (g)",
    "theta_basis": "The volume that θ refers to",
    "pool": "Keep repeated runs together as one specimen",
    "gs": "Specific gravity of the solids",
}
_TYPED_IN = {"total_mass": "In grams"}
_OPTION_TITLES = {**ROLES, "initial": "The initial (ring) volume", "current": "The current volume"}


@dataclass(frozen=True)
class Ask:
    """A box for one answer, which is typed if it has no `options`. `question` is what it would settle."""

    slot: Choosable
    title: str
    options: Mapping[str, str]
    value: str | None = None
    question: str = ""
    remembered: bool = False
    hint: str = ""


@dataclass(frozen=True)
class Review:
    """There are `specimens` only when nothing is open. `problems` are what no box here can settle."""

    layout: Layout
    asks: list[Ask] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    specimens: list[Specimen] = field(default_factory=list)
    recalled: set[Choosable] = field(default_factory=set)
    passed_over: set[FileColumn] = field(default_factory=set)


def answer_options(name: str) -> dict[str, str]:
    """The values that a field of `Answers` is limited to, with their titles."""
    if bool in ANSWER_TYPES[name]:
        return _TICK
    values = [value for each in ANSWER_TYPES[name] for value in get_args(each) if value]
    return {value: _OPTION_TITLES.get(value, value.capitalize()) for value in values}


def _passed_over(table: FileTable) -> list[FileColumn]:
    """The columns that hold something and have no role."""
    return [
        column
        for column in table.with_role("")
        if any(as_text(table.sheet.at(row, column.index)) for row in table.rows)
    ]


def _ask(layout: Layout, slot: Choosable) -> Ask:
    if slot.what == "answer":
        title = _TITLES.get(slot.field, slot.field.replace("_", " ").capitalize())
        return Ask(slot, title, answer_options(slot.field), hint=_TYPED_IN.get(slot.field, title))
    table = layout.tables[slot.table]
    if slot.what == "use":
        return Ask(slot, f"Read {table}", _TICK)
    column = table.columns[slot.column]
    if slot.what == "role":
        return Ask(slot, f"Contents of {column}", ROLES)
    units = {name: name for name in ROLE_UNITS.get(column.role, ())}
    return Ask(slot, f"Unit of {column}", units)


def _boxes(layout: Layout, question: Question) -> list[Ask]:
    table = question.table
    if not question.answer:
        return []
    if table is None or not (question.answer in ("columns", "water") or question.answer.endswith("_unit")):
        return [_ask(layout, Choosable("answer", field=question.answer))]
    what: Literal["unit", "role"] = "unit" if question.answer.endswith("_unit") else "role"
    boxes = []
    for column in (question.columns or table.columns)[:_MOST_BOXES]:
        ask = _ask(layout, Choosable(what, layout.tables.index(table), table.columns.index(column)))
        if question.roles:
            ask = replace(ask, options={role: ROLES[role] for role in question.roles})
        elif what == "role":
            ask = replace(ask, value=column.role)
        boxes.append(ask)
    return boxes


def _mistyped(choices: Choices) -> dict[Choosable, str]:
    faults = {}
    for slot, text in choices.items():
        try:
            if slot.what == "answer":
                typed(slot.field, text)
        except InputError as error:
            faults[slot] = f"{error}."
    return faults


def review(
    found: Layout, given: Answers, choices: Choices, remembered: Choices, progress: Progress = no_progress
) -> Review:
    """The layout as it was `found` stays as it is, so that any choice can be taken back."""
    faults = _mistyped(choices)
    sound = {slot: value for slot, value in choices.items() if slot not in faults}
    problems, specimens, questions = list(faults.values()), list[Specimen](), list[Question]()
    layout, recalled, reverses = found, set[Choosable](), False
    try:
        layout, recalled = applied(found, given, sound, remembered)
        layout.in_window = True
        progress(0, 0)
        if not (questions := open_questions(layout)) and not faults:
            specimens = assemble(layout, progress)
            reverses = has_reversals(layout)
            if not specimens:
                problems.append("No readings were found." if layout.used else "Tick a table to import.")
    except InputError as error:
        problems.append(f"It cannot be read: {error}.")

    asks: dict[object, Ask] = {}

    def place(slot: Choosable) -> object:
        """Like tables share a box."""
        alike = slot.what != "answer" and likeness(found.tables[slot.table])
        return (slot.what, alike, slot.column) if alike else slot

    every = {**{slot: value for slot, value in remembered.items() if slot in recalled}, **choices}
    for question in questions[:_MOST_QUESTIONS]:
        if not (boxes := _boxes(layout, question)):
            problems.append(f"{question.text}.")
        for ask in boxes:
            value = every.get(ask.slot)
            value = value if value in ask.options or not ask.options else ask.value
            asks.setdefault(place(ask.slot), replace(ask, question=question.text, value=value))
    for slot, value in every.items():
        if place(slot) in asks:
            continue
        if (
            slot.what == "answer"
            or slot in recalled
            or (slot.what != "use" and layout.tables[slot.table].use)
        ):
            ask = replace(_ask(layout, slot), value=value, remembered=slot in recalled)
            if slot.what != "unit" or layout.tables[slot.table].columns[slot.column].unit == value:
                asks.setdefault(place(slot), ask)
    for name in sorted(layout.offers | ({"split"} if reverses else set())):
        offered = Choosable("answer", field=name)
        ticked = ("yes" if getattr(given, name) else "no") if bool in ANSWER_TYPES[name] else None
        asks.setdefault(offered, replace(_ask(layout, offered), value=ticked))
    if (
        len(
            {likeness(before) for before, table in zip(found.tables, layout.tables, strict=True) if table.use}
        )
        > 1
    ):
        for key, ask in asks.items():
            if ask.slot.what in ("role", "unit"):
                asks[key] = replace(ask, title=f"{ask.title} of {layout.tables[ask.slot.table]}")
    unused = {column for table in layout.used for column in _passed_over(table)}
    return Review(layout, list(asks.values()), problems, specimens, recalled, unused)

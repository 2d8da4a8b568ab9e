"""The parts of a tab. In every label an underscore starts a subscript, and a path names an input.

A `key` tells a part from the others of its kind on the tab. Labels are for reading only, and may change freely.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from soilcurve.base.units import Display
from soilcurve.chain.comparison import Stage
from soilcurve.chain.uncertainty import Intervals
from soilcurve.records.fields import Field
from soilcurve.records.notices import Notice
from soilcurve.records.specimen import Specimen, edited
from soilcurve.views.figures import Figure
from soilcurve.views.parameters import Parameters
from soilcurve.views.tables import Table


@dataclass(frozen=True)
class Context:
    """How an analysis is looked at. `options` are the user's choices that change no data."""

    display: Display = field(default_factory=Display)
    options: Mapping[str, str] = field(default_factory=dict)
    intervals: Intervals | None = None


@dataclass(frozen=True)
class Entry:
    """A number in the record at `record`. `default` says what an empty one stands for."""

    record: str
    field: Field
    default: str = ""

    @property
    def path(self) -> str:
        return f"{self.record}.{self.field.name}".lstrip(".")


@dataclass(frozen=True)
class Choice:
    """One of `choices`, whose values are their titles. An `option` lives in the `Context` instead.

    An option changes the specimen only if it has a `setter`. A choice `for_all` goes to every selected specimen.
    """

    path: str
    title: str
    choices: Mapping[str, str]
    value: str
    help: str = ""
    option: bool = False
    setter: Callable[[Specimen, str], Specimen] | None = None
    for_all: bool = False

    def applied(self, specimen: Specimen, value: str) -> Specimen:
        return self.setter(specimen, value) if self.setter else edited(specimen, self.path, value)


@dataclass(frozen=True)
class MultipleChoice:
    """Any number of `choices`."""

    path: str
    title: str
    choices: Mapping[str, str]
    help: str = ""


@dataclass(frozen=True)
class Toggle:
    path: str
    title: str
    help: str = ""


@dataclass(frozen=True)
class Fact:
    """A result, with its unit."""

    key: str
    label: str
    text: str
    help: str = ""
    headline: bool = False


Input = Entry | Choice | MultipleChoice | Toggle


@dataclass(frozen=True)
class Group:
    """Inputs, with the values worked out from them alongside. A `folded` group is shut until it is asked for."""

    key: str
    title: str
    inputs: tuple[Input, ...]
    outputs: tuple[Fact, ...] = ()
    folded: bool = False


@dataclass(frozen=True)
class Grid:
    """A small table of results as text. The first row holds the headings."""

    key: str
    title: str
    rows: tuple[tuple[str, ...], ...]


@dataclass(eq=False)
class View:
    """One tab. `reason` says why it has no result, and what to enter.

    `upstream` are the cautions of other tabs on which its results rest.
    `compares` names the stage whose equations can be compared, and `banded` says that intervals show here.
    `printed_only` are the keys of columns for which the screen has no room beside raw readings.
    """

    groups: list[Group | Grid] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    residuals: Figure | None = None
    parameters: Parameters | None = None
    facts: list[Fact] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    upstream: list[Notice] = field(default_factory=list)
    reason: str = ""
    compares: Stage | None = None
    banded: bool = False
    printed_only: tuple[str, ...] = ()

    @property
    def screen_tables(self) -> list[Table]:
        return [
            replace(table, columns=tuple(each for each in table.columns if each.key not in self.printed_only))
            for table in self.tables
        ]

    @property
    def flags(self) -> dict[str, str]:
        """The warning for each input at fault, by its path."""
        return {
            place: notice.text for notice in reversed(self.notices + self.upstream) for place in notice.places
        }

"""Which series of a file belong to one specimen, and what it is called."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from soilcurve.readers.layout.record import LabelledValue, Layout, Series, SpecimenLayout
from soilcurve.readers.sheets.cells import as_text

_TEST_WORDS = re.compile(
    r"(?i)(?<![a-z0-9])(shrinkage|(w-)?sw[cr]c|sc|retention|drying|wetting|curve|test|data|readings|measured|input|"
    r"conductivity|permeability|sieve|grading|oedometer|sheet ?\d*|initial soil properties|soil-water characteristic)"
    r"(?![a-z0-9])"
)


def _without_test_words(text: str) -> str:
    return " ".join(_TEST_WORDS.sub(" ", text).split()).strip(" -–_:,()")


def _labelled_names(values: Iterable[LabelledValue]) -> list[str]:
    return [as_text(value.content) for value in values if value.role == "name"]


def _labelled_name(series: Series) -> str:
    return next(iter(_labelled_names(series.values)), "")


def _name_in_sheet(series: Series) -> str:
    return _without_test_words(series.table.sheet.name)


def _name_in_title(series: Series) -> str:
    """The name in a title such as 'Clay: drying curve'. What follows the colon counts too if it is one word."""
    before, _, after = series.table.title.partition(":")
    if _without_test_words(after).isalnum():
        return _without_test_words(series.table.title)
    return _without_test_words(before)


_SOURCES_OF_NAMES: tuple[Callable[[Series], str], ...] = (
    _labelled_name,
    _name_in_sheet,
    _name_in_title,
    lambda series: series.table.sheet.name,
    lambda series: series.y.heading,
)


def _name_of_only_specimen(layout: Layout, every: list[Series]) -> str:
    drying_first = sorted(every, key=lambda series: series.kind != "swcc")
    titles = [series.table.title for series in every if ":" in series.table.title]
    names = [series.key for series in every]
    names += map(_labelled_name, drying_first)
    names += _labelled_names(layout.values)
    names += sorted(_without_test_words(title.partition(":")[0]) for title in titles)
    return next(filter(None, names), layout.name)


def _best_source(unkeyed: list[Series], kinds: Counter[str]) -> Callable[[Series], str]:
    """The first source of names that tells apart every two tests of one kind."""
    for source in _SOURCES_OF_NAMES:
        tests = {(series.kind, source(series)) for series in unkeyed}
        are_named = all(name for kind, name in tests if kinds[kind] > 1)
        if are_named and len(tests) == len(unkeyed):
            return source
    return _name_in_sheet


def by_specimen(layout: Layout, every: list[Series]) -> list[SpecimenLayout]:
    """The series of each specimen. Those with the same name are one, and so is a file with just one of each test."""
    kinds = Counter(series.kind for series in every)
    keys = {series.key for series in every if series.key}
    if max(kinds.values()) == 1 and len(keys) <= 1:
        return [SpecimenLayout(_name_of_only_specimen(layout, every), tuple(every))]
    source = _best_source([series for series in every if not series.key], kinds)
    side_by_side = Counter((series.table, series.key, series.kind) for series in every)
    specimens: list[tuple[str, list[Series]]] = []
    namesakes: dict[str, list[list[Series]]] = defaultdict(list)
    for series in every:
        name = series.key or source(series) or layout.name
        if series.key and side_by_side[series.table, series.key, series.kind] > 1:
            name = f"{name} {series.y.heading}"
        # A second test of one kind under the same name is another specimen.
        lacking_it = (tests for tests in namesakes[name] if all(test.kind != series.kind for test in tests))
        if tests := next(lacking_it, None):
            tests.append(series)
        else:
            namesakes[name].append([series])
            specimens.append((name, namesakes[name][-1]))
    return [SpecimenLayout(name, tuple(tests)) for name, tests in specimens]

"""Which parts of a file belong to one specimen, and what it is called."""

import re
from collections import Counter, defaultdict

from soilcurve.readers.layout import Layout
from soilcurve.readers.parts import Portion
from soilcurve.readers.sheets.cells import as_text

_TEST_WORDS = re.compile(
    r"(?i)(?<![a-z0-9])(shrinkage|(w-)?sw[cr]c|sc|retention|drying|wetting|curve|test|data|readings|measured|input|"
    r"conductivity|permeability|sieve|grading|oedometer|sheet ?\d*|initial soil properties|soil-water characteristic)"
    r"(?![a-z0-9])"
)


def _bare(text: str) -> str:
    return " ".join(_TEST_WORDS.sub(" ", text).split()).strip(" -–_:,()")


def _stated_name(part: Portion) -> str:
    return next((as_text(each.content) for each in part.properties if each.role == "name"), "")


def by_specimen(layout: Layout, parts: list[Portion]) -> list[tuple[str, list[Portion]]]:
    """Parts with the same name are one specimen. So is a file that has just one of each test."""
    kinds = Counter(part.kind for part in parts)
    keys = {part.key for part in parts} - {""}
    if max(kinds.values()) == 1 and len(keys) <= 1:
        ordered = sorted(parts, key=lambda part: part.kind != "swcc")
        titles = {_bare(part.table.title.partition(":")[0]) for part in parts if ":" in part.table.title}
        names = [
            *keys,
            *map(_stated_name, ordered),
            *(as_text(p.content) for p in layout.properties if p.role == "name"),
        ]
        return [(next(filter(None, [*names, *sorted(titles)]), layout.name), parts)]

    def candidates(part: Portion) -> list[str]:
        title = _bare(
            part.table.title
            if _bare(part.table.title.partition(":")[2]).isalnum()
            else part.table.title.partition(":")[0]
        )
        return [
            _stated_name(part),
            _bare(part.table.sheet.name),
            title,
            part.table.sheet.name,
            part.y.heading,
        ]

    unkeyed = {part: candidates(part) for part in parts if not part.key}
    # The first source of names that tells apart every two tests of one kind names them all.
    source = next(
        (
            i
            for i in range(5)
            if all(names[i] for part, names in unkeyed.items() if kinds[part.kind] > 1)
            and len({(part.kind, names[i]) for part, names in unkeyed.items()}) == len(unkeyed)
        ),
        None,
    )
    side_by_side = Counter((part.table, part.key, part.kind) for part in parts)
    found: list[tuple[str, list[Portion]]] = []
    named: dict[str, list[list[Portion]]] = defaultdict(list)
    for part in parts:
        name = (
            part.key
            or (unkeyed[part][source] if source is not None else _bare(part.table.sheet.name))
            or layout.name
        )
        if part.key and side_by_side[part.table, part.key, part.kind] > 1:
            name = f"{name} {part.y.heading}"
        together = next((each for each in named[name] if all(p.kind != part.kind for p in each)), None)
        if together is None:
            together = []
            named[name].append(together)
            found.append((name, together))
        together.append(part)
    return found

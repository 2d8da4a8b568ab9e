"""What the export dialog says, as rich text, and what it offers to copy."""

from collections.abc import Iterable, Sequence

from soilcurve.writers.fe import Export
from soilcurve.writers.fe.entries import Entries
from soilcurve.writers.fe.verdict import Verdict
from soilcurve_app.look import theme
from soilcurve_app.look.markup import plain, with_symbols


def paragraphs(lines: Iterable[str]) -> str:
    return "".join(f'<p style="margin:4px">{line}</p>' for line in lines)


def _banner(text: str, ground: str = "transparent") -> str:
    return f'<table width="100%" cellpadding="4"><tr><td style="background:{ground}">{text}</td></tr></table>'


def _cautions(texts: Iterable[str]) -> str:
    return "".join(_banner(f"<b>⚠</b> {with_symbols(each)}", theme.current().warning) for each in texts)


def _values(group: Entries) -> str:
    cells = [f"<td>{plain(name)}</td><td>&nbsp;<b>{plain(value)}</b></td>" for name, value in group.values]
    half = (len(cells) + 1) // 2
    rows = "".join(f"<tr>{'<td width=24></td>'.join(cells[at::half])}</tr>" for at in range(half))
    table = f'<table style="margin-left:10px; white-space:nowrap" cellpadding="2">{rows}</table>'
    return paragraphs([f"<i>{plain(group.title)}</i>"]) + table


def refusal_html(message: str, skipped: Sequence[str]) -> str:
    return _banner(f"<b>✖ {with_symbols(message)}</b>", theme.current().fault) + _cautions(skipped)


def verdict_html(verdict: Verdict, skipped: Sequence[str], shown: int, total: int) -> str:
    """The verdict, values, cautions and directions, for the first `shown` of `total` materials."""
    colours, warned = theme.current(), [*skipped, *verdict.cautions]
    pieces = [
        _banner(
            f'<b style="font-size:large">{"✓" if each.sound else "⚠"} {each.headline}</b><br>{each.detail}',
            "transparent" if each.sound else colours.warning,
        )
        for each in verdict.findings
    ]
    lines = [f"<b>Only the first {shown} of {total} are judged here. All are saved.</b>"] * (shown < total)
    if warned and verdict.entries:  # the values may push them out of sight
        lines.append(
            f"<b>⚠ Read the {'caution' if len(warned) == 1 else f'{len(warned)} cautions'} below.</b>"
        )
    pieces.append(paragraphs(lines))
    for name, groups in verdict.entries[:1]:
        pieces += [paragraphs([f"<b>Values to enter for {plain(name)}</b>"]), *map(_values, groups)]
        pieces.append(paragraphs(["The file has the values of the others."] * (total > 1)))
    return (
        "".join(pieces)
        + _cautions(warned)
        + paragraphs(["<b>In the program</b>", *map(plain, verdict.directions)])
    )


def clips(made: Export, verdict: Verdict) -> dict[str, str]:
    """Each is one set of values or one table, with no notes. An export that has neither is copied whole."""
    found: dict[str, str] = {}
    for number, (name, groups) in enumerate(verdict.entries, 1):
        owner = f"{number}. {name}: " if len(verdict.entries) > 1 else ""
        found |= {
            f"{owner}Values{f': {each.title}' if len(groups) > 1 else ''}": each.clip
            for each in groups
            if each.clip not in made.clips.values()
        }
    return found | (dict(made.clips) or {f"All of {file.name}": file.text for file in made.files})

"""What the export dialog says, as rich text, and what it offers to copy."""

from collections.abc import Iterable, Sequence

from soilcurve.writers.fe import Export
from soilcurve.writers.fe.entries import Entries
from soilcurve.writers.fe.verdict import Finding, Verdict
from soilcurve_app.look import theme
from soilcurve_app.look.markup import plain, with_symbols

_COLUMN_GAP = "<td width=24></td>"


def paragraphs(lines: Iterable[str]) -> str:
    """A paragraph for each line of rich text."""
    return "".join(_paragraph(line) for line in lines)


def _paragraph(html: str) -> str:
    return f'<p style="margin:4px">{html}</p>'


def _banner(html: str, background: str) -> str:
    return f'<table width="100%" cellpadding="4"><tr><td style="background:{background}">{html}</td></tr></table>'


def _caution_banners(cautions: Iterable[str]) -> str:
    return "".join(_banner(f"<b>⚠</b> {with_symbols(text)}", theme.current().warning) for text in cautions)


def _finding_banner(finding: Finding) -> str:
    mark = "✓" if finding.acceptable else "⚠"
    background = "transparent" if finding.acceptable else theme.current().warning
    return _banner(
        f'<b style="font-size:large">{mark} {finding.headline}</b><br>{finding.detail}', background
    )


def _entries_table(entries: Entries) -> str:
    """The title, and under it the names and values, running down two columns."""
    cells = [f"<td>{plain(name)}</td><td>&nbsp;<b>{plain(value)}</b></td>" for name, value in entries.values]
    row_count = (len(cells) + 1) // 2
    rows = ""
    for row in range(row_count):
        rows += f"<tr>{_COLUMN_GAP.join(cells[row::row_count])}</tr>"
    table = f'<table style="margin-left:10px; white-space:nowrap" cellpadding="2">{rows}</table>'
    return _paragraph(f"<i>{plain(entries.title)}</i>") + table


def _pointer_to_cautions(count: int) -> str:
    if count == 1:
        return _paragraph("<b>⚠ Read the caution below.</b>")
    return _paragraph(f"<b>⚠ Read the {count} cautions below.</b>")


def refusal_html(message: str, skipped: Sequence[str]) -> str:
    """Why nothing can be exported, with the notes on any skipped soil units."""
    return _banner(f"<b>✖ {with_symbols(message)}</b>", theme.current().fault) + _caution_banners(skipped)


def verdict_html(verdict: Verdict, skipped: Sequence[str], judged: int, total: int) -> str:
    """The findings, values, cautions and directions, for the first `judged` of `total` materials."""
    cautions = [*skipped, *verdict.cautions]
    html = "".join(_finding_banner(finding) for finding in verdict.findings)
    if judged < total:
        html += _paragraph(f"<b>Only the first {judged} of {total} are judged here. All are saved.</b>")
    if verdict.entries:
        if cautions:  # the values may push them out of sight
            html += _pointer_to_cautions(len(cautions))
        name, groups = verdict.entries[0]
        html += _paragraph(f"<b>Values to enter for {plain(name)}</b>")
        html += "".join(_entries_table(entries) for entries in groups)
        if total > 1:
            html += _paragraph("The file has the values of the others.")
    html += _caution_banners(cautions)
    html += _paragraph("<b>In the program</b>")
    return html + paragraphs(plain(direction) for direction in verdict.directions)


def clips(export: Export, verdict: Verdict) -> dict[str, str]:
    """The texts of the Copy menu, by title. Each is one set of values or one table, with no notes.

    An export that has no clips of its own is offered whole.
    """
    texts = {}
    for number, (name, groups) in enumerate(verdict.entries, 1):
        prefix = f"{number}. {name}: " if len(verdict.entries) > 1 else ""
        for entries in groups:
            if entries.clip in export.clips.values():
                continue
            title = f"Values: {entries.title}" if len(groups) > 1 else "Values"
            texts[prefix + title] = entries.clip
    if export.clips:
        texts.update(export.clips)
    else:
        for file in export.files:
            texts[f"All of {file.name}"] = file.text
    return texts

"""The report as Markdown, with the tables that GitHub and most editors read."""

import re
from collections.abc import Iterable, Iterator

from orchestrator.report.model import Report, Table

# Markup, the marks that turn text into a link, and underscores, which are harmless only within a word.
_SPECIAL = re.compile(r"[\\`*\[\]<>|~&#$@]|:(?=\S)|(?<=www)\.|(?<![^\W_])_|_(?![^\W_])", re.IGNORECASE)


def render_markdown(report: Report) -> str:
    blocks = [f"# {_text(report.title)}", _text(report.overview)]
    blocks += [f"**Warning:** {_text(warning)}" for warning in report.warnings]
    blocks += map(_text, report.settings)
    for table in (*report.tables, report.case_ids):
        blocks += [f"## {_text(table.caption)}", "\n".join(_lines(table)), *map(_text, table.notes)]
    if report.reasons:
        items = (f"- **{_text(reason.subject)}:** {_text(reason.text)}" for reason in report.reasons)
        blocks += ["## Reasons", "\n".join(items)]
    return "\n\n".join(blocks) + "\n"


def _text(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", text)


def _lines(table: Table) -> Iterator[str]:
    yield _line(map(_text, (*table.label_headings, *table.headings)))
    yield _line(["---"] * len(table.label_headings) + ["---:"] * len(table.headings))
    for row in table.rows:
        yield _line(map(_text, (*row.labels, *map(str, row.cells))))
    for row in table.footer:
        yield _line(text and f"*{_text(text)}*" for text in (*row.labels, *map(str, row.cells)))


def _line(fields: Iterable[str]) -> str:
    return f"| {' | '.join(fields)} |"

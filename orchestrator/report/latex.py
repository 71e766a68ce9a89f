"""The report as a LaTeX document with booktabs tables, which pdflatex compiles as it is."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from anyascii import anyascii

from orchestrator.report.fitting import fit
from orchestrator.report.model import Cell, Report, Row, Table

PAGE_WIDTH = 96
"""How many characters of a table fit between the margins, with some room for wide letters."""
SHORT_TABLE_LINES = 30

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,booktabs,longtable}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{3pt}
\setlength{\tabcolsep}{5pt}
\setlength{\LTcapwidth}{\textwidth}
\setlength{\LTpost}{2pt}
\begin{document}
\raggedright"""

# The letters that T1 fonts have or can build, and our own signs.
_UNSETTABLE = re.compile(r"[^ -~\xc0-\u017e\u0218-\u021b≤†–—“”’°€£]|[ĦħĸĿŀŉŦŧ]")
_COMMANDS = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after a line break, they would be its arguments
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "'": r"\textquotesingle{}",
        "`": r"\textasciigrave{}",
        "<": "$<$",
        ">": "$>$",
        "≤": r"$\le$",
        "×": r"$\times$",
    }
)
_LIGATURE = re.compile(r"([-,])(?=\1)")


def render_latex(report: Report) -> str:
    parts = [_PREAMBLE, rf"\section*{{{_text(report.title)}}}", _text(report.overview)]
    parts += map(_text, report.settings)
    parts += [rf"\textbf{{Warning:}} {_text(warning)}" for warning in report.warnings]
    for table in report.tables:
        first, *others = fit(table, PAGE_WIDTH, _settable)
        blocks = [first, *(replace(block, caption=f"{table.caption} (continued)") for block in others)]
        parts += ["\n".join(_table(block)) for block in blocks]
        parts += [rf"{{\footnotesize {_text(note)}\par}}" for note in table.notes]
    if report.reasons:
        parts.append(r"\subsection*{Reasons}")
        parts += [rf"\textbf{{{_text(reason.subject)}:}} {_text(reason.text)}" for reason in report.reasons]
    return "\n\n".join([*parts, "\\end{document}\n"])


def _settable(text: str) -> str:
    """Other scripts than the Latin one are transliterated, as pdflatex would stop at them."""
    return _UNSETTABLE.sub(lambda match: anyascii(match[0]), unicodedata.normalize("NFC", text))


def _text(text: str) -> str:
    return _LIGATURE.sub(r"\1{}", _settable(text).translate(_COMMANDS))


def _table(table: Table) -> Iterator[str]:
    """A short table stays on one page. A long one repeats its headings on each."""
    columns = "l" * len(table.label_headings) + "r" * len(table.headings)
    headings = [_stacked(text, "b", "l") for text in table.label_headings]
    headings += [_stacked(text, "b", "r") for text in table.headings]
    head = [r"\toprule", " & ".join(headings) + r" \\", r"\midrule"]
    body = [*map(_row, table.rows), *([r"\midrule"] if table.footer else []), *map(_row, table.footer)]
    if sum(line.count(r"\\") for line in body) <= SHORT_TABLE_LINES:
        yield rf"\bigskip\begin{{minipage}}{{\textwidth}}\centering\small {_text(table.caption)}\par\medskip"
        yield from (rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\bottomrule", r"\end{tabular}")
        yield r"\end{minipage}\smallskip"
    else:
        yield rf"{{\small\begin{{longtable}}{{{columns}}}"
        yield rf"\caption*{{{_text(table.caption)}}} \\"
        yield from (*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot", *body)
        yield r"\end{longtable}}"


def _row(row: Row) -> str:
    return " & ".join([*(_stacked(label, "t", "l") for label in row.labels), *map(_cell, row.cells)]) + r" \\"


def _cell(cell: Cell) -> str:
    figure = re.sub(r"(?<!e)-", "$-$", _text(str(replace(cell, mark=""))))
    return figure + (rf"\rlap{{{cell.mark}}}" if cell.mark else "")


def _stacked(text: str, anchor: str, side: str) -> str:
    lines = r" \\ ".join(map(_text, text.split("\n")))
    return (
        rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{lines}\end{{tabular}}" if "\n" in text else lines
    )

"""Fits a table to a page of fixed width: long headings wrap, and columns that do not fit go on below."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from rich.cells import cell_len, chop_cells

from orchestrator.report.frame import ROW_NUMBER, name_row
from orchestrator.report.model import Cell, Row, Table

GUTTER = 2
HEADING_WIDTHS = (28, 14, 10)
"""Headings wrap at the widest of these at which the table is whole."""
LABEL_SHARE = 0.6
"""Of a table that has to be split, the row labels take at most this share of the width."""
WRAPPED_LABEL_WIDTH = 32
"""Labels that have to wrap anyway shrink as far as this to keep the table whole."""


def fit(table: Table, width: int, spell: Callable[[str], str]) -> list[Table]:
    """The table in blocks of columns, with line breaks in headings and labels.

    `spell` rewrites users' text in the letters that the page has, which changes how wide it is.
    """
    rows = [*table.rows, *table.footer]
    figure_widths = [figure_width(column) for column in zip(*(row.cells for row in rows), strict=True)]
    label_headings = [spell(heading) for heading in table.label_headings]
    labels = [tuple(map(spell, row.labels)) for row in rows]
    label_widths = [max(map(cell_len, set(column))) for column in zip(*labels, strict=True)]
    for limit in HEADING_WIDTHS:
        headings, widths = _wrap_headings([spell(text) for text in table.headings], figure_widths, limit)
        wrapped_label_headings, side_widths = _wrap_headings(label_headings, label_widths, limit)
        if _span(side_widths) + _span(widths) <= width:
            break

    spare = width - _span(widths)
    room = max(spare, min(int(width * LABEL_SHARE), width - max(widths) - GUTTER))
    if labels[0] and _span(side_widths) > room:
        room = spare if spare >= WRAPPED_LABEL_WIDTH else room
        wrapped_label_headings, labels = _merge_labels(label_headings, labels, len(table.rows), room)
        side_widths = [
            max(map(text_width, column)) for column in zip(wrapped_label_headings, *labels, strict=True)
        ]

    blocks = []
    for part in _split(widths, width - _span(side_widths)):
        cut = [Row(side, row.cells[part]) for side, row in zip(labels, rows, strict=True)]
        blocks.append(
            replace(
                table,
                label_headings=tuple(wrapped_label_headings),
                headings=tuple(headings[part]),
                rows=cut[: len(table.rows)],
                footer=cut[len(table.rows) :],
            )
        )
    return blocks


def figure_width(column: Sequence[Cell]) -> int:
    """The width of a column in which the details line up, and the marks stand to the right of them."""
    bare = max((len(cell.text) for cell in column if not cell.detail), default=0)
    detailed = max((len(cell.text) for cell in column if cell.detail), default=0)
    detail = max(len(cell.detail) for cell in column)
    return max(bare, detail and detailed + detail + len(" ()")) + max(len(cell.mark) for cell in column)


def text_width(text: str) -> int:
    return max(map(cell_len, text.split("\n")))


def wrap(text: str, width: int) -> str:
    """Breaks at spaces. A word wider than a line breaks after underscores and slashes, or else anywhere."""
    if cell_len(text) <= width:
        return text
    lines = [""]
    for piece in _pieces(text, width):
        if cell_len((lines[-1] + piece).rstrip(" ")) > width:
            lines.append("")
        lines[-1] += piece
    return "\n".join(line.rstrip(" ") for line in lines if line.strip(" "))


def _pieces(text: str, width: int) -> Iterator[str]:
    for word in re.split(r"(?<= )", text):
        if cell_len(word.rstrip(" ")) <= width:
            yield word
        else:
            for part in re.split(r"(?<=[_/])", word):
                yield from chop_cells(part, width)


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + GUTTER * len(widths)


def _wrap_headings(headings: list[str], widths: list[int], limit: int) -> tuple[list[str], list[int]]:
    wrapped = [wrap(heading, max(width, limit)) for heading, width in zip(headings, widths, strict=True)]
    return wrapped, [max(width, text_width(heading)) for heading, width in zip(wrapped, widths, strict=True)]


def _merge_labels(
    headings: list[str], labels: list[tuple[str, ...]], body: int, room: int
) -> tuple[list[str], list[tuple[str, ...]]]:
    """One wrapped column in place of many or long ones. The first `body` rows are not the footer."""
    kept = 1 if len(headings) > 1 and headings[0] == ROW_NUMBER else 0
    width = max(8, room - GUTTER - kept * (max(cell_len(side[0]) for side in labels) + GUTTER))
    axes = headings[kept:]

    def merged(side: Sequence[str]) -> str:
        return wrap(name_row(axes, side) if len(axes) > 1 else side[0], width)

    return (
        [*headings[:kept], "" if len(axes) > 1 else wrap(axes[0], width)],
        [(*side[:kept], merged(side[kept:])) for side in labels[:body]]
        + [side[: kept + 1] for side in labels[body:]],
    )


def _split(widths: Sequence[int], room: int) -> Iterator[slice]:
    start, used = 0, 0
    for column, width in enumerate(widths):
        if column > start and used + width + GUTTER > room:
            yield slice(start, column)
            start, used = column, 0
        used += width + GUTTER
    yield slice(start, len(widths))

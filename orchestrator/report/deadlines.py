"""The table of deadlines, for a sweep in which `tightest` gave each row its own."""

import math
from collections import defaultdict
from statistics import fmean

from hubcover.wording import amount, exact
from orchestrator.report.frame import NOTHING, Column, Frame, status_cell
from orchestrator.report.model import Cell, Table
from workers.cases import StoredCase


def deadline_table(frame: Frame, number: str) -> Table | None:
    """None if the labels and the settings already tell every deadline."""
    if not any(_has_found_deadlines(frame, column) for column in frame.columns):
        return None
    columns = [frame.cells(column, _cell) for column in frame.columns]
    return frame.table(f"Table {number}. Deadline used", columns, [_mean(column) for column in frame.columns])


def _has_found_deadlines(frame: Frame, column: Column) -> bool:
    """A result holds only the number used. A typed one is the same down a column, or is the row's label."""
    at = frame.axes.index("deadline") if "deadline" in frame.axes else None
    by_label = defaultdict(set)
    for case in filter(None, column):
        by_label[None if at is None else frame.rows[case.row][at]].add(case.result.settings.deadline)
    return "tightest" in by_label or any(len(deadlines) > 1 for deadlines in by_label.values())


def _deadlines(column: Column) -> dict[int, float]:
    used = {case.row: case.result.settings.deadline for case in column if case}
    return {row: value for row, value in used.items() if value != "tightest" and math.isfinite(value)}


def _cell(case: StoredCase) -> Cell:
    deadline = case.result.settings.deadline
    if deadline == "tightest":
        return status_cell(case)
    return Cell(exact(deadline) if math.isfinite(deadline) else "none", case=case)


def _mean(column: Column) -> tuple[Cell, list[int]]:
    deadlines = _deadlines(column)
    return Cell(amount(fmean(deadlines.values()))) if deadlines else NOTHING, list(deadlines)

"""What a report says in words: the state of the sweep, its settings, its reasons and its warnings."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from hubcover.result import Status
from hubcover.settings import Settings
from hubcover.terminal import plain
from hubcover.wording import counted
from orchestrator.report.frame import Frame, name_case, name_row, status_word
from orchestrator.report.model import Reason
from orchestrator.report.times import seconds
from workers.cases import StoredCase

LISTED_CASES = 8


def overview(frame: Frame) -> str:
    statuses = Counter(case.result.status for case in frame.cases)
    states = ", ".join(f"{statuses[status]:,} {status_word(status)}" for status in Status if statuses[status])
    text = f"{counted(len(frame.cases), 'case')}: {states}."
    if reused := sum(case.reused for case in frame.cases):
        text += f" {reused:,} reused."
    if skipped := len(frame.rows) * len(frame.scenarios) - len(frame.cases):
        text += f" {counted(skipped, 'impossible combination')} skipped."
    return text


def shared_settings(frame: Frame) -> str:
    """The data and the settings that every case has, but for those left at their defaults."""
    # Only an answer has numbers in place of `auto` and the like, so the two kinds would never agree.
    results = [case.result for case in frame.cases if case.result.status.is_answer]
    results = results or [case.result for case in frame.cases]
    if not results:
        return ""
    first = results[0].settings
    implied = {name: field.default for name, field in Settings.model_fields.items()}
    implied |= {"hub_time_discount": first.hub_discount, "central_time_discount": first.central_discount}
    shared = [f"data {results[0].data}"] if len({result.data for result in results}) == 1 else []
    for name, value in first:
        if value not in (None, implied[name]) and all(getattr(r.settings, name) == value for r in results):
            shared.append(f"{name} {_spell(value)}")
    return plain(", ".join(shared))


def _spell(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(value)}]"
    return f"{value:.10g}" if isinstance(value, float) and math.isfinite(value) else str(value)


def reasons(frame: Frame) -> list[Reason]:
    """One entry for all the cases that have the same status for the same reason."""
    alike: dict[tuple[Status, str], list[StoredCase]] = defaultdict(list)
    for case in frame.cases:
        if case.result.reason:
            alike[case.result.status, case.result.reason].append(case)
    return [
        Reason(f"{_subject(frame, cases)}, {status_word(status)}", plain(" ".join(reason.splitlines())))
        for (status, reason), cases in alike.items()
    ]


def _subject(frame: Frame, cases: list[StoredCase]) -> str:
    if len(cases) == 1:
        name = name_case(frame.grid, cases[0])
        return f"Case {cases[0].id}" + (f" ({name})" if name else "")
    ids = ", ".join(str(case.id) for case in cases[:LISTED_CASES])
    more = f" and {len(cases) - LISTED_CASES:,} more" if len(cases) > LISTED_CASES else ""
    row = name_row(frame.axes, frame.rows[cases[0].row]) if len({case.row for case in cases}) == 1 else ""
    return f"Cases {ids}{more}" + (f" ({row})" if row else "")


def warnings(frame: Frame) -> Iterator[str]:
    if waiting := sum(not case.result.status.is_finished for case in frame.cases):
        yield f"The sweep is not finished: {waiting:,} of {counted(len(frame.cases), 'case')} to go."
    models = Counter(case.cpu_model for case in frame.cases if case.cpu_model and seconds(case) is not None)
    if len(models) > 1:
        listed = "; ".join(
            f"{plain(model)} ({counted(count, 'case')})" for model, count in models.most_common()
        )
        yield f"The times come from {len(models)} CPU models and may not be comparable: {listed}."

"""Sweep files: from YAML to a checked plan of cases, or to every fault at once."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from hubcover.reading.text import read_bytes, read_text, unicode_encoding
from orchestrator.sweep_file.document import parse_document
from orchestrator.sweep_file.faults import Faults
from orchestrator.sweep_file.outline import read_outline
from orchestrator.sweep_file.planning import plan_sweep
from workers.cases import Plan

MAX_BYTES = 2 * 2**20


def read_sweep(path: str | PathLike[str]) -> Plan:
    """The cases of a sweep file, each checked against its data. Raises `InputError` with all faults."""
    path = Path(path)
    faults = Faults(str(path))
    document = parse_document(read_text(path, MAX_BYTES), faults)
    plan = plan_sweep(read_outline(document, path.stem, faults), path.parent, faults)
    if path.is_file() and not unicode_encoding(read_bytes(path, MAX_BYTES), path):
        guess = (
            f"{path} is not Unicode, so its encoding was guessed. If names are misspelt, save it as UTF-8."
        )
        return replace(plan, notices=(guess, *plan.notices))
    return plan

"""The value of one setting in a sweep file, or its list of values."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from orchestrator.sweep_file.document import List, Mapping, Node, Text
from orchestrator.sweep_file.faults import Faults
from orchestrator.sweep_file.vocabulary import FIELDS, REQUIRED, label_of, parse_value, takes_names

UNUSABLE = object()
"""Stands in for a value whose fault has been noted, so that the rest can still be checked."""


@dataclass(frozen=True)
class Choices:
    """The values that a setting takes in turn."""

    lines: dict[Any, int]
    """Each value, with its line."""
    is_axis: bool = False


def read_choices(setting: str, node: Node, faults: Faults) -> Choices:
    if not isinstance(node, List) or (takes_names(setting) and not _holds_lists(node)):
        return Choices({_read_value(setting, node, faults): node.line})
    if not node.items:
        faults.add(node.line, f"{setting}: the list is empty. Give at least one value.")
    lines: dict[Any, int] = {}
    if not _splits_a_number(setting, node, faults):
        for item in node.items:
            value = _read_value(setting, item, faults)
            if value in lines and value is not UNUSABLE:
                faults.add(item.line, f"{setting}: {label_of(value)} stands in the list twice. Keep one.")
            lines[value] = item.line
    return Choices(lines or {UNUSABLE: node.line}, is_axis=True)


def _holds_lists(node: List) -> bool:
    return any(isinstance(item, List) for item in node.items)


def _read_value(setting: str, node: Node, faults: Faults) -> Any:
    try:
        return _parse(setting, node)
    except ValueError as error:
        several = isinstance(node, Text) and re.search(r", |;|,.*,", node.text)
        hint = " Several values go in brackets, as in [1, 2]." if several else ""
        faults.add(node.line, f"{setting}: {error}{hint}")
        return UNUSABLE


def _parse(setting: str, node: Node) -> Any:
    if isinstance(node, Mapping):
        raise ValueError("must be a value or a list, not a mapping. Quote any text that holds a colon.")
    if isinstance(node, List):
        names = [item.text for item in node.items if isinstance(item, Text)]
        if not takes_names(setting):
            raise ValueError("must be a value or a list of values, not a list of lists.")
        if len(names) < len(node.items):
            raise ValueError("must be a list of node names, or a list of such lists. Quote unusual names.")
        return parse_value(setting, names)
    if not node.text or (node.is_null and setting in REQUIRED):
        raise ValueError("has no value.")
    return FIELDS[setting].default if node.is_null else parse_value(setting, node.text)


def _splits_a_number(setting: str, node: List, faults: Faults) -> bool:
    """Refuse `[1,500, 2,000]` and `[0,5, 0,75]`, which YAML would silently take for four numbers."""
    texts = [item for item in node.items if isinstance(item, Text)]
    spaced_elsewhere = not all(item.tight for item in texts[1:])
    for whole, rest in pairwise(texts):
        number = f"{whole.text},{rest.text}"
        if not (rest.tight and re.fullmatch(r"\d+,\d+", number)) or rest.quoted:
            continue
        if re.match(r"0\d", rest.text) or (spaced_elsewhere and _is_real(setting)):
            faults.add(
                rest.line,
                f"{setting}: {number} is ambiguous in a list. "
                "Write numbers without commas, and put a space after each comma between them.",
            )
            return True
    return False


def _is_real(setting: str) -> bool:
    try:
        return isinstance(parse_value(setting, "0.5"), float)
    except ValueError:
        return False

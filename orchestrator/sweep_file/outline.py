"""The three sections of a sweep file, read and checked but not yet multiplied out."""

import re
from dataclasses import dataclass

from hubcover.errors import suggestion
from orchestrator.sweep_file.document import Mapping, Node, Text
from orchestrator.sweep_file.faults import Faults
from orchestrator.sweep_file.values import UNUSABLE, Choices, read_choices
from orchestrator.sweep_file.vocabulary import FIELDS, REQUIRED

SECTIONS = ("name", "settings", "scenarios")
ONLY_SCENARIO = "baseline"
"""The name of the one column of a sweep without scenarios."""
MAX_NAME_LENGTH = 200


@dataclass(frozen=True)
class Scenario:
    name: str
    line: int
    settings: dict[str, Choices]


@dataclass(frozen=True)
class Outline:
    """Every required setting is present in every scenario, if only as `UNUSABLE`."""

    name: str
    line: int
    settings: dict[str, Choices]
    scenarios: list[Scenario]


def read_outline(document: Node, default_name: str, faults: Faults) -> Outline:
    if not isinstance(document, Mapping):
        faults.stop(
            document.line,
            "this is no sweep file, which has the keys name, settings and scenarios. "
            "`orchestrator init` writes one to start from.",
        )
    sections, strays = _sections(document, faults)
    name = default_name
    if "name" in sections:
        name_line, node = sections["name"]
        name = (node.text or default_name) if isinstance(node, Text) else ""
        _check_name("name", name, name_line, faults)
    line, node = sections.get("settings", (document.line, Mapping(document.line, {})))
    settings = strays | _settings("settings", node, faults)
    scenarios = _scenarios(sections["scenarios"][1], faults) if "scenarios" in sections else []
    outline = Outline(name, line, settings, scenarios or [Scenario(ONLY_SCENARIO, line, {})])
    _require_settings(outline, faults)
    return outline


def _sections(document: Mapping, faults: Faults) -> tuple[dict[str, tuple[int, Node]], dict[str, Choices]]:
    """The sections, misspelt ones too, and the settings that stand outside any."""
    sections, strays = {}, {}
    for key, (line, node) in document.entries.items():
        if key in SECTIONS:
            sections[key] = line, node
        elif key in FIELDS:
            faults.add(line, f"{key}: is a setting. Indent it under `settings:`.")
            strays[key] = read_choices(key, node, faults)
        else:
            hint = suggestion(key, SECTIONS)
            faults.add(line, f"{key}: is none of {', '.join(SECTIONS)}.{hint}")
            for meant in SECTIONS:
                if repr(meant) in hint:
                    sections.setdefault(meant, (line, node))
    return sections, strays


def _check_name(what: str, name: str, line: int, faults: Faults) -> None:
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        faults.add(line, f"{what}: must be a text of 1 to {MAX_NAME_LENGTH} characters.")


def _scenarios(node: Node, faults: Faults) -> list[Scenario]:
    scenarios = []
    entries = _entries(
        "scenarios", node, "a name and its settings, as in `radii: {hub_radius: auto}`", faults
    )
    for name, (line, settings) in entries.items():
        _check_name("a scenario's name", name, line, faults)
        if name in FIELDS and not isinstance(settings, Mapping):
            faults.add(line, f"{name}: is a setting. Indent it under a scenario's name, or move it up.")
        else:
            scenarios.append(Scenario(name, line, _settings(f"scenario {name!r}", settings, faults)))
    return scenarios


def _settings(where: str, node: Node, faults: Faults) -> dict[str, Choices]:
    settings = {}
    for key, (line, value) in _entries(
        where, node, "a setting and its value, as in `hubs: 5`", faults
    ).items():
        if key in FIELDS:
            settings[key] = read_choices(key, value, faults)
            continue
        hint = _hint(key)
        faults.add(line, f"{key}: is not a setting.{hint}")
        for meant in FIELDS:
            if repr(meant) in hint:  # spares the user the faults that would follow from its absence
                settings.setdefault(meant, Choices({UNUSABLE: line}))
    return settings


def _entries(where: str, node: Node, expected: str, faults: Faults) -> dict[str, tuple[int, Node]]:
    if isinstance(node, Mapping):
        return node.entries
    if not (isinstance(node, Text) and node.is_null):
        faults.add(node.line, f"{where}: each entry must be {expected}, with no dash before it.")
    return {}


def _hint(key: str) -> str:
    if key in SECTIONS:
        return " It belongs at the start of its line, with no indentation."
    if key.isdigit():
        return " Between braces a comma ends a value, so write numbers without commas."
    if glued := re.match(r"(\w+) *[:=]", key):
        return f" Put a colon and a space between {glued[1]!r} and its value."
    return suggestion(key, FIELDS)


def _require_settings(outline: Outline, faults: Faults) -> None:
    for setting in REQUIRED:
        if setting in outline.settings:
            continue
        lacking = [scenario for scenario in outline.scenarios if setting not in scenario.settings]
        if len(lacking) == len(outline.scenarios):
            faults.add(outline.line, f"{setting}: is required. Add it under settings, or to every scenario.")
        else:
            for scenario in lacking:
                faults.add(
                    scenario.line,
                    f"{setting}: is required, but scenario {scenario.name!r} has none. "
                    "Add it there, or under settings.",
                )
        for scenario in lacking:
            scenario.settings[setting] = Choices({UNUSABLE: scenario.line})

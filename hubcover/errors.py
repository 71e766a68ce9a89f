"""The two ways in which a call can fail: the input is wrong, or hubcover is."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Data or settings that cannot be used. Each of `messages` names one cause and what to do."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(self.messages)


class SettingsError(InputError):
    """Bad settings. `faults` pairs each setting's name with what is wrong, so that a file can add lines."""

    def __init__(self, *faults: tuple[str, str]) -> None:
        super().__init__(*(f"{name}: {message}" for name, message in faults))
        self.args = self.faults = faults


class SolverError(RuntimeError):
    """A search failed, or its answer did not survive the independent check."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that offers the nearest known spelling, with a leading space; empty if none is near."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""

"""Collects what is wrong with a sweep file, so that the user hears of it all at once."""

from typing import NoReturn

from hubcover.errors import InputError

MAX_SHOWN = 100
MAX_MESSAGE_LENGTH = 1000


class Faults:
    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._found: dict[tuple[int, str], None] = {}

    def add(self, line: int, message: str) -> None:
        if len(message) > MAX_MESSAGE_LENGTH:  # it quotes some huge value
            message = f"{message[: MAX_MESSAGE_LENGTH // 2]} … {message[-MAX_MESSAGE_LENGTH // 2 :]}"
        self._found[line, message] = None
        if len(self._found) > MAX_SHOWN:
            self._raise("There are more faults. Mend these first.")

    def stop(self, line: int, message: str) -> NoReturn:
        """Add a fault past which the file cannot be read, and raise."""
        self.add(line, message)
        self._raise()

    def raise_if_any(self) -> None:
        if self._found:
            self._raise()

    def _raise(self, *closing: str) -> NoReturn:
        by_line = sorted(list(self._found)[:MAX_SHOWN], key=lambda fault: fault[0])
        messages = (f"{self._file_name}, line {line}: {message}" for line, message in by_line)
        raise InputError(*messages, *closing) from None

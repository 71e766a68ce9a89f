"""Waiting for a server that is away."""

import logging
import math
import time
from collections.abc import Callable
from types import TracebackType
from typing import TypeVar

from hubcover.errors import InputError

RETRY_SECONDS = 1.0
_LONGEST_SILENCE = 10.0

log = logging.getLogger(__name__)
Value = TypeVar("Value")


class Unavailable(InputError):
    """The database or the broker does not serve us now. At the start of a command that is bad input;
    later it is an outage to wait out."""


class Contact:
    """A `with` block around calls to one server. It swallows `Unavailable`, and says once that the server
    went away and once that it is back."""

    def __init__(self, server: str, *, quiet: bool = False) -> None:
        self._server = server
        self._level = logging.DEBUG if quiet else logging.WARNING
        self._failed_at: float | None = None
        self._last_reached = self._steady_since = -math.inf

    @property
    def worth_trying(self) -> bool:
        return self._failed_at is None or time.monotonic() - self._failed_at >= RETRY_SECONDS

    @property
    def steady_seconds(self) -> float:
        """How long we have seen the server answer, with no failure and no pause of our own."""
        now = time.monotonic()
        if self._failed_at is not None or now - self._last_reached > _LONGEST_SILENCE:
            return 0.0
        return now - self._steady_since

    def insist(self, call: Callable[[], Value]) -> Value:
        """Repeat a call until the server takes it."""
        while True:
            with self:
                return call()
            time.sleep(RETRY_SECONDS)

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        now = time.monotonic()
        if error is None:
            if self._failed_at is not None:
                log.log(self._level, "The %s is back.", self._server)
            if not self.steady_seconds:
                self._steady_since = now
            self._failed_at, self._last_reached = None, now
        elif isinstance(error, Unavailable):
            if self._failed_at is None:
                log.log(self._level, "%s Trying until it answers; no result is lost.", error)
            self._failed_at = now
        return isinstance(error, Unavailable)

"""Keeps the queue in step with the store. Every pool of workers and every watcher runs a keeper."""

import logging
import time
from collections.abc import Sequence

from workers.broker import WINDOW, Broker
from workers.outage import Contact
from workers.store import Store

_RECOVERY_SECONDS = 1.0
_GRACE_SECONDS = 5.0

log = logging.getLogger(__name__)


class Keeper:
    """With `sweep_id`, it minds only that sweep. Without a broker, it only takes back expired leases."""

    def __init__(self, store: Store, broker: Broker | None, sweep_id: int | None = None) -> None:
        self.store, self.broker, self.sweep_id = store, broker, sweep_id
        self.database_contact = Contact("database")
        self._broker_contact = Contact("broker")
        self._next_recovery = 0.0

    def tend(self) -> None:
        """Call this several times a second. It outlasts outages of either server."""
        if self.database_contact.worth_trying and time.monotonic() >= self._next_recovery:
            self._next_recovery = time.monotonic() + _RECOVERY_SECONDS
            self._recover()
        if self.broker and self._broker_contact.worth_trying and self.database_contact.worth_trying:
            empty = False
            with self._broker_contact:
                empty = not self.broker.waiting() and self.broker.take_turn()
            if empty:
                self._refill()

    def enqueue(self) -> None:
        """Send newly stored solves now, unless older ones still wait: then their turn comes later."""
        if self.broker:
            with self._broker_contact:
                if not self.broker.waiting():
                    self.broker.take_turn()
                    self._refill()

    def send(self, solve_ids: Sequence[int], *, urgent: bool) -> None:
        """If the broker is away, a later refill sends them."""
        if self.broker and solve_ids:
            with self._broker_contact:
                self.broker.send(solve_ids, urgent=urgent)

    def _refill(self) -> None:
        """The queue is empty, so whatever the store calls queued has no message: it was never sent one,
        or the message is lost. One rule mends a killed submitter, an emptied Redis and a dropped message."""
        with self.database_contact:
            self.send(self.store.queued(WINDOW, self.sweep_id), urgent=False)

    def _recover(self) -> None:
        # After an outage every lease looks expired, so their holders get time to renew them first.
        settled = self.database_contact.steady_seconds >= _GRACE_SECONDS
        with self.database_contact:
            if self.store.has_expired_leases(self.sweep_id) and settled:
                recovered = self.store.recover_expired(self.sweep_id)
                if recovered:
                    log.warning(
                        "Queued again, because a worker fell silent: %d of the cases.", len(recovered)
                    )
                self.send(recovered, urgent=True)

"""One worker process, from its fork to its end."""

import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn
from uuid import UUID

from hubcover.errors import InputError
from workers.app import consume
from workers.broker import Broker
from workers.machine import this_machine
from workers.outage import Contact
from workers.runner import Runner
from workers.store import Store

HEARTBEAT_SECONDS = 1.0
STOP_SECONDS = 8
"""How long a worker may take to hand its case back. It is within Docker's ten seconds."""

UNABLE = 70
"""The exit status of a process that cannot work, whatever its case."""

HELD_SIGNALS = {signal.SIGINT, signal.SIGHUP, signal.SIGTERM}
"""Blocked from before the fork. The terminal's two are the pool's business, and SIGTERM has a thread:
a Python handler would have to wait until SCIP returns."""

log = logging.getLogger(__name__)


def serve(store: Store, broker: Broker, worker_id: UUID, sweep_id: int | None, lifeline: int) -> NoReturn:
    """Solve cases until SIGTERM, or until the pipe `lifeline` closes, as it does however the pool ends."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # standard output is for the report alone
    runner = Runner(store, worker_id)

    def stop_after(wait: Callable[[], object]) -> None:
        wait()
        signal.alarm(STOP_SECONDS)  # ends the process even if a server hangs
        with suppress(InputError):  # then the lease runs out instead
            broker.send(runner.stop(), urgent=True)
        os._exit(0)

    for wait in (lambda: os.read(lifeline, 1), lambda: signal.sigwait({signal.SIGTERM})):
        threading.Thread(target=stop_after, args=(wait,), daemon=True).start()
    try:
        Contact("database").insist(lambda: store.enlist(worker_id, this_machine(), sweep_id))
        threading.Thread(target=_keep_beating, args=(runner,), daemon=True).start()
        consume(broker.app, runner.run)
    except Exception as error:
        log.error("%s", error)
    os._exit(UNABLE)


def _keep_beating(runner: Runner) -> NoReturn:
    while True:
        time.sleep(HEARTBEAT_SECONDS)
        try:
            runner.beat()
        except Exception as error:  # without its heartbeat, this process would lose every long solve
            log.error("A heartbeat failed: %s", error)

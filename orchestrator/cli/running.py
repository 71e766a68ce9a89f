"""Sees a stored sweep through to its report: what `submit`, `retry` and `watch` have in common."""

import signal
from collections.abc import Iterable

import click

from hubcover.cli.common import tell
from hubcover.errors import InputError
from orchestrator.cli.common import exit_on_signals, show_worker_log
from orchestrator.cli.report import report
from orchestrator.live import follow
from workers.broker import Broker, Server
from workers.cases import StoredSweep
from workers.embedded import Embedded
from workers.keeper import Keeper
from workers.machine import usable_cores
from workers.pool import load_methods
from workers.store import Store

_TERMINATED = 128 + signal.SIGTERM


def reach_broker(url: str | None, *, detach: bool = False, workers: int | None = None) -> Server | None:
    """Called before anything is stored, so that a wrong address leaves nothing behind."""
    if url and workers:
        raise InputError(
            "--workers is for runs without a broker. With one, start workers by `orchestrator worker`."
        )
    if detach and not url:
        raise InputError(
            "--detach needs a broker whose workers go on with the sweep. "
            "Name one with --broker or HUBCOVER_BROKER, or leave --detach out."
        )
    return Server(url) if url else None


def run_embedded(
    store: Store, sweep: StoredSweep, methods: Iterable[str], workers: int | None, resume: str
) -> None:
    """Solve a sweep's cases on this machine. `resume` is the command that would go on after a stop."""
    unfinished = store.tally(sweep.id).unfinished
    if not unfinished:
        return
    show_worker_log()
    exit_on_signals(_TERMINATED)
    try:
        load_methods(methods)
        with Embedded(store, sweep.id, min(workers or usable_cores(), unfinished)) as embedded:
            follow(store, sweep, embedded.tend, embedded=True)
    except (KeyboardInterrupt, SystemExit):
        tell(f"Stopped. Finished cases are kept, and so are the best networks so far. To resume: {resume}")
        raise


def run_on_pool(store: Store, sweep: StoredSweep, server: Server | None, *, detach: bool = False) -> None:
    """Leave a sweep's cases to workers elsewhere, and follow them unless `detach`."""
    show_worker_log()
    exit_on_signals(_TERMINATED)
    keeper = Keeper(store, Broker(server, store.identity) if server else None)
    try:
        keeper.enqueue()
        if not detach:
            follow(store, sweep, keeper.tend, embedded=False)
    except (KeyboardInterrupt, SystemExit):
        _tell_detached(sweep)
        raise
    if detach:
        _tell_detached(sweep)
        if not store.live_workers(sweep.id):
            tell("No worker is alive yet. Start one with `orchestrator worker`.")


def conclude(sweep: StoredSweep, db: str | None, output_format: str | None = None) -> int:
    """Print the report, and return the exit status."""
    context = click.get_current_context()
    status = context.invoke(report, sweep=str(sweep.id), output_format=output_format, db=db)
    if status:
        tell(f"Some cases have no answer. To run them again: orchestrator retry {sweep.id}")
    return status


def _tell_detached(sweep: StoredSweep) -> None:
    tell(
        f"Detached; the sweep goes on. Follow it with `orchestrator watch {sweep.id}`, "
        f"or stop it with `orchestrator cancel {sweep.id}`."
    )

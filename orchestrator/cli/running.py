"""Sees a stored sweep through to its report: what `submit`, `retry` and `watch` have in common."""

import signal
from collections.abc import Iterable

from hubcover.cli.common import FAILED, tell
from hubcover.errors import InputError
from hubcover.terminal import make_console
from orchestrator.cli.common import exit_on_signals, show_worker_log
from orchestrator.live import follow
from orchestrator.report import build_report
from orchestrator.report.terminal import render_tables
from workers.broker import Broker, Server
from workers.cases import StoredSweep
from workers.keeper import Keeper
from workers.machine import usable_cores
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
    from workers.embedded import Embedded
    from workers.pool import load_methods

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
    keeper = Keeper(store, server and Broker(server, store.identity))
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


def conclude(store: Store, sweep_id: int) -> int:
    """Print the report, and return the exit status."""
    sweep = store.load_sweep(str(sweep_id))
    make_console().print(render_tables(build_report(sweep)))
    if all(case.result.status.is_answer for case in sweep.cases):
        return 0
    tell(f"Some cases have no answer. To run them again: orchestrator retry {sweep_id}")
    return FAILED


def _tell_detached(sweep: StoredSweep) -> None:
    tell(
        f"Detached; the sweep goes on. Follow it with `orchestrator watch {sweep.id}`, "
        f"or stop it with `orchestrator cancel {sweep.id}`."
    )

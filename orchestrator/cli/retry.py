"""`orchestrator retry`."""

import click

from hubcover.cli.common import tell
from orchestrator.cli.common import broker_option, db_option, detach_option, sweep_argument, workers_option


@click.command()
@sweep_argument
@detach_option
@workers_option
@db_option
@broker_option
def retry(sweep: str | None, detach: bool, workers: int | None, db: str | None, broker: str | None) -> int:
    """Run a sweep's failed and cancelled cases again, and any that still wait.

    SWEEP is a name or an id, by default the latest. Like submit, it shows progress and prints the report.
    """
    from hubcover.terminal import plain
    from orchestrator.cli import running
    from orchestrator.live.wording import counted
    from workers.pool import METHODS
    from workers.store import open_store

    server = running.reach_broker(broker, detach=detach, workers=workers)
    store = open_store(db, create=False)
    found = store.find_sweep(sweep)
    retried = store.retry(found.id)
    news = f"{counted(retried, 'case')} queued again" if retried else "no case has failed or was cancelled"
    tell(f"Sweep {found.id}, {plain(found.name)}: {news}.")
    if server:
        running.run_on_pool(store, found, server, detach=detach)
    else:
        running.run_embedded(store, found, METHODS, workers, resume=f"orchestrator retry {found.id}")
    return 0 if detach else running.conclude(store, found.id)

"""`orchestrator worker`."""

import logging

import click

from hubcover.errors import InputError
from orchestrator.cli.common import broker_option, db_option, exit_on_signals, show_worker_log


@click.command()
@click.option(
    "--concurrency",
    type=click.IntRange(min=1),
    metavar="N",
    help="Cases to solve at once, each in a process of its own. Default: one per core.",
)
@db_option
@broker_option
def worker(concurrency: int | None, db: str | None, broker: str | None) -> None:
    """Join this machine to the pool of workers.

    It needs the database and the broker, but no files. SIGTERM or Ctrl-C hands running cases back.
    """
    if not broker:
        raise InputError(
            "A worker needs a broker: name one with --broker or HUBCOVER_BROKER. "
            "On one machine, `orchestrator submit` runs workers of its own."
        )
    exit_on_signals(0)
    show_worker_log(logging.INFO, "%(asctime)s %(message)s")

    from workers.joining import join_pool

    join_pool(db, broker, concurrency)

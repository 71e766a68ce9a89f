"""The Celery app. It has one task, whose message holds nothing but the id of a solve."""

import logging
import os
from collections.abc import Callable, Mapping
from typing import Any

from celery import Celery

TASK = "hubcover.solve"
SOCKET_SECONDS = 5.0


def make_app(url: str, tls: Mapping[str, Any] | None, queue: str) -> Celery:
    # Celery ranks these above its configuration, and they can only be meant for another app.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    # Outages are reported by the keeper, once and in the user's terms.
    for name in ("celery", "kombu"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    app = Celery("hubcover", set_as_current=False, fixups=[])
    app.conf.update(
        broker_url=url,
        broker_use_ssl=tls,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        broker_transport_options={
            # Leases bring lost work back. Redis's own redelivery would only repeat every long solve.
            "ack_emulation": False,
            "socket_timeout": SOCKET_SECONDS,
            "socket_connect_timeout": SOCKET_SECONDS,
            "health_check_interval": SOCKET_SECONDS,
            "max_retries": 0,
        },
        accept_content=["json"],
        task_default_queue=queue,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=True,  # moot here, but spares a warning
    )
    return app


def consume(app: Celery, run: Callable[[int], None]) -> None:
    """Make this process a Celery worker that runs one task at a time, in this thread.

    Celery's own process pool is not used: its parent would have to hold a database connection across
    forks to tend the leases, and SQLite forbids that. `workers.pool` starts one such worker per core.
    """

    @app.task(name=TASK, shared=False, lazy=False)
    def solve(solve_id: int) -> None:
        try:
            run(solve_id)
        except Exception as error:  # its lease runs out, and it is tried again
            logging.getLogger(__name__).error("A case could not be claimed or stored: %s", error)

    app.set_current()
    app.WorkController(
        pool="solo", concurrency=1, without_mingle=True, without_gossip=True, without_heartbeat=True
    ).start()

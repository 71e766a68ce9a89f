"""Stopping a solve that would take SCIP hours."""

import threading

import pytest

from hubcover import Status, load, solve
from tests.small_data import settings_with

HARD = settings_with(hubs=5, centrals=2, hub_discount=0.9, central_discount=0.8, method="paper")


def test_the_time_limit_holds_while_the_model_is_built():
    result = solve(load("cab25"), HARD, time_limit=0.01)
    assert (result.status, result.network, result.bound) == (Status.TIME_LIMIT, None, 0)


def test_another_thread_runs_and_cancels_once_there_is_a_network():
    found, cancel = threading.Event(), threading.Event()
    watcher = threading.Thread(target=lambda: found.wait(60) and cancel.set())
    watcher.start()
    result = solve(
        load("cab25"), HARD, nodes=12, on_progress=lambda now: now.network and found.set(), cancel=cancel
    )
    watcher.join()
    assert result.status is Status.CANCELLED
    assert result.bound < result.objective


def test_an_error_in_the_callback_stops_scip_and_reaches_the_caller():
    def interrupt(progress):
        raise KeyboardInterrupt

    threads = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        solve(load("cab25"), HARD, nodes=12, on_progress=interrupt)
    assert threading.active_count() == threads

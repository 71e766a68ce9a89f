import time

import pytest

from tests.plans import enlist, plan
from tests.servers import wait_until
from workers import keeper as keeper_module
from workers.broker import Broker
from workers.embedded import private_server
from workers.keeper import Keeper


@pytest.fixture
def broker(site):
    with private_server() as server:
        yield Broker(server, site.store.identity)


def test_messages_go_out_in_windows_and_again_when_they_are_lost(site, broker, monkeypatch):
    monkeypatch.setattr(keeper_module, "WINDOW", 3)
    site.store.submit(plan(*({"collection": factor} for factor in range(5))))
    keeper = Keeper(site.store, broker)
    keeper.enqueue()
    keeper.enqueue()
    assert broker.waiting() == 3

    site.store.claim(1, worker_id := enlist(site.store))
    site.store.claim(2, worker_id)
    site.store.claim(3, worker_id)
    broker.server.client.flushall()
    keeper.tend()
    assert broker.waiting() == 2


def test_an_expired_lease_is_taken_back_only_after_its_holder_had_time_to_renew(site, broker, monkeypatch):
    monkeypatch.setattr(keeper_module, "_GRACE_SECONDS", 0.5)
    site.store.submit(plan())
    site.store.claim(1, enlist(site.store))
    site.sql("UPDATE solves SET lease_until = 0")
    keeper, started = Keeper(site.store, broker), time.monotonic()

    wait_until(lambda: keeper.tend() or broker.waiting())
    assert time.monotonic() - started >= 0.5
    assert site.store.queued(1) == [1]


def test_another_apps_celery_variables_are_not_obeyed(site, broker, monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")
    Broker(broker.server, site.store.identity).send([1])
    assert broker.waiting() == 1

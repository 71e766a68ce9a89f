from contextlib import closing

import pytest

from tests.sites import Site
from workers.store import open_store


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    """A database that is still empty."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/test.db"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def store(url):
    with closing(open_store(url, create=True)) as store:
        yield store


@pytest.fixture
def sql(url, tmp_path):
    return Site(tmp_path, url).sql

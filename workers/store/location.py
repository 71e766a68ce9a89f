"""Where a store is: from what the user typed to an SQLAlchemy URL."""

import re
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, make_url

from hubcover.errors import InputError
from workers.address import Address

DEFAULT_FILE = "hubcover.db"

_SQLITE_URL = re.compile(r"sqlite(\+pysqlite)?://(/(?P<path>.*?))?(\?\w+=.*)?")  # the options are our own

# Without these, libpq waits minutes for a server behind a cut link. The user's URL overrides them.
_LIBPQ_DEFAULTS = {
    "application_name": "hubcover",
    "client_encoding": "utf8",
    "connect_timeout": "5",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "10000",
}


@dataclass(frozen=True)
class Location:
    url: URL
    shown: str
    """For messages: it holds no password."""
    file: Path | None = None
    """Set for SQLite."""

    def __repr__(self) -> str:
        return self.shown


class NoSweeps(InputError):
    def __init__(self, location: Location) -> None:
        super().__init__(
            f"There are no sweeps in {location}. Submit one with `orchestrator submit FILE`, "
            "or name another database with --db or HUBCOVER_DB."
        )


def locate(text: str | None) -> Location:
    """Reads a PostgreSQL URL, an SQLite URL or an SQLite file's path. None is the default file."""
    text = (text or "").strip() or DEFAULT_FILE
    if sqlite := _SQLITE_URL.fullmatch(text):
        return _sqlite(sqlite["path"] or "")
    if "://" not in text and text.endswith((".db", ".sqlite", ".sqlite3")):
        return _sqlite(text)
    try:
        address = Address(text)
        if address.scheme.partition("+")[0] in ("postgresql", "postgres"):
            url = make_url(address.url).set(drivername="postgresql+psycopg")
            return Location(url.update_query_dict(_LIBPQ_DEFAULTS | address.query), str(address))
    except ValueError:
        pass
    raise InputError(
        "--db or HUBCOVER_DB must look like postgresql://USER:PASSWORD@HOST:PORT/NAME or sqlite:///PATH."
    )


def _sqlite(path: str) -> Location:
    if path in ("", ":memory:"):
        raise InputError("Workers cannot share an SQLite database in memory. Name a file: sqlite:///PATH.")
    file = Path(path).expanduser().absolute()
    return Location(URL.create("sqlite", database=str(file)), str(file), file)

"""Connections, transactions and the clock, alike for SQLite and PostgreSQL."""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Double, Engine, Executable, Row, Table, create_engine, event, insert
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, InternalError, OperationalError
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from hubcover.errors import InputError
from workers.outage import Unavailable
from workers.store.location import Location

_BUSY_SECONDS = 10
_ADVISORY_LOCK = int.from_bytes(b"hubcover")
_TRANSACTION_SETTINGS = (
    "idle_in_transaction_session_timeout = '60s'",  # a paused submitter must not keep the lock
    "enable_seqscan = off",  # plans made for small tables would be kept while a submission fills them
    "jit = off",  # which the line above would set off
)


class Now(FunctionElement[float]):
    """The database's clock in Unix seconds. Workers' own clocks may differ, and are never used."""

    type = Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _sqlite_now(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Now, "postgresql")
def _postgresql_now(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


class Database:
    """Outside `_exclusive`, each statement commits by itself, so a process that is paused or cut off
    between two statements holds no lock."""

    def __init__(self, location: Location) -> None:
        self.location = location
        try:
            self._engine = _make_engine(location)
        except ArgumentError:
            raise InputError(
                f"The hosts and ports in the options of {location} do not fit together."
            ) from None

    def close(self) -> None:
        """Close the connections, which must not cross a fork. The next call opens new ones."""
        self._engine.dispose()

    def _rows(self, statement: Executable, **parameters: Any) -> Sequence[Row[*tuple[Any, ...]]]:
        with self._connect() as connection:
            return connection.execute(statement, parameters).all()

    @contextmanager
    def _connect(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            # The driver's own first line: SQLAlchemy's text adds the statement and its values.
            cause = " ".join(str(error.orig).partition("\n")[0].split()).rstrip(".")
            passing = isinstance(error, OperationalError | InterfaceError | InternalError)
            kind = Unavailable if passing else InputError
            raise kind(f"Cannot use the database {self.location}: {cause}.") from None

    @contextmanager
    def _exclusive(self) -> Iterator[Connection]:
        """A transaction that runs beside no other such transaction, on any machine."""
        with self._connect() as connection:
            if self.location.file:
                _wait_for_sqlite(connection, "BEGIN IMMEDIATE")
            else:
                connection.execution_options(isolation_level="READ COMMITTED")
                for setting in _TRANSACTION_SETTINGS:
                    connection.exec_driver_sql(f"SET LOCAL {setting}")
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})")
            yield connection
            connection.commit()

    def _use_write_ahead_log(self) -> None:
        """Lets readers and the writer of an SQLite file work side by side. The file remembers it."""
        if self.location.file:
            with self._connect() as connection:
                _wait_for_sqlite(connection, "PRAGMA journal_mode = WAL")


def insert_many(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Rows that all have the same columns. PostgreSQL takes them by COPY, which is several times as fast."""
    if not rows:
        return
    dialect = connection.dialect
    if dialect.name != "postgresql":
        connection.execute(insert(table), rows)
        return
    encoders = {name: table.c[name].type.dialect_impl(dialect).bind_processor(dialect) for name in rows[0]}
    statement = f"COPY {table.name} ({', '.join(encoders)}) FROM STDIN"
    try:
        with closing(connection.connection.cursor()) as cursor, cursor.copy(statement) as copy:
            for row in rows:
                copy.write_row(
                    [encode(row[name]) if encode else row[name] for name, encode in encoders.items()]
                )
    except dialect.loaded_dbapi.Error as error:
        raise OperationalError(statement, None, error) from None


def _wait_for_sqlite(connection: Connection, statement: str) -> None:
    """Outwaits another submitter, however large its sweep, and the collisions for which SQLite does
    not wait by itself."""
    while True:
        try:
            connection.exec_driver_sql(statement)
            return
        except OperationalError as error:
            if getattr(error.orig, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
                raise


def _make_engine(location: Location) -> Engine:
    make = partial(
        create_engine,
        location.url,
        isolation_level="AUTOCOMMIT",
        json_serializer=json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode,
    )
    if location.file is None:
        # One connection a process, since connections are what a PostgreSQL server runs out of first.
        return make(pool_pre_ping=True, pool_size=1, max_overflow=0, pool_timeout=None)
    engine = make(creator=partial(_open_sqlite, location.file))
    event.listen(engine, "connect", lambda connection, _: connection.execute("PRAGMA foreign_keys = ON"))
    return engine


def _open_sqlite(file: Path) -> sqlite3.Connection:
    # In a read-only folder SQLite cannot make its side files, and reads only a file declared immutable.
    archived = file.exists() and not os.access(file.parent, os.W_OK) and not Path(f"{file}-wal").exists()
    uri = file.as_uri() + ("?immutable=1" if archived else "")
    return sqlite3.connect(uri, uri=True, timeout=_BUSY_SECONDS, check_same_thread=False)

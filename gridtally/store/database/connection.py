"""Connections and transactions, the same for SQLite and PostgreSQL."""

import re
import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

from sqlalchemy import URL, Connection, Engine, Row, Table, create_engine, event, exc, make_url
from sqlalchemy.dialects import postgresql, sqlite

from gridtally.settings import SettingsError

# The database is down, locked, full, read-only or out of connections: try again later.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)

# By default PostgreSQL waits for ever: on a dead peer, on a lock, and on a client that paused
# while it held one.
_POSTGRESQL_DEADLINES = {
    "connect_timeout": 3,
    "tcp_user_timeout": 15_000,
    "keepalives_idle": 10,
    "keepalives_interval": 3,
}
_POSTGRESQL_OPTIONS = "-c lock_timeout=20s -c idle_in_transaction_session_timeout=30s"

_SQLITE_PRAGMAS = ("synchronous = FULL", "foreign_keys = ON")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")

Record: TypeAlias = Row[*tuple[Any, ...]]
T = TypeVar("T")
_Write: TypeAlias = Callable[[Connection, Sequence[T]], None]
_deferred: WeakKeyDictionary[Connection, dict[_Write[Any], list[Any]]] = WeakKeyDictionary()


class Database:
    def __init__(self, url: str) -> None:
        self.engine = _engine(url)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """For several reads that must describe one instant."""
        with self.engine.connect() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
                # It locks no row, and may be waiting for a slow download.
                connection.exec_driver_sql(
                    "SET LOCAL idle_in_transaction_session_timeout = '10min'"
                )
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction, which is on disk when this returns."""
        with self.engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                # Take the write lock first: a read that later turns into a write cannot wait.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            deferred = _deferred[connection] = {}
            yield connection
            while deferred:  # one write may put off another
                write = next(iter(deferred))
                write(connection, deferred.pop(write))
            del _deferred[connection]

    @contextmanager
    def rehearsing(self) -> Iterator[Connection]:
        """As `writing`, but all of it is undone at the end. It is for previews."""
        with self.writing() as connection:
            yield connection
            _deferred[connection].clear()
            connection.rollback()


def before_commit(connection: Connection, write: _Write[T], item: T) -> None:
    """Has `write` called with all its items at once, at the end of a `Database.writing`."""
    _deferred[connection].setdefault(write, []).append(item)


def pieces(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[first : first + size] for first in range(0, len(items), size))


def insert_if_absent(connection: Connection, table: Table, **values: Any) -> bool:
    """Whether the row is new."""
    insert = sqlite.insert if connection.dialect.name == "sqlite" else postgresql.insert
    statement = insert(table).values(values).on_conflict_do_nothing()
    return connection.execute(statement.returning(*table.primary_key)).first() is not None


def insert_many(connection: Connection, table: Table, rows: list[tuple[Any, ...]]) -> None:
    """Whole rows of plain text and numbers, straight to the driver."""
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    if connection.dialect.name == "sqlite":
        marks = ", ".join("?" * len(table.columns))
        connection.exec_driver_sql(f"INSERT INTO {table.name} ({names}) VALUES ({marks})", rows)
        return
    kinds = (column.type.compile(connection.dialect) for column in table.columns)
    arrays = ", ".join(f"%s::{kind}[]" for kind in kinds)
    statement = f"INSERT INTO {table.name} ({names}) SELECT * FROM unnest({arrays})"
    connection.exec_driver_sql(statement, tuple(map(list, zip(*rows, strict=True))))


def is_storable(name: str) -> bool:
    """If not, no row has it, and the database would refuse even to look for it."""
    return not _UNSTORABLE.search(name)


def new_id(prefix: str) -> str:
    return f"{prefix}_{secrets.token_hex(12)}"


def _engine(text: str) -> Engine:
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.get_backend_name() == "sqlite":
        return _sqlite_engine(url)
    if url.get_backend_name() in ("postgresql", "postgres"):
        return _postgresql_engine(url)
    raise SettingsError("GRIDTALLY_DATABASE_URL must begin with postgresql:// or sqlite:///.")


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(
        url, connect_args={"timeout": 20, "isolation_level": None}, hide_parameters=True
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        _turn_on_wal(connection)
        for pragma in _SQLITE_PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _turn_on_wal(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for this one lock, which processes that start together all want."""
    for _ in range(50):
        with suppress(sqlite3.OperationalError):
            connection.execute("PRAGMA journal_mode = WAL")
            return
        time.sleep(0.01)
    connection.execute("PRAGMA journal_mode = WAL")


def _postgresql_engine(url: URL) -> Engine:
    options = f"{_POSTGRESQL_OPTIONS} {url.query.get('options', '')}"
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            connect_args=_POSTGRESQL_DEADLINES | {"options": options},
            # Checks under a row lock must see what the lock's last holder committed.
            isolation_level="READ COMMITTED",
            pool_pre_ping=True,
            hide_parameters=True,
        )
    except ImportError:
        raise SettingsError("PostgreSQL needs a driver: pip install 'psycopg[binary]'.") from None

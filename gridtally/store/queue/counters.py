"""Counts and durations for /metrics. They are in the database, so they hold across processes,
machines and restarts. Writers only append, so that none waits for another."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, TypeAlias

from sqlalchemy import Connection, delete, func, insert, select

from gridtally.store.database.connection import Record, before_commit
from gridtally.store.database.tables import counters

BUCKETS_SECONDS = (0.025, 0.1, 0.25, 1, 2.5, 10, 30, 60, 300, 1800, 7200)

_KEY = ("name", "kind", "outcome", "bucket")
_MOST_ROWS = 5000

_Count: TypeAlias = tuple[tuple[Any, ...], int, float]  # its key, times and seconds


def add(
    connection: Connection, name: str, kind: str, outcome: str = "", seconds: float = 0
) -> None:
    key = (name, kind, outcome, bisect_left(BUCKETS_SECONDS, seconds))
    before_commit(connection, _write, (key, 1, seconds))


def _write(connection: Connection, counts: Sequence[_Count]) -> None:
    """One row for each key."""
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}
    for key, times, seconds in counts:
        row = rows.setdefault(key, dict(zip(_KEY, key, strict=True), times=0, seconds=0))
        row["times"] += times
        row["seconds"] += seconds
    if rows:
        connection.execute(insert(counters), list(rows.values()))


def totals(connection: Connection) -> Sequence[Record]:
    sums = (func.sum(counters.c[name]).label(name) for name in ("times", "seconds"))
    return connection.execute(select(*counters.c[_KEY], *sums).group_by(*counters.c[_KEY])).all()


def are_many(connection: Connection) -> bool:
    return connection.execute(select(func.count()).select_from(counters)).scalar_one() > _MOST_ROWS


def fold(connection: Connection) -> None:
    """Replace the rows by their sums."""
    taken = delete(counters).returning(*counters.c[_KEY], *counters.c["times", "seconds"])
    _write(connection, [(row[:4], row.times, row.seconds) for row in connection.execute(taken)])

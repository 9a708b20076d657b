"""Finding rows in the tables that have a public `id`, and a `number` that keeps their order."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from sqlalchemy import Connection, Select, Table, bindparam, select

from gridtally.store.database.connection import Record
from gridtally.store.database.errors import NotFoundError


def get(connection: Connection, table: Table, row_id: str, *, lock: bool = False) -> Record:
    record = connection.execute(by_ids(table, lock), {"ids": [row_id]}).first()
    if record is None:
        raise not_found(table, row_id)
    return record


def not_found(table: Table, row_id: str) -> NotFoundError:
    return NotFoundError(f"There is no '{row_id}' among the {table.name.replace('_', ' ')}.")


def newest(
    connection: Connection, table: Table, conditions: Iterable[Any], before: int | None, limit: int
) -> Sequence[Record]:
    """`before` is the `number` at which the last page ended."""
    query = select(table).where(*conditions).order_by(table.c.number.desc()).limit(limit)
    return connection.execute(
        query if before is None else query.where(table.c.number < before)
    ).all()


@cache
def by_ids(table: Table, lock: bool) -> Select[*tuple[Any, ...]]:
    query = select(table).where(table.c.id.in_(bindparam("ids", expanding=True)))
    # FOR NO KEY UPDATE, which lets others insert rows that refer to these.
    return query.order_by(table.c.number).with_for_update(key_share=True) if lock else query

"""The result of a comparison, a study or a factor set, which is one document."""

import zlib
from typing import Any

import orjson
from sqlalchemy import Column, Connection, insert, select

from gridtally.store.database.study_tables import period_results
from gridtally.store.database.tables import comparison_results, comparisons
from gridtally.store.queue import work_items


def pack(document: Any) -> bytes:
    """For checked data alone, which has no NaN, no huge integer and no broken text."""
    return zlib.compress(orjson.dumps(document), level=1)


def succeed(connection: Connection, subject_id: str, packed: bytes) -> None:
    key = _key_column(subject_id)
    connection.execute(insert(key.table), {key.name: subject_id, "document": packed})
    work_items.succeed(connection, subject_id)


def read_text(connection: Connection, subject_id: str) -> bytes | None:
    """As JSON. None until it has succeeded."""
    key = _key_column(subject_id)
    packed = connection.scalar(select(key.table.c.document).where(key == subject_id))
    return None if packed is None else zlib.decompress(packed)


def _key_column(subject_id: str) -> Column[Any]:
    is_comparison = work_items.table_of(subject_id) is comparisons
    return comparison_results.c.id if is_comparison else period_results.c.subject_id

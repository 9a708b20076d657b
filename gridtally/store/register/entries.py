"""A market's entries, as they are stored."""

import zlib
from functools import cache, lru_cache, partial
from typing import Any

from sqlalchemy import Connection, insert, select

from gridtally.inputs.tables.companions.spans import Span
from gridtally.market.entries import METERING, Changes, Entry
from gridtally.market.terms import StandingData
from gridtally.store import networks
from gridtally.store.database.connection import Record, new_id
from gridtally.store.database.register_tables import entries
from gridtally.store.studies import factor_sets


def add(
    connection: Connection, market: str, span: Span, changes: Changes, reason: str, caller: str
) -> Record:
    row = {
        "id": new_id("ent"),
        "market": market,
        "span_start": span.start,
        "span_end": span.end,
        "reason": reason,
        "sets_metering": any(name in changes.fields for name in METERING),
        "changes": zlib.compress(changes.json(), level=1),
        "made_by": caller,
    }
    return connection.execute(insert(entries).values(row).returning(entries)).one()


def standing(connection: Connection, market: str, span: Span, *conditions: Any) -> StandingData:
    """For the periods that start in this span. It reads networks on `connection`, on demand."""
    column = entries.c
    query = select(*column["id", "span_start", "span_end", "changes"]).order_by(column.number)
    touching = (column.market == market, column.span_end > span.start, column.span_start < span.end)
    found = [
        Entry(row.id, Span(row.span_start, row.span_end), changes_in(row.changes))
        for row in connection.execute(query.where(*touching, *conditions))
    ]
    find_set = cache(partial(factor_sets.find, connection))
    return StandingData(found, cache(partial(networks.read, connection)), find_set)


def metering(connection: Connection, market: str, *conditions: Any) -> StandingData:
    """Only good for each period's network and meters."""
    return standing(connection, market, Span(), entries.c.sets_metering, *conditions)


@lru_cache(maxsize=256)
def changes_in(packed: bytes) -> Changes:
    return Changes.from_json(zlib.decompress(packed))

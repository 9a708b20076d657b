"""Stored factor sets, as a tariff finds them. One never changes, and is never pruned."""

import zlib
from functools import cache, lru_cache

import orjson
from sqlalchemy import Connection, select

from gridtally.inputs.submissions.factor_sets import FactorSet, FindFactorSet, read_factor_set
from gridtally.inputs.validation.schema import Faults
from gridtally.store.database.connection import Database, is_storable
from gridtally.store.database.study_tables import factor_sets, period_results
from gridtally.store.database.tables import keys


def finder(database: Database, key_id: str) -> FindFactorSet:
    """For what this key sent. To a key that has `markets`, another market's sets do not exist."""

    @cache
    def find_for_key(name: str) -> FactorSet | None:
        with database.reading() as connection:
            markets = connection.scalar(select(keys.c.markets).where(keys.c.id == key_id))
            return find(connection, name, markets)

    return find_for_key


def find(connection: Connection, name: str, markets: list[str] | None = None) -> FactorSet | None:
    """None until it has succeeded."""
    query = select(period_results.c.document).where(
        factor_sets.c.id == name, period_results.c.subject_id == factor_sets.c.id
    )
    if markets is not None:
        query = query.where(factor_sets.c.market.in_(markets))
    packed = connection.scalar(query) if is_storable(name) else None
    return None if packed is None else _unpacked(name, packed)


@lru_cache(maxsize=8)
def _unpacked(name: str, packed: bytes) -> FactorSet | None:
    return read_factor_set(orjson.loads(zlib.decompress(packed)), Faults(), name)

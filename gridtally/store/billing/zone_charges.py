"""Each settlement's zone matrix, worked out when it is first asked for, and kept.

Most markets never ask, so settling does not pay for it. Like a statement, these rows never change.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import add

import numpy as np
from sqlalchemy import Connection, func, select

from gridtally.billing.compensation import Payment, pair_order
from gridtally.billing.explain import Explanation
from gridtally.billing.money import Currency
from gridtally.billing.zone_matrix import zone_matrix
from gridtally.diagnostics import SettlementError
from gridtally.grid.model.zones import Zoning, zones_of
from gridtally.inputs.validation.fields import time_text
from gridtally.methods.common.interface import CHARGES
from gridtally.store.database.connection import (
    Database,
    Record,
    insert_if_absent,
    insert_many,
    pieces,
)
from gridtally.store.database.tables import zone_charges, zone_matrices
from gridtally.store.settlements.statements import open_statement

_NO_GRID = ""  # no id is empty, and a key cannot be null
_PERIODS_IN_PIECE = 1500
_SECONDS_BETWEEN_WRITES = 1.0

_Cell = tuple[str | int, ...]  # the users' zone, the grid's zone, and the four charges


def fill(database: Database, periods: Sequence[Record], zoning: Zoning, seconds: float) -> int:
    """Works out missing matrices for about that long, and at least one. Gives how many are left."""
    with database.reading() as connection:
        missing = list(_missing(connection, periods, zoning))
    deadline = time.monotonic() + seconds
    while missing:
        worked_out: dict[int, list[_Cell]] = {}
        write_at = min(time.monotonic() + _SECONDS_BETWEEN_WRITES, deadline)
        while missing and not (worked_out and time.monotonic() >= write_at):
            record = missing.pop()
            worked_out[record.number] = _cells(database, record, zoning)
        _keep(database, worked_out, _key(zoning))
        if time.monotonic() >= deadline:
            break
    return len(missing)


def payments(connection: Connection, periods: Sequence[Record], zoning: Zoning) -> list[Payment]:
    """Summed over periods whose matrices are all there, in order of the zones."""
    column, numbers = zone_charges.c, defaultdict(list)
    for record in periods:
        numbers[Currency(record.currency, record.decimals)].append(record.number)
    pair = (column.user_zone, column.grid_zone)
    query = select(*pair, *(func.sum(column[charge]) for charge in CHARGES)).group_by(*pair)
    sums: dict[tuple[str, str, Currency], tuple[int, ...]] = defaultdict(
        lambda: (0,) * len(CHARGES)
    )
    for currency, alike in numbers.items():
        for piece in pieces(alike, _PERIODS_IN_PIECE):
            within = query.where(column.settlement.in_(piece), column.zoning == _key(zoning))
            for user, grid, *minor in connection.execute(within):
                key = (user, grid, currency)
                sums[key] = tuple(map(add, sums[key], map(int, minor)))
    order = sorted(sums, key=pair_order)
    return [Payment(key[0], key[1] or None, key[2], sums[key]) for key in order]


def _missing(connection: Connection, periods: Sequence[Record], zoning: Zoning) -> Iterator[Record]:
    column, kept = zone_matrices.c, set[int]()
    query = select(column.settlement).where(column.zoning == _key(zoning))
    for piece in pieces([record.number for record in periods], _PERIODS_IN_PIECE):
        kept.update(connection.scalars(query.where(column.settlement.in_(piece))))
    return (record for record in periods if record.number not in kept)


def _cells(database: Database, record: Record, zoning: Zoning) -> list[_Cell]:
    statement = open_statement(database, record.id)
    try:
        zones = zones_of(statement.point.network, zoning)
        matrix = zone_matrix(Explanation(statement), zones)
    except SettlementError as error:
        detail = f"In '{record.id}', from {time_text(record.period_start)}: {error.detail}"
        raise SettlementError(error.code, detail) from None
    minor = np.stack([matrix[charge].minor for charge in CHARGES], axis=-1)
    names = [*zones.names.id, _NO_GRID]
    pairs = np.argwhere(minor.any(axis=-1)).tolist()
    return [(names[user], names[grid], *minor[user, grid].tolist()) for user, grid in pairs]


def _keep(database: Database, worked_out: dict[int, list[_Cell]], zoning: str) -> None:
    with database.writing() as connection:
        # Another request may have got there first. In one order, two cannot wait on each other.
        rows = [
            (number, zoning, *cell)
            for number in sorted(worked_out)
            if insert_if_absent(connection, zone_matrices, settlement=number, zoning=zoning)
            for cell in worked_out[number]
        ]
        if rows:
            insert_many(connection, zone_charges, rows)


def _key(zoning: Zoning) -> str:
    return f"{zoning.by} {zoning.unzoned}"

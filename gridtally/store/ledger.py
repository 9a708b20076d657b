"""Each period's money by participant and by owner, in rows that the database can add up.

Rows never change. What is in force follows from their settlement: succeeded, and not superseded.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import chain
from typing import Any

import numpy as np
from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    Table,
    and_,
    exists,
    func,
    insert,
    literal,
    select,
)

from gridtally.billing.earnings import EARNED, earnings
from gridtally.billing.explain import Explanation
from gridtally.billing.money import Currency
from gridtally.billing.spans import Span, gaps_in
from gridtally.billing.statement import Statement
from gridtally.billing.submission import MAX_PERIOD_MINUTES
from gridtally.formats.fields import time_text
from gridtally.grid.network import natural_key
from gridtally.methods.method import CHARGES, ChargeName
from gridtally.store import tables
from gridtally.store.subjects import Record
from gridtally.store.tables import Status, settlements

NO_OWNER = ""  # no id is empty, and a key cannot be null
_PERIODS_IN_PIECE = 1500

IN_FORCE = and_(
    settlements.c.status == Status.SUCCEEDED,
    settlements.c.superseded_by.is_(None),
    ~settlements.c.draft,
)


@dataclass(frozen=True)
class Book:
    table: Table
    party: str  # the name of the column that says whose money it is
    charges: tuple[ChargeName, ...]


CHARGED = Book(tables.charges, "participant", CHARGES)
EARNINGS = Book(tables.earnings, "owner", EARNED)


@dataclass(frozen=True)
class Line:
    party: str
    currency: Currency
    minor: tuple[int, ...]  # in the order of its book's charges
    periods: int
    settlement: int  # its number where lines are by period, or else 0


def entries(statement: Statement) -> dict[Book, list[tuple[Any, ...]]]:
    participants = statement.submission.participants
    charged = np.transpose([participants.total(statement.charges[c].billed) for c in CHARGES])
    earned = earnings(Explanation(statement))
    return {
        CHARGED: [(n, *row) for n, row in zip(participants.id, charged.tolist(), strict=True)],
        EARNINGS: [(owner or NO_OWNER, *row) for owner, row in earned.items()],
    }


def post(connection: Connection, number: int, by_book: dict[Book, list[tuple[Any, ...]]]) -> None:
    for book, rows in by_book.items():
        names = ("settlement", book.party, *book.charges)
        if rows:
            values = [dict(zip(names, (number, *row), strict=True)) for row in rows]
            connection.execute(insert(book.table), values)


def touching(span: Span, market: str | None) -> list[ColumnElement[bool]]:
    """The settlements that cover any of a span."""
    column = settlements.c
    return [
        *([] if market is None else [column.market == market]),
        column.period_start > span.start - timedelta(minutes=MAX_PERIOD_MINUTES),
        column.period_start < span.end,
        column.period_end > span.start,
    ]


def periods_in_force(connection: Connection, span: Span, market: str | None) -> Sequence[Record]:
    names = ("number", "id", "market", "period_start", "period_end")
    query = select(*settlements.c[names]).where(IN_FORCE, *touching(span, market))
    return connection.execute(query).all()


def markets(connection: Connection, participant: str | None) -> list[str]:
    """Those that have had more than drafts, or that have ever charged this participant."""
    used = ~settlements.c.draft if participant is None else has_charged(participant)
    name = tables.markets.c.name
    return sorted(
        connection.scalars(select(name).where(exists().where(settlements.c.market == name, used)))
    )


def has_charged(participant: str) -> ColumnElement[bool]:
    column = tables.charges.c
    return (
        exists()
        .where(column.settlement == settlements.c.number, column.participant == participant)
        .correlate(settlements)
    )


def gaps(
    span: Span, in_force: Iterable[Record], markets: Sequence[str | None]
) -> list[dict[str, Any]]:
    covered = defaultdict(list)
    for record in in_force:
        covered[record.market].append(Span(record.period_start, record.period_end))
    return [
        {"market": market, "start": time_text(gap.start), "end": time_text(gap.end)}
        for market in markets
        for gap in gaps_in(span, covered[market])
    ]


def sums(
    book: Book, party: str | None, sign: Any = None, *, by_period: bool = False
) -> Select[*tuple[Any, ...]]:
    """By party and currency. The caller says over which settlements, and `lines` runs it."""
    column = book.table.c
    amounts = (column[name] if sign is None else column[name] * sign for name in book.charges)
    keys = (column[book.party], settlements.c.currency, settlements.c.decimals)
    period: list[Any] = [settlements.c.number] if by_period else []
    query = (
        select(*keys, func.count(), *map(func.sum, amounts), *(period or [literal(0)]))
        .join_from(settlements, book.table)
        .group_by(*keys, *period)
    )
    return query if party is None else query.where(column[book.party] == party)


def lines(
    connection: Connection, book: Book, queries: Iterable[Select[*tuple[Any, ...]]]
) -> list[Line]:
    """The queries' sums together, in an order that owes nothing to the database's collation."""
    found: dict[tuple[Any, ...], list[int]] = defaultdict(lambda: [0] * (len(book.charges) + 1))
    for row in chain.from_iterable(map(connection.execute, queries)):
        *amounts, settlement = row[3:]
        key = (*row[:3], settlement)
        found[key] = [so_far + int(more) for so_far, more in zip(found[key], amounts, strict=True)]
    together = (
        Line(party, Currency(code, decimals), tuple(minor), periods, settlement)
        for (party, code, decimals, settlement), (periods, *minor) in found.items()
    )
    return sorted(together, key=lambda x: (x.settlement, natural_key(x.party), x.currency.code))


def summed(
    connection: Connection, book: Book, numbers: list[int], party: str | None, *, by_period: bool
) -> list[Line]:
    """Over these settlements. A database may sort what it groups, so pieces keep it linear."""
    query, numbers = sums(book, party, by_period=by_period), sorted(numbers)
    pieces = (numbers[i : i + _PERIODS_IN_PIECE] for i in range(0, len(numbers), _PERIODS_IN_PIECE))
    number = book.table.c.settlement
    queries = (
        query.where(number.between(p[0], p[-1]), settlements.c.number.in_(p)) for p in pieces
    )
    return lines(connection, book, queries)

"""Totals by UTC day and hour, changed in the transaction that puts a period in or out of force.

A total is the sum of its rows, and usually has one. A writer takes the rows that no other writer
holds, and puts their sum and its own periods in their place. So no writer ever waits for another.
Each row lists the periods that it holds, so a reader can use it for any set of periods.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, bindparam, delete, insert, select

from gridtally.billing.money import Currency
from gridtally.store.billing.accounts import NO_ACCOUNTS, Accounts, pack_accounts, unpack_accounts
from gridtally.store.billing.bills import open_bill
from gridtally.store.billing.books import BOOKS, CHARGED, EARNINGS, Book
from gridtally.store.database.connection import Record, before_commit
from gridtally.store.database.tables import totals
from gridtally.store.forms.bill import Bill
from gridtally.store.forms.columns import compress, decompress

DAY, HOUR = 1440, 60  # in minutes

# Hours serve the ends of a span in another time zone. Longer periods are few enough to open.
_LONGEST_IN_HOURS = timedelta(minutes=15)
_BOOKS_IN_HOURS = (CHARGED, EARNINGS)
_EPOCH, _TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)

_FREE = select(totals.c.number).where(
    totals.c.market == bindparam("market"),
    totals.c.minutes == bindparam("minutes"),
    totals.c.start.in_(bindparam("starts", expanding=True)),
)
_TAKE = (
    delete(totals)
    .where(totals.c.number.in_(_FREE.with_for_update(skip_locked=True)))
    .returning(totals)
)


class Key(NamedTuple):
    """As columns of `totals`."""

    market: str
    minutes: int
    start: datetime
    book: str
    currency: str
    decimals: int

    @classmethod
    def of(cls, row: Record) -> "Key":
        return cls(*(getattr(row, name) for name in cls._fields))


@dataclass
class Total:
    """All of it adds up, and a period that is taken out counts as −1."""

    accounts: Accounts = NO_ACCOUNTS
    periods: Counter[int] = field(default_factory=Counter)  # by settlement number
    edges: Counter[int] = field(default_factory=Counter)  # by tick: periods begun, less ended

    @classmethod
    def of(cls, row: Record) -> "Total":
        accounts = unpack_accounts(row.parties, row.figures)
        return cls(accounts, unpack_counts(row.periods), unpack_counts(row.edges))

    def add(self, other: "Total", sign: int = 1) -> None:
        self.accounts = self.accounts.plus(other.accounts, sign)
        for own, more in ((self.periods, other.periods), (self.edges, other.edges)):
            (own.update if sign > 0 else own.subtract)(more)

    def __bool__(self) -> bool:
        return bool(self.accounts) or any(self.periods.values()) or any(self.edges.values())


Postings = Mapping[Key, Total]


def postings(record: Record, bill: Bill) -> Postings:
    """What a period in force adds to the totals."""
    start, currency = record.period_start, bill.currency
    periods = Counter([record.number])
    edges = Counter({_tick(start): 1, _tick(record.period_end): -1})
    is_short = record.period_end - start <= _LONGEST_IN_HOURS
    found = {}
    for book in BOOKS:
        total = Total(book.accounts(bill), periods, edges)
        for minutes in (DAY, HOUR) if is_short and book in _BOOKS_IN_HOURS else (DAY,):
            found[key_of(record.market, minutes, start, book, currency)] = total
    return found


def key_of(market: str, minutes: int, time: datetime, book: Book, currency: Currency) -> Key:
    return Key(market, minutes, floor(time, minutes), book.party, currency.code, currency.decimals)


def put_in(connection: Connection, period: Postings) -> None:
    """A transaction's periods are written together, at its end."""
    before_commit(connection, _write, (period, 1))


def take_out(connection: Connection, record: Record) -> None:
    """A settlement that has just left force."""
    before_commit(connection, _write, (postings(record, open_bill(connection, record.number)), -1))


def add_up(signed: Iterable[tuple[Postings, int]]) -> dict[Key, Total]:
    sums: dict[Key, Total] = {}
    for period, sign in signed:
        for key, total in period.items():
            sums.setdefault(key, Total()).add(total, sign)
    return sums


def store(connection: Connection, sums: Postings) -> None:
    """As new rows."""
    if rows := [_row(key, total) for key, total in sums.items() if total]:
        connection.execute(insert(totals), rows)


def floor(time: datetime, minutes: int) -> datetime:
    """The start of its UTC day or hour."""
    return time - (time - _EPOCH) % timedelta(minutes=minutes)


def unpack_counts(packed: bytes) -> Counter[int]:
    return Counter(dict(zip(*orjson.loads(decompress(packed)), strict=True)))


def covered(edges: Mapping[int, int]) -> Iterator[tuple[datetime, datetime]]:
    """From and to, wherever a period is in force."""
    depth, began = 0, 0
    for tick in sorted(edges):
        if not depth:
            began = tick
        depth += edges[tick]
        if not depth and began != tick:
            yield _EPOCH + began * _TICK, _EPOCH + tick * _TICK


def _write(connection: Connection, signed: Sequence[tuple[Postings, int]]) -> None:
    sums, starts = add_up(signed), dict[tuple[str, int], set[datetime]]()
    for key in sums:
        starts.setdefault((key.market, key.minutes), set()).add(key.start)
    for (market, minutes), own in starts.items():
        wanted = {"market": market, "minutes": minutes, "starts": list(own)}
        for row in connection.execute(_TAKE, wanted).all():
            taken = Total.of(row)
            taken.add(sums.get(key := Key.of(row), Total()))
            sums[key] = taken
    store(connection, sums)


def _row(key: Key, total: Total) -> dict[str, Any]:
    parties, figures = pack_accounts(total.accounts)
    counts = {"periods": _pack_counts(total.periods), "edges": _pack_counts(total.edges)}
    return key._asdict() | counts | {"parties": parties, "figures": figures}


def _pack_counts(counts: Mapping[int, int]) -> bytes:
    kept = {each: count for each, count in counts.items() if count}
    return compress(orjson.dumps([list(kept), list(kept.values())]))


def _tick(time: datetime) -> int:
    return (time - _EPOCH) // _TICK

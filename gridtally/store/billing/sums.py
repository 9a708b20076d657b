"""Exact sums over periods: from the stored totals where they fit, and else from the bills."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Connection, bindparam, select

from gridtally.billing.money import Currency
from gridtally.billing.spans import Grouping, Span, group_of
from gridtally.billing.summed_doubt import ADDENDS
from gridtally.grid.model.network import natural_key
from gridtally.store.billing.accounts import NO_ACCOUNTS, PERIODS, Accounts, unpack_accounts
from gridtally.store.billing.bills import open_bills
from gridtally.store.billing.books import Book
from gridtally.store.billing.ledger import IN_FORCE, LONGEST_PERIOD
from gridtally.store.billing.totals import DAY, HOUR, covered, floor, unpack_counts
from gridtally.store.database.connection import Record, pieces
from gridtally.store.database.tables import settlements, totals

_TOTALS_AT_ONCE = 32
_LEAST_STEP = timedelta(minutes=1)  # where clocks go back over midnight, a day returns
# A total is used if it holds this many wanted periods for each that must be taken out again.
_WANTED_FOR_A_STRAY = 8
_MOST_KEPT, _IDS_AT_ONCE = 32, 1000

_ROWS = select(*totals.c["currency", "decimals", "parties", "figures"])
_BY_NUMBER = _ROWS.where(totals.c.number.in_(bindparam("numbers", expanding=True)))
_BY_START = _ROWS.add_columns(totals.c.periods).where(
    *(totals.c[name] == bindparam(name) for name in ("market", "minutes", "book")),
    totals.c.start.in_(bindparam("starts", expanding=True)),
)


@dataclass(frozen=True)
class Line:
    party: str
    currency: Currency
    minor: tuple[int, ...]  # in the order of its book's charges
    wh: tuple[int, ...]  # and of its energies
    periods: int


@dataclass(frozen=True, eq=False)
class Block:
    """Lines that follow each other, in one currency."""

    currency: Currency
    parties: list[str]
    figures: NDArray[Any]  # the count of periods and the book's `summed`, × parties
    doubt: NDArray[Any]  # ADDENDS × parties


@dataclass
class Sums:
    """Of one book, for one party or for all."""

    book: Book
    party: str | None = None
    of_run: bool = False  # then the same periods are asked for again, by page and by participant
    by_currency: dict[Currency, Accounts] = field(default_factory=dict)

    def add(self, currency: Currency, accounts: Accounts, sign: int = 1) -> None:
        more = accounts if self.party is None else accounts.only(self.party)
        self.by_currency[currency] = self.by_currency.get(currency, NO_ACCOUNTS).plus(more, sign)

    def add_periods(self, connection: Connection, records: Sequence[Record]) -> None:
        """Any that have a statement, whether or not they are in force."""
        left = Counter(record.number for record in records)
        for minutes in (DAY, HOUR):
            wanted = [record for record in records if left[record.number] > 0]
            for row in self._totals_near(connection, wanted, minutes):
                held = unpack_counts(row.periods)
                strays = sum(left[number] != count for number, count in held.items())
                if held and strays * _WANTED_FOR_A_STRAY <= len(held) - strays:
                    self.add_total(row)
                    left.subtract(held)
        counts = {number: count for number, count in left.items() if count}
        if not (self.of_run and counts):
            self.add_bills(connection, counts)
            return
        for currency, accounts in _of_everyone(connection, self.book, counts).by_currency.items():
            self.add(currency, accounts)

    def add_bills(self, connection: Connection, counts: Mapping[int, int]) -> None:
        """By settlement number: how often to add its bill, or to take it off."""
        for number, bill in open_bills(connection, counts):
            accounts = self.book.accounts(bill)
            for _ in range(abs(counts[number])):
                self.add(bill.currency, accounts, counts[number])

    def add_total(self, row: Record) -> None:
        self.add(Currency(row.currency, row.decimals), unpack_accounts(row.parties, row.figures))

    def reverse(self, other: "Sums") -> None:
        """Its figures are taken off, but its periods count like any others."""
        for currency, accounts in other.by_currency.items():
            self.add(currency, accounts, -1)
            twice = Accounts(accounts.parties, (PERIODS,), 2 * accounts.table((PERIODS,)))
            self.add(currency, twice)

    def only(self, party: str) -> "Sums":
        own = Sums(self.book, party)
        for currency, accounts in self.by_currency.items():
            own.add(currency, accounts)
        return own

    def __len__(self) -> int:
        """Its count of lines."""
        return sum(len(accounts.in_order()) for accounts in self.by_currency.values())

    def lines(self) -> list[Line]:
        """By party and currency."""
        split = len(self.book.charges)
        return [
            Line(party, block.currency, tuple(own[:split]), tuple(own[split:]), periods)
            for block in self.blocks(0, None)
            for party, (periods, *own) in zip(block.parties, block.figures.T.tolist(), strict=True)
        ]

    def blocks(self, first: int, most: int | None) -> Iterator[Block]:
        """Some of the lines, by column. One currency takes one block."""
        page = slice(first, None if most is None else first + most)
        held = {currency: accounts.in_order() for currency, accounts in self.by_currency.items()}
        runs = [(currency, rows[page]) for currency, rows in held.items()]
        if len(held) > 1:
            mixed = sorted(((c, row) for c, rows in held.items() for row in rows), key=self._place)
            runs = [
                (currency, np.array([row for _, row in run]))
                for currency, run in groupby(mixed[page], itemgetter(0))
            ]
        tables = {c: own.table((PERIODS, *self.book.summed)) for c, own in self.by_currency.items()}
        doubts = {c: own.table(ADDENDS) for c, own in self.by_currency.items()}
        for currency, rows in runs:
            names = self.by_currency[currency].parties
            parties = [names[row].rpartition("\0")[2] for row in rows.tolist()]
            yield Block(currency, parties, tables[currency][:, rows], doubts[currency][:, rows])

    def _place(self, line: tuple[Currency, int]) -> tuple[tuple[str, str], str, int]:
        currency, row = line
        party = self.by_currency[currency].parties[row]
        return natural_key(party), currency.code, currency.decimals

    def _totals_near(
        self, connection: Connection, records: Iterable[Record], minutes: int
    ) -> Iterator[Record]:
        """Those of the days or hours in which several of these start."""
        blocks = Counter((record.market, floor(record.period_start, minutes)) for record in records)
        starts = defaultdict(list)
        for (market, start), count in blocks.items():
            if count > 1:
                starts[market].append(start)
        for market, own in starts.items():
            for piece in pieces(own, _TOTALS_AT_ONCE):
                wanted = {"market": market, "minutes": minutes, "book": self.book.party}
                yield from connection.execute(_BY_START, wanted | {"starts": piece}).all()


@dataclass(frozen=True)
class Days:
    """The days of a span that have periods in force. Its connection must be a snapshot."""

    connection: Connection
    book: Book
    markets: Sequence[str] | None  # None for all
    rows: Sequence[Record]  # of `totals`, without their figures

    @classmethod
    def of(
        cls, connection: Connection, book: Book, span: Span, markets: Sequence[str] | None
    ) -> "Days":
        """With the days before it, on which a period that reaches into it may have started."""
        column = totals.c
        query = select(*column["number", "market", "start", "edges"]).where(
            column.minutes == DAY,
            column.book == book.party,
            column.start >= floor(span.start - LONGEST_PERIOD, DAY),
            column.start < span.end,
            *_among(column.market, markets),
        )
        return cls(connection, book, markets, connection.execute(query).all())

    def covered(self) -> dict[str, list[Span]]:
        """By market."""
        edges: dict[str, Counter[int]] = defaultdict(Counter)
        for row in self.rows:
            edges[row.market].update(unpack_counts(row.edges))
        return {market: [Span(*each) for each in covered(own)] for market, own in edges.items()}

    def groups(self, span: Span, grouping: Grouping, zone: ZoneInfo) -> list[tuple[Span, str]]:
        """The local days or months that may have periods, cut to the span, with their names."""
        found = set()
        for start in {row.start for row in self.rows}:
            day = Span(start, start + timedelta(minutes=DAY)).within(span)
            reached = day.start
            while reached < day.end:
                group, name = group_of(reached, grouping, zone)
                found.add((group.within(span), name))
                reached = max(group.end, reached + _LEAST_STEP)
        return sorted(found)

    def sums(self, span: Span, party: str | None) -> Sums:
        """Of the periods that start in a part of the span. Whole days are never listed."""
        sums, whole, parts = Sums(self.book, party), [], set()
        for row in self.rows:
            day = Span(row.start, row.start + timedelta(minutes=DAY))
            if (part := day.within(span)) == day:
                whole.append(row.number)
            elif part.start < part.end:
                parts.add(part)
        for piece in pieces(whole, _TOTALS_AT_ONCE):
            for row in self.connection.execute(_BY_NUMBER, {"numbers": piece}).all():
                sums.add_total(row)
        sums.add_periods(self.connection, [r for part in parts for r in self._starting_in(part)])
        return sums

    def _starting_in(self, span: Span) -> Sequence[Record]:
        column = settlements.c
        within = (column.period_start >= span.start, column.period_start < span.end)
        query = select(*column["number", "market", "period_start"]).where(IN_FORCE, *within)
        return self.connection.execute(query.where(*_among(column.market, self.markets))).all()


_kept: dict[tuple[Book, frozenset[tuple[str, int]]], Sums] = {}


def _of_everyone(connection: Connection, book: Book, counts: Mapping[int, int]) -> Sums:
    """The sum of these bills, which is kept, since no bill changes.

    They are known by id: another database, or a restored one, gives its numbers to other bills.
    """
    column = settlements.c
    ids = frozenset(
        (name, counts[number])
        for piece in pieces(list(counts), _IDS_AT_ONCE)
        for number, name in connection.execute(
            select(column.number, column.id).where(column.number.in_(piece))
        )
    )
    if (sums := _kept.get((book, ids))) is None:
        (sums := Sums(book)).add_bills(connection, counts)
        _kept[book, ids] = sums
        for oldest in list(_kept)[:-_MOST_KEPT]:
            _kept.pop(oldest, None)  # another thread may have been first
    return sums


def signed_sums(connection: Connection, book: Book, signed: Iterable[tuple[Record, int]]) -> Sums:
    """Of settlements that are billed, with 1, or reversed, with -1."""
    billed, reversals = Sums(book, of_run=True), Sums(book, of_run=True)
    by_sign = defaultdict(list)
    for record, sign in signed:
        by_sign[sign].append(record)
    billed.add_periods(connection, by_sign[1])
    reversals.add_periods(connection, by_sign[-1])
    billed.reverse(reversals)
    return billed


def totals_of(lines: Iterable[Line]) -> dict[str, str]:
    """By currency."""
    minor, sums = Counter[Currency](), defaultdict[str, Decimal](Decimal)
    for line in lines:
        minor[line.currency] += sum(line.minor)
    for currency, total in minor.items():
        sums[currency.code] += Decimal(currency.text(total))
    return {code: f"{total:f}" for code, total in sums.items()}


def _among(market: ColumnElement[str], markets: Sequence[str] | None) -> list[ColumnElement[bool]]:
    return [] if markets is None else [market.in_(markets)]

"""Sums over many periods, from the latest succeeded revision of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, get_args
from zoneinfo import ZoneInfo

import orjson
from flask import Response
from sqlalchemy import Connection

from gridtally.billing.spans import Grouping, Span, group_of
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.inputs.validation.fields import Choice, Id, time_text
from gridtally.reports.sheet import Row
from gridtally.store.access.keys import Role
from gridtally.store.billing import ledger
from gridtally.store.billing.books import CHARGED, EARNINGS, Book
from gridtally.store.billing.sums import Days, Sums
from gridtally.store.database.connection import Record
from service.api.charges.schemas import ChargesPage, EarningsPage
from service.api.common.records import block_columns, block_rows
from service.api.common.schemas import Gap
from service.api.common.shapes import page
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import own_markets, require_market
from service.http.paging import PageQuery, Paging, csv_response, page_by_position, rows_response
from service.http.privacy import own_participant
from service.http.routing import Blueprint, MarketIn, json_response, returns
from service.http.span_query import SpanSchema

routes = Blueprint("Charges", __name__, url_prefix="/v1", description=__doc__)

_GROUP_COLUMNS = {
    None: [],
    "period": ["start", "end", "market", "settlement"],
    "day": ["day", "start", "end"],
    "month": ["month", "start", "end"],
}
_ROWS_IN_GROUP = 2**24
_AS_CSV = "As CSV, the header `Gridtally-Gaps` counts the gaps."

# Its span, and its parts' own columns and sums, which are worked out only if they are read.
_Group = tuple[Span, Iterator[tuple[Row, Sums]]]


class GapsQuery(SpanSchema, PageQuery):
    market = Id("By default, all of them together.", load_default=None)


class SumsQuery(GapsQuery):
    group_by = Choice(get_args(Grouping), "By default, one sum for the span.", load_default=None)


class ChargesQuery(SumsQuery):
    participant = Id(load_default=None)


class EarningsQuery(SumsQuery):
    owner = Id(load_default=None)


@routes.operation(
    "GET /charges",
    {200: returns(_AS_CSV, ChargesPage, csv=True)},
    roles=(Role.BILLING, Role.PARTICIPANT),
    market=MarketIn.VIEW,
    query=ChargesQuery,
)
def list_charges(participant: str | None, paging: Paging, **asked: Any) -> Response:
    """What each participant owes

    Never from a draft or a void. Look at `gaps`: a missing hour is not a free one.
    """
    return _respond(_Question(CHARGED, own_participant(participant), **asked), paging)


@routes.operation(
    "GET /earnings",
    {200: returns(_AS_CSV, EarningsPage, csv=True)},
    roles=(Role.BILLING,),
    market=MarketIn.VIEW,
    query=EarningsQuery,
)
def list_earnings(owner: str | None, paging: Paging, **asked: Any) -> Response:
    """What each branch owner earns from the TRM and cost charges"""
    return _respond(_Question(EARNINGS, owner, **asked), paging)


@routes.operation(
    "GET /gaps",
    {200: returns("By market, earliest first.", page(Gap), csv=True)},
    roles=(Role.BILLING, Role.SUBMITTER, Role.PARTICIPANT),
    market=MarketIn.VIEW,
    query=GapsQuery,
)
def list_gaps(span: Span, market: str | None, timezone: ZoneInfo, paging: Paging) -> Response:
    """The spans with no succeeded settlement"""
    with context().database.snapshot() as connection:
        days = Days.of(connection, CHARGED, span, _markets_to_read(connection, market))
        gaps = _gaps(days, span, market, own_participant(None))
    return rows_response(["market", "start", "end"], gaps, paging)


@dataclass(frozen=True)
class _Question:
    book: Book
    party: str | None
    span: Span
    market: str | None
    group_by: Grouping | None
    timezone: ZoneInfo

    def rows(self, days: Days, first: int, most: int | None) -> Iterator[tuple[int, Row]]:
        """From position `first` on. A position is its group's start, and its place in that."""
        for group, parts in self._periods(days) if self.group_by == "period" else self._spans(days):
            position = int((group.start - self.span.start).total_seconds()) * _ROWS_IN_GROUP
            if position + _ROWS_IN_GROUP <= first:
                continue
            for columns, sums in parts:
                skipped = max(first - position, 0)
                blocks = sums.blocks(skipped, most)
                rows = chain.from_iterable(block_rows(self.book, b, columns) for b in blocks)
                yield from enumerate(rows, position + skipped)
                position += len(sums)

    def _spans(self, days: Days) -> Iterator[_Group]:
        def summed(group: Span, columns: Row) -> Iterator[tuple[Row, Sums]]:
            yield columns, days.sums(group, self.party)

        if self.group_by is None:
            yield self.span, summed(self.span, {})
            return
        for group, name in days.groups(self.span, self.group_by, self.timezone):
            yield group, summed(group, {self.group_by: name} | _ends(group))

    def _periods(self, days: Days) -> Iterator[_Group]:
        def summed(group: Span, records: list[Record]) -> Iterator[tuple[Row, Sums]]:
            for record in sorted(records, key=lambda record: record.market):
                (sums := Sums(self.book, self.party)).add_periods(days.connection, [record])
                own = {"market": record.market, "settlement": record.id}
                yield _ends(Span(group.start, record.period_end)) | own, sums

        by_start = defaultdict(list)
        touching = ledger.periods_in_force(days.connection, self.span, days.markets)
        for record in ledger.starting_in(self.span, touching):
            by_start[group_of(record.period_start, "period", self.timezone)[0]].append(record)
        return ((group, summed(group, by_start[group])) for group in sorted(by_start))


def _ends(span: Span) -> Row:
    return {"start": time_text(span.start), "end": time_text(span.end)}


def _respond(asked: _Question, paging: Paging) -> Response:
    book, party, limit, database = asked.book, asked.party, paging.limit, context().database

    def gaps_then_rows(first: int, most: int | None) -> Iterator[Any]:
        """From one snapshot, so that a period is always either in the sums or in a gap."""
        with database.snapshot() as connection:
            days = Days.of(connection, book, asked.span, _markets_to_read(connection, asked.market))
            yield _gaps(days, asked.span, asked.market, party if book is CHARGED else None)
            yield from asked.rows(days, first, most)

    found = gaps_then_rows(0, None) if paging.is_csv else gaps_then_rows(paging.start, limit + 1)
    gaps = next(found)
    if paging.is_csv:
        header = [*_GROUP_COLUMNS[asked.group_by], *block_columns(book)]
        response = csv_response(header, (row for _, row in found))
        response.headers["Gridtally-Gaps"] = str(len(gaps))
        return response
    with in_bulk():
        items, next_page = page_by_position(found, paging)
    return json_response(orjson.dumps({"items": items, "next": next_page, "gaps": gaps}))


def _markets_to_read(connection: Connection, market: str | None) -> Sequence[str] | None:
    """To a participant, a market that has never charged it looks like one that does not exist."""
    if not market:
        return caller().markets
    require_market(market)
    own = caller().participant
    return [] if own and market not in ledger.markets(connection, own) else [market]


def _gaps(days: Days, span: Span, market: str | None, participant: str | None) -> list[Row]:
    markets: Sequence[str | None] = (
        [market] if market else own_markets(ledger.markets(days.connection, participant))
    )
    return ledger.gaps_between(span, days.covered(), markets or [None])

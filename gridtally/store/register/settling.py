"""Choosing the periods to settle, under their market's lock, and making a batch of them.

The batch stores no input, only the register's version, from which a worker resolves each period.
A period counts as settling from that moment, so a second call finds nothing left to do.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import orjson
from sqlalchemy import Connection, func, select

from gridtally.diagnostics import Notice
from gridtally.inputs.decoding.json_text import write_json
from gridtally.inputs.tables.companions.spans import Span
from gridtally.limits import LimitError, limits
from gridtally.market.clock import seconds_of
from gridtally.market.period_input import ESTIMATE_REACH, NO_READINGS, estimate_sources
from gridtally.market.states import PeriodStatus, State
from gridtally.store.database import lookup, register_tables
from gridtally.store.database.columns import now
from gridtally.store.database.connection import insert_many
from gridtally.store.database.register_tables import period_requests
from gridtally.store.database.tables import PENDING, batches
from gridtally.store.queue import jobs
from gridtally.store.register import calendar, entries, inputs, markets
from gridtally.store.register.calendar import Page
from gridtally.store.register.markets import Market
from gridtally.store.register.previews import Preview
from gridtally.store.register.refreshing import Refresh, announce_stale
from gridtally.store.settlements import batches as batch_store

_PAGE_PERIODS = 5000


@dataclass(frozen=True)
class SettleRequest:
    span: Span
    run: str | None = None
    preview: bool = False
    include: Collection[str] = ()
    previewed: str | None = None  # the batch whose periods, and no others, are to be settled


class Queued(NamedTuple):
    batch_id: str
    job: jobs.Job | None  # to publish once this has committed; None if no work was added
    starts: Sequence[int] = ()  # of the periods that were added


class _Due(NamedTuple):
    start: int
    key: str
    revises: str | None = None
    reasons: Sequence[Notice] = ()


def settle(connection: Connection, market: Market, request: SettleRequest, caller: str) -> Queued:
    """With nothing to do, it gives the batch that is at work in the span, or else an empty one."""
    _add_periods_to_estimate(connection, market, request.span)
    starts = calendar.starts_in(connection, market.name, request.span)
    due = [
        _due(start, key, status)
        for start, key, status in _settleable(connection, market, starts)
        if _is_wanted(status, request.include)
    ]
    if request.previewed:
        preview = Preview.named(connection, market.name, request.previewed)
        planned = {each.start: (each.key, each.revises) for each in due}
        if planned != preview.plan and (earlier := preview.carried_out_by(connection)):
            return Queued(earlier, None)
        preview.require_same(planned)
    if len(due) > limits().max_batch_periods:
        raise LimitError("Too many periods are due. Settle a shorter span.", "max_batch_periods")
    if not (due or request.preview) and (
        at_work := _batch_at_work(connection, market, request.span)
    ):
        return Queued(at_work, None)
    return _queue(connection, market, due, request, caller)


def settle_unasked(
    connection: Connection, market: Market, starts: Iterable[int], caller: str
) -> Queued | None:
    """With `auto_settle`: those that are ready, unless a warning or a cancel holds them."""
    due = [
        _Due(start, key)
        for start, key, status in _settleable(
            connection, market, starts if market.auto_settle else ()
        )
        if status.state is State.READY and not status.reasons
    ]
    return _queue(connection, market, due, SettleRequest(Span()), caller) if due else None


def follow_up(connection: Connection, batch_id: str) -> Queued | None:
    """For a batch that has just ended: what changed while its periods were settling."""
    own = select(period_requests).where(period_requests.c.batch_id == batch_id)
    first = connection.execute(own.limit(1)).first()
    if first is None or first.is_preview:
        return None
    batch = lookup.get(connection, batches, batch_id)
    market = markets.lock(connection, batch.market)
    if inputs.current_version(connection, market.name) == (first.last_entry, first.last_delivery):
        return None
    requests = {row.start: row for row in connection.execute(own)}
    changed = []
    for start, key, status in _statuses(connection, market, requests):
        if key != requests[start].input_key:
            changed.append(start)
            is_own = status.settlement and status.settlement.id == requests[start].settlement_id
            if status.state is State.STALE and is_own:
                announce_stale(connection, market.name, start, status)
    return settle_unasked(connection, market, changed, batch.submitted_by)


def overtaken(connection: Connection, batch_id: str) -> int:
    """How many of a batch's periods have another input by now."""
    asked, known = period_requests.c, register_tables.calendar.c
    same_period = (known.market == batches.c.market) & (known.start == asked.start)
    query = select(func.count()).select_from(period_requests).join(batches)
    query = query.join(register_tables.calendar, same_period).where(asked.batch_id == batch_id)
    return connection.execute(
        query.where(known.input_key.is_distinct_from(asked.input_key))
    ).scalar_one()


def _statuses(
    connection: Connection, market: Market, starts: Iterable[int]
) -> Iterator[tuple[int, str | None, PeriodStatus]]:
    for run in inputs.runs(starts, _PAGE_PERIODS):
        page = Page.of(connection, market, calendar.span_of(run))
        yield from ((start, page.known[start].key, page.status(start)) for start in run)


def _settleable(
    connection: Connection, market: Market, starts: Iterable[int]
) -> Iterator[tuple[int, str, PeriodStatus]]:
    return ((s, key, status) for s, key, status in _statuses(connection, market, starts) if key)


def _is_wanted(status: PeriodStatus, include: Collection[str]) -> bool:
    """Of a period that can be settled: one that is waiting then has its estimates."""
    if status.state is State.SETTLED:
        assert status.settlement is not None
        return status.is_direct and status.settlement.is_whole and "direct" in include
    return status.state in (State.READY, State.STALE, State.WAITING, *include)


def _due(start: int, key: str, status: PeriodStatus) -> _Due:
    holder = status.settlement
    if holder and holder.status == "succeeded" and holder.is_whole:
        causes = [r for r in status.reasons if r.code in ("entry", "delivery")]
        return _Due(start, key, holder.id, causes)
    return _Due(start, key)


def _queue(
    connection: Connection, market: Market, due: Sequence[_Due], request: SettleRequest, caller: str
) -> Queued:
    shared = write_json({"run": request.run, "draft": request.preview})
    batch_id, job = batch_store.add_periods(
        connection, market.name, shared, [None] * len(due), caller
    )
    version = inputs.current_version(connection, market.name)
    rows = [
        (batch_id, position, start, key, *version, request.preview, revises, _text(reasons), None)
        for position, (start, key, revises, reasons) in enumerate(due)
    ]
    if rows:
        insert_many(connection, period_requests, rows)
    return Queued(batch_id, job, [each.start for each in due])


def _text(reasons: Sequence[Notice]) -> str | None:
    return orjson.dumps(reasons).decode() if reasons else None


def _add_periods_to_estimate(connection: Connection, market: Market, span: Span) -> None:
    """Those with no delivery at all. One that has yet to end is not late, and is not estimated."""
    clock, ended = market.clock, market.clock.holding(seconds_of(now()))[0]
    standing = entries.standing(connection, market.name, span)
    if all(e.changes.fields.get("missing_readings") != "estimate" for e in standing.entries):
        return
    stored = calendar.starts_in(
        connection, market.name, Span(span.start - ESTIMATE_REACH, span.end)
    )
    following = {
        start
        for run in inputs.runs(stored)
        for start in clock.starts(
            max(run[0], span.start), min(run[-1] + ESTIMATE_REACH, span.end, ended)
        )
    }
    have = set(stored)
    Refresh(connection, market, lambda _: NO_READINGS).apply(
        [
            start
            for start in following - have
            if standing.at(start).missing_readings == "estimate"
            and have.intersection(estimate_sources(clock, start))
        ]
    )


def _batch_at_work(connection: Connection, market: Market, span: Span) -> str | None:
    at_work = (batches.c.market == market.name, batches.c.status.in_(PENDING))
    column = period_requests.c
    within = (column.start >= span.start, column.start < span.end, ~column.is_preview)
    query = select(batches.c.id).join(period_requests).where(*at_work, *within)
    newest: str | None = connection.scalar(query.order_by(batches.c.number.desc()).limit(1))
    return newest

"""What a billing run would hold if it were made now. A preview and a run both come from this."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, case, func, select

from gridtally.billing.invoice import REASONS
from gridtally.billing.spans import Span, group_of
from gridtally.diagnostics import Notice
from gridtally.inputs.tables.companions.spans import Span as SecondsSpan
from gridtally.inputs.validation.fields import time_text
from gridtally.market.clock import seconds_of
from gridtally.reports.sheet import Row
from gridtally.reports.statement import warning_documents
from gridtally.store.billing import ledger
from gridtally.store.billing.books import CHARGED
from gridtally.store.billing.sums import signed_sums, totals_of
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import PENDING, Status, billed, billing_runs, settlements
from gridtally.store.maintenance import restores
from gridtally.store.register import calendar

_BILLED = (
    select(func.coalesce(func.sum(billed.c.sign), 0))
    .where(billed.c.settlement == settlements.c.number)
    .scalar_subquery()
)
# 1 if a settlement is still to be billed, and -1 if it is to be reversed.
_DUE = case((ledger.IN_FORCE, 1), else_=0) - _BILLED
_WITH_DUE = select(settlements, ledger.IN_FORCE.label("in_force"), _DUE.label("due")).where(
    ~settlements.c.draft
)


@dataclass(frozen=True)
class RunRequest:
    """What a run is asked to bill."""

    market: str
    span: Span
    timezone: ZoneInfo  # where the months of earlier periods are counted
    include_earlier: bool

    def earlier_month(self, record: Record) -> str | None:
        if record.period_start >= self.span.start:
            return None
        return group_of(record.period_start, "month", self.timezone)[1]


class Posting(NamedTuple):
    """A settlement that a run bills or reverses."""

    settlement: Record
    sign: int  # 1 bills it, and -1 reverses it
    reason: str
    earlier_month: str | None  # for a period before the run's span


@dataclass(frozen=True)
class Plan:
    """All that a run holds, but for who made it and when."""

    postings: list[Posting]
    gaps: list[Row]
    earlier_adjustments: dict[str, str]  # by currency: what it leaves unbilled
    warnings: list[Row]

    def periods_by_reason(self) -> dict[str, int]:
        """A revised period is reversed and billed, and counts once."""
        periods = {(each.reason, each.settlement.period_start) for each in self.postings}
        return dict.fromkeys(REASONS, 0) | Counter(reason for reason, _ in periods)


def plan(connection: Connection, request: RunRequest) -> Plan:
    """Under the market's lock, or in a snapshot. It only reads."""
    due, gaps = _due_in_span(connection, request)
    billed_spans = _billed_spans(connection, request.market)
    left = _due_earlier(connection, request, billed_spans)
    if request.include_earlier:
        due, left = left + due, []
    postings = [
        Posting(record, record.due, reason, request.earlier_month(record))
        for record, reason in zip(due, _reasons(due, billed_spans), strict=True)
    ]
    left_lines = signed_sums(connection, CHARGED, ((r, r.due) for r in left)).lines()
    warnings = [
        *restores.billing_warnings(connection, due),
        *_stale_warnings(connection, request),
        *_settling_warnings(connection, request),
    ]
    return Plan(postings, gaps, totals_of(left_lines), warning_documents(warnings))


def _stale_warnings(connection: Connection, request: RunRequest) -> list[Notice]:
    span = SecondsSpan(seconds_of(request.span.start), seconds_of(request.span.end))
    reach = SecondsSpan(end=span.end) if request.include_earlier else span
    return calendar.stale_warnings(connection, request.market, reach)


def _settling_warnings(connection: Connection, request: RunRequest) -> list[Notice]:
    start = settlements.c.period_start
    query = select(func.count(start.distinct()), func.min(start)).where(
        settlements.c.market == request.market,
        settlements.c.status.in_(PENDING),
        ~settlements.c.draft,
        start < request.span.end,
    )
    if not request.include_earlier:
        query = query.where(start >= request.span.start)
    count, first = connection.execute(query).one()
    if not count:
        return []
    detail = (
        f"Periods that are still being settled: {count}, the first from {time_text(first)}. "
        "Their results are not in this run, and a later one has them."
    )
    return [Notice("periods_settling", detail)]


def _due_in_span(
    connection: Connection, request: RunRequest
) -> tuple[list[Record], list[dict[str, str]]]:
    """With the gaps. One query, so that both describe the same instant."""
    market, span = request.market, request.span
    records = connection.execute(
        _WITH_DUE.where(ledger.TOUCHING, settlements.c.market == market), ledger.bounds(span)
    ).all()
    gaps = ledger.gaps(span, (record for record in records if record.in_force), [market])
    return [r for r in records if r.due and r.period_start >= span.start], gaps


def _due_earlier(
    connection: Connection, request: RunRequest, billed_spans: list[Span]
) -> list[Record]:
    """Time that no run has covered is left out: it has had no bill to adjust."""
    if not billed_spans:
        return []
    start = settlements.c.period_start
    query = _WITH_DUE.where(settlements.c.market == request.market, _DUE != 0)
    query = query.where(start >= min(billed_spans).start, start < request.span.start)
    return [record for record in connection.execute(query) if _lies_in(billed_spans, record)]


def _billed_spans(connection: Connection, market: str) -> list[Span]:
    spans = select(billing_runs.c.span_start, billing_runs.c.span_end).distinct()
    return [Span(*row) for row in connection.execute(spans.where(billing_runs.c.market == market))]


def _lies_in(spans: list[Span], record: Record) -> bool:
    return any(span.start <= record.period_start < span.end for span in spans)


def _reasons(due: list[Record], billed_spans: list[Span]) -> list[str]:
    revised = {r.period_start for r in due if r.due < 0 and r.status != Status.VOID}

    def reason(record: Record) -> str:
        if record.status == Status.VOID:
            return "voided"
        if record.period_start in revised:
            return "revised"
        return "late" if _lies_in(billed_spans, record) else "new"

    return list(map(reason, due))

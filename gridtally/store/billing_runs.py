"""Billing runs: each holds what was due, and not yet billed, when it was made.

A run is a list of settlements that it bills or reverses. A settlement that leaves force never
returns to it, so it is billed at most once and reversed at most once, and the table's key says so.
"""

from collections.abc import Sequence

from sqlalchemy import Connection, func, insert, select

from gridtally.billing.spans import Span
from gridtally.store import ledger, subjects
from gridtally.store.database import new_id
from gridtally.store.errors import ConflictError
from gridtally.store.periods import lock_market
from gridtally.store.subjects import Record
from gridtally.store.tables import Status, billed, billing_runs, settlements


def make(
    connection: Connection,
    market: str,
    span: Span,
    *,
    accept_gaps: bool,
    caller: str,
    idempotency_key: str | None,
) -> tuple[str, bool]:
    """The run's id, and whether it is new."""
    lock_market(connection, market)
    if idempotency_key and (earlier := _replayed(connection, market, span, idempotency_key)):
        return earlier, False
    net = select(func.coalesce(func.sum(billed.c.sign), 0))
    net = net.where(billed.c.settlement == settlements.c.number)
    # One query, so that the gaps and what is due describe the same instant.
    records = connection.execute(
        select(
            settlements, ledger.IN_FORCE.label("in_force"), net.scalar_subquery().label("net")
        ).where(ledger.TOUCHING, settlements.c.market == market, ~settlements.c.draft),
        ledger.bounds(span),
    ).all()
    gaps = ledger.gaps(span, (record for record in records if record.in_force), [market])
    if gaps and not accept_gaps:
        raise ConflictError(
            "gaps_in_span",
            f"Market '{market}' has no succeeded settlement from {gaps[0]['start']} to "
            f"{gaps[0]['end']} (gaps in all: {len(gaps)}). Settle them, or send 'accept_gaps': "
            "true, and a later run will bill them.",
            gaps=gaps,
        )
    due = [r for r in records if r.period_start >= span.start and r.in_force != r.net]
    reasons = _reasons(connection, market, due)
    row = {"market": market, "span_start": span.start, "span_end": span.end, "gaps": gaps}
    row |= {"id": new_id("run"), "billed_by": caller, "idempotency_key": idempotency_key}
    number = connection.scalar(insert(billing_runs).values(row).returning(billing_runs.c.number))
    if due:
        rows = [
            {"run": number, "settlement": r.number, "sign": r.in_force - r.net, "reason": reason}
            for r, reason in zip(due, reasons, strict=True)
        ]
        connection.execute(insert(billed), rows)
    return str(row["id"]), True


def get(connection: Connection, run_id: str) -> Record:
    return subjects.get(connection, billing_runs, run_id)


def lines(connection: Connection, book: ledger.Book, run: Record) -> list[ledger.Line]:
    return ledger.lines(connection, book, ((r, r.sign) for r in periods(connection, run)))


def periods(connection: Connection, run: Record) -> Sequence[Record]:
    query = select(settlements, billed.c.sign, billed.c.reason).join_from(billed, settlements)
    in_order = query.order_by(settlements.c.period_start, settlements.c.number)
    return connection.execute(in_order.where(billed.c.run == run.number)).all()


def _reasons(connection: Connection, market: str, due: list[Record]) -> list[str]:
    spans = select(billing_runs.c.span_start, billing_runs.c.span_end).distinct()
    earlier = connection.execute(spans.where(billing_runs.c.market == market)).all()
    revised = {r.period_start for r in due if r.net and r.status != Status.VOID}

    def reason(record: Record) -> str:
        if record.status == Status.VOID:
            return "voided"
        if record.period_start in revised:
            return "revised"
        return (
            "late" if any(start <= record.period_start < end for start, end in earlier) else "new"
        )

    return list(map(reason, due))


def _replayed(connection: Connection, market: str, span: Span, key: str) -> str | None:
    mine = (billing_runs.c.market == market, billing_runs.c.idempotency_key == key)
    run = connection.execute(select(billing_runs).where(*mine)).first()
    if run is not None and Span(run.span_start, run.span_end) != span:
        raise ConflictError(
            "idempotency_key_reused",
            f"This Idempotency-Key was used for '{run.id}', over another span. Use a new key.",
        )
    return None if run is None else str(run.id)

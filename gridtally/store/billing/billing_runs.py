"""Billing runs: each holds what was due, and not yet billed, when it was made.

A run is a list of settlements that it bills or reverses. A settlement that leaves force never
returns to it, so it is billed at most once and reversed at most once, and the table's key says so.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, insert, select

from gridtally.billing.money import Currency
from gridtally.billing.spans import Span
from gridtally.billing.summed_doubt import doubts_of
from gridtally.inputs.decoding.bulk import in_bulk
from gridtally.inputs.decoding.hashing import sha256
from gridtally.inputs.validation.fields import time_text
from gridtally.store import webhooks
from gridtally.store.billing.books import CHARGED, Book
from gridtally.store.billing.run_plan import Plan, Posting, RunRequest, plan
from gridtally.store.billing.sums import Line, Sums, signed_sums
from gridtally.store.database import lookup
from gridtally.store.database.connection import Record, new_id
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.tables import billed, billing_runs, settlements
from gridtally.store.settlements.periods import lock_market

MonthLines = list[tuple[str | None, Line]]  # the month is None for a run's own span


@dataclass(frozen=True)
class Consent:
    """What the maker of a run has agreed to."""

    accept_gaps: bool
    fingerprint: str | None = None  # of a preview: just that run, and no other


class RunDoubt(NamedTuple):
    """How far a participant's total rests on sampled games, and on estimated coalitions."""

    participant: str
    currency: Currency
    std_error_minor: int | None  # None if some period's is not known
    estimated_minor: int


def preview(connection: Connection, request: RunRequest) -> tuple[Plan, str]:
    """What `make` would store, and its fingerprint. The connection must be a snapshot."""
    planned = plan(connection, request)
    return planned, _fingerprint(request, planned, _run_before(connection, request.market))


def make(
    connection: Connection,
    request: RunRequest,
    consent: Consent,
    caller: str,
    idempotency_key: str | None,
) -> tuple[str, bool]:
    """The run's id, and whether it is new."""
    lock_market(connection, request.market)
    if idempotency_key and (replayed := _replayed(connection, request, consent, idempotency_key)):
        return replayed, False
    planned, fingerprint = preview(connection, request)
    _require_consent(consent, request.market, planned, fingerprint)
    row = {
        "id": (run_id := new_id("run")),
        "market": request.market,
        "span_start": request.span.start,
        "span_end": request.span.end,
        "gaps": planned.gaps,
        "billed_by": caller,
        "idempotency_key": idempotency_key,
        "include_earlier": request.include_earlier,
        "timezone": request.timezone.key,
        "earlier_adjustments": planned.earlier_adjustments,
        "warnings": planned.warnings,
    }
    run = connection.execute(insert(billing_runs).values(row).returning(billing_runs)).one()
    if planned.postings:
        rows = [
            each._asdict() | {"run": run.number, "settlement": each.settlement.number}
            for each in planned.postings
        ]
        connection.execute(insert(billed), rows)
    span = {"from": time_text(run.span_start), "to": time_text(run.span_end)}
    data = {"id": run_id, "market": run.market} | span
    webhooks.publish(connection, webhooks.BILLING_RUN_CREATED, run_id, run.billed_at, data)
    return run_id, True


def get(connection: Connection, run_id: str) -> Record:
    return lookup.get(connection, billing_runs, run_id)


def lines(connection: Connection, book: Book, run: Record) -> MonthLines:
    return lines_of(connection, book, postings_of(periods(connection, run)))


@in_bulk()
def lines_of(connection: Connection, book: Book, postings: Iterable[Posting]) -> MonthLines:
    by_month = sums_by_month(connection, book, postings)
    return [(month, line) for month, sums in by_month.items() for line in sums.lines()]


def sums_by_month(
    connection: Connection, book: Book, postings: Iterable[Posting]
) -> dict[str | None, Sums]:
    """Those of the run's own span, with no month, and then those of each earlier month."""
    signed = defaultdict(list)
    for each in postings:
        signed[each.earlier_month].append((each.settlement, each.sign))
    months = sorted(signed, key=lambda month: month or "")
    return {month: signed_sums(connection, book, signed[month]) for month in months}


def doubts(connection: Connection, postings: Iterable[Posting]) -> list[RunDoubt]:
    """Of the settlements that are billed. A reversal takes back just what was billed before."""
    charged = signed_sums(connection, CHARGED, ((p.settlement, 1) for p in postings if p.sign > 0))
    found = []
    for block in charged.blocks(0, None):
        columns = doubts_of(block.doubt)
        rows = zip(block.parties, columns["std_error"], columns["estimated"], strict=True)
        found += [
            RunDoubt(participant, block.currency, std_error, estimated or 0)
            for participant, std_error, estimated in rows
            if std_error != 0 or estimated
        ]
    return found


def periods(connection: Connection, run: Record) -> Sequence[Record]:
    names = ("number", "id", "market", "period_start", "period_end", "revision")
    query = select(*settlements.c[names], *billed.c["sign", "reason", "earlier_month"])
    query = query.join_from(billed, settlements).where(billed.c.run == run.number)
    return connection.execute(
        query.order_by(settlements.c.period_start, settlements.c.number)
    ).all()


def postings_of(records: Iterable[Record]) -> list[Posting]:
    """From settlements that are joined to their rows of a run."""
    return [Posting(record, record.sign, record.reason, record.earlier_month) for record in records]


def _require_consent(consent: Consent, market: str, planned: Plan, fingerprint: str) -> None:
    if consent.fingerprint not in (None, fingerprint):
        raise ConflictError(
            "preview_outdated",
            "Nothing is billed, since the run would not be the one that was previewed: a period "
            "has changed since, another run has been made, or the request is another. Preview it "
            "again.",
        )
    if (gaps := planned.gaps) and not consent.accept_gaps:
        raise ConflictError(
            "gaps_in_span",
            f"Market '{market}' has no succeeded settlement from {gaps[0]['start']} to "
            f"{gaps[0]['end']} (gaps in all: {len(gaps)}). Settle them, or send 'accept_gaps': "
            "true, and a later run over the span, or with 'include_earlier', will bill them.",
            gaps=gaps,
        )


def _fingerprint(request: RunRequest, planned: Plan, run_before: str | None) -> str:
    """No settlement's bill changes, so their ids stand for the money.

    With the market's run before it, so that it serves only once, even for a run that is empty.
    """
    span = [time_text(request.span.start), time_text(request.span.end)]
    asked = [request.market, span, request.timezone.key, request.include_earlier]
    postings = sorted([each.settlement.id, *each[1:]] for each in planned.postings)
    told = [planned.gaps, planned.earlier_adjustments, planned.warnings]
    return sha256([asked, postings, told, run_before])


def _fingerprint_of_run(connection: Connection, run: Record) -> str:
    span, zone = Span(run.span_start, run.span_end), ZoneInfo(run.timezone or "UTC")
    postings = postings_of(periods(connection, run))
    return _fingerprint(
        RunRequest(run.market, span, zone, run.include_earlier),
        Plan(postings, run.gaps, run.earlier_adjustments, run.warnings),
        _run_before(connection, run.market, run.number),
    )


def _run_before(connection: Connection, market: str, number: int | None = None) -> str | None:
    """With no `number`, the market's latest."""
    in_market = [billing_runs.c.market == market]
    found = lookup.newest(connection, billing_runs, in_market, number, 1)
    return found[0].id if found else None


def _replayed(
    connection: Connection, request: RunRequest, consent: Consent, key: str
) -> str | None:
    mine = (billing_runs.c.market == request.market, billing_runs.c.idempotency_key == key)
    run = connection.execute(select(billing_runs).where(*mine)).first()
    if run is None:
        return None
    if Span(run.span_start, run.span_end) != request.span:
        other = "over another span"
    elif run.include_earlier != request.include_earlier:
        other = "with another 'include_earlier'"
    elif consent.fingerprint and consent.fingerprint != _fingerprint_of_run(connection, run):
        other = "which is not the run that was previewed"
    else:
        return str(run.id)
    raise ConflictError(
        "idempotency_key_reused",
        f"This Idempotency-Key was used for '{run.id}', {other}. Use a new key.",
    )

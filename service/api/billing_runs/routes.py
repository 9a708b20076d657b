"""What is due, frozen for an invoice. Runs never change, and always add up to the charges."""

from zoneinfo import ZoneInfo

from flask import Response, request, url_for

from gridtally.billing.spans import Span
from gridtally.inputs.decoding.bulk import OnDemand
from gridtally.inputs.validation.fields import Choice, Flag, Id, Text, time_text
from gridtally.inputs.validation.schema import Strict
from gridtally.inputs.validation.wording import shown
from gridtally.reports.sheet import Amount, Row
from gridtally.store.access.keys import Role
from gridtally.store.billing import billing_runs, invoices, journal
from gridtally.store.billing.billing_runs import Consent, MonthLines
from gridtally.store.billing.books import CHARGED, EARNINGS, Book
from gridtally.store.billing.run_plan import RunRequest
from gridtally.store.billing.sums import totals_of
from gridtally.store.database import tables
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import NotFoundError
from service.api.billing_runs.schemas import (
    BilledPeriod,
    BillingRun,
    BillingRunPreview,
    BillingRunSummary,
    Journal,
    RunStatement,
)
from service.api.billing_runs.statement_forms import (
    doubt_row,
    month_row,
    statement_csv,
    statement_document,
    statement_page,
)
from service.api.charges.schemas import Earning
from service.api.common.pages import html_response
from service.api.common.records import line_columns, period_document, run_summary
from service.api.common.shapes import page
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import in_markets, require_market
from service.http.paging import PageQuery, Paging, records_response, rows_response
from service.http.privacy import own_participant, own_run
from service.http.routing import (
    IDEMPOTENCY_HEADER,
    Blueprint,
    MarketIn,
    idempotency_key,
    json_response,
    returns,
)
from service.http.span_query import SpanSchema

routes = Blueprint(
    "Billing runs", __name__, (Role.BILLING,), url_prefix="/v1/billing-runs", description=__doc__
)

_FORMATS = {"application/json": "json", "text/csv": "csv", "text/html": "html"}
_STATEMENT = returns(
    "As CSV, lines, adjustments and estimates. As HTML, a page to print.", RunStatement, csv=True
)
_STATEMENT["content"]["text/html"] = {"schema": {"type": "string"}}
_JOURNAL_COLUMNS = ["account", "debit", "credit", "currency", "party", "charge", "month"]


class BillingRunPreviewRequestSchema(SpanSchema):
    market = Id(load_default="default")
    include_earlier = Flag(
        "Bill the `earlier_adjustments` too, as lines of their own, by month in `timezone`.",
        load_default=False,
    )


class BillingRunRequestSchema(BillingRunPreviewRequestSchema):
    accept_gaps = Flag("Bill what there is; a later run bills the rest.", load_default=False)
    fingerprint = Text(
        "Of a preview. Unless the run would be just that one, nothing is billed, and the answer "
        "is a 409 with the code `preview_outdated`.",
        load_default=None,
    )


class RunListQuery(PageQuery):
    market = Id(load_default=None)
    participant = Id("Only the runs that bill this participant.", load_default=None)


class StatementQuery(Strict):
    format = Choice(_FORMATS.values(), "`Accept` does the same.", load_default=None)


@routes.operation(
    "POST",
    {201: returns("Made.", BillingRun), 200: returns("Made before, under this key.", BillingRun)},
    market=MarketIn.VIEW,
    body=BillingRunRequestSchema,
    parameters=[IDEMPOTENCY_HEADER],
)
def make_billing_run(
    market: str,
    span: Span,
    timezone: ZoneInfo,
    include_earlier: bool,
    accept_gaps: bool,
    fingerprint: str | None,
) -> Response:
    """Bill what is due for a market and a span

    A later run over the span holds only the adjustments: revised periods, late ones, and the
    reversal of voided ones. A run over a later span tells of those in `earlier_adjustments`.
    Send an `Idempotency-Key`, or a retry gets a second run, which is empty.
    """
    require_market(market)
    wanted = RunRequest(market, span, timezone, include_earlier)
    consent, key = Consent(accept_gaps, fingerprint), idempotency_key()
    with context().database.writing() as connection:
        run_id, is_new = billing_runs.make(connection, wanted, consent, caller().key_id, key)
    response = get_billing_run(run_id, Paging(format="json"))
    response.status_code = 201 if is_new else 200
    response.location = url_for(".get_billing_run", run_id=run_id)
    return response


@routes.operation(
    "POST /preview",
    {200: returns("Nothing is stored.", BillingRunPreview)},
    market=MarketIn.VIEW,
    body=BillingRunPreviewRequestSchema,
)
def preview_billing_run(
    market: str, span: Span, timezone: ZoneInfo, include_earlier: bool
) -> Response:
    """See what a run would bill, without making it

    A run cannot be undone. To make just the one that this shows, send the same request to
    `POST /v1/billing-runs` with the `fingerprint`, and with `accept_gaps` if it has `gaps`.
    """
    require_market(market)
    wanted = RunRequest(market, span, timezone, include_earlier)
    with context().database.snapshot() as connection:
        plan, fingerprint = billing_runs.preview(connection, wanted)
        lines = billing_runs.lines_of(connection, CHARGED, plan.postings)
        doubts = billing_runs.doubts(connection, plan.postings)
    return json_response(
        {
            "fingerprint": fingerprint,
            "market": market,
            "from": time_text(span.start),
            "to": time_text(span.end),
            "gaps": plan.gaps,
            "include_earlier": include_earlier,
            "earlier_adjustments": plan.earlier_adjustments,
            "warnings": plan.warnings,
            "periods": plan.periods_by_reason(),
            "totals": totals_of(line for _, line in lines),
            "items": [month_row(CHARGED, *each) for each in lines],
            "doubts": list(map(doubt_row, doubts)),
        }
    )


@routes.operation(
    "GET",
    {200: returns("Newest first.", page(BillingRunSummary), csv=True)},
    roles=(Role.BILLING, Role.PARTICIPANT),
    market=MarketIn.VIEW,
    query=RunListQuery,
)
def list_billing_runs(market: str | None, participant: str | None, paging: Paging) -> Response:
    """Find billing runs

    A participant finds those that bill it.
    """
    conditions = in_markets(tables.billing_runs, market)
    if participant := own_participant(participant):
        conditions.append(invoices.bills(participant))
    header = ["id", "market", "from", "to", "billed_at", "billed_by"]
    return records_response(tables.billing_runs, conditions, _summary, header, paging)


@routes.operation(
    "GET /<id:run_id>",
    {200: returns("As CSV, only the items.", BillingRun, csv=True)},
    query=PageQuery,
)
def get_billing_run(run_id: str, paging: Paging) -> Response:
    """A run, with what each participant owes under it"""
    run, lines = _lines(run_id, CHARGED)
    around = run_summary(run) | {"totals": totals_of(line for _, line in lines)}
    return _respond(CHARGED, run, lines, paging, around)


@routes.operation(
    "GET /<id:run_id>/earnings",
    {200: returns("By owner.", page(Earning), csv=True)},
    query=PageQuery,
)
def list_run_earnings(run_id: str, paging: Paging) -> Response:
    """What each branch owner earns under a run"""
    return _respond(EARNINGS, *_lines(run_id, EARNINGS), paging)


@routes.operation(
    "GET /<id:run_id>/periods",
    {200: returns("Earliest first.", page(BilledPeriod), csv=True)},
    query=PageQuery,
)
def list_run_periods(run_id: str, paging: Paging) -> Response:
    """The settlements that a run bills or reverses, and why"""
    with context().database.reading() as connection:
        records = billing_runs.periods(connection, billing_runs.get(connection, run_id))
    rows = [
        {
            "settlement": record.id,
            "period": period_document(record),
            "revision": record.revision,
            "action": "billed" if record.sign > 0 else "reversed",
            "reason": record.reason,
        }
        for record in records
    ]
    header = ["settlement", "period_start", "period_minutes", "revision", "action", "reason"]
    return rows_response(header, rows, paging)


@routes.operation(
    "GET /<id:run_id>/statements/<name:participant>",
    {200: _STATEMENT},
    roles=(Role.BILLING, Role.PARTICIPANT),
    query=StatementQuery,
)
def get_run_statement(run_id: str, participant: str, format: str | None) -> Response:
    """One participant's statement: its units, quantities, prices, adjustments and total"""
    own_participant(participant)
    statement = _statement(run_id, participant)
    format = format or _FORMATS[request.accept_mimetypes.best_match(_FORMATS, "application/json")]
    if format == "csv":
        return Response(statement_csv(statement), mimetype="text/csv")
    if format == "html":
        return html_response(statement_page(statement))
    return json_response(statement)


@routes.operation(
    "GET /<id:run_id>/journal",
    {200: returns("They balance in each currency and month.", Journal, csv=True)},
    query=PageQuery,
)
def get_journal(run_id: str, paging: Paging) -> Response:
    """A run as double entries, for a ledger"""
    with context().database.reading() as connection:
        entries = journal.entries(connection, billing_runs.get(connection, run_id))
    rows = OnDemand(len(entries), lambda at: _journal_row(entries[at]))
    return rows_response(_JOURNAL_COLUMNS, rows, paging)


def _journal_row(entry: journal.Entry) -> Row:
    return {
        "account": entry.account,
        "debit": Amount(entry.currency.text(max(entry.debit_minor, 0))),
        "credit": Amount(entry.currency.text(max(-entry.debit_minor, 0))),
        "currency": entry.currency.code,
        "party": entry.party,
        "charge": entry.charge,
        "month": entry.month,
    }


def _summary(run: Record) -> Row:
    return own_run(run_summary(run))


def _statement(run_id: str, participant: str) -> Row:
    with context().database.reading() as connection:
        if (run := invoices.run_for(connection, run_id, participant)) is None:
            raise NotFoundError(f"There is no run '{run_id}' that bills {shown(participant)}.")
        (invoice,) = invoices.of_participants(connection, run, [participant])
    return statement_document(run, invoice)


def _lines(run_id: str, book: Book) -> tuple[Record, MonthLines]:
    with context().database.reading() as connection:
        run = billing_runs.get(connection, run_id)
        return run, billing_runs.lines(connection, book, run)


def _respond(
    book: Book,
    run: Record,
    lines: MonthLines,
    paging: Paging,
    around: Row | None = None,
) -> Response:
    header = [*line_columns(book), *(["month"] if run.include_earlier else [])]
    rows = OnDemand(len(lines), lambda at: month_row(book, *lines[at]))
    return rows_response(header, rows, paging, around)

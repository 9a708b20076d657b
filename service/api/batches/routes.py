"""Many periods on one network, in one call. Each becomes a settlement of its own."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import partial

from flask import Response, url_for

from gridtally.inputs.decoding.json_text import split_members
from gridtally.inputs.submissions.batch import BatchRequestSchema, read_batch
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.inputs.validation.fields import Choice, Id
from gridtally.methods.common.interface import CHARGES
from gridtally.reports.sheet import Amount, Row
from gridtally.store import networks
from gridtally.store.access.keys import Role
from gridtally.store.database import lookup, tables
from gridtally.store.database.connection import Database, Record
from gridtally.store.database.tables import PENDING, Status
from gridtally.store.register import settling
from gridtally.store.settlements import batch_changes, batches
from gridtally.store.settlements.batches import PeriodFilter
from service.api.batches.schemas import Batch, BatchChanges
from service.api.common.records import error_document, period_document, queued_summary
from service.http.admission import require_room
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import require_market
from service.http.paging import PageQuery, Paging, csv_response, page_by_position, rows_response
from service.http.routing import Blueprint, MarketIn, json_content, json_response, returns
from service.http.uploads import is_form, read_form, request_body
from service.http.waiting import PREFER_HEADER, accepted, await_record

routes = Blueprint(
    "Batches", __name__, (Role.SUBMITTER,), url_prefix="/v1/batches", description=__doc__
)

_BATCH = returns("The batch.", Batch)
_STATUSES = (*(status.value for status in Status), batches.REFUSED)
_EVERY_PERIOD, _FIRST_PAGE = PeriodFilter(), Paging()
_COLUMNS = [
    *("position", "status", "settlement", "is_new", "period_start", "period_minutes"),
    *("error_code", "error_detail"),
]
_CHANGE_COLUMNS = [
    *("participant", "currency", "before", "after", "change"),
    *(f"{charge}_change" for charge in CHARGES),
    "reasons",
]
_MOST_REASONS = 20  # for each participant


class PeriodsQuery(PageQuery):
    status = Choice(_STATUSES, "Only the periods that have this status.", load_default=None)
    warning = Id("Only the periods that have a warning with this code.", load_default=None)


class BatchChangesQuery(PageQuery):
    kind = Choice(
        batch_changes.KINDS,
        "Count only the periods that had a bill, or only those that had none.",
        load_default=None,
    )


@routes.operation(
    "POST",
    {202: returns("Stored and queued. Follow `Location`.", Batch), 200: _BATCH},
    market=MarketIn.VIEW,
    parameters=[PREFER_HEADER],
    requestBody=request_body(BatchRequestSchema),
)
def submit_batch() -> Response:
    """Settle many periods

    A fault in the shared fields is a 422. A fault in one period refuses that period alone.
    Sending the batch again adds only what is missing, and never undoes a void.
    """
    database = context().database
    find_network = partial(networks.find, database)
    if is_form():
        form = read_form()
        batch = read_batch({"periods": b"[{}]"} | form.members, find_network, form.periods)
    else:
        batch = read_batch(split_members(json_content()), find_network)
    require_market(batch.market)
    with database.writing() as connection:
        batch_id, job = batches.add(connection, batch, caller().key_id)
        require_room(connection)
    context().broker.publish_soon(job)
    return batch_accepted(batch_id, is_new=True)


@routes.operation(
    "GET /<id:batch_id>",
    {200: returns("As CSV, only the periods.", Batch, csv=True)},
    query=PeriodsQuery,
    parameters=[PREFER_HEADER],
)
def get_batch(batch_id: str, status: str | None, warning: str | None, paging: Paging) -> Response:
    """A batch's progress, and each period's result"""
    record = await_record(tables.batches, batch_id)
    only = PeriodFilter(status, warning)
    if paging.is_csv:
        return csv_response(_COLUMNS, _all_results(context().database, record, only))
    return _respond(record, only, paging)


@routes.operation("POST /<id:batch_id>/cancel", {200: _BATCH})
def cancel_batch(batch_id: str) -> Response:
    """Stop a batch, and those of its periods that have not ended"""
    with context().database.writing() as connection:
        batches.cancel(connection, batch_id, caller().key_id)
    return _respond(await_record(tables.batches, batch_id))


@routes.operation(
    "GET /<id:batch_id>/changes",
    {200: returns("As CSV, only the participants.", BatchChanges, csv=True)},
    roles=(Role.SUBMITTER, Role.BILLING),
    query=BatchChangesQuery,
)
def get_batch_changes(batch_id: str, kind: str | None, paging: Paging) -> Response:
    """By participant: what a batch that has ended changes, or a preview would change, and why

    It counts the periods that have a new statement, against the statements that they replace. A
    positive `change` is more to pay.
    """
    with context().database.snapshot() as connection:
        batch = lookup.get(connection, tables.batches, batch_id)
        changes = batch_changes.of(connection, batch, kind)
        overtaken = settling.overtaken(connection, batch_id)
    around = {
        "periods": changes.periods,
        "left_out": changes.left_out,
        "overtaken": overtaken,
        "reasons": [asdict(reason) | {"periods": n} for reason, n in changes.reasons.most_common()],
    }
    return rows_response(_CHANGE_COLUMNS, list(map(_change, changes.participants)), paging, around)


def batch_accepted(batch_id: str, *, is_new: bool) -> Response:
    record = await_record(tables.batches, batch_id)
    location = url_for("Batches.get_batch", batch_id=batch_id)
    return accepted(_respond(record), record, location, is_new=is_new)


def _change(change: batch_changes.Change) -> Row:
    def amounts(before: int, after: int) -> Row:
        minor = {"before": before, "after": after, "change": after - before}
        return {name: Amount(change.currency.text(amount)) for name, amount in minor.items()}

    by_charge = zip(CHARGES, map(amounts, change.before, change.after), strict=True)
    return {
        "participant": change.participant,
        "currency": change.currency.code,
        **amounts(sum(change.before), sum(change.after)),
        **dict(by_charge),
        "reasons": [reason.detail for reason in change.reasons[:_MOST_REASONS]],
    }


def _respond(
    batch: Record, only: PeriodFilter = _EVERY_PERIOD, paging: Paging = _FIRST_PAGE
) -> Response:
    with context().database.snapshot() as connection:
        counts = batches.counts(connection, batch)
        results = batches.results(connection, batch, paging.start, paging.limit + 1, only)
        warnings = batches.warnings(connection, batch)
    done = batch.progress_total - sum(counts[status] for status in PENDING)
    items, next_page = page_by_position(((row.position, _result(row)) for row in results), paging)
    return json_response(
        queued_summary(batch)
        | {
            "progress": {"done": done, "total": batch.progress_total},
            "market": batch.market,
            "counts": {status: counts[status] for status in _STATUSES},
            "warnings": list(map(asdict, warnings)),
            "items": items,
            "next": next_page,
        }
    )


def _all_results(database: Database, batch: Record, only: PeriodFilter) -> Iterator[Row]:
    with database.reading() as connection:
        return map(_result, batches.results(connection, batch, 0, batch.progress_total, only))


def _result(record: Record) -> Row:
    return {
        "position": record.position,
        "status": record.status,
        "settlement": record.settlement_id,
        "is_new": bool(record.is_new),
        "revises": record.revises,
        "period": record.period_start and period_document(record),
        "start": None if record.requested_start is None else utc_text(record.requested_start),
        "error": record.error or error_document(record),
    }

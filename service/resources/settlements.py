"""One period of one market: submitted, settled, revised or withdrawn."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from flask import Response, request, url_for
from marshmallow import ValidationError, fields, validates

from gridtally.formats.fields import Choice, Id, Text
from gridtally.formats.schema import Faults, Strict
from gridtally.formats.sheet import Row
from gridtally.formats.submission import read_submission
from gridtally.formats.submission_schema import SubmissionSchema
from gridtally.store import networks, periods, settlements, subjects, tables
from gridtally.store.database import Database
from gridtally.store.subjects import Record
from gridtally.store.tables import Status
from service.answers.settlements import Settlement, SettlementSummary
from service.answers.shapes import page
from service.context import context
from service.paging import PageQuery, QueryTime, csv_response, cursor_at, wants_csv
from service.records import SETTLEMENT_COLUMNS, queued_response, settlement_summary
from service.routing import EXAMPLES, Blueprint, answer, json_body, json_response
from service.waiting import PREFER_HEADER, accepted, await_record

routes = Blueprint("Settlements", __name__, url_prefix="/v1/settlements", description=__doc__)

_SETTLEMENT = {200: answer("The settlement.", Settlement)}
_IDEMPOTENCY_HEADER = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "Names this submission within its market. Other content under it is a 409.",
    "schema": {"type": "string", "maxLength": 256},
}


class ListQuery(PageQuery):
    market = Id()
    status = Choice(status.value for status in Status)
    draft = fields.Boolean()
    since = QueryTime("Periods that start at or after this.", data_key="from")
    until = QueryTime("Periods that start before this.", data_key="to")


class VoidSchema(Strict):
    reason = Text("Why the period should never have been settled.", length=1000, required=True)

    @validates("reason")
    def _says_something(self, reason: str, **_: Any) -> None:
        if not reason.strip():
            raise ValidationError("Say why the period is withdrawn.")


@routes.operation(
    "POST",
    {
        202: answer("Stored and queued. Follow `Location`.", Settlement),
        200: answer(
            "It ended within `Prefer: wait`, or this content was sent before.",
            Settlement,
            example=EXAMPLES["settlement"],
        ),
    },
    parameters=[PREFER_HEADER, _IDEMPOTENCY_HEADER],
    requestBody={
        "required": True,
        "content": {
            "application/json": {"schema": SubmissionSchema, "example": EXAMPLES["submission"]}
        },
    },
)
def submit_settlement() -> Response:
    """Settle a period

    The same content again returns the same settlement, so a retry never bills twice. Other content
    for a period that is taken is a 409, unless it has `revises` or `draft`.
    """
    database, key = context().database, _idempotency_key()
    filing = read_submission(json_body(), partial(networks.find, database))
    with database.writing() as connection:
        settlement_id, job = periods.submit(connection, filing, key)
    if job:
        context().broker.publish([job])
    record = await_record(tables.settlements, settlement_id)
    location = url_for(".get_settlement", settlement_id=settlement_id)
    return accepted(_respond(record), record, location, is_new=job is not None)


@routes.operation(
    "GET",
    {200: answer("Newest first.", page(SettlementSummary), csv=True)},
    query=ListQuery,
)
def list_settlements(cursor: int | None, limit: int, format: str | None, **wanted: Any) -> Response:
    """Find settlements"""
    database, search = context().database, settlements.Filter(**wanted)
    if wants_csv(format):
        return csv_response(SETTLEMENT_COLUMNS, _all_summaries(database, search))
    with database.reading() as connection:
        records = settlements.search(connection, search, cursor, limit + 1)
    following = cursor_at(records[limit - 1].number) if len(records) > limit else None
    return json_response(
        {"items": [settlement_summary(r) for r in records[:limit]], "next": following}
    )


@routes.operation("GET /<id:settlement_id>", _SETTLEMENT, parameters=[PREFER_HEADER])
def get_settlement(settlement_id: str) -> Response:
    """A settlement, with its statement once it has succeeded"""
    return _respond(await_record(tables.settlements, settlement_id))


@routes.operation("GET /<id:settlement_id>/input", {200: answer("Its input.", SubmissionSchema)})
def get_settlement_input(settlement_id: str) -> Response:
    """All that the bill depends on, as a submission with every default filled in"""
    with context().database.reading() as connection:
        settlements.get(connection, settlement_id)
        return json_response(subjects.read_inputs(connection, settlement_id))


@routes.operation("POST /<id:settlement_id>/void", _SETTLEMENT, body=VoidSchema)
def void_settlement(settlement_id: str, reason: str) -> Response:
    """Withdraw a period

    It stays on record with all its revisions, is no longer billed, and its time is free.
    """
    with context().database.writing() as connection:
        periods.void(connection, settlement_id, reason)
    return get_settlement(settlement_id)


@routes.operation("POST /<id:settlement_id>/cancel", _SETTLEMENT)
def cancel_settlement(settlement_id: str) -> Response:
    """Stop a settlement that is queued or running"""
    with context().database.writing() as connection:
        subjects.cancel(connection, tables.settlements, settlement_id)
    return get_settlement(settlement_id)


def _idempotency_key() -> str | None:
    faults, name = Faults(), _IDEMPOTENCY_HEADER["name"]
    header = faults.load(_KEY_SCHEMA, {name: request.headers.get("Idempotency-Key")})
    faults.raise_any()
    return header["key"] or None


_KEY_SCHEMA = Strict.from_dict({"key": Text(data_key="Idempotency-Key", load_default=None)})()


def _respond(record: Record) -> Response:
    statement = None
    if record.status in (Status.SUCCEEDED, Status.VOID):
        with context().database.reading() as connection:
            statement = settlements.statement_json(connection, record.id)
    return queued_response(record, settlement_summary(record), "statement", statement)


def _all_summaries(database: Database, search: settlements.Filter) -> Iterator[Row]:
    before = None
    while True:
        with database.reading() as connection:
            records = settlements.search(connection, search, before, 1000)
        if not records:
            return
        yield from map(settlement_summary, records)
        before = records[-1].number

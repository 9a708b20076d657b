"""One period of one market: submitted, settled, revised or withdrawn."""

from dataclasses import replace
from functools import partial
from typing import Any

import orjson
from flask import Response, url_for
from marshmallow import ValidationError, fields, post_load, validates

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.decoding.json_text import join_members, read_json
from gridtally.inputs.submissions.reader import read_submission
from gridtally.inputs.submissions.schema import SubmissionSchema
from gridtally.inputs.validation.fields import Choice, Id, Text
from gridtally.inputs.validation.schema import Strict
from gridtally.reports.sheet import Row
from gridtally.store import networks
from gridtally.store.access.keys import READERS, Role
from gridtally.store.database import tables
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import Status
from gridtally.store.settlements import periods, search, statements
from gridtally.store.studies import factor_sets
from service.api.common.queued_work import cancel
from service.api.common.records import SETTLEMENT_COLUMNS, queued_response, settlement_summary
from service.api.common.shapes import page
from service.api.settlements.schemas import Neighbours, Settlement, SettlementSummary
from service.http.admission import require_room
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import in_markets, require_market
from service.http.paging import PageQuery, Paging, QueryTime, records_response
from service.http.privacy import own_participant, own_statement, own_summary
from service.http.routing import (
    EXAMPLES,
    IDEMPOTENCY_HEADER,
    Blueprint,
    MarketIn,
    idempotency_key,
    json_body,
    json_response,
    returns,
)
from service.http.uploads import is_form, read_form, request_body
from service.http.waiting import PREFER_HEADER, accepted, await_record

routes = Blueprint(
    "Settlements", __name__, (Role.SUBMITTER,), url_prefix="/v1/settlements", description=__doc__
)

_SETTLEMENT = {200: returns("The settlement.", Settlement)}


class ListQuery(PageQuery):
    market = Id()
    status = Choice(status.value for status in Status)
    draft = fields.Boolean()
    participant = Id("Those that charge this participant. No draft does.")
    submitted_by = Id("A key's id.")
    since = QueryTime("Periods that start at or after this.", data_key="from")
    until = QueryTime("Periods that start before this.", data_key="to")
    ends_after = QueryTime("Periods that end after this.")

    @post_load
    def _as_filter(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        given = {name: data.pop(name) for name in vars(search.SettlementFilter()) if name in data}
        return data | {"wanted": search.SettlementFilter(**given)}


class VoidSchema(Strict):
    reason = Text("Why the period should never have been settled.", length=1000, required=True)

    @validates("reason")
    def _says_something(self, reason: str, **_: Any) -> None:
        if not reason.strip():
            raise ValidationError("Say why the period is withdrawn.")


@routes.operation(
    "POST",
    {
        202: returns("Stored and queued. Follow `Location`.", Settlement),
        200: returns(
            "It ended within `Prefer: wait`, or this content was sent before.",
            Settlement,
            example=EXAMPLES["settlement"],
        ),
    },
    market=MarketIn.VIEW,
    parameters=[PREFER_HEADER, IDEMPOTENCY_HEADER],
    requestBody=request_body(SubmissionSchema, EXAMPLES["submission"]),
)
def submit_settlement() -> Response:
    """Settle a period

    The same content again returns the same settlement, so a retry never bills twice. Other content
    for a period that is taken is a 409, unless it has `revises` or `draft`. Content that was voided
    returns its void settlement, unless `revises` names that.
    """
    database, key = context().database, idempotency_key()
    form = read_form() if is_form() else None
    document = read_json(join_members(form.members)) if form else json_body()
    if (form and form.periods) or (isinstance(document, dict) and "periods" in document):
        raise InvalidInputError(
            [Fault("/periods", "This has many periods. Send it to /v1/batches.")]
        )
    find_set = factor_sets.finder(database, caller().key_id)
    parsed = read_submission(document, partial(networks.find, database), find_set)
    require_market(parsed.submission.market)
    with database.writing() as connection:
        settlement_id, job = periods.submit(connection, parsed, caller().key_id, key)
        if job:
            require_room(connection)
    if job:
        context().broker.publish_soon(job)
    record = await_record(tables.settlements, settlement_id)
    location = url_for(".get_settlement", settlement_id=settlement_id)
    return accepted(_respond(record), record, location, is_new=job is not None)


@routes.operation(
    "GET",
    {200: returns("Newest first.", page(SettlementSummary), csv=True)},
    roles=READERS,
    market=MarketIn.VIEW,
    query=ListQuery,
)
def list_settlements(wanted: search.SettlementFilter, paging: Paging) -> Response:
    """Find settlements"""
    allowed = replace(wanted, participant=own_participant(wanted.participant))
    conditions = [*allowed.conditions(), *in_markets(tables.settlements, wanted.market)]
    return records_response(tables.settlements, conditions, _summary, SETTLEMENT_COLUMNS, paging)


@routes.operation("GET /<id:settlement_id>", _SETTLEMENT, roles=READERS, parameters=[PREFER_HEADER])
def get_settlement(settlement_id: str) -> Response:
    """A settlement, with its statement once it has succeeded"""
    return _respond(await_record(tables.settlements, settlement_id))


@routes.operation(
    "GET /<id:settlement_id>/neighbours", {200: returns("Their ids.", Neighbours)}, roles=READERS
)
def get_neighbours(settlement_id: str) -> Response:
    """The billed periods before and after this one, and its market's last

    Gaps are stepped over. A participant's key gets only those that charge it.
    """
    with context().database.reading() as connection:
        return json_response(search.neighbours(connection, settlement_id, caller().participant))


@routes.operation("POST /<id:settlement_id>/void", _SETTLEMENT, roles=(), body=VoidSchema)
def void_settlement(settlement_id: str, reason: str) -> Response:
    """Withdraw a period

    It stays on record with all its revisions, is no longer billed, and its time is free for other
    content. No retry brings it back.
    """
    with context().database.writing() as connection:
        periods.void(connection, settlement_id, reason, caller().key_id)
    return get_settlement(settlement_id)


@routes.operation("POST /<id:settlement_id>/cancel", _SETTLEMENT)
def cancel_settlement(settlement_id: str) -> Response:
    """Stop a settlement that is queued or running"""
    return _respond(cancel(tables.settlements, settlement_id))


def _respond(record: Record) -> Response:
    statement, participant = None, caller().participant
    if record.status in (Status.SUCCEEDED, Status.VOID):
        with context().database.reading() as connection:
            document = statements.read_statement(connection, record, participant)
        statement = orjson.dumps(own_statement(document, participant) if participant else document)
    return queued_response(record, _summary(record), "statement", statement)


def _summary(record: Record) -> Row:
    return own_summary(settlement_summary(record))

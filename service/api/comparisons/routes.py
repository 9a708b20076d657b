"""What each method would have charged for one period. Nothing is billed."""

from dataclasses import replace
from functools import partial
from typing import Any

from flask import Response, url_for
from marshmallow import ValidationError, fields, validates_schema

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.submissions.candidates import (
    CandidatesSchema,
    RequestedMethod,
    build_candidates,
)
from gridtally.inputs.submissions.factor_sets import FindFactorSet
from gridtally.inputs.submissions.reader import ParsedSubmission, read_submission, reopen_submission
from gridtally.inputs.tables.table_set import within
from gridtally.inputs.validation.fields import Id
from gridtally.reports.comparison import comparison_table
from gridtally.reports.sheet import csv_table
from gridtally.store import networks
from gridtally.store.access.keys import Role
from gridtally.store.database import tables
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import NotFoundError
from gridtally.store.queue import stored_inputs
from gridtally.store.settlements import comparisons, search
from gridtally.store.studies import factor_sets
from service.api.common.queued_work import cancel, result_of, result_response
from service.api.common.records import queued_summary
from service.api.comparisons.schemas import Comparison
from service.http.admission import require_room
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import require_market, require_visible
from service.http.paging import FormatQuery, wants_csv
from service.http.routing import Blueprint, MarketIn, returns
from service.http.waiting import PREFER_HEADER, accepted, await_record

routes = Blueprint(
    "Comparisons", __name__, (Role.SUBMITTER,), url_prefix="/v1/comparisons", description=__doc__
)

_COMPARISON = returns("The comparison.", Comparison)


class ComparisonRequestSchema(CandidatesSchema):
    submission = fields.Raw(
        load_default=None, metadata={"allOf": [{"$ref": "#/components/schemas/Submission"}]}
    )
    settlement = Id("In place of `submission`: the id of one on record.", load_default=None)

    @validates_schema
    def _one_source(self, data: dict[str, Any], **_: Any) -> None:
        if (data["submission"] is None) == (data["settlement"] is None):
            raise ValidationError("Give either a 'submission' or the id of a 'settlement'.")


@routes.operation(
    "POST",
    {202: returns("Stored and queued. Follow `Location`.", Comparison), 200: _COMPARISON},
    market=MarketIn.VIEW,
    body=ComparisonRequestSchema,
    parameters=[PREFER_HEADER],
)
def submit_comparison(
    submission: object, settlement: str | None, methods: list[RequestedMethod] | None
) -> Response:
    """Compare methods on one period

    A method that fails says why in its own column, and the others stand.
    """
    find_set = factor_sets.finder(context().database, caller().key_id)
    parsed = _on_record(settlement) if settlement else _sent(submission, find_set)
    require_market(parsed.submission.market)
    candidates = build_candidates(
        parsed.submission,
        methods,
        loss_share_given=parsed.loss_share_given,
        network=parsed.network,
        find_factor_set=find_set,
    )
    with context().database.writing() as connection:
        networks.add(connection, parsed.network)
        comparison_id, job = comparisons.add(
            connection, parsed.inputs, candidates, settlement, caller().key_id
        )
        require_room(connection)
    context().broker.publish_soon(job)
    record = await_record(tables.comparisons, comparison_id)
    location = url_for(".get_comparison", comparison_id=comparison_id)
    return accepted(_respond(record), record, location, is_new=True)


@routes.operation(
    "GET /<id:comparison_id>",
    {200: returns("As CSV, a column for each method.", Comparison, csv=True)},
    query=FormatQuery,
    parameters=[PREFER_HEADER],
)
def get_comparison(comparison_id: str, format: str | None) -> Response:
    """A comparison, with its result once it has succeeded"""
    record = await_record(tables.comparisons, comparison_id)
    if not wants_csv(format):
        return _respond(record)
    return Response(csv_table(*comparison_table(result_of(record))), mimetype="text/csv")


@routes.operation("POST /<id:comparison_id>/cancel", {200: _COMPARISON})
def cancel_comparison(comparison_id: str) -> Response:
    """Stop a comparison that is queued or running"""
    return _respond(cancel(tables.comparisons, comparison_id))


def _sent(submission: object, find_set: FindFactorSet) -> ParsedSubmission:
    with within("submission"):
        return read_submission(submission, partial(networks.find, context().database), find_set)


def _on_record(settlement_id: str) -> ParsedSubmission:
    with context().database.reading() as connection:
        try:
            require_visible(connection, tables.settlements, settlement_id)
            record = search.get(connection, settlement_id)
        except NotFoundError as error:
            raise InvalidInputError([Fault("/settlement", error.detail)]) from None
        inputs = stored_inputs.of_settlement(connection, settlement_id)
    network = networks.get(context().database, record.network_id)
    parsed = ParsedSubmission(reopen_submission(inputs, network), network, inputs)
    return replace(parsed, loss_share_given=record.loss_share_given)


def _respond(record: Record) -> Response:
    return result_response(record, queued_summary(record) | {"settlement": record.settlement_id})

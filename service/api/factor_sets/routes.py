"""Loss factors set in advance, from many periods. A tariff bills by a set's id."""

from zoneinfo import ZoneInfo

from flask import Response, url_for

from gridtally.inputs.decoding.json_text import join_members, read_json
from gridtally.market.factor_sets.rules import RulesSchema, read_rules
from gridtally.market.factor_sets.work import plan_factor_set
from gridtally.reports.factor_set import FACTOR_COLUMNS, factor_rows
from gridtally.reports.sheet import Row
from gridtally.store.access.keys import Role
from gridtally.store.database.study_tables import factor_sets
from service.api.common.many_periods.request import periods_request_body, queue, read_request
from service.api.common.many_periods.responses import ListQuery, list_response, work_response
from service.api.common.queued_work import cancel, result_of
from service.api.factor_sets.schemas import FactorSet, FactorSetPage
from service.http.paging import FormatQuery, Paging, csv_response, wants_csv
from service.http.routing import Blueprint, MarketIn, returns
from service.http.waiting import PREFER_HEADER, accepted, await_record

routes = Blueprint(
    "Factor sets",
    __name__,
    (Role.SUBMITTER, Role.BILLING),
    url_prefix="/v1/factor-sets",
    description=__doc__,
)

_SET = returns("The set.", FactorSet)


@routes.operation(
    "POST",
    {202: returns("Stored and queued. Follow `Location`.", FactorSet), 200: _SET},
    roles=(Role.SUBMITTER,),
    market=MarketIn.VIEW,
    parameters=[PREFER_HEADER],
    requestBody=periods_request_body(RulesSchema, "FactorSetRequest"),
)
def submit_factor_set() -> Response:
    """Make a set of loss factors from many periods

    A period that fails is listed, and left out.
    """
    periods, members = read_request(RulesSchema)
    rules = read_rules(read_json(join_members(members)), ZoneInfo(periods.timezone))
    record = queue(factor_sets, periods, plan_factor_set(periods.source, rules))
    location = url_for(".get_factor_set", factor_set_id=record.id)
    return accepted(work_response(record, _rules), record, location, is_new=True)


@routes.operation(
    "GET",
    {200: returns("Newest first.", FactorSetPage, csv=True)},
    market=MarketIn.VIEW,
    query=ListQuery,
)
def list_factor_sets(market: str | None, paging: Paging) -> Response:
    """The factor sets, without their results"""
    return list_response(factor_sets, market, paging, _rules)


@routes.operation(
    "GET /<id:factor_set_id>",
    {200: returns("As CSV, only the factors, also as MLF and TLF.", FactorSet, csv=True)},
    query=FormatQuery,
    parameters=[PREFER_HEADER],
)
def get_factor_set(factor_set_id: str, format: str | None) -> Response:
    """A set's progress, and its factors and backtest once it has succeeded"""
    record = await_record(factor_sets, factor_set_id)
    if not wants_csv(format):
        return work_response(record, _rules)
    return csv_response(FACTOR_COLUMNS, factor_rows(result_of(record)))


@routes.operation("POST /<id:factor_set_id>/cancel", {200: _SET}, roles=(Role.SUBMITTER,))
def cancel_factor_set(factor_set_id: str) -> Response:
    """Stop a set that is queued or running"""
    return work_response(cancel(factor_sets, factor_set_id), _rules)


def _rules(work: Row) -> Row:
    """A set's work is stored as its rules."""
    return work

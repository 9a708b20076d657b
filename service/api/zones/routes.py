"""What one zone owes another, and whose power crosses it."""

from collections.abc import Callable
from typing import get_args
from zoneinfo import ZoneInfo

from flask import Response

from gridtally.billing.compensation import balances
from gridtally.billing.spans import Span
from gridtally.billing.statement import Statement
from gridtally.grid.model.zones import Unzoned, ZoneLabel, Zones, Zoning, zones_of
from gridtally.inputs.validation.fields import Choice, Id
from gridtally.reports import zones as reports
from gridtally.reports.sheet import Sheet
from gridtally.store.access.keys import Role
from gridtally.store.billing import ledger, zone_charges
from service.api.common.explanations import explanation_of, table_of
from service.api.zones.schemas import (
    DecomposedFlow,
    ZoneCompensation,
    ZonePair,
    ZoneShare,
    ZoneTransit,
)
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import own_markets, require_market
from service.http.paging import PageQuery, Paging, csv_response, rows_response, table_response
from service.http.problems import problem
from service.http.routing import Blueprint, MarketIn, returns
from service.http.span_query import SpanSchema

routes = Blueprint(
    "Zones",
    __name__,
    (Role.SUBMITTER, Role.BILLING),
    url_prefix="/v1",
    recomputes=True,
    description=__doc__,
)

SUMMING_SECONDS = 10.0  # of one request, on periods that nobody has asked about before


class ZoneQuery(PageQuery):
    by = Choice(
        get_args(ZoneLabel), "The label of the buses that makes zones.", load_default="zone"
    )
    unzoned = Choice(
        get_args(Unzoned),
        "Buses without that label are refused, or are one more zone, such as `(no zone)`.",
        load_default="refuse",
    )


class CompensationQuery(SpanSchema, ZoneQuery):
    market = Id("By default, all of them together.", load_default=None)
    csv_table = Choice(
        ("items", "nets"), "Which one the CSV holds.", data_key="table", load_default="items"
    )


@routes.operation("GET /settlements/<id:settlement_id>/zones", table_of(ZonePair), query=ZoneQuery)
def list_zones(settlement_id: str, by: ZoneLabel, unzoned: Unzoned, paging: Paging) -> Response:
    """What the users in each zone pay for the grid of each zone

    The rows of one `user_zone` add up to what its units were billed, to the cent.
    """
    explanation = explanation_of(settlement_id)
    zones = zones_of(explanation.statement.point.network, Zoning(by, unzoned))
    return table_response(reports.matrix_sheet(explanation, zones), paging)


@routes.operation(
    "GET /settlements/<id:settlement_id>/zone-shares", table_of(ZoneShare), query=ZoneQuery
)
def list_zone_shares(
    settlement_id: str, by: ZoneLabel, unzoned: Unzoned, paging: Paging
) -> Response:
    """What the users in each zone take of each branch, and pay for it before exemptions"""
    explanation = explanation_of(settlement_id)
    zones = zones_of(explanation.statement.point.network, Zoning(by, unzoned))
    return table_response(reports.share_sheet(explanation, zones), paging)


@routes.operation(
    "GET /settlements/<id:settlement_id>/flow-decomposition",
    table_of(DecomposedFlow),
    query=ZoneQuery,
)
def list_decomposed_flows(
    settlement_id: str, by: ZoneLabel, unzoned: Unzoned, paging: Paging
) -> Response:
    """Each branch's DC flow as internal, allocated, loop and phase-shift flow"""
    return _of_flows(reports.decomposition_sheet, settlement_id, Zoning(by, unzoned), paging)


@routes.operation(
    "GET /settlements/<id:settlement_id>/transit", table_of(ZoneTransit), query=ZoneQuery
)
def list_transit(settlement_id: str, by: ZoneLabel, unzoned: Unzoned, paging: Paging) -> Response:
    """The power that crosses each zone, and the loss that it adds there"""
    return _of_flows(reports.transit_sheet, settlement_id, Zoning(by, unzoned), paging)


@routes.operation(
    "GET /zone-compensation",
    {200: returns("As CSV, `Gridtally-Gaps` counts the gaps.", ZoneCompensation, csv=True)},
    roles=(Role.BILLING,),
    market=MarketIn.VIEW,
    query=CompensationQuery,
)
def list_zone_compensation(
    span: Span,
    timezone: ZoneInfo,
    market: str | None,
    by: ZoneLabel,
    unzoned: Unzoned,
    csv_table: str,
    paging: Paging,
) -> Response:
    """What each zone's users paid for each zone's grid over a span, and each zone's net

    A period is worked out when it is first asked about, and kept. If a span needs longer than
    one request may take, the answer is 409 `still_summing`: ask again, and it goes on from there.
    """
    database, zoning = context().database, Zoning(by, unzoned)
    if market:
        require_market(market)
    with database.snapshot() as connection:
        in_force = ledger.periods_in_force(
            connection, span, [market] if market else caller().markets
        )
        markets = [market] if market else own_markets(ledger.markets(connection, None))
    gaps = ledger.gaps(span, in_force, markets or [None])
    periods = ledger.starting_in(span, in_force)
    if left := zone_charges.fill(database, periods, zoning, SUMMING_SECONDS):
        return _still_summing(len(periods) - left, len(periods))
    with database.reading() as connection:
        payments = zone_charges.payments(connection, periods, zoning)
    nets = [reports.net_row(*key, balance) for key, balance in balances(payments).items()]
    if paging.is_csv and csv_table == "nets":
        response = csv_response(reports.NET_COLUMNS, nets)
    else:
        rows, around = list(map(reports.payment_row, payments)), {"nets": nets, "gaps": gaps}
        response = rows_response(reports.PAYMENT_COLUMNS, rows, paging, around)
    response.headers["Gridtally-Gaps"] = str(len(gaps))
    return response


def _of_flows(
    sheet: Callable[[Statement, Zones], Sheet], settlement_id: str, zoning: Zoning, paging: Paging
) -> Response:
    statement = explanation_of(settlement_id).statement
    return table_response(sheet(statement, zones_of(statement.point.network, zoning)), paging)


def _still_summing(done: int, total: int) -> Response:
    detail = f"{done} of {total} periods are worked out, and kept. Ask again to go on."
    response = problem(409, "still_summing", detail, progress={"done": done, "total": total})
    response.headers["Retry-After"] = "0"
    return response

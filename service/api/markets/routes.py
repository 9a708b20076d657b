"""The markets. One comes into being with its first period, or when it is given a register."""

from zoneinfo import ZoneInfo

from flask import Response

from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.validation.fields import Flag
from gridtally.market.clock import Clock
from gridtally.market.schema import MarketSettingsSchema
from gridtally.reports.sheet import Row
from gridtally.store.access.keys import READERS, Role
from gridtally.store.billing import ledger
from gridtally.store.register import calendar, markets, settling
from service.api.common.shapes import page
from service.api.markets.common import (
    MAY_READ,
    market_named,
    publish,
    require_market_name,
    require_room_for,
)
from service.api.markets.schemas import Market, Register
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import own_markets
from service.http.paging import PageQuery, Paging, rows_response
from service.http.routing import Blueprint, MarketIn, json_response, returns

routes = Blueprint("Markets", __name__, READERS, url_prefix="/v1", description=__doc__)


class MarketRequestSchema(MarketSettingsSchema):
    preview = Flag("Change nothing, and say how many periods it would queue.", load_default=False)


@routes.operation(
    "GET /markets",
    {200: returns("In order of id.", page(Market), csv=True)},
    roles=(*READERS, Role.METER_AGENT),
    market=MarketIn.VIEW,
    query=PageQuery,
)
def list_markets(paging: Paging) -> Response:
    """Those with a register or more than drafts; for a participant, those that have charged it

    A meter agent gets those that it can deliver to.
    """
    is_agent = caller().role is Role.METER_AGENT
    with context().database.reading() as connection:
        names = set(() if is_agent else ledger.markets(connection, caller().participant))
        registered = {market.name: _summary(market) for market in markets.every(connection)}
    if caller().participant is None:
        names |= registered.keys()
    rows = [registered.get(name, {"id": name}) for name in own_markets(sorted(names))]
    return rows_response(["id"], rows, paging)


@routes.operation(
    "PUT /markets/<name:market>",
    {
        201: returns("Made.", Register),
        200: returns("It was there already, or this is a preview.", Register),
    },
    roles=(),
    body=MarketRequestSchema,
)
def put_market(
    market: str, timezone: ZoneInfo, minutes: int, auto_settle: bool, preview: bool
) -> Response:
    """Give a market a register, or change its settings

    `timezone` and `minutes` cannot change once it has an entry. Turning `auto_settle` on queues
    the periods that are ready.
    """
    require_market_name(market)
    wanted, key_id = markets.Market(market, Clock(timezone, minutes), auto_settle), caller().key_id
    database = context().database
    with database.rehearsing() if preview else database.writing() as connection:
        is_new = markets.put(connection, wanted, key_id)
        starts = calendar.starts_in(connection, market, Span()) if auto_settle else ()
        queued = settling.settle_unasked(connection, wanted, starts, key_id)
        require_room_for(connection, queued)
        if preview:
            return json_response(_summary(wanted) | {"queued": len(queued.starts) if queued else 0})
    publish(queued)
    return json_response(_summary(wanted), 201 if is_new else 200)


@routes.operation(
    "GET /markets/<name:market>", {200: returns("Its settings.", Register)}, roles=MAY_READ
)
def get_market(market: str) -> Response:
    """A market that has a register"""
    return json_response(_summary(market_named(market)))


def _summary(market: markets.Market) -> Row:
    clock = {"timezone": market.clock.timezone.key, "minutes": market.clock.minutes}
    return {"id": market.name, **clock, "auto_settle": market.auto_settle}

"""Keeps a key that has `markets` inside them. To it, another market's rows do not exist."""

from flask import request
from sqlalchemy import ColumnElement, Connection, Table, select
from werkzeug.exceptions import Forbidden

from gridtally.store.database import lookup
from service.http.auth import caller
from service.http.context import context
from service.http.routing import MARKET_SOURCES, MarketIn, MarketOfRow


def confine() -> None:
    """Before every view. A route that does not say where its market is refuses such a key."""
    if request.method == "OPTIONS" or not request.path.startswith("/v1/"):
        return
    if request.endpoint is None or caller().markets is None:
        return
    source, arguments = MARKET_SOURCES.get(request.endpoint), request.view_args or {}
    if source is None:
        raise Forbidden("This route is not open to a key that has 'markets'. Use one without.")
    if source is MarketIn.PATH:
        require_market(arguments["market"])
    elif isinstance(source, MarketOfRow):
        with context().database.reading() as connection:
            require_visible(connection, source.table, arguments[source.argument])


def require_market(market: str | None) -> None:
    """None is every market. The refusal is the same whether or not the market exists."""
    if not caller().works_in(None if market is None else [market]):
        names = ", ".join(f"'{name}'" for name in caller().markets or ())
        raise Forbidden(f"This key works only in these markets: {names}. Name one of them.")


def require_visible(connection: Connection, table: Table, row_id: str) -> None:
    if conditions := in_markets(table):
        query = select(table.c.id).where(table.c.id == row_id, *conditions)
        if connection.scalar(query) is None:
            raise lookup.not_found(table, row_id)


def in_markets(table: Table, asked: str | None = None) -> list[ColumnElement[bool]]:
    """The conditions for a list: the market that is asked for, or else all of the caller's."""
    if asked is not None:
        require_market(asked)
        return [table.c.market == asked]
    own = caller().markets
    return [] if own is None else [table.c.market.in_(own)]


def own_markets(markets: list[str]) -> list[str]:
    return [market for market in markets if caller().works_in([market])]

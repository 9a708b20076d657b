"""What the routes of a market's register share."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection

from gridtally.billing.spans import local_midnight
from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.validation.fields import Id
from gridtally.inputs.validation.schema import Strict, load_whole
from gridtally.market.clock import Clock, seconds_of
from gridtally.market.schema import FLOWS_OPTION, TABLE_OPTIONS
from gridtally.store.access.keys import Role
from gridtally.store.register import markets
from gridtally.store.register.markets import Market
from gridtally.store.register.settling import Queued
from service.http.admission import require_room
from service.http.context import context
from service.http.uploads import form_schema, json_or_form

PREFIX = "/v1/markets/<name:market>"
MAY_READ = (Role.SUBMITTER, Role.BILLING)

Bound = datetime | date

_NAME = Strict.from_dict({"market": Id()})()


def require_market_name(name: str) -> None:
    load_whole(_NAME, {"market": name})


def market_named(name: str) -> Market:
    with context().database.reading() as connection:
        return markets.get(connection, name)


def instant(bound: Bound, clock: Clock) -> int:
    """A date is its midnight in the market."""
    return seconds_of(
        bound if isinstance(bound, datetime) else local_midnight(bound, clock.timezone)
    )


def span_in(clock: Clock, start: Bound, end: Bound | None) -> Span:
    span = Span(instant(start, clock), instant(end, clock) if end else Span().end)
    if span.start >= span.end:
        raise InvalidInputError([Fault("/to", "Must be later than 'from'.")])
    return span


def table_options(parts: list[tuple[str, bytes]], clock: Clock) -> TableOptions:
    """Times with no offset are the market's own, unless `timezone` says otherwise."""
    given = {name: text.decode(errors="replace") for name, text in parts}
    if len(given) < len(parts):
        raise InvalidInputError([Fault("", "Only 'readings' may come twice in a form.")])
    if FLOWS_OPTION in given:
        detail = "A register takes no measured flows. Leave this out."
        raise InvalidInputError([Fault(f"/{FLOWS_OPTION}", detail)])
    return TableOptions.read({"timezone": clock.timezone.key} | given)


def require_room_for(connection: Connection, queued: Queued | None) -> None:
    if queued and queued.job:
        require_room(connection)


def publish(queued: Queued | None) -> str | None:
    """Once its transaction has committed. Gives the batch's id."""
    if queued and queued.job:
        context().broker.publish_soon(queued.job)
    return queued.batch_id if queued else None


def body_with_tables(schema: Any, parts: dict[str, str]) -> dict[str, Any]:
    """For OpenAPI: JSON, or a form of these described parts and the tables' options."""
    return json_or_form(schema, form_schema(parts, TABLE_OPTIONS))

"""Deliveries of meter readings: any meters, any periods, in any order. Nothing is overwritten."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from flask import Response
from sqlalchemy import Connection

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.decoding.hashing import sha256
from gridtally.inputs.tables.table_set import TABLES
from gridtally.inputs.tables.times.zones import utc_text
from gridtally.inputs.validation.fields import Id, Text
from gridtally.inputs.validation.schema import Strict
from gridtally.market.clock import Clock
from gridtally.market.deliveries import (
    Delivery,
    DeliveryReader,
    from_files,
    from_json,
    read_delivery,
)
from gridtally.market.schema import MeterDeliveryRequestSchema
from gridtally.reports.sheet import Row
from gridtally.store.access.keys import Role
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.register_tables import meter_deliveries
from gridtally.store.register import calendar, entries, history, inputs, markets, recording
from gridtally.store.register.delivery_outlook import outlook
from gridtally.store.register.markets import Market
from gridtally.store.register.recording import Recorded
from service.api.common.records import fields_of
from service.api.common.shapes import page
from service.api.markets.common import (
    MAY_READ,
    PREFIX,
    Bound,
    body_with_tables,
    market_named,
    publish,
    require_room_for,
    span_in,
    table_options,
)
from service.api.readings import responses
from service.api.readings.schemas import (
    MeterDelivery,
    MeterDeliveryPreview,
    NewMeterDelivery,
    ReadingVersion,
)
from service.http.auth import caller
from service.http.context import context
from service.http.paging import PageQuery, Paging, csv_response, records_response, rows_response
from service.http.routing import Blueprint, json_body, json_response, returns
from service.http.span_query import BoundsSchema
from service.http.uploads import form_parts, is_form

routes = Blueprint("Readings", __name__, MAY_READ, url_prefix=PREFIX, description=__doc__)

_SENT = ["delivered_at", "delivered_by"]
_DELIVERY_COLUMNS = ["id", *responses.COUNTED, *_SENT]
VALUE_COLUMNS = ["start", "meter", "direction", *responses.FIELD_OF.values(), "delivery", *_SENT]
_MAY_DELIVER = (Role.SUBMITTER, Role.METER_AGENT)
_BODY = body_with_tables(MeterDeliveryRequestSchema, {"readings": TABLES["readings"]})


class ReadingsQuery(BoundsSchema, PageQuery):
    unit = Id("A meter, or a unit with its meters. By default, all.", load_default=None)


class DeliveryQuery(Strict):
    previewed = Text(
        "A preview's `digest`. If the delivery would now do anything else, it is not taken, and "
        "the answer is a 409, `preview_outdated`. One that changes nothing is always taken.",
        load_default=None,
    )


class PreviewQuery(Strict):
    meter = Id("A meter whose `p_mw` is wanted, however many there are.", load_default=None)


class _Taken(NamedTuple):
    made: Recorded
    effect: Row
    digest: str
    version: inputs.Version  # of the register before it


@routes.operation(
    "POST /readings",
    {201: returns("Recorded.", NewMeterDelivery)},
    roles=_MAY_DELIVER,
    query=DeliveryQuery,
    requestBody=_BODY,
)
def deliver_readings(market: str, previewed: str | None) -> Response:
    """Deliver meter readings

    A delivery is taken whole or not at all. A value replaces that meter's earlier one for its
    period, and an empty cell replaces nothing. The same file again changes nothing.
    """
    known = market_named(market)
    delivery = _read(known)
    with context().database.writing() as connection:
        made, effect, digest, _ = _take(connection, known, delivery)
        # One that changes nothing may be a retry, of a delivery whose answer was lost.
        if previewed not in (None, digest) and (made.record.new or made.record.changed):
            raise ConflictError(
                "preview_outdated",
                "The market or the readings have changed since the preview, so nothing was "
                "delivered. Preview them again.",
            )
    return json_response(_delivery(made.record) | effect | {"batch": publish(made.queued)}, 201)


@routes.operation(
    "POST /readings/preview",
    {200: returns("What it would do.", MeterDeliveryPreview)},
    roles=_MAY_DELIVER,
    query=PreviewQuery,
    requestBody=_BODY,
)
def preview_readings(market: str, meter: str | None) -> Response:
    """See how a delivery would be read, and what it would do

    It is read, refused or taken just as a delivery is, and then undone: nothing is stored or
    queued, and no webhook is told. A meter agent gets no `register`.
    """
    database, known = context().database, market_named(market)
    delivery, clock, register = _read(known), known.clock, None
    with database.rehearsing() as connection:
        made, effect, digest, version = _take(connection, known, delivery)
        runs = inputs.runs(delivery.starts if _may_read() else ())
        statuses = [status for run in runs for status in calendar.statuses(connection, known, run)]
    if _may_read():
        with database.snapshot() as connection:
            ahead = outlook(connection, known, delivery, version)
        register = responses.register(made, delivery, statuses, ahead, clock)
    own = {"settles_at_once": made.queued is not None, "digest": digest}
    parts = {"content": responses.content(delivery, clock, meter), "register": register}
    return json_response(effect | own | parts)


@routes.operation(
    "GET /readings",
    {200: returns("By period, and then the oldest first.", page(ReadingVersion), csv=True)},
    query=ReadingsQuery,
)
def list_readings(
    market: str, start: Bound, end: Bound, unit: str | None, paging: Paging
) -> Response:
    """Every version of the readings, each with its delivery"""
    database, known = context().database, market_named(market)
    span, header = span_in(known.clock, start, end), [*VALUE_COLUMNS, "is_latest"]

    def rows() -> Iterator[Row]:
        with database.snapshot() as connection:
            for value in history.versions(connection, known, span, unit):
                yield value_row(value) | {"is_latest": value.is_latest}

    if paging.is_csv:
        return csv_response(header, rows())
    return rows_response(header, list(islice(rows(), paging.end + 1)), paging)


@routes.operation(
    "GET /deliveries",
    {200: returns("Newest first.", page(MeterDelivery), csv=True)},
    roles=(*MAY_READ, Role.METER_AGENT),
    query=PageQuery,
)
def list_meter_deliveries(market: str, paging: Paging) -> Response:
    """Who has delivered what, and when

    A meter agent gets those of its own key.
    """
    own = [meter_deliveries.c.market == market_named(market).name]
    if not _may_read():
        own.append(meter_deliveries.c.delivered_by == caller().key_id)
    return records_response(meter_deliveries, own, _delivery, _DELIVERY_COLUMNS, paging)


def value_row(value: history.Value) -> Row:
    channel = value.channel
    return {
        "start": utc_text(value.start),
        "meter": channel.meter,
        "direction": channel.direction,
        **dict.fromkeys(responses.FIELD_OF.values()),
        responses.FIELD_OF[channel.role, channel.is_energy]: value.value,
        "delivery": value.delivery.id,
        **fields_of(value.delivery, _SENT),
    }


def _delivery(record: Record) -> Row:
    return fields_of(record, _DELIVERY_COLUMNS)


def _read(market: Market) -> Delivery:
    read = _files(market.clock) if is_form() else from_json(json_body(), market.clock)
    with context().database.snapshot() as connection:  # no lock, since a large file takes seconds
        return read_delivery(read, entries.metering(connection, market.name), market.clock)


def _take(connection: Connection, market: Market, delivery: Delivery) -> _Taken:
    """The same for a delivery and for its preview, whose transaction is undone."""
    locked = markets.lock(connection, market.name)
    markets.require_same_clock(locked, market.clock)
    version = inputs.current_version(connection, market.name)
    made = recording.add_delivery(connection, locked, delivery, caller().key_id)
    require_room_for(connection, made.queued)
    effect = responses.effect(made, delivery)
    # A hash of little can be undone by trying, so it holds only what this caller is shown.
    shown: list[object] = [delivery.fingerprint, effect, made.queued is not None]
    if _may_read():
        shown += [made.stale, made.settled_at_once, version.last_entry]
    return _Taken(made, effect, sha256(shown), version)


def _may_read() -> bool:
    return caller().role in (Role.OPERATOR, *MAY_READ)


def _files(clock: Clock) -> DeliveryReader:
    tables, others = form_parts()
    if tables.keys() != {"readings"}:
        detail = "A delivery's form has 'readings', and no other table. Those come with an entry."
        raise InvalidInputError([Fault("", detail)])
    return from_files(tables["readings"], table_options(others, clock), clock)

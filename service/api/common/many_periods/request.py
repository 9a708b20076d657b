"""Naming the periods, as a market's span or as a batch, and queueing the work."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from flask import request
from marshmallow import Schema, fields
from sqlalchemy import Table

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.decoding.json_text import join_members, read_json, split_members, write_json
from gridtally.inputs.tables.overlay import Overlaid
from gridtally.inputs.tables.table_set import within
from gridtally.inputs.validation.fields import Flag, Id, time_text
from gridtally.inputs.validation.schema import Strict, load_whole
from gridtally.market.many_periods.plan import Outline, Work
from gridtally.market.many_periods.source import Slot, tables_source
from gridtally.store import networks
from gridtally.store.database.connection import Record
from gridtally.store.register import markets
from gridtally.store.studies import period_work, sources
from gridtally.store.studies.period_work import Periods
from service.http.admission import require_room
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import require_market
from service.http.routing import json_content
from service.http.span_query import SpanSchema
from service.http.uploads import Amend, is_form, read_form, request_body
from service.http.waiting import await_record


class _MarketSchema(SpanSchema):
    market = Id(
        "With `from` and `to`: its billed periods, or with none, its register's complete ones.",
        load_default="default",
    )
    billed_prices = Flag(
        "Keep each period's `price_per_mwh` as it was billed, over any tariff's.",
        load_default=False,
    )


_MARKET = _MarketSchema()
_OF_A_MARKET = {field.data_key or name for name, field in _MARKET.fields.items()}
_TIMEZONE = Strict.from_dict({"timezone": _MARKET.declared_fields["timezone"]})()


def periods_request_body(own: type[Schema], name: str) -> dict[str, Any]:
    """For OpenAPI: the fields of `own`, and either way to give the periods."""
    span = _MarketSchema().declared_fields
    for field in span.values():
        field.required = False
    about = (
        "In place of `market`, `from` and `to`: a batch, which needs no tariff. Each of its "
        "periods may have a `weight`, the number of times that it counts."
    )
    batch = fields.Dict(metadata={"description": about})
    return request_body(own.from_dict({**span, "batch": batch}, name=name))


def read_request(own: type[Schema], amend: Amend = dict) -> tuple[Periods, dict[str, bytes]]:
    """The periods, and the members for `own` to check. A form's `submission` is a batch."""
    names = own().fields.keys()
    if is_form():
        form = read_form(amend)
        members = {n: text for n, text in form.members.items() if n in (*names, "timezone")}
        batch = {n: text for n, text in form.members.items() if n not in members}
        members.setdefault("timezone", write_json(request.form.get("timezone")))
        periods = _of_batch(members, replace(form, members=batch), nullcontext())
    elif "batch" in (members := split_members(json_content())):
        if named := sorted(members.keys() & _OF_A_MARKET - {"timezone"}):
            detail = "This is for a market's billed periods. Give those or a 'batch', not both."
            raise InvalidInputError(Fault(f"/{name}", detail) for name in named)
        with within("batch"):
            batch = split_members(members.pop("batch"))
        periods = _of_batch(members, Overlaid(batch), within("batch"))
    else:
        periods = _of_market({n: members.pop(n) for n in _OF_A_MARKET if n in members})
    return periods, members


def queue(
    table: Table, periods: Periods, planned: tuple[Work, Outline, Sequence[Sequence[Slot]]]
) -> Record:
    """Stores the work, and waits for it as long as the caller asked."""
    with context().database.writing() as connection:
        subject_id, added = period_work.add(connection, table, periods, planned, caller().key_id)
        require_room(connection)
    for job in added:
        context().broker.publish_soon(job)
    return await_record(table, subject_id)


def _of_batch(
    members: dict[str, bytes], batch: Overlaid, placing_faults: AbstractContextManager[None]
) -> Periods:
    given = _load(_TIMEZONE, {"timezone": members.pop("timezone", b"null")})
    with placing_faults:
        source = tables_source(batch, partial(networks.find, context().database))
    require_market(source.market)
    return Periods(source, (given["timezone"] or ZoneInfo("UTC")).key)


def _of_market(members: dict[str, bytes]) -> Periods:
    given = _load(_MARKET, _registers_timezone(members.get("market", b'"default"')) | members)
    require_market(given["market"])
    span = given["span"]
    billed = sources.billed_span(context().database, given["market"], span)
    if given["billed_prices"] and billed.currency is None:
        detail = "These periods were not billed, or not all in one currency. Remove this."
        raise InvalidInputError([Fault("/billed_prices", detail)])
    shown = {"from": time_text(span.start), "to": time_text(span.end), "gaps": billed.gaps}
    timezone = given["timezone"].key
    return Periods(billed.source, timezone, billed.currency, given["billed_prices"], shown)


def _registers_timezone(market: bytes) -> dict[str, bytes]:
    """A market that has a register counts its days there."""
    if not isinstance(name := read_json(market), str):
        return {}
    require_market(name)
    with context().database.reading() as connection:
        found = markets.find(connection, name)
    return {"timezone": write_json(found.clock.timezone.key)} if found else {}


def _load(schema: Schema, members: dict[str, bytes]) -> dict[str, Any]:
    return load_whole(schema, read_json(join_members(members)))

"""A market's standing data: a list of entries that only grows, and the terms that it gives."""

import re
from dataclasses import asdict, replace
from datetime import UTC, datetime, timedelta
from typing import Any

from flask import Response

from gridtally.diagnostics import pointer
from gridtally.inputs.decoding.json_text import exact_json
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.times.zones import MINUTE, utc_text
from gridtally.inputs.validation.schema import Strict
from gridtally.market.differences import Difference, differences, later_entries_overridden
from gridtally.market.entries import Changes
from gridtally.reports.sheet import Row
from gridtally.store.access.keys import Role
from gridtally.store.database import register_tables as tables
from gridtally.store.database.connection import Record
from gridtally.store.register import entries, markets
from service.api.common.shapes import page
from service.api.entries.entering import enter
from service.api.entries.request import FORM_PARTS, EntryRequestSchema, read_entry
from service.api.entries.schemas import MOST_CHANGES, Entry, EntryPreview, NewEntry, Terms
from service.api.markets.common import (
    MAY_READ,
    PREFIX,
    Bound,
    body_with_tables,
    instant,
    market_named,
    publish,
)
from service.api.networks.summary import network_summary
from service.http.context import context
from service.http.paging import PageQuery, Paging, QueryTime, records_response
from service.http.routing import Blueprint, json_response, returns
from service.http.span_query import SpanBound

routes = Blueprint("Entries", __name__, MAY_READ, url_prefix=PREFIX, description=__doc__)

_COLUMNS = ["id", "from", "to", "reason", "made_at", "made_by", "sets"]
_BODY = body_with_tables(EntryRequestSchema, FORM_PARTS)
_NOUN_OF = {"branches": "branch", "units": "unit"}


class ExactTime(QueryTime):
    """With any fraction of a second, since two entries may be made within one."""

    def parse(self, value: Any) -> datetime:
        fraction = re.search(r"(?<=:\d\d)\.[0-9]{1,9}", value)
        whole = super().parse(value.replace(fraction[0], "", 1) if fraction else value)
        return whole + timedelta(seconds=float(fraction[0]) if fraction else 0)


class TermsQuery(Strict):
    at = SpanBound("Any time in the period.", "at")
    known_at = ExactTime("By the entries that had been made by then.", load_default=None)


@routes.operation(
    "POST /entries",
    {201: returns("Recorded.", NewEntry)},
    roles=(Role.SUBMITTER,),
    requestBody=_BODY,
)
def add_entry(market: str) -> Response:
    """Set some of the terms of the periods in a span

    It is refused if any of those periods could then not be settled, whatever its readings. A
    settled period whose input it changes becomes stale, and is not revised until that is asked for.
    """
    sent = read_entry(market)
    with context().database.writing() as connection:
        made = enter(connection, sent).recorded
    effects = {"market": market, "made_stale": made.made_stale, "batch": publish(made.queued)}
    warnings = {"warnings": list(map(asdict, made.notes))}
    return json_response(exact_json(_entry(made.record) | effects | warnings), 201)


@routes.operation(
    "POST /entries/preview",
    {200: returns("What it would do.", EntryPreview)},
    roles=(Role.SUBMITTER,),
    requestBody=_BODY,
)
def preview_entry(market: str) -> Response:
    """What an entry would change, without making it

    It takes what `POST /entries` takes, and refuses what that refuses. Nothing is stored or queued,
    and no webhook is called.
    """
    sent = read_entry(market)
    span, clock = sent.span, sent.market.clock
    with context().database.rehearsing() as connection:
        made, digest = enter(connection, sent)
        earlier = tables.entries.c.number < made.record.number
        before = entries.standing(connection, market, span, earlier)
        found = differences(before, entries.standing(connection, market, span), span, clock)
    # That warning's element is the id of an entry that has not been made.
    notes = [replace(n, elements=()) if n.code == "prices_awaited" else n for n in made.notes]
    notes += later_entries_overridden(found, clock.first_from(span.start))
    preview = {
        "market": market,
        **_span(span),
        **_content(sent.changes),
        "network": sent.network and network_summary(sent.network),
        "changes": list(map(_difference, found[:MOST_CHANGES])),
        "change_count": len(found),
        "made_stale": made.made_stale,
        "queued": len(made.settled_at_once),
        "warnings": list(map(asdict, notes)),
        "digest": digest,
    }
    return json_response(exact_json(preview))


@routes.operation(
    "GET /entries", {200: returns("Newest first.", page(Entry), csv=True)}, query=PageQuery
)
def list_entries(market: str, paging: Paging) -> Response:
    """The history: what was set, from when, by whom and why"""
    own = [tables.entries.c.market == market_named(market).name]
    return records_response(tables.entries, own, _entry, _COLUMNS, paging, write=exact_json)


@routes.operation(
    "GET /terms", {200: returns("A field that no entry sets is absent.", Terms)}, query=TermsQuery
)
def get_terms(market: str, at: Bound, known_at: datetime | None) -> Response:
    """The terms of the period that holds a time"""
    with context().database.reading() as connection:
        clock = markets.get(connection, market).clock
        start, end = clock.holding(instant(at, clock))
        known = [tables.entries.c.made_at <= known_at] if known_at else []
        terms = entries.standing(connection, market, Span(start, start + 1), *known).at(start)
    period = {"start": utc_text(start), "minutes": (end - start) // MINUTE}
    sources = {"entries": [entry.id for entry in terms.entries], "origins": terms.origins(start)}
    return json_response(exact_json({"period": period, **terms.document(start), **sources}))


def exact_time_text(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%fZ}"


def entry_summary(record: Record) -> Row:
    made_at = exact_time_text(record.made_at)
    span = _span(Span(record.span_start, record.span_end))
    return {
        "id": record.id,
        **span,
        "reason": record.reason,
        "made_at": made_at,
        "made_by": record.made_by,
    }


def _entry(record: Record) -> Row:
    return entry_summary(record) | _content(entries.changes_in(record.changes))


def _difference(found: Difference) -> Row:
    values = {"before": found.before, "after": found.after}
    overridden = found.overridden and found.overridden.id
    return {"pointer": pointer(*found.keys), **_span(found.span), **values, "overrides": overridden}


def _content(changes: Changes) -> Row:
    tables = {"prices": changes.prices, "outages": changes.outages}
    return {
        "sets": [*changes.fields, *(name for name, table in tables.items() if table)],
        "set": changes.fields,
        "prices": {charge: len(by_start) for charge, by_start in changes.prices.items()},
        "outages": [
            {_NOUN_OF[member]: name, **_span(span)} for member, name, span in changes.outages
        ],
    }


def _span(span: Span) -> Row:
    return {
        "from": utc_text(span.start),
        "to": None if span.end == Span().end else utc_text(span.end),
    }

"""A market's calendar: the state of each period, and settling those that are due."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
import orjson
from flask import Response
from marshmallow import ValidationError, fields, validates_schema

from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.times.zones import MINUTE
from gridtally.inputs.validation.fields import Choice, Flag, Id
from gridtally.limits import LimitError, limits
from gridtally.market.states import ON_REQUEST
from gridtally.reports.sheet import Row
from gridtally.store.access.keys import Role
from gridtally.store.register import calendar, markets, settling
from gridtally.store.register.settling import SettleRequest
from service.api.batches.routes import batch_accepted
from service.api.batches.schemas import Batch
from service.api.common.shapes import page
from service.api.markets.common import MAY_READ, PREFIX, Bound, publish, require_room_for, span_in
from service.api.periods.schemas import CalendarMonth, CalendarPeriod
from service.http.auth import caller
from service.http.context import context
from service.http.paging import PageQuery, Paging, csv_response, cursor_at, rows_response
from service.http.routing import Blueprint, json_response, returns
from service.http.span_query import BoundsSchema
from service.http.waiting import PREFER_HEADER

routes = Blueprint("Periods", __name__, MAY_READ, url_prefix=PREFIX, description=__doc__)

_COLUMNS = ["start", "state", "settlement", "reasons"]


class CalendarQuery(BoundsSchema, PageQuery):
    pass


class SettleRequestSchema(BoundsSchema):
    run = Id("A label for its settlements, such as 'initial' or 'R1'.", load_default=None)
    preview = Flag("Make drafts, which bill nothing and change no state.", load_default=False)
    include = fields.List(
        Choice(ON_REQUEST),
        load_default=list,
        metadata={"description": "Also periods that failed, are void, or were submitted directly."},
    )
    previewed = Id(
        "The id of a preview that has ended. Settle only if the same periods are due, with the "
        "same inputs and the same bills to replace. Otherwise it is a 409, `preview_outdated`.",
        load_default=None,
    )

    @validates_schema
    def _previews_or_confirms(self, data: dict[str, Any], **_: Any) -> None:
        if data["preview"] and data["previewed"]:
            raise ValidationError("This confirms a preview. Leave out 'preview'.", "previewed")


@routes.operation(
    "GET /periods",
    {200: returns("In order of time.", page(CalendarPeriod), csv=True)},
    query=CalendarQuery,
)
def list_periods(market: str, start: Bound, end: Bound, paging: Paging) -> Response:
    """The state of each period in a span"""
    with context().database.snapshot() as connection:
        known = markets.get(connection, market)
        span = span_in(known.clock, start, end)
        if paging.is_csv:
            starts, following = list(known.clock.starts(*_bounded(span, known.clock.minutes))), []
        else:
            first = min(span.start + paging.start, span.end)  # the cursor counts seconds
            ahead = list(islice(known.clock.starts(first, span.end), paging.limit + 1))
            starts, following = ahead[: paging.limit], ahead[paging.limit :]
        rows = [
            {
                "start": text,
                "state": status.state,
                "settlement": status.settlement and status.settlement.id,
                "reasons": status.reasons,
            }
            for text, status in zip(
                _texts(starts), calendar.statuses(connection, known, starts), strict=True
            )
        ]
    if paging.is_csv:
        return csv_response(_COLUMNS, map(_in_words, rows))
    cursor = cursor_at(following[0] - span.start) if following else None
    return json_response(orjson.dumps({"items": rows, "next": cursor}))


@routes.operation(
    "GET /months",
    {200: returns("In order of time.", page(CalendarMonth), csv=True)},
    query=PageQuery,
)
def list_months(market: str, paging: Paging) -> Response:
    """The months that have readings"""
    with context().database.snapshot() as connection:
        months = calendar.months(connection, markets.get(connection, market))
        rows = [{"month": f"{month:%Y-%m}", "periods": periods} for month, periods in months]
    return rows_response(["month", "periods"], rows, paging)


@routes.operation(
    "POST /settle",
    {
        202: returns("Queued. Follow `Location`.", Batch),
        200: returns("It ended within `Prefer: wait`, or nothing new was due.", Batch),
    },
    roles=(Role.SUBMITTER,),
    body=SettleRequestSchema,
    parameters=[PREFER_HEADER],
)
def settle_market(
    market: str,
    start: Bound,
    end: Bound,
    run: str | None,
    preview: bool,
    include: list[str],
    previewed: str | None,
) -> Response:
    """Settle the periods that are ready, and revise those that are stale

    Where the terms allow it, missing readings are estimated. If nothing is due, the answer is the
    batch that is still at work in the span, or else an empty one. So a retry never bills twice.
    A retry with `previewed` gets the batch that settled that preview's periods.
    """
    with context().database.writing() as connection:
        locked = markets.lock(connection, market)
        request = SettleRequest(span_in(locked.clock, start, end), run, preview, include, previewed)
        queued = settling.settle(connection, locked, request, caller().key_id)
        require_room_for(connection, queued)
    publish(queued)
    return batch_accepted(queued.batch_id, is_new=queued.job is not None)


def _bounded(span: Span, minutes: int) -> Span:
    if (span.end - span.start) // (minutes * MINUTE) > limits().max_batch_periods:
        raise LimitError("The span has too many periods for one table.", "max_batch_periods")
    return span


def _texts(starts: Sequence[int]) -> list[str]:
    """All at once, which takes a third of the time."""
    texts: list[str] = np.datetime_as_string(
        np.array(starts, "datetime64[s]"), timezone="UTC"
    ).tolist()
    return texts


def _in_words(row: Row) -> Row:
    return row | {"reasons": " ".join(reason.detail for reason in row["reasons"])}

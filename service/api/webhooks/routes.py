"""Calls to the operator's own systems when something has happened in a market."""

from functools import partial

from flask import Response
from marshmallow import fields, validate

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.inputs.validation.fields import Choice, Id, Text
from gridtally.inputs.validation.schema import Strict
from gridtally.store import webhooks
from gridtally.store.database import lookup, tables
from service.api.common.records import fields_of
from service.api.common.shapes import page
from service.api.webhooks.schemas import Delivery, NewWebhook, Webhook
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import in_markets, require_market
from service.http.paging import PageQuery, Paging, records_response
from service.http.routing import Blueprint, MarketIn, json_response, returns
from worker.webhook_sender import refusal

routes = Blueprint("Webhooks", __name__, url_prefix="/v1/webhooks", description=__doc__)

_COLUMNS = ["id", "url", "market", "created_at", "created_by", "removed_at"]
_DELIVERY_COLUMNS = ["id", "event", "subject_id", "status", "due_at"]
_summary = partial(fields_of, names=[*_COLUMNS, "events"])


class WebhookRequestSchema(Strict):
    url = Text("On a host in GRIDTALLY_WEBHOOK_HOSTS.", length=2000, required=True)
    events = fields.List(
        Choice(webhooks.EVENTS),
        validate=validate.Length(min=1),
        load_default=list(webhooks.DEFAULT_EVENTS),
    )
    market = Id("By default, every market.", load_default=None)


@routes.operation(
    "POST", {201: returns("Added.", NewWebhook)}, market=MarketIn.VIEW, body=WebhookRequestSchema
)
def add_webhook(url: str, events: list[str], market: str | None) -> Response:
    """Add a webhook. Its signing secret is shown this once"""
    require_market(market)
    if reason := refusal(url, context().settings.webhook_hosts):
        raise InvalidInputError([Fault("/url", reason)])
    with context().database.writing() as connection:
        webhook_id = webhooks.add(connection, url, sorted(set(events)), market, caller().key_id)
        record = lookup.get(connection, tables.webhooks, webhook_id)
    return json_response(_summary(record) | {"secret": record.secret}, 201)


@routes.operation(
    "GET",
    {200: returns("Newest first.", page(Webhook), csv=True)},
    market=MarketIn.VIEW,
    query=PageQuery,
)
def list_webhooks(paging: Paging) -> Response:
    """The webhooks, with the removed ones"""
    return records_response(
        tables.webhooks, in_markets(tables.webhooks), _summary, _COLUMNS, paging
    )


@routes.operation("DELETE /<id:webhook_id>", {200: returns("Removed.", Webhook)})
def remove_webhook(webhook_id: str) -> Response:
    """Remove a webhook, and give up its pending deliveries"""
    with context().database.writing() as connection:
        webhooks.remove(connection, webhook_id)
        record = lookup.get(connection, tables.webhooks, webhook_id)
    return json_response(_summary(record))


@routes.operation(
    "GET /<id:webhook_id>/deliveries",
    {200: returns("Newest first.", page(Delivery), csv=True)},
    query=PageQuery,
)
def list_deliveries(webhook_id: str, paging: Paging) -> Response:
    """A webhook's events, each with its attempts"""
    with context().database.reading() as connection:
        lookup.get(connection, tables.webhooks, webhook_id)
    conditions = [tables.deliveries.c.webhook_id == webhook_id]
    summary = partial(fields_of, names=[*_DELIVERY_COLUMNS, "attempts"])
    return records_response(tables.deliveries, conditions, summary, _DELIVERY_COLUMNS, paging)

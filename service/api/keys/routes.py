"""Keys and their roles."""

from dataclasses import asdict
from typing import Any

from flask import Response
from marshmallow import ValidationError, fields, validate, validates_schema
from werkzeug.exceptions import Forbidden

from gridtally.inputs.validation.fields import Choice, Id
from gridtally.inputs.validation.schema import Strict
from gridtally.reports.sheet import Row
from gridtally.store.access import keys
from gridtally.store.access.keys import Role
from gridtally.store.database import lookup, tables
from gridtally.store.database.connection import Record
from service.api.common.records import fields_of
from service.api.common.shapes import page
from service.api.keys.schemas import Identity, Key, NewKey
from service.http.auth import caller
from service.http.context import context
from service.http.paging import PageQuery, Paging, records_response
from service.http.routing import Blueprint, MarketIn, json_response, returns

routes = Blueprint("Keys", __name__, url_prefix="/v1/keys", description=__doc__)

_COLUMNS = [
    "id",
    "name",
    "role",
    "participant",
    "created_at",
    "created_by",
    "revoked_at",
    "revoked_by",
    "markets",
]


class KeyRequestSchema(Strict):
    name = Id("Who or what will hold it.", required=True)
    role = Choice((role.value for role in Role), required=True)
    participant = Id("For that role only: whose charges it reads.", load_default=None)
    markets = fields.List(
        Id(),
        validate=validate.Length(min=1, max=1000),
        load_default=None,
        metadata={"description": "It works in these alone. By default, in every market."},
    )

    @validates_schema
    def _participant_suits_role(self, data: dict[str, Any], **_: Any) -> None:
        if (data["role"] == Role.PARTICIPANT) != (data["participant"] is not None):
            raise ValidationError(
                "Give this for a participant's key, and for no other.", "participant"
            )


@routes.operation(
    "POST", {201: returns("Made.", NewKey)}, market=MarketIn.VIEW, body=KeyRequestSchema
)
def make_key(name: str, role: str, participant: str | None, markets: list[str] | None) -> Response:
    """Make a key, which is shown this once"""
    if not caller().works_in(markets):
        raise Forbidden("This key makes keys only for its own markets. Name some in 'markets'.")
    markets = markets and sorted(set(markets))
    with context().database.writing() as connection:
        key_id, key = keys.make(connection, name, Role(role), participant, caller().key_id, markets)
        record = lookup.get(connection, tables.keys, key_id)
    return json_response(_summary(record) | {"key": key}, 201)


@routes.operation(
    "GET",
    {200: returns("Newest first.", page(Key), csv=True)},
    market=MarketIn.VIEW,
    query=PageQuery,
)
def list_keys(paging: Paging) -> Response:
    """The keys that have been made, with the revoked ones"""
    conditions = []
    if caller().markets is not None:
        with context().database.reading() as connection:
            conditions.append(tables.keys.c.id.in_(keys.managed_by(connection, caller())))
    return records_response(tables.keys, conditions, _summary, _COLUMNS, paging)


@routes.operation(
    "GET /current",
    {200: returns("The caller.", Identity)},
    roles=tuple(Role),
    market=MarketIn.NOTHING,
)
def get_current_key() -> Response:
    """Which key this is, and its role"""
    return json_response(asdict(caller()))


@routes.operation("DELETE /<id:key_id>", {200: returns("Revoked.", Key)}, market=MarketIn.VIEW)
def revoke_key(key_id: str) -> Response:
    """Revoke a key, at once. It stays on record"""
    with context().database.writing() as connection:
        if key_id not in keys.managed_by(connection, caller()):
            raise lookup.not_found(tables.keys, key_id)
        keys.revoke(connection, key_id, caller().key_id)
        record = lookup.get(connection, tables.keys, key_id)
    return json_response(_summary(record))


def _summary(record: Record) -> Row:
    return fields_of(record, _COLUMNS)

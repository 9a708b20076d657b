"""What a settlement was made from, and what changed since another."""

from dataclasses import dataclass

from flask import Response

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.grid.model.network import Network
from gridtally.inputs.submissions.schema import SubmissionSchema
from gridtally.inputs.submissions.stored_input import StoredInput
from gridtally.inputs.validation.fields import Id
from gridtally.reports import changes
from gridtally.reports.bundle import bundle_document
from gridtally.reports.network import network_document
from gridtally.reports.sheet import Row
from gridtally.store import networks
from gridtally.store.access.keys import READERS, Role
from gridtally.store.database import tables
from gridtally.store.database.connection import Record
from gridtally.store.forms.submission import submission_as_billed
from gridtally.store.queue import stored_inputs
from gridtally.store.settlements import search, statements
from service.api.audit.schemas import Bundle, ChargeChanges, InputChanges
from service.api.common.records import settlement_summary
from service.http.auth import caller
from service.http.context import context
from service.http.market_scope import require_visible
from service.http.paging import PageQuery, Paging, rows_response
from service.http.privacy import own_input_changes, own_units
from service.http.routing import Blueprint, json_response, returns

routes = Blueprint(
    "Audit",
    __name__,
    (Role.SUBMITTER,),
    url_prefix="/v1/settlements/<id:settlement_id>",
    recomputes=True,
    description=__doc__,
)


class ChangesQuery(PageQuery):
    since = Id("Any other settlement; by default the one that this revises.", load_default=None)


@dataclass(frozen=True, eq=False)
class _Settled:
    record: Record
    network: Network
    inputs: StoredInput
    statement: Row


@routes.operation("GET /input", {200: returns("Its input.", SubmissionSchema)})
def get_settlement_input(settlement_id: str) -> Response:
    """All that the bill depends on, as a submission with every default filled in"""
    with context().database.reading() as connection:
        search.get(connection, settlement_id)
        return json_response(stored_inputs.of_settlement(connection, settlement_id))


@routes.operation("GET /bundle", {200: returns("The bundle.", Bundle)})
def get_bundle(settlement_id: str) -> Response:
    """All that `gridtally verify` needs to recompute the statement with no server"""
    it = _open(settlement_id)
    summary = settlement_summary(it.record)
    return json_response(bundle_document(summary, it.network, dict(it.inputs), it.statement))


@routes.operation(
    "GET /changes",
    {200: returns("Only the amounts that differ.", ChargeChanges, csv=True)},
    roles=READERS,
    query=ChangesQuery,
)
def list_charge_changes(settlement_id: str, since: str | None, paging: Paging) -> Response:
    """What changed since another revision, by participant and charge"""
    before, after = _pair(settlement_id, since)
    rows = changes.charge_changes(before.statement, after.statement)
    rows = [row for row in rows if caller().participant in (None, row["participant"])]
    return rows_response(changes.CHARGE_COLUMNS, rows, paging, around={"since": before.record.id})


@routes.operation(
    "GET /changes/inputs",
    {200: returns("Only the values that differ.", InputChanges, csv=True)},
    roles=READERS,
    query=ChangesQuery,
)
def list_input_changes(settlement_id: str, since: str | None, paging: Paging) -> Response:
    """Which inputs differ from another revision's"""
    before, after = pair = _pair(settlement_id, since)
    inputs = [dict(it.inputs) for it in pair]
    if before.record.network_id != after.record.network_id:
        inputs = [dict(it.inputs) | {"network": network_document(it.network)} for it in pair]
    rows = changes.input_changes(inputs[0], inputs[1])
    if own := caller().participant:
        units = (own_units(submission_as_billed(it.inputs, it.network), own) for it in pair)
        rows = own_input_changes(rows, set.intersection(*units))
    around = {"since": before.record.id}
    return rows_response(changes.INPUT_COLUMNS, list(rows), paging, around=around)


def _pair(settlement_id: str, since: str | None) -> tuple[_Settled, _Settled]:
    after = _open(settlement_id)
    if (since := since or after.record.revises) is None:
        detail = f"'{settlement_id}' revises nothing. Give 'since', with another settlement's id."
        raise InvalidInputError([Fault("/since", detail)])
    if (own := caller().participant) and since != after.record.revises:
        with context().database.reading() as connection:
            search.require_charged(connection, since, own)
    return _open(since), after


def _open(settlement_id: str) -> _Settled:
    with context().database.reading() as connection:
        require_visible(connection, tables.settlements, settlement_id)
        record = search.get(connection, settlement_id)
        statement = statements.read_statement(connection, record)
        inputs = stored_inputs.of_settlement(connection, settlement_id)
    return _Settled(record, networks.get(context().database, record.network_id), inputs, statement)

"""Grids, stored once and never changed."""

from typing import Any

from flask import Response, url_for

from gridtally.inputs.grids.document.schema import (
    BranchSchema,
    BusSchema,
    NetworkSchema,
    UnitSchema,
)
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.tables.table_set import TABLES
from gridtally.reports.network import network_sheet
from gridtally.store import networks
from gridtally.store.access.keys import Role
from service.api.common.shapes import many, next_cursor, shape
from service.api.networks.schemas import StoredNetwork
from service.api.networks.summary import network_summary
from service.http.context import context
from service.http.paging import PageQuery, Paging, table_response
from service.http.routing import EXAMPLES, Blueprint, MarketIn, json_response, returns
from service.http.uploads import form_schema, read_network_upload

routes = Blueprint(
    "Networks", __name__, (Role.SUBMITTER,), url_prefix="/v1/networks", description=__doc__
)

_FORM_PARTS = {"network": "A grid file.", **{name: TABLES[name] for name in ("buses", "branches")}}


@routes.operation(
    "POST",
    {
        201: returns("Stored.", StoredNetwork, example=EXAMPLES["stored_network"]),
        200: returns("It was stored already.", StoredNetwork),
    },
    market=MarketIn.NOTHING,
    requestBody={
        "required": True,
        "content": {
            "application/json": {"schema": NetworkSchema, "example": EXAMPLES["network"]},
            "text/x-matpower": {"schema": {"type": "string"}},
            "application/octet-stream": {"schema": {"type": "string"}},
            "multipart/form-data": form_schema(_FORM_PARTS, {}),
        },
    },
)
def store_network() -> Response:
    """Store a network

    The body is JSON, MATPOWER .m or .mat, PSS/E RAW or RAWX, pandapower, PyPSA, UCTE-DEF or a zip
    of CGMES, and may be gzipped. The format is recognised from the content, whatever the content
    type. A form may add a table of `buses` to its `network`, or have tables of `buses` and
    `branches` in its place.
    """
    network = read_network_upload()
    with context().database.writing() as connection:
        is_new = networks.add(connection, network)
    response = json_response(network_summary(network), 201 if is_new else 200)
    response.location = url_for(".get_network", network_id=network_id(network))
    return response


@routes.operation(
    "GET /<id:network_id>", {200: returns("The network.", StoredNetwork)}, market=MarketIn.NOTHING
)
def get_network(network_id: str) -> Response:
    """A stored network's counts, its agreement with its file's voltages, and warnings"""
    return json_response(network_summary(networks.get(context().database, network_id)))


def _table_route(table: str, row: Any) -> None:
    def view(network_id: str, paging: Paging) -> Response:
        network = networks.get(context().database, network_id)
        return table_response(network_sheet(network, table), paging)

    view.__name__, view.__doc__ = f"list_network_{table}", f"A stored network's {table}, as read"
    page = shape(f"Network{table.title()}Page", items=many(row), next=next_cursor())
    documented = {200: returns("In order of id.", page, csv=True)}
    routes.operation(
        f"GET /<id:network_id>/{table}", documented, market=MarketIn.NOTHING, query=PageQuery
    )(view)


_table_route("buses", BusSchema)
_table_route("branches", BranchSchema)
_table_route("units", UnitSchema)

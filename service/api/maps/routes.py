"""The whole grid, ready to be drawn.

A bus lies at its coordinates. One that has none is placed by the grid's topology, once: no outage,
reading or impedance moves it.
"""

from flask import Response

from gridtally.reports.map.columns import grid_map, own_map, period_map
from gridtally.store import layouts
from gridtally.store.access.keys import READERS, Role
from gridtally.store.database import lookup
from gridtally.store.database.study_tables import factor_sets
from gridtally.store.studies import period_work
from service.api.common.explanations import explanation_of
from service.api.maps.schemas import GridMap
from service.http.auth import caller
from service.http.context import context
from service.http.routing import Blueprint, json_response, returns

routes = Blueprint(
    "Maps",
    __name__,
    (Role.SUBMITTER, Role.BILLING),
    url_prefix="/v1",
    recomputes=True,
    description=__doc__,
)

_MAP = {200: returns("By column. The lists of one table are equally long.", GridMap)}


@routes.operation("GET /settlements/<id:settlement_id>/map", _MAP, roles=READERS)
def get_settlement_map(settlement_id: str) -> Response:
    """A period's grid, with its flows, losses and charges

    A participant's key gets its own units, the branches that carry its traced flows, and the
    places of their buses. It gets no name or zone of a bus, and no figure but its own.
    """
    explanation = explanation_of(settlement_id)
    statement = explanation.statement
    key, places = layouts.of(context().database, statement.point.network)
    if own := caller().participant:
        tables = own_map(explanation, places, statement.submission.participants.row_of[own])
    else:
        tables = period_map(statement, places)
    return json_response({"layout": key} | tables)


@routes.operation("GET /factor-sets/<id:factor_set_id>/map", _MAP)
def get_factor_set_map(factor_set_id: str) -> Response:
    """The grid of a factor set's first period, with no figures"""
    database = context().database
    with database.reading() as connection:
        lookup.get(connection, factor_sets, factor_set_id)
    network = period_work.first_network(database, factor_set_id)
    key, places = layouts.of(database, network)
    return json_response({"layout": key} | grid_map(network, places))

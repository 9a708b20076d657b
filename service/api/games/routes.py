"""The game behind a charge."""

import numpy as np
from flask import Response

from gridtally.inputs.validation.wording import shown
from gridtally.methods.common.interface import CHARGES
from gridtally.reports.games import game_document, player_sheet
from gridtally.store.access.keys import READERS
from gridtally.store.database.errors import NotFoundError
from service.api.common.explanations import explanation_of
from service.api.games.schemas import Game
from service.http.auth import caller
from service.http.paging import FormatQuery, csv_response, wants_csv
from service.http.privacy import own_players
from service.http.routing import Blueprint, json_response, returns

routes = Blueprint(
    "Games",
    __name__,
    READERS,
    url_prefix="/v1/settlements/<id:settlement_id>",
    recomputes=True,
    description=__doc__,
)


@routes.operation(
    "GET /games/<id:charge>",
    {200: returns("As CSV, only the players.", Game, csv=True)},
    query=FormatQuery,
)
def get_game(settlement_id: str, charge: str, format: str | None) -> Response:
    """Each player's value, the coalitions, and how fair the result is"""
    explanation = explanation_of(settlement_id)
    statement = explanation.statement
    tariff = statement.submission.tariff
    rule = next((rule for rule in tariff.rules if rule.charge == charge), None)
    if rule is None:
        raise NotFoundError(f"There is no charge {shown(charge)}. Ask for {', '.join(CHARGES)}.")
    games = statement.charges[rule.charge].games
    if not (games or explanation.method(rule.method).plays_game):
        raise NotFoundError(
            f"The {charge} charge was shared by '{rule.method}', which plays no game. "
            "/participants/{participant} explains it."
        )
    players, document = player_sheet(games), game_document(games)
    if participant := caller().participant:
        own = own_players(statement.submission, rule.charge, participant)
        players = players.only(np.array([row["id"] in own for row in document["players"]], bool))
        document |= {"players": players.rows(), "fairness": None, "coalitions": None}
    if wants_csv(format):
        return csv_response(players.header, players.rows())
    unit = f"{tariff.currency.code}/h" if charge == "cost" else "MW"
    return json_response({"charge": charge, "method": rule.method, "unit": unit} | document)

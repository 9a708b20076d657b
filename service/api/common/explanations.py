"""What the routes that explain a stored statement share."""

from functools import lru_cache
from typing import Any

from flask import request

from gridtally.billing.explain import Explanation
from gridtally.store.database.connection import Database
from gridtally.store.settlements import statements
from service.api.common.shapes import page
from service.http.context import context
from service.http.routing import RECOMPUTING, returns


def explanation_of(settlement_id: str) -> Explanation:
    assert request.endpoint in RECOMPUTING, "Give this route's blueprint `recomputes=True`."
    return _open(context().database, settlement_id)


@lru_cache(maxsize=4)
def _open(database: Database, settlement_id: str) -> Explanation:
    """A statement never changes, and whoever asks one question about it will ask another."""
    return Explanation(statements.open_statement(database, settlement_id))


def table_of(row: Any) -> dict[int, Any]:
    """For OpenAPI: the responses of a route that lists such rows."""
    return {200: returns("In order of id.", page(row), csv=True)}

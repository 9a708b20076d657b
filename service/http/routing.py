"""How routes are declared, and how their arguments are read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from importlib.resources import files
from typing import Any, NoReturn, TypeVar

import flask_smorest
import yaml
from flask import Request, Response, request
from marshmallow import RAISE, Schema, ValidationError
from sqlalchemy import Table
from webargs.flaskparser import FlaskParser
from werkzeug.exceptions import UnsupportedMediaType
from werkzeug.routing import BaseConverter

from gridtally.diagnostics import InvalidInputError
from gridtally.inputs.decoding.json_text import read_json, write_json
from gridtally.inputs.validation.fields import Text
from gridtally.inputs.validation.schema import Strict, flatten, load_whole
from gridtally.store.access.keys import Role
from gridtally.store.database.tables import metadata

View = TypeVar("View", bound=Callable[..., Any])

EXAMPLES = yaml.safe_load(files("service.http").joinpath("examples.yaml").read_text())
ROLES: dict[str, tuple[Role, ...]] = {}  # by endpoint: who may call it
RECOMPUTING: set[str] = set()  # the endpoints that service.http.recomputing answers
IDEMPOTENCY_HEADER = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "Names this request within its market. Other content under it is a 409.",
    "schema": {"type": "string", "maxLength": 256},
}

_KEY_SCHEMA = Strict.from_dict({"key": Text(data_key="Idempotency-Key", load_default=None)})()


class MarketIn(Enum):
    """Where a route finds its market, which a key that has `markets` is held to."""

    PATH = auto()  # as its `market`
    VIEW = auto()  # the view checks or filters for itself, through service.http.market_scope
    NOTHING = auto()  # it neither reads nor changes anything of a market


@dataclass(frozen=True)
class MarketOfRow:
    """A route's market is that of the row whose id is in its path."""

    table: Table
    argument: str


MARKET_SOURCES: dict[str, MarketIn | MarketOfRow | None] = {}  # by endpoint


def _market_in_path(path: str) -> MarketIn | MarketOfRow | None:
    """`/v1/billing-runs/<id:run_id>/…` is about a row of billing_runs, which has a market."""
    if re.search(r"[<:]market>", path):
        return MarketIn.PATH
    if resource := re.match(r"/v1/([\w-]+)/<id:(\w+)>", path):
        table = metadata.tables.get(resource[1].replace("-", "_"))
        if table is not None and "market" in table.c:
            return MarketOfRow(table, resource[2])
    return None


class IdConverter(BaseConverter):
    """The ids that the service makes. Nothing else in their place reaches the database."""

    regex = "[A-Za-z0-9_.-]{1,64}"


class NameConverter(BaseConverter):
    """The ids that users make, which may hold slashes anywhere."""

    regex = ".+"
    part_isolating = False
    weight = 200


def json_content() -> bytes:
    if not request.is_json:
        raise UnsupportedMediaType("Send the body with 'Content-Type: application/json'.")
    return request.get_data(cache=False)


def json_body() -> Any:
    return read_json(json_content())


def idempotency_key() -> str | None:
    header = load_whole(_KEY_SCHEMA, {"Idempotency-Key": request.headers.get("Idempotency-Key")})
    return header["key"] or None


def json_response(document: Any, status: int = 200) -> Response:
    content = document if isinstance(document, bytes) else write_json(document)
    return Response(content + b"\n", status, mimetype="application/json")


class _Parser(FlaskParser):
    DEFAULT_UNKNOWN_BY_LOCATION = {"query": RAISE, "json": RAISE}

    def load_json(self, req: Request, schema: Schema) -> Any:
        return json_body()

    def load_querystring(self, req: Request, schema: Schema) -> Any:
        if repeated := [name for name, values in req.args.lists() if len(values) > 1]:
            raise ValidationError({name: ["Give this parameter once."] for name in repeated})
        return req.args.to_dict()

    def handle_error(self, error: ValidationError, *args: Any, **kwargs: Any) -> NoReturn:
        (messages,) = error.messages_dict.values()  # under the name of their location
        raise InvalidInputError(flatten(messages))


class Blueprint(flask_smorest.Blueprint):  # type: ignore[misc]
    """flask-smorest's blueprint with typed decorators, strict parsing and our errors."""

    ARGUMENTS_PARSER = _Parser()

    def __init__(
        self,
        name: str,
        module: str,
        roles: tuple[Role, ...] = (),
        *,
        recomputes: bool = False,
        **more: Any,
    ) -> None:
        """An operator may call every route, and `roles` those that name none of their own.

        `recomputes` says that its GET routes work from a stored input, which can take seconds.
        """
        super().__init__(name, module, **more)
        self._roles, self._recomputes = roles, recomputes

    def operation(
        self,
        route: str,
        responses: dict[int, dict[str, Any]],
        *,
        roles: tuple[Role, ...] | None = None,
        market: MarketIn | None = None,
        query: type[Schema] | None = None,
        body: type[Schema] | None = None,
        **documentation: Any,
    ) -> Callable[[View], View]:
        """Declare `"GET /path"`. The view gets its parsed query and body as keyword arguments.

        `market` is for a route whose path does not tell its market.
        """
        method, _, rule = route.partition(" ")

        allowed = tuple(dict.fromkeys((Role.OPERATOR, *(self._roles if roles is None else roles))))
        documentation.setdefault("security", [{"key": [role.value for role in allowed]}])
        if query and "parameters" in documentation:  # which would replace the query's own
            documentation["parameters"] = [
                {"in": "query", "schema": query},
                *documentation["parameters"],
            ]

        def declare(view: View) -> View:
            endpoint = f"{self.name}.{view.__name__}"
            ROLES[endpoint] = allowed
            if self._recomputes and method == "GET":
                RECOMPUTING.add(endpoint)
            MARKET_SOURCES[endpoint] = _market_in_path((self.url_prefix or "") + rule) or market
            document = self.doc(operationId=view.__name__, responses=responses, **documentation)
            wrapped = document(view)
            if query:
                wrapped = self.arguments(query, location="query", as_kwargs=True)(wrapped)
            if body:
                wrapped = self.arguments(body, as_kwargs=True)(wrapped)
            self.route(rule, methods=[method])(wrapped)
            return view

        return declare


def returns(
    description: str, schema: Any, *, example: Any = None, csv: bool = False
) -> dict[str, Any]:
    """An OpenAPI response."""
    content = {"application/json": {"schema": schema} | ({"example": example} if example else {})}
    if csv:
        content["text/csv"] = {"schema": {"type": "string"}}
    return {"description": description, "content": content}

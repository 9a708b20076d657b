"""The OpenAPI document, generated from the schemas, and the page that shows it."""

import json
from collections.abc import Mapping
from functools import cache, partial
from http import HTTPStatus
from typing import Any

import flask_smorest
import yaml
from flask import Flask, Response
from flask_swagger_ui import get_swaggerui_blueprint

from gridtally.entry_points import installed_methods
from gridtally.inputs.grids.document.schema import NetworkSchema
from gridtally.inputs.submissions.method_fields import method_names, option_schema
from gridtally.methods.common.interface import CHARGES
from gridtally.version import __version__
from service.api.common.schemas import Problem
from service.http import problems
from service.http.routing import EXAMPLES, Blueprint

_DESCRIPTION = (
    "Who owes what for the grid. Post a network and a period's meter readings, and get each "
    "participant's loss, usage, TRM and cost charges. Money is a decimal string, and a positive "
    "charge is paid by the participant."
)


class _Api(flask_smorest.Api):  # type: ignore[misc]
    def _register_responses(self) -> None:
        content = {problems.MEDIA_TYPE: {"schema": Problem, "example": EXAMPLES["problem"]}}
        for name, description in (
            ("DEFAULT_ERROR", "An error, with a stable `code`."),
            (HTTPStatus(422).name, "The input has faults. `errors` lists them all."),
        ):
            response = {"description": description, "content": content}
            self.spec.components.response(name, response, lazy=True)


def register(app: Flask, blueprints: list[Blueprint]) -> None:
    app.config.update(API_TITLE="Gridtally", API_VERSION=__version__, OPENAPI_VERSION="3.1.0")
    api = _Api(app, spec_kwargs={"info": {"description": _DESCRIPTION}, "security": [{"key": []}]})
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    api.spec.components.schema("Network", schema=NetworkSchema)
    for blueprint in blueprints:
        api.register_blueprint(blueprint)

    document = cache(partial(_document, api))

    @cache
    def text() -> str:
        return yaml.safe_dump(document(), sort_keys=False, allow_unicode=True, width=100)

    @cache
    def json_text() -> str:
        """For the console, which makes its forms from the schemas."""
        return json.dumps(document())

    app.add_url_rule(
        "/openapi.json", "openapi_json", lambda: Response(json_text(), mimetype="application/json")
    )
    app.add_url_rule("/openapi.yaml", "openapi", lambda: Response(text(), mimetype="text/yaml"))
    # Swagger UI would otherwise send the document's address to a validator on the internet.
    config = {"app_name": "Gridtally API", "validatorUrl": None, "layout": "BaseLayout"}
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.yaml", config))
    app.add_url_rule("/docs", "docs", app.view_functions["swagger_ui.show"])


def _option(spec: Mapping[str, Any], default: Any) -> dict[str, Any]:
    """One whose default is null may be given as null too."""
    described = {**spec, "default": default}
    if default is None:
        types = spec["type"]
        described["type"] = [*([types] if isinstance(types, str) else types), "null"]
    return described


def _document(api: _Api) -> dict[str, Any]:
    document = api.spec.to_dict()
    schemas = document["components"]["schemas"]
    for charge in CHARGES:
        rule = schemas[f"{charge.title()}Rule"]["properties"]
        rule["method"]["enum"] = method_names(charge)
        rule["options"]["anyOf"] = [
            {
                "title": name,
                "additionalProperties": False,
                "properties": {
                    option: _option(field.metadata, field.load_default)
                    for option, field in option_schema(method, charge).fields.items()
                },
            }
            for name, method in installed_methods().items()
            if charge in method.charges
        ]
    schemas["Candidate"]["properties"]["method"]["enum"] = method_names()
    methods = schemas["ComparisonRequest"]["properties"]["methods"]
    methods["items"] = {"oneOf": [{"enum": method_names()}, methods["items"]]}
    # Through JSON, so that YAML finds no shared objects to write as anchors.
    return dict(json.loads(json.dumps(document, default=str)))

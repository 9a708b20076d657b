"""The Flask application: `gunicorn 'service.app:create_app()'`."""

import gc

from flask import Flask, Response

from gridtally import logs
from gridtally.limits import MB, limits
from gridtally.settings import Settings
from gridtally.store.database import Database
from service import auth, console, openapi, problems
from service.context import Context
from service.request_log import logged
from service.resources import (
    audit,
    batches,
    billing_runs,
    charges,
    comparisons,
    details,
    games,
    health,
    keys,
    markets,
    methods,
    metrics,
    networks,
    settlements,
    webhooks,
)
from service.routing import IdConverter, NameConverter
from worker.broker import Broker

_RESOURCES = (
    *(networks, settlements, batches, details, games, audit, comparisons, methods),
    *(markets, charges, billing_runs, keys, webhooks, health, metrics),
)


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    settings.require_operator_key()
    logs.configure()
    app = bare_app()
    app.extensions["gridtally"] = Context(
        database=Database(settings.database_url),
        broker=Broker(settings.require_broker_url()),
        settings=settings,
    )
    gc.freeze()  # what is imported stays, so the collector need not look at it again
    return app


def bare_app() -> Flask:
    """The routes with nothing behind them, which is all that the OpenAPI document needs."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = app.config["MAX_FORM_MEMORY_SIZE"] = (
        limits().max_body_mb * MB
    )
    app.url_map.converters.update(id=IdConverter, name=NameConverter)
    app.url_map.merge_slashes = False
    openapi.register(app, [resource.routes for resource in _RESOURCES])
    app.register_blueprint(console.routes)
    problems.register(app)
    app.before_request(auth.require_key)
    app.after_request(_guard)
    app.wsgi_app = logged(app.wsgi_app)  # type: ignore[method-assign,assignment]
    return app


def openapi_yaml() -> str:
    return bare_app().test_client().get("/openapi.yaml").text


def _guard(response: Response) -> Response:
    """Users' text in JSON or CSV must not be taken for a page, nor kept by a shared cache."""
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    return response

"""The Flask application: `gunicorn 'service.app:create_app()'`."""

import gc

from flask import Flask, Response, request

from gridtally import logs
from gridtally.limits import MB, limits
from gridtally.plugins import load_plugins
from gridtally.settings import Settings
from gridtally.store.database.connection import Database
from service import console
from service.api import openapi
from service.api.audit.routes import routes as audit
from service.api.batches.routes import routes as batches
from service.api.billing_runs.archive_routes import routes as statement_archives
from service.api.billing_runs.routes import routes as billing_runs
from service.api.charges.routes import routes as charges
from service.api.comparisons.routes import routes as comparisons
from service.api.details.routes import routes as details
from service.api.entries.routes import routes as entries
from service.api.factor_sets.routes import routes as factor_sets
from service.api.games.routes import routes as games
from service.api.health.routes import routes as health
from service.api.keys.routes import routes as keys
from service.api.maps.routes import routes as maps
from service.api.markets.routes import routes as markets
from service.api.methods.routes import routes as methods
from service.api.metrics.routes import routes as metrics
from service.api.networks.routes import routes as networks
from service.api.periods.routes import routes as periods
from service.api.readings.routes import routes as readings
from service.api.settlements.routes import routes as settlements
from service.api.sources.routes import routes as sources
from service.api.studies.routes import routes as studies
from service.api.webhooks.routes import routes as webhooks
from service.api.zones.routes import routes as zones
from service.http import auth, market_scope, problems
from service.http.context import Context, context
from service.http.recomputing import Explainer
from service.http.request_log import logged
from service.http.routing import RECOMPUTING, IdConverter, NameConverter
from worker.broker import Broker

_RESOURCES = (
    *(networks, settlements, batches, details, games, zones, audit, comparisons, methods),
    *(maps, markets, entries, readings, periods, sources),
    *(charges, billing_runs, statement_archives),
    *(studies, factor_sets, keys, webhooks, health, metrics),
)


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    settings.require_operator_key()
    logs.configure()
    load_plugins()
    app = bare_app()
    app.extensions["gridtally"] = Context(
        database=Database(settings.database_url),
        broker=Broker(settings.require_broker_url()),
        settings=settings,
        explainer=Explainer(settings),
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
    openapi.register(app, list(_RESOURCES))
    app.register_blueprint(console.routes)
    problems.register(app)
    app.before_request(auth.require_key)
    app.before_request(market_scope.confine)
    app.before_request(_recompute_apart)  # last, since it answers
    app.after_request(_guard)
    app.wsgi_app = logged(app.wsgi_app)  # type: ignore[method-assign,assignment]
    return app


def openapi_yaml() -> str:
    return bare_app().test_client().get("/openapi.yaml").text


def _recompute_apart() -> Response | None:
    if request.endpoint not in RECOMPUTING or request.method == "OPTIONS":
        return None
    explainer = context().explainer
    return explainer.answer(auth.caller()) if explainer else None


def _guard(response: Response) -> Response:
    """Users' text in JSON or CSV must not be taken for a page, nor kept by a shared cache."""
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    return response

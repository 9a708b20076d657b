"""Every error as RFC 9457 problem+json, with a stable `code`."""

from http import HTTPStatus
from typing import Any

from flask import Flask, Response
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from gridtally import logs
from gridtally.diagnostics import InvalidInputError, SettlementError, UnreadableError
from gridtally.inputs.decoding.json_text import write_json
from gridtally.limits import LimitError, describe
from gridtally.store.database.connection import UNAVAILABLE
from gridtally.store.database.errors import ConflictError, NotFoundError

MEDIA_TYPE = "application/problem+json"

# Spelt out, since Python's own names for statuses change between versions.
_CODES = {
    400: "bad_request",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    413: "body_too_large",
    415: "unsupported_media_type",
    429: "rate_limited",
    503: "queue_full",
}


def problem(status: int, code: str, detail: str, **members: Any) -> Response:
    title = HTTPStatus(status).phrase
    body = {"type": "about:blank", "title": title, "status": status, "code": code, "detail": detail}
    return Response(write_json(body | members) + b"\n", status, mimetype=MEDIA_TYPE)


def register(app: Flask) -> None:
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(InvalidInputError, _invalid)
    app.register_error_handler(UnreadableError, _unreadable)
    app.register_error_handler(LimitError, _over_limit)
    app.register_error_handler(NotFoundError, _not_found)
    app.register_error_handler(ConflictError, _conflict)
    app.register_error_handler(SettlementError, _not_computable)
    for kind in UNAVAILABLE:
        app.register_error_handler(kind, _unavailable)


def _invalid(error: InvalidInputError) -> Response:
    errors = [fault.document() for fault in error.faults]
    return problem(422, "invalid_input", error.summary, errors=errors)


def _unreadable(error: UnreadableError) -> Response:
    return problem(400, "unreadable_json", error.faults[0].detail)


def _over_limit(error: LimitError) -> Response:
    return problem(413, "over_limit", error.summary)


def _not_found(error: NotFoundError) -> Response:
    return problem(404, error.code, error.detail)


def _conflict(error: ConflictError) -> Response:
    return problem(409, error.code, error.detail, **error.members)


def _not_computable(error: SettlementError) -> Response:
    return problem(409, error.code, error.detail)


def _unavailable(error: Exception) -> Response:
    logs.warning("database_unavailable", error=type(error).__name__)
    response = problem(
        503, "database_unavailable", "The database is not available. It is safe to try again."
    )
    response.headers["Retry-After"] = "5"
    return response


def _http_error(error: HTTPException) -> Response:
    status = error.code or 500
    detail = {
        404: "There is no such route. /docs lists them.",
        413: f"The body is too large. Gzip it, or send less at once. {describe('max_body_mb')}",
        500: "The service failed on this request. Its log has the details.",
    }.get(status, error.description or "")
    response = problem(status, _CODES.get(status, "internal_error"), detail)
    if seconds := getattr(error, "retry_after", None):
        response.headers["Retry-After"] = str(seconds)
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response

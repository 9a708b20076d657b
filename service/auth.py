"""Every request under /v1 needs a key."""

from hmac import compare_digest

from flask import Response, request

from service.context import context
from service.problems import problem


def require_key() -> Response | None:
    if not (request.path + "/").startswith("/v1/"):
        return None
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    # WSGI hands over a header's bytes as Latin-1.
    sent = key.strip().encode("latin-1", errors="replace")
    if scheme.lower() == "bearer" and compare_digest(sent, context().operator_key.encode()):
        return None
    response = problem(401, "unauthorized", "Send a valid key as 'Authorization: Bearer KEY'.")
    response.headers["WWW-Authenticate"] = "Bearer"
    return response

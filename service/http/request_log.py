"""An id for each request, which follows its work to the workers, and one line about it."""

import logging
import re
import secrets
import time
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from gridtally import logs
from gridtally.store.queue import work_items

_SOUND_ID = re.compile(r"[A-Za-z0-9_.-]{1,64}")
_SUBJECTS = re.compile(rf"\b(?:{'|'.join(work_items.PREFIXES)}|run)_[0-9a-f]{{24}}\b")


def logged(app: WSGIApplication) -> WSGIApplication:
    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        sent, started = environ.get("HTTP_X_REQUEST_ID", ""), time.monotonic()
        request_id = sent if _SOUND_ID.fullmatch(sent) else f"req_{secrets.token_hex(8)}"

        def respond(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            method, path, code = environ["REQUEST_METHOD"], environ["PATH_INFO"], int(status[:3])
            # Polling would drown the rest.
            if (method != "GET" or code >= 400) and path != "/readyz":
                subject = _SUBJECTS.search(dict(headers).get("Location") or path)
                logs.event(
                    "request",
                    logging.WARNING if code >= 500 else logging.INFO,
                    method=method,
                    path=path[:200],
                    status=code,
                    subject_id=subject and subject[0],
                    key_id=environ.get("gridtally.key_id"),
                    seconds=round(time.monotonic() - started, 3),
                )
            return start_response(status, [*headers, ("X-Request-Id", request_id)], *error)

        with logs.bound(request_id=request_id):
            return app(environ, respond)

    return serve

"""A client of the HTTP API, for the command line. It retries only what is safe to repeat."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import urllib3
from urllib3.exceptions import HTTPError

_TRY_AGAIN = (429, 502, 503, 504)


class UnreachableError(Exception):
    """No answer, or one that says to come back later."""


class RefusedError(Exception):
    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem["detail"])
        self.problem = problem


@dataclass(frozen=True)
class Client:
    url: str
    key: str = field(repr=False)
    retries: int = 5
    timeout_seconds: float = 60

    def call(self, method: str, path: str, body: bytes | None = None, **options: Any) -> Any:
        return json.loads(self.request(method, path, body, **options).data)

    def request(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        *,
        query: Mapping[str, str | None] | None = None,
        content_type: str = "application/json",
        wait: int = 0,
        repeatable: bool = True,
    ) -> urllib3.BaseHTTPResponse:
        headers = {"Authorization": f"Bearer {self.key}", "Content-Type": content_type}
        retries = urllib3.Retry(
            total=self.retries,
            allowed_methods=None if repeatable else ["GET"],
            status_forcelist=_TRY_AGAIN,
            backoff_factor=0.5,
            backoff_jitter=0.5,
            raise_on_status=False,
        )
        given = urlencode({name: value for name, value in (query or {}).items() if value})
        try:
            response = urllib3.request(
                method,
                self.url.rstrip("/") + path + (given and f"?{given}"),
                body=body,
                headers=headers | ({"Prefer": f"wait={wait}"} if wait else {}),
                timeout=urllib3.Timeout(connect=10, read=wait + self.timeout_seconds),
                retries=retries,
                redirect=False,
            )
        except HTTPError as error:
            reason = type(getattr(error, "reason", error)).__name__
            raise UnreachableError(f"{self.url} cannot be reached ({reason}).") from None
        kind = response.headers.get("Content-Type", "")
        if response.status < 300 and kind.startswith(("application/json", "text/csv")):
            return response
        problem = response.json() if kind == "application/problem+json" else None
        if problem and response.status not in _TRY_AGAIN:
            raise RefusedError(problem)
        detail = problem["detail"] if problem else "Is that Gridtally's address?"
        raise UnreachableError(f"{self.url} answered {response.status}. {detail}")

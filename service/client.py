"""A small client of the HTTP API, for the command line."""

import json
import urllib.error
import urllib.request
from dataclasses import dataclass, field
from typing import Any


class ServiceError(Exception):
    """The service turned a request down, or could not be reached."""


@dataclass(frozen=True)
class Client:
    url: str
    key: str = field(repr=False)

    def call(self, path: str, body: bytes | None = None, *, wait: int = 0) -> Any:
        headers = {
            "Authorization": f"Bearer {self.key}",
            "Content-Type": "application/json",
            "Prefer": f"wait={wait}",
        }
        request = urllib.request.Request(self.url + path, body, headers)
        # The service is our own child, so no proxy of the environment's applies.
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(request, timeout=wait + 5) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            raise ServiceError(error.read().decode(errors="replace")) from None
        except OSError as error:
            raise ServiceError(f"{self.url} cannot be reached: {error}") from None

"""Logs as one JSON object a line, which carry the ids of the work at hand and never a secret."""

import json
import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any

from gridtally.settings import SettingsError

_SECRETS = re.compile(r"\b(gt|whsec)_[\w+/=-]{20,}|(?<=:)[^\s:/@]++(?=@)|(?<=password=)[^\s&]+")
_bound: ContextVar[Mapping[str, Any]] = ContextVar("bound", default=MappingProxyType({}))
_log = logging.getLogger("gridtally")


def event(name: str, level: int = logging.INFO, *, exc_info: bool = False, **fields: Any) -> None:
    _log.log(level, name, exc_info=exc_info, extra={"fields": fields})


def warning(name: str, **fields: Any) -> None:
    event(name, logging.WARNING, **fields)


@contextmanager
def bound(**fields: Any) -> Iterator[None]:
    """Every line in this block has these fields."""
    token = _bound.set({**_bound.get(), **fields})
    try:
        yield
    finally:
        _bound.reset(token)


def request_id() -> str | None:
    """Of the request that the work at hand comes from."""
    return _bound.get().get("request_id")


def redacted(text: str) -> str:
    if len(key := os.environ.get("GRIDTALLY_OPERATOR_KEY", "").strip()) >= 8:
        text = text.replace(key, "[hidden]")
    return _SECRETS.sub("[hidden]", text)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": record.getMessage(),
            **({} if record.name == _log.name else {"logger": record.name}),
            **_bound.get(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps({k: redacted(v) if isinstance(v, str) else v for k, v in line.items()})


def configure() -> None:
    level = os.environ.get("GRIDTALLY_LOG_LEVEL", "").strip().upper() or "INFO"
    if level not in ("INFO", "WARNING", "ERROR"):
        raise SettingsError("GRIDTALLY_LOG_LEVEL must be info, warning or error.")
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(capture=True)
    logging.raiseExceptions = False  # a full disk must not turn a log line into a failure
    logging.getLogger("urllib3").setLevel(logging.ERROR)
    _log.setLevel(level)

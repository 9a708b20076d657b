"""`Prefer: wait=N` (RFC 7240): hold the answer until the work is done, for a while."""

import re
import time

from flask import Response, request
from sqlalchemy import Table

from gridtally.store.database import lookup
from gridtally.store.database.connection import Record
from gridtally.store.database.tables import PENDING
from service.http.context import context

MAX_WAIT_SECONDS = 120

PREFER_HEADER = {
    "in": "header",
    "name": "Prefer",
    "description": f"`wait=N` waits up to N seconds, at most {MAX_WAIT_SECONDS}, for the result.",
    "schema": {"type": "string"},
    "example": "wait=30",
}

_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]{1,9})', re.IGNORECASE)


def await_record(table: Table, subject_id: str) -> Record:
    """The record once it has ended, or as it stands when the caller's patience has."""
    preference = _WAIT.search(request.headers.get("Prefer", ""))
    record = _read(table, subject_id)
    if not (preference and record.status in PENDING and context().waiters.acquire(blocking=False)):
        return record
    try:
        started = time.monotonic()
        patience = min(int(preference[1]), MAX_WAIT_SECONDS)
        while record.status in PENDING and (waited := time.monotonic() - started) < patience:
            time.sleep(min(0.005 + waited / 20, 0.5))
            record = _read(table, subject_id)
    finally:
        context().waiters.release()
    return record


def accepted(response: Response, record: Record, location: str, *, is_new: bool) -> Response:
    """New work is a 202, unless the caller waited for it and it has ended."""
    if is_new and (record.status in PENDING or "Prefer" not in request.headers):
        response.status_code = 202
        response.headers["Retry-After"] = "1"
    response.location = location
    return response


def _read(table: Table, subject_id: str) -> Record:
    with context().database.reading() as connection:
        return lookup.get(connection, table, subject_id)

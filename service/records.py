"""Rows of the record, as the API shows them."""

from datetime import datetime

from flask import Response

from gridtally.formats.fields import time_text
from gridtally.formats.json_text import write_json
from gridtally.formats.sheet import Row
from gridtally.store.periods import period_of
from gridtally.store.subjects import Record
from gridtally.store.tables import PENDING
from service.routing import json_response

SETTLEMENT_COLUMNS = [
    *("id", "status", "market", "period_start", "period_minutes", "network", "draft", "revision"),
    *("run", "revises", "superseded_by", "submitted_at", "finished_at", "voided_at"),
    *("void_reason", "error_code", "error_detail"),
]


def queued_summary(record: Record) -> Row:
    return {
        "id": record.id,
        "status": record.status,
        "progress": {"done": record.progress_done, "total": record.progress_total},
        "error": record.error_code and {"code": record.error_code, "detail": record.error_detail},
        "submitted_at": _time(record.submitted_at),
        "finished_at": _time(record.finished_at),
    }


def queued_response(record: Record, summary: Row, field: str, stored: bytes | None) -> Response:
    """The stored bytes go out as they are: a large result is not parsed only to be written."""
    body = b'%b,"%b":%b}' % (write_json(summary)[:-1], field.encode(), stored or b"null")
    response = json_response(body)
    if record.status in PENDING:
        response.headers["Retry-After"] = "1"
    return response


def settlement_summary(record: Record) -> Row:
    return queued_summary(record) | {
        "market": record.market,
        "period": {"start": _time(record.period_start), "minutes": period_of(record).minutes},
        "network": record.network_id,
        "draft": record.draft,
        "revision": record.revision,
        "run": record.run,
        "revises": record.revises,
        "superseded_by": record.superseded_by,
        "voided_at": _time(record.voided_at),
        "void_reason": record.void_reason,
    }


def _time(moment: datetime | None) -> str | None:
    return None if moment is None else time_text(moment)

"""What the routes of queued work share: its result, and cancelling it."""

import json

from flask import Response
from sqlalchemy import Table

from gridtally.reports.sheet import Row
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.queue import results, work_items
from service.api.common.records import queued_response
from service.http.auth import caller
from service.http.context import context
from service.http.waiting import await_record


def result_response(record: Record, summary: Row) -> Response:
    return queued_response(record, summary, "result", _stored_result(record))


def result_of(record: Record) -> Row:
    if (result := _stored_result(record)) is None:
        raise ConflictError("no_result", f"'{record.id}' is {record.status}, so it has no table.")
    return dict(json.loads(result))


def cancel(table: Table, subject_id: str) -> Record:
    with context().database.writing() as connection:
        work_items.cancel(connection, table, subject_id, caller().key_id)
    return await_record(table, subject_id)


def _stored_result(record: Record) -> bytes | None:
    with context().database.reading() as connection:
        return results.read_text(connection, record.id) if record.finished_at else None

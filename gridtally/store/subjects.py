"""What everything that is queued has in common: its stored input, and its way to an end.

Every transaction that touches a subject's jobs locks the subject first. That one order keeps
PostgreSQL from deadlocking.
"""

import json
import zlib
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from sqlalchemy import Connection, Row, Table, delete, insert, select, update

from gridtally.billing.submission import Submission
from gridtally.diagnostics import SettlementError
from gridtally.formats.json_text import write_json
from gridtally.formats.submission import reopen_submission
from gridtally.store import networks, tallies, webhooks
from gridtally.store.database import Database
from gridtally.store.errors import ConflictError, NotFoundError
from gridtally.store.tables import (
    PENDING,
    Status,
    batches,
    chunks,
    comparisons,
    inputs,
    jobs,
    now,
    settlements,
)

Record: TypeAlias = Row[*tuple[Any, ...]]

_TABLES = {"stl": settlements, "cmp": comparisons, "bat": batches}


def table_of(subject_id: str) -> Table:
    return _TABLES[subject_id.partition("_")[0]]


def get(connection: Connection, table: Table, subject_id: str, *, lock: bool = False) -> Record:
    query = select(table).where(table.c.id == subject_id)
    # FOR NO KEY UPDATE, which lets others insert rows that refer to this one.
    record = connection.execute(query.with_for_update(key_share=True) if lock else query).first()
    if record is None:
        raise not_found(table, subject_id)
    return record


def not_found(table: Table, subject_id: str) -> NotFoundError:
    return NotFoundError(f"There is no '{subject_id}' among the {table.name.replace('_', ' ')}.")


def newest(
    connection: Connection, table: Table, conditions: Iterable[Any], before: int | None, limit: int
) -> Sequence[Record]:
    """`before` is the `number` at which the last page ended."""
    query = select(table).where(*conditions).order_by(table.c.number.desc()).limit(limit)
    return connection.execute(
        query if before is None else query.where(table.c.number < before)
    ).all()


def lock(connection: Connection, subject_id: str) -> Record:
    return get(connection, table_of(subject_id), subject_id, lock=True)


def change(connection: Connection, subject_id: str, **values: Any) -> None:
    table = table_of(subject_id)
    connection.execute(update(table).where(table.c.id == subject_id).values(values))


def end(connection: Connection, subject_id: str, status: Status, **values: Any) -> None:
    """Give a locked subject its last status, and drop whatever work it still has."""
    table = table_of(subject_id)
    ended = update(table).where(table.c.id == subject_id).returning(table)
    record = connection.execute(ended.values(status=status, finished_at=now(), **values)).one()
    outcome, seconds = (
        record.error_code or status,
        (record.finished_at - record.submitted_at).total_seconds(),
    )
    tallies.add(connection, "ended", table.name, outcome, seconds)
    for work in (jobs, chunks):
        connection.execute(delete(work).where(work.c.subject_id == subject_id))
    webhooks.announce(connection, table, record)


def succeed(connection: Connection, subject_id: str) -> None:
    total = table_of(subject_id).c.progress_total
    end(connection, subject_id, Status.SUCCEEDED, progress_done=total)


def fail(connection: Connection, subject_id: str, error: SettlementError) -> None:
    end(connection, subject_id, Status.FAILED, error_code=error.code, error_detail=error.detail)


def cancel(connection: Connection, table: Table, subject_id: str, caller: str) -> None:
    status = get(connection, table, subject_id, lock=True).status
    if status in PENDING:
        end(connection, subject_id, Status.CANCELLED, cancelled_by=caller)
    elif status != Status.CANCELLED:
        raise ConflictError(
            "already_finished", f"'{subject_id}' has ended as {status}, so it cannot be cancelled."
        )


def store_inputs(connection: Connection, subject_id: str, document: dict[str, Any]) -> None:
    connection.execute(insert(inputs), {"subject_id": subject_id, "document": pack(document)})


def pack(document: Any) -> bytes:
    return zlib.compress(write_json(document), level=1)


def read_inputs(connection: Connection, subject_id: str) -> dict[str, Any]:
    query = select(inputs.c.document).where(inputs.c.subject_id == subject_id)
    return dict(json.loads(zlib.decompress(connection.execute(query).scalar_one())))


def submission_of(database: Database, subject_id: str) -> Submission:
    with database.reading() as connection:
        document = read_inputs(connection, subject_id)
    return reopen_submission(document, networks.get(database, document["network"]))

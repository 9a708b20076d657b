"""What everything that is queued has in common: its status, and its way to an end.

A work item is a settlement, a comparison, a batch, a study or a factor set; the tables call its id
`subject_id`. Every transaction that touches an item's jobs locks the item first. That one order
keeps PostgreSQL from deadlocking.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import Connection, Executable, Table, Text, Update, bindparam, delete, update

from gridtally.diagnostics import SettlementError
from gridtally.store import webhooks
from gridtally.store.database import lookup
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Record
from gridtally.store.database.errors import ConflictError
from gridtally.store.database.study_tables import factor_sets, studies
from gridtally.store.database.tables import (
    PENDING,
    Status,
    batches,
    chunks,
    comparisons,
    jobs,
    settlements,
)
from gridtally.store.queue import counters

_TABLES = {
    "stl": settlements,
    "cmp": comparisons,
    "bat": batches,
    "sty": studies,
    "lfs": factor_sets,
}
PREFIXES = tuple(_TABLES)

# What runs for every period is built once: SQLAlchemy takes longer to build than to run it.
_IDS = bindparam("ids", type_=Text, expanding=True)
_DROPPING_WORK = [delete(work).where(work.c.subject_id.in_(_IDS)) for work in (jobs, chunks)]


@cache
def _changing(table: Table) -> Update:
    return update(table).where(table.c.id.in_(bindparam("ids", expanding=True)))


@cache
def _ending(table: Table, complete: bool) -> Executable:
    done = table.c.progress_total if complete else table.c.progress_done
    return update(table).where(table.c.id.in_(_IDS)).values(progress_done=done).returning(table)


def table_of(subject_id: str) -> Table:
    return _TABLES[subject_id.partition("_")[0]]


def prefix_of(table: Table) -> str:
    return next(prefix for prefix, known in _TABLES.items() if known is table)


def lock(connection: Connection, subject_id: str) -> Record:
    return lookup.get(connection, table_of(subject_id), subject_id, lock=True)


def lock_all(connection: Connection, subject_ids: Sequence[str]) -> None:
    """Of one kind, and always in the same order."""
    if subject_ids and connection.dialect.name != "sqlite":  # there, a writer holds everything
        connection.execute(lookup.by_ids(table_of(subject_ids[0]), lock=True), {"ids": subject_ids})


def start(connection: Connection, subject_ids: Sequence[str]) -> None:
    if subject_ids:
        started = {"ids": subject_ids, "status": Status.RUNNING}
        connection.execute(_changing(table_of(subject_ids[0])), started)


def change(connection: Connection, subject_id: str, **values: Any) -> None:
    connection.execute(_changing(table_of(subject_id)), {"ids": [subject_id], **values})


def end(connection: Connection, subject_id: str, status: Status, **values: Any) -> None:
    """Give a locked work item its last status, and drop whatever work it still has."""
    end_all(connection, [subject_id], status, **values)


def end_all(
    connection: Connection, subject_ids: Sequence[str], status: Status, **values: Any
) -> None:
    """The same for several of one kind."""
    table = table_of(subject_ids[0])
    ending = {"ids": subject_ids, "status": status, "finished_at": now(), **values}
    ended = connection.execute(_ending(table, status == Status.SUCCEEDED), ending)
    by_id = {record.id: record for record in ended}
    records = [by_id[subject_id] for subject_id in subject_ids]
    for record in records:
        seconds = (record.finished_at - record.submitted_at).total_seconds()
        counters.add(connection, "ended", table.name, record.error_code or status, seconds)
    for dropping in _DROPPING_WORK:
        connection.execute(dropping, {"ids": subject_ids})
    webhooks.announce(connection, table, records)


def succeed(connection: Connection, subject_id: str) -> None:
    end(connection, subject_id, Status.SUCCEEDED)


def fail(connection: Connection, subject_id: str, error: SettlementError) -> None:
    end(connection, subject_id, Status.FAILED, error_code=error.code, error_detail=error.detail)


def cancel(connection: Connection, table: Table, subject_id: str, caller: str) -> None:
    status = lookup.get(connection, table, subject_id, lock=True).status
    if status in PENDING:
        end(connection, subject_id, Status.CANCELLED, cancelled_by=caller)
    elif status != Status.CANCELLED:
        raise ConflictError(
            "already_finished", f"'{subject_id}' has ended as {status}, so it cannot be cancelled."
        )

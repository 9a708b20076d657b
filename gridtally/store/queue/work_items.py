"""What everything that is queued has in common: its stored input, and its way to an end.

A work item is a settlement, a comparison, a batch, a study or a factor set; the tables call its id
`subject_id`. Every transaction that touches an item's jobs locks the item first. That one order
keeps PostgreSQL from deadlocking.
"""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import orjson
import zstandard
from sqlalchemy import (
    Connection,
    Executable,
    Row,
    Select,
    Table,
    Text,
    Update,
    bindparam,
    delete,
    insert,
    select,
    update,
)

from gridtally.diagnostics import SettlementError
from gridtally.inputs.submissions.stored_input import StoredInput
from gridtally.store import webhooks
from gridtally.store.database.columns import now
from gridtally.store.database.errors import ConflictError, NotFoundError
from gridtally.store.database.study_tables import factor_sets, studies
from gridtally.store.database.tables import (
    PENDING,
    Status,
    batches,
    chunks,
    comparisons,
    inputs,
    jobs,
    settlements,
)
from gridtally.store.forms.columns import compress, decompress
from gridtally.store.queue import counters

Record: TypeAlias = Row[*tuple[Any, ...]]

_TABLES = {
    "stl": settlements,
    "cmp": comparisons,
    "bat": batches,
    "sty": studies,
    "lfs": factor_sets,
}

# What runs for every period is built once: SQLAlchemy takes longer to build than to run it.
_SUBJECT = bindparam("subject", type_=Text)
_INPUTS = select(inputs.c.document).where(inputs.c.subject_id == _SUBJECT)
_ADD_INPUTS = insert(inputs)
_IDS = bindparam("ids", type_=Text, expanding=True)
_DROPPING_WORK = [delete(work).where(work.c.subject_id.in_(_IDS)) for work in (jobs, chunks)]


@cache
def _by_ids(table: Table, lock: bool) -> Select[*tuple[Any, ...]]:
    query = select(table).where(table.c.id.in_(bindparam("ids", expanding=True)))
    # FOR NO KEY UPDATE, which lets others insert rows that refer to these.
    return query.order_by(table.c.number).with_for_update(key_share=True) if lock else query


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


def get(connection: Connection, table: Table, subject_id: str, *, lock: bool = False) -> Record:
    record = connection.execute(_by_ids(table, lock), {"ids": [subject_id]}).first()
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


def lock_all(connection: Connection, subject_ids: Sequence[str]) -> None:
    """Of one kind, and always in the same order."""
    if subject_ids and connection.dialect.name != "sqlite":  # there, a writer holds everything
        connection.execute(_by_ids(table_of(subject_ids[0]), lock=True), {"ids": subject_ids})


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
    status = get(connection, table, subject_id, lock=True).status
    if status in PENDING:
        end(connection, subject_id, Status.CANCELLED, cancelled_by=caller)
    elif status != Status.CANCELLED:
        raise ConflictError(
            "already_finished", f"'{subject_id}' has ended as {status}, so it cannot be cancelled."
        )


def store_inputs(connection: Connection, subject_id: str, document: Mapping[str, object]) -> None:
    packed = compress(orjson.dumps(document))
    connection.execute(_ADD_INPUTS, {"subject_id": subject_id, "document": packed})


def pack(document: Any) -> bytes:
    """For checked data alone, which has no NaN, no huge integer and no broken text."""
    return zlib.compress(orjson.dumps(document), level=1)


def read_document(connection: Connection, subject_id: str) -> Any:
    """What `store_inputs` was given."""
    return orjson.loads(read_text(connection, subject_id))


def read_text(connection: Connection, subject_id: str) -> bytes:
    """The same, as JSON."""
    return _unpacked(connection.execute(_INPUTS, {"subject": subject_id}).scalar_one())


def unpack_inputs(packed: bytes) -> StoredInput:
    stored: StoredInput = orjson.loads(_unpacked(packed))
    return stored


def _unpacked(packed: bytes) -> bytes:
    is_of_0_1_0 = not packed.startswith(zstandard.FRAME_HEADER)
    return zlib.decompress(packed) if is_of_0_1_0 else decompress(packed)


def read_inputs(connection: Connection, settlement_id: str) -> StoredInput:
    stored: StoredInput = read_document(connection, settlement_id)
    return stored

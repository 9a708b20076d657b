"""Batches. A batch's own job takes its periods in, a slice at a time and in order, and each
becomes an ordinary settlement. The batch ends when they all have."""

import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection, bindparam, case, exists, func, insert, select, update

from gridtally.diagnostics import InvalidInputError, SettlementError
from gridtally.formats.batch import Batch
from gridtally.formats.submission import Filing
from gridtally.methods import METHODS
from gridtally.store import jobs, networks, periods, subjects, tables
from gridtally.store.database import new_id
from gridtally.store.errors import ConflictError
from gridtally.store.subjects import Record
from gridtally.store.tables import PENDING, Status, batch_periods, batches, settlements

REFUSED = "refused"  # a period's status, where no settlement could be made of it

_SLICE_PERIODS = 100
_SLICE_BYTES = 2**21
_BUSES_IN_A_MESSAGE = 10_000


def add(connection: Connection, batch: Batch, caller: str) -> tuple[str, jobs.Job]:
    batch_id = new_id("bat")
    networks.add(connection, batch.network)
    row: dict[str, Any] = {"id": batch_id, "status": Status.QUEUED, "submitted_by": caller}
    row |= {"market": batch.market, "shared": batch.shared, "progress_total": len(batch.periods)}
    connection.execute(insert(batches), row)
    rows = [
        {"batch_id": batch_id, "position": position, "content": zlib.compress(content, level=1)}
        for position, content in enumerate(batch.periods)
    ]
    connection.execute(insert(batch_periods), rows)
    return batch_id, jobs.add(connection, batch_id, jobs.BATCH_QUEUE)


def next_slice(connection: Connection, batch: Record) -> dict[int, bytes]:
    """By position."""
    column, contents, size = batch_periods.c, {}, 0
    waiting = select(column.position, column.content).where(
        column.batch_id == batch.id, column.position >= batch.taken_in
    )
    for position, packed in connection.execute(
        waiting.order_by(column.position).limit(_SLICE_PERIODS)
    ).all():
        if size < _SLICE_BYTES:
            contents[position] = zlib.decompress(packed)
            size += len(contents[position])
    return contents


def take_in(
    connection: Connection, batch: Record, read: dict[int, Filing | InvalidInputError]
) -> list[jobs.Job]:
    added, rows = [], []
    periods.lock_market(connection, batch.market)
    for position, filing in read.items():
        row: dict[str, Any] = {
            "at": position,
            "settlement_id": None,
            "is_new": False,
            "error": None,
        }
        try:
            if isinstance(filing, InvalidInputError):
                raise filing
            row["settlement_id"], job = periods.take(
                connection, filing, batch.submitted_by, jobs.BATCH_QUEUE
            )
            row["is_new"] = job is not None
            added += [replace(job, alongside=_alongside(filing))] if job else []
        except InvalidInputError as error:
            faults = list(map(asdict, error.faults))
            row["error"] = {"code": "invalid_input", "detail": error.summary, "errors": faults}
        except ConflictError as error:
            row["error"] = {"code": error.code, "detail": error.detail, **error.members}
        rows.append(row)
    each = (batch_periods.c.batch_id == batch.id, batch_periods.c.position == bindparam("at"))
    connection.execute(update(batch_periods).where(*each).values(content=None), rows)
    subjects.change(connection, batch.id, taken_in=(taken_in := max(read) + 1))
    if taken_in < batch.progress_total:
        # Ahead of these, so that the next slice is ready before the workers run dry.
        added.insert(0, jobs.add(connection, batch.id, jobs.BATCH_QUEUE))
    return added


def _alongside(filing: Filing) -> int:
    """Small periods share a message, a claim and a commit, which cost more than they do."""
    rules = filing.submission.tariff.rules
    if any(METHODS[rule.method].needs_load_flow for rule in rules):
        return 1
    return min(max(_BUSES_IN_A_MESSAGE // len(filing.network.buses), 1), _SLICE_PERIODS // 4 or 1)


def finished(connection: Connection) -> Sequence[str]:
    """The batches that have nothing left to wait for, and have yet to be closed."""
    unsettled = exists().where(
        batch_periods.c.batch_id == batches.c.id,
        batch_periods.c.settlement_id == tables.jobs.c.subject_id,
    )
    open_and_taken_in = (
        batches.c.status.in_(PENDING),
        batches.c.taken_in == batches.c.progress_total,
    )
    return connection.scalars(select(batches.c.id).where(*open_and_taken_in, ~unsettled)).all()


def close(connection: Connection, batch_id: str) -> None:
    batch = subjects.lock(connection, batch_id)
    if batch.status not in PENDING:
        return
    if bad := batch.progress_total - counts(connection, batch)[Status.SUCCEEDED]:
        detail = (
            f"{bad} of {batch.progress_total} periods have no statement; the others stand. Mend "
            "those and send the batch again, which adds only what is missing."
        )
        subjects.fail(connection, batch_id, SettlementError("periods_failed", detail))
    else:
        subjects.succeed(connection, batch_id)


def cancel(connection: Connection, batch_id: str, caller: str) -> None:
    """With the settlements that it added and that have not ended."""
    subjects.cancel(connection, batches, batch_id, caller)
    own = select(settlements.c.id).join(batch_periods).order_by(settlements.c.number)
    own = own.where(batch_periods.c.batch_id == batch_id, batch_periods.c.is_new)
    for settlement_id in connection.scalars(own.where(settlements.c.status.in_(PENDING))).all():
        if subjects.lock(connection, settlement_id).status in PENDING:
            subjects.cancel(connection, settlements, settlement_id, caller)


def counts(connection: Connection, batch: Record) -> Counter[str]:
    """Of its periods, by status."""
    each = _periods(batch).subquery()
    by_status = select(each.c.status, func.count()).group_by(each.c.status)
    return Counter(dict(connection.execute(by_status).all()))


def results(
    connection: Connection, batch: Record, start: int, limit: int, status: str | None
) -> Sequence[Record]:
    each = _periods(batch).subquery()
    query = select(each).where(each.c.position >= start).order_by(each.c.position).limit(limit)
    return connection.execute(query.where(each.c.status == status) if status else query).all()


def _periods(batch: Record) -> Any:
    column = batch_periods.c
    status = case(
        (column.settlement_id.is_not(None), settlements.c.status),
        (column.position < batch.taken_in, REFUSED),
        else_=Status.QUEUED.value if batch.status in PENDING else Status.CANCELLED.value,
    )
    return (
        select(
            *column["position", "settlement_id", "is_new", "error"],
            *settlements.c["period_start", "period_end", "error_code", "error_detail"],
            status.label("status"),
        )
        .outerjoin_from(batch_periods, settlements)
        .where(column.batch_id == batch.id)
    )

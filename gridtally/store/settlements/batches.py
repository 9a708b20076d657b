"""Batches. A batch's own job takes its periods in, a slice at a time and in order, and each
becomes an ordinary settlement. The batch ends when they all have."""

import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import (
    Connection,
    Select,
    Subquery,
    bindparam,
    case,
    exists,
    func,
    insert,
    select,
    union_all,
    update,
)

from gridtally.diagnostics import Fault, InvalidInputError, SettlementError
from gridtally.inputs.submissions.batch import Batch
from gridtally.inputs.submissions.reader import ParsedSubmission
from gridtally.methods import METHODS
from gridtally.store import networks
from gridtally.store.database import tables
from gridtally.store.database.columns import now
from gridtally.store.database.connection import Record, new_id
from gridtally.store.database.register_tables import period_requests
from gridtally.store.database.tables import PENDING, Status, batch_periods, batches, settlements
from gridtally.store.queue import jobs, work_items
from gridtally.store.settlements import periods
from gridtally.store.settlements.batch_intake import Intake

REFUSED = "refused"  # a period's status, where no settlement could be made of it

_SLICE_PERIODS = 200
_SLICE_BYTES = 2**21
_BUSES_IN_A_MESSAGE = 10_000


@dataclass(frozen=True)
class PeriodFilter:
    status: str | None = None
    warning: str | None = None  # its code


@dataclass(frozen=True)
class WarningCount:
    """The first period that has a warning's code, and how many have it."""

    code: str
    detail: str
    position: int
    settlement: str
    periods: int


def add(connection: Connection, batch: Batch, caller: str) -> tuple[str, jobs.Job]:
    _require_revised_batch(connection, batch)
    networks.add(connection, batch.network)
    batch_id, job = add_periods(connection, batch.market, batch.shared, batch.periods, caller)
    assert job is not None
    return batch_id, job


def add_periods(
    connection: Connection,
    market: str,
    shared: bytes,
    contents: Sequence[bytes | None],
    caller: str,
) -> tuple[str, jobs.Job | None]:
    """A register's periods have no content. A batch of none has succeeded already, with no job."""
    batch_id = new_id("bat")
    row: dict[str, Any] = {"id": batch_id, "status": Status.QUEUED, "submitted_by": caller}
    row |= {"market": market, "shared": shared, "progress_total": len(contents)}
    if not contents:
        connection.execute(
            insert(batches), row | {"status": Status.SUCCEEDED, "finished_at": now()}
        )
        return batch_id, None
    connection.execute(insert(batches), row)
    rows = [
        {"batch_id": batch_id, "position": position, "content": own and zlib.compress(own, level=1)}
        for position, own in enumerate(contents)
    ]
    connection.execute(insert(batch_periods), rows)
    return batch_id, jobs.add(connection, batch_id, jobs.BATCH_QUEUE)


def _require_revised_batch(connection: Connection, batch: Batch) -> None:
    if (named := batch.resend_policy.revises) is None:
        return
    if connection.scalar(select(batches.c.market).where(batches.c.id == named)) != batch.market:
        detail = (
            f"Market '{batch.market}' has no batch '{named}'. Name the batch whose void periods "
            "are to be settled again. To correct periods, send 'revise': true."
        )
        raise InvalidInputError([Fault("/revises", detail)])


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
    intake: Intake, read: dict[int, ParsedSubmission | InvalidInputError]
) -> list[jobs.Job]:
    connection, batch, alongside, rows = intake.connection, intake.batch, {}, []
    periods.lock_market(connection, batch.market)
    for position, parsed in read.items():
        outcome = intake.take(parsed)
        if outcome.is_new and isinstance(parsed, ParsedSubmission):
            alongside[str(outcome.settlement_id)] = _alongside(parsed)
        rows.append(vars(outcome) | {"at": position})
    made = jobs.add_all(connection, list(alongside), jobs.BATCH_QUEUE)
    added = [replace(job, alongside=n) for job, n in zip(made, alongside.values(), strict=True)]
    each = (batch_periods.c.batch_id == batch.id, batch_periods.c.position == bindparam("at"))
    connection.execute(update(batch_periods).where(*each).values(content=None), rows)
    work_items.change(connection, batch.id, taken_in=(taken_in := max(read) + 1))
    if taken_in < batch.progress_total:
        # Ahead of these, so that the next slice is ready before the workers run dry.
        added.insert(0, jobs.add(connection, batch.id, jobs.BATCH_QUEUE))
    return added


def _alongside(parsed: ParsedSubmission) -> int:
    """Small periods share a message, a claim and a commit, which cost more than they do."""
    rules = parsed.submission.tariff.rules
    if any(METHODS[rule.method].needs_load_flow for rule in rules):
        return 1
    return min(max(_BUSES_IN_A_MESSAGE // len(parsed.network.buses), 1), _SLICE_PERIODS // 4 or 1)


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


def close(connection: Connection, batch_id: str) -> bool:
    """Whether it was still open."""
    batch = work_items.lock(connection, batch_id)
    if batch.status not in PENDING:
        return False
    if failure := _failure(connection, batch):
        work_items.fail(connection, batch_id, failure)
    else:
        work_items.succeed(connection, batch_id)
    return True


def _failure(connection: Connection, batch: Record) -> SettlementError | None:
    """A void period fails its batch too: success would say that all of it is billed."""
    by_status, total = counts(connection, batch), batch.progress_total
    if by_status[Status.SUCCEEDED] == total:
        return None
    errors = select(batch_periods.c.error).where(
        batch_periods.c.batch_id == batch.id, batch_periods.c.settlement_id.is_not(None)
    )
    # A period with both a settlement and an error is an attempt that a void withdrew.
    void = by_status[Status.VOID] + sum(map(bool, connection.scalars(errors)))
    sentences = []
    if bad := total - by_status[Status.SUCCEEDED] - void:
        sentences.append(
            f"{bad} of {total} periods have no statement; the others stand. Mend those and send "
            "the batch again, which adds only what is missing."
        )
    if void:
        sentences.append(
            f"{void} of {total} periods were voided, and are not billed. A retry does not undo "
            f"that. Leave them out, or settle them again with 'revises': '{batch.id}' "
            f"(--revises {batch.id})."
        )
    return SettlementError("periods_failed" if bad else "periods_void", " ".join(sentences))


def cancel(connection: Connection, batch_id: str, caller: str) -> None:
    """With the settlements that it added and that have not ended."""
    work_items.cancel(connection, batches, batch_id, caller)
    own = select(settlements.c.id).join(batch_periods).order_by(settlements.c.number)
    own = own.where(batch_periods.c.batch_id == batch_id, batch_periods.c.is_new)
    for settlement_id in connection.scalars(own.where(settlements.c.status.in_(PENDING))).all():
        if work_items.lock(connection, settlement_id).status in PENDING:
            work_items.cancel(connection, settlements, settlement_id, caller)


def counts(connection: Connection, batch: Record) -> Counter[str]:
    """Of its periods, by status."""
    each = _periods(batch).subquery()
    by_status = select(each.c.status, func.count()).group_by(each.c.status)
    return Counter(dict(connection.execute(by_status).all()))


def results(
    connection: Connection,
    batch: Record,
    start: int,
    limit: int,
    only: PeriodFilter,
) -> Sequence[Record]:
    each = _periods(batch).subquery()
    first = min(start, batch.progress_total)  # a cursor may be too large for the column's type
    asked = period_requests.c
    requested = select(asked.start).where(
        asked.batch_id == batch.id, asked.position == each.c.position
    )
    query = select(each, requested.scalar_subquery().label("requested_start"))
    query = query.where(each.c.position >= first).order_by(each.c.position).limit(limit)
    if only.warning:
        warned = _warnings(batch)
        query = query.where(
            each.c.position.in_(select(warned.c.position).where(warned.c.code == only.warning))
        )
    if only.status:
        query = query.where(each.c.status == only.status)
    return connection.execute(query).all()


def warnings(connection: Connection, batch: Record) -> list[WarningCount]:
    """By code, the rarest first."""
    each = _warnings(batch)
    by_code = select(func.count(), func.min(each.c.position), each.c.code).group_by(each.c.code)
    groups = sorted(map(tuple, connection.execute(by_code)))
    firsts = select(each).where(each.c.position.in_([position for _, position, _ in groups]))
    examples = {(row.position, row.code): row for row in connection.execute(firsts)}
    counted = ((examples[position, code], count) for count, position, code in groups)
    return [WarningCount(r.code, r.detail, r.position, r.settlement, count) for r, count in counted]


def _warnings(batch: Record) -> Subquery:
    """Those of its periods' statements, and those about how they were taken in."""
    column, stated = batch_periods.c, tables.warnings.c
    where = (column.position, column.settlement_id.label("settlement"))
    return union_all(
        select(stated.code, stated.detail, *where).where(
            column.batch_id == batch.id, stated.settlement_id == column.settlement_id
        ),
        select(column.warning_code, column.warning_detail, *where).where(
            column.batch_id == batch.id, column.warning_code.is_not(None)
        ),
    ).subquery()


def _periods(batch: Record) -> Select[*tuple[Any, ...]]:
    column = batch_periods.c
    status = case(
        (column.settlement_id.is_not(None), settlements.c.status),
        (column.position < batch.taken_in, REFUSED),
        else_=Status.QUEUED.value if batch.status in PENDING else Status.CANCELLED.value,
    )
    return (
        select(
            *column["position", "settlement_id", "is_new", "error"],
            *settlements.c["period_start", "period_end", "revises", "error_code", "error_detail"],
            status.label("status"),
        )
        .outerjoin_from(batch_periods, settlements)
        .where(column.batch_id == batch.id)
    )

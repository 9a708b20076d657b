"""The claim and the lease: why a job is never lost, and never finished twice.

A message only names a job. Whoever claims the job's row does the work, and only the current
holder of the claim can store a result, so messages may be lost or repeated freely.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from gridtally import logs
from gridtally.diagnostics import SettlementError
from gridtally.limits import limits
from gridtally.store.database.columns import now
from gridtally.store.database.connection import new_id
from gridtally.store.database.tables import PENDING, batches, jobs
from gridtally.store.queue import counters, work_items

LEASE = timedelta(seconds=limits().lease_seconds)
MAX_ATTEMPTS = 3
# A worker takes from its queues in turn, so neither of the last two holds up the first.
SETTLEMENT_QUEUE = "settlements"
GAME_QUEUE = "games"
BATCH_QUEUE = "batches"
QUEUES = (SETTLEMENT_QUEUE, BATCH_QUEUE, GAME_QUEUE)

_NEVER = datetime(1970, 1, 1, tzinfo=UTC)

_OF_CLAIM = jobs.c["id", "subject_id", "claim", "queue", "chunk", "request_id"]
_NAMED = jobs.c.id.in_(bindparam("ids", expanding=True))
_HELD = (_NAMED, jobs.c.claim == bindparam("token"))
_SUBJECTS = select(jobs.c.subject_id).where(_NAMED)
_CLAIM = (
    update(jobs)
    .where(_NAMED, jobs.c.claim.is_(None))
    .values(attempts=jobs.c.attempts + 1)
    .returning(*_OF_CLAIM)
)
_FINISH = delete(jobs).where(*_HELD).returning(jobs.c.id)


@dataclass(frozen=True)
class Job:
    id: str
    queue: str
    alongside: int = 1  # how many jobs as small as this one may share a message


@dataclass(frozen=True)
class Claim:
    job_id: str
    subject_id: str
    token: str
    queue: str
    chunk: str | None
    request_id: str | None


def add(connection: Connection, subject_id: str, queue: str, chunk: str | None = None) -> Job:
    return add_all(connection, [subject_id], queue, chunk)[0]


def add_all(
    connection: Connection, subject_ids: Sequence[str], queue: str, chunk: str | None = None
) -> list[Job]:
    alike = {"queue": queue, "chunk": chunk, "request_id": logs.request_id()}
    rows = [alike | {"id": new_id("job"), "subject_id": subject_id} for subject_id in subject_ids]
    if rows:
        connection.execute(insert(jobs), rows)
    return [Job(str(row["id"]), queue) for row in rows]


def claim(connection: Connection, job_ids: Sequence[str]) -> list[Claim]:
    """Of those that are not done or taken. The attempt counts now, in case it kills the worker."""
    subject_ids = connection.scalars(_SUBJECTS, {"ids": job_ids}).all()
    work_items.lock_all(connection, subject_ids)
    lease = {"ids": job_ids, "claim": new_id("claim"), "lease_expires_at": now() + LEASE}
    claims = [Claim(*row) for row in connection.execute(_CLAIM, lease)]
    work_items.start(connection, [held.subject_id for held in claims])
    return claims


def renew(connection: Connection, claims: Sequence[Claim]) -> bool:
    """Whether any of them is still held."""
    work_items.lock_all(connection, [held.subject_id for held in claims])
    renewed = update(jobs).where(*_HELD).values(lease_expires_at=now() + LEASE)
    return bool(connection.execute(renewed, _held(claims)).rowcount)


def finish(connection: Connection, claims: Sequence[Claim]) -> set[str]:
    """The ids of the jobs whose result this transaction may store."""
    work_items.lock_all(connection, [held.subject_id for held in claims])
    return set(connection.scalars(_FINISH, _held(claims)))


def _held(claims: Sequence[Claim]) -> dict[str, object]:
    """Claims that were made together."""
    return {"ids": [held.job_id for held in claims], "token": claims[0].token}


def lapsed(connection: Connection) -> list[Claim]:
    query = select(*_OF_CLAIM)
    return [Claim(*row) for row in connection.execute(query.where(jobs.c.lease_expires_at < now()))]


def take_back(connection: Connection, held: Claim) -> None:
    """Free a lapsed job for another worker, or fail it if it has had its attempts."""
    work_items.lock(connection, held.subject_id)
    attempts = connection.scalar(
        update(jobs)
        .where(jobs.c.id == held.job_id, jobs.c.lease_expires_at < now())
        .values(claim=None, lease_expires_at=None, published_at=_NEVER)
        .returning(jobs.c.attempts)
    )
    if attempts is None:
        return
    counters.add(connection, "lost", held.queue)
    if attempts >= MAX_ATTEMPTS:
        detail = (
            f"The worker died or stalled on each of {attempts} attempts, most often for lack of "
            "memory. Look at the workers' log, then send the submission again."
        )
        work_items.fail(connection, held.subject_id, SettlementError("worker_lost", detail))


def waiting(connection: Connection) -> dict[str, tuple[int, datetime]]:
    """By queue: how many jobs are not finished, and when the oldest was made."""
    query = select(jobs.c.queue, func.count(), func.min(jobs.c.created_at)).group_by(jobs.c.queue)
    return {queue: (count, oldest) for queue, count, oldest in connection.execute(query)}


def backlog(connection: Connection) -> int:
    """The jobs, and the periods of batches that have yet to become jobs."""
    to_take_in = func.coalesce(func.sum(batches.c.progress_total - batches.c.taken_in), 0)
    periods = select(to_take_in).where(batches.c.status.in_(PENDING)).scalar_subquery()
    return int(connection.execute(select(func.count(jobs.c.id) + periods)).scalar_one())


def without_message(
    connection: Connection, queue: str, messages: int, grace: timedelta
) -> list[Job]:
    """The unclaimed jobs that the queue's `messages` cannot account for, longest waiting first.

    Counting keeps a long backlog from being published again and again.
    """
    unclaimed = (jobs.c.queue == queue, jobs.c.claim.is_(None))
    short = connection.execute(select(func.count()).where(*unclaimed)).scalar_one() - messages
    overdue = select(jobs.c.id).where(*unclaimed, jobs.c.published_at < now() - grace)
    oldest = overdue.order_by(jobs.c.published_at).limit(min(max(short, 0), 1000))
    return [Job(job_id, queue) for job_id in connection.scalars(oldest)]


def mark_published(connection: Connection, published: list[Job]) -> None:
    # Rows that others are changing are skipped: waiting for them here could deadlock.
    free = select(jobs.c.id).where(jobs.c.id.in_([job.id for job in published]))
    unlocked = free.with_for_update(skip_locked=True)
    connection.execute(update(jobs).where(jobs.c.id.in_(unlocked)).values(published_at=now()))
